#include "analysis/attractors/attractor.h"

#include "base/vector.h"

#include <stdlib.h>

/* As shares of a state's range: two maxima are one on a cycle, and on an irregular attractor, where
 * they are only drawn. A state is constant if its range is below the last share of its size. */
static const double SAME_PEAK = 1e-5, DRAWN_PEAK = 2e-3, CONSTANT = 1e-9;

/* A point is on a cycle within this distance. A state's extent counts as at least the second share
 * of its scale. */
static const double CYCLE_REACH = 1e-3, LEAST_EXTENT = 1e-3;

/* The points of a cycle that are kept for each turn, at the least. */
enum { CYCLE_POINTS = 240 };

const char *hz_attractor_kind_name(hz_attractor_kind kind)
{
    static const char *const NAMES[] = {[HZ_EQUILIBRIUM] = "equilibrium", [HZ_CYCLE] = "cycle",
                                        [HZ_INVARIANT_TORUS] = "torus",   [HZ_CHAOS] = "chaos",
                                        [HZ_UNBOUNDED] = "unbounded",     [HZ_UNKNOWN] = "unknown"};
    return NAMES[kind];
}

/* The vertex of the parabola through three points, of which the middle one is the highest. */
static double summit(const double *t, const double *v)
{
    const double rise = (v[1] - v[0]) / (t[1] - t[0]),
                 bend = ((v[2] - v[1]) / (t[2] - t[1]) - rise) / (t[2] - t[0]),
                 slope = rise + bend * (t[1] - t[0]), gain = -slope * slope / (4 * bend);
    return gain <= v[1] - fmin(v[0], v[2]) ? v[1] + gain : v[1];
}

/* A long run of a map has tens of thousands. So they are first dealt into as many equal bins, which
 * leaves little to compare. */
static void sort_maxima(hz_doubles maxima, hz_arena *arena)
{
    const int count = maxima.count;
    HZ_SCRATCH(local, arena);
    const double *values = HZ_COPY(&local, maxima.items, count);
    int *bins = HZ_NEW(&local, int, count), *starts = HZ_NEW(&local, int, count + 1);
    if (local.failed)
        return;
    double low = *values, high = low;
    for (int k = 1; k < count; k++) {
        low = values[k] < low ? values[k] : low;
        high = values[k] > high ? values[k] : high;
    }
    for (int k = 0; k < count; k++) {
        const double share = (values[k] - low) / (high - low);
        starts[bins[k] = share < 1 ? (int)(share * (count - 1)) : count - 1]++;
    }
    for (int bin = 0; bin < count; bin++)
        starts[bin + 1] += starts[bin];
    for (int k = 0; k < count; k++)
        maxima.items[--starts[bins[k]]] = values[k];
    for (int bin = 0; bin < count; bin++)
        if (starts[bin + 1] > starts[bin] + 1)
            qsort(maxima.items + starts[bin], (size_t)(starts[bin + 1] - starts[bin]),
                  sizeof(double), hz_ascending);
}

static hz_doubles maxima_of(const hz_system *system, hz_doubles points, int state, double period,
                            hz_arena *arena)
{
    const int count = points.count / system->inputs - (period > 0);
    const bool steps = hz_kind_of(system->model)->discrete; /* each value then counts */
    hz_doubles maxima = {0};
    for (int at = period == 0; at < count - (period == 0); at++) {
        double t[3], v[3];
        for (int k = 0; k < 3; k++) {
            const int sample = at + k - 1;
            const double *point =
                points.items + (long)(sample < 0 ? count - 1 : sample) * system->inputs;
            t[k] = point[system->n] - (sample < 0) * period;
            v[k] = point[state];
        }
        if (steps || (v[1] > v[0] && v[1] >= v[2]))
            HZ_APPEND(arena, maxima, steps ? v[1] : summit(t, v));
    }
    if (maxima.count > 0)
        sort_maxima(maxima, arena);
    return maxima;
}

static hz_doubles distinct(hz_doubles sorted, double gap, hz_arena *arena)
{
    hz_doubles kept = {0};
    HZ_EACH (const double, value, sorted)
        if (kept.count == 0 || *value > kept.items[kept.count - 1] + gap)
            HZ_APPEND(arena, kept, *value);
    return kept;
}

static int gcd(int a, int b)
{
    return b == 0 ? a : gcd(b, a % b);
}

/* An orbit that goes round k times passes each peak a multiple of k times. Returns the greatest
 * divisor of `rounds` that these peaks allow; 0 stands for any number. */
