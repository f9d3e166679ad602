#include "analysis/claims/anchors.h"

#include "analysis/claims/trial.h"
#include "base/vector.h"
#include "numeric/homotopy.h"

#include <stdlib.h>

/* The anchors may cost this much for each sample, as hz_roots counts work. It is about the cost of
 * carrying a root and proving it. */
static const double WORK_PER_SAMPLE = 4000;

/* The anchors that measure the cost; the least number; and the most and the fewest samples for
 * each. With fewer, carrying would save too little. */
enum { PILOTS = 8, LEAST_ANCHORS = 64, MOST_SAMPLES_EACH = 64, LEAST_SAMPLES_EACH = 4 };

/* Every point is compared with every anchor, which limits their number. */
enum { MAX_ANCHORS = 4096 };

/* Every other anchor must lie where the hypothesis may hold, within so many draws for each. */
enum { DRAWS_PER_ANCHOR = 40 };

/* A point takes the roots of the nearest few anchors of each pattern, up to a total. Partners are
 * sought while a piece has fewer roots than the last. */
enum { SOURCES_PER_PATTERN = 2, MAX_SOURCES = 8, MAX_ROOTS = 32 };

static bool is_carried(const hz_claim *claim, int piece)
{
    return (!claim->pieces || claim->pieces[piece]) &&
           hz_needs_seeking(&claim->search.plans[piece]);
}

static const hz_anchor *next_source(hz_anchors anchors, double *distances,
                                    const hz_anchor *const *sources, int count)
{
    int nearest = 0, alike = 1;
    for (int a = 1; a < anchors.count; a++)
        nearest = distances[a] < distances[nearest] ? a : nearest;
    if (isinf(distances[nearest]))
        return NULL;
    const hz_anchor *source = &anchors.items[nearest];
    distances[nearest] = INFINITY;
    for (int k = 0; k < count; k++)
        alike += sources[k]->pattern == source->pattern;
    for (int a = 0; alike == SOURCES_PER_PATTERN && a < anchors.count; a++)
        distances[a] = anchors.items[a].pattern == source->pattern ? INFINITY : distances[a];
    return source;
}

static int choose_sources(hz_anchors anchors, const hz_anchor *except, int dimension,
                          const double *unit, const hz_anchor **sources, hz_arena *arena)
{
    double *distances = HZ_NEW(arena, double, anchors.count);
    for (int a = 0; distances && a < anchors.count; a++) {
        distances[a] = &anchors.items[a] == except ? INFINITY : 0;
        for (int j = 0; j < dimension; j++)
            distances[a] +=
                (anchors.items[a].unit[j] - unit[j]) * (anchors.items[a].unit[j] - unit[j]);
    }
    int count = 0;
    while (distances && count < MAX_SOURCES &&
           (sources[count] = next_source(anchors, distances, sources, count)))
        count++;
    return count;
}

/* A piece's equations as they are solved near one root. */
typedef struct {
    int piece;
    hz_equations equations;
    bool *positive;
    double *typical;
    hz_homotopy homotopy;
} follower;

static follower *follower_new(const hz_claim *claim, int piece, hz_arena *arena)
{
    follower *self = HZ_NEW(arena, follower, 1);
    if (!self)
        return NULL;
    self->piece = piece;
    self->equations = claim->search.plans[piece].pruning.equations;
    self->equations.positive = self->positive = HZ_NEW(arena, bool, claim->system.inputs);
    self->typical = HZ_NEW(arena, double, claim->system.inputs);
    self->homotopy = hz_homotopy_new(arena, &self->equations, self->typical);
    return arena->failed ? NULL : self;
}

/* A population that is present stays so, since the roots without it are those of another piece. A
 * state that is zero takes the size of the largest, or 1. */
static void adapt_to(const follower *self, const hz_system *system, const double *root)
{
    const double largest = hz_largest(system->n, root);
    for (int i = 0; i < system->n; i++) {
        self->positive[i] = system->nonnegative[i] && root[i] > 0;
        self->typical[i] = root[i] != 0 ? fabs(root[i]) : largest > 0 ? largest : 1;
    }
}

/* So near a threshold that rounding keeps Newton's steps from settling, a root may still be proved
 * to lie by the point, and off the face. */
static bool is_beside_root(const follower *self, const double *point, hz_arena *arena)
{
    const hz_equations *equations = &self->equations;
    HZ_SCRATCH(local, arena);
    const hz_newton newton = hz_newton_new(&local, equations);
    hz_interval *box = HZ_NEW(&local, hz_interval, equations->inputs);
    if (local.failed)
        return false;
    for (int i = 0; i < equations->inputs; i++)
        box[i] = hz_point(point[i]);
    bool beside = hz_newton_certify(&newton, point, box);
    for (int i = 0; i < equations->inputs; i++)
        beside &= !self->positive[i] || box[i].lo > 0;
    return beside;
}

/* Adds the anchor's roots on the piece; false if it loses one. Following stalls just short of a
 * threshold or a fold, where Newton's method may still go on, slowly. */
