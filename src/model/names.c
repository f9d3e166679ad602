/* Looking names up in a model, and guessing what a wrong one meant. */
#include "base/vector.h"
#include "lang/lexer.h"
#include "model/model.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_COMPARED = 40 };

hz_symbol *hz_model_symbol(const hz_model *model, const char *name)
{
    const int index = hz_names_find(&model->names, name);
    return index < 0 ? NULL : &model->symbols.items[index];
}

static int edit_distance(const char *a, const char *b)
{
    const int length = (int)strlen(b);
    int row[LONGEST_COMPARED + 1];
    if (length > LONGEST_COMPARED || strlen(a) > LONGEST_COMPARED)
        return LONGEST_COMPARED;
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int replaced = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = hz_min(replaced, 1 + hz_min(row[j], row[j - 1]));
        }
    }
    return row[length];
}

const char *hz_model_suggest(const hz_model *model, hz_arena *arena, const char *name)
{
    const char *nearest = NULL, *product = NULL;
    int least = strlen(name) > 4 ? 3 : strlen(name) > 1 ? 2 : 0;
    HZ_EACH (const hz_symbol, symbol, model->symbols) {
        if (!strcasecmp(symbol->name, name))
            return hz_format(arena, "did you mean '%s'? Upper and lower case differ", symbol->name);
        if (hz_starts_with(symbol->name, name) && symbol->name[strlen(name)] == '[')
            return hz_format(arena, "it needs an index, as in %s", symbol->name);
        if (hz_starts_with(name, symbol->name) &&
            hz_model_symbol(model, name + strlen(symbol->name)))
            product = hz_format(arena, "did you mean the product %s*%s?", symbol->name,
                                name + strlen(symbol->name));
        const int distance = edit_distance(name, symbol->name);
        if (distance < least) {
            least = distance;
            nearest = symbol->name;
        }
    }
    if (hz_same(name, "e"))
        return "for the exponential write exp(x); otherwise declare it with 'param e = ...'";
    if (hz_same(name, "R0") || hz_same(name, "R_0"))
        return "define it, as in 'R0 = beta/gamma'; or ask for reproduction(E), with the name of "
               "an equilibrium";
    if (product || nearest)
        return product ? product : hz_format(arena, "did you mean '%s'?", nearest);
    return hz_format(arena, "declare it, as in 'param %.60s = 1'", name);
}

const hz_symbol *hz_model_varying(const hz_model *model, const char *name, hz_error *error)
{
    hz_arena arena = {0};
    const char *canonical = hz_canonical_name(&arena, name), *file = model->source->name;
    const hz_symbol *symbol = hz_model_symbol(model, canonical);
    const bool usable = symbol && symbol->kind == HZ_SYMBOL_PARAMETER && !symbol->structural;
    if (!symbol)
        hz_fail(error, HZ_BAD_INPUT, "%s has no parameter '%s'\n    hint: %s", file, name,
                hz_model_suggest(model, &arena, canonical));
    else if (!usable)
        hz_fail(error, HZ_BAD_INPUT, "%s: '%s' %s, so it cannot vary", file, name,
                symbol->structural ? "sets the model's size" : "is not a scalar parameter");
    hz_arena_free(&arena);
    return usable ? symbol : NULL;
}

bool hz_mentions_symbol(const hz_model *model, hz_tree tree)
{
    bool found =
        tree && tree->text && tree->kind != HZ_SYNTAX_NUMBER && hz_model_symbol(model, tree->text);
    for (int k = 0; tree && k < tree->count && !found; k++)
        found = hz_mentions_symbol(model, tree->items[k]);
    return found;
}

static bool follows_parameters(const hz_model *model, hz_tree tree)
{
    const hz_symbol *symbol =
        tree->kind == HZ_SYNTAX_NAME ? hz_model_symbol(model, tree->text) : NULL;
    bool follows = symbol && (symbol->kind == HZ_SYMBOL_PARAMETER
                                  ? !symbol->structural
                                  : symbol->kind == HZ_SYMBOL_DEFINITION &&
                                        hz_mentions_symbol(model, symbol->value));
    for (int k = 0; k < tree->count && !follows; k++)
        follows = follows_parameters(model, tree->items[k]);
    return follows;
}

bool hz_is_free_parameter(const hz_model *model, const hz_symbol *parameter)
{
    return !parameter->structural && !follows_parameters(model, parameter->value);
}

int hz_model_variable_count(const hz_model *model)
{
    return model->states.count;
}

const char *hz_model_variable_name(const hz_model *model, int variable)
{
    return variable >= 0 && variable < model->states.count
               ? model->symbols.items[model->states.items[variable]].name
               : NULL;
}

double hz_cell_center(const hz_model *model, int cell)
{
    return model->space_low + (model->space_high - model->space_low) * (cell + 0.5) / model->cells;
}

double hz_field_mean(const hz_model *model, const double *state, int variable)
{
    double sum = 0;
    for (int cell = 0; cell < model->cells; cell++)
        sum += state[cell * model->states.count + variable];
    return sum / model->cells;
}
