#include "analysis/equilibria/delayed.h"

#include "analysis/equilibria/stability.h"
#include "model/motion.h"
#include "numeric/characteristic.h"

/* In units of the reciprocal of the longest delay, how far left of the axis roots are sought: along
 * a branch; and for a list, which goes on by the second until it has one, at most to the third. */
static const double WATCHED_DEPTH = 1, LISTED_DEPTH = 2, GREATEST_DEPTH = 40;

/* Of a rate and a delay: beyond this product, dozens of roots lie near the axis. */
static const double CROWDED = 30;

typedef struct {
    hz_delay_matrix matrix; /* with one term if no delay acts within it */
    bool transverse;
} delay_block;

typedef HZ_LIST(delay_block) delay_blocks;

/* The part of the Jacobian in these states, with one term for each distinct delay. */
static hz_delay_matrix matrix_of(const hz_motion *motion, const hz_interval *slopes,
                                 const hz_interval *level, const double *delays, int size,
                                 const int *members, hz_arena *arena)
{
    const long square = (long)size * size;
    double *own = HZ_NEW(arena, double, motion->lags.count + 1);
    hz_interval *matrices = HZ_NEW(arena, hz_interval, (motion->lags.count + 1) * square);
    int terms = 1;
    for (long at = 0; matrices && at < square; at++)
        for (int column = 0; column < motion->width; column++) {
            const hz_interval
                slope = slopes[(long)members[at / size] * motion->width + column],
                share = level[hz_motion_state(motion, column) * motion->n + members[at % size]];
            const double delay = column < motion->n ? 0 : delays[column - motion->n];
            long term = 0;
            if (hz_is_zero(share) || hz_is_zero(slope))
                continue;
            while (term < terms && own[term] != delay)
                term++;
            terms += term == terms;
            own[term] = delay;
            matrices[term * square + at] = hz_interval_add(
                matrices[term * square + at],
                share.lo == 1 && share.hi == 1 ? slope : hz_interval_mul(share, slope));
        }
    return (hz_delay_matrix){size, terms, own, matrices};
}

/* The irreducible blocks; none if a derivative has no value, or a delay is negative. */
static delay_blocks linearise(const hz_system *system, const hz_piece_plan *plan,
                              const hz_interval *box, hz_arena *arena)
{
    const hz_motion *motion = system->motion;
    const hz_piece *piece = plan->piece;
    hz_interval *level = HZ_NEW(arena, hz_interval, (long)motion->n * motion->n),
                *inputs = HZ_NEW(arena, hz_interval, motion->inputs),
                *slopes = HZ_NEW(arena, hz_interval, (long)motion->n * motion->width);
    double *point = HZ_NEW(arena, double, motion->inputs),
           *delays = HZ_NEW(arena, double, motion->lags.count + 1);
    bool *acts = HZ_NEW(arena, bool, (long)motion->n * motion->width),
         *follows = HZ_NEW(arena, bool, (long)motion->n * motion->n);
    delay_blocks blocks = {0};
    if (arena->failed)
        return blocks;
    for (int i = 0; i < motion->inputs; i++) {
        inputs[i] = i < motion->n && piece->zero[i] ? hz_point(0) : box[i];
        point[i] = hz_middle(inputs[i]);
    }
    hz_run_intervals(&plan->lagged, inputs, slopes);
    hz_run_intervals(&plan->level, inputs, level);
    for (int k = 0; k < motion->n * motion->n; k++)
        follows[k] = !hz_is_zero(level[k]);
    hz_run(&motion->delays, point, delays);
    bool regular = true;
    for (int k = 0; k < motion->n * motion->width; k++) {
        regular &= isfinite(hz_width(slopes[k]));
        acts[k] = !hz_is_zero(slopes[k]);
    }
    for (int k = 0; k < motion->lags.count; k++)
        regular &= delays[k] >= 0 && isfinite(delays[k]);
    const hz_block_order order =
        regular ? hz_motion_blocks(motion, acts, follows, arena) : (hz_block_order){0};
    for (int b = 0; b < order.count && !arena->failed; b++) {
        const int *members = order.members + order.starts[b];
        if (follows[(long)*members * (motion->n + 1)]) /* no total fixes its state */
            HZ_APPEND(
                arena, blocks,
                ((delay_block){matrix_of(motion, slopes, level, delays,
                                         order.starts[b + 1] - order.starts[b], members, arena),
                               piece->zero[*members]}));
    }
    return arena->failed ? (delay_blocks){0} : blocks;
}

/* Returns the real part above which none is missing; NaN if that is not known. */
static double add_roots(const hz_delay_matrix *matrix, double depth, hz_eigenvalues *roots,
                        hz_arena *arena)
{
    hz_eigenvalue values[HZ_MAX_MOTION_STATES];
    if (matrix->terms > 1)
        return hz_rightmost_roots(arena, matrix, depth, roots);
    hz_spectrum(arena, matrix->n, matrix->matrices, values);
    HZ_EXTEND(arena, *roots, values, matrix->n);
    return -INFINITY;
}