static int common_rounds(int rounds, hz_doubles maxima, hz_doubles peaks)
{
    for (int k = 0, at = 0; k < peaks.count; k++) {
        const int first = at;
        while (at < maxima.count && (k + 1 == peaks.count || maxima.items[at] < peaks.items[k + 1]))
            at++;
        rounds = gcd(rounds, at - first);
    }
    return rounds;
}

static const char *face_name(const hz_system *system, const bool *absent, hz_arena *arena)
{
    hz_text text = {.arena = arena};
    for (int i = 0; i < system->n; i++)
        if (absent[i] && system->nonnegative[i])
            hz_text_add(&text, "%s%s", text.length ? ", " : "without ",
                        hz_model_variable_name(system->model, i));
    return text.length ? hz_text_string(&text) : NULL;
}

/* Sets one state's extent and peaks, and returns all its maxima, which live in `scratch`. */
static hz_doubles survey_state(hz_attractor *self, const hz_system *system, hz_doubles points,
                               int state, bool absent, hz_arena *scratch, hz_arena *arena)
{
    double *min = &self->min[state], *max = &self->max[state];
    for (long at = state; at < points.count; at += system->inputs) {
        *min = absent ? 0 : fmin(*min, points.items[at]);
        *max = absent ? 0 : fmax(*max, points.items[at]);
    }
    const double range = *max - *min;
    const hz_doubles maxima = range > CONSTANT * fabs(*max)
                                  ? maxima_of(system, points, state, self->period, scratch)
                                  : (hz_doubles){0};
    if (maxima.count == 0) {
        HZ_APPEND(arena, self->peaks[state], *max);
        return maxima;
    }
    self->peaks[state] =
        distinct(maxima, range * (self->period > 0 ? SAME_PEAK : DRAWN_PEAK), arena);
    *max = fmax(*max, maxima.items[maxima.count - 1]);
    return maxima;
}

int hz_survey_attractor(hz_attractor *self, const hz_system *system, hz_doubles points,
                        const bool *absent, hz_arena *arena)
{
    HZ_SCRATCH(local, arena);
    int rounds = 0;
    self->min = HZ_COPY(arena, points.items, system->n);
    self->max = HZ_COPY(arena, points.items, system->n);
    self->peaks = HZ_NEW(arena, hz_doubles, system->n);
    self->name = self->name ? self->name : face_name(system, absent, arena);
    for (int i = 0; !arena->failed && i < system->n; i++) {
        const hz_doubles maxima = survey_state(self, system, points, i, absent[i], &local, arena);
        rounds = common_rounds(rounds, maxima, self->peaks[i]);
    }
    return hz_max(rounds, 1);
}

static void add_exponent(hz_attractor *self, hz_arena *arena, double value, double error)
{
    if (!HZ_PUSH(arena, self->exponents, value) || !HZ_PUSH(arena, self->errors, error))
        return;
    for (int at = self->exponents.count - 1; at > 0 && self->exponents.items[at - 1] < value;
         at--) {
        self->exponents.items[at] = self->exponents.items[at - 1];
        self->errors.items[at] = self->errors.items[at - 1];
        self->exponents.items[at - 1] = value;
        self->errors.items[at - 1] = error;
    }
}

static void add_to_cloud(hz_attractor *self, int n, const double *point, hz_arena *arena)
{
    HZ_EXTEND(arena, self->cloud, point, n);
}

/* With forcing, the cloud is the point at the start of each period. */
static void gather_cloud(hz_attractor *self, const hz_orbit *orbit, double forcing, hz_arena *arena)
{
    int turns = 1;
    for (int i = 0; !arena->failed && i < orbit->time; i++)
        turns = hz_max(turns, self->peaks[i].count);
    const int n = orbit->time, count = orbit->weights.count,
              stride = hz_max(1, count / (CYCLE_POINTS * turns));
    for (int at = 0, periods = 0; at < count; at++) {
        const double *point = hz_orbit_point(orbit, at),
                     *next = hz_orbit_point(orbit, hz_min(at + 1, count - 1));
        if (forcing > 0 ? point[n] + next[n] > 2 * periods * forcing && at + 1 < count
                        : at % stride == 0 || at + 1 == count) {
            add_to_cloud(self, n, point, arena);
            periods++;
        }
    }
}

