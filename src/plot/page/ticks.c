#include "plot/page/ticks.h"

#include "base/vector.h"

double hz_scale_fraction(const hz_scale_spec *scale, double value)
{
    return hz_axis_fraction(&(hz_axis){.low = scale->low, .high = scale->high, .log = scale->log},
                            value);
}

double hz_round_step(double least)
{
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    return power * (ratio <= 1.0001 ? 1 : ratio <= 2.0001 ? 2 : ratio <= 5.0001 ? 5 : 10);
}

/* All labels get the same number of decimals, or all a power of ten. */
static const char *linear_label(hz_arena *arena, double value, double step, double largest)
{
    const int decimals = (int)fmax(0, -floor(log10(step) + 1e-9));
    if (largest >= 1e5 || largest < 2e-3)
        return value == 0 ? "0"
                          : hz_typeset_scientific(arena, value,
                                                  1 + (int)(floor(log10(fabs(value)) + 1e-9) -
                                                            floor(log10(step) + 1e-9)));
    return hz_format(arena, "%s%.*f", value < 0 ? "−" : "", decimals, fabs(value));
}

static hz_ticks linear_ticks(hz_arena *arena, const hz_scale_spec *scale, int most)
{
    const double step = hz_round_step((scale->high - scale->low) / most),
                 largest = fmax(fabs(scale->low), fabs(scale->high));
    const int parts = hz_close(step / pow(10, floor(log10(step) + 1e-9)), 5, 0.01) ? 5 : 2;
    const double first = ceil(scale->low / step * parts - 1e-6);
    hz_ticks ticks = {0};
    for (int i = 0; i < 200 && (first + i) * step / parts <= scale->high + 1e-6 * step; i++) {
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
    const bool plain = scale->low >= 0.9e-3 && scale->high <= 1.1e4;
    hz_ticks ticks = {0};
    for (int exponent = (int)floor(log10(scale->low)); exponent <= (int)ceil(log10(scale->high));
         exponent++)
        for (int digit = 1; digit <= (decades > 8 ? 1 : 9); digit++) {
            const double value = digit * pow(10, exponent);
            const bool labelled = digit == 1 ? exponent % stride == 0
                                             : 3 * decades <= most && (digit == 2 || digit == 5);
            const char *text = !labelled ? NULL
                               : plain   ? hz_typeset_number(arena, value, 6)
                                         : hz_typeset_scientific(arena, value, 1);
            if (value >= scale->low * (1 - 1e-9) && value <= scale->high * (1 + 1e-9) &&
                (labelled || stride <= 5))
                HZ_APPEND(arena, ticks, ((hz_tick){value, text}));
        }
    return ticks;
}

hz_ticks hz_choose_ticks(hz_arena *arena, const hz_scale_spec *scale, int most)
{
    return scale->log && scale->high > 20 * scale->low ? log_ticks(arena, scale, most)
                                                       : linear_ticks(arena, scale, most);
}

void hz_scale_to_range(hz_scale_spec *scale, double low, double high)
{
    if (!(low <= high))
        return;
    low = scale->log ? log(low) : low;
    high = scale->log ? log(high) : high;
    const double size = fmax(fabs(low), fabs(high));
    const double margin = high - low > 1e-7 * size ? 0.08 * (high - low)
                          : size > 0               ? 0.1 * size
                                                   : 1;
    scale->low = scale->log ? exp(low - margin) : low - margin;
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
