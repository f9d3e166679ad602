/* The long run of an autonomous flow. It is watched in ever longer windows of steps, and after each
 * it is asked whether an equilibrium has caught it, or whether the window shows a cycle. */
#include "analysis/dynamics/omega_limit.h"

#include "analysis/dynamics/attraction.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "numeric/runge_kutta.h"

/* The steps after which a run is unsettled, and a hasty one. They are divided by one more for each
 * STATES_PER_BUDGET states. A window that ends early is charged SHORT_WINDOW_COST. */
static const int MOST_STEPS[] = {[HZ_BULK] = 150000, [HZ_THOROUGH] = 1500000};
enum { HASTY_STEPS = 8000, STATES_PER_BUDGET = 20, SHORT_WINDOW_COST = 100 };

/* On a continuum, a state is at rest when it moves by less than this share of itself as time
 * doubles. One that falls steeply is gone at this share of its largest, and is mere noise at the
 * next. */
static const double STILL = 1e-9, GONE = 1e-10, NOISE = 1e-15;

/* A time, in units of the first window, at which steps near the rounding of the clock; and a size
 * that is a blow-up whenever it comes. */
static const double LONG_WAIT = 1e8, HUGE_STATE = 1e50;

/* Growth that makes the rates ever stiffer brings the steps to a crawl. That is so when a state is
 * this many times its start, and a long window adds less than this share to the time. */
static const double FAR_OUT = 1e12, CRAWL = 0.01;

/* A state falls steeply if one window leaves less than this share of it. */
static const double STEEP_FALL = 0.1;

/* The steps in a window, which grow by half each time until it holds a whole cycle. */
enum { FIRST_WINDOW = 200, MAX_WINDOW = 30000 };

/* Explicit steps do not grow near rest, so a run of them looks for rest after so many points. */
enum { LOOK_EVERY = 100 };

/* Near rest the steps grow without bound. So the first window also ends at this time, a later one
 * when time has grown by this factor, and the run at the last. The two times are absolute. */
static const double FIRST_TIME = 1e6, TIME_GROWTH = 4, LAST_TIME = 1e15;

hz_dynamics hz_dynamics_plan(const hz_search *search)
{
    hz_system *system = search->system;
    hz_dynamics self = {.search = search,
                        .flow = search->flow.system ? search->flow : hz_flow_compile(system)};
    self.cycles = hz_cycle_plan_make(system, search->pieces.laws, 0);
    self.rates = hz_compile(&system->graph, system->n, system->rates);
    self.jacobian = hz_sparse_jacobian(&system->graph, system->n, system->rates, system->n, NULL);
    return self;
}

typedef struct {
    const hz_dynamics *dynamics;
    const hz_system *system;
    hz_integrator *integrator; /* NULL while the steps are explicit */
    hz_arena *arena;
    bool backward;
    double *sizes;     /* the largest that each state has been */
    hz_doubles window; /* the latest steps */
    hz_omega_limit limit;
} observer;

static hz_run_state state_of(const observer *run)
{
    return (hz_run_state){run->limit.point, run->sizes, run->backward};
}

/* Steps until the window is full or its time is up. */
static void watch(observer *run, int steps)
{
    const int n = run->system->n, inputs = run->system->inputs;
    const double begun = hz_integrator_time(run->integrator);
    HZ_SCRATCH(local, run->arena);
    double *recent = HZ_NEW(&local, double, n);
    run->window.count = 0;
    if (local.failed)
        return;
    for (int step = 0; step < steps && run->limit.progress < HZ_ARRIVED; step++) {
        run->limit.progress =
            hz_integrator_step(run->integrator, begun > 0 ? TIME_GROWTH * begun : FIRST_TIME);
        hz_integrator_point(run->integrator, hz_integrator_time(run->integrator), run->limit.point);
        for (int i = 0; i < n; i++) {
            recent[i] = fmax(recent[i], fabs(run->limit.point[i]));
            run->sizes[i] = fmax(run->sizes[i], recent[i]);
        }
        if (run->dynamics->cycles.n > 0)
            HZ_EXTEND(run->arena, run->window, run->limit.point, inputs);
    }
    for (int i = 0; i < n; i++) /* a huge start must not set the tolerances for ever */
        recent[i] = fmax(recent[i], fmin(run->sizes[i], 1));
    hz_integrator_rescale(run->integrator, recent);
}

