/* Each term is a formula of the root of a square system. For a coordinate that is the equilibrium's
 * piece, in which conserved totals already stand for the rates that they make redundant. For a
 * reproduction number r it is joined by
 *
 *     (F - r V) v = 0,    with the largest entry of v at 1,
 *
 * so the implicit function theorem gives Perron's formula, and the movement of the equilibrium too.
 */
#include "analysis/sensitivity/derivatives.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "numeric/implicit.h"
#include "numeric/perron.h"

static const char ON_KINK[] = "the formula has a kink here";

/* One term at its equilibrium. The box has room for an eigenvector after the system's inputs. */
typedef struct {
    hz_system *system;
    hz_arena *arena;
    hz_implicit roots;
    hz_interval *box;
    const char *doubt;
} subject;

/* A curved continuum has no equations for its point nearest to init. */
static bool is_root_of_piece(const hz_search *search, const hz_equilibrium *equilibrium)
{
    return equilibrium && !search->kind->forced &&
           equilibrium->dimension == search->plans[equilibrium->piece].piece->dimension;
}

bool hz_has_exact_derivatives(hz_measure *measure, const hz_reading *reading)
{
    const hz_claim *claim = &measure->claim;
    hz_graph *graph = &measure->claim.system.graph;
    for (int k = 0, at = claim->system.inputs; k < claim->terms.count; k++, at++)
        if (hz_depends(graph, 1, &measure->formula, at, at) &&
            !is_root_of_piece(&claim->search, reading->subjects[k]))
            return false;
    return true;
}

static double *middle_of(hz_arena *arena, int count, const hz_interval *box)
{
    double *point = HZ_NEW(arena, double, count);
    for (int i = 0; point && i < count; i++)
        point[i] = hz_middle(box[i]);
    return point;
}

static bool lies_on_kink(const subject *own, const hz_piece *piece)
{
    hz_graph *graph = &own->system->graph;
    const hz_exprs margins = piece->regime->margins;
    const hz_tape sides = hz_compile(graph, margins.count, margins.items),
                  ties = hz_compile_ties(graph, piece->size, piece->equations);
    return hz_is_tied(&sides, own->box) || hz_is_tied(&ties, own->box);
}

/* Narrows the box too. On a grid, a Jacobian that is nearly singular shows in wide derivatives. */
static bool is_simple_root(const subject *own, const hz_search *search, const hz_piece_plan *plan)
{
    if (!search->methods->algebraic || plan->piece->size == 0)
        return true;
    const hz_newton newton = hz_newton_new(own->arena, &plan->pruning.equations);
    const double *point = middle_of(own->arena, own->system->inputs, own->box);
    return !own->arena->failed && hz_newton_certify(&newton, point, own->box);
}

/* Why the equilibrium does not move smoothly with the parameters, after its name; or NULL. */
static const char *irregularity(const subject *own, const hz_search *search,
                                const hz_equilibrium *equilibrium)
{
    const hz_piece_plan *plan = &search->plans[equilibrium->piece];
    if (equilibrium->singular)
        return "lies where the rates have no derivative";
    if (equilibrium->on_kink || lies_on_kink(own, plan->piece))
        return "lies on a kink or a jump of the rates";
    return is_simple_root(own, search, plan) ? NULL
                                             : "is a multiple root, as at a fold, or too near one";
}

/* Sets v, by a step of inverse iteration, and returns the place of its largest entry. */
static int guess_perron_vector(hz_arena *arena, int m, const hz_interval *entries, double r,
                               double *v)
{
    const hz_lu lu = hz_lu_new(arena, m);
    int largest = 0;
    if (arena->failed)
        return 0;
    for (int at = 0; at < m * m; at++)
        lu.factors[at] = hz_middle(entries[at]) - r * hz_middle(entries[m * m + at]);
    hz_lu_factor(&lu, lu.factors);
    hz_fill(m, 1, v);
    hz_lu_solve(&lu, v);
    for (int j = 0; j < m; j++)
        largest = fabs(v[j]) > fabs(v[largest]) ? j : largest;
    hz_scale(m, 1 / v[largest], v);
    return largest;
}

