#include "analysis/equilibria/box_search.h"

#include "analysis/equilibria/admission.h"
#include "analysis/equilibria/continuum.h"
#include "analysis/equilibria/kinks.h"
#include "analysis/equilibria/naming.h"
#include "analysis/equilibria/stability.h"
#include "base/vector.h"

_Static_assert(HZ_MAX_ROOTS == 200, "a message states it");

/* Tape instructions that branch and prune may spend on one piece. */
static const long PRUNING_BUDGET[] = {[HZ_BULK] = 150000, [HZ_THOROUGH] = 6000000};

/* That is divided by one more for each so many pieces, which bounds the work of a whole search. */
enum { PIECES_PER_BUDGET = 16 };

/* The relative width at which interval elimination may leave a root. A thorough search accepts
 * none, and so solves with exact numbers. */
static const double TOLERANCE[] = {[HZ_BULK] = 1e-6, [HZ_THOROUGH] = 0};

typedef struct {
    const hz_search *search;
    const hz_system *system;
    const hz_interval *box;
    hz_search_scope scope;
    hz_arena *arena;
    hz_equilibrium_set set;
    hz_equilibrium_list beyond; /* roots on a kink, seen from its other side */
} box_search;

static hz_roots prune(const box_search *run, const hz_piece_plan *plan)
{
    const hz_system *system = run->system;
    HZ_SCRATCH(local, run->arena);
    hz_interval *bounds = HZ_NEW(&local, hz_interval, system->inputs);
    double *guess = HZ_NEW(&local, double, system->inputs),
           *init = HZ_NEW(&local, double, system->n);
    if (local.failed)
        return (hz_roots){.completeness = HZ_INCOMPLETE};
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
    const int crowding = 1 + run->search->pieces.list.count / PIECES_PER_BUDGET;
    return hz_prune(run->arena, &plan->pruning, bounds, guess,
                    PRUNING_BUDGET[run->scope.effort] / crowding);
}

static bool has_continuum(const box_search *run, const hz_piece_plan *plan, hz_roots roots)
{
    HZ_EACH (const hz_root, root, roots.list)
        if (root->dimension > 0 &&
            hz_judge_root(run->search, plan, root->box, true, run->arena).admission >= HZ_ADMITTED)
            return true;
    return false;
}

static hz_roots solve_piece(const box_search *run, const hz_piece_plan *plan)
{
    hz_roots roots = {0};
    if (run->scope.only_known &&
        (hz_needs_seeking(plan) ||
         (run->scope.given && run->scope.given[plan - run->search->plans])))
        return (hz_roots){.completeness = HZ_SAMPLED};
    if (hz_elimination_quick(&plan->elimination, run->box, TOLERANCE[run->scope.effort], run->arena,
                             &roots))
        return roots;

    /* With no plan, elimination at every point of a bulk job would cost more than pruning. */
    const bool worthwhile =
        run->scope.effort == HZ_THOROUGH || !hz_ring_exhausted(&plan->elimination.ring);
    if (plan->elimination.rational && worthwhile) {
        roots = hz_elimination_exact(&plan->elimination, run->box, run->arena);
        if (roots.completeness == HZ_SAMPLED && has_continuum(run, plan, roots))
            roots.completeness = HZ_EXHAUSTIVE;
        if (roots.completeness <= HZ_EXHAUSTIVE)
            return roots;
    }
    return plan->piece->size > 0 ? prune(run, plan) : (hz_roots){.completeness = HZ_INCOMPLETE};
}

static void name_gap(box_search *run, const char *gap)
{
    run->set.completeness = HZ_INCOMPLETE;
    run->set.gap = run->set.gap ? run->set.gap : gap;
}

static bool is_listed(const hz_roots *roots, int inputs, const hz_interval *box)
{
    HZ_EACH (const hz_root, root, roots->list)
        if (root->dimension > 0 || hz_boxes_meet(inputs, root->box, box))
            return true;
    return false;
}

static void add_known_roots(box_search *run, int index, hz_roots *roots)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    HZ_EACH (const hz_known_root, known, run->scope.known) {
        if (known->piece != index ||
            (!run->scope.only_known && roots->completeness == HZ_PROVED_COMPLETE))
            continue;
        HZ_SCRATCH(local, run->arena);
        const hz_newton newton = hz_newton_new(&local, &plan->pruning.equations);
        hz_interval *box = HZ_COPY(run->arena, run->box, run->system->inputs);
        if (local.failed || !box)
            return;
        if (!hz_newton_certify(&newton, known->point, box)) {
            if (run->scope.only_known)
                name_gap(run, "a root that was carried here is not simple");
        } else if (!is_listed(roots, run->system->inputs, box)) {
            HZ_APPEND(run->arena, roots->list, ((hz_root){box, 0}));
        }
    }
}

