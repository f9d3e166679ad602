/* The Dormand-Prince pair of orders 5 and 4, in the integrator's coordinates: y = ln x for a
 * per-capita state, and y = x for any other. */
#include "numeric/runge_kutta.h"

#include "base/vector.h"
#include "numeric/dormand_prince.h"
#include "numeric/tolerances.h"

#include <assert.h>

/* Limits of work: the states, beyond which a flow is seldom free of stiffness; the tries of one
 * step; and the excess of stiff steps over others, which by then cost as much as a stiff run. */
enum { MAX_STATES = 40, MAX_TRIES = 30, MAX_STIFF_STEPS = 2000 };

/* The method is stable to h |lambda| = 3.3 on the real axis. Accuracy alone keeps it far below. */
static const double UNSTABLE = 2;

/* A step resolves nothing if the rates change in it by less than this share, or if it moves by less
 * than this many tolerances. */
static const double STRAIGHT = 0.02, JITTER = 10;

/* A step is this share of the longest that the error allows, and changes within these factors. The
 * first changes no coordinate by more than the last share of its size. */
static const double SAFETY = 0.85, LEAST_FACTOR = 0.1, MOST_FACTOR = 4, FIRST_CHANGE = 1e-3;

struct hz_runge_kutta {
    const hz_flow *flow;
    hz_arena *arena;
    int n, stiff_steps;
    double tolerance, direction, unit, time, step;
    double *inputs;           /* of the tape */
    bool *absent;             /* by state: it is per capita, and zero */
    double *y, *next, *prior; /* now, at the last stage, and at the one before */
    double *rates[HZ_STAGES];
    HZ_LIST(double *) steps; /* each has its start, its length, and the terms of each coordinate */
    int remembered;          /* the rest of those are spare */
};

bool hz_runge_kutta_applies(const hz_flow *flow)
{
    return flow->autonomous && flow->switches.count == 0 && flow->forcings.outputs == 0 &&
           flow->system->n <= MAX_STATES && !flow->system->model->space;
}

static double state_of(const hz_runge_kutta *self, int i, double y)
{
    return !self->flow->per_capita[i] ? y
           : self->absent[i]          ? 0
                                      : exp(y < HZ_LOWEST_LOG ? HZ_LOWEST_LOG : y);
}

static void evaluate(const hz_runge_kutta *self, const double *y, double *rates)
{
    for (int i = 0; i < self->n; i++)
        self->inputs[i] = state_of(self, i, y[i]);
    hz_run(&self->flow->rates, self->inputs, rates);
    for (int i = 0; i < self->n; i++)
        rates[i] = self->absent[i] ? 0 : self->direction * rates[i];
}

/* What an error in the coordinate is relative to. */
static double size_of(const hz_runge_kutta *self, int i, double y)
{
    return self->flow->per_capita[i]
               ? 1 + HZ_LOG_SLACK * fabs(y)
               : fabs(y) + self->unit * (self->flow->system->nonnegative[i] ? HZ_POPULATION_FLOOR
                                                                            : HZ_SIGNED_FLOOR);
}

static void set_start(hz_runge_kutta *self, const double *start)
{
    const double largest = hz_largest(self->n, start);
    double speed = 0;
    self->unit = HZ_SMALL_SHARE * (largest > 0 ? fmin(largest, 1) : 1);
    for (int i = 0; i < self->n; i++) {
        const bool logarithm = self->flow->per_capita[i];
        self->absent[i] = logarithm && start[i] <= 0;
        self->y[i] = self->absent[i] ? 0 : logarithm ? log(start[i]) : start[i];
        self->unit = logarithm || start[i] == 0 ? self->unit : fmin(self->unit, fabs(start[i]));
    }
    evaluate(self, self->y, self->rates[0]);
    for (int i = 0; i < self->n; i++)
        speed = fmax(speed, fabs(self->rates[0][i]) / size_of(self, i, self->y[i]));
    self->step = FIRST_CHANGE / speed;
}

hz_runge_kutta *hz_runge_kutta_new(hz_arena *arena, const hz_flow *flow, const double *start,
                                   double tolerance, bool backward)
{
    assert(hz_runge_kutta_applies(flow));
    const int n = flow->system->n;
    hz_runge_kutta self = {.flow = flow,
                           .arena = arena,
                           .n = n,
                           .tolerance = tolerance,
                           .direction = backward ? -1 : 1,
                           .time = start[n],
                           .inputs = HZ_COPY(arena, start, flow->system->inputs),
                           .absent = HZ_NEW(arena, bool, n),
                           .y = HZ_NEW(arena, double, n),
                           .next = HZ_NEW(arena, double, n),
                           .prior = HZ_NEW(arena, double, n)};
    for (int stage = 0; stage < HZ_STAGES; stage++)
        self.rates[stage] = HZ_NEW(arena, double, n);
    if (arena->failed)
        return NULL;
    set_start(&self, start);
    return HZ_COPY(arena, &self, 1);
}

