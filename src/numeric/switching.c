/* The integrator at a switch: finding it, crossing it, or sliding along it. */
#include "numeric/integrator_state.h"

#include "base/vector.h"

#include <nvector/nvector_serial.h>

enum { MAX_IDLE_SWITCHES = 200 };

/* The search inside one step: how often it may halve, and how many boxes it may try. */
enum { MAX_SCAN_DEPTH = 40, MAX_SCAN_BOXES = 400 };

/* In tolerances of the integration. */
static const double TWIN_DRIFT = 1000;

static double *setting_of(const hz_integrator *self, long k)
{
    return &self->inputs[self->flow->system->inputs + k];
}

static bool is_twin(const hz_integrator *self, long k)
{
    return self->sliding >= 0 && self->twins[k] != 0;
}

static bool slides_on(const hz_integrator *self, long k)
{
    return k == self->sliding || is_twin(self, k);
}

static void set_with_twins(const hz_integrator *self, long k, bool truth)
{
    *setting_of(self, k) = truth;
    for (long j = 0; j < self->flow->switches.count && k == self->sliding; j++)
        if (is_twin(self, j))
            *setting_of(self, j) = (self->twins[j] > 0) == truth;
}

/* Positive while the loaded point is on the switch's surface, but for drift. */
static double closeness(const hz_integrator *self, long k)
{
    const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1];
    return TWIN_DRIFT * self->settings.tolerance * (fabs(left) + fabs(right)) - fabs(left - right);
}

/* The gradient of a switch's left side less its right, by the integrated coordinates, time and the
 * parameters. */
static double *switch_gradient(const hz_integrator *self, long k, hz_arena *arena)
{
    const hz_sparse *gradient = &self->flow->switches.items[k].gradient;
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

/* The rates with a comparison false and true, and how fast each side moves towards the surface. */
typedef struct {
    double *rates[2], approach[2];
} two_sides;

static two_sides both_sides(const hz_integrator *self, long k, hz_arena *arena)
{
    const double *gradient = switch_gradient(self, k, arena), setting = *setting_of(self, k);
    two_sides sides = {{HZ_NEW(arena, double, self->n), HZ_NEW(arena, double, self->n)},
                       {NAN, NAN}};
    for (int truth = 0; truth < 2 && !arena->failed; truth++) {
        set_with_twins(self, k, truth);
        hz_rates_as_set(self, sides.rates[truth]);
        sides.approach[truth] =
            (truth ? 1 : -1) * (gradient[self->n] + hz_dot(self->n, gradient, sides.rates[truth]));
    }
    set_with_twins(self, k, setting != 0);
    return sides;
}

void hz_rates_now(const hz_integrator *self, double *rates)
{
    if (self->sliding < 0) {
        hz_rates_as_set(self, rates);
        return;
    }
    HZ_SCRATCH(local, &self->flow->system->arena);
    const two_sides sides = both_sides(self, self->sliding, &local);
    const double share = sides.approach[0] / (sides.approach[0] + sides.approach[1]);
    for (int i = 0; i < self->n; i++)
        rates[i] = local.failed
                       ? NAN
                       : sides.rates[0][i] + share * (sides.rates[1][i] - sides.rates[0][i]);
}

/* Two numbers that are positive while the switch's setting is right. A hair of hysteresis keeps
 * them off zero at a start. */
static void switch_margins(const hz_integrator *self, long k, double *margins)
{
    const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1],
                 setting = *setting_of(self, k);
    const double hair = 4 * DBL_EPSILON * (fabs(left) + fabs(right)) + 1e-100;
    const bool floor = self->flow->switches.items[k].op == HZ_OP_FLOOR;
    margins[0] = hair + (floor ? left - setting : setting != 0 ? right - left : left - right);
    margins[1] = floor ? hair + setting + 1 - left : 1;
    if (is_twin(self, k))
        margins[0] = closeness(self, k);
    if (k == self->sliding) {
        HZ_SCRATCH(local, &self->flow->system->arena);
        const two_sides sides = both_sides(self, k, &local);
        hz_copy(2, sides.approach, margins);
    }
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
    return 0;
}

