#include "report/json.h"

#include "analysis/trade.h"

#include <math.h>

json_t *hz_json_number(double value)
{
    return isfinite(value) ? json_real(value == 0 ? 0 : value) : json_null();
}

json_t *hz_json_numbers(int count, const double *values, int stride)
{
    json_t *array = json_array();
    for (long i = 0; i < count; i++)
        json_array_append_new(array, hz_json_number(values[i * stride]));
    return array;
}

json_t *hz_json_complex(double re, double im)
{
    return hz_json_numbers(2, (double[]){re, im}, 1);
}

json_t *hz_json_state(const hz_model *model, const double *state)
{
    const int fields = model->states.count;
    json_t *object = json_object();
    for (int i = 0; i < fields; i++)
        json_object_set_new(object, hz_model_variable_name(model, i),
                            model->space ? hz_json_numbers(model->cells, &state[i], fields)
                                         : hz_json_number(state[i]));
    return object;
}

json_t *hz_json_strings(hz_strings strings)
{
    json_t *array = json_array();
    for (int i = 0; i < strings.count; i++)
        json_array_append_new(array, json_string(strings.items[i]));
    return array;
}

json_t *hz_json_polyline(hz_polyline path)
{
    json_t *array = json_array();
    HZ_EACH (const hz_xy, point, path)
        json_array_append_new(array, hz_json_complex(point->x, point->y));
    return array;
}

json_t *hz_json_axis(const hz_axis *axis)
{
    return json_pack("{ss so sb ss*}", "name", axis->parameter->name, "range",
                     hz_json_numbers(2, (double[]){axis->low, axis->high}, 1), "log", axis->log,
                     "vary", axis->varied ? axis->varied->name : NULL);
}

json_t *hz_json_varied(const hz_model *model, int count, const hz_axis *axes, const double *place)
{
    json_t *object = NULL;
    for (int k = 0; k < count; k++)
        if (axes[k].varied) {
            object = object ? object : json_object();
            json_object_set_new(object, axes[k].varied->name,
                                hz_json_number(hz_varied_value(model, count, axes, place, k)));
        }
    return object;
}

json_t *hz_json_header(const char *command, const hz_model *model)
{
    json_t *parameters = json_object();
    HZ_EACH (const int, index, model->parameters)
        json_object_set_new(parameters, model->symbols.items[*index].name,
                            hz_json_number(model->symbols.items[*index].number));
    json_t *header = json_pack("{si ss ss* so}", "format", 1, "command", command, "title",
                               model->title, "parameters", parameters);
    if (model->space) {
        json_t *centers = json_array();
        for (int cell = 0; cell < model->cells; cell++)
            json_array_append_new(centers, hz_json_number(hz_cell_center(model, cell)));
        json_object_set_new(header, "space",
                            json_pack("{ss so}", "name", model->space->name, "values", centers));
    }
    return header;
}

bool hz_json_write_open(json_t *object, FILE *out)
{
    const bool written =
        object && fputc('{', out) != EOF && json_dumpf(object, out, JSON_EMBED) == 0;
    json_decref(object);
    return written;
}

bool hz_json_write(json_t *object, FILE *out)
{
    return hz_json_write_open(object, out) && fputs("}\n", out) != EOF;
}

json_t *hz_json_multipliers(int count, const hz_eigenvalue *exponents, double period)
{
    json_t *list = json_array();
    for (int k = 0; k < count; k++) {
        const hz_complex multiplier = hz_multiplier(exponents[k], period);
        json_array_append_new(list, hz_json_complex(creal(multiplier), cimag(multiplier)));
    }
    return list;
}
