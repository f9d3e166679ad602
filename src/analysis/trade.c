#include "analysis/trade.h"

#include "analysis/trade_range.h"
#include "lang/lexer.h"
#include "model/calculus.h"
#include "model/formula.h"

/* Of the parameters that a hint names. */
enum { MOST_SUGGESTED = 20 };

/* Its declared range, or else its side of zero. */
static hz_interval span_of(const hz_symbol *parameter)
{
    if (parameter->low < parameter->high)
        return (hz_interval){parameter->low, parameter->high};
    return parameter->number < 0 ? (hz_interval){-INFINITY, 0} : (hz_interval){0, INFINITY};
}

/* Every other parameter is a constant. Close the system whatever the status. */
static hz_status open_trade(hz_trade *deal, const hz_model *model, int count, const hz_swap *swaps,
                            hz_error *error)
{
    hz_system *system = &deal->system;
    *deal = (hz_trade){.count = count};
    if (hz_system_open(system, model, error) != HZ_OK)
        return hz_system_status(system);
    for (int k = 0; k < count; k++) {
        deal->swaps[k] = swaps[k];
        deal->swaps[k].before = hz_system_vary(system, swaps[k].varied);
    }
    for (hz_swap *own = deal->swaps; own < deal->swaps + count; own++)
        own->formula = hz_system_definition(system, own->shown);
    for (hz_swap *own = deal->swaps; own < deal->swaps + count; own++)
        own->root = own->after =
            hz_is_traded(own) ? hz_system_vary(system, own->shown) : own->before;
    deal->box = HZ_NEW(&system->arena, hz_interval, system->inputs);
    for (const hz_swap *own = deal->swaps; deal->box && own < deal->swaps + count; own++)
        deal->box[hz_trade_variable(deal, own->before)] = own->span;
    for (const hz_swap *own = deal->swaps; deal->box && own < deal->swaps + count; own++) {
        const hz_tape tape = hz_compile(&system->graph, 1, &own->formula);
        hz_interval image = HZ_ENTIRE;
        hz_run_intervals(&tape, deal->box, &image);
        deal->box[hz_trade_variable(deal, own->after)] = image;
    }
    return hz_system_status(system);
}

/* Elimination: each root goes into the definition that follows, and into the root before. */
static bool solve(hz_trade *deal)
{
    hz_graph *graph = &deal->system.graph;
    for (hz_swap *own = deal->swaps; own < deal->swaps + deal->count; own++) {
        hz_swap *first = deal->swaps;
        hz_expr formula = own->formula;
        if (!hz_is_traded(own))
            continue;
        if (own > first)
            hz_substitute(graph, 1, &formula, 1, &first->before, &first->root, &formula);
        deal->inversion =
            hz_invert(graph, formula, hz_trade_variable(deal, own->before), own->after, deal->box);
        if (deal->inversion.outcome != HZ_INVERTED) {
            deal->failed = own;
            return false;
        }
        own->root = deal->inversion.root;
        hz_substitute(graph, 1, &first->root, 1, &own->before, &own->root, &first->root);
        hz_substitute(graph, deal->provisos.count, deal->provisos.items, 1, &own->before,
                      &own->root, deal->provisos.items);
        HZ_EACH (const hz_expr, proviso, deal->inversion.provisos)
            HZ_APPEND(graph->arena, deal->provisos, *proviso);
    }
    return true;
}

static bool would_do(const hz_model *model, const hz_symbol *definition, const hz_symbol *parameter)
{
    hz_trade deal;
    const hz_swap own = {.shown = definition, .varied = parameter, .span = span_of(parameter)};
    if (parameter->structural || parameter == definition)
        return false;
    const bool solved = open_trade(&deal, model, 1, &own, &(hz_error){0}) == HZ_OK && solve(&deal);
    hz_system_close(&deal.system);
    return solved;
}

static const char *suggestion(hz_arena *arena, const hz_model *model, const hz_symbol *definition)
{
    hz_text names = {.arena = arena};
    int count = 0;
    HZ_EACH (const int, index, model->parameters) {
        const hz_symbol *parameter = &model->symbols.items[*index];
        if (count < MOST_SUGGESTED && would_do(model, definition, parameter))
            hz_text_add(&names, "%s%s", count++ ? ", " : "", parameter->name);
    }
    return count > 0 ? hz_format(arena, "%s can be solved for %s%s", definition->name,
                                 count > 1 ? "any of " : "", hz_text_string(&names))
                     : hz_format(arena,
                                 "%s can be solved for no parameter; declare it with 'param', and "
                                 "write the rates in terms of it",
                                 definition->name);
}

