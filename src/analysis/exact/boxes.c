#include "analysis/claims/trial.h"
#include "analysis/exact/proof.h"
#include "base/vector.h"

enum { MAX_BOXES = 40000, MAX_DEPTH = 48 };

typedef struct {
    const hz_claim *claim;
    hz_interval whole[HZ_MAX_BOUND];
    int dimension, boxes;
    hz_arena scratch;
} subdivision;

static bool is_settled(const hz_claim *claim, const hz_interval *box)
{
    HZ_SCRATCH(local, &claim->system.arena);
    hz_interval *truths = HZ_NEW(&local, hz_interval, claim->truths.outputs);
    if (local.failed)
        return false;
    hz_run_intervals(&claim->truths, box, truths);
    return hz_surely_not(truths[0]) || hz_surely(truths[1]);
}

/* An interval result speaks only of the points where the formula has a value, so that must be all.
 */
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
    for (int k = 0; k < claim->terms.count && !is_settled(claim, box); k++) {
        const hz_term *term = &claim->terms.items[k];
        hz_evidence evidence = {
            .claim = claim, .arena = &work->scratch, .complete = true, .enclosed = true};
        evidence.census = hz_search_enclose(&claim->search, box, term->name, &work->scratch);
        box[claim->system.inputs + k] = hz_term_value(&evidence, term);
    }
    hz_interval *values = HZ_NEW(&work->scratch, hz_interval, claim->truths.length);
    return values && is_settled(claim, box) && hz_is_defined(&claim->truths, box, values);
}

static double relative_size(hz_interval side, hz_interval whole)
{
    return hz_width(whole) == 0 ? 0
           : whole.lo > 0       ? log(side.hi / side.lo) / log(whole.hi / whole.lo)
                                : hz_width(side) / hz_width(whole);
}

static bool cover(subdivision *work, hz_interval *sides, int depth)
{
    if (++work->boxes > MAX_BOXES)
        return false;
    if (holds_in(work, sides))
        return true;
    if (depth >= hz_min(MAX_DEPTH, 20 * work->dimension))
        return false;
    int widest = 0;
    for (int j = 1; j < work->dimension; j++)
        widest = relative_size(sides[j], work->whole[j]) >
                         relative_size(sides[widest], work->whole[widest])
                     ? j
                     : widest;
    const hz_interval side = sides[widest];
    const double cut = side.lo > 0 ? sqrt(side.lo * side.hi) : hz_middle(side);
    sides[widest].hi = cut;
    bool covered = cover(work, sides, depth + 1);
    sides[widest] = (hz_interval){cut, side.hi};
    covered = covered && cover(work, sides, depth + 1);
    sides[widest] = side;
    return covered;
}

int hz_prove_by_boxes(const hz_claim *claim)
{
    subdivision work = {.claim = claim,
                        .scratch = {.owner = &claim->system.arena},
                        .dimension = hz_parameter_count(&claim->system)};
    hz_interval sides[HZ_MAX_BOUND];
    HZ_EACH (const hz_bound, bound, claim->bounds) {
        const hz_node *low = &claim->system.graph.nodes[bound->limits[0]],
                      *high = &claim->system.graph.nodes[bound->limits[1]];
        if (bound->free < 0)
            continue;
        if (bound->binding->kind != HZ_BIND_RANGE || !low->constant || !high->constant)
            return 0;
        sides[bound->free] = work.whole[bound->free] = (hz_interval){low->range.lo, high->range.hi};
    }
    const bool covered = cover(&work, sides, 0);
    hz_arena_free(&work.scratch);
    return covered ? work.boxes : 0;
}