/* The real part above which neither of two lists misses a root; NaN if either is. */
static double higher_line(double a, double b)
{
    return isnan(b) || b > a ? b : a;
}

static bool is_cooperative(const hz_delay_matrix *matrix)
{
    bool cooperative = true;
    for (int at = 0, square = matrix->n * matrix->n; at < matrix->terms * square; at++)
        cooperative &=
            (at < square && at % (matrix->n + 1) == 0) || hz_middle(matrix->matrices[at]) >= 0;
    return cooperative;
}

/* The rightmost eigenvalue of the sum of A_k exp(-z tau_k). */
static hz_eigenvalue growth_at(const hz_delay_matrix *matrix, double z, hz_arena *arena)
{
    const int square = matrix->n * matrix->n;
    HZ_SCRATCH(local, arena);
    hz_interval *sum = HZ_NEW(&local, hz_interval, square);
    hz_eigenvalue values[HZ_MAX_MOTION_STATES] = {{NAN, 0, 0}};
    if (!sum)
        return *values;
    for (int at = 0; at < matrix->terms * square; at++)
        sum[at % square] = hz_interval_add(
            sum[at % square],
            hz_interval_mul(matrix->matrices[at], hz_point(exp(-z * matrix->delays[at / square]))));
    hz_spectrum(&local, matrix->n, sum, values);
    hz_sort_spectrum(matrix->n, values);
    return *values;
}

/* By the argument principle alone; -1 if it cannot tell. */
static int count_unstable(delay_blocks blocks, hz_arena *arena)
{
    int total = blocks.count > 0 ? 0 : -1;
    HZ_EACH (const delay_block, block, blocks) {
        hz_eigenvalues values = {0};
        int count = block->matrix.terms > 1 ? hz_count_roots(arena, &block->matrix, 0, false) : 0;
        if (block->matrix.terms == 1)
            add_roots(&block->matrix, 0, &values, arena);
        HZ_EACH (const hz_eigenvalue, value, values)
            count = count < 0 || hz_side(*value) == 0 ? -1 : count + (hz_side(*value) > 0);
        total = total < 0 || count < 0 ? -1 : total + count;
    }
    return total;
}

static double list_roots(delay_blocks blocks, hz_eigenvalues *roots, hz_arena *arena)
{
    double complete_to = blocks.count > 0 ? -INFINITY : NAN;
    HZ_EACH (const delay_block, block, blocks) {
        const int before = roots->count;
        double line = 0;
        for (int step = 1;
             roots->count == before && !isnan(line) && step * LISTED_DEPTH <= GREATEST_DEPTH;
             step++)
            line = add_roots(&block->matrix, step * LISTED_DEPTH, roots, arena);
        complete_to = higher_line(complete_to, line);
    }
    return complete_to;
}

/* The count on the axis audits the roots, and stands in for any that were not found. */
void hz_describe_delayed(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    HZ_SCRATCH(local, arena);
    const delay_blocks blocks =
        linearise(search->system, &search->plans[equilibrium->piece], equilibrium->box, &local);
    hz_eigenvalues roots = {0};
    const double line = list_roots(blocks, &roots, &local);
    const int count = count_unstable(blocks, &local);
    equilibrium->singular |= blocks.count == 0;
    equilibrium->complete_to = isnan(line) ? INFINITY : line;
    equilibrium->eigenvalues = HZ_NEW(arena, hz_eigenvalue, roots.count + 1);
    if (!equilibrium->eigenvalues)
        return;
    equilibrium->order = roots.count;
    for (int k = 0; k < roots.count; k++)
        equilibrium->eigenvalues[k] = roots.items[k];
    hz_judge_spectrum(equilibrium);
    if (!(line < 0)) {
        equilibrium->unstable = hz_max(count, equilibrium->unstable);
        equilibrium->stability = hz_stability_of(equilibrium->unstable, count < 0);
    }
    equilibrium->disagreement = count >= 0 && equilibrium->stability != HZ_MARGINAL &&
                                (count > 0) != (equilibrium->unstable > 0);
    /* Endlessly many roots turn, and lie to the left. So the rightmost gives the kind. */
    const hz_eigenvalue first = *equilibrium->eigenvalues;
    if (equilibrium->kind != HZ_DEGENERATE && equilibrium->kind != HZ_CENTER)
        equilibrium->kind = fabs(first.im) > first.error ? HZ_FOCUS
                            : equilibrium->unstable > 0  ? HZ_SADDLE
                                                         : HZ_NODE;
    hz_withhold_if_doubtful(equilibrium);
}

