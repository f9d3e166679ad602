#include "analysis/dynamics/fate.h"

#include "base/vector.h"

static const int MOST_STEPS[] = {[HZ_BULK] = 150000, [HZ_THOROUGH] = 1500000};

enum { FIRST_WINDOW = 200, MAX_WINDOW = 30000 };

hz_dynamics hz_dynamics_plan(const hz_search *search)
{
    return (hz_dynamics){search, search->frozen ? search->flow : hz_flow_compile(search->system),
                         hz_cycle_plan_make(search->system, search->pieces.laws)};
}

const hz_equilibrium *hz_reached(const hz_system *system, const hz_census *census,
                                 const double *point, const double *sizes, bool backward)
{
    HZ_EACH (const hz_equilibrium, equilibrium, census->list) {
        const bool attracting =
            backward ? equilibrium->unstable == system->n : equilibrium->stability == HZ_STABLE;
        bool near = equilibrium->dimension == 0;
        for (int i = 0; near && i < system->n; i++) {
            const double x = hz_coordinate(equilibrium, i), distance = fabs(point[i] - x);
            near = attracting ? distance <= 1e-5 * (x != 0 ? fabs(x) : 0.01 * sizes[i])
                              : distance <= 1e-8 * fabs(x);
        }
        if (near)
            return equilibrium;
    }
    return NULL;
}

typedef struct {
    const hz_dynamics *dynamics;
    const hz_system *system;
    hz_integrator *integrator;
    hz_arena *arena;
    double *sizes;     /* the largest that each state has been */
    hz_doubles window; /* the latest steps */
    hz_fate fate;
} observer;

/* Steps until the window is full or the time has doubled. */
static void watch(observer *run, int steps)
{
    const int n = run->system->n, inputs = run->system->inputs;
    const double begun = hz_integrator_time(run->integrator);
    run->window.count = 0;
    for (int step = 0; step < steps && run->fate.progress < HZ_ARRIVED; step++) {
        run->fate.progress = hz_integrator_step(run->integrator, begun > 0 ? 4 * begun : 1e6);
        hz_integrator_point(run->integrator, hz_integrator_time(run->integrator), run->fate.point);
        for (int i = 0; i < n; i++)
            run->sizes[i] = fmax(run->sizes[i], fabs(run->fate.point[i]));
        for (int i = 0; i < inputs && run->dynamics->cycles.n > 0; i++)
            HZ_APPEND(run->arena, run->window, run->fate.point[i]);
    }
}

/* On a continuum there is no listed point to reach: the state just stops, and no rare state grows.
 */
static bool stands_still(const observer *run, const hz_census *census, const double *before)
{
    const int n = run->system->n;
    HZ_SCRATCH(local, run->arena);
    double *velocity = HZ_NEW(&local, double, n);
    if (local.failed)
        return false;
    bool still = census->cover >= HZ_COVER_SAMPLED;
    HZ_EACH (const hz_equilibrium, equilibrium, census->list)
        still |= equilibrium->dimension > 0;
    hz_integrator_velocity(run->integrator, velocity);
    for (int i = 0; still && i < n; i++)
        still = fabs(run->fate.point[i] - before[i]) <= 1e-10 * run->sizes[i] &&
                !(run->dynamics->flow.per_capita[i] && before[i] > 0 &&
                  velocity[i] * before[n] > 1e-6) &&
                !(before[i] == 0 && run->fate.point[i] != 0);
    return still && run->fate.point[n] > 2 * before[n];
}

static void come_to_rest(observer *run, const hz_equilibrium *equilibrium)
{
    run->fate.kind = HZ_AT_REST;
    run->fate.equilibrium = equilibrium;
    for (int i = 0; i < run->system->n; i++)
        run->fate.point[i] = equilibrium ? hz_coordinate(equilibrium, i)
                             : fabs(run->fate.point[i]) < 1e-10 * run->sizes[i]
                                 ? 0
                                 : run->fate.point[i];
}

static void observe(observer *run, const hz_census *census, bool backward, int budget)
{
    const int inputs = run->system->inputs;
    const hz_equilibrium *earlier = NULL;
    HZ_SCRATCH(local, run->arena);
    double *before = HZ_NEW(&local, double, inputs);
    if (local.failed)
        return;
    for (int steps = FIRST_WINDOW;
         budget > 0 && run->fate.point[run->system->n] < 1e15 && !run->arena->failed;
         steps = hz_min(MAX_WINDOW, steps * 3 / 2)) {
        hz_copy(inputs, run->fate.point, before);
        run->fate.progress = HZ_STEPPED;
        watch(run, steps);
        budget -= run->fate.progress == HZ_ARRIVED ? 100 : steps;
        if (run->fate.progress > HZ_ARRIVED) {
            run->fate.kind = HZ_CUT_SHORT;
            return;
        }
        /* A passage by a saddle can look like rest, but not twice running. */
        const hz_equilibrium *reached =
            hz_reached(run->system, census, run->fate.point, run->sizes, backward);
        if (reached ? reached == earlier || (!backward && reached->stability == HZ_STABLE)
                    : stands_still(run, census, before)) {
            come_to_rest(run, reached);
            return;
        }
        earlier = reached;
        if (!reached && hz_recognise_cycle(run->dynamics, run->window.count / inputs,
                                           run->window.items, backward, run->arena, &run->fate))
            return;
    }
}

hz_fate hz_find_fate(const hz_dynamics *dynamics, const hz_census *census, const double *start,
                     bool backward, hz_care care, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    if (system->model->period)
        return hz_forced_fate(dynamics, census, start, care, arena);
    observer run = {dynamics,
                    system,
                    hz_integrator_new(&dynamics->flow,
                                      (hz_integration){.tolerance = care == HZ_BULK ? 1e-8 : 1e-11,
                                                       .stiff = true,
                                                       .backward = backward}),
                    arena,
                    HZ_NEW(arena, double, system->n),
                    {0},
                    {.point = HZ_COPY(arena, start, system->inputs)}};
    if (run.integrator && run.fate.point && hz_integrator_start(run.integrator, start, 0, -1))
        observe(&run, census, backward, MOST_STEPS[care] / (1 + system->n / 20));
    hz_integrator_free(run.integrator);
    return run.fate;
}