static hz_status refuse_inversion(hz_trade *deal, hz_error *error)
{
    hz_system *system = &deal->system;
    const char *shown = deal->failed->shown->name, *varied = deal->failed->varied->name;
    const bool coupled = deal->failed > deal->swaps && hz_is_traded(deal->swaps);
    const char *held = coupled ? hz_format(&system->arena, " with %s held by %s",
                                           deal->swaps->shown->name, deal->swaps->varied->name)
                               : "";
    if (deal->inversion.outcome == HZ_TWO_ROOTS) {
        const char *base = hz_formula_text(system, deal->inversion.root);
        return hz_fail(error, HZ_BAD_INPUT,
                       "--vary %s: two values of %s give the same %s%s\n    hint: give %s a range "
                       "in the case on which %s keeps its sign",
                       varied, varied, shown, held, varied, base ? base : "what is squared");
    }
    return hz_fail(error, HZ_BAD_INPUT, "--vary %s: %s %s %s%s\n    hint: %s", varied, shown,
                   deal->inversion.outcome == HZ_INDEPENDENT ? "does not depend on"
                                                             : "cannot be solved for",
                   varied, held, suggestion(&system->arena, system->model, deal->failed->shown));
}

/* The value of an axis is never used, but must be a number. */
static const char *parameter_text(hz_trade *deal, const hz_swap *own)
{
    hz_text text = {.arena = &deal->system.arena};
    const double value = hz_shown_value(deal, own, own->varied->number);
    const hz_interval range = hz_default_range(deal, own);
    hz_text_add(&text, "%s = %s", own->shown->name, hz_shortest(isfinite(value) ? value : 1).text);
    if (!hz_is_empty(range))
        hz_text_add(&text, " in [%s, %s]", hz_shortest(range.lo).text, hz_shortest(range.hi).text);
    return hz_text_string(&text);
}

static hz_status restate_model(hz_trade *deal, const char *const *texts, hz_model **traded,
                               hz_error *error)
{
    hz_arena *arena = &deal->system.arena;
    hz_strings parameters = {0}, definitions = {0};
    for (int k = 0; k < deal->count; k++) {
        const hz_swap *own = &deal->swaps[k];
        const char *shown = own->shown->name, *varied = own->varied->name,
                   *root = hz_formula_text(&deal->system, own->root);
        HZ_APPEND(arena, parameters, parameter_text(deal, own));
        if (!hz_is_traded(own))
            continue;
        if (!root)
            return hz_fail(error, HZ_BAD_INPUT,
                           "--vary %s: its formula in terms of %s is past the limit of length",
                           varied, shown);
        if (!strchr(texts[k], '=') && hz_is_empty(hz_default_range(deal, own)))
            return hz_fail(
                error, HZ_BAD_INPUT,
                "the axis '%s' needs a range, and none follows from one of %s\n    hint: "
                "write %s=0:3 or %s=0.1:10:log",
                shown, varied, shown, shown);
        HZ_APPEND(arena, definitions, hz_format(arena, "%s = %s", varied, root));
    }
    return hz_system_status(&deal->system) == HZ_OK
               ? hz_model_restated(deal->system.model, parameters, definitions, traded, error)
               : hz_system_status(&deal->system);
}

static hz_status parse_axes(const hz_model *model, int count, const char *const *texts,
                            hz_axis *axes, hz_error *error)
{
    return count == 1 ? hz_axis_parse(model, texts[0], axes, error)
                      : hz_axes_parse(model, texts[0], texts[1], axes, error);
}

static hz_status conclude(hz_trade *deal, const char *const *texts, hz_axis *axes,
                          hz_model **traded, hz_error *error)
{
    hz_status status = restate_model(deal, texts, traded, error);
    if (status == HZ_OK)
        status = parse_axes(*traded, deal->count, texts, axes, error);
    for (int k = 0; status == HZ_OK && k < deal->count; k++)
        if (hz_is_traded(&deal->swaps[k]))
            axes[k].varied = hz_model_symbol(*traded, deal->swaps[k].varied->name);
    return status == HZ_OK ? hz_settle_ranges(deal, axes, *traded, error) : status;
}

/* Two definitions fix two parameters, whichever is named first. */
static hz_status make_trade(const hz_model *model, int count, const hz_swap *swaps,
                            const char *const *texts, hz_axis *axes, hz_model **traded,
                            hz_error *error)
{
    hz_trade deals[2] = {0};
    hz_swap crossed[] = {swaps[1], swaps[0]};
    crossed[0].shown = swaps[0].shown;
    crossed[1].shown = swaps[1].shown;
    hz_status status = open_trade(&deals[0], model, count, swaps, error);
    if (status == HZ_OK && solve(&deals[0]))
        status = conclude(&deals[0], texts, axes, traded, error);
    else if (status == HZ_OK && hz_is_traded(&swaps[0]) && hz_is_traded(&swaps[1]) &&
             open_trade(&deals[1], model, count, crossed, error) == HZ_OK && solve(&deals[1]))
        status = conclude(&deals[1], texts, axes, traded, error);
    else if (status == HZ_OK)
        status = refuse_inversion(&deals[0], error);
    for (int k = 0; k < HZ_COUNT(deals); k++)
        hz_system_close(&deals[k].system);
    return status;
}

static const char *fault_as_axis(const hz_symbol *definition, bool constant)
{
    if (definition->structural)
        return "sets the model's size";
    if (definition->statement->indexed)
        return "is one of a family, and has no name of its own";
    return constant ? NULL : "depends on a state, on time or on space";
}