int hz_set_switches(const hz_integrator *self, bool all)
{
    int first = -1;
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long k = 0; k < self->flow->switches.count; k++) {
        const double left = self->arguments[2 * k], right = self->arguments[2 * k + 1];
        double margins[2], *setting = setting_of(self, k);
        switch_margins(self, k, margins);
        if (k == self->sliding || (!all && margins[0] > 0 && margins[1] > 0))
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

/* The saltation: a variation moves the time of the switch, and so gains the jump in the rates. */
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

/* One Newton step along the gradient puts the solution back on the surface. */
static void project(const hz_integrator *self, long k, hz_arena *arena)
{
    double *y = N_VGetArrayPointer(self->y), *gradient = switch_gradient(self, k, arena);
    const double square = gradient ? hz_dot(self->n, gradient, gradient) : 0;
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    if (square > 0)
        hz_axpy(self->n, (self->arguments[2 * k + 1] - self->arguments[2 * k]) / square, gradient,
                y);
    hz_integrator_load(self, self->time, y);
}

/* Sliding ends when one side stops pushing, and the solution leaves on that side. */
static bool leave_surface(hz_integrator *self, hz_arena *arena)
{
    const two_sides sides = both_sides(self, self->sliding, arena);
    if (sides.approach[0] > 0 && sides.approach[1] > 0)
        return false;
    project(self, self->sliding, arena);
    set_with_twins(self, self->sliding, sides.approach[1] <= 0);
    self->sliding = -1;
    return true;
}

/* One surface may be written in two ways that algebra does not identify, as I > c and I/N > c are
 * on a level set. Every comparison that is crossed at this point slides along, while it stays on
 * its surface. */
static void find_twins(const hz_integrator *self, long k, const double *velocity, hz_arena *arena)
{
    const double *own = switch_gradient(self, k, arena);
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long j = 0; j < self->flow->switches.count; j++) {
        const double *other =
            j != k && self->flow->switches.items[j].op != HZ_OP_FLOOR && closeness(self, j) > 0
                ? switch_gradient(self, j, arena)
                : NULL;
        const double agreement =
            own && other ? hz_dot(self->n, own, velocity) * hz_dot(self->n, other, velocity) : 0;
        self->twins[j] = (agreement > 0) - (agreement < 0);
    }
}

/* False if it would have to slide, and cannot. */
static bool enter_surface(hz_integrator *self, int k, const double *velocity, hz_arena *arena)
{
    if (self->flow->switches.items[k].op == HZ_OP_FLOOR || !self->flow->states_switch)
        return true;
    const int sliding = self->sliding;
    if (sliding < 0) { /* the two sides are those of all the twins together */
        self->sliding = k;
        find_twins(self, k, velocity, arena);
    }
    const two_sides sides = both_sides(self, k, arena);
    self->sliding = sliding;
    if (!(sides.approach[0] >= 0 && sides.approach[1] >= 0))
        return true;
    project(self, k, arena);
    if (sides.approach[0] == 0 || sides.approach[1] == 0)
        return true;
    if (self->sliding >= 0 || self->size > self->n)
        return false;
    self->sliding = k;
    return true;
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
    const bool left = self->sliding >= 0 && leave_surface(self, &local);
    if (flipped < 0 && !left && domain_margin(self) <= 0)
        return HZ_DIED_OUT;
    if (flipped >= 0 && !enter_surface(self, flipped, before, &local))
        return HZ_SLIDING;
    const double *gradient =
        flipped >= 0 && self->size > self->n ? switch_gradient(self, flipped, &local) : NULL;
    if (gradient) {
        hz_rates_now(self, after);
        carry_variations(self, gradient, before, after, y);
    }
    self->idle_switches =
        self->time - self->last_switch <= 1e-8 * fabs(self->time) ? self->idle_switches + 1 : 0;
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

/* The states between two times, by the Taylor form of the step's polynomial about the middle. */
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

/* Whether every switch stays right between the two times, to within the integration's tolerance. */
static bool stays_right(step_scan *scan, double from, double to)
{
    const hz_integrator *self = scan->self;
    if (self->flow->states_switch)
        enclose_states(scan, from, to);
    scan->box[self->n] = (hz_interval){from, to};
    hz_run_intervals(&self->flow->arguments, scan->box, scan->arguments);
    for (long k = 0; k < self->flow->switches.count; k++) {
        const hz_interval left = scan->arguments[2 * k], right = scan->arguments[2 * k + 1];
        const double setting = *setting_of(self, k),
                     slack =
                         self->settings.tolerance *
                         fmin(hz_magnitude(left), self->flow->switches.items[k].op == HZ_OP_FLOOR
                                                      ? 1
                                                      : hz_magnitude(right));
        const double excess = self->flow->switches.items[k].op == HZ_OP_FLOOR
                                  ? fmax(setting - left.lo, left.hi - setting - 1)
                              : setting != 0 ? left.hi - right.lo
                                             : right.hi - left.lo;
        if (!slides_on(self, k) && excess > slack)
            return false;
    }
    return true;
}

/* The earliest time found at which a switch is wrong, or NaN. */
static double first_wrong_time(step_scan *scan, double from, double to, int depth)
{
    if (depth >= MAX_SCAN_DEPTH || ++scan->boxes > MAX_SCAN_BOXES || stays_right(scan, from, to))
        return NAN;
    const double middle = 0.5 * (from + to),
                 earlier = first_wrong_time(scan, from, middle, depth + 1);
    return !isnan(earlier)                   ? earlier
           : is_wrong_at(scan->self, middle) ? middle
                                             : first_wrong_time(scan, middle, to, depth + 1);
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
