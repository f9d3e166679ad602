/* Interval branch and bound over the bound names: depth first to prove a claim on its ranges, and
 * largest box first to find a pocket where it fails. */
#include "analysis/claims/proof/proof.h"
#include "analysis/claims/trial.h"
#include "analysis/equilibria/box_search.h"
#include "base/vector.h"
#include "model/calculus.h"

/* A proof is given up after so many boxes, or so many halvings of one: in all, and for each side. A
 * box that small lies on a boundary that intervals will never clear. */
enum { MAX_BOXES = 40000, MAX_DEPTH = 48, DEPTH_PER_SIDE = 20 };

/* The search for a pocket: its boxes, its trials of a point where a search is not quick, and the
 * levels by which a box is preferred if the conclusion fails all over it. */
enum { POCKET_BOXES = 12000, SLOW_TRIALS = 150, POCKET_DEPTH = 120, HEAD_START = 100 };

/* There, `> 0` spans these distances from the bound. */
static const double NEAREST = 1e-6, FARTHEST = 1e6;

typedef struct {
    const hz_claim *claim;
    hz_interval whole[HZ_MAX_BOUND];
    int dimension, boxes;
    bool conclusion_fails; /* throughout the last box */
    hz_arena scratch;
} subdivision;

/* The hypothesis and the conclusion in the box. */
static hz_outcome outcome_in(const hz_claim *claim, const hz_interval *box, bool *conclusion_fails)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *truths = HZ_NEW(&local, hz_interval, claim->truths.outputs);
    if (local.failed)
        return HZ_TOO_CLOSE;
    hz_run_intervals(&claim->truths, box, truths);
    *conclusion_fails = hz_surely_not(truths[1]);
    return hz_surely(truths[1]) ? HZ_PASSED : hz_outcome_of(truths[0], truths[1]);
}

static bool is_settled(subdivision *work, const hz_interval *box)
{
    return outcome_in(work->claim, box, &work->conclusion_fails) <= HZ_PASSED;
}

/* An interval result speaks only of points where the formula has a value, so that must be all. */
static bool holds_in(subdivision *work, const hz_interval *sides)
{
    const hz_claim *claim = work->claim;
    HZ_SCRATCH(local, &work->claim->system.arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, hz_claim_inputs(claim));
    if (local.failed)
        return false;
    for (int i = 0; i < claim->system.inputs; i++)
        box[i] = i > claim->system.n ? sides[i - claim->system.n - 1] : hz_point(0);
    hz_arena_reset(&work->scratch);
    hz_open_box(claim, box);
    for (int k = 0; k < claim->terms.count && !is_settled(work, box); k++) {
        const hz_term *term = &claim->terms.items[k];
        hz_evidence evidence = {
            .claim = claim, .arena = &work->scratch, .complete = true, .enclosed = true};
        evidence.set = hz_search_enclose(&claim->search, box, term->name, &work->scratch);
        box[claim->system.inputs + k] = hz_term_value(&evidence, term);
    }
    hz_interval *values = HZ_NEW(&work->scratch, hz_interval, claim->truths.length);
    return values && is_settled(work, box) && hz_is_defined(&claim->truths, box, values);
}

static double relative_size(hz_interval side, hz_interval whole)
{
    return hz_width(whole) == 0 ? 0
           : whole.lo > 0       ? log(side.hi / side.lo) / log(whole.hi / whole.lo)
                                : hz_width(side) / hz_width(whole);
}

static double center_of(hz_interval side)
{
    return side.lo > 0 ? sqrt(side.lo * side.hi) : hz_middle(side);
}

/* Halves the widest side: `sides` keeps the lower half. Returns the side's number, and the upper
 * half in *upper. */
static int halve(const subdivision *work, hz_interval *sides, hz_interval *upper)
{
    int widest = 0;
    for (int j = 1; j < work->dimension; j++)
        widest = relative_size(sides[j], work->whole[j]) >
                         relative_size(sides[widest], work->whole[widest])
                     ? j
                     : widest;
    *upper = (hz_interval){center_of(sides[widest]), sides[widest].hi};
    sides[widest].hi = upper->lo;
    return widest;
}

static bool holds_by_halving(subdivision *work, hz_interval *sides, int depth)
{
    if (++work->boxes > MAX_BOXES)
        return false;
    if (holds_in(work, sides))
        return true;
    if (depth >= hz_min(MAX_DEPTH, DEPTH_PER_SIDE * work->dimension))
        return false;
    hz_interval upper;
    const int widest = halve(work, sides, &upper);
    const double low = sides[widest].lo;
    bool covered = holds_by_halving(work, sides, depth + 1);
    sides[widest] = upper;
    covered = covered && holds_by_halving(work, sides, depth + 1);
    sides[widest].lo = low;
    return covered;
}

