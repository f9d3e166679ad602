/* The long run of a forced model, seen once a period. */
#include "analysis/dynamics/attraction.h"
#include "analysis/dynamics/omega_limit.h"
#include "analysis/equilibria/steady_problem.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

#include <assert.h>
#include <string.h>

/* The longest subharmonic that is recognised, in periods; and an orbit's samples in each. */
enum { MAX_MULTIPLE = 16, SAMPLES = 2000 };

/* A run is unsettled after so many steps in one period, or so many periods. */
enum { MOST_STEPS = 200000, HASTY_PERIODS = 150 };
static const int MOST_PERIODS[] = {[HZ_BULK] = 1500, [HZ_THOROUGH] = 10000};

/* A bulk run tries the Adams method, until so many steps in a period suggest stiffness. */
enum { ADAMS_STEPS = 1000 };

/* Of the run. It need only show a repeat; shooting then gives the digits. */
static const double TOLERANCE = 1e-9;

/* The share of a state's scale below which it has no relative accuracy; and the share of that at
 * which a falling state is put on its face. */
static const double NEGLIGIBLE = 1e-3, EXTINCT = 1e-4;

/* Relative distances: the run repeats closely enough to try Newton's method; and the orbit found is
 * the one that the run is near. */
static const double REPEATS = 1e-4, NEAR_ORBIT = 1e-2;

/* A subharmonic must be nearer to this return than to one a divisor of its period earlier, by this
 * factor. Otherwise it is a shorter orbit, taken several times. */
static const double DISTINCT_RETURNS = 0.1;

/* Newton's method is first tried after so many periods. After a failure it waits as many again,
 * and a quarter of those so far. */
enum { WAIT = 3 };

/* Where only the name of the limit matters, a run that repeats has so many periods to come to a
 * listed orbit. They cost about as much as Newton's method. */
enum { PATIENCE = 20 };

typedef struct {
    const hz_dynamics *dynamics;
    const hz_equilibrium_set *set;
    hz_arena *arena;
    int n, inputs;
    double *history; /* a ring of the last returns */
    double *sizes;
    int returns;
    int next_try; /* the return before which no repeat is sought */
    int patience; /* the repeats that are left before Newton's method is tried */
    hz_omega_limit limit;
} stroboscope;

static double *past(const stroboscope *run, int ago)
{
    return run->history + (long)((run->returns - ago) % (MAX_MULTIPLE + 1)) * run->inputs;
}

/* The size below which a state counts as nothing: a share of its largest, or of its least level at
 * any listed orbit, whichever is less. So a huge start sets no scale. */
static double negligible(const stroboscope *run, int i)
{
    return NEGLIGIBLE * fmin(run->sizes[i], hz_least_level(run->set, i));
}

static double distance(const stroboscope *run, const double *a, const double *b)
{
    double largest = 0;
    for (int i = 0; i < run->n; i++)
        if (a[i] != b[i])
            largest = fmax(largest, fabs(a[i] - b[i]) / (fabs(a[i]) + negligible(run, i)));
    return largest;
}

/* The face of the states that are zero, or nearly so and still falling. */
static int face_approached(const stroboscope *run, int multiple, double *point)
{
    const hz_pieces *pieces = &run->dynamics->search->pieces;
    HZ_SCRATCH(local, run->arena);
    bool *zero = HZ_NEW(&local, bool, run->n);
    if (local.failed)
        return pieces->list.count - 1;
    for (int i = 0; i < run->n; i++)
        zero[i] = point[i] == 0 || (fabs(point[i]) < EXTINCT * negligible(run, i) &&
                                    fabs(point[i]) < fabs(past(run, multiple)[i]));
    for (int k = 0; k < pieces->list.count; k++)
        if (!memcmp(pieces->list.items[k].zero, zero, (size_t)run->n)) {
            for (int i = 0; i < run->n; i++)
                point[i] = zero[i] ? 0 : point[i];
            return k;
        }
    return pieces->list.count - 1;
}

/* An invasion rate does not matter if the invader is absent altogether. */
static bool attracts(const stroboscope *run, const hz_steady_problem *steady,
                     const hz_eigenvalue *exponents)
{
    const bool absent = hz_has_no_invaders(steady, run->sizes);
    for (int k = 0; k < steady->order; k++)
        if (hz_side(exponents[k]) >= 0 && !(absent && steady->transverse[k]))
            return false;
    return true;
}

static const hz_equilibrium *listed_as(const stroboscope *run, const double *point)
{
    HZ_SCRATCH(local, run->arena);
    double *listed = HZ_NEW(&local, double, run->n);
    if (local.failed)
        return NULL;
    HZ_EACH (const hz_equilibrium, equilibrium, run->set->list) {
        hz_coordinates(equilibrium, run->n, listed);
        if (distance(run, point, listed) < HZ_SAME_STEADY_STATE)
            return equilibrium;
    }
    return NULL;
}

/* Whether the run is near the orbit through the point, and that has no shorter period. */
static bool is_approached(const stroboscope *run, int multiple, const double *point)
{
    const double miss = distance(run, point, past(run, 0));
    bool approached = miss < NEAR_ORBIT;
    for (int part = 1; approached && part < multiple; part++)
        approached =
            multiple % part || miss < DISTINCT_RETURNS * distance(run, point, past(run, part));
    return approached;
}

