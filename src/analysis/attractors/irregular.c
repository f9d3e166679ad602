/* An attractor on which no run repeats. The run is cut into batches, and each exponent's error is
 * three standard errors of its mean over them. With no forcing one exponent must be zero, and what
 * it misses by is added to every error. */
#include "analysis/attractors/attractor.h"

#include "analysis/attractors/lyapunov.h"
#include "base/vector.h"
#include "model/motion.h"
#include "numeric/linear.h"

/* The batches that count, after those that only turn the frame and find the states' sizes. */
enum { BATCHES = 16, QUARTERS = 4, WARM_BATCHES = 2 };
static const double STANDARD_ERRORS = 3;

/* Chaos needs so many e-folds of stretching; a run that only leaves a repeller has fewer. Each
 * quarter must also have this share of the mean exponent, or the chaos was a transient. */
static const double LEAST_STRETCHING = 30, LEAST_QUARTER = 0.2;

/* A run is still on its way if a state's range, or the time that its steps take, differs by this
 * factor between the first quarter and the last, and changes the same way throughout. */
static const double TREND = 2;

/* The longest period of an exact repeat that is looked for. */
enum { LONGEST_STUCK = 64 };

/* A population is dying out if it falls in each quarter, and by this factor in all. */
static const double DYING = 1e-6;

/* The frame measures a state in at least this share of the largest state's size. */
static const double LEAST_SCALE = 1e-6;

/* On a torus: the most e-folds by which a neutral direction may grow or shrink; the share by which
 * the range of the maxima may differ between the halves; and the fewest distinct maxima. */
static const double NEUTRAL_STRETCHING = 5, TORUS_DRIFT = 0.02;

/* The widest gap among those maxima, as a share of their range. The end of a cascade has wider. */
static const double TORUS_GAP = 0.12;

enum { TORUS_PEAKS = 12 };

/* The points that are tried against the rest of the cloud to find its reach, how many times their
 * largest distance that is, and the most points in a cloud. */
enum { PROBES = 40, CLOUD_POINTS = 3000 };
static const double REACH_FACTOR = 1.5;

typedef struct {
    const hz_dynamics *dynamics;
    const hz_system *system;
    hz_arena *arena;
    hz_doubles points, marks;
    int ends[BATCHES + 1];     /* of the batches, in the points */
    double times[BATCHES + 1]; /* and in time */
    double growths[BATCHES + 1][HZ_MAX_CYCLE_STATES];
    int count, resolved; /* of the exponents */
    bool absent[HZ_MAX_CYCLE_STATES], deepens;
} record;

static void keep_point(record *self, const hz_runner *run)
{
    HZ_EXTEND(self->arena, self->points, run->point, self->system->inputs);
    if (run->marked)
        HZ_EXTEND(self->arena, self->marks, run->point, self->system->n);
}

/* The last vector's growth is what the divergence leaves, and so needs no resolving. */
static void end_batch(record *self, int batch, const hz_runner *run, const hz_tangents *frame)
{
    const int n = self->count = frame->n;
    double *growths = self->growths[batch];
    self->ends[batch] = self->points.count;
    self->times[batch] = run->point[self->system->n];
    self->resolved = frame->resolved + (frame->resolved == n - 1);
    hz_copy(n, frame->growths, growths);
    growths[n - 1] = frame->divergence;
    for (int k = 0; k + 1 < n; k++)
        growths[n - 1] -= growths[k];
}

/* Finds the states' sizes. True if the batch ends in an exact repeat. */
static bool take_first_batch(hz_runner *run, int length, double *scales)
{
    const int n = run->flow->system->n;
    double earlier[HZ_MAX_CYCLE_STATES];
    bool repeats = false;
    hz_fill(n, NAN, earlier);
    for (int left = length; left > 0 && hz_runner_step(run); left--) {
        bool same = true;
        for (int i = 0; i < n; i++) {
            scales[i] = fmax(scales[i], fabs(run->point[i]));
            same &= run->point[i] == earlier[i];
        }
        repeats |= same;
        if (left == LONGEST_STUCK)
            hz_copy(n, run->point, earlier);
    }
    return repeats;
}