static bool follow_from(const follower *self, const hz_system *system, const hz_anchor *anchor,
                        const double *target, hz_points *found, hz_arena *arena)
{
    bool all = true;
    HZ_EACH (const hz_known_root, root, anchor->roots) {
        double *point =
            root->piece == self->piece ? HZ_COPY(arena, root->point, system->inputs) : NULL;
        if (!point)
            continue;
        adapt_to(self, system, point);
        bool reached = hz_follow_root(&self->homotopy, target, point);
        hz_copy(system->inputs - system->n, target + system->n, point + system->n);
        reached = reached || hz_find_other_root(&self->homotopy, *found, point) ||
                  is_beside_root(self, point, arena);
        if (reached && !hz_is_among(&self->homotopy, *found, point))
            HZ_APPEND(arena, *found, point);
        all &= reached;
    }
    return all;
}

static void add_partners(const follower *self, const hz_system *system, hz_points *found,
                         hz_arena *arena)
{
    for (int k = 0; k < found->count && found->count < MAX_ROOTS; k++)
        for (int side = -1; side <= 1; side += 2) {
            double *point = HZ_NEW(arena, double, system->inputs);
            adapt_to(self, system, found->items[k]);
            if (point && hz_find_partner(&self->homotopy, *found, found->items[k], side, point))
                HZ_APPEND(arena, *found, point);
        }
}

/* A root that has just left a face is hard to follow away from it, but easy to reach from afar. */
static hz_points carry_piece(const hz_claim *claim, int piece, const hz_anchor *const *sources,
                             int count, const hz_anchor *except, const double *target,
                             hz_arena *arena)
{
    const hz_system *system = &claim->system;
    const follower *self = follower_new(claim, piece, arena);
    hz_points found = {0};
    if (!self)
        return found;
    for (int k = 0; k < count; k++) {
        const hz_anchor *firmest = sources[k]->firmest;
        bool first = true; /* of its pattern */
        for (int j = 0; j < k; j++)
            first &= sources[j]->firmest != firmest;
        if (!follow_from(self, system, sources[k], target, &found, arena) && first && firmest &&
            firmest != except)
            follow_from(self, system, firmest, target, &found, arena);
    }
    add_partners(self, system, &found, arena);
    return found;
}

static hz_known_roots carry(const hz_claim *claim, hz_anchors anchors, const hz_anchor *except,
                            const double *unit, hz_arena *arena)
{
    const hz_anchor *sources[MAX_SOURCES];
    const int count =
        choose_sources(anchors, except, hz_parameter_count(&claim->system), unit, sources, arena);
    double values[HZ_MAX_BOUND], *target = HZ_NEW(arena, double, claim->system.inputs);
    hz_known_roots roots = {0};
    if (!target)
        return roots;
    hz_claim_values(claim, unit, values);
    hz_system_point(&claim->system, values, target);
    for (int piece = 0; piece < claim->search.pieces.list.count; piece++) {
        const hz_points found = is_carried(claim, piece) ? carry_piece(claim, piece, sources, count,
                                                                       except, target, arena)
                                                         : (hz_points){0};
        for (int k = 0; k < found.count; k++)
            HZ_APPEND(arena, roots, ((hz_known_root){piece, found.items[k]}));
    }
    return roots;
}

hz_known_roots hz_carry_roots(const hz_claim *claim, hz_anchors anchors, const double *unit,
                              hz_arena *arena)
{
    return carry(claim, anchors, NULL, unit, arena);
}

/* What a full search hands back, to this process or to others. */
typedef struct {
    long work;
    int count;
    bool plain;       /* it has no gap, and no continuum */
    double numbers[]; /* for each root its piece, then its point */
} survey;

typedef struct {
    const hz_claim *claim;
    hz_pool *pool;
    hz_arena *arena;
    hz_anchors anchors;
    long drawn, work;
    int first; /* of the anchors in hand */
    hz_task_result *task_results;
} placement;

static void search_at_anchor(void *context, int task)
{
    const placement *run = context;
    const hz_claim *claim = run->claim;
    const long stride = claim->system.inputs + 1;
    double values[HZ_MAX_BOUND];
    HZ_SCRATCH(local, run->arena);
    hz_claim_values(claim, run->anchors.items[run->first + task].unit, values);
    const hz_equilibrium_set set = hz_search_within(
        &claim->search, values, &(hz_search_scope){.pieces = claim->pieces}, &local);
    const size_t size = sizeof(survey) + (size_t)(set.list.count * stride) * sizeof(double);
    survey *found = calloc(1, size);
    run->task_results[task] = (hz_task_result){(char *)found, (long)size};
    if (!found) {
        hz_arena_fail(run->arena);
        return;
    }
    found->work = set.work;
    found->plain = set.completeness != HZ_INCOMPLETE;
    HZ_EACH (const hz_equilibrium, equilibrium, set.list) {
        found->plain &= equilibrium->dimension == 0;
        if (!is_carried(claim, equilibrium->piece))
            continue;
        double *numbers = &found->numbers[stride * found->count++];
        numbers[0] = equilibrium->piece;
        hz_coordinates(equilibrium, claim->system.inputs, numbers + 1);
    }
}

