#include "analysis/axis.h"

#include "lang/parser.h"
#include "model/system.h"

#include <string.h>

double hz_constant_formula(const hz_model *model, const char *option, const char *text,
                           hz_error *error)
{
    hz_system system;
    double value = NAN;
    if (hz_system_open(&system, model, error) == HZ_OK) {
        hz_tree tree = hz_parse_formula(&system.log, option, text);
        value = tree ? hz_lower_number(&system.scope, tree) : NAN;
    }
    if (hz_system_status(&system) != HZ_OK)
        value = NAN;
    hz_system_close(&system);
    return value;
}

/* Cuts the text at the first `sign` and returns what follows, or NULL. */
static char *split_at(char *text, char sign)
{
    char *at = text ? strchr(text, sign) : NULL;
    if (at)
        *at++ = '\0';
    return at;
}

static hz_status read_axis(const hz_model *model, char *text, hz_axis *axis, hz_error *error)
{
    const size_t length = strlen(text);
    *axis = (hz_axis){.log = length > 4 && hz_same(text + length - 4, ":log")};
    text[length - (axis->log ? 4 : 0)] = '\0';
    char *low = split_at(text, '='), *high = split_at(low, ':');
    axis->parameter = hz_model_varying(model, text, error);
    if (!axis->parameter)
        return HZ_BAD_INPUT;
    if (low ? !high || strchr(high, ':') : isnan(axis->parameter->low))
        return hz_fail(error, HZ_BAD_INPUT,
                       "the axis '%s' needs a range\n    hint: write %s=0:1 or %s=0.001:10:log, or "
                       "give the parameter a range in the case: param %s = 0.5 in [0, 1]",
                       text, text, text, text);
    axis->low = low ? hz_constant_formula(model, text, low, error) : axis->parameter->low;
    axis->high = low ? hz_constant_formula(model, text, high, error) : axis->parameter->high;
    if (isnan(axis->low) || isnan(axis->high))
        return HZ_BAD_INPUT;
    if (!(axis->low < axis->high) || !isfinite(axis->high - axis->low))
        return hz_fail(error, HZ_BAD_INPUT,
                       "the range of '%s' must rise, but it runs from %s to %s", text,
                       hz_shortest(axis->low).text, hz_shortest(axis->high).text);
    if (axis->log && axis->low <= 0)
        return hz_fail(error, HZ_BAD_INPUT, "the log axis '%s' must start above 0", text);
    if (axis->log && !isfinite(axis->high / axis->low))
        return hz_fail(error, HZ_BAD_INPUT, "the log axis '%s' is past the limit of 308 decades",
                       text);
    return HZ_OK;
}

hz_status hz_axis_parse(const hz_model *model, const char *text, hz_axis *axis, hz_error *error)
{
    hz_arena arena = {0};
    char *copy = hz_substring(&arena, text, (long)strlen(text));
    const hz_status status = copy ? read_axis(model, copy, axis, error) : hz_out_of_memory(error);
    hz_arena_free(&arena);
    return status;
}

hz_status hz_axes_parse(const hz_model *model, const char *x, const char *y, hz_axis *axes,
                        hz_error *error)
{
    const hz_status first = hz_axis_parse(model, x, &axes[0], error),
                    second = hz_axis_parse(model, y, &axes[1], error);
    if (first != HZ_OK || second != HZ_OK)
        return first != HZ_OK ? first : second;
    return axes[0].parameter == axes[1].parameter
               ? hz_fail(error, HZ_BAD_INPUT, "both axes are '%s'; choose two parameters",
                         axes[0].parameter->name)
               : HZ_OK;
}

double hz_axis_value(const hz_axis *axis, double fraction)
{
    if (fraction == 1)
        return axis->high;
    return axis->log ? axis->low * pow(axis->high / axis->low, fraction)
                     : axis->low + fraction * (axis->high - axis->low);
}

double hz_axis_fraction(const hz_axis *axis, double value)
{
    return axis->log ? log(value / axis->low) / log(axis->high / axis->low)
                     : (value - axis->low) / (axis->high - axis->low);
}

double hz_axis_slope(const hz_axis *axis, double value)
{
    return axis->log ? value * log(axis->high / axis->low) : axis->high - axis->low;
}
