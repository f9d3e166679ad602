/* Every root in the bounds is recorded or lies in a queued box; wherever that may fail, the
 * completeness is weakened. A box is taken from the queue and
 *
 *   1. contracted by the constraints, and dropped if that empties it;
 *   2. met with its Krawczyk image, and dropped if that is empty or its only root is recorded;
 *   3. cut in two across its widest side, by ratio, and queued again.
 *
 * So an empty queue with nothing weakened proves the list complete. */
#include "numeric/prune.h"

#include "base/vector.h"
#include "numeric/candidates.h"

/* Apart from the range and the resolution, these are judgements that steer the work. */

/* A box's rank in the queue is its depth, and DECADE_RANKS for each decade that it keeps from 1. */
enum { RANKS = 256, DECADE_RANKS = 2 };

/* The magnitudes that are searched. To drop a box beyond them forfeits the proof of
 * completeness. */
static const double TINY = 1e-40, HUGE_SIZE = 1e40;

/* A side of this relative width is not cut. Rounding blurs a double root by sqrt(eps), which is not
 * much less, so finer boxes would only multiply. */
static const double RESOLUTION = 1e-7;

/* A box within so many widths of a known root's enclosure belongs to that root. */
static const double HALO_WIDTHS = 4;

/* A side of this relative width is a point, such as a parameter, and is taken at its middle. */
static const double POINT_WIDTH = 1e-9;

/* Extents, as logarithms of the ratio of a side's ends: the cap; and the most at which the Jacobian
 * may vary little enough for Krawczyk's test to repay its cost. */
static const double MAX_EXTENT = 12, KRAWCZYK_EXTENT = 3;

/* A contraction factor below 1 allows one root at most. This leaves a margin for its rounding. */
static const double CONTRACTING = 0.9;

/* Contraction is repeated while a side shrinks to this share of its width, or its distance from
 * zero grows by this factor, which an unbounded side can show too. */
static const double NARROWED = 0.8, RECEDED = 2;
enum { MAX_PASSES = 12 };

/* A side whose ends differ by the factor WIDE_RATIO is cut by magnitude: at NEAR_ONE if it reaches
 * past both BELOW_ONE and ABOVE_ONE, and otherwise at a multiple of the square of the end nearer to
 * 1. Any other is cut at a weighted mean. No cut is a round number. */
static const double WIDE_RATIO = 4, BELOW_ONE = 0.5, ABOVE_ONE = 2, NEAR_ONE = 1.013;
static const double INWARD_CUT = 0.0987, OUTWARD_CUT = 9.87, NEAR_WEIGHT = 0.507,
                    FAR_WEIGHT = 0.493;

/* What Newton is charged, in evaluations of the Jacobian: from a box's centre, and for one try
 * among the leftovers. The number of those tries keeps within the two bounds. */
static const long CENTER_COST = 10;
static const double TRY_COST = 40, FEWEST_TRIES = 8, MOST_TRIES = 300;

/* Random starts have logarithms up to this size, about six decades either side of 1. */
static const double WIDEST_SPREAD = 14;

typedef struct box {
    struct box *next;
    int depth;
    hz_interval sides[];
} box;

typedef struct {
    const hz_prune_problem *problem;
    const hz_equations *equations;
    hz_harvest harvest;
    box *queues[RANKS], *spare; /* shallow boxes of moderate numbers come first */
    hz_interval *targets;
    long effort;
} pruner;

static double least_magnitude(hz_interval x)
{
    return hz_sign(x) ? fmin(fabs(x.lo), fabs(x.hi)) : 0;
}

/* How many decades the interval keeps from 1. */
static double remoteness(hz_interval x)
{
    const double near = least_magnitude(x), far = hz_magnitude(x);
    return near > 1 ? log10(near) : far < 1 && far > 0 ? -log10(far) : 0;
}

