/* Steps with CVODE, and takes a step again where it has passed over a switch or a pulse. The
 * equations that it is given are in integrator_equations.c. */
#include "numeric/integrator.h"

#include "base/vector.h"
#include "numeric/integrator_state.h"

#include <assert.h>
#include <stdlib.h>
#include <sunmatrix/sunmatrix_band.h>

/* Limits of work, by judgement: the steps after a start that may leave the clock unmoved; how often
 * one step is taken again for a pulse; and how often it may fail the error test, as it does while
 * it shrinks to a sudden change. */
enum { OPENING_STEPS = 40, MAX_RETRIES = 60, MAX_ERROR_FAILURES = 20 };

/* In Newton's matrix I - h J, the rounding of h J may be this share of I. */
static const double BLURRED = 0.01;

/* A rare population's logarithm rises in a straight line, so steps grow until one lands far past
 * any real size, and Newton's matrix from there would pass anything. One step may take it only so
 * far above its highest yet. */
static const double OVERSHOOT = 10;

/* A state is blamed for a breakdown if its relative rate, times the length of the run, exceeds
 * this. That product is unbounded at a blow-up or an extinction in finite time. */
static const double SINGULAR_RATE = 1e5;

/* No population's unit is below this. */
static const double RAREST = 1e-100;

static bool set_up(hz_integrator *self)
{
    const int half = self->flow->jacobian.half;
#if SUNDIALS_VERSION_MAJOR >= 7
    if (SUNContext_Create(SUN_COMM_NULL, &self->context) != 0 ||
        SUNContext_ClearErrHandlers(self->context) != 0)
        return false;
#else
    if (SUNContext_Create(NULL, &self->context) != 0)
        return false;
#endif
    self->y = hz_integrator_vector(self);
    self->work = hz_integrator_vector(self);
    self->matrix = SUNBandMatrix(self->size, half, half, self->context);
    self->solver = hz_integrator_solver(self);
    self->cvode = CVodeCreate(self->settings.stiff ? CV_BDF : CV_ADAMS, self->context);
    if (!self->y || !self->work || !self->matrix || !self->solver || !self->cvode)
        return false;
    N_VConst(0, self->y);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(self->cvode, NULL);
#endif
    return !CVodeInit(self->cvode, hz_integrator_rates, 0, self->y) &&
           !CVodeSetUserData(self->cvode, self) &&
           !CVodeWFtolerances(self->cvode, hz_integrator_weights) &&
           !CVodeSetLinearSolver(self->cvode, self->solver, self->matrix) &&
           !CVodeSetJacFn(self->cvode, hz_integrator_jacobian) &&
           !CVodeSetMaxErrTestFails(self->cvode, MAX_ERROR_FAILURES) &&
           !CVodeSetMaxHnilWarns(self->cvode, -1) &&
           !CVodeRootInit(self->cvode, 2 * self->flow->switches.count + 1, hz_switch_functions);
}

hz_integrator *hz_integrator_new(const hz_flow *flow, hz_integration settings)
{
    assert(!flow->system->motion);
    const int n = flow->system->n;
    hz_integrator *self = flow->system->arena.failed ? NULL : calloc(1, sizeof *self);
    if (!self) {
        hz_arena_fail(&flow->system->arena);
        return NULL;
    }
    *self = (hz_integrator){
        .flow = flow, .settings = settings, .n = n, .size = settings.variations ? n * (n + 2) : n};
    self->inputs = HZ_NEW(&self->arena, double, flow->inputs);
    self->slopes = HZ_NEW(&self->arena, double, n);
    self->absent = HZ_NEW(&self->arena, bool, n);
    self->units = HZ_NEW(&self->arena, double, n);
    self->rarities = HZ_NEW(&self->arena, double, self->size);
    self->highest = HZ_NEW(&self->arena, double, n);
    self->former = HZ_NEW(&self->arena, double, n);
    self->entries = HZ_NEW(&self->arena, double, flow->jacobian.entries.count);
    self->twins = HZ_NEW(&self->arena, int, flow->switches.count);
    self->steps = HZ_NEW(&self->arena, double, flow->switches.count);
    self->flips = HZ_NEW(&self->arena, hz_flips, flow->switches.count);
    self->arguments = HZ_NEW(&self->arena, double, flow->arguments.outputs);
    if (!self->arena.failed && set_up(self))
        return self;
    hz_arena_fail(&flow->system->arena);
    hz_integrator_free(self);
    return NULL;
}

