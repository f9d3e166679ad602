/* The integrator at a switch: finding it, and crossing it. */
#include "numeric/integrator_state.h"

#include "base/vector.h"

/* A switch is idle if it follows the last within this share of the time. After so many in a row the
 * run is caught, in a way that sliding.c has not taken up. Both are judgements. */
static const double IDLE_TIME = 1e-8;
enum { MAX_IDLE_SWITCHES = 200 };

/* A switch flips only past so many roundings of its two sides; and past LEAST_HAIR, for sides that
 * are both zero. */
static const double HAIR_ROUNDINGS = 4, LEAST_HAIR = 1e-100;

/* The boxes that one step may try, since intervals that overestimate never clear it. */
enum { MAX_SCAN_BOXES = 400 };

/* How far a slide may drift off a twin's surface, relative to its sides and in tolerances of the
 * integration. The errors of many steps add up to it; a judgement. */
static const double TWIN_DRIFT = 1000;

static bool slides_on(const hz_integrator *self, long k)
{
    return self->twins[k] || hz_held_place(self, k) >= 0;
}

double hz_closeness(const hz_integrator *self, long k)
{
    const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1];
    return TWIN_DRIFT * self->settings.tolerance * (fabs(left) + fabs(right)) - fabs(left - right);
}

double *hz_gradient_now(const hz_integrator *self, const hz_sparse *gradient, hz_arena *arena)
{
    double *entries = HZ_NEW(arena, double, gradient->entries.count),
           *by_input = HZ_NEW(arena, double, self->flow->system->inputs);
    if (by_input)
        hz_run(&gradient->tape, self->inputs, entries);
    for (int e = 0; by_input && e < gradient->entries.count; e++) {
        const int column = gradient->columns.items[e];
        by_input[column] = entries[e] * (column < self->n ? self->slopes[column] : 1);
    }
    return by_input;
}

/* Two numbers that are positive while the switch's setting is right. A hair of hysteresis keeps
 * them off zero at a start. */
static void switch_margins(const hz_integrator *self, long k, double *margins)
{
    const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1],
                 setting = *hz_setting_of(self, k);
    const double hair = HAIR_ROUNDINGS * DBL_EPSILON * (fabs(left) + fabs(right)) + LEAST_HAIR;
    const bool floor = hz_is_floor(self, k);
    margins[0] = hair + (floor ? left - setting : setting != 0 ? right - left : left - right);
    margins[1] = floor ? hair + setting + 1 - left : 1;
    if (self->twins[k])
        margins[0] = hz_closeness(self, k);
    for (int side = 0; side < 2; side++)
        margins[side] = isfinite(margins[side]) ? margins[side] : 1; /* in a branch not taken */
}

/* It watches the non-negative states that are not logarithms. */
static double domain_margin(const hz_integrator *self)
{
    double margin = 1;
    for (int i = 0; i < self->n; i++)
        if (self->flow->system->nonnegative[i] && !self->flow->per_capita[i])
            margin = fmin(margin, self->inputs[i] / self->units[i] + self->settings.tolerance);
    return margin;
}

int hz_switch_functions(sunrealtype time, N_Vector state, sunrealtype *out, void *data)
{
    const hz_integrator *self = data;
    const long count = self->flow->switches.count;
    hz_integrator_load(self, time, N_VGetArrayPointer(state));
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long k = 0; k < count; k++)
        switch_margins(self, k, &out[2 * k]);
    out[2 * count] = domain_margin(self);
    double margins[2 * HZ_MAX_HELD] = {0};
    if (self->holds > 0)
        hz_slide_margins(self, margins);
    for (long j = 0; j < self->holds; j++)
        hz_copy(2, &margins[2 * j], &out[2L * self->held[j].number]);
    return 0;
}

int hz_set_switches(const hz_integrator *self, bool all)
{
    int first = -1;
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long k = 0; k < self->flow->switches.count; k++) {
        const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1];
        double margins[2], *setting = hz_setting_of(self, k);
        switch_margins(self, k, margins);
        if (hz_held_place(self, k) >= 0 || (!all && margins[0] > 0 && margins[1] > 0))
            continue;
        const double before = *setting;
        self->twins[k] = 0;
        *setting = hz_operate(self->flow->switches.items[k].op, left, right, 0);
        first = first < 0 ? (int)k : first;
        if (*setting != before)
            hz_run(&self->flow->arguments, self->inputs, self->arguments);
    }
    return first;
}

/* The saltation: a variation moves the time of the switch, and so gains the jump in the rates.
 *
 *     V += (f+ - f-) (h_y . V + h_p) / (h_t + h_y . f-),
 *
 * where h_p counts only in the variation by the parameter. */
static void carry_variations(const hz_integrator *self, const double *gradient,
                             const double *before, const double *after, double *y)
{
    const int n = self->n;
    const double speed = gradient[n] + hz_dot(n, gradient, before);
    for (int offset = n; offset < self->size && speed != 0; offset += n) {
        const bool by_parameter = offset == self->size - n && self->parameter >= 0;
        const double lead = (hz_dot(n, gradient, y + offset) +
                             (by_parameter ? gradient[n + 1 + self->parameter] : 0)) /
                            speed;
        for (int i = 0; i < n; i++)
            y[offset + i] += (after[i] - before[i]) * lead;
    }
}