/* Appends (F - r V) v = 0. The variables follow the system's, with r in the place of v[fixed]. */
static void add_eigenproblem(const subject *own, const hz_generation *block, int fixed,
                             hz_implicit *roots)
{
    hz_graph *g = &own->system->graph;
    const int m = block->size, first = own->system->inputs;
    const hz_expr r = hz_variable(g, first + fixed);
    roots->inputs = first + m;
    roots->unknowns.capacity = roots->unknowns.count; /* so that the lists are copied */
    roots->equations.capacity = roots->equations.count;
    for (int i = 0; i < m; i++) {
        hz_expr sum = HZ_ZERO;
        for (int j = 0; j < m; j++)
            sum =
                hz_add(g, sum,
                       hz_mul(g, hz_sub(g, block->f[i * m + j], hz_mul(g, r, block->v[i * m + j])),
                              j == fixed ? HZ_ONE : hz_variable(g, first + j)));
        HZ_APPEND(own->arena, roots->unknowns, first + i);
        HZ_APPEND(own->arena, roots->equations, sum);
    }
}

/* Solves the last m equations from the point, and encloses their root if it is simple. */
static bool enclose_eigenpair(const subject *own, const hz_implicit *roots, int m, double *point)
{
    hz_graph *g = &own->system->graph;
    const int *unknowns = &roots->unknowns.items[roots->unknowns.count - m];
    const hz_expr *rows = &roots->equations.items[roots->equations.count - m];
    hz_expr *slopes = HZ_NEW(own->arena, hz_expr, (long)m * m);
    for (long i = 0; slopes && i < m; i++)
        hz_gradient(g, rows[i], m, unknowns, &slopes[i * m]);
    if (!slopes)
        return false;
    const hz_equations equations = {.size = m,
                                    .inputs = roots->inputs,
                                    .unknowns = unknowns,
                                    .positive = HZ_NEW(own->arena, bool, roots->inputs),
                                    .values = hz_compile(g, m, rows),
                                    .slopes = hz_compile(g, m * m, slopes)};
    const hz_newton newton = hz_newton_new(own->arena, &equations);
    return !own->system->arena.failed && hz_newton_solve(&newton, point) >= 0 &&
           hz_newton_certify(&newton, point, own->box);
}

/* False if the block's largest eigenvalue is not simple. */
static bool block_gradient(const subject *own, const hz_generation *block,
                           const hz_interval *entries, double r, hz_interval *gradient)
{
    const int m = block->size, first = own->system->inputs;
    double *point = middle_of(own->arena, first + m, own->box);
    hz_implicit roots = own->roots;
    if (!point)
        return false;
    const int fixed = guess_perron_vector(own->arena, m, entries, r, &point[first]);
    point[first + fixed] = r;
    add_eigenproblem(own, block, fixed, &roots);
    if (own->arena->failed || !enclose_eigenpair(own, &roots, m, point))
        return false;
    hz_implicit_gradient(&own->system->graph, &roots,
                         hz_variable(&own->system->graph, first + fixed), own->box, gradient);
    return true;
}

