#include "plot/page/ticks.h"

#include "base/vector.h"

/* Rounding must not move a round number to the wrong side of a test. These slacks are for a power
 * of ten, in its logarithm or relatively; for a tick at an end, in steps; for a step of 1, 2 or 5;
 * and for telling a step of 5 from the others. */
static const double DECADE_SLACK = 1e-9, END_SLACK = 1e-6, STEP_SLACK = 1e-4, FIVE_SLACK = 0.01;

/* Outside these sizes, labels would have too many zeros, and take a power of ten: on a linear
 * scale, and on a log scale, where they are just beyond 0.001 and 10000. */
static const double PLAIN_LOW = 2e-3, PLAIN_HIGH = 1e5, PLAIN_LOG_LOW = 0.9e-3,
                    PLAIN_LOG_HIGH = 1.1e4;

/* A log scale whose ends differ by less has too few decades, and gets linear ticks. */
static const double LEAST_LOG_RATIO = 20;

/* The most ticks, which ends the loop on a range lost in rounding; and the most decades that have
 * room for a tick at each digit. */
enum { MAX_TICKS = 200, MAX_DIVIDED_DECADES = 8 };

/* Data that vary by less than this share of their size are constant. The margin is a share of their
 * range, or else of their size. */
static const double FLAT = 1e-7, MARGIN = 0.08, FLAT_MARGIN = 0.1;

static double decade_of(double x)
{
    return floor(log10(x) + DECADE_SLACK);
}

double hz_scale_fraction(const hz_scale_spec *scale, double value)
{
    return hz_axis_fraction(&(hz_axis){.low = scale->low, .high = scale->high, .log = scale->log},
                            value);
}

double hz_round_step(double least)
{
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    return power * (ratio <= 1 + STEP_SLACK   ? 1
                    : ratio <= 2 + STEP_SLACK ? 2
                    : ratio <= 5 + STEP_SLACK ? 5
                                              : 10);
}

/* All labels get the same number of decimals, or all a power of ten. */
static const char *linear_label(hz_arena *arena, double value, double step, double largest)
{
    const int decimals = (int)fmax(0, -decade_of(step));
    if (largest >= PLAIN_HIGH || largest < PLAIN_LOW)
        return value == 0 ? "0"
                          : hz_typeset_scientific(
                                arena, value, 1 + (int)(decade_of(fabs(value)) - decade_of(step)));
    return hz_format(arena, "%s%.*f", value < 0 ? "−" : "", decimals, fabs(value));
}

static hz_ticks linear_ticks(hz_arena *arena, const hz_scale_spec *scale, int most)
{
    const double step = hz_round_step((scale->high - scale->low) / most),
                 largest = fmax(fabs(scale->low), fabs(scale->high));
    const int parts = hz_close(step / pow(10, decade_of(step)), 5, FIVE_SLACK) ? 5 : 2;
    const double first = ceil(scale->low / step * parts - END_SLACK);
    hz_ticks ticks = {0};
    for (int i = 0; i < MAX_TICKS && (first + i) * step / parts <= scale->high + END_SLACK * step;
         i++) {
        const double value = (first + i) * step / parts;
        HZ_APPEND(arena, ticks,
                  ((hz_tick){value, fmod(first + i, parts) == 0
                                        ? linear_label(arena, value, step, largest)
                                        : NULL}));
    }
    return ticks;
}

static hz_ticks log_ticks(hz_arena *arena, const hz_scale_spec *scale, int most)
{
    const double decades = log10(scale->high / scale->low);
    const int stride = (int)hz_round_step(fmax(1, decades / most));
    const bool plain = scale->low >= PLAIN_LOG_LOW && scale->high <= PLAIN_LOG_HIGH;
    hz_ticks ticks = {0};
    for (int exponent = (int)floor(log10(scale->low)); exponent <= (int)ceil(log10(scale->high));
         exponent++)
        for (int digit = 1; digit <= (decades > MAX_DIVIDED_DECADES ? 1 : 9); digit++) {
            const double value = digit * pow(10, exponent);
            const bool labelled = digit == 1 ? exponent % stride == 0
                                             : 3 * decades <= most && (digit == 2 || digit == 5);
            const char *text = !labelled ? NULL
                               : plain   ? hz_typeset_number(arena, value, 6)
                                         : hz_typeset_scientific(arena, value, 1);
            if (value >= scale->low * (1 - DECADE_SLACK) &&
                value <= scale->high * (1 + DECADE_SLACK) && (labelled || stride <= 5))
                HZ_APPEND(arena, ticks, ((hz_tick){value, text}));
        }
    return ticks;
}

hz_ticks hz_choose_ticks(hz_arena *arena, const hz_scale_spec *scale, int most)
{
    return scale->log && scale->high > LEAST_LOG_RATIO * scale->low
               ? log_ticks(arena, scale, most)
               : linear_ticks(arena, scale, most);
}

void hz_scale_to_range(hz_scale_spec *scale, double low, double high)
{
    if (!(low <= high))
        return;
    low = scale->log ? log(low) : low;
    high = scale->log ? log(high) : high;
    const double size = fmax(fabs(low), fabs(high));
    const double margin = high - low > FLAT * size ? MARGIN * (high - low)
                          : size > 0               ? FLAT_MARGIN * size
                                                   : 1;
    scale->low = scale->log                        ? exp(low - margin)
                 : low >= -FLAT * size && high > 0 ? fmax(0, low - margin)
                                                   : low - margin;
    scale->high = scale->log ? exp(high + margin) : high + margin;
}

static void fit_scale(const hz_panel *panel, hz_scale_spec *scale)
{
    double low = INFINITY, high = -INFINITY;
    if (scale->low < scale->high)
        return;
    HZ_EACH (const hz_item, item, panel->items)
        HZ_EACH (const hz_xy, point, item->points) {
            const double value = scale == &panel->x ? point->x : point->y;
            if (isfinite(value) && (value > 0 || !scale->log)) {
                low = fmin(low, value);
                high = fmax(high, value);
            }
        }
    hz_scale_to_range(scale, low <= high ? low : 1, low <= high ? high : 1);
}

void hz_fit_scales(hz_panel *panel)
{
    fit_scale(panel, &panel->x);
    fit_scale(panel, &panel->y);
}
