#include "analysis/attractors/runner.h"

#include "analysis/kind.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

/* The steps between two marks, with no forcing; and the most that a mark is waited for. */
enum { MARK_STEPS = 13, MOST_WAITED = 100000 };

/* Near rest the steps grow without bound, so none may pass this time. */
static const double LAST_TIME = 1e15;

/* Times the start. Steps crawl in a run that has come so far, and it is on no attractor. */
static const double FARTHEST = 1e15;

/* Just above what the integrator reports as zero. */
static const double LEAST_POPULATION = 1e-290;

static bool use_integrator(hz_runner *self)
{
    self->stepper = NULL;
    self->abandoned = self->steps;
    self->integrator = hz_integrator_new(
        self->flow, (hz_integration){.tolerance = HZ_BULK_RUN_TOLERANCE, .stiff = true});
    if (self->integrator &&
        !hz_integrator_start(self->integrator, self->point, self->period / HZ_STEPS_PER_PERIOD, -1))
        hz_runner_free(self);
    return self->integrator;
}

hz_runner hz_runner_start(const hz_flow *flow, hz_arena *arena, const double *start)
{
    hz_runner self = {.flow = flow,
                      .period =
                          hz_kind_of(flow->system->model)->forced ? hz_flow_period(flow, start) : 0,
                      .point = HZ_COPY(arena, start, flow->system->inputs),
                      .bound = FARTHEST * fmax(1, hz_largest(flow->system->n, start)),
                      .marked = true};
    if (!self.point)
        return self;
    self.point[flow->system->n] = 0;
    if (flow->system->motion)
        self.solver = hz_kind_of(flow->system->model)
                          ->solver(arena, flow->system->motion, self.point, HZ_BULK_RUN_TOLERANCE);
    else if (self.period == 0 && hz_runge_kutta_applies(flow))
        self.stepper = hz_runge_kutta_new(arena, flow, self.point, HZ_BULK_RUN_TOLERANCE, false);
    else
        use_integrator(&self);
    return self;
}

void hz_runner_free(hz_runner *self)
{
    hz_integrator_free(self->integrator);
    self->integrator = NULL;
}

void hz_runner_point(const hz_runner *self, double time, double *point)
{
    if (self->stepper)
        hz_runge_kutta_point(self->stepper, time, point);
    else
        hz_integrator_point(self->integrator, time, point);
}

/* Every step of a map is marked. */
static bool step_solver(hz_runner *self)
{
    hz_solver *solver = self->solver;
    self->before = solver->time;
    if (solver->step(solver, LAST_TIME) >= HZ_ARRIVED)
        return false;
    solver->point(solver, solver->time, self->point);
    self->marked = ++self->steps % MARK_STEPS == 0 || solver->motion->discrete;
    return hz_largest(solver->motion->n, self->point) < self->bound;
}

bool hz_runner_step(hz_runner *self)
{
    if (self->solver)
        return step_solver(self);
    hz_progress progress = HZ_STEPPED;
    if (!self->stepper && !self->integrator)
        return false;
    self->before = self->point[self->flow->system->n];
    if (self->stepper)
        hz_runge_kutta_forget(self->stepper);
    if (self->stepper && !hz_runge_kutta_step(self->stepper) && !use_integrator(self))
        return false;
    if (self->integrator)
        progress = hz_integrator_step(
            self->integrator, self->period > 0 ? (self->periods + 1) * self->period : LAST_TIME);
    const double time =
        self->stepper ? hz_runge_kutta_time(self->stepper) : hz_integrator_time(self->integrator);
    if (progress > HZ_ARRIVED || !(time < LAST_TIME))
        return false;
    hz_runner_point(self, time, self->point);
    self->steps++;
    self->periods += progress == HZ_ARRIVED;
    self->marked = self->period > 0 ? progress == HZ_ARRIVED : self->steps % MARK_STEPS == 0;
    return hz_largest(self->flow->system->n, self->point) < self->bound;
}

void hz_runner_hand_over(hz_runner *self, double *start)
{
    const hz_system *system = self->flow->system;
    if (self->solver && self->solver->memory > 0) /* a point is not the whole state */
        return;
    for (int step = 0;
         self->period > 0 && !self->marked && step < MOST_WAITED && hz_runner_step(self);)
        step++;
    for (int i = 0; self->point && (self->marked || self->period == 0) && i < system->n; i++)
        start[i] = system->nonnegative[i] && start[i] > 0 ? fmax(self->point[i], LEAST_POPULATION)
                                                          : self->point[i];
}
