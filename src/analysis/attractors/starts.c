/* Where the runs start. The box holds the equilibria and `init`, with room to spare. */
#include "analysis/attractors/attractors.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/motion.h"

/* The box reaches this many times as far as the largest population, or the width of those points.
 */
static const double ROOM = 2.5;

/* As a share of its scale, the size at which an absent population is introduced. */
static const double RARE = 1e-6;

/* As a share of each state. */
static const double NUDGE = 1e-4;

/* A start outside the domain is drawn so much nearer to a point inside, at most so many times. */
static const double RETREAT = 0.6;
enum { RETREATS = 12 };

/* Sizes are sought between two to this power and its reciprocal. */
enum { WIDEST_POWER = 100 };

/* Beyond so many unstable equilibria, the spread starts alone must do. */
enum { MOST_MANIFOLDS = 24 };

/* The diagonal of J and of its square, as rates. No change of the states' units alters them. */
static void local_rates(const hz_attractors *self, const double *point, double *rates)
{
    const hz_sparse *jacobian = &self->dynamics->jacobian;
    const long n = self->dynamics->flow.system->n;
    HZ_SCRATCH(local, self->arena);
    double *entries = HZ_NEW(&local, double, jacobian->entries.count + 1),
           *matrix = HZ_NEW(&local, double, n *n);
    hz_fill((int)(2 * n), 0, rates);
    if (local.failed)
        return;
    hz_run(&jacobian->tape, point, entries);
    for (int k = 0; k < jacobian->entries.count; k++)
        matrix[jacobian->rows.items[k] * n + jacobian->columns.items[k]] = entries[k];
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++)
            rates[n + i] += matrix[i * n + j] * matrix[j * n + i];
        rates[n + i] = copysign(sqrt(fabs(rates[n + i])), rates[n + i]);
        rates[i] = matrix[i * n + i];
    }
}

/* The least power of two at which the state changes the local rates by half of the fastest; or 0.
 */
static double nonlinear_size(const hz_attractors *self, double *point, int state)
{
    const int count = 2 * self->dynamics->flow.system->n;
    double near[2 * HZ_MAX_CYCLE_STATES], far[2 * HZ_MAX_CYCLE_STATES], size = 0;
    local_rates(self, point, near);
    const double fastest = hz_largest(count, near);
    for (int power = -WIDEST_POWER; power <= WIDEST_POWER && size == 0 && fastest > 0; power++) {
        point[state] = ldexp(1, power);
        local_rates(self, point, far);
        hz_axpy(count, -1, near, far);
        size = hz_largest(count, far) > fastest / 2 ? point[state] : 0;
    }
    point[state] = 0;
    return size;
}

/* A state that is zero at every known point takes its size from the rates; failing that, from the
 * other such states. */
static void choose_box(hz_attractors *self, double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    hz_interval ranges[HZ_MAX_CYCLE_STATES];
    double sizes[HZ_MAX_CYCLE_STATES], spare = 0;
    if (self->equilibria.list.count > 0)
        hz_coordinates(self->equilibria.list.items, system->inputs, point);
    for (int i = 0; i < system->n; i++) {
        hz_interval range = system->model->has_init ? hz_point(self->origin[i]) : HZ_EMPTY;
        HZ_EACH (const hz_equilibrium, equilibrium, self->equilibria.list)
            range = hz_hull(range, hz_point(hz_coordinate(equilibrium, i)));
        ranges[i] = hz_is_empty(range) ? hz_point(0) : range;
        sizes[i] = hz_magnitude(ranges[i]);
        if (sizes[i] == 0)
            spare = fmax(spare, sizes[i] = nonlinear_size(self, point, i));
    }
    const double fallback = spare > 0 ? spare : 1;
    for (int i = 0; i < system->n; i++) {
        const double size = sizes[i] > 0 ? sizes[i] : fallback;
        const double reach = ROOM * fmax(hz_width(ranges[i]), size) / 2;
        self->low[i] = system->nonnegative[i] ? 0 : hz_middle(ranges[i]) - reach;
        self->high[i] = system->nonnegative[i] ? ROOM * size : hz_middle(ranges[i]) + reach;
        self->scales[i] = self->high[i] - self->low[i];
    }
    hz_copy(system->inputs, self->origin, point);
}

static bool is_in_domain(const hz_attractors *self, const double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    double inside = 1;
    hz_run(&self->dynamics->search->domain, point, &inside);
    for (int i = 0; i < system->n; i++)
        inside = isfinite(point[i]) && (point[i] >= 0 || !system->nonnegative[i]) ? inside : 0;
    return inside > 0;
}

