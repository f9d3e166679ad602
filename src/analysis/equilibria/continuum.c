#include "analysis/equilibria/continuum.h"

#include "analysis/equilibria/admission.h"
#include "base/vector.h"

#include <assert.h>

/* Limits of work. Forty halvings take a step down to SLIDE_TOLERANCE. */
enum { MAX_SLIDES = 200, MAX_HALVINGS = 40 };

/* A point of a continuum is known to Newton's accuracy, in units of the last place. */
static const double POINT_ULPS = 1e5;

/* The nearest point is reached when a step along the continuum is this small, relative to the
 * distance. */
static const double SLIDE_TOLERANCE = 1e-12;

/* A point with its parameters, and the `init` that belongs to those. */
typedef struct {
    double *point, *init;
} pair;

static pair pair_of(const hz_search *search, const hz_interval *box, hz_arena *arena)
{
    const pair both = {HZ_NEW(arena, double, search->system->inputs),
                       HZ_NEW(arena, double, search->system->n)};
    for (int i = 0; both.init && i < search->system->inputs; i++)
        both.point[i] = hz_middle_or_zero(box[i]);
    if (both.init)
        hz_run(&search->init, both.point, both.init);
    return both;
}

static double distance_from_init(const hz_search *search, const hz_interval *box, hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    const pair both = pair_of(search, box, &local);
    return both.init ? hz_distance(search->system->n, both.point, both.init) : NAN;
}

/* The part of init - point that lies along the continuum, by unknown:
 * sum_k v_k (v_k . (init - point)), with v_k the Jacobian's null vectors after Gram-Schmidt. */
static void pull_along(const hz_newton *newton, pair both, double *basis, double *pull)
{
    const int m = newton->equations->size,
              nullity = hz_newton_null_space(newton, both.point, basis);
    hz_fill(m, 0, pull);
    for (long k = 0; k < nullity; k++) {
        double *direction = &basis[k * m], share = 0;
        for (long earlier = 0; earlier < k; earlier++)
            hz_axpy(m, -hz_dot(m, direction, &basis[earlier * m]), &basis[earlier * m], direction);
        hz_scale(m, 1 / hz_norm(m, direction), direction);
        for (int j = 0; j < m; j++)
            share += direction[j] * (both.init[newton->equations->unknowns[j]] -
                                     both.point[newton->equations->unknowns[j]]);
        hz_axpy(m, share, direction, pull);
    }
}

/* Steps along the pull and back onto the continuum. False if no length of step is of use. */
static bool slide(const hz_search *search, const hz_piece_plan *plan, const hz_newton *newton,
                  const double *pull, hz_interval *box, hz_arena *arena)
{
    const int inputs = search->system->inputs;
    const double distance = distance_from_init(search, box, arena);
    const double length = hz_norm(plan->piece->size, pull);
    for (int halvings = 0;
         halvings < MAX_HALVINGS && ldexp(length, -halvings) > SLIDE_TOLERANCE * distance;
         halvings++) {
        HZ_SCRATCH(local, arena);
        double *point = pair_of(search, box, &local).point;
        hz_interval *moved = HZ_COPY(&local, box, inputs);
        for (int j = 0; moved && j < plan->piece->size; j++)
            point[plan->piece->free[j]] += ldexp(pull[j], -halvings);
        if (!moved || hz_newton_solve(newton, point) < 0)
            continue;
        for (int j = 0; j < plan->piece->size; j++)
            moved[plan->piece->free[j]] =
                hz_widen(point[plan->piece->free[j]], point[plan->piece->free[j]], POINT_ULPS);
        if (distance_from_init(search, moved, &local) < distance &&
            hz_judge_root(search, plan, moved, true, &local).admission == HZ_ADMITTED) {
            memcpy(box, moved, (size_t)inputs * sizeof *box);
            return true;
        }
    }
    return false;
}