/* Adds so many points to the window. Explicit steps are longer, so their middles are kept too. */
static bool watch_explicitly(observer *run, hz_runge_kutta *stepper, int points)
{
    const int inputs = run->system->inputs;
    for (int step = 0; step < points / 2; step++) {
        const double from = hz_runge_kutta_time(stepper);
        hz_runge_kutta_forget(stepper);
        if (!hz_runge_kutta_step(stepper))
            return false;
        const double to = hz_runge_kutta_time(stepper);
        double *middle = run->window.items + run->window.count, *end = middle + inputs;
        hz_runge_kutta_point(stepper, 0.5 * (from + to), middle);
        hz_runge_kutta_point(stepper, to, end);
        run->window.count += 2 * inputs;
        for (int i = 0; i < run->system->n; i++)
            run->sizes[i] = fabs(end[i]) > run->sizes[i] ? fabs(end[i]) : run->sizes[i];
    }
    hz_copy(inputs, run->window.items + run->window.count - inputs, run->limit.point);
    return run->limit.point[run->system->n] < LAST_TIME;
}

static bool empty_window(observer *run, int points)
{
    const int size = points * run->system->inputs;
    if (run->window.capacity < size)
        run->window = (hz_doubles){HZ_NEW(run->arena, double, 2L * size), 0, 2 * size};
    run->window.count = 0;
    return run->window.items;
}

static bool has_vanished(const observer *run, const double *before, int i)
{
    const double size = fabs(run->limit.point[i]);
    return size <= NOISE * fmin(run->sizes[i], 1) ||
           (size <= GONE * fmin(run->sizes[i], 1) && size < STEEP_FALL * fabs(before[i]));
}

/* On a continuum there is no listed point to reach: the state stops, and no rare state grows. */
static bool stands_still(const observer *run, const hz_equilibrium_set *set, const double *before)
{
    const int n = run->system->n;
    bool still = set->completeness >= HZ_SAMPLED;
    HZ_EACH (const hz_equilibrium, equilibrium, set->list)
        still |= equilibrium->dimension > 0;
    for (int i = 0; still && i < n; i++)
        still = hz_close(run->limit.point[i], before[i], STILL) || has_vanished(run, before, i);
    return still && run->limit.point[n] > 2 * before[n] &&
           !hz_is_invadable(run->dynamics, state_of(run));
}

static void come_to_rest(observer *run, const hz_equilibrium *equilibrium, const double *before)
{
    run->limit.kind = HZ_AT_REST;
    run->limit.equilibrium = equilibrium;
    for (int i = 0; i < run->system->n; i++)
        if (equilibrium)
            run->limit.point[i] = hz_coordinate(equilibrium, i);
        else if (has_vanished(run, before, i))
            run->limit.point[i] = 0;
}

/* After a very long wait by a saddle, the next fast passage is too short for the clock to resolve.
 * That is no property of the solution. */
static bool has_lost_time(const observer *run, double first_window)
{
    return run->limit.point[run->system->n] > LONG_WAIT * first_window &&
           hz_largest(run->system->n, run->limit.point) < HUGE_STATE;
}

static bool crawls(const observer *run, const double *before, double start)
{
    const int n = run->system->n;
    const double size = hz_largest(n, run->limit.point), earlier = hz_largest(n, before);
    return size > FAR_OUT * start && size > earlier && size < 2 * earlier &&
           run->limit.point[n] - before[n] < CRAWL * before[n];
}

static bool is_on_cycle(observer *run)
{
    const hz_stretch stretch = {run->window.count / run->system->inputs, run->window.items,
                                run->sizes, run->backward, !run->integrator};
    return hz_recognise_cycle(run->dynamics, stretch, run->arena, &run->limit);
}

/* Only the plain endings: an equilibrium that attracts firmly, or a cycle. A hasty run that only
 * uses up its steps has ended too. */