static bool take_survey(placement *run, hz_anchor *anchor, const survey *found)
{
    const long inputs = run->claim->system.inputs;
    for (int k = 0; k < found->count; k++) {
        const double *numbers = &found->numbers[k * (inputs + 1)];
        const hz_known_root root = {(int)numbers[0], HZ_COPY(run->arena, numbers + 1, inputs)};
        uint64_t seed = (uint64_t)root.piece;
        HZ_APPEND(run->arena, anchor->roots, root);
        anchor->pattern += (uint64_t)ldexp(hz_random(&seed), DBL_MANT_DIG) + 1;
    }
    run->work += found->work;
    return found->plain;
}

/* Those outside the hypothesis count too, since their roots may reach a little way into it. */
static bool draw_anchors(placement *run, int count)
{
    hz_anchor anchor = {0};
    double values[HZ_MAX_BOUND];
    while (run->anchors.count < count && run->drawn < (long)DRAWS_PER_ANCHOR * count &&
           !run->arena->failed) {
        hz_kronecker_point(run->claim, ++run->drawn, anchor.unit);
        hz_claim_values(run->claim, anchor.unit, values);
        if (run->anchors.count % 2 ? hz_may_meet_hypothesis(run->claim, values)
                                   : hz_claim_admits(run->claim, values))
            HZ_APPEND(run->arena, run->anchors, anchor);
    }
    return run->anchors.count == count;
}

static bool extend_to(placement *run, int count)
{
    run->first = run->anchors.count;
    const int tasks = count - run->first;
    run->task_results = HZ_NEW(run->arena, hz_task_result, tasks);
    if (!run->task_results || !draw_anchors(run, count))
        return false;
    hz_pool_share(run->pool, tasks, search_at_anchor, run);
    if (run->claim->system.arena.failed || !hz_pool_exchange(run->pool, tasks, run->task_results))
        hz_arena_fail(run->arena);
    bool plain = true;
    for (int task = 0; task < tasks; task++) {
        const survey *found = (const survey *)(void *)run->task_results[task].bytes;
        plain = plain && found && !run->arena->failed &&
                take_survey(run, &run->anchors.items[run->first + task], found);
        free(run->task_results[task].bytes);
    }
    return plain && !run->arena->failed;
}

/* The sum of the logarithms of the populations that are present. */
static double firmness(const hz_system *system, const hz_anchor *anchor)
{
    double sum = 0;
    HZ_EACH (const hz_known_root, root, anchor->roots)
        for (int i = 0; i < system->n; i++)
            sum += system->nonnegative[i] && root->point[i] > 0 ? log(root->point[i]) : 0;
    return sum;
}

static void find_firmest(const hz_system *system, hz_anchors anchors)
{
    HZ_EACH (hz_anchor, anchor, anchors) {
        const hz_anchor *best = anchor;
        if (anchor->firmest)
            continue;
        HZ_EACH (const hz_anchor, other, anchors)
            if (other->pattern == anchor->pattern &&
                firmness(system, other) > firmness(system, best))
                best = other;
        HZ_EACH (hz_anchor, other, anchors)
            other->firmest = other->pattern == anchor->pattern ? best : other->firmest;
    }
}

/* The audit: whether the other anchors would have given each of this one's roots. */
static bool is_foreseen(const hz_claim *claim, hz_anchors anchors, const hz_anchor *anchor)
{
    HZ_SCRATCH(local, &claim->system.arena);
    const hz_known_roots carried = carry(claim, anchors, anchor, anchor->unit, &local);
    bool foreseen = true;
    HZ_EACH (const hz_known_root, root, anchor->roots) {
        const follower *self = follower_new(claim, root->piece, &local);
        hz_points same_piece = {0};
        HZ_EACH (const hz_known_root, other, carried)
            if (other->piece == root->piece)
                HZ_APPEND(&local, same_piece, other->point);
        if (local.failed)
            return false;
        adapt_to(self, &claim->system, root->point);
        foreseen &= hz_is_among(&self->homotopy, same_piece, root->point);
    }
    return foreseen;
}

hz_anchors hz_place_anchors(const hz_claim *claim, int samples, hz_pool *pool, hz_arena *arena)
{
    const hz_anchors none = {0};
    placement run = {.claim = claim, .pool = pool, .arena = arena};
    bool needed = false;
    for (int piece = 0; !hz_is_costly(claim) && piece < claim->search.pieces.list.count; piece++)
        needed |= is_carried(claim, piece);
    if (!needed || samples < LEAST_SAMPLES_EACH * LEAST_ANCHORS || !extend_to(&run, PILOTS))
        return none;
    const double share =
        fmax(WORK_PER_SAMPLE * PILOTS / (1 + (double)run.work), 1.0 / MOST_SAMPLES_EACH);
    if (share * LEAST_SAMPLES_EACH > 1 ||
        !extend_to(&run, (int)hz_clamp(share * samples, LEAST_ANCHORS, MAX_ANCHORS)))
        return none;
    find_firmest(&claim->system, run.anchors);
    HZ_EACH (const hz_anchor, anchor, run.anchors)
        if (!is_foreseen(claim, run.anchors, anchor))
            return none;
    return run.anchors;
}
