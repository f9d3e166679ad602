/* Running a search: solve each piece, keep the roots that count, and say each thing once. */
#include "analysis/equilibria/search.h"

#include "analysis/equilibria/naming.h"
#include "analysis/equilibria/sampled.h"
#include "analysis/equilibria/stability.h"
#include "base/vector.h"

/* Tape instructions that branch and prune may spend on one piece. */
static const long EFFORT[] = {[HZ_BULK] = 150000, [HZ_THOROUGH] = 6000000};
static const double TOLERANCE[] = {[HZ_BULK] = 1e-6, [HZ_THOROUGH] = 0};

typedef enum {
    REFUSED,
    ADMITTED,
    ON_DOMAIN_EDGE,
    ON_KINK,
    BEYOND_KINK /* on it, but the rates there belong to another mode */
} admission;

typedef struct {
    const hz_search *search;
    const hz_system *system;
    const hz_interval *box;
    hz_care care;
    hz_arena *arena;
    hz_census census;
    HZ_LIST(hz_equilibrium) other_sides;
} inquiry;

void hz_parameter_box(const hz_system *system, const double *parameters, hz_interval *box)
{
    for (int i = 0; i <= system->n; i++)
        box[i] = hz_point(0);
    for (int i = 0; i < hz_parameter_count(system); i++) {
        const double value = parameters[i],
                     spacing = nextafter(fabs(value), INFINITY) - fabs(value);
        box[system->n + 1 + i] = fabs(value) < 1e6 && value * 256 == floor(value * 256)
                                     ? hz_point(value)
                                     : (hz_interval){value - spacing, value + spacing};
    }
}

static bool on_smaller_face(const inquiry *run, const hz_piece *piece, const hz_interval *box)
{
    HZ_SCRATCH(local, run->arena);
    bool *zero = HZ_NEW(&local, bool, run->system->n);
    if (local.failed)
        return false;
    zero[0] = false;
    for (int i = 0; i < run->system->n; i++)
        zero[i] = hz_sign(box[i]) == 0;
    return hz_on_smaller_face(&run->search->pieces, piece, run->system->n, zero);
}

static admission admit(const inquiry *run, const hz_piece_plan *plan, const hz_interval *box)
{
    HZ_SCRATCH(local, run->arena);
    hz_interval *tests = HZ_NEW(&local, hz_interval, plan->admission.outputs);
    if (local.failed)
        return REFUSED;
    hz_run_intervals(&plan->admission, box, tests);
    bool on_kink = false;
    for (int i = 2; i < plan->admission.outputs; i++) {
        if (tests[i].hi < 0)
            return REFUSED;
        on_kink |= hz_contains(tests[i], 0);
    }
    if (hz_surely_not(tests[0]) || on_smaller_face(run, plan->piece, box))
        return REFUSED;
    if (hz_surely_not(tests[1]))
        return on_kink ? BEYOND_KINK : REFUSED;
    return on_kink ? ON_KINK : hz_surely(tests[0]) ? ADMITTED : ON_DOMAIN_EDGE;
}

static hz_roots prune(const inquiry *run, const hz_piece_plan *plan)
{
    const hz_system *system = run->system;
    HZ_SCRATCH(local, run->arena);
    hz_interval *bounds = HZ_NEW(&local, hz_interval, system->inputs);
    double *guess = HZ_NEW(&local, double, system->inputs),
           *init = HZ_NEW(&local, double, system->n);
    if (local.failed)
        return (hz_roots){.cover = HZ_COVER_FAILED};
    for (int i = 0; i < system->inputs; i++) {
        bounds[i] = run->box[i];
        guess[i] = hz_middle(run->box[i]);
    }
    hz_run(&run->search->init, guess, init);
    for (int j = 0; j < plan->piece->size; j++) {
        const int i = plan->piece->free[j];
        bounds[i] = (hz_interval){system->nonnegative[i] ? 0 : -INFINITY, INFINITY};
        guess[i] = init[i] > 0 || (init[i] < 0 && !system->nonnegative[i]) ? init[i] : 1;
    }
    const int crowding = 1 + run->search->pieces.list.count / 16;
    return hz_prune(run->arena, &plan->pruning, bounds, guess, EFFORT[run->care] / crowding);
}

/* Quick roots will do unless one lies so near a border that its exact place matters. */
static bool solve_quickly(const inquiry *run, const hz_piece_plan *plan, hz_roots *roots)
{
    if (!hz_elimination_quick(&plan->elimination, run->box, TOLERANCE[run->care], run->arena,
                              roots))
        return false;
    HZ_EACH (const hz_root, root, roots->list)
        if (admit(run, plan, root->box) > ADMITTED)
            return !plan->piece->size;
    return true;
}

static bool has_continuum(const inquiry *run, const hz_piece_plan *plan, hz_roots roots)
{
    HZ_EACH (const hz_root, root, roots.list)
        if (root->dimension > 0 && admit(run, plan, root->box) != REFUSED)
            return true;
    return false;
}