static hz_status require_scalar(const hz_model *model, const hz_symbol *definition, hz_error *error)
{
    hz_system system;
    hz_status status = hz_system_open(&system, model, error);
    const hz_expr value = status == HZ_OK ? hz_system_definition(&system, definition) : HZ_ZERO;
    const char *fault =
        status == HZ_OK ? fault_as_axis(definition, system.graph.nodes[value].constant) : NULL;
    hz_system_close(&system);
    return fault ? hz_fail(error, HZ_BAD_INPUT, "%s: '%s' %s, so it cannot be an axis",
                           model->source->name, definition->name, fault)
                 : status;
}

/* A parameter that is declared by a formula is traded too, if `spare` names are left for that. */
static bool needs_partner(const hz_model *model, const hz_symbol *symbol, int *spare)
{
    if (!symbol || symbol->kind != HZ_SYMBOL_PARAMETER)
        return symbol && symbol->kind == HZ_SYMBOL_DEFINITION;
    return !symbol->structural && !hz_is_free_parameter(model, symbol) && (*spare)-- > 0;
}

/* Sets each swap's `varied`, and counts the names of `varied` that it has used. */
static hz_status pair_names(hz_arena *arena, const hz_model *model, int count, hz_strings varied,
                            hz_swap *swaps, int *used, hz_error *error)
{
    int spare = varied.count;
    for (const hz_swap *own = swaps; own < swaps + count; own++)
        spare -= own->shown && own->shown->kind == HZ_SYMBOL_DEFINITION;
    for (hz_swap *own = swaps; own < swaps + count; own++) {
        own->varied = own->shown;
        if (!needs_partner(model, own->shown, &spare))
            continue;
        const hz_status status = require_scalar(model, own->shown, error);
        if (status != HZ_OK)
            return status;
        if (*used == varied.count)
            return hz_fail(error, HZ_BAD_INPUT,
                           "the axis '%s' is a definition, so --vary must name %s parameter that "
                           "changes it\n    hint: %s",
                           own->shown->name, *used ? "a second" : "the",
                           suggestion(arena, model, own->shown));
        if (!(own->varied = hz_model_varying(model, varied.items[(*used)++], error)))
            return HZ_BAD_INPUT;
        own->span = span_of(own->varied);
    }
    return HZ_OK;
}

/* Checks that the names differ, and gives a plain axis its span. */
static hz_status complete_swaps(const hz_model *model, int count, const char *const *texts,
                                hz_swap *swaps, hz_error *error)
{
    for (int k = 0; k < count; k++) {
        hz_axis axis = {0};
        if (hz_is_traded(&swaps[k]))
            continue;
        if (hz_axis_parse(model, texts[k], &axis, error) != HZ_OK)
            return HZ_BAD_INPUT;
        swaps[k].span = (hz_interval){axis.low, axis.high};
    }
    if (swaps[0].shown == swaps[1].shown)
        return hz_fail(error, HZ_BAD_INPUT, "both axes are '%s'; choose two", swaps[0].shown->name);
    return swaps[0].varied == swaps[1].varied
               ? hz_fail(error, HZ_BAD_INPUT,
                         "--vary %s: both axes would change it; choose another parameter",
                         swaps[0].varied->name)
               : HZ_OK;
}

hz_status hz_read_axes(const hz_model *model, int count, const char *const *texts,
                       hz_strings varied, hz_axis *axes, hz_model **traded, hz_error *error)
{
    HZ_SCRATCH(local, NULL);
    hz_swap swaps[2] = {0};
    int used = 0;
    *traded = NULL;
    for (int k = 0; k < count; k++) {
        const char *name = hz_format(&local, "%.*s", (int)strcspn(texts[k], "=:"), texts[k]);
        swaps[k].shown = hz_model_symbol(model, hz_canonical_name(&local, name));
    }
    hz_status status = pair_names(&local, model, count, varied, swaps, &used, error);
    if (status == HZ_OK)
        status = used == 0 ? parse_axes(model, count, texts, axes, error)
                           : complete_swaps(model, count, texts, swaps, error);
    if (status == HZ_OK && used < varied.count)
        return hz_fail(error, HZ_BAD_INPUT,
                       "--vary %s: no axis is left for it to change\n    hint: name one parameter "
                       "for each axis that is a definition, as in -x R0=0:3 --vary beta",
                       varied.items[used]);
    return status == HZ_OK && used > 0 ? make_trade(model, count, swaps, texts, axes, traded, error)
                                       : status;
}

double hz_varied_value(const hz_model *model, int count, const hz_axis *axes, const double *place,
                       int which)
{
    hz_system system;
    double value = NAN;
    if (hz_system_open(&system, model, &(hz_error){0}) == HZ_OK) {
        for (int k = 0; k < count; k++)
            hz_scope_bind(&system.scope, axes[k].parameter, hz_real(&system.graph, place[k]));
        const hz_expr varied = hz_system_definition(&system, axes[which].varied);
        value = hz_system_status(&system) == HZ_OK ? system.graph.nodes[varied].value : NAN;
    }
    hz_system_close(&system);
    return value;
}
