#include "cli/call.h"

#include "analysis/trade.h"
#include "cli/cluster.h"
#include "cli/ticker.h"

#include <math.h>
#include <string.h>

const char *hz_call_value(const hz_call *call, const char *option)
{
    const char *value = NULL;
    HZ_EACH (const hz_setting, setting, call->settings)
        value = hz_same(setting->option->name, option) ? setting->value : value;
    return value;
}

hz_strings hz_call_values(hz_call *call, const char *option)
{
    hz_strings values = {0};
    HZ_EACH (const hz_setting, setting, call->settings)
        if (hz_same(setting->option->name, option))
            HZ_APPEND(&call->arena, values, setting->value);
    return values;
}

const char *hz_call_require(hz_call *call, const char *option)
{
    const char *value = hz_call_value(call, option);
    if (!value && hz_call_ok(call))
        hz_fail(&call->error, HZ_BAD_INPUT, "%s needs %s%s\n    example: hurwitz %s %s",
                call->command->name, option[1] ? "--" : "-", option, call->command->name,
                call->command->example);
    return value;
}

double hz_call_number(hz_call *call, const char *option, double fallback, double low, double high)
{
    const char *text = hz_call_value(call, option), *end = NULL;
    if (!text)
        return fallback;
    double value = hz_parse_double(text, &end);
    if (end == text || *end)
        value = call->model
                    ? hz_constant_formula(call->model, hz_format(&call->arena, "--%s", option),
                                          text, &call->error)
                    : NAN;
    if (value >= low && value <= high)
        return value;
    if (hz_call_ok(call))
        hz_fail(&call->error, HZ_BAD_INPUT,
                "--%s %s: it must be a number within the limits %g and %g", option, text, low,
                high);
    return fallback;
}

int hz_call_integer(hz_call *call, const char *option, int fallback, int low, int high)
{
    const double value = hz_call_number(call, option, fallback, low, high);
    if (value != floor(value))
        hz_fail(&call->error, HZ_BAD_INPUT, "--%s must be a whole number", option);
    return (int)value;
}

bool hz_call_axis(hz_call *call, hz_axis *axis)
{
    const char *x = hz_call_require(call, "x");
    return x && hz_axis_parse(call->model, x, axis, &call->error) == HZ_OK;
}

void hz_tell_warnings(hz_strings warnings)
{
    for (int i = 0; i < warnings.count; i++)
        hz_tell("hurwitz: warning: %s\n", warnings.items[i]);
}

bool hz_call_axes(hz_call *call, hz_model **model, int count, hz_axis *axes)
{
    const char *x = hz_call_require(call, "x"), *y = count > 1 ? hz_call_require(call, "y") : NULL;
    hz_model *traded = NULL;
    if (!hz_call_ok(call) ||
        hz_read_axes(*model, count, (const char *[]){x, y}, hz_call_items(call, "vary"), axes,
                     &traded, &call->error) != HZ_OK ||
        (traded && !HZ_PUSH(&call->arena, call->replaced, *model))) {
        hz_model_free(traded);
        return false;
    }
    if (traded)
        hz_tell_warnings((*model = traded)->warnings);
    return true;
}

hz_strings hz_call_split(hz_call *call, const char *list)
{
    hz_strings items = {0};
    for (const char *at = list; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL)
        HZ_APPEND(&call->arena, items, hz_format(&call->arena, "%.*s", (int)strcspn(at, ","), at));
    return items;
}

hz_strings hz_call_items(hz_call *call, const char *option)
{
    hz_strings all = {0};
    const hz_strings lists = hz_call_values(call, option);
    for (int i = 0; i < lists.count; i++) {
        const hz_strings items = hz_call_split(call, lists.items[i]);
        HZ_EXTEND(&call->arena, all, items.items, items.count);
    }
    return all;
}

bool hz_is_override(const hz_option *option)
{
    return hz_same(option->name, "set") || hz_same(option->name, "init") ||
           hz_same(option->name, "domain");
}

hz_model *hz_call_load(hz_call *call, const char *path, const char *also_set)
{
    hz_strings overrides = {0};
    hz_model *model = NULL;
    hz_ticker_stage("reading the case");
    HZ_EACH (const hz_setting, setting, call->settings) {
        if (hz_is_override(setting->option)) {
            HZ_APPEND(&call->arena, overrides, setting->option->name);
            HZ_APPEND(&call->arena, overrides, setting->value);
        }
    }
    HZ_APPEND(&call->arena, overrides, also_set ? "set" : NULL);
    HZ_APPEND(&call->arena, overrides, also_set);
    if (!HZ_PUSH(&call->arena, overrides, NULL))
        hz_out_of_memory(&call->error);
    else if (hz_model_load(path, overrides.items, &model, &call->error) == HZ_OK && !also_set)
        hz_tell_warnings(model->warnings);
    hz_ticker_stage(NULL);
    return model;
}

void hz_call_gap(hz_call *call, const char *gap)
{
    hz_tell("hurwitz: left undone: %s\n", gap);
    call->exit_status = HZ_EXIT_INCOMPLETE;
}

void hz_call_gaps(hz_call *call, hz_strings gaps)
{
    for (int i = 0; i < gaps.count; i++)
        hz_call_gap(call, gaps.items[i]);
}