static hz_roots solve_piece(const inquiry *run, const hz_piece_plan *plan)
{
    hz_roots roots = {0};
    if (solve_quickly(run, plan, &roots))
        return roots;
    /* With no plan, elimination at every point of a bulk job would cost more than pruning. */
    const bool worthwhile = run->care == HZ_THOROUGH || !hz_ring_exhausted(&plan->elimination.ring);
    if (plan->elimination.rational && worthwhile) {
        roots = hz_elimination_exact(&plan->elimination, run->box, run->arena);
        if (roots.cover == HZ_COVER_SAMPLED && has_continuum(run, plan, roots))
            roots.cover = HZ_COVER_EXHAUSTIVE;
        if (roots.cover <= HZ_COVER_EXHAUSTIVE)
            return roots;
    }
    return plan->piece->size > 0 ? prune(run, plan) : (hz_roots){.cover = HZ_COVER_FAILED};
}

static const char *name_root(const inquiry *run, const hz_piece_plan *plan, const hz_interval *box)
{
    for (int j = 0; j < plan->piece->size; j++)
        if (hz_sign(box[plan->piece->free[j]]) == 0)
            return hz_name_of(run->system, &run->search->names, run->arena, box);
    const char *declared = hz_declared_name(run->system, &run->search->names, box);
    return declared ? declared : plan->name;
}

static void take_piece(inquiry *run, int index)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    const hz_roots roots = solve_piece(run, plan);
    int continua = 0; /* a bit for each dimension already reported */
    run->census.cover = hz_weaker(run->census.cover, roots.cover);
    if (roots.cover == HZ_COVER_FAILED)
        run->census.gap = "there are more equilibria than the limit of 200; narrow the domain";
    HZ_EACH (const hz_root, root, roots.list) {
        const admission verdict = admit(run, plan, root->box);
        const int bit = root->dimension > 0 ? 1 << hz_min(root->dimension, 30) : 0;
        if (verdict == REFUSED || (continua & bit))
            continue;
        continua |= bit;
        hz_equilibrium found = {.name = name_root(run, plan, root->box),
                                .piece = index,
                                .box = root->box,
                                .dimension = root->dimension,
                                .on_kink = verdict >= ON_KINK,
                                .singular = plan->piece->singular,
                                .conservative = plan->piece->conservative};
        hz_classify(plan->piece, &plan->blocks, run->arena, &found);
        if (verdict == BEYOND_KINK)
            HZ_APPEND(run->arena, run->other_sides, found);
        else
            HZ_APPEND(run->arena, run->census.list, found);
    }
}

/* Whether `twin` is the same point seen from the other side of a kink; their verdicts then merge.
 */
static bool absorbs_twin(const inquiry *run, hz_equilibrium *kept, const hz_equilibrium *twin)
{
    if (!kept->on_kink || !twin->on_kink || !hz_boxes_meet(run->system->n, kept->box, twin->box))
        return false;
    kept->one_sided |= kept->stability != twin->stability || run->system->n > 2;
    kept->stability = kept->one_sided ? HZ_MARGINAL : kept->stability;
    return true;
}

/* Whether `point` lies on the closure of the continuum: it solves the continuum's equations, and
 * their Jacobian is singular there. */
static bool on_continuum(const inquiry *run, const hz_equilibrium *continuum,
                         const hz_equilibrium *point)
{
    const hz_piece_plan *plan = &run->search->plans[continuum->piece];
    const hz_equations *equations = &plan->pruning.equations;
    if (continuum->dimension <= point->dimension)
        return false;
    HZ_SCRATCH(local, run->arena);
    double *place = HZ_NEW(&local, double, equations->inputs),
           *direction = HZ_NEW(&local, double, equations->size);
    if (local.failed)
        return false;
    for (int i = 0; i < equations->inputs; i++) {
        place[i] = hz_coordinate(point, i);
        if (i < run->system->n && plan->piece->zero[i] && place[i] != 0)
            return false;
    }
    const hz_newton newton = hz_newton_new(run->arena, equations);
    return !run->arena->failed && hz_newton_residual_vanishes(&newton, place) &&
           hz_newton_nullity(&newton, place, direction) > 0;
}

static void drop_repeats(inquiry *run)
{
    hz_equilibrium *items = run->census.list.items;
    int kept = 0;
    for (int i = 0; i < run->census.list.count; i++) {
        bool twin = false, absorbed = false;
        for (int j = 0; j < run->census.list.count && !twin && !absorbed; j++) {
            twin = j < kept && absorbs_twin(run, &items[j], &items[i]);
            absorbed = (j < kept || j > i) && on_continuum(run, &items[j], &items[i]);
        }
        HZ_EACH (const hz_equilibrium, other, run->other_sides)
            absorbs_twin(run, &items[i], other);
        if (absorbed)
            HZ_APPEND(run->arena, run->census.absorbed, items[i]);
        else if (!twin)
            items[kept++] = items[i];
    }
    run->census.list.count = kept;
}