void hz_integrator_free(hz_integrator *self)
{
    if (!self)
        return;
    CVodeFree(&self->cvode);
    SUNLinSolFree(self->solver);
    SUNMatDestroy(self->matrix);
    N_VDestroy(self->y);
    N_VDestroy(self->work);
    if (self->context)
        SUNContext_Free(&self->context);
    hz_arena_free(&self->arena);
    free(self);
}

/* A population that starts at zero may be fed by the rarest of the others, and must be as well
 * resolved. */
void hz_integrator_rescale(hz_integrator *self, const double *sizes)
{
    const bool *nonnegative = self->flow->system->nonnegative;
    const double largest = hz_largest(self->n, sizes),
                 fallback = HZ_SMALL_SHARE * (largest > 0 ? fmin(largest, 1) : 1);
    double rarest = fallback;
    for (int i = 0; i < self->n && !self->flow->system->model->space; i++)
        if (nonnegative[i] && !self->flow->per_capita[i] && sizes[i] > 0)
            rarest = fmin(rarest, fmax(sizes[i], RAREST));
    for (int i = 0; i < self->n; i++) {
        const double size = fmax(fabs(sizes[i]), nonnegative[i] ? rarest : fallback);
        self->units[i] = self->flow->per_capita[i] ? 1 : fmin(self->units[i], size);
    }
}

bool hz_integrator_start(hz_integrator *self, const double *point, double longest_step,
                         int parameter)
{
    assert(parameter >= -1 && parameter < hz_parameter_count(self->flow->system));
    const int n = self->n;
    double *y = N_VGetArrayPointer(self->y);
    hz_copy(self->flow->system->inputs, point, self->inputs);
    hz_fill(self->size, 0, y);
    hz_fill(self->size, 1, self->rarities);
    self->underflowed = false;
    for (int i = 0; i < n; i++) {
        const bool logarithm = self->flow->per_capita[i];
        self->absent[i] = logarithm && point[i] <= 0;
        self->units[i] = INFINITY;
        y[i] = self->absent[i] ? 0 : logarithm ? log(point[i]) : point[i];
        if (self->size > n)
            y[n + i * (n + 1)] = 1;
    }
    hz_copy(n, y, self->highest);
    hz_copy(n, y, self->former);
    self->climb = 0;
    hz_integrator_rescale(self, point);
    self->parameter = parameter;
    self->time = self->peak = self->last_switch = self->start_time = point[n];
    self->idle_switches = 0;
    self->holds = 0;
    self->rounding = 0;
    self->longest_step = longest_step;
    for (int k = 0; k < self->flow->switches.count; k++)
        self->flips[k] = (hz_flips){0};
    self->restart = true;
    hz_integrator_load(self, self->time, y);
    hz_set_switches(self, true);
    return isfinite(hz_largest(n, y));
}

void hz_integrator_drop_variation(hz_integrator *self, int column)
{
    assert(self->settings.variations && column >= 0 && column < self->n);
    N_VGetArrayPointer(self->y)[self->n + column * (self->n + 1L)] = 0;
}

/* When the steps have shrunk to nothing, the fastest state says why. */
static hz_progress diagnose(const hz_integrator *self)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *rates = HZ_NEW(&local, double, self->n), fastest = 0;
    if (local.failed)
        return HZ_BROKEN_DOWN;
    hz_progress cause = HZ_BROKEN_DOWN;
    hz_integrator_velocity(self, rates);
    for (int i = 0; i < self->n; i++) {
        const double relative =
            (self->flow->per_capita[i] ? rates[i] : rates[i] / self->inputs[i]) *
            (self->time - self->start_time);
        const bool growing = relative > 0 && fabs(self->inputs[i]) > self->units[i];
        if (fabs(relative) > fmax(fastest, SINGULAR_RATE) &&
            (growing || self->flow->system->nonnegative[i])) {
            fastest = fabs(relative);
            cause = growing ? HZ_BLOWN_UP : HZ_DIED_OUT;
        }
    }
    return cause;
}

/* After a large jump from rest, the first steps may be too short to move the clock. */
static int one_step(hz_integrator *self, double until)
{
    const double before = self->time;
    long steps = 0;
    if (self->restart && CVodeReInit(self->cvode, self->time, self->y) != 0)
        return CV_ILL_INPUT;
    self->restart = false;
    /* CVODE heeds a longest step only when it would lengthen its own, but a stop always. */
    const double stop =
        self->climb > 0 ? fmin(until, before + fmax(1 / self->climb, HZ_LEAST_STEP * fabs(before)))
                        : until;
    CVodeSetStopTime(self->cvode, stop);
    const double inverse =
        fmax(self->longest_step > 0 ? 1 / self->longest_step : 0, self->rounding / BLURRED);
    CVodeSetMaxStep(self->cvode, inverse > 0 ? 1 / inverse : 0);
    int flag = CV_SUCCESS;
    do {
        flag = CVode(self->cvode, until, self->y, &self->time, CV_ONE_STEP);
        CVodeGetNumSteps(self->cvode, &steps);
    } while (flag == CV_SUCCESS && self->time <= before && steps < OPENING_STEPS);
    return flag == CV_TSTOP_RETURN && stop < until ? CV_SUCCESS : flag;
}