static bool settles(stroboscope *run, int multiple)
{
    HZ_SCRATCH(local, run->arena);
    double *point = HZ_NEW(&local, double, run->inputs);
    if (local.failed)
        return false;
    hz_copy(run->inputs, past(run, 0), point);
    hz_steady_problem *steady =
        hz_subharmonic_problem(run->dynamics->search, face_approached(run, multiple, point),
                               HZ_THOROUGH, multiple, run->arena);
    if (!steady)
        return false;
    hz_eigenvalue *exponents = HZ_NEW(&local, hz_eigenvalue, steady->order + 1);
    const bool found = exponents && hz_steady_solve(steady, run->arena, point) &&
                       is_approached(run, multiple, point);
    if (found)
        steady->exponents(steady, point, exponents);
    if (found && attracts(run, steady, exponents)) {
        run->limit.kind = HZ_PERIODIC;
        run->limit.equilibrium = multiple == 1 ? listed_as(run, point) : NULL;
        run->limit.orbit = hz_forced_orbit(&run->dynamics->flow, run->arena, point, multiple,
                                           SAMPLES * multiple, steady->order, exponents);
    }
    steady->close(steady);
    return run->limit.kind == HZ_PERIODIC;
}

/* A run that is one with a stable listed orbit needs no shooting to name it. */
static bool is_on_listed_orbit(stroboscope *run)
{
    const hz_equilibrium *listed = listed_as(run, past(run, 0));
    if (!listed || listed->stability != HZ_STABLE)
        return false;
    run->limit.kind = HZ_PERIODIC;
    run->limit.equilibrium = listed;
    return true;
}

/* The least multiple of the period after which the state nearly repeats, or 0. */
static int repeating_multiple(const stroboscope *run)
{
    for (int multiple = 1; multiple <= hz_min(MAX_MULTIPLE, run->returns); multiple++)
        if (distance(run, past(run, 0), past(run, multiple)) < REPEATS)
            return multiple;
    return 0;
}

static void add_return(stroboscope *run)
{
    hz_copy(run->inputs, run->limit.point, past(run, 0));
    past(run, 0)[run->n] = 0;
    for (int i = 0; i < run->n; i++)
        run->sizes[i] = fmax(run->sizes[i], fabs(run->limit.point[i]));
}

static bool has_ended(stroboscope *run)
{
    const int multiple = run->returns >= run->next_try ? repeating_multiple(run) : 0;
    if (multiple == 0)
        return false;
    if (run->patience > 0) {
        run->patience--;
        return is_on_listed_orbit(run);
    }
    run->next_try = run->returns * 5 / 4 + WAIT;
    return settles(run, multiple);
}

static hz_omega_limit observe(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                              const double *start, bool stiff, hz_effort effort, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    const double period = hz_flow_period(&dynamics->flow, start);
    const int periods = dynamics->hasty && effort == HZ_BULK ? HASTY_PERIODS : MOST_PERIODS[effort];
    stroboscope run = {.dynamics = dynamics,
                       .set = set,
                       .arena = arena,
                       .n = system->n,
                       .inputs = system->inputs,
                       .history = HZ_NEW(arena, double, (MAX_MULTIPLE + 1L) * system->inputs),
                       .sizes = HZ_NEW(arena, double, system->n),
                       .next_try = WAIT,
                       .patience = effort == HZ_BULK && dynamics->only_identity ? PATIENCE : 0,
                       .limit = {.point = HZ_COPY(arena, start, system->inputs)}};
    if (arena->failed)
        return run.limit;
    hz_integrator *integrator = hz_integrator_new(
        &dynamics->flow, (hz_integration){.tolerance = TOLERANCE, .stiff = stiff});
    const bool started =
        integrator && hz_integrator_start(integrator, start, period / HZ_STEPS_PER_PERIOD, -1);
    for (; started && run.returns < periods; run.returns++) {
        run.limit.progress =
            hz_integrator_run(integrator, run.returns * period, stiff ? MOST_STEPS : ADAMS_STEPS);
        hz_integrator_point(integrator, hz_integrator_time(integrator), run.limit.point);
        if (run.limit.progress != HZ_ARRIVED) {
            run.limit.kind = run.limit.progress > HZ_ARRIVED ? HZ_CUT_SHORT : HZ_UNSETTLED;
            break;
        }
        add_return(&run);
        if (has_ended(&run))
            break;
    }
    hz_integrator_free(integrator);
    return run.limit;
}

hz_omega_limit hz_forced_omega_limit(const hz_dynamics *dynamics, const hz_equilibrium_set *set,
                                     const double *start, bool backward, hz_effort effort,
                                     hz_arena *arena)
{
    assert(!backward);
    (void)backward;
    if (effort == HZ_BULK) {
        const hz_omega_limit limit = observe(dynamics, set, start, false, effort, arena);
        if (limit.progress == HZ_ARRIVED)
            return limit;
    }
    return observe(dynamics, set, start, true, effort, arena);
}