static bool comes_after(const hz_system *system, const hz_equilibrium *a, const hz_equilibrium *b)
{
    const int order = hz_compare_names(system->model, a->name, b->name);
    for (int i = 0; order == 0 && i < system->n; i++)
        if (!hz_boxes_meet(1, &a->box[i], &b->box[i]))
            return a->box[i].lo > b->box[i].lo;
    return order > 0;
}

static void sort_census(const hz_system *system, hz_census *census)
{
    hz_equilibrium *items = census->list.items;
    for (int i = 1; i < census->list.count; i++) {
        const hz_equilibrium moved = items[i];
        int at = i;
        for (; at > 0 && comes_after(system, &items[at - 1], &moved); at--)
            items[at] = items[at - 1];
        items[at] = moved;
    }
}

/* False if the parameters alone make a rate meaningless, as sqrt(p) does for p < 0. */
static bool rates_defined(const inquiry *run)
{
    HZ_SCRATCH(local, run->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, run->system->inputs),
                *rates = HZ_NEW(&local, hz_interval, run->system->n);
    if (local.failed)
        return false;
    for (int i = 0; i < run->system->inputs; i++)
        box[i] = i < run->system->n ? HZ_ENTIRE : run->box[i];
    hz_run_intervals(&run->search->rates, box, rates);
    for (int i = 0; i < run->system->n; i++)
        if (hz_is_empty(rates[i]))
            return false;
    return true;
}

hz_census hz_search_box(const hz_search *search, const hz_interval *box, hz_care care,
                        hz_arena *arena)
{
    inquiry run = {
        .search = search, .system = search->system, .box = box, .care = care, .arena = arena};
    if (!rates_defined(&run))
        return (hz_census){.cover = HZ_COVER_FAILED,
                           .gap = "the rates have no value for these parameters"};
    run.census.cover = search->pieces.partial ? HZ_COVER_SAMPLED : HZ_COVER_PROVED;
    for (int i = 0; i < search->pieces.list.count; i++)
        take_piece(&run, i);
    drop_repeats(&run);
    return run.census;
}

/* False unless the root is surely out, or surely in and surely named. */
static bool enclose_root(inquiry *run, int index, hz_interval *box)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    const admission verdict = admit(run, plan, box);
    HZ_SCRATCH(local, run->arena);
    hz_interval *truths = HZ_NEW(&local, hz_interval, run->search->names.outputs + 1);
    if (local.failed)
        return false;
    bool certain = verdict <= ADMITTED && !plan->piece->singular;
    for (int j = 0; j < plan->piece->size; j++)
        certain &= hz_sign(box[plan->piece->free[j]]) != 0 || hz_is_zero(box[plan->piece->free[j]]);
    if (!certain || verdict == REFUSED)
        return certain;
    hz_run_intervals(&run->search->names, box, truths);
    for (int i = 0; i < run->search->names.outputs; i++)
        certain &= truths[i].lo == truths[i].hi;
    const hz_equilibrium found = {.name = name_root(run, plan, box),
                                  .piece = index,
                                  .box = box,
                                  .stability =
                                      hz_enclosed_stability(plan->piece, &plan->blocks, box)};
    return certain && HZ_PUSH(run->arena, run->census.list, found);
}

hz_census hz_search_enclose(const hz_search *search, const hz_interval *box, const char *name,
                            hz_arena *arena)
{
    inquiry run = {.search = search, .system = search->system, .box = box, .arena = arena};
    for (int i = 0; i < search->pieces.list.count; i++) {
        hz_roots roots = {0};
        if (name && !hz_may_be_named(search->system, &search->names, search->plans[i].piece, name))
            continue;
        bool settled =
            hz_elimination_quick(&search->plans[i].elimination, box, INFINITY, arena, &roots);
        for (int k = 0; settled && k < roots.list.count; k++)
            settled = enclose_root(&run, i, roots.list.items[k].box);
        if (!settled)
            return (hz_census){.cover = HZ_COVER_FAILED};
    }
    return run.census;
}

hz_census hz_search_run(const hz_search *search, const double *parameters, hz_care care,
                        hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, search->system->inputs);
    if (local.failed)
        return (hz_census){.cover = HZ_COVER_FAILED, .gap = "out of memory"};
    hz_parameter_box(search->system, parameters, box);
    hz_census census = search->frozen ? hz_sampled_run(search, parameters, care, arena)
                                      : hz_search_box(search, box, care, arena);
    sort_census(search->system, &census);
    return arena->failed ? (hz_census){.cover = HZ_COVER_FAILED, .gap = "out of memory"} : census;
}

void hz_search_describe(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    const hz_piece_plan *plan = &search->plans[equilibrium->piece];
    if (equilibrium->eigenvalues)
        return;
    if (search->frozen)
        hz_sampled_describe(search, arena, equilibrium);
    else
        hz_describe(plan->piece, &plan->blocks, arena, equilibrium);
}