/* The hull over the blocks that reach the largest number. */
static void reproduction_gradient(subject *own, const hz_reproduction *plan, hz_interval largest,
                                  hz_interval *gradient)
{
    const int count = own->roots.count;
    hz_interval *entries = HZ_NEW(own->arena, hz_interval, plan->entries.outputs),
                *one = HZ_NEW(own->arena, hz_interval, count);
    int leaders = 0;
    if (own->arena->failed)
        return;
    hz_run_intervals(&plan->entries, own->box, entries);
    HZ_EACH (const hz_generation, block, plan->blocks) {
        const long size = (long)block->size * block->size;
        const hz_interval r =
            hz_reproduction_number(own->arena, block->size, entries, entries + size);
        if (r.hi >= largest.lo) {
            const bool simple = block_gradient(own, block, entries, hz_middle(r), one);
            for (int k = 0; k < count; k++)
                gradient[k] = !simple       ? HZ_ENTIRE
                              : leaders > 0 ? hz_hull(gradient[k], one[k])
                                            : one[k];
            if (leaders++ > 0 || !simple)
                own->doubt = "has two strains or invaders with the same reproduction number";
        }
        entries += 2 * size;
    }
}

/* Returns a reason why it may not exist, or NULL. */
static const char *term_gradient(hz_claim *claim, const hz_reading *reading, int index,
                                 hz_interval *gradient)
{
    hz_system *system = &claim->system;
    const hz_term *term = &claim->terms.items[index];
    const hz_equilibrium *equilibrium = reading->subjects[index];
    const hz_piece *piece = claim->search.plans[equilibrium->piece].piece;
    const int m = piece->size;
    HZ_SCRATCH(local, &system->arena);
    subject own = {.system = system,
                   .arena = &local,
                   .roots = {.unknowns = {piece->free, m, m},
                             .equations = {piece->equations, m, m},
                             .inputs = system->inputs,
                             .first = system->n + 1,
                             .count = hz_parameter_count(system)},
                   .box = HZ_NEW(&local, hz_interval, system->inputs + system->n)};
    for (int k = 0; k < own.roots.count; k++)
        gradient[k] = HZ_ENTIRE;
    if (!own.box)
        return NULL;
    for (int i = 0; i < system->inputs; i++)
        own.box[i] = i < system->n ? equilibrium->box[i] : reading->box[i];
    own.doubt = irregularity(&own, &claim->search, equilibrium);
    if (!own.doubt && term->kind == HZ_TERM_REPRODUCTION)
        reproduction_gradient(&own, &term->by_piece[equilibrium->piece],
                              reading->box[system->inputs + index], gradient);
    else if (!own.doubt)
        hz_implicit_gradient(&system->graph, &own.roots, term->formula, own.box, gradient);
    if (own.doubt)
        return hz_format(&system->arena, "%s %s", equilibrium->name, own.doubt);
    const hz_tape ties = hz_compile_ties(&system->graph, 1, &term->formula);
    return hz_is_tied(&ties, own.box) ? ON_KINK : NULL;
}

const char *hz_exact_derivatives(hz_measure *measure, const hz_reading *reading,
                                 hz_interval *slopes)
{
    hz_claim *claim = &measure->claim;
    hz_system *system = &claim->system;
    const int count = hz_parameter_count(system), first = system->n + 1;
    HZ_SCRATCH(local, &system->arena);
    hz_interval *partials = HZ_NEW(&local, hz_interval, count + claim->terms.count),
                *gradient = HZ_NEW(&local, hz_interval, count);
    const char *doubt = NULL;
    if (local.failed)
        return NULL;
    const hz_implicit direct = {
        .inputs = hz_claim_inputs(claim), .first = first, .count = count + claim->terms.count};
    hz_implicit_gradient(&system->graph, &direct, measure->formula, reading->box, partials);
    for (int j = 0; j < claim->terms.count; j++) {
        if (hz_is_zero(partials[count + j]))
            continue;
        const char *own = term_gradient(claim, reading, j, gradient);
        doubt = doubt ? doubt : own;
        for (int k = 0; k < count; k++)
            partials[k] =
                hz_interval_add(partials[k], hz_interval_mul(partials[count + j], gradient[k]));
    }
    for (int k = 0; k < count; k++)
        slopes[k] = hz_interval_mul(reading->box[first + k], partials[k]);
    return !doubt && hz_is_tied(&measure->ties, reading->box) ? ON_KINK : doubt;
}