static int count_open(int n, const hz_interval *box)
{
    int open = 0;
    for (int i = 0; i < n; i++)
        open += hz_is_open(box[i]);
    return open;
}

/* Newton's enclosure has an absolute error, and so cannot tell a state of 1e-200 from zero. Solving
 * each rate for its states can; along a chain, each pass settles one more. */
static void part_from_zero(const box_search *run, const hz_piece_plan *plan, hz_interval *box)
{
    const int n = run->system->n;
    int open = count_open(n, box);
    if (open == 0 || plan->piece->singular)
        return;
    HZ_SCRATCH(local, run->arena);
    hz_interval *narrowed = HZ_COPY(&local, box, run->system->inputs),
                *zeros = HZ_NEW(&local, hz_interval, plan->rates.outputs),
                *work = HZ_NEW(&local, hz_interval, plan->rates.length);
    for (int before = n + 1; open > 0 && open < before && !local.failed &&
                             hz_contract(&plan->rates, zeros, narrowed, work);) {
        for (int i = 0; i < n; i++)
            box[i] = hz_is_open(box[i]) && hz_sign(narrowed[i]) ? narrowed[i] : box[i];
        before = open;
        open = count_open(n, box);
    }
}

bool hz_rests_on_rays(const hz_piece_plan *plan, int n, const hz_interval *box)
{
    hz_interval regular = HZ_FALSE;
    if (!plan->piece->singular || plan->piece->size + 1 >= n)
        return false;
    hz_run_intervals(&plan->regular, box, &regular);
    return !hz_surely(regular);
}

static hz_admission take_root(box_search *run, int index, hz_interval *box, int dimension)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    if (dimension == 0)
        part_from_zero(run, plan, box);
    const hz_root_verdict verdict = hz_judge_root(run->search, plan, box, true, run->arena);
    if (!verdict.certain)
        run->set.completeness = hz_weaker(run->set.completeness, HZ_EXHAUSTIVE);
    if (verdict.admission == HZ_UNSOUND)
        name_gap(run, verdict.fault);
    if (verdict.admission != HZ_ADMITTED && verdict.admission != HZ_BEYOND_KINK)
        return verdict.admission;
    hz_equilibrium found = {.name = verdict.name,
                            .piece = index,
                            .box = box,
                            .dimension = dimension,
                            .on_kink = verdict.on_kink,
                            .singular = hz_rests_on_rays(plan, run->system->n, box),
                            .on_jump = verdict.on_jump,
                            .conservative = plan->piece->conservative && !verdict.on_kink};
    found.on_kink |= hz_may_vanish(&run->search->kinks, box, run->arena);
    found.singular |= dimension == 0 && hz_may_vanish(&plan->lost_divisors, box, run->arena);
    if (hz_slides(plan->piece->regime)) {
        if (!run->search->kind->ordinary)
            return HZ_REFUSED;
        hz_interval hold[] = {HZ_EMPTY, HZ_EMPTY};
        hz_run_intervals(&plan->hold, box, hold);
        if (!hz_sign(hold[0])) /* the rates do not jump across the surface here */
            return HZ_REFUSED;
        found.sliding = true;
        found.attraction = hz_middle_or_zero(hold[1]);
    }
    run->search->methods->classify(run->search, run->arena, &found);
    HZ_APPEND(run->arena, *(verdict.admission == HZ_BEYOND_KINK ? &run->beyond : &run->set.list),
              found);
    return verdict.admission;
}

/* Returns whether it has an isolated root that counts, and no continuum. */
static bool take_piece(box_search *run, int index)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    hz_roots roots = solve_piece(run, plan);
    bool admitted = false;
    int largest = 0;
    add_known_roots(run, index, &roots);
    run->set.work += roots.work;
    run->set.completeness = hz_weaker(run->set.completeness, roots.completeness);
    if (roots.completeness == HZ_INCOMPLETE)
        name_gap(run, plan->piece->size > 0
                          ? "there are more equilibria than the limit of 200; narrow the domain"
                          : "the search could not decide whether the origin is an equilibrium");
    HZ_EACH (const hz_root, root, roots.list) {
        largest = hz_max(largest, root->dimension);
        if (root->dimension == 0)
            admitted |= take_root(run, index, root->box, plan->piece->dimension) >= HZ_ADMITTED;
    }
    for (int dimension = 1; dimension <= largest && plan->piece->dimension == 0; dimension++) {
        hz_interval *box = hz_nearest_on_continuum(run->search, plan, roots, dimension, run->arena);
        if (box)
            take_root(run, index, box, dimension);
    }
    return admitted && largest == 0;
}