hz_progress hz_cross_switch(hz_integrator *self)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *y = N_VGetArrayPointer(self->y), *before = HZ_NEW(&local, double, self->n),
           *after = HZ_NEW(&local, double, self->n);
    if (local.failed)
        return HZ_BROKEN_DOWN;
    hz_integrator_load(self, self->time, y);
    hz_rates_now(self, before);
    const int flipped = hz_set_switches(self, false);
    const bool left = hz_leave_surfaces(self);
    if (flipped < 0 && !left && domain_margin(self) <= 0)
        return HZ_DIED_OUT;
    if (flipped >= 0 && !hz_enter_surfaces(self, flipped, before))
        return HZ_SLIDING;
    const double *gradient =
        flipped >= 0 && self->size > self->n
            ? hz_gradient_now(self, &self->flow->switches.items[flipped].gradient, &local)
            : NULL;
    if (gradient) {
        hz_rates_now(self, after);
        carry_variations(self, gradient, before, after, y);
    }
    self->idle_switches = self->time - self->last_switch <= IDLE_TIME * fabs(self->time)
                              ? self->idle_switches + 1
                              : 0;
    self->last_switch = self->time;
    self->restart = true;
    return self->idle_switches > MAX_IDLE_SWITCHES ? HZ_SLIDING : HZ_SWITCHED;
}

typedef struct {
    hz_integrator *self;
    hz_interval *box, *arguments;
    double *radii;
    int boxes;
} step_scan;

/* Loads the step's polynomial at a time, and says whether some switch is wrong there. */
static bool is_wrong_at(const hz_integrator *self, double time)
{
    double margins[2] = {1, 1};
    if (CVodeGetDky(self->cvode, time, 0, self->work) != 0)
        return false;
    hz_integrator_load(self, time, N_VGetArrayPointer(self->work));
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long k = 0; k < self->flow->switches.count && margins[0] > 0 && margins[1] > 0; k++)
        if (!slides_on(self, k))
            switch_margins(self, k, margins);
    return !(margins[0] > 0 && margins[1] > 0);
}

/* The states between two times, by the Taylor form of the step's polynomial about the middle. With
 * r half the span, the radius is the sum over k > 0 of |y^(k)| r^k / k!, by Horner's rule. */
static void enclose_states(const step_scan *scan, double from, double to)
{
    const hz_integrator *self = scan->self;
    const double *derivative = N_VGetArrayPointer(self->work);
    int order = 0;
    CVodeGetLastOrder(self->cvode, &order);
    hz_fill(self->n, 0, scan->radii);
    for (int k = order; k >= 0; k--)
        if (CVodeGetDky(self->cvode, 0.5 * (from + to), k, self->work) == 0)
            for (int i = 0; i < self->n && k > 0; i++)
                scan->radii[i] = (scan->radii[i] + fabs(derivative[i])) * 0.5 * (to - from) / k;
    for (int i = 0; i < self->n; i++) {
        const hz_interval y = {derivative[i] - scan->radii[i], derivative[i] + scan->radii[i]};
        scan->box[i] = self->absent[i]             ? hz_point(0)
                       : self->flow->per_capita[i] ? hz_interval_monotone(exp, y)
                                                   : y;
    }
}

/* Whether the switch may be wrong for these sides, by more than the integration's tolerance. */
static bool may_be_wrong(const hz_integrator *self, long k, hz_interval left, hz_interval right)
{
    const double setting = *hz_setting_of(self, k), tolerance = self->settings.tolerance;
    if (hz_is_floor(self, k))
        return fmax(setting - left.lo, left.hi - setting - 1) >
               tolerance * fmin(hz_magnitude(left), 1);
    const double excess = setting != 0 ? left.hi - right.lo : right.hi - left.lo;
    return excess > tolerance * fmin(hz_magnitude(left), hz_magnitude(right));
}

/* Whether every switch stays right between the two times. */
static bool stays_right(step_scan *scan, double from, double to)
{
    const hz_integrator *self = scan->self;
    if (self->flow->states_switch)
        enclose_states(scan, from, to);
    scan->box[self->n] = (hz_interval){from, to};
    hz_run_intervals(&self->flow->arguments, scan->box, scan->arguments);
    for (long k = 0; k < self->flow->switches.count; k++)
        if (!slides_on(self, k) &&
            may_be_wrong(self, k, scan->arguments[2 * k], scan->arguments[2 * k + 1]))
            return false;
    return true;
}

/* The earliest time found at which a switch is wrong, or NaN. */
static double first_wrong_time(step_scan *scan, double from, double to, int depth)
{
    if (depth >= HZ_MAX_SCAN_DEPTH || to - from < HZ_LEAST_STEP * fabs(to) ||
        ++scan->boxes > MAX_SCAN_BOXES || stays_right(scan, from, to))
        return NAN;
    const double middle = 0.5 * (from + to),
                 earlier = first_wrong_time(scan, from, middle, depth + 1);
    if (!isnan(earlier))
        return earlier;
    return is_wrong_at(scan->self, middle) ? middle : first_wrong_time(scan, middle, to, depth + 1);
}

bool hz_rewind_to_missed_switch(hz_integrator *self, double start)
{
    if (self->flow->switches.count == 0)
        return false;
    HZ_SCRATCH(local, &self->flow->system->arena);
    step_scan scan = {self, HZ_NEW(&local, hz_interval, self->flow->inputs),
                      HZ_NEW(&local, hz_interval, self->flow->arguments.outputs),
                      HZ_NEW(&local, double, self->n), 0};
    for (int i = 0; scan.radii && i < self->flow->inputs; i++)
        scan.box[i] = hz_point(self->inputs[i]);
    double wrong = scan.radii ? first_wrong_time(&scan, start, self->time, 0) : NAN;
    if (isnan(wrong))
        return false;
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = 0.5 * (start + wrong);
        *(is_wrong_at(self, middle) ? &wrong : &start) = middle;
    }
    self->time = wrong;
    return CVodeGetDky(self->cvode, wrong, 0, self->y) == 0;
}