/* A step that passed over a pulse is taken again, to end on the peak. */
static int step_through_pulses(hz_integrator *self, double until)
{
    const double before = self->time;
    for (int retries = 0;; retries++) {
        const bool held =
            self->peak - before > HZ_LEAST_STEP * fabs(self->peak) && self->peak < until;
        const int flag = one_step(self, held ? self->peak : until);
        const double peak = flag >= 0 ? hz_missed_pulse(self, before) : NAN;
        if (isnan(peak) || retries == MAX_RETRIES ||
            CVodeGetDky(self->cvode, before, 0, self->y) != 0)
            return held && flag == CV_TSTOP_RETURN ? CV_SUCCESS : flag;
        self->peak = peak;
        self->time = before;
        self->restart = true;
    }
}

static void note_climb(hz_integrator *self, double step)
{
    const double *y = N_VGetArrayPointer(self->y);
    self->climb = 0;
    for (int i = 0; i < self->n; i++) {
        self->highest[i] = y[i] > self->highest[i] ? y[i] : self->highest[i];
        if (self->flow->per_capita[i] && y[i] > self->former[i] && step > 0)
            self->climb = fmax(self->climb, (y[i] - self->former[i]) /
                                                (step * (self->highest[i] - y[i] + OVERSHOOT)));
        self->former[i] = y[i];
    }
}

hz_progress hz_integrator_step(hz_integrator *self, double until)
{
    const double before = self->time;
    if (until - before <= HZ_LEAST_STEP * fabs(until)) {
        self->time = fmax(until, before);
        return HZ_ARRIVED;
    }
    const int flag = step_through_pulses(self, until);
    self->steps_taken++;
    note_climb(self, self->time - before);
    if ((flag >= 0 && hz_rewind_to_missed_switch(self, before)) || flag == CV_ROOT_RETURN)
        return hz_cross_switch(self);
    if (flag < 0 || self->time <= before)
        return diagnose(self);
    hz_integrator_load(self, self->time, N_VGetArrayPointer(self->y));
    if (hz_largest(self->n, self->inputs) > HZ_RUNAWAY)
        return HZ_BLOWN_UP;
    return flag == CV_TSTOP_RETURN ? HZ_ARRIVED : HZ_STEPPED;
}

hz_progress hz_integrator_run(hz_integrator *self, double until, int most_steps)
{
    hz_progress progress = HZ_STEPPED;
    for (int step = 0; step < most_steps && progress < HZ_ARRIVED; step++)
        progress = hz_integrator_step(self, until);
    return progress;
}

double hz_integrator_time(const hz_integrator *self)
{
    return self->time;
}

bool hz_integrator_underflowed(const hz_integrator *self)
{
    return self->underflowed;
}

long hz_integrator_take_count(hz_integrator *self)
{
    const long count = self->steps_taken;
    self->steps_taken = 0;
    return count;
}

void hz_integrator_point(const hz_integrator *self, double time, double *point)
{
    const bool inside = time < self->time && CVodeGetDky(self->cvode, time, 0, self->work) == 0;
    hz_integrator_load(self, time, N_VGetArrayPointer(inside ? self->work : self->y));
    hz_copy(self->flow->system->inputs, self->inputs, point);
    for (int i = 0; i < self->n; i++)
        if (self->flow->system->nonnegative[i] && point[i] < HZ_EXTINCT)
            point[i] = 0;
}

const double *hz_integrator_coordinates(const hz_integrator *self)
{
    return N_VGetArrayPointer(self->y);
}

const double *hz_integrator_variation(const hz_integrator *self, int column)
{
    assert(self->settings.variations && column >= 0 && column <= self->n);
    return N_VGetArrayPointer(self->y) + (long)self->n * (column + 1);
}

void hz_integrator_velocity(const hz_integrator *self, double *velocity)
{
    hz_integrator_load(self, self->time, N_VGetArrayPointer(self->y));
    hz_rates_now(self, velocity);
}
