/* The method of steps: Dormand and Prince's pair of order 5, whose continuous extension is the
 * history.
 *
 * The constant history leaves a jump in x' at the start, and each delay carries it on, one
 * derivative higher. Steps end on those times until the jump is beyond the order. A step that is
 * longer than a delay reads its own extension, and is repeated until that settles.
 *
 * A per-capita state is kept as its logarithm. Tangents follow the states in the vector; they are
 * never logarithms, and do not set the step. */
#include "base/vector.h"
#include "numeric/dormand_prince.h"
#include "numeric/solver.h"
#include "numeric/tolerances.h"

#include <stdlib.h>

/* The order of the method, which is also how many numbers the extension keeps for each entry. */
enum { ORDER = 5 };

/* A snapshot samples the memory at so many times. */
enum { SNAPSHOT_TIMES = 24 };

/* Limits of work: on the breakpoints, on the passes of a step that reads itself, on its failures,
 * and on the numbers of a history. */
enum { MOST_BREAKS = 4000, MOST_PASSES = 6, MOST_FAILURES = 60, MOST_NUMBERS = 50000000 };

/* A step changes by at most these factors, and aims at this share of the tolerance. */
static const double MOST_GROWTH = 4, MOST_SHRINKING = 0.2, SAFETY = 0.85;

/* A step is at most this share of the longest delay while there are tangents, whose errors no one
 * controls; and a logarithm changes in it by at most the second number while it is near its
 * highest. */
static const double TANGENT_STEP = 0.125, OVERSHOOT = 10;

/* A lag that ends within so many roundings of the start of a step does not reach into it. */
static const double TIME_ROUNDINGS = 4;

/* Errors are relative down to this share of the largest that a state has been. */
static const double ERROR_FLOOR = 1e-3;

typedef struct {
    double time, length;
    double *numbers; /* ORDER rows of `room` */
} stretch;

typedef struct {
    hz_solver solver;
    hz_arena *arena;
    int n, size, room; /* the states; with the tangents in use; and with all that there could be */
    double tolerance, step;
    double *inputs, *delays, *slopes;
    double *y, *past; /* now; and before the first stretch */
    double *stages[HZ_STAGES];
    double *trial, *former; /* the end of the step in hand; and that of its pass before */
    double *sizes;          /* by state: the largest that it has been */
    bool *absent;           /* by state: it is per capita, and zero */
    hz_doubles breaks;
    int next_break;
    HZ_LIST(stretch) history;
    int first, end;    /* of the stretches in use; the one at `end` is being made */
    double *recalled;  /* room for the model's own history; NULL if this one is constant */
    bool reads_itself; /* a lag has reached into the step in hand */
    bool has_guess;    /* the stretch at `end` holds an earlier pass */
} delay_solver;

static double extension(const delay_solver *self, const stretch *part, int entry, double time)
{
    return hz_dense_value(part->numbers + entry, self->room, (time - part->time) / part->length);
}

/* NULL before the start. */
static const stretch *stretch_at(const delay_solver *self, double time)
{
    int low = self->first, high = self->end + (self->has_guess && time > self->solver.time);
    if (high == low || time < self->history.items[low].time)
        return NULL;
    while (high - low > 1)
        *(self->history.items[(low + high) / 2].time <= time ? &low : &high) = (low + high) / 2;
    return &self->history.items[low];
}

static double entry_at(const delay_solver *self, const stretch *part, int entry, double time)
{
    if (!self->has_guess && time > self->solver.time)
        return self->y[entry];
    return part ? extension(self, part, entry, time) : self->past[entry];
}

static double state_of(const delay_solver *self, int i, double coordinate)
{
    return self->absent[i] ? 0 : self->solver.motion->per_capita[i] ? exp(coordinate) : coordinate;
}