/* False unless every bound is a constant; and, if the box must hold all values, a range. */
static bool set_ranges(subdivision *work, bool all)
{
    const hz_claim *claim = work->claim;
    HZ_EACH (const hz_bound, bound, claim->bounds) {
        const hz_node *low = &claim->system.graph.nodes[bound->limits[0]],
                      *high = &claim->system.graph.nodes[bound->limits[1]];
        const hz_binding_kind kind = bound->binding->kind;
        if (bound->free < 0)
            continue;
        if ((all && kind != HZ_BIND_RANGE) || !low->constant || !high->constant)
            return false;
        work->whole[bound->free] =
            kind == HZ_BIND_RANGE   ? (hz_interval){low->range.lo, high->range.hi}
            : kind == HZ_BIND_ABOVE ? (hz_interval){low->value + NEAREST, low->value + FARTHEST}
                                    : (hz_interval){low->value - FARTHEST, low->value - NEAREST};
    }
    return true;
}

static subdivision subdivision_of(const hz_claim *claim)
{
    return (subdivision){.claim = claim,
                         .scratch = {.owner = &claim->system.arena},
                         .dimension = hz_parameter_count(&claim->system)};
}

/* A box has only the time 0. */
static bool holds_time(hz_claim *claim)
{
    hz_system *system = &claim->system;
    const hz_expr formulas[] = {claim->hypothesis, claim->conclusion,
                                claim->terms.count > 0 ? system->domain : HZ_ONE};
    return hz_depends(&system->graph, HZ_COUNT(formulas), formulas, system->n, system->n);
}

int hz_prove_by_boxes(hz_claim *claim)
{
    subdivision work = subdivision_of(claim);
    hz_interval sides[HZ_MAX_BOUND];
    if (holds_time(claim) || !set_ranges(&work, true))
        return 0;
    memcpy(sides, work.whole, sizeof sides);
    const bool covered = holds_by_halving(&work, sides, 0);
    hz_arena_free(&work.scratch);
    return covered ? work.boxes : 0;
}

typedef struct pending {
    struct pending *next;
    hz_interval *sides;
    int depth;
} pending;

/* Large boxes come first, so that no boundary that intervals cannot clear takes all the work. */
typedef struct {
    subdivision work;
    hz_arena arena;
    pending *queues[POCKET_DEPTH + HEAD_START + 1];
    int trials;
} pocket_search;

static void enqueue(pocket_search *search, const hz_interval *sides, int depth)
{
    search->work.boxes++;
    if (depth > POCKET_DEPTH || holds_in(&search->work, sides))
        return;
    pending **queue = &search->queues[depth + (search->work.conclusion_fails ? 0 : HEAD_START)];
    const pending item = {*queue, HZ_COPY(&search->arena, sides, search->work.dimension), depth};
    *queue = HZ_COPY(&search->arena, &item, 1);
}

static pending *dequeue(pocket_search *search)
{
    for (int rank = 0; rank < HZ_COUNT(search->queues) && !search->arena.failed; rank++) {
        pending *item = search->queues[rank];
        if (item) {
            search->queues[rank] = item->next;
            return item;
        }
    }
    return NULL;
}

static bool fails_at_center(pocket_search *search, const hz_interval *sides, double *values)
{
    const hz_claim *claim = search->work.claim;
    for (int j = 0; j < search->work.dimension; j++)
        values[j] = center_of(sides[j]);
    hz_arena_reset(&search->work.scratch);
    const hz_outcome outcome = hz_try_claim(claim, values, 0, &search->work.scratch).outcome;
    search->trials += outcome != HZ_NOT_MET && claim->terms.count > 0 && !claim->search.quick;
    return outcome == HZ_FAILED;
}

double *hz_refute_by_boxes(hz_claim *claim)
{
    pocket_search search = {.work = subdivision_of(claim),
                            .arena = {.owner = &claim->system.arena}};
    double *values = HZ_NEW(&claim->system.arena, double, search.work.dimension + 1);
    bool found = false;
    if (!values || hz_is_costly(claim) || search.work.dimension == 0 ||
        !set_ranges(&search.work, false))
        return NULL;
    enqueue(&search, search.work.whole, 0);
    for (pending *item = NULL; !found && search.work.boxes < POCKET_BOXES &&
                               search.trials < SLOW_TRIALS && (item = dequeue(&search));) {
        hz_interval upper;
        found = fails_at_center(&search, item->sides, values);
        const int widest = halve(&search.work, item->sides, &upper);
        enqueue(&search, item->sides, item->depth + 1);
        item->sides[widest] = upper;
        enqueue(&search, item->sides, item->depth + 1);
    }
    hz_arena_free(&search.work.scratch);
    hz_arena_free(&search.arena);
    return found ? values : NULL;
}
