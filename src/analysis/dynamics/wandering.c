#include "analysis/dynamics/wandering.h"

#include "base/vector.h"

#include <stdlib.h>

enum { PARTS = 4, LEAST_TURNS = 20 /* of each state in each part */ };

/* The parts' ranges must share this much of the whole range. */
static const double OVERLAP = 0.6;

/* A result is granted this many times its spread among the parts, and this share of the range. */
static const double SPREADS = 3, RANGE_SHARE = 0.02;

typedef struct {
    hz_extent parts[PARTS];
    int fewest_turns;
} summary;

/* Of the tape's first output, or of a state if `tape` is NULL. */
static summary summarise(const hz_system *system, hz_doubles steps, const hz_tape *tape, int state)
{
    const long length = steps.count / system->inputs / PARTS;
    summary all = {.fewest_turns = INT32_MAX};
    for (int k = 0; k < PARTS; k++) {
        const double *first = steps.items + k * length * system->inputs,
                     *last = first + (length - 1) * system->inputs;
        hz_extent part = {INFINITY, -INFINITY, 0};
        double before = NAN, change = 0;
        int turns = 0;
        for (const double *point = first; point <= last; point += system->inputs) {
            double value = point[state];
            if (tape)
                hz_run(tape, point, &value);
            const double area = point == first
                                    ? 0
                                    : 0.5 * (value + before) *
                                          (point[system->n] - point[system->n - system->inputs]);
            part = (hz_extent){fmin(part.min, value), fmax(part.max, value),
                               part.mean + area / (last[system->n] - first[system->n])};
            turns += (value - before) * change < 0;
            change = value - before;
            before = value;
        }
        all.parts[k] = part;
        all.fewest_turns = hz_min(all.fewest_turns, turns);
    }
    return all;
}

static hz_loose_extent spread_of(const summary *all)
{
    hz_loose_extent spread = {HZ_EMPTY, HZ_EMPTY, HZ_EMPTY};
    for (const hz_extent *part = all->parts; part < all->parts + PARTS; part++)
        spread = (hz_loose_extent){hz_hull(spread.min, hz_point(part->min)),
                                   hz_hull(spread.max, hz_point(part->max)),
                                   hz_hull(spread.mean, hz_point(part->mean))};
    return spread;
}

static bool has_trend(const summary *all)
{
    int lows = 0, highs = 0;
    for (int k = 1; k < PARTS; k++) {
        lows += all->parts[k].min > all->parts[k - 1].min ? 1 : -1;
        highs += all->parts[k].max > all->parts[k - 1].max ? 1 : -1;
    }
    return abs(lows) == PARTS - 1 && abs(highs) == PARTS - 1;
}

/* A state that creeps, as an invader or a slow spiral does, shows a run still on its way. */
static bool is_stationary(const hz_system *system, hz_doubles steps, int state)
{
    const summary all = summarise(system, steps, NULL, state);
    const hz_loose_extent spread = spread_of(&all);
    return hz_close(spread.min.lo, spread.max.hi, sqrt(DBL_EPSILON)) ||
           (all.fewest_turns >= LEAST_TURNS && !has_trend(&all) &&
            spread.max.lo - spread.min.hi >= OVERLAP * (spread.max.hi - spread.min.lo));
}

static hz_interval granted(hz_interval spread, double range)
{
    return hz_around(hz_middle(spread), (0.5 + SPREADS) * hz_width(spread) + RANGE_SHARE * range);
}

/* The troughs of a population spread over decades, so they are granted a factor and not a share. */
static hz_interval granted_low(hz_interval spread, double range)
{
    const hz_interval plain = granted(spread, range);
    if (!(spread.lo > 0 && plain.lo < spread.lo / 2))
        return plain;
    return (hz_interval){spread.lo / 2 * pow(spread.lo / spread.hi, SPREADS), plain.hi};
}

hz_loose_extent hz_wandering_extent(const hz_system *system, hz_doubles steps, bool on_attractor,
                                    const hz_tape *tape)
{
    bool stationary = steps.count / system->inputs >= PARTS * LEAST_TURNS;
    for (int i = 0; stationary && !on_attractor && i < system->n; i++)
        stationary = is_stationary(system, steps, i);
    if (!stationary)
        return (hz_loose_extent){HZ_ENTIRE, HZ_ENTIRE, HZ_ENTIRE};
    const summary all = summarise(system, steps, tape, 0);
    const hz_loose_extent spread = spread_of(&all);
    const double range = spread.max.hi - spread.min.lo;
    return (hz_loose_extent){granted_low(spread.min, range), granted(spread.max, range),
                             granted(spread.mean, range)};
}