static inline double combine(const hz_runge_kutta *self, const double *weights, int stages, int i)
{
    double sum = 0;
#pragma GCC unroll 7
    for (int j = 0; j < stages; j++)
        sum += weights[j] * self->rates[j][i];
    return self->step * sum;
}

/* Returns the error as a share of what is allowed; infinite if a rate has no value. */
static double try_step(const hz_runge_kutta *self)
{
#pragma GCC unroll 6
    for (int stage = 1; stage < HZ_STAGES; stage++) {
        double *y = stage + 1 < HZ_STAGES ? self->prior : self->next;
        for (int i = 0; i < self->n; i++)
            y[i] = self->y[i] + combine(self, HZ_TABLEAU[stage], stage, i);
        evaluate(self, y, self->rates[stage]);
    }
    double error = 0;
    for (int i = 0; i < self->n; i++) {
        const double own =
            fabs(combine(self, HZ_ERROR_WEIGHTS, HZ_STAGES, i)) / size_of(self, i, self->next[i]);
        error = isnan(own) ? INFINITY : own > error ? own : error;
    }
    return error / self->tolerance;
}

static double distance(const hz_runge_kutta *self, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < self->n; i++)
        sum += fabs(a[i] - b[i]) / size_of(self, i, self->next[i]);
    return sum;
}

/* Whether stability holds back a step that the solution would allow to be far longer. The last two
 * stages are at one time, so their differences estimate the largest eigenvalue. */
static bool is_stiff(const hz_runge_kutta *self)
{
    const double *last = self->rates[HZ_STAGES - 1];
    if (self->step * distance(self, last, self->rates[HZ_STAGES - 2]) <
        UNSTABLE * distance(self, self->next, self->prior))
        return false;
    const double moved = distance(self, self->next, self->y);
    return moved < JITTER * self->tolerance ||
           self->step * distance(self, last, self->rates[0]) < STRAIGHT * moved;
}

static bool stays_in_domain(const hz_runge_kutta *self)
{
    for (int i = 0; i < self->n; i++)
        if (!(fabs(self->inputs[i]) < HZ_RUNAWAY) ||
            (self->flow->system->nonnegative[i] && self->inputs[i] < 0))
            return false;
    return true;
}

static bool remember_step(hz_runge_kutta *self)
{
    if (self->remembered == self->steps.count) {
        double *fresh = HZ_NEW(self->arena, double, 2 + HZ_DENSE_TERMS * self->n);
        if (!HZ_PUSH(self->arena, self->steps, fresh))
            return false;
    }
    double *record = self->steps.items[self->remembered++], *terms = record + 2;
    record[0] = self->time;
    record[1] = self->step;
    for (int i = 0; i < self->n; i++, terms += HZ_DENSE_TERMS) {
        hz_set_dense_terms(terms, 1, self->y[i], self->next[i], self->step * self->rates[0][i],
                           self->step * self->rates[HZ_STAGES - 1][i]);
        terms[4] = combine(self, HZ_DENSE_WEIGHTS, HZ_STAGES, i);
    }
    return true;
}

static bool accept_step(hz_runge_kutta *self)
{
    self->stiff_steps = is_stiff(self) ? self->stiff_steps + 1 : hz_max(0, self->stiff_steps - 1);
    if (self->stiff_steps > MAX_STIFF_STEPS || !stays_in_domain(self) || !remember_step(self))
        return false;
    self->time += self->step;
    for (int i = 0; i < self->n; i++) {
        self->y[i] = self->next[i];
        self->rates[0][i] = self->rates[HZ_STAGES - 1][i];
    }
    return true;
}

bool hz_runge_kutta_step(hz_runge_kutta *self)
{
    for (int tries = 0; tries < MAX_TRIES && self->time + self->step > self->time; tries++) {
        const double error = try_step(self);
        if (error <= 1 && !accept_step(self))
            return false;
        self->step *= hz_clamp(SAFETY * pow(error, -0.2), LEAST_FACTOR, MOST_FACTOR);
        if (error <= 1)
            return true;
    }
    return false;
}

double hz_runge_kutta_time(const hz_runge_kutta *self)
{
    return self->time;
}

void hz_runge_kutta_point(const hz_runge_kutta *self, double time, double *point)
{
    assert(self->remembered > 0);
    int low = 0;
    for (int high = self->remembered - 1; low < high;) {
        const int middle = (low + high + 1) / 2;
        if (self->steps.items[middle][0] <= time)
            low = middle;
        else
            high = middle - 1;
    }
    const double *record = self->steps.items[low], *terms = record + 2,
                 s = (time - record[0]) / record[1];
    for (int i = 0; i < self->n; i++, terms += HZ_DENSE_TERMS) {
        const double x = state_of(self, i, hz_dense_value(terms, 1, s));
        point[i] = self->flow->system->nonnegative[i] && x < HZ_EXTINCT ? 0 : x;
    }
    for (int i = self->n; i < self->flow->system->inputs; i++)
        point[i] = i == self->n ? time : self->inputs[i];
}

void hz_runge_kutta_forget(hz_runge_kutta *self)
{
    self->remembered = 0;
}