static void enqueue(pruner *search, const hz_interval *sides, int depth)
{
    const hz_equations *equations = search->equations;
    box *item = search->spare;
    if (item)
        search->spare = item->next;
    else
        item = hz_alloc(search->harvest.arena, 1,
                        sizeof(box) + (size_t)equations->inputs * sizeof *sides);
    if (!item)
        return;
    double remotest = 0;
    for (int i = 0; i < equations->inputs; i++)
        item->sides[i] = sides[i];
    for (int j = 0; j < equations->size; j++)
        if (hz_sign(sides[equations->unknowns[j]]))
            remotest = fmax(remotest, remoteness(sides[equations->unknowns[j]]));
    box **queue = &search->queues[(int)fmin(RANKS - 1, depth + DECADE_RANKS * remotest)];
    item->depth = depth;
    item->next = *queue;
    *queue = item;
}

/* Returns the box's depth, or -1 if there is none left. */
static int dequeue(pruner *search, hz_interval *sides)
{
    for (int rank = 0; rank < RANKS; rank++) {
        box *item = search->queues[rank];
        if (!item)
            continue;
        search->queues[rank] = item->next;
        item->next = search->spare;
        search->spare = item;
        for (int i = 0; i < search->equations->inputs; i++)
            sides[i] = item->sides[i];
        return item->depth;
    }
    return -1;
}

/* The logarithm of the ratio of the ends, capped so that unbounded sides take turns. */
static double extent(hz_interval x)
{
    if (hz_magnitude(x) < TINY || least_magnitude(x) > HUGE_SIZE)
        return 0;
    return hz_sign(x) ? fmin(MAX_EXTENT, log1p(hz_width(x) / least_magnitude(x))) : MAX_EXTENT;
}

/* Near 1 first, then by doubling the exponent; never at a round number, where roots like to be. */
static double cut_magnitude(double near, double far)
{
    if (!(far > WIDE_RATIO * near))
        return NEAR_WEIGHT * near + FAR_WEIGHT * far;
    if (near < BELOW_ONE && far > ABOVE_ONE)
        return NEAR_ONE;
    const double mean = sqrt(near) * sqrt(far);
    return far <= ABOVE_ONE ? fmax(mean, INWARD_CUT * far * far)
                            : fmin(mean, OUTWARD_CUT * near * near);
}

static double cut_point(hz_interval x)
{
    if (x.lo < 0 && x.hi > 0)
        return 0;
    const double cut = cut_magnitude(least_magnitude(x), hz_magnitude(x));
    return x.hi > 0 ? cut : -cut;
}

static void box_center(const pruner *search, const hz_interval *sides, double *point)
{
    for (int i = 0; i < search->equations->inputs; i++)
        point[i] =
            hz_width(sides[i]) > POINT_WIDTH * hz_magnitude(sides[i]) || isinf(hz_width(sides[i]))
                ? cut_point(sides[i])
                : hz_middle(sides[i]);
}

static const hz_interval *try_center(pruner *search, const hz_interval *sides)
{
    HZ_SCRATCH(local, search->harvest.arena);
    double *point = HZ_NEW(&local, double, search->equations->inputs);
    if (local.failed)
        return NULL;
    box_center(search, sides, point);
    search->effort -= CENTER_COST * search->equations->slopes.length;
    return hz_harvest_from(&search->harvest, point);
}

/* False if the box holds no root. */
static bool contract(pruner *search, hz_interval *sides)
{
    const hz_equations *equations = search->equations;
    HZ_SCRATCH(local, search->harvest.arena);
    hz_interval *before = HZ_NEW(&local, hz_interval, equations->size);
    if (local.failed)
        return false;
    bool progress = true;
    for (int pass = 0; progress && pass < MAX_PASSES; pass++) {
        for (int j = 0; j < equations->size; j++)
            before[j] = sides[equations->unknowns[j]];
        search->effort -= search->problem->constraints.length;
        if (!hz_contract(&search->problem->constraints, search->targets, sides,
                         search->harvest.work))
            return false;
        progress = false;
        for (int j = 0; j < equations->size; j++) {
            const hz_interval side = sides[equations->unknowns[j]];
            if (equations->positive[equations->unknowns[j]] && side.hi <= 0)
                return false;
            progress |= hz_width(side) < NARROWED * hz_width(before[j]) ||
                        least_magnitude(side) > RECEDED * least_magnitude(before[j]);
        }
    }
    return true;
}