/* Each column of the Jacobian, at the loaded inputs, acts on the tangents at its own delay. */
static void add_tangent_rates(delay_solver *self, double time, const double *y, double *rates)
{
    const hz_motion *motion = self->solver.motion;
    const int n = self->n;
    hz_run(&motion->jacobian, self->inputs, self->slopes);
    for (int column = 0; column < motion->width; column++) {
        const double delay = column < n ? 0 : self->delays[column - n];
        const stretch *part = delay > 0 ? stretch_at(self, time - delay) : NULL;
        for (int offset = n; offset < self->size; offset += n) {
            const int entry = offset + hz_motion_state(motion, column);
            const double value = delay > 0 ? entry_at(self, part, entry, time - delay) : y[entry];
            for (long i = 0; i < n; i++)
                rates[offset + i] += self->slopes[i * motion->width + column] * value;
        }
    }
}

/* Whether the step in hand reads the model's history through this lag. It may jump at t = 0. */
static bool recalls(const delay_solver *self, int lag)
{
    return self->recalled && self->solver.time < self->delays[lag] * (1 - HZ_LEAST_STEP);
}

static double recall(delay_solver *self, int state, double time)
{
    const double now = self->inputs[self->n];
    self->inputs[self->n] = fmin(time, -DBL_MIN);
    hz_run(&self->solver.motion->history, self->inputs, self->recalled);
    self->inputs[self->n] = now;
    return self->recalled[state];
}

/* The value of a lag for the rates at this time, whose states are loaded. */
static double read_lag(delay_solver *self, int lag, double time)
{
    const int i = self->solver.motion->lags.items[lag].state;
    if (self->delays[lag] == 0)
        return self->inputs[i];
    const double then = time - self->delays[lag];
    self->reads_itself |= then > self->solver.time + TIME_ROUNDINGS * DBL_EPSILON * time;
    if (recalls(self, lag))
        return recall(self, i, then);
    return state_of(self, i, entry_at(self, stretch_at(self, then), i, then));
}

static void right_side(delay_solver *self, double time, const double *y, double *rates)
{
    const hz_motion *motion = self->solver.motion;
    const int n = self->n;
    for (int i = 0; i < n; i++)
        self->inputs[i] = state_of(self, i, y[i]);
    self->inputs[n] = time;
    for (int k = 0; k < motion->lags.count; k++)
        self->inputs[motion->inputs + k] = read_lag(self, k, time);
    hz_fill(self->size, 0, rates);
    hz_run(&motion->rates, self->inputs, rates);
    for (int i = 0; i < n; i++)
        rates[i] = self->absent[i] ? 0 : rates[i];
    if (self->size > n)
        add_tangent_rates(self, time, y, rates);
}

static double weight_of(const delay_solver *self, int i)
{
    const double size = fmax(fabs(self->y[i]), fabs(self->trial[i]));
    return 1 / (self->tolerance * (self->solver.motion->per_capita[i]
                                       ? 1 + ERROR_FLOOR * size
                                       : size + ERROR_FLOOR * self->sizes[i] + DBL_MIN));
}

/* Fills the stretch at `end`, and returns the error over the tolerance. */
static double try_step(delay_solver *self, double h)
{
    stretch *part = &self->history.items[self->end];
    double error = 0;
    for (int stage = 1; stage < HZ_STAGES; stage++) {
        hz_copy(self->size, self->y, self->trial);
        for (int j = 0; j < stage; j++)
            hz_axpy(self->size, h * HZ_TABLEAU[stage][j], self->stages[j], self->trial);
        right_side(self, self->solver.time + HZ_NODES[stage] * h, self->trial, self->stages[stage]);
    }
    *part = (stretch){self->solver.time, h, part->numbers};
    for (long i = 0, room = self->room; i < self->size; i++) {
        double *c = part->numbers + i, miss = 0, bend = 0;
        for (int j = 0; j < HZ_STAGES; j++) {
            miss += h * HZ_ERROR_WEIGHTS[j] * self->stages[j][i];
            bend += h * HZ_DENSE_WEIGHTS[j] * self->stages[j][i];
        }
        hz_set_dense_terms(c, room, self->y[i], self->trial[i], h * self->stages[0][i],
                           h * self->stages[HZ_STAGES - 1][i]);
        c[4 * room] = bend;
        if (i < self->n)
            error = isnan(miss) ? INFINITY : fmax(error, fabs(miss) * weight_of(self, (int)i));
    }
    return error;
}