static void describe_orbit(hz_attractor *self, const hz_dynamics *dynamics, const hz_orbit *orbit,
                           hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    const double forcing = hz_forcing_period(dynamics->search, orbit->points.items);
    HZ_SCRATCH(local, arena);
    bool *absent = HZ_NEW(&local, bool, system->n);
    if (!absent)
        return;
    for (int i = 0; i < system->n; i++)
        absent[i] = orbit->points.items[i] == 0 && hz_orbit_point(orbit, 1)[i] == 0;
    self->period = orbit->period;
    const int rounds = hz_survey_attractor(self, system, orbit->points, absent, arena);
    bool moves = false;
    for (int i = 0; !arena->failed && i < system->n; i++)
        moves |= !hz_close(self->min[i], self->max[i], sqrt(CONSTANT));
    self->kind = moves || forcing == 0 ? HZ_CYCLE : HZ_EQUILIBRIUM;
    if (self->kind == HZ_EQUILIBRIUM)
        self->period = 0;
    else if (forcing == 0)
        self->period /= rounds;
    self->reach = CYCLE_REACH;
    gather_cloud(self, orbit, forcing, arena);
    if (forcing == 0)
        add_exponent(self, arena, 0, 0);
    for (int k = 0; k < orbit->order; k++)
        add_exponent(self, arena, orbit->logarithms[k].re / orbit->period,
                     orbit->logarithms[k].error / orbit->period);
}

static void describe_rest(hz_attractor *self, const hz_dynamics *dynamics, hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    HZ_SCRATCH(local, arena);
    const bool *none = HZ_NEW(&local, bool, system->n);
    if (none)
        hz_survey_attractor(self, system, (hz_doubles){self->point, system->inputs, 0}, none,
                            arena);
    for (int k = 0; self->listed && k < self->listed->order; k++)
        add_exponent(self, arena, self->listed->eigenvalues[k].re,
                     self->listed->eigenvalues[k].error);
    self->neutral = !self->listed || self->listed->dimension > 0;
    if (self->neutral)
        self->note = "a continuum, or equilibria that the search did not list; where a solution "
                     "stops depends on its start";
    else if (self->listed->stability != HZ_STABLE)
        self->note = "not hyperbolic, or on a kink; only the runs show that it attracts";
    else
        self->note = NULL;
}

hz_attractor hz_regular_attractor(const hz_dynamics *dynamics, const hz_omega_limit *limit,
                                  hz_arena *arena)
{
    const hz_system *system = dynamics->flow.system;
    hz_attractor self = {
        .name = limit->equilibrium ? limit->equilibrium->name : NULL,
        .listed = limit->equilibrium,
        .neutral = limit->closed,
        .note = limit->closed ? "one of a family of closed orbits, of which none attracts" : NULL};
    if (limit->kind == HZ_PERIODIC && limit->orbit.weights.count < 2)
        return (hz_attractor){.kind = HZ_UNKNOWN, .note = "an orbit could not be followed round"};
    if (!(self.point =
              HZ_COPY(arena, limit->kind == HZ_PERIODIC ? limit->orbit.points.items : limit->point,
                      system->inputs)))
        return self;
    self.point[system->n] = 0;
    if (limit->kind == HZ_PERIODIC)
        describe_orbit(&self, dynamics, &limit->orbit, arena);
    else
        describe_rest(&self, dynamics, arena);
    if (limit->closed) { /* they are those of one orbit alone */
        self.period = 0;
        self.exponents.count = self.errors.count = 0;
    }
    return self;
}

double hz_distance_from(const hz_attractor *self, const hz_dynamics *dynamics, const double *scales,
                        const double *point, double enough)
{
    const int n = dynamics->flow.system->n;
    const long next = self->kind == HZ_CYCLE && !dynamics->search->kind->stroboscopic ? n : 0;
    double weights[HZ_MAX_CYCLE_STATES], least = INFINITY;
    for (int i = 0; i < n && self->cloud.count > 0; i++) {
        const double extent =
            fmax(self->max[i] - self->min[i],
                 LEAST_EXTENT * (self->max[i] != 0 ? fabs(self->max[i]) : scales[i]));
        weights[i] = 1 / (extent * extent);
        if (fmax(self->min[i] - point[i], point[i] - self->max[i]) > 2 * self->reach * extent)
            return INFINITY;
    }
    for (const double *a = self->cloud.items;
         a && a + next < self->cloud.items + self->cloud.count && least >= enough * enough;
         a += n) {
        double square = 0, along = 0, length = DBL_MIN;
        for (int i = 0; i < n; i++) {
            const double offset = point[i] - a[i], edge = a[next + i] - a[i];
            square += weights[i] * offset * offset;
            along += weights[i] * offset * edge;
            length += weights[i] * edge * edge;
        }
        const double share = next ? hz_clamp(along / length, 0, 1) : 0;
        square += share * (share * length - 2 * along);
        least = square < least ? square : least;
    }
    return sqrt(fmax(least, 0));
}