/* Returns false when Krawczyk's test has dealt with the box: no root, or its only one recorded. */
static bool survives_krawczyk(pruner *search, hz_interval *sides)
{
    const hz_equations *equations = search->equations;
    HZ_SCRATCH(local, search->harvest.arena);
    hz_interval *image = HZ_NEW(&local, hz_interval, equations->inputs);
    if (local.failed)
        return false;
    for (int i = 0; i < equations->inputs; i++) {
        if (!isfinite(hz_width(sides[i])) ||
            (hz_sign(sides[i]) && extent(sides[i]) > KRAWCZYK_EXTENT))
            return true;
        image[i] = sides[i];
    }
    search->effort -=
        equations->slopes.length + equations->size * equations->size * equations->size / 4;
    const double factor = hz_krawczyk(&search->harvest.newton, image);
    if (!hz_boxes_meet(equations->inputs, sides, image))
        return false;
    for (int i = 0; i < equations->inputs; i++)
        sides[i] = hz_intersect(sides[i], image[i]);
    const hz_interval *root = factor < CONTRACTING ? try_center(search, sides) : NULL;
    return !root || !hz_boxes_meet(equations->inputs, root, sides);
}

/* Rounding leaves a halo of boxes around a multiple root. */
static bool near_known_root(const pruner *search, const hz_interval *sides)
{
    HZ_EACH (const hz_root, root, search->harvest.roots.list) {
        bool near = true;
        for (int j = 0; j < search->equations->size; j++) {
            const int at = search->equations->unknowns[j];
            const hz_interval halo =
                hz_around(hz_middle(root->box[at]), HALO_WIDTHS * hz_width(root->box[at]) +
                                                        RESOLUTION * hz_magnitude(root->box[at]));
            near = near && sides[at].lo >= halo.lo && sides[at].hi <= halo.hi;
        }
        if (near)
            return true;
    }
    return false;
}

static void weaken(pruner *search, hz_completeness completeness)
{
    search->harvest.roots.completeness =
        hz_weaker(search->harvest.roots.completeness, completeness);
}

static void branch(pruner *search, hz_interval *sides, int depth)
{
    const hz_equations *equations = search->equations;
    int widest = -1;
    double best = 0;
    for (int j = 0; j < equations->size; j++) {
        const int at = equations->unknowns[j];
        const bool remote = least_magnitude(sides[at]) > HUGE_SIZE ||
                            (equations->positive[at] && sides[at].hi < TINY);
        if (remote) {
            weaken(search, HZ_EXHAUSTIVE);
            return;
        }
        const double size = extent(sides[at]),
                     score = size / (size < MAX_EXTENT ? 1 : 1 + remoteness(sides[at]));
        if (size > RESOLUTION && score > best) {
            best = score;
            widest = at;
        }
    }
    if (widest < 0) {
        weaken(search, try_center(search, sides) ? HZ_EXHAUSTIVE : HZ_SAMPLED);
        return;
    }
    const hz_interval whole = sides[widest];
    const double cut = cut_point(whole);
    sides[widest] = (hz_interval){whole.lo, cut};
    enqueue(search, sides, depth + 1);
    sides[widest] = (hz_interval){cut, whole.hi};
    enqueue(search, sides, depth + 1);
}

static bool has_room(const pruner *search)
{
    return search->harvest.roots.list.count < HZ_MAX_ROOTS && !search->harvest.arena->failed;
}

static void prune_boxes(pruner *search)
{
    HZ_SCRATCH(local, search->harvest.arena);
    hz_interval *sides = HZ_NEW(&local, hz_interval, search->equations->inputs);
    if (local.failed)
        return;
    while (search->effort > 0 && has_room(search)) {
        const int depth = dequeue(search, sides);
        if (depth < 0)
            return;
        if (!contract(search, sides) ||
            (search->problem->smooth && !survives_krawczyk(search, sides)))
            continue;
        if (near_known_root(search, sides))
            weaken(search, HZ_EXHAUSTIVE);
        else
            branch(search, sides, depth);
    }
}

