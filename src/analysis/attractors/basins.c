/* Each change of attractor along a line is located by bisection, so the edges come out on the
 * separatrices. Those also guide the search into basins that are thinner than the grid. */
#include "analysis/attractors/basins.h"

#include "base/vector.h"

static const hz_attractor_effort EFFORT = {.starts = 24, .steps = 30000, .patient = true};

/* The lines that are scanned, and the further starts along a side of the window. */
enum { GRID = 32, STARTS = 6 };
static const double RESOLUTION = 1.0 / 1024;

typedef struct {
    const hz_portrait *portrait;
    const hz_attractors *attractors;
} window;

/* False outside the domain. */
static bool start_at(const window *view, hz_xy unit, double *point)
{
    const hz_portrait *portrait = view->portrait;
    for (int k = 0; k < 2; k++) {
        const int i = portrait->shown[k];
        point[i] =
            portrait->low[i] + (k ? unit.y : unit.x) * (portrait->high[i] - portrait->low[i]);
    }
    return hz_admit_start(view->attractors, point);
}

static int classify(void *context, hz_xy unit)
{
    const window *view = context;
    double point[3];
    if (!start_at(view, unit, point))
        return view->attractors->list.count + HZ_BASIN_OUTSIDE;
    const int found = hz_attractor_of(view->attractors, point);
    return found >= 0 ? found : view->attractors->list.count + HZ_BASIN_UNKNOWN;
}

static hz_polyline in_unit_square(const hz_portrait *portrait, hz_doubles points, int inputs)
{
    hz_polyline path = {0};
    for (long at = 0; at < points.count; at += inputs) {
        double unit[2];
        for (int k = 0; k < 2; k++) {
            const int i = portrait->shown[k];
            unit[k] =
                (points.items[at + i] - portrait->low[i]) / (portrait->high[i] - portrait->low[i]);
        }
        HZ_APPEND(&portrait->setup.system->arena, path, ((hz_xy){unit[0], unit[1]}));
    }
    return path;
}

hz_status hz_find_basins(hz_basins *self, hz_portrait *portrait, int threads, hz_error *error)
{
    hz_system *system = portrait->setup.system;
    if (system->n != 2 || portrait->setup.equilibria->search.pieces.laws.count > 0)
        return hz_fail(error, HZ_BAD_INPUT,
                       "%s: basins are drawn for two states with no conserved total\n    hint: "
                       "'hurwitz attractors' gives each attractor's share of the starts",
                       system->model->source->name);
    self->attractors = hz_find_attractors(&portrait->setup.dynamics, NULL, EFFORT, &system->arena);
    window view = {portrait, &self->attractors};
    hz_polylines guides = {0};
    for (int k = 0; k < STARTS * STARTS && !system->arena.failed; k++) {
        const int column = k / STARTS;
        double point[3];
        if (start_at(&view, (hz_xy){(column + HZ_GOLDEN) / STARTS, (k % STARTS + 0.5) / STARTS},
                     point))
            hz_add_start(&self->attractors, point);
    }
    hz_sort_attractors(&self->attractors);
    HZ_EACH (const hz_trajectory, run, portrait->inward)
        HZ_APPEND(&system->arena, guides, in_unit_square(portrait, run->points, system->inputs));
    HZ_EACH (const hz_omega_limit, cycle, portrait->cycles)
        if (cycle->orbit.unstable)
            HZ_APPEND(&system->arena, guides,
                      in_unit_square(portrait, cycle->orbit.points, system->inputs));
    if (!system->arena.failed)
        self->strips = hz_outline(&system->arena, &(hz_partition){classify, &view, GRID, NULL,
                                                                  guides, RESOLUTION, threads});
    return hz_system_status(system);
}

double hz_basin_share(const hz_basins *self, int class)
{
    double own = 0, whole = DBL_MIN;
    HZ_EACH (const hz_strip, strip, self->strips)
        for (int k = 1; k < strip->lower.count &&
                        strip->class != self->attractors.list.count + HZ_BASIN_OUTSIDE;
             k++) {
            const hz_xy *low = &strip->lower.items[k], *high = &strip->upper.items[k];
            const double area =
                (low->x - low[-1].x) * (high->y - low->y + high[-1].y - low[-1].y) / 2;
            own += strip->class == class ? area : 0;
            whole += area;
        }
    return own / whole;
}
