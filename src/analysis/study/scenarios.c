/* Where on the axes the solutions are shown, and for how long. */
#include "analysis/kind.h"
#include "analysis/study/study.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

/* A run lasts so many time constants of the slowest mode, within these numbers of its turns. */
static const double TIME_CONSTANTS = 6, FEWEST_TURNS = 8, MOST_TURNS = 25;

/* With no `init`, each state starts at this share of its largest at an equilibrium. */
static const double START_SHARE = 0.4;

enum {
    SAMPLES = 400,
    MOST_STEPS = 200000,
    CANDIDATES = 40 /* cells along a side that are tried */
};

/* With the fewest digits that keep it within the distance, along the axis. */
static double round_value(const hz_axis *axis, double fraction, double distance)
{
    const double value = hz_axis_value(axis, fraction);
    for (int digits = 1; digits < DBL_DIG; digits++) {
        const double rounded = hz_parse_double(hz_rounded(value, digits).text, NULL);
        if (fabs(hz_axis_fraction(axis, rounded) - fraction) < distance)
            return rounded;
    }
    return value;
}

static double run_length(const hz_equilibria *found, const double *start)
{
    bool any_stable = false;
    double length = 0, turn = hz_forcing_period(&found->search, start);
    HZ_EACH (const hz_equilibrium, own, found->set.list)
        any_stable |= own->stability == HZ_STABLE;
    HZ_EACH (const hz_equilibrium, own, found->set.list) {
        if (own->order == 0 || (any_stable && own->stability != HZ_STABLE))
            continue;
        const hz_eigenvalue slowest = own->eigenvalues[0];
        const double period = fmax(turn, slowest.im != 0 ? 2 * HZ_PI / fabs(slowest.im) : 0),
                     decay = hz_side(slowest) != 0 ? TIME_CONSTANTS / fabs(slowest.re) : 0;
        /* An oscillation that lasts, being unstable or forced, is shown for several turns. */
        const double least = !any_stable || turn > 0 ? FEWEST_TURNS * period : 0;
        length = fmax(length, period > 0 ? hz_clamp(decay, least, MOST_TURNS * period) : decay);
    }
    return length > 0 && isfinite(length) ? length : MOST_TURNS * fmax(turn, 1);
}

static const double *start_of(const hz_simulation_setup *setup)
{
    hz_system *system = setup->system;
    double *start = HZ_NEW(&system->arena, double, system->inputs);
    for (int i = 0; start && i < system->n; i++) {
        HZ_EACH (const hz_equilibrium, own, setup->equilibria->set.list)
            start[i] = fmax(start[i], START_SHARE * fabs(hz_coordinate(own, i)));
        start[i] = start[i] > 0 ? start[i] : 1 / (1 + hz_fraction((i + 1) * HZ_GOLDEN));
    }
    return setup->starts.count > 0 ? setup->starts.items[0] : start;
}

static void trace(hz_scenario *self)
{
    hz_simulation_setup *setup = &self->portrait.setup;
    const double *start =
        hz_simulation_open(setup, self->model, (hz_strings){0}, &self->error) == HZ_OK
            ? start_of(setup)
            : NULL;
    if (!start)
        return;
    const hz_run_request request = {
        .until = run_length(setup->equilibria, start),
        .samples = SAMPLES,
        .every_step = !self->model->space,
        .most_steps = MOST_STEPS,
        .integration = {.tolerance = HZ_BULK_RUN_TOLERANCE, .stiff = true}};
    HZ_APPEND(&setup->system->arena, self->runs,
              hz_trace(&setup->dynamics.flow, &setup->system->arena, start, &request));
    hz_system_status(setup->system);
}

static void add_scenario(hz_study *self, int count, const double *values)
{
    if (self->scenario_count == HZ_MOST_SCENARIOS)
        return;
    hz_scenario *own = &self->scenarios[self->scenario_count++];
    const char *names[2] = {NULL, NULL};
    for (int k = 0; k < self->axis_count; k++) {
        names[k] = self->axes[k].parameter->name;
        own->values[k] = k < count ? values[k] : self->axes[k].parameter->number;
    }
    if (hz_model_with(self->traded, count, names, values, &own->model, &own->error) != HZ_OK)
        return;
    if (hz_methods_of(own->model)->portraits && !hz_kind_of(own->model)->forced &&
        own->model->states.count <= 2)
        hz_portrait_compute(&own->portrait, own->model, (hz_strings){0},
                            (const char *[]){NULL, NULL, NULL}, 0, &own->error);
    else
        trace(own);
}

/* In cells: how far the region reaches from this one along the axes and the diagonals. */
static int depth_at(const hz_map *map, int column, int row)
{
    const int grid = map->request.grid;
    for (int depth = 1;; depth++)
        for (int k = 0; k < 9; k++) {
            const int i = column + depth * (k / 3 - 1), j = row + depth * (k % 3 - 1);
            if (i < 0 || j < 0 || i >= grid || j >= grid ||
                map->cells[i * grid + j] != map->cells[column * grid + row])
                return depth;
        }
}

static void add_in_region(hz_study *self, int region)
{
    const int grid = self->map.request.grid, stride = hz_max(1, grid / CANDIDATES);
    int best[2] = {0, 0}, deepest = 0;
    for (int column = stride / 2; column < grid; column += stride)
        for (int row = stride / 2; row < grid; row += stride) {
            const int depth = self->map.cells[column * grid + row] == region
                                  ? depth_at(&self->map, column, row)
                                  : 0;
            if (depth > deepest) {
                deepest = depth;
                best[0] = column;
                best[1] = row;
            }
        }
    double values[2];
    for (int k = 0; k < 2; k++)
        values[k] = round_value(&self->axes[k], (best[k] + 0.5) / grid, 0.25 * deepest / grid);
    if (deepest > 1)
        add_scenario(self, 2, values);
}

/* The largest regions first. */
static void add_over_map(hz_study *self)
{
    const hz_regions *regions = &self->map.regions;
    bool *taken = HZ_NEW(&self->arena, bool, regions->list.count + 1);
    for (int round = 0; taken && round < regions->list.count; round++) {
        int largest = -1;
        for (int id = 0; id < regions->list.count; id++)
            if (!taken[id] &&
                (largest < 0 || regions->list.items[id].cells > regions->list.items[largest].cells))
                largest = id;
        taken[largest] = true;
        if (!regions->list.items[largest].unresolved)
            add_in_region(self, largest);
    }
}

/* Between the points at which an equilibrium gains or loses stability. */
static void add_along_sweep(hz_study *self)
{
    const hz_diagram *diagram = &self->sweep.diagram;
    double from = 0;
    for (int k = 0; k <= diagram->points.count; k++) {
        if (k < diagram->points.count && !diagram->points.items[k].exchange)
            continue;
        const double to = k < diagram->points.count
                              ? hz_axis_fraction(self->axes, diagram->points.items[k].p)
                              : 1;
        if (to - from > 1.0 / CANDIDATES)
            add_scenario(self, 1,
                         (double[]){round_value(self->axes, (from + to) / 2, (to - from) / 8)});
        from = to;
    }
}

void hz_add_scenarios(hz_study *self)
{
    if (self->axis_count > 1 && self->map_error.status == HZ_OK)
        add_over_map(self);
    else if (self->axis_count > 0 && self->sweep_error.status == HZ_OK)
        add_along_sweep(self);
    if (self->scenario_count == 0)
        add_scenario(self, 0, NULL);
}