static void random_start(const pruner *search, uint64_t *seed, double *point)
{
    const hz_interval *bounds = search->harvest.bounds;
    const double spread = WIDEST_SPREAD * hz_random(seed) * hz_random(seed);
    for (int j = 0; j < search->equations->size; j++) {
        const int at = search->equations->unknowns[j];
        const double size = exp(spread * (2 * hz_random(seed) - 1)), share = hz_random(seed);
        if (isfinite(hz_width(bounds[at])))
            point[at] = bounds[at].lo + share * hz_width(bounds[at]);
        else
            point[at] = bounds[at].lo < 0 && share < 0.5 ? -size : size;
    }
}

/* Newton from the boxes that are left and from seeded random points, in turn. */
static void try_leftovers(pruner *search, const double *guess, int tries)
{
    HZ_SCRATCH(local, search->harvest.arena);
    hz_interval *sides = HZ_NEW(&local, hz_interval, search->equations->inputs);
    double *point = HZ_NEW(&local, double, search->equations->inputs);
    if (local.failed)
        return;
    uint64_t seed = 1;
    hz_copy(search->equations->inputs, guess, point);
    if (dequeue(search, sides) < 0)
        return;
    weaken(search, HZ_SAMPLED);
    for (int i = 0; i < tries && has_room(search); i++) {
        hz_harvest_from(&search->harvest, point);
        random_start(search, &seed, point);
        if (i == 0 || dequeue(search, sides) >= 0)
            try_center(search, sides);
    }
}

/* An affine system has the one root that Newton finds with no bounds, if that root is simple. */
static bool solve_affine(pruner *search, const double *guess)
{
    hz_equations plain = *search->equations;
    const bool *none = HZ_NEW(search->harvest.arena, bool, plain.inputs);
    hz_newton newton = search->harvest.newton;
    hz_interval *root = HZ_COPY(search->harvest.arena, search->harvest.bounds, plain.inputs);
    HZ_SCRATCH(local, search->harvest.arena);
    double *point = HZ_NEW(&local, double, plain.inputs);
    if (local.failed)
        return false;
    plain.positive = none;
    newton.equations = &plain;
    hz_copy(plain.inputs, guess, point);
    return root && hz_newton_solve(&newton, point) >= 0 &&
           hz_newton_certify(&newton, point, root) &&
           HZ_PUSH(search->harvest.arena, search->harvest.roots.list, ((hz_root){root, 0}));
}

hz_roots hz_prune(hz_arena *arena, const hz_prune_problem *problem, const hz_interval *bounds,
                  const double *guess, long effort)
{
    const hz_equations *equations = &problem->equations;
    pruner search = {.problem = problem, .equations = equations, .effort = effort};
    search.harvest =
        (hz_harvest){.arena = arena, .newton = hz_newton_new(arena, equations), .bounds = bounds};
    search.targets = HZ_NEW(arena, hz_interval, problem->constraints.outputs);
    search.harvest.work = HZ_NEW(arena, hz_interval, problem->constraints.length);
    if (arena->failed)
        return (hz_roots){.completeness = HZ_INCOMPLETE};
    if (problem->affine && solve_affine(&search, guess))
        return search.harvest.roots;
    for (int i = problem->equalities; i < problem->constraints.outputs; i++)
        search.targets[i].hi = INFINITY;
    enqueue(&search, bounds, 0);
    if (equations->size <= HZ_MAX_PRUNED_SIZE)
        prune_boxes(&search);
    const double cost = TRY_COST * equations->slopes.length + pow(equations->size, 3);
    try_leftovers(&search, guess, (int)hz_clamp((double)effort / cost, FEWEST_TRIES, MOST_TRIES));
    weaken(&search, has_room(&search) ? HZ_PROVED_COMPLETE : HZ_INCOMPLETE);
    search.harvest.roots.work =
        effort - search.effort + *search.harvest.newton.steps * hz_newton_step_cost(equations);
    return search.harvest.roots;
}