/* At least so many roots lie to the right; -1 if that cannot be told quickly. The delays of a
 * cooperative block do not matter. */
static int least_unstable(const hz_delay_matrix *matrix, hz_arena *arena)
{
    if (matrix->terms == 1 || is_cooperative(matrix)) {
        const int side = hz_side(growth_at(matrix, 0, arena));
        return side ? side > 0 : -1;
    }
    return hz_count_roots(arena, matrix, 0, true);
}

static bool is_costly(const hz_delay_matrix *matrix)
{
    double fastest = 0;
    for (int at = 0; at < matrix->terms * matrix->n * matrix->n; at++)
        fastest = fmax(fastest, hz_magnitude(matrix->matrices[at]));
    return fastest * hz_largest(matrix->terms, matrix->delays) > CROWDED;
}

void hz_classify_delayed(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium)
{
    HZ_SCRATCH(local, arena);
    const delay_blocks blocks =
        linearise(search->system, &search->plans[equilibrium->piece], equilibrium->box, &local);
    bool doubtful = equilibrium->singular || blocks.count == 0;
    equilibrium->unstable = 0;
    HZ_EACH (const delay_block, block, blocks) {
        const int count = least_unstable(&block->matrix, &local);
        equilibrium->unstable += hz_max(count, 0);
        doubtful |= count < 0;
        equilibrium->costly |= is_costly(&block->matrix);
    }
    equilibrium->stability = hz_stability_of(equilibrium->unstable, doubtful);
    hz_withhold_if_doubtful(equilibrium);
}

/* That of a cooperative block is real, and equals its own growth, which falls as z rises. */
static hz_eigenvalue leading_root(const hz_delay_matrix *matrix, hz_arena *arena)
{
    const hz_eigenvalue undelayed = growth_at(matrix, 0, arena);
    double low = fmin(undelayed.re, 0), high = fmax(undelayed.re, 0);
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        if (growth_at(matrix, middle, arena).re < middle)
            high = middle;
        else
            low = middle;
    }
    return (hz_eigenvalue){
        low, 0, undelayed.re != 0 ? undelayed.error * low / undelayed.re : undelayed.error};
}

/* Swings about an absent population would leave the domain, so only its real root is watched. */
static double watch_block(const delay_block *block, hz_eigenvalues *roots, hz_arena *arena)
{
    if (!block->transverse || block->matrix.terms == 1 || !is_cooperative(&block->matrix))
        return add_roots(&block->matrix, WATCHED_DEPTH, roots, arena);
    const hz_eigenvalue root = leading_root(&block->matrix, arena);
    HZ_APPEND(arena, *roots, root);
    return -INFINITY;
}

/* Places that no root fills stand at the line, as do the roots beyond it. */
static void exponents(hz_steady_problem *self, const double *point, hz_eigenvalue *values)
{
    HZ_SCRATCH(local, &self->system->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, self->system->inputs);
    if (!box)
        return;
    hz_steady_box(self, point, box);
    const delay_blocks blocks = linearise(self->system, self->plan, box, &local);
    for (int first = 0; first < self->order; first += HZ_WATCHED_ROOTS) {
        hz_eigenvalues roots = {0};
        double line = blocks.count > 0 ? -INFINITY : NAN, fastest = 1;
        HZ_EACH (const delay_block, block, blocks)
            if (block->transverse == self->transverse[first])
                line = higher_line(line, watch_block(block, &roots, &local));
        if (roots.count > 0)
            hz_sort_spectrum(roots.count, roots.items);
        HZ_EACH (const hz_eigenvalue, root, roots)
            fastest = fmax(fastest, fabs(root->re));
        for (int k = 0; k < HZ_WATCHED_ROOTS; k++)
            values[first + k] = k < roots.count && roots.items[k].re > line
                                    ? roots.items[k]
                                    : (hz_eigenvalue){isinf(line) ? -2 * fastest : line, 0, 0};
        self->overflows |=
            isnan(line) ? blocks.count > 0 : values[first + HZ_WATCHED_ROOTS - 1].re > 0;
    }
}

hz_steady_problem *hz_delayed_problem(const hz_search *search, int piece, hz_effort effort,
                                      hz_arena *arena)
{
    hz_steady_problem *self = hz_flow_problem(search, piece, effort, arena);
    const int present = search->plans[piece].piece->size,
              within = present > 0 ? HZ_WATCHED_ROOTS : 0;
    if (!self || !(self->transverse = HZ_NEW(arena, bool, 2L * HZ_WATCHED_ROOTS)))
        return NULL;
    self->order = within + (present < search->system->n ? HZ_WATCHED_ROOTS : 0);
    for (int k = within; k < self->order; k++)
        self->transverse[k] = true;
    self->exponents = exponents;
    return self;
}