/* Returns the larger of the error and the change in the last pass, over the tolerance. */
static double settle_step(delay_solver *self, double h)
{
    double error = INFINITY, change = INFINITY;
    self->has_guess = false;
    for (int pass = 0; pass < MOST_PASSES && change > SAFETY; pass++) {
        hz_copy(self->n, self->trial, self->former);
        self->reads_itself = false;
        error = try_step(self, h);
        self->has_guess = true;
        change = self->reads_itself && pass == 0 ? INFINITY : 0;
        for (int i = 0; pass > 0 && i < self->n; i++)
            change = fmax(change, fabs(self->trial[i] - self->former[i]) * weight_of(self, i));
    }
    self->has_guess = false;
    return fmax(error, change);
}

/* The stretches that no delay reaches are used again. */
static bool make_room(delay_solver *self)
{
    stretch *items = self->history.items;
    while (self->first + 2 < self->end &&
           items[self->first + 2].time < self->solver.time - self->solver.memory)
        self->first++;
    if (self->end == self->history.count && 2 * self->first > self->end) {
        for (int k = self->first; k < self->end; k++) {
            const stretch spare = items[k - self->first];
            items[k - self->first] = items[k];
            items[k] = spare;
        }
        self->end -= self->first;
        self->first = 0;
    }
    const long numbers = (long)ORDER * self->room;
    return self->end < self->history.count ||
           (self->end * numbers < MOST_NUMBERS &&
            HZ_PUSH(self->arena, self->history,
                    ((stretch){.numbers = HZ_NEW(self->arena, double, numbers)})) &&
            !self->arena->failed);
}

static double longest_step(delay_solver *self)
{
    double longest = self->solver.tangents > 0 && self->solver.memory > 0
                         ? TANGENT_STEP * self->solver.memory
                         : INFINITY;
    for (int i = 0; i < self->n; i++)
        if (self->solver.motion->per_capita[i] && self->stages[0][i] > 0)
            longest =
                fmin(longest, (OVERSHOOT + log(self->sizes[i]) - self->y[i]) / self->stages[0][i]);
    return longest;
}

static hz_progress accept_step(delay_solver *self, double time, double until)
{
    double largest = 0;
    self->solver.time = time;
    self->end++;
    hz_copy(self->size, self->trial, self->y);
    hz_copy(self->size, self->stages[HZ_STAGES - 1], self->stages[0]);
    if (self->recalled && time <= self->solver.memory * (1 + HZ_LEAST_STEP))
        right_side(self, time, self->y, self->stages[0]); /* the rates may have jumped */
    for (int i = 0; i < self->n; i++) {
        self->sizes[i] = fmax(self->sizes[i], fabs(state_of(self, i, self->y[i])));
        largest = fmax(largest, self->sizes[i]);
    }
    if (largest > HZ_RUNAWAY)
        return HZ_BLOWN_UP;
    return time >= until ? HZ_ARRIVED : HZ_STEPPED;
}

/* By which to multiply a step that had this error over the tolerance. */
static double step_factor(double error)
{
    if (!isfinite(error))
        return MOST_SHRINKING;
    return hz_clamp(SAFETY * pow(error + DBL_MIN, -1.0 / ORDER), MOST_SHRINKING, MOST_GROWTH);
}