static bool observe_explicitly(observer *run, const hz_equilibrium_set *set, int budget)
{
    hz_runge_kutta *stepper = hz_runge_kutta_new(run->arena, &run->dynamics->flow, run->limit.point,
                                                 HZ_BULK_RUN_TOLERANCE, run->backward);
    for (int points = FIRST_WINDOW; stepper && budget > 0 && empty_window(run, points + LOOK_EVERY);
         points = hz_min(MAX_WINDOW, points * 3 / 2)) {
        for (int seen = 0; seen < points; seen += LOOK_EVERY) {
            if (!watch_explicitly(run, stepper, LOOK_EVERY))
                return false;
            bool firmly = false;
            const hz_equilibrium *reached = hz_reached(run->dynamics, set, state_of(run), &firmly);
            if (reached) {
                come_to_rest(run, reached, NULL);
                return firmly;
            }
        }
        if (is_on_cycle(run))
            return true;
        budget -= points;
    }
    run->limit.steps = run->window;
    return budget <= 0 && run->dynamics->hasty;
}

static void observe(observer *run, const hz_equilibrium_set *set, int budget)
{
    const int inputs = run->system->inputs;
    const hz_equilibrium *earlier = NULL;
    const double start = fmax(1, hz_largest(run->system->n, run->limit.point));
    double first_window = INFINITY;
    HZ_SCRATCH(local, run->arena);
    double *before = HZ_NEW(&local, double, inputs);
    if (local.failed)
        return;
    for (int steps = FIRST_WINDOW;
         budget > 0 && run->limit.point[run->system->n] < LAST_TIME && !run->arena->failed;
         steps = hz_min(MAX_WINDOW, steps * 3 / 2)) {
        hz_copy(inputs, run->limit.point, before);
        run->limit.progress = HZ_STEPPED;
        watch(run, steps);
        budget -= run->limit.progress == HZ_ARRIVED ? SHORT_WINDOW_COST : steps;
        if (run->limit.progress > HZ_ARRIVED) {
            if (has_lost_time(run, first_window) || hz_integrator_underflowed(run->integrator))
                run->limit.progress = HZ_STEPPED; /* it stays unsettled */
            else
                run->limit.kind = HZ_CUT_SHORT;
            return;
        }
        /* A passage by a neutral point can look like rest, but not twice running. */
        bool firmly = false;
        const hz_equilibrium *reached = hz_reached(run->dynamics, set, state_of(run), &firmly);
        if (reached ? firmly || reached == earlier : stands_still(run, set, before)) {
            come_to_rest(run, reached, before);
            return;
        }
        earlier = reached;
        first_window = fmin(first_window, run->limit.point[run->system->n]);
        if (!reached && (is_on_cycle(run) || (steps == MAX_WINDOW && crawls(run, before, start))))
            return;
    }
}

static observer observer_at(const hz_dynamics *dynamics, const double *start, bool backward,
                            hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    const observer run = {.dynamics = dynamics,
                          .system = system,
                          .arena = arena,
                          .backward = backward,
                          .sizes = HZ_NEW(arena, double, system->n),
                          .limit = {.point = HZ_COPY(arena, start, system->inputs)}};
    for (int i = 0; run.limit.point && i < system->n; i++)
        run.sizes[i] = fabs(start[i]);
    return run;
}

hz_omega_limit hz_flow_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                   const double *start, bool backward, hz_effort effort,
                                   hz_arena *arena)
{
    const int budget = (dynamics->hasty && effort == HZ_BULK ? HASTY_STEPS : MOST_STEPS[effort]) /
                       (1 + dynamics->flow.system->n / STATES_PER_BUDGET);
    if (effort == HZ_BULK && hz_runge_kutta_applies(&dynamics->flow)) {
        observer quick = observer_at(dynamics, start, backward, arena);
        if (quick.limit.point && observe_explicitly(&quick, set, budget))
            return quick.limit;
    }
    observer run = observer_at(dynamics, start, backward, arena);
    run.integrator = hz_integrator_new(
        &dynamics->flow,
        (hz_integration){.tolerance = effort == HZ_BULK ? HZ_BULK_RUN_TOLERANCE : HZ_RUN_TOLERANCE,
                         .stiff = true,
                         .backward = backward});
    if (run.integrator && run.limit.point && hz_integrator_start(run.integrator, start, 0, -1))
        observe(&run, set, budget);
    hz_integrator_free(run.integrator);
    run.limit.steps = run.window;
    return run.limit;
}
