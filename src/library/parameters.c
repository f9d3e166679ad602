#include "library/indexing.h"
#include "model/model.h"

#include <math.h>

static const hz_symbol *parameter_at(const hz_model *model, int parameter)
{
    const int *symbol = HZ_ITEM(model->parameters, parameter);
    return symbol ? &model->symbols.items[*symbol] : NULL;
}

int hz_model_parameter_count(const hz_model *model)
{
    return model->parameters.count;
}

const char *hz_model_parameter_name(const hz_model *model, int parameter)
{
    const hz_symbol *symbol = parameter_at(model, parameter);
    return symbol ? symbol->name : NULL;
}

double hz_model_parameter_value(const hz_model *model, int parameter)
{
    const hz_symbol *symbol = parameter_at(model, parameter);
    return symbol ? symbol->number : NAN;
}