static hz_progress step_on(hz_solver *solver, double until)
{
    delay_solver *self = (delay_solver *)solver;
    if (solver->time >= until)
        return HZ_ARRIVED;
    while (self->next_break < self->breaks.count &&
           self->breaks.items[self->next_break] <= solver->time * (1 + HZ_LEAST_STEP))
        self->next_break++;
    const double stop = self->next_break < self->breaks.count
                            ? fmin(until, self->breaks.items[self->next_break])
                            : until;
    for (int failures = 0; failures < MOST_FAILURES && isfinite(solver->memory) && make_room(self);
         failures++) {
        const double wish = fmin(self->step, longest_step(self));
        const bool reaches_stop = solver->time + wish * (1 + HZ_LEAST_STEP) >= stop;
        const double time = reaches_stop ? stop : solver->time + wish, h = time - solver->time;
        if (!(h > 0))
            break;
        const double error = settle_step(self, h), factor = step_factor(error);
        self->step = error <= 1 && h < wish ? fmax(wish, h * factor) : h * factor;
        if (error <= 1)
            return accept_step(self, time, until);
    }
    return HZ_BROKEN_DOWN;
}

static void point_at(const hz_solver *solver, double time, double *point)
{
    const delay_solver *self = (const delay_solver *)solver;
    const stretch *part = stretch_at(self, time);
    hz_copy(solver->motion->inputs, self->inputs, point);
    for (int i = 0; i < self->n; i++)
        point[i] =
            state_of(self, i, time >= solver->time ? self->y[i] : entry_at(self, part, i, time));
    point[self->n] = time;
}

/* Each begins as a wave of its own frequency, broken into straight lines. */
static void start_tangents(hz_solver *solver, const double *sizes, int most)
{
    delay_solver *self = (delay_solver *)solver;
    int present = 0;
    for (int i = 0; i < self->n; i++)
        present += sizes[i] > 0;
    solver->tangents =
        hz_min(most, present + (solver->memory > 0 && self->end > 0 ? HZ_SPARE_TANGENTS : 0));
    self->size = self->n * (1 + solver->tangents);
    uint64_t seed = 3;
    for (int entry = self->n; entry < self->size; entry++) {
        const int number = entry / self->n;
        const double phase = 2 * HZ_PI * hz_random(&seed), size = sizes[entry % self->n],
                     rate = solver->memory > 0 ? HZ_PI * number / solver->memory : 0;
        for (const stretch *part = self->history.items + self->first;
             self->end > 0 && part < self->history.items + self->end; part++) {
            const double from = size * cos(phase + rate * (part->time - solver->time)),
                         to = size * cos(phase + rate * (part->time + part->length - solver->time));
            part->numbers[entry] = from;
            part->numbers[self->room + entry] = to - from;
            for (long row = 2; row < ORDER; row++)
                part->numbers[row * self->room + entry] = 0;
        }
        self->past[entry] = self->y[entry] = size * cos(phase);
    }
    right_side(self, solver->time, self->y, self->stages[0]);
}

static void snapshot(const hz_solver *solver, int tangent, double *values)
{
    const delay_solver *self = (const delay_solver *)solver;
    for (int k = 0; k < SNAPSHOT_TIMES; k++) {
        const double time = solver->time - solver->memory * k / (SNAPSHOT_TIMES - 1);
        const stretch *part = stretch_at(self, time);
        for (int i = 0, entry = (tangent + 1) * self->n; i < self->n; i++, entry++)
            values[k * self->n + i] = entry_at(self, part, entry, time);
    }
}

static void combine_rows(const delay_solver *self, double *row, int k, double keep, int other,
                         double add)
{
    for (long i = 0, n = self->n; i < n; i++)
        row[(k + 1) * n + i] = keep * row[(k + 1) * n + i] + add * row[(other + 1) * n + i];
}

static void combine(hz_solver *solver, int k, double keep, int other, double add)
{
    const delay_solver *self = (delay_solver *)solver;
    for (long at = (long)self->first * ORDER; at < (long)self->end * ORDER; at++)
        combine_rows(self, self->history.items[at / ORDER].numbers + at % ORDER * self->room, k,
                     keep, other, add);
    combine_rows(self, self->y, k, keep, other, add);
    combine_rows(self, self->past, k, keep, other, add);
    combine_rows(self, self->stages[0], k, keep, other, add);
}

