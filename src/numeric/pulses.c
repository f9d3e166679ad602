/* Error control sees the rates only at the ends of a step, and so misses a smooth pulse between. */
#include "numeric/integrator_state.h"

#include "base/vector.h"

/* The boxes that one step may try, since intervals that overestimate never clear it. */
enum { MAX_BOXES = 200 };

/* Slopes are differences over this share of the step. */
static const double SLOPE_SHARE = 1e-3;

/* Relative to the forcing, the least pulse that counts. */
static const double FAINTEST = 1e-9;

typedef struct {
    const hz_integrator *self;
    hz_interval *box, *values;
    hz_interval *expected; /* by forcing: the range that the ends of the step suggest */
    double peak, excess;   /* the time of the worst value so far, and how far it is outside */
    int boxes;
} pulse_scan;

/* The clocks run, and the other states stay as they are at the end of the step. */
static double input_at(const hz_integrator *self, int i, double time)
{
    if (i == self->n)
        return time;
    const double pace = self->settings.backward ? -self->flow->paces[i] : self->flow->paces[i];
    return self->inputs[i] + pace * (time - self->time);
}

static void enclose(const pulse_scan *scan, double from, double to, hz_interval *values)
{
    const hz_integrator *self = scan->self;
    for (int i = 0; i <= self->n; i++)
        if (i == self->n || self->flow->paces[i] != 0)
            scan->box[i] =
                hz_hull(hz_point(input_at(self, i, from)), hz_point(input_at(self, i, to)));
    hz_run_intervals(&self->flow->forcings, scan->box, values);
}

/* The hull of the values at the ends, widened by what the slopes there could add in the step. */
static void expect(const pulse_scan *scan, double from, double to, hz_interval *samples)
{
    const long count = scan->self->flow->forcings.outputs;
    const double inset = SLOPE_SHARE * (to - from), times[] = {from, from + inset, to - inset, to};
    for (int k = 0; k < HZ_COUNT(times); k++)
        enclose(scan, times[k], times[k], &samples[k * count]);
    for (long k = 0; k < count; k++) {
        const hz_interval start = hz_hull(samples[k], samples[count + k]),
                          end = hz_hull(samples[2 * count + k], samples[3 * count + k]),
                          ends = hz_hull(start, end);
        const double slack =
            (hz_width(start) + hz_width(end)) / SLOPE_SHARE + FAINTEST * hz_magnitude(ends);
        scan->expected[k] = (hz_interval){ends.lo - slack, ends.hi + slack};
    }
}

/* Most steps are cleared by less: their enclosure lies between the plain values at the ends. */
static bool stays_between_ends(const pulse_scan *scan, double from, double to, hz_arena *arena)
{
    const hz_integrator *self = scan->self;
    const long count = self->flow->forcings.outputs;
    double *ends = HZ_NEW(arena, double, 2 * count),
           *point = HZ_COPY(arena, self->inputs, self->flow->inputs);
    if (!point)
        return false;
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i <= self->n; i++)
            point[i] = input_at(self, i, side ? to : from);
        hz_run(&self->flow->forcings, point, &ends[side * count]);
    }
    enclose(scan, from, to, scan->values);
    for (long k = 0; k < count; k++) {
        const double middle = 0.5 * (ends[k] + ends[count + k]),
                     reach = 0.5 * fabs(ends[k] - ends[count + k]) + FAINTEST * fabs(middle);
        if (!(scan->values[k].lo >= middle - reach && scan->values[k].hi <= middle + reach))
            return false;
    }
    return true;
}

static double excess_between(const pulse_scan *scan, double from, double to)
{
    double excess = 0;
    enclose(scan, from, to, scan->values);
    for (int k = 0; k < scan->self->flow->forcings.outputs; k++)
        excess = fmax(excess, fmax(scan->values[k].hi - scan->expected[k].hi,
                                   scan->expected[k].lo - scan->values[k].lo));
    return excess;
}

/* Branch and bound, to within half the height of the pulse. */
static void seek_peak(pulse_scan *scan, double from, double to, int depth)
{
    if (depth >= HZ_MAX_SCAN_DEPTH || ++scan->boxes > MAX_BOXES ||
        !(excess_between(scan, from, to) > 2 * scan->excess))
        return;
    const double middle = 0.5 * (from + to), excess = excess_between(scan, middle, middle);
    if (excess > scan->excess && isfinite(excess)) {
        scan->excess = excess;
        scan->peak = middle;
    }
    seek_peak(scan, from, middle, depth + 1);
    seek_peak(scan, middle, to, depth + 1);
}

double hz_missed_pulse(const hz_integrator *self, double start)
{
    const int count = self->flow->forcings.outputs;
    if (count == 0)
        return NAN;
    HZ_SCRATCH(local, &self->flow->system->arena);
    pulse_scan scan = {.self = self,
                       .box = HZ_NEW(&local, hz_interval, self->flow->inputs),
                       .values = HZ_NEW(&local, hz_interval, 4L * count),
                       .expected = HZ_NEW(&local, hz_interval, count),
                       .peak = NAN,
                       .excess = DBL_MIN};
    if (local.failed)
        return NAN;
    hz_integrator_load(self, self->time, hz_integrator_coordinates(self));
    for (int i = 0; i < self->flow->inputs; i++)
        scan.box[i] = hz_point(self->inputs[i]);
    if (stays_between_ends(&scan, start, self->time, &local))
        return NAN;
    expect(&scan, start, self->time, scan.values);
    seek_peak(&scan, start, self->time, 0);
    return scan.peak;
}