/* A point that a map throws out of the domain at once is no state of the model. */
static bool has_successor(const hz_attractors *self, const double *point)
{
    const hz_motion *motion = self->dynamics->flow.system->motion;
    HZ_SCRATCH(local, self->arena);
    double *next =
        self->dynamics->search->kind->discrete ? HZ_COPY(&local, point, motion->inputs) : NULL;
    if (next)
        hz_run(&motion->rates, point, next);
    return !next || is_in_domain(self, next);
}

bool hz_admit_start(const hz_attractors *self, double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    double restored[HZ_MAX_CYCLE_STATES];
    hz_copy(system->inputs - system->n, self->origin + system->n, point + system->n);
    for (int i = 0; i < system->n; i++)
        point[i] = system->nonnegative[i] && point[i] == 0
                       ? RARE * (1 + hz_fraction((i + 1) * HZ_GOLDEN)) * self->scales[i]
                       : point[i];
    hz_run(&self->dynamics->cycles.restored, point, restored);
    hz_copy(system->n, restored, point);
    return is_in_domain(self, point) && has_successor(self, point);
}

void hz_nudge_start(const hz_attractors *self, double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    for (int i = 0; i < system->n; i++)
        point[i] += NUDGE * hz_fraction((i + 1) * HZ_GOLDEN) *
                    (system->nonnegative[i] ? point[i] : self->scales[i]);
}

static bool add_start(hz_attractors *self, hz_starts *starts, const double *point)
{
    double *start = HZ_COPY(self->arena, point, self->dynamics->flow.system->inputs);
    return start && hz_admit_start(self, start) && HZ_PUSH(self->arena, *starts, start);
}

/* Roberts's additive sequence. Populations are cubed, since a basin may lie along a face. */
static void add_spread(hz_attractors *self, hz_starts *starts, int number, double *point)
{
    enum { ITERATIONS = 30 };
    const hz_system *system = self->dynamics->flow.system;
    double root = 2;
    for (int k = 0; k < ITERATIONS; k++)
        root = pow(1 + root, 1.0 / (system->n + 1));
    for (int i = 0; i < system->n; i++)
        point[i] = self->low[i] +
                   self->scales[i] * pow(hz_fraction(0.5 + (number + 1) * pow(root, -1 - i)),
                                         system->nonnegative[i] ? 3 : 1);
    const double *inside = starts->count > 0 ? starts->items[number % starts->count] : self->origin;
    for (int tries = 0; tries < RETREATS && !add_start(self, starts, point); tries++)
        for (int i = 0; i < system->n; i++)
            point[i] = inside[i] + RETREAT * (point[i] - inside[i]);
}

/* A step in a direction with nothing special about it soon lies along the unstable manifold, and
 * its opposite along the other branch. */
static void add_beside(hz_attractors *self, hz_starts *starts, const hz_equilibrium *equilibrium,
                       double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    for (int side = -1; side <= 1; side += 2) {
        for (int i = 0; i < system->n; i++) {
            const double x = hz_coordinate(equilibrium, i);
            point[i] = x + side * HZ_STEP_ASIDE * (hz_fraction((i + 1) * HZ_GOLDEN) - 0.45) *
                               (system->nonnegative[i] ? x : self->scales[i]);
        }
        add_start(self, starts, point);
    }
}

/* On the edge of the enlarged box, in a direction of its own. */
bool hz_far_start(const hz_attractors *self, int number, double factor, double *point)
{
    const hz_system *system = self->dynamics->flow.system;
    for (int i = 0; i < system->n; i++) {
        const double turn = hz_fraction((number + 1) * sqrt(i + HZ_GOLDEN));
        point[i] = system->nonnegative[i] ? turn : 2 * turn - 1;
    }
    hz_scale(system->n, factor / hz_largest(system->n, point), point);
    for (int i = 0; i < system->n; i++)
        point[i] = system->nonnegative[i]
                       ? point[i] * self->high[i]
                       : (self->low[i] + self->high[i] + point[i] * self->scales[i]) / 2;
    return hz_admit_start(self, point);
}

hz_starts hz_spread_starts(hz_attractors *self)
{
    const hz_system *system = self->dynamics->flow.system;
    double *point = HZ_COPY(self->arena, self->origin, system->inputs);
    hz_starts starts = {0};
    int manifolds = 0;
    if (!point)
        return starts;
    choose_box(self, point);
    if (self->effort.starts == 0)
        return starts;
    if (system->model->has_init) {
        hz_nudge_start(self, point);
        add_start(self, &starts, point);
    }
    HZ_EACH (const hz_equilibrium, equilibrium, self->equilibria.list)
        if (equilibrium->stability != HZ_STABLE && manifolds++ < MOST_MANIFOLDS)
            add_beside(self, &starts, equilibrium, point);
    for (int k = 0; k < self->effort.starts; k++)
        add_spread(self, &starts, k, point);
    return starts;
}