hz_interval *hz_nearest_on_continuum(const hz_search *search, const hz_piece_plan *plan,
                                     hz_roots roots, int dimension, hz_arena *arena)
{
    assert(dimension > 0);
    HZ_SCRATCH(local, arena);
    const bool has_init = search->system->model->has_init;
    hz_interval *box = NULL;
    HZ_EACH (const hz_root, root, roots.list)
        if (root->dimension == dimension &&
            (!box || (has_init && distance_from_init(search, root->box, arena) <
                                      distance_from_init(search, box, arena))) &&
            hz_judge_root(search, plan, root->box, true, &local).admission >= HZ_ADMITTED)
            box = root->box;
    const long m = plan->piece->size;
    const hz_newton newton = hz_newton_new(&local, &plan->pruning.equations);
    double *basis = HZ_NEW(&local, double, m *m), *pull = HZ_NEW(&local, double, m);
    for (int count = 0; box && has_init && pull && count < MAX_SLIDES; count++) {
        const pair both = pair_of(search, box, &local);
        if (both.init)
            pull_along(&newton, both, basis, pull);
        if (!both.init || !slide(search, plan, &newton, pull, box, arena))
            break;
    }
    return box;
}

/* Whether `point` solves the continuum's equations, and their Jacobian is singular there. */
static bool on_continuum(const hz_search *search, const hz_equilibrium *continuum, int whole,
                         const hz_equilibrium *point, hz_arena *arena)
{
    const hz_piece_plan *plan = &search->plans[whole];
    const hz_equations *equations = &plan->pruning.equations;
    if (continuum->dimension <= point->dimension)
        return false;
    HZ_SCRATCH(local, arena);
    double *place = HZ_NEW(&local, double, equations->inputs),
           *basis = HZ_NEW(&local, double, (long)equations->size * equations->size);
    const hz_newton newton = hz_newton_new(&local, equations);
    if (local.failed)
        return false;
    hz_coordinates(point, equations->inputs, place);
    for (int i = 0; i < search->system->n; i++)
        if (plan->piece->zero[i] && place[i] != 0)
            return false;
    return hz_newton_residual_vanishes(&newton, place) &&
           hz_newton_null_space(&newton, place, basis) > 0;
}

/* The piece whose equations hold on all of the equilibrium's continuum. */
static int whole_piece(const hz_search *search, const hz_equilibrium *equilibrium)
{
    return equilibrium->piece + (search->plans[equilibrium->piece].piece->dimension > 0);
}

void hz_absorb_ends(const hz_search *search, hz_equilibrium_set *set, hz_arena *arena)
{
    hz_equilibrium *items = set->list.items;
    HZ_SCRATCH(local, arena);
    int *hosts = HZ_NEW(&local, int, set->list.count), kept = 0;
    for (int i = 0; hosts && i < set->list.count; i++) {
        hosts[i] = i;
        for (int j = 0; j < set->list.count; j++)
            if (items[j].dimension > items[hosts[i]].dimension &&
                on_continuum(search, &items[j], whole_piece(search, &items[j]), &items[i], arena))
                hosts[i] = j;
    }
    for (int i = 0; hosts && i < set->list.count; i++) {
        hz_equilibrium *host = &items[hosts[i]];
        if (hosts[i] == i)
            continue;
        HZ_APPEND(arena, set->absorbed, items[i]);
        /* A pinned point is the nearest already. */
        if (search->system->model->has_init && search->plans[host->piece].piece->dimension == 0 &&
            distance_from_init(search, items[i].box, arena) <=
                (1 + SLIDE_TOLERANCE) * distance_from_init(search, host->box, arena)) {
            items[i].dimension = host->dimension;
            items[i].stability = items[i].stability == HZ_STABLE ? HZ_MARGINAL : items[i].stability;
            items[i].eigenvalues = NULL; /* it is to be described as a continuum */
            *host = items[i];
        }
    }
    for (int i = 0; hosts && i < set->list.count; i++)
        if (hosts[i] == i)
            items[kept++] = items[i];
    set->list.count = kept;
}