/* The sums of up to ORDER delays, ascending. */
static void list_breaks(delay_solver *self)
{
    hz_doubles *breaks = &self->breaks;
    HZ_APPEND(self->arena, *breaks, self->solver.time);
    for (int level = 0;
         level < ORDER && !self->arena->failed &&
         (level == 0 || (long)breaks->count * self->solver.motion->lags.count < MOST_BREAKS);
         level++) {
        int kept = 1;
        for (int at = 0, count = breaks->count; at < count; at++)
            for (int k = 0; k < self->solver.motion->lags.count; k++) {
                const double later = breaks->items[at] + self->delays[k];
                HZ_APPEND(self->arena, *breaks, later);
            }
        qsort(breaks->items, (size_t)breaks->count, sizeof(double), hz_ascending);
        for (int at = 1; at < breaks->count; at++)
            if (!hz_close(breaks->items[at], breaks->items[kept - 1], HZ_LEAST_STEP))
                breaks->items[kept++] = breaks->items[at];
        breaks->count = kept;
    }
}

static bool starts_at_init(const delay_solver *self, const double *start)
{
    bool same = self->solver.motion->history.outputs > 0 && start[self->n] == 0;
    if (same)
        hz_run(&self->solver.motion->history, start, self->recalled);
    for (int i = 0; same && i < self->n; i++)
        same = self->recalled[i] == start[i];
    return same;
}

static void set_start(delay_solver *self, const double *start)
{
    const hz_motion *motion = self->solver.motion;
    hz_copy(motion->inputs, start, self->inputs);
    hz_run(&motion->delays, start, self->delays);
    for (int k = 0; k < motion->lags.count; k++)
        self->solver.memory =
            self->delays[k] >= 0 ? fmax(self->solver.memory, self->delays[k]) : INFINITY;
    for (int i = 0; i < self->n; i++) {
        self->absent[i] = motion->per_capita[i] && start[i] <= 0;
        self->past[i] = self->y[i] = self->absent[i]         ? 0
                                     : motion->per_capita[i] ? log(start[i])
                                                             : start[i];
        self->sizes[i] = start[i] != 0 || self->absent[i]
                             ? fabs(start[i])
                             : ERROR_FLOOR * hz_largest(self->n, start);
    }
    self->recalled = starts_at_init(self, start) ? self->recalled : NULL;
    self->step = self->tolerance * (self->solver.memory > 0 ? self->solver.memory : 1);
    if (isfinite(self->solver.memory)) {
        list_breaks(self);
        right_side(self, self->solver.time, self->y, self->stages[0]);
    }
}

hz_solver *hz_delay_solver(hz_arena *arena, const hz_motion *motion, const double *start,
                           double tolerance)
{
    const int n = motion->n, room = motion->slopes ? n * (1 + n + HZ_SPARE_TANGENTS) : n;
    delay_solver own = {.solver = {.motion = motion,
                                   .time = start[n],
                                   .length = n * SNAPSHOT_TIMES,
                                   .step = step_on,
                                   .point = point_at,
                                   .start_tangents = start_tangents,
                                   .snapshot = snapshot,
                                   .combine = combine},
                        .arena = arena,
                        .n = n,
                        .size = n,
                        .room = room,
                        .tolerance = tolerance,
                        .inputs = HZ_NEW(arena, double, motion->inputs + motion->lags.count),
                        .delays = HZ_NEW(arena, double, motion->lags.count + 1),
                        .slopes = HZ_NEW(arena, double, motion->jacobian.outputs + 1),
                        .y = HZ_NEW(arena, double, room),
                        .past = HZ_NEW(arena, double, room),
                        .trial = HZ_NEW(arena, double, room),
                        .former = HZ_NEW(arena, double, n),
                        .recalled = HZ_NEW(arena, double, n),
                        .sizes = HZ_NEW(arena, double, n),
                        .absent = HZ_NEW(arena, bool, n)};
    for (int stage = 0; stage < HZ_STAGES; stage++)
        own.stages[stage] = HZ_NEW(arena, double, room);
    delay_solver *self = HZ_COPY(arena, &own, 1);
    if (arena->failed)
        return NULL;
    set_start(self, start);
    return &self->solver;
}