/* Batch 0 turns the frame. A map that repeats exactly has nothing more to show in a long batch. */
static bool take_record(record *self, hz_runner *run, int length)
{
    const int n = self->system->n;
    double scales[HZ_MAX_CYCLE_STATES] = {0};
    if (take_first_batch(run, length, scales) && self->dynamics->search->kind->discrete)
        length = LONGEST_STUCK;
    for (int i = 0; i < n; i++)
        scales[i] = fmax(scales[i], LEAST_SCALE * hz_largest(n, scales) + DBL_MIN);
    hz_tangents frame =
        run->solver ? hz_solver_tangents(self->arena, run->solver, scales)
                    : hz_tangents_new(self->arena, self->system, &self->dynamics->jacobian, scales);
    for (int batch = 0; batch <= BATCHES; batch++) {
        for (int step = 0; step < length; step++) {
            if (self->arena->failed || !hz_runner_step(run))
                return false;
            hz_carry_tangents(&frame, run);
            if (batch > 0)
                keep_point(self, run);
        }
        end_batch(self, batch, run, &frame);
    }
    return !self->arena->failed;
}

static double exponent_over(const record *self, int k, int first, int last)
{
    return (self->growths[last][k] - self->growths[first][k]) /
           (self->times[last] - self->times[first]);
}

static int nearest_to_zero(hz_doubles exponents)
{
    int nearest = 0;
    for (int k = 1; k < exponents.count; k++)
        nearest = fabs(exponents.items[k]) < fabs(exponents.items[nearest]) ? k : nearest;
    return nearest;
}

/* Each conserved total brings a zero, which is left out as it is for equilibria. */
static void estimate_exponents(const record *self, hz_attractor *found, hz_arena *arena)
{
    for (int k = 0; k < self->count; k++) {
        const double mean = k < self->resolved ? exponent_over(self, k, 0, BATCHES) : NAN;
        double squares = 0;
        for (int batch = 0; batch < BATCHES; batch++)
            squares += pow(exponent_over(self, k, batch, batch + 1) - mean, 2);
        HZ_APPEND(arena, found->exponents, mean);
        HZ_APPEND(arena, found->errors,
                  STANDARD_ERRORS * sqrt(squares / (BATCHES * (BATCHES - 1))));
    }
    for (int law = 0; law < self->dynamics->search->pieces.laws.count && !arena->failed; law++) {
        const int zero = nearest_to_zero(found->exponents);
        hz_copy(--found->exponents.count - zero, &found->exponents.items[zero + 1],
                &found->exponents.items[zero]);
        hz_copy(--found->errors.count - zero, &found->errors.items[zero + 1],
                &found->errors.items[zero]);
    }
    if (arena->failed || self->dynamics->search->kind->stroboscopic)
        return;
    const double bias = fabs(found->exponents.items[nearest_to_zero(found->exponents)]);
    HZ_EACH (double, error, found->errors)
        *error += bias;
}

static hz_doubles part_of(const record *self, int part, int parts)
{
    const int first = self->ends[part * BATCHES / parts];
    return (hz_doubles){self->points.items + first,
                        self->ends[(part + 1) * BATCHES / parts] - first, 0};
}

/* The last of the quarters' values over the first, if they change one way throughout; or else 1. */
static double trend_of(const double *values)
{
    int rises = 0;
    for (int k = 1; k < QUARTERS; k++)
        rises += values[k] > values[k - 1];
    return rises % (QUARTERS - 1) == 0 ? values[QUARTERS - 1] / values[0] : 1;
}

