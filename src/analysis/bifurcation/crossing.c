#include "analysis/bifurcation/crossing.h"

#include "base/vector.h"

#include <assert.h>

/* How far from a crossing, in units of the states, the other branch is sought. */
static const double SWITCH_DISTANCE = 2e-3;

/* An entry of a null vector below this, in its state's unit, is rounding. A larger one takes the
 * other branch off that state's face. */
static const double ZERO_ENTRY = 1e-9;

int hz_piece_along(const hz_explorer *explorer, const hz_piece *host, const double *vector)
{
    const hz_pieces *pieces = &explorer->search.pieces;
    int best = -1;
    for (int k = 0; k < pieces->list.count; k++) {
        const hz_piece *piece = &pieces->list.items[k];
        bool fits = piece->regime == host->regime &&
                    (best < 0 || piece->size < pieces->list.items[best].size);
        for (int i = 0; fits && i < explorer->system.n; i++)
            fits = !piece->zero[i] ||
                   (host->zero[i] && fabs(vector[i]) <= ZERO_ENTRY * explorer->units[i]);
        best = fits ? k : best;
    }
    return best;
}

/* Seeds the other branch on one side of a crossing. Returns its name, or NULL if that side is
 * outside the domain. */
static const char *switch_side(hz_explorer *explorer, hz_seeds *seeds,
                               const hz_special_point *crossing, const double *vector, double side)
{
    const hz_piece *host = &explorer->search.pieces.list.items[crossing->piece];
    const int piece = hz_piece_along(explorer, host, vector);
    const hz_seed seed = {
        piece, HZ_COPY(&explorer->system.arena, crossing->point, explorer->system.inputs),
        HZ_NEW(&explorer->system.arena, double, explorer->system.inputs), NULL, false};
    if (piece < 0 || !seed.across)
        return NULL;
    for (int i = 0; i < explorer->system.n; i++) {
        if (explorer->search.pieces.list.items[piece].zero[i])
            continue;
        seed.point[i] += side * SWITCH_DISTANCE * vector[i];
        seed.across[i] = piece == crossing->piece || host->zero[i] ? vector[i] : 0;
        if (explorer->system.nonnegative[i] && seed.point[i] < 0)
            return NULL;
    }
    HZ_APPEND(&explorer->system.arena, *seeds, seed);
    return hz_explorer_name(explorer, seed.point);
}

/* The unit of a state at a crossing: its own size where the chart is logarithmic. */
static void local_units(const hz_explorer *explorer, const double *point, double *units)
{
    for (int i = 0; i < explorer->system.n; i++)
        units[i] = explorer->system.nonnegative[i] && point[i] > 0
                       ? point[i]
                       : hypot(point[i], explorer->units[i]);
}

void hz_describe_crossing(hz_explorer *explorer, hz_seeds *seeds, hz_special_point *crossing,
                          bool simple)
{
    assert(crossing->index >= 0);
    const hz_normal_forms *forms =
        hz_explorer_forms(explorer, crossing->piece,
                          !explorer->steady_problems[crossing->piece]->transverse[crossing->index]);
    const hz_piece *host = &explorer->search.pieces.list.items[crossing->piece];
    HZ_SCRATCH(local, &explorer->system.arena);
    double *units = HZ_NEW(&local, double, explorer->system.n),
           *vector = HZ_NEW(&local, double, explorer->system.n);
    if (local.failed)
        return;
    crossing->type = HZ_BRANCH_POINT;
    /* A continuum has no normal form of this kind, nor has the onset of chatter. */
    if (!forms || host->dimension > 0 ||
        (host->regime->constraints.count > 1 &&
         crossing->index == explorer->steady_problems[crossing->piece]->order - 1))
        return;
    local_units(explorer, crossing->point, units);
    hz_branching form = hz_branching_form(forms, crossing->point, units, vector);
    if (!isfinite(hz_largest(explorer->system.n, vector))) /* the rates are not smooth here */
        return;
    const int target = hz_piece_along(explorer, host, vector);
    if (!isfinite(form.c.value) && target >= 0 &&
        (forms = hz_explorer_forms(explorer, target,
                                   true))) /* without the terms of states that stay absent */
        form = hz_branching_form(forms, crossing->point, units, vector);
    const char *ahead = switch_side(explorer, seeds, crossing, vector, 1),
               *behind = switch_side(explorer, seeds, crossing, vector, -1);
    const int quadratic = hz_coefficient_sign(form.a), cubic = hz_coefficient_sign(form.c);
    crossing->partner = ahead ? ahead : behind;
    crossing->directed = !ahead != !behind;
    crossing->sign = !quadratic ? cubic : ahead ? quadratic : -quadratic;
    if (simple && (quadratic || cubic))
        crossing->type = quadratic ? HZ_TRANSCRITICAL : HZ_PITCHFORK;
}

void hz_forced_mode(hz_explorer *explorer, hz_steady_problem *steady, const double *point,
                    int index, double *vector)
{
    assert(index >= 0 && index < explorer->system.n);
    const hz_piece *piece = steady->plan->piece;
    const bool *per_capita = explorer->search.flow.per_capita,
               transverse = steady->transverse[index];
    const int n = explorer->system.n;
    HZ_SCRATCH(local, &explorer->system.arena);
    double *units = HZ_NEW(&local, double, n), *free_part = HZ_NEW(&local, double, n), largest = 0;
    hz_fill(n, 0, vector);
    if (local.failed)
        return;
    local_units(explorer, point, units);
    if (!transverse && hz_steady_null_vector(steady, &local, point, free_part)) {
        for (int j = 0; j < piece->size; j++)
            largest = fmax(largest, fabs(free_part[j]) / units[piece->free[j]]);
        for (int j = 0; j < piece->size; j++)
            vector[piece->free[j]] = free_part[j] / largest;
    }
    /* The per-capita invaders' exponents come last, one each; any others share a block. */
    for (int i = n - 1, own = steady->order - 1; transverse && i >= 0; i--)
        if (piece->zero[i] && per_capita[i])
            vector[i] = own-- == index ? units[i] : 0;
    const bool shared = transverse && hz_largest(n, vector) == 0;
    for (int i = 0; shared && i < n; i++)
        vector[i] = piece->zero[i] && !per_capita[i] ? units[i] : 0;
}

/* A return map has no tapes of higher derivatives. So a crossing counts as transcritical
 * only where it is an invasion of a face, and its direction is not given. */
void hz_describe_forced_crossing(hz_explorer *explorer, hz_seeds *seeds, hz_special_point *crossing)
{
    hz_steady_problem *steady = explorer->steady_problems[crossing->piece];
    HZ_SCRATCH(local, &explorer->system.arena);
    double *vector = HZ_NEW(&local, double, explorer->system.n);
    if (local.failed)
        return;
    hz_forced_mode(explorer, steady, crossing->point, crossing->index, vector);
    const char *ahead = switch_side(explorer, seeds, crossing, vector, 1),
               *behind = switch_side(explorer, seeds, crossing, vector, -1);
    crossing->partner = ahead ? ahead : behind;
    crossing->type =
        steady->transverse[crossing->index] && !behind ? HZ_TRANSCRITICAL : HZ_BRANCH_POINT;
}