/* False if the parameters alone make a rate meaningless, as sqrt(p) does for p < 0. */
static bool rates_defined(const box_search *run)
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

static hz_equilibrium_set search_box(const hz_search *search, const hz_interval *box,
                                     const hz_search_scope *scope, hz_arena *arena)
{
    box_search run = {
        .search = search, .system = search->system, .box = box, .scope = *scope, .arena = arena};
    if (!rates_defined(&run))
        return (hz_equilibrium_set){.completeness = HZ_INCOMPLETE,
                                    .gap = "the rates have no value for these parameters"};
    run.set.completeness = search->pieces.partial ? HZ_SAMPLED : HZ_PROVED_COMPLETE;
    if (search->pieces.regimes.unsplit || hz_may_rest_uncovered(search, box, arena))
        run.set.completeness = HZ_SAMPLED;
    for (int i = 0; i < search->pieces.list.count; i++)
        if ((!scope->pieces || scope->pieces[i]) && take_piece(&run, i) &&
            search->plans[i].piece->dimension > 0)
            i++; /* the pinned point stands for the continuum of the next piece */
    hz_merge_sides(search, &run.set, run.beyond);
    hz_absorb_ends(search, &run.set, arena);
    return run.set;
}

hz_equilibrium_set hz_search_box(const hz_search *search, const hz_interval *box, hz_effort effort,
                                 hz_arena *arena)
{
    return search_box(search, box, &(hz_search_scope){.effort = effort}, arena);
}

/* False unless the root is surely out, or surely in and surely named. */
static bool enclose_root(box_search *run, int index, hz_interval *box)
{
    const hz_piece_plan *plan = &run->search->plans[index];
    const hz_root_verdict verdict = hz_judge_root(run->search, plan, box, false, run->arena);
    if (!verdict.certain || verdict.admission < HZ_ADMITTED)
        return verdict.certain && !plan->piece->singular;
    const hz_equilibrium found = {.name = verdict.name,
                                  .piece = index,
                                  .box = box,
                                  .stability =
                                      run->search->methods->hurwitz
                                          ? hz_enclosed_stability(plan->piece, &plan->blocks, box)
                                          : HZ_MARGINAL};
    hz_interval *work = HZ_NEW(run->arena, hz_interval, plan->rates.length);
    return work && hz_is_defined(&plan->rates, box, work) && verdict.admission == HZ_ADMITTED &&
           !verdict.on_kink && !plan->piece->singular && plan->piece->dimension == 0 &&
           HZ_PUSH(run->arena, run->set.list, found);
}

hz_equilibrium_set hz_search_enclose(const hz_search *search, const hz_interval *box,
                                     const char *name, hz_arena *arena)
{
    box_search run = {.search = search, .system = search->system, .box = box, .arena = arena};
    for (int i = 0; i < search->pieces.list.count; i++) {
        hz_roots roots = {0};
        if (name && !hz_may_be_named(search->system, &search->names, search->plans[i].piece, name))
            continue;
        bool settled =
            hz_elimination_quick(&search->plans[i].elimination, box, INFINITY, arena, &roots);
        for (int k = 0; settled && k < roots.list.count; k++)
            settled = enclose_root(&run, i, roots.list.items[k].box);
        if (!settled)
            return (hz_equilibrium_set){.completeness = HZ_INCOMPLETE};
    }
    return run.set;
}

hz_equilibrium_set hz_search_scoped(const hz_search *search, const double *parameters,
                                    const hz_search_scope *scope, hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, search->system->inputs);
    if (local.failed)
        return (hz_equilibrium_set){.completeness = HZ_INCOMPLETE, .gap = "out of memory"};
    hz_parameter_box(search->system, parameters, box);
    return search_box(search, box, scope, arena);
}

hz_equilibrium_set hz_search_pieces(const hz_search *search, const double *parameters,
                                    hz_effort effort, hz_arena *arena)
{
    return hz_search_scoped(search, parameters, &(hz_search_scope){.effort = effort}, arena);
}

bool hz_is_quick_at(const hz_search *search, int piece, const double *parameters)
{
    HZ_SCRATCH(local, &search->system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, search->system->inputs);
    hz_roots roots = {0};
    if (local.failed)
        return false;
    hz_parameter_box(search->system, parameters, box);
    return hz_elimination_quick(&search->plans[piece].elimination, box, TOLERANCE[HZ_BULK], &local,
                                &roots);
}

void hz_classify_on_piece(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    const hz_piece_plan *plan = &search->plans[equilibrium->piece];
    hz_classify(plan->piece, &plan->blocks, arena, equilibrium);
}

void hz_describe_on_piece(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    const hz_piece_plan *plan = &search->plans[equilibrium->piece];
    hz_describe(plan->piece, &plan->blocks, arena, equilibrium);
}