/* Also finds the populations that are dying out, and whether the troughs of another deepen. */
static bool is_stationary(record *self)
{
    const hz_system *system = self->system;
    double sizes[QUARTERS], troughs[QUARTERS];
    for (int k = 0; k < QUARTERS; k++)
        sizes[k] = self->times[(k + 1) * BATCHES / QUARTERS] - self->times[k * BATCHES / QUARTERS];
    bool stationary = fabs(log(trend_of(sizes))) < log(TREND);
    for (int i = 0; i < system->n; i++) {
        hz_interval range = HZ_EMPTY;
        for (int k = 0; k < QUARTERS; k++) {
            const hz_doubles part = part_of(self, k, QUARTERS);
            range = HZ_EMPTY;
            for (long at = i; at < part.count; at += system->inputs)
                range = hz_hull(range, hz_point(part.items[at]));
            sizes[k] = range.hi - range.lo;
            troughs[k] = range.lo;
        }
        const double trend = trend_of(sizes);
        self->absent[i] =
            hz_magnitude(range) == 0 || (trend < DYING && hz_magnitude(range) < DYING * sizes[0]);
        self->deepens |= system->nonnegative[i] && trend > 1 && trend_of(troughs) < 1 / TREND;
        stationary &= self->absent[i] || hz_close(range.lo, range.hi, sqrt(DBL_EPSILON)) ||
                      fabs(log(trend)) < log(TREND);
    }
    return stationary;
}

static bool is_chaotic(const record *self, const hz_attractor *found)
{
    const double largest = found->exponents.items[0];
    bool chaotic = largest > found->errors.items[0] &&
                   largest * (self->times[BATCHES] - self->times[0]) > LEAST_STRETCHING;
    for (int k = 0; k < QUARTERS; k++)
        chaotic &= exponent_over(self, 0, k * BATCHES / QUARTERS, (k + 1) * BATCHES / QUARTERS) >
                   LEAST_QUARTER * largest;
    return chaotic;
}

static bool fill_the_same_range(hz_doubles a, hz_doubles b)
{
    if (a.count < TORUS_PEAKS || b.count < TORUS_PEAKS)
        return false;
    const double range = b.items[b.count - 1] - b.items[0], slack = TORUS_DRIFT * range;
    for (int k = 1; k < b.count; k++)
        if (b.items[k] - b.items[k - 1] > TORUS_GAP * range)
            return false;
    return fabs(a.items[0] - b.items[0]) < slack &&
           fabs(a.items[a.count - 1] - b.items[b.count - 1]) < slack;
}

/* A slow spiral onto a cycle has nearly the same exponents, but its maxima move on. */
static bool is_torus(const record *self, const hz_attractor *found)
{
    const int neutral = self->dynamics->search->kind->stroboscopic ? 1 : 2;
    const double time = self->times[BATCHES] - self->times[0];
    bool torus = found->exponents.count > neutral &&
                 !(found->exponents.items[neutral] * time > -LEAST_STRETCHING);
    for (int k = 0; torus && k < neutral; k++)
        torus = fabs(found->exponents.items[k]) * time < NEUTRAL_STRETCHING;
    hz_attractor halves[2] = {{0}, {0}};
    for (int k = 0; torus && k < 2; k++)
        hz_survey_attractor(&halves[k], self->system, part_of(self, k, 2), self->absent,
                            self->arena);
    for (int i = 0; torus && !self->arena->failed && i < self->system->n; i++)
        if (fill_the_same_range(halves[0].peaks[i], halves[1].peaks[i]))
            return true;
    return false;
}

/* The last marks are tried against the earlier ones. */
static void make_cloud(const record *self, hz_attractor *found, hz_arena *arena)
{
    const int n = self->system->n, marks = self->marks.count / n,
              probes = hz_min(PROBES, marks / QUARTERS),
              kept = hz_min(marks - probes, CLOUD_POINTS);
    double ones[HZ_MAX_CYCLE_STATES], farthest = 0;
    hz_fill(n, 1, ones);
    found->cloud = (hz_doubles){
        HZ_COPY(arena, self->marks.items + (long)(marks - probes - kept) * n, (long)kept * n),
        kept * n, 0};
    found->reach = INFINITY;
    for (long k = marks - probes; k < marks && !arena->failed; k++)
        farthest = fmax(farthest, hz_distance_from(found, self->dynamics, ones,
                                                   self->marks.items + k * n, farthest));
    found->reach = REACH_FACTOR * farthest;
}

/* The frame would need a saltation at each crossing. */
static bool rates_jump(const hz_dynamics *dynamics)
{
    bool jumps = false;
    HZ_EACH (const hz_regime, regime, dynamics->search->pieces.regimes)
        for (int k = 0; k < regime->jumps.count; k++)
            jumps |= regime->jumps.items[k];
    return jumps && dynamics->flow.states_switch;
}

/* Exact arithmetic can land a map on a repelling orbit, whose exponent would pass for chaos. */
static bool is_stuck(const record *self)
{
    const int inputs = self->system->inputs;
    const double *last = self->points.items + self->points.count - inputs;
    bool repeats = false;
    for (long back = 1; self->system->motion && !repeats && back < LONGEST_STUCK &&
                        back * inputs < self->points.count;
         back++) {
        repeats = true;
        for (int i = 0; i < self->system->n; i++)
            repeats &= last[i] == last[i - back * inputs];
    }
    return repeats;
}

/* A map has no logarithms, so one crash can round a population to zero. It would come back if a
 * tangent in the absent populations grows along the run. */
static bool is_invadable(const record *self)
{
    const hz_system *system = self->system;
    const int n = system->n;
    double lost[HZ_MAX_CYCLE_STATES], tangent[HZ_MAX_CYCLE_STATES], image[HZ_MAX_CYCLE_STATES],
        slopes[HZ_MAX_CYCLE_STATES * HZ_MAX_CYCLE_STATES], growth = 0;
    for (int i = 0; i < n; i++)
        tangent[i] = lost[i] = self->absent[i] && system->nonnegative[i];
    if (!self->dynamics->search->kind->discrete || hz_largest(n, lost) == 0)
        return false;
    for (long at = 0; at < self->points.count && isfinite(growth); at += system->inputs) {
        hz_run(&system->motion->jacobian, self->points.items + at, slopes);
        hz_multiply(n, n, slopes, tangent, image);
        for (int i = 0; i < n; i++)
            tangent[i] = lost[i] * image[i];
        const double length = hz_largest(n, tangent);
        hz_scale(n, 1 / length, tangent);
        growth += log(length);
    }
    return growth > NEUTRAL_STRETCHING;
}

/* Why the exponents would say nothing; or NULL. */
static const char *objection(const record *self, bool stationary)
{
    if (!stationary)
        return "the run is still drifting";
    if (rates_jump(self->dynamics))
        return "the run does not repeat, and exponents are not found where the rates jump";
    if (is_stuck(self))
        return "rounding has left the run on an orbit that does not attract";
    return is_invadable(self) ? HZ_LOST_POPULATION : NULL;
}

static void judge(record *self, hz_attractor *found, hz_arena *arena)
{
    const bool stationary = is_stationary(self);
    hz_survey_attractor(found, self->system, self->points, self->absent, arena);
    const char *face = found->name;
    found->name = self->deepens ? HZ_LENGTHENING : NULL; /* it may yet leave its face */
    found->note = objection(self, stationary);
    if (!found->note)
        estimate_exponents(self, found, arena);
    if (found->note || arena->failed)
        return;
    if (is_chaotic(self, found))
        found->kind = HZ_CHAOS;
    else if (is_torus(self, found))
        found->kind = HZ_INVARIANT_TORUS;
    else
        found->note = "the run does not repeat, and its exponents do not tell why";
    make_cloud(self, found, arena);
    found->name = found->kind == HZ_UNKNOWN ? found->name : face;
}

hz_attractor hz_irregular_attractor(const hz_dynamics *dynamics, double *start, int steps,
                                    hz_doubles *stretch, hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    hz_attractor found = {.kind = HZ_UNKNOWN, .note = "the run could not be carried on"};
    record *self = dynamics->cycles.n > 0 ? HZ_NEW(&local, record, 1) : NULL;
    if (!self)
        return found;
    *self = (record){.dynamics = dynamics, .system = dynamics->flow.system, .arena = &local};
    hz_runner run = hz_runner_start(&dynamics->flow, &local, start);
    const bool whole = take_record(self, &run, steps / (BATCHES + WARM_BATCHES));
    hz_runner_hand_over(&run, start);
    if (whole) {
        found.point = HZ_COPY(arena, start, self->system->inputs);
        judge(self, &found, arena);
    }
    hz_runner_free(&run);
    if (whole && stretch &&
        (stretch->items = HZ_COPY(arena, self->points.items, self->points.count)))
        stretch->count = stretch->capacity = self->points.count;
    return found;
}
