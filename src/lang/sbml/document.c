/* From libSBML's objects to a network. Every id is declared before any formula is read. */
#include "lang/sbml/library.h"

#include "base/limits.h"
#include "lang/lexer.h"
#include "lang/sbml/screen.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    hz_sbml_library sbml;
    hz_network *network;
    hz_log *log;
    const hz_source *source;
    HZ_LIST(const char *) lines;
    Model_t *model;
    unsigned level;
    int mistakes; /* of other files */
} document;

typedef void visitor(document *self, void *element, hz_math_scope *scope);

static bool has_failed(const document *self)
{
    return self->log->mistakes > self->mistakes || self->log->arena->failed;
}

static hz_place place_at(const document *self, unsigned line)
{
    const char *start = line >= 1 && line <= (unsigned)self->lines.count
                            ? self->lines.items[line - 1]
                            : self->source->text;
    return (hz_place){self->source, start + strspn(start, " \t")};
}

static void visit_all(document *self, ListOf_t *list, visitor *visit)
{
    void *element = NULL;
    for (unsigned k = 0; list && !has_failed(self) && (element = self->sbml.ListOf_get(list, k));
         k++)
        visit(self, element,
              &(hz_math_scope){&self->sbml, self->network,
                               .place = place_at(self, self->sbml.SBase_getLine(element))});
}

const char *hz_unused_name(const hz_network *self, const char *wish)
{
    while (hz_quantity_named(self, wish) && !self->log->arena->failed)
        wish = hz_format(self->log->arena, "%s_", wish);
    return wish;
}

/* A function keeps no short name, which could be that of one of ours. */
static const char *spelling_of(const document *self, const char *id, hz_quantity_kind kind)
{
    enum { LONGEST_BUILT_IN = 5 };
    const bool kept = hz_operator_level(id) || !strcasecmp(id, "not") ||
                      (self->network->timed && hz_same(id, "t")) ||
                      (kind == HZ_LAMBDA && strlen(id) <= LONGEST_BUILT_IN);
    return hz_format(self->log->arena, kept ? "%s_" : "%s", id);
}

/* Returns its place among the quantities, or -1. It is found by the id only if `global`. */
static int declare(document *self, hz_quantity own, const char *id, bool global)
{
    hz_network *network = self->network;
    hz_arena *arena = self->log->arena;
    const hz_token token = hz_lex(arena, id ? id : "");
    if (token.kind != HZ_TOKEN_NAME || *token.end ||
        (global && hz_names_find(&network->by_id, id) >= 0)) {
        hz_mistake(self->log, own.place, NULL,
                   "the id '%.60s' is missing, malformed or given twice", id ? id : "");
        return -1;
    }
    own.local = !global;
    own.name = hz_unused_name(network, spelling_of(self, token.text, own.kind));
    if (!HZ_PUSH(arena, network->all, own))
        return -1;
    hz_names_put(arena, &network->by_name, own.name, network->all.count - 1);
    if (global)
        hz_names_put(arena, &network->by_id, hz_format(arena, "%s", id), network->all.count - 1);
    return network->all.count - 1;
}

static hz_quantity *quantity_of(const document *self, const hz_math_scope *scope, const char *id)
{
    const int at = id ? hz_names_find(&self->network->by_id, id) : -1;
    if (at < 0)
        hz_mistake(self->log, scope->place, NULL, "'%.60s' is not defined", id ? id : "");
    return at < 0 ? NULL : &self->network->all.items[at];
}

static hz_tree name_of(const document *self, const hz_math_scope *scope, hz_quantity *own)
{
    if (own)
        own->named = true;
    return own ? hz_tree_leaf(self->log->arena, HZ_SYNTAX_NAME, scope->place, own->name) : NULL;
}

/* A point with no size has no concentrations. Only level 3 lets a point have a size. */
static bool holds_only_amounts(const document *self, Compartment_t *element)
{
    const hz_sbml_library *sbml = &self->sbml;
    const char *id = sbml->Compartment_getId(element);
    const bool sized =
        (sbml->Compartment_isSetSize(element) && sbml->Compartment_getSize(element) != 0) ||
        (id && (sbml->Model_getInitialAssignmentBySym(self->model, id) ||
                sbml->Model_getRuleByVar(self->model, id)));
    return sbml->Compartment_getSpatialDimensionsAsDouble(element) == 0 &&
           (self->level < 3 || !sized);
}

static void add_compartment(document *self, void *element, hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    declare(self,
            (hz_quantity){HZ_COMPARTMENT, scope->place,
                          .start = sbml->Compartment_isSetSize(element)
                                       ? hz_read_number(scope, sbml->Compartment_getSize(element))
                                       : NULL,
                          .counted = holds_only_amounts(self, element)},
            sbml->Compartment_getId(element), true);
}

static hz_quantity parameter_of(const document *self, void *element, const hz_math_scope *scope)
{
    const double value =
        self->sbml.Parameter_isSetValue(element) ? self->sbml.Parameter_getValue(element) : NAN;
    return (hz_quantity){HZ_CONSTANT, scope->place,
                         .start = isnan(value) ? NULL : hz_read_number(scope, value)};
}

static void add_parameter(document *self, void *element, hz_math_scope *scope)
{
    declare(self, parameter_of(self, element, scope), self->sbml.Parameter_getId(element), true);
}

static void add_species(document *self, void *element, hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    hz_quantity *compartment = quantity_of(self, scope, sbml->Species_getCompartment(element));
    if (!compartment)
        return;
    const char *factor = sbml->Species_getConversionFactor(element);
    const bool by_amount = sbml->Species_isSetInitialAmount(element);
    const double value = by_amount ? sbml->Species_getInitialAmount(element)
                         : sbml->Species_isSetInitialConcentration(element)
                             ? sbml->Species_getInitialConcentration(element)
                             : NAN;
    factor = factor ? factor : sbml->Model_getConversionFactor(self->model);
    hz_quantity own = {
        HZ_SPECIES,
        scope->place,
        .start = isnan(value) ? NULL : hz_read_number(scope, value),
        .compartment = (int)(compartment - self->network->all.items),
        .counted = compartment->counted || sbml->Species_getHasOnlySubstanceUnits(element),
        .fixed = sbml->Species_getConstant(element),
        .on_boundary = sbml->Species_getBoundaryCondition(element),
        .factor = factor ? name_of(self, scope, quantity_of(self, scope, factor)) : NULL};
    if (own.start && value != 0 && own.counted != by_amount && !compartment->counted)
        own.start = hz_join(self->log->arena, own.start, by_amount ? "/" : "*",
                            name_of(self, scope, compartment));
    declare(self, own, sbml->Species_getId(element), true);
}

/* libSBML turns a stoichiometryMath that is a fraction into a number and a denominator. */
static hz_tree stoichiometry_of(const document *self, void *element, const hz_math_scope *scope)
{
    const double count = self->sbml.SpeciesReference_getStoichiometry(element);
    const int denominator = self->sbml.SpeciesReference_getDenominator(element);
    hz_tree number = hz_read_number(scope, isnan(count) ? 1 : count);
    return denominator == 1
               ? number
               : hz_join(self->log->arena, number, "/", hz_read_number(scope, denominator));
}

static void add_reference(document *self, void *element, hz_math_scope *scope)
{
    const char *id = self->sbml.SpeciesReference_getId(element);
    if (id)
        declare(self,
                (hz_quantity){HZ_STOICHIOMETRY, scope->place,
                              .start = stoichiometry_of(self, element, scope)},
                id, true);
}

static void add_reaction(document *self, void *element, hz_math_scope *scope)
{
    if (self->sbml.Reaction_getFast(element))
        hz_mistake(self->log, scope->place, "give it a large rate instead",
                   "a fast reaction is not supported");
    declare(self, (hz_quantity){HZ_REACTION, .place = scope->place},
            self->sbml.Reaction_getId(element), true);
    visit_all(self, self->sbml.Reaction_getListOfReactants(element), add_reference);
    visit_all(self, self->sbml.Reaction_getListOfProducts(element), add_reference);
}

static void add_function(document *self, void *element, hz_math_scope *scope)
{
    declare(self, (hz_quantity){HZ_LAMBDA, .place = scope->place},
            self->sbml.FunctionDefinition_getId(element), true);
}

/* Each that rateOf may ask for, so that reading a formula adds no quantity. */
static void add_derivatives(document *self)
{
    hz_network *network = self->network;
    for (int k = 0, count = network->all.count; k < count && !has_failed(self); k++) {
        const hz_quantity own = network->all.items[k];
        if (own.kind >= HZ_REACTION)
            continue;
        const int at = declare(self, (hz_quantity){HZ_DERIVATIVE, .place = own.place},
                               hz_format(self->log->arena, "%s_rate", own.name), false);
        network->all.items[k].derivative = at < 0 ? 0 : at;
    }
}

static bool calls_unread(const document *self, const ASTNode_t *node)
{
    const char *id = node && self->sbml.ASTNode_getType(node) == AST_FUNCTION
                         ? self->sbml.ASTNode_getName(node)
                         : NULL;
    const int at = id ? hz_names_find(&self->network->by_id, id) : -1;
    bool waits = at >= 0 && !self->network->all.items[at].rule;
    for (unsigned k = 0; node && !waits && k < self->sbml.ASTNode_getNumChildren(node); k++)
        waits = calls_unread(self, self->sbml.ASTNode_getChild(node, k));
    return waits;
}

/* Renaming must not make it one with another argument, or with a function. */
static hz_tree argument_name(const document *self, const hz_quantity *function, const char *wish)
{
    const hz_quantity *other = hz_quantity_named(self->network, wish);
    bool taken = other && other->kind == HZ_LAMBDA;
    HZ_EACH (const hz_tree, earlier, function->arguments)
        taken |= *earlier && hz_same((*earlier)->text, wish);
    return taken && !has_failed(self)
               ? argument_name(self, function, hz_format(self->log->arena, "%s_", wish))
               : hz_name_tree(self->log->arena, wish);
}

/* One that calls a later one waits for another pass. */
static void read_function(document *self, void *element, hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    hz_arena *arena = self->log->arena;
    hz_quantity *own = quantity_of(self, scope, sbml->FunctionDefinition_getId(element));
    const ASTNode_t *body = sbml->FunctionDefinition_getBody(element);
    if (!own || own->rule || !body || calls_unread(self, body))
        return;
    for (unsigned k = 0; k < sbml->FunctionDefinition_getNumArguments(element); k++) {
        const ASTNode_t *argument = sbml->FunctionDefinition_getArgument(element, k);
        const char *id =
            argument && sbml->ASTNode_getName(argument) ? sbml->ASTNode_getName(argument) : "_";
        hz_tree name = argument_name(self, own, spelling_of(self, id, HZ_CONSTANT));
        HZ_APPEND(arena, scope->arguments, hz_name_tree(arena, hz_format(arena, "%s", id)));
        HZ_APPEND(arena, scope->arguments, name);
        HZ_APPEND(arena, own->arguments, name);
    }
    scope->in_function = true;
    own->rule = arena->failed ? NULL : hz_read_math(scope, body);
    self->network->functions += own->rule != NULL;
}

static void read_transfers(document *self, ListOf_t *list, hz_transfer transfer,
                           hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    void *element = NULL;
    for (unsigned k = 0; !has_failed(self) && (element = sbml->ListOf_get(list, k)); k++) {
        hz_quantity *species = quantity_of(self, scope, sbml->SpeciesReference_getSpecies(element));
        const char *id = sbml->SpeciesReference_getId(element);
        const StoichiometryMath_t *formula = sbml->SpeciesReference_getStoichiometryMath(element);
        const double count = sbml->SpeciesReference_getStoichiometry(element);
        hz_quantity *own = id ? quantity_of(self, scope, id) : NULL;
        transfer.count = formula ? hz_read_math(scope, sbml->StoichiometryMath_getMath(formula))
                         : own && (own->rule || own->rate || own->named)
                             ? name_of(self, scope, own)
                             : stoichiometry_of(self, element, scope);
        if (!formula && !own && isnan(count))
            hz_warn(self->log, scope->place, "a stoichiometry is not given, so it is 1");
        if (!species || species->on_boundary || species->fixed)
            continue;
        if (species->kind != HZ_SPECIES || species->rule || species->rate)
            hz_mistake(self->log, scope->place, NULL, "a reaction cannot change '%.60s', which %s",
                       species->name, species->kind != HZ_SPECIES ? "is no species" : "has a rule");
        HZ_APPEND(self->log->arena, species->transfers, transfer);
        self->network->all.items[transfer.reaction].uses++;
    }
}

static void read_reaction(document *self, void *element, hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    hz_arena *arena = self->log->arena;
    const char *id = sbml->Reaction_getId(element);
    const int reaction = hz_names_find(&self->network->by_id, id);
    KineticLaw_t *law = sbml->Reaction_getKineticLaw(element);
    ListOf_t *locals = !law              ? NULL
                       : self->level > 2 ? sbml->KineticLaw_getListOfLocalParameters(law)
                                         : sbml->KineticLaw_getListOfParameters(law);
    read_transfers(self, sbml->Reaction_getListOfReactants(element),
                   (hz_transfer){reaction, NULL, true}, scope);
    read_transfers(self, sbml->Reaction_getListOfProducts(element),
                   (hz_transfer){reaction, NULL, false}, scope);
    void *local = NULL;
    for (unsigned k = 0; locals && !has_failed(self) && (local = sbml->ListOf_get(locals, k));
         k++) {
        const char *own = hz_format(
            arena, "%s", sbml->Parameter_getId(local) ? sbml->Parameter_getId(local) : "?");
        hz_names_put(arena, &scope->locals, own,
                     declare(self, parameter_of(self, local, scope),
                             hz_format(arena, "%s_%s", id, own), false));
    }
    if (!law)
        hz_mistake(self->log, scope->place, NULL, "the reaction '%.60s' has no kinetic law", id);
    else if (!has_failed(self))
        self->network->all.items[reaction].rule =
            hz_read_math(scope, sbml->KineticLaw_getMath(law));
}

/* Level 3 allows a rule or an assignment with no formula, which then does nothing. */
static void read_rule(document *self, void *element, hz_math_scope *scope)
{
    const hz_sbml_library *sbml = &self->sbml;
    if (sbml->Rule_isAlgebraic(element)) {
        hz_mistake(self->log, scope->place, "solve it for one quantity, as an assignment rule",
                   "an algebraic rule is not supported");
        return;
    }
    hz_quantity *own = quantity_of(self, scope, sbml->Rule_getVariable(element));
    if (own && (own->rule || own->rate || own->kind >= HZ_REACTION))
        hz_mistake(self->log, scope->place, NULL, "'%.60s' cannot take this rule", own->name);
    else if (own && sbml->Rule_getMath(element))
        *(sbml->Rule_isRate(element) ? &own->rate : &own->rule) =
            hz_read_math(scope, sbml->Rule_getMath(element));
}

static void read_start(document *self, void *element, hz_math_scope *scope)
{
    hz_quantity *own = quantity_of(self, scope, self->sbml.InitialAssignment_getSymbol(element));
    if (!own || !self->sbml.InitialAssignment_getMath(element))
        return;
    own->start = hz_read_math(scope, self->sbml.InitialAssignment_getMath(element));
    own->named |= own->kind == HZ_STOICHIOMETRY;
}

static void refuse_event(document *self, void *element, hz_math_scope *scope)
{
    (void)element;
    hz_mistake(self->log, scope->place, "a switch in a rate can be written with piecewise",
               "an event is not supported");
}

static void pass_constraint(document *self, void *element, hz_math_scope *scope)
{
    (void)element;
    hz_warn(self->log, scope->place, "this constraint is not checked");
}

static void read_model(document *self)
{
    const hz_sbml_library *sbml = &self->sbml;
    Model_t *model = self->model;
    const char *title = sbml->Model_getName(model);
    self->network->place = place_at(self, sbml->SBase_getLine((SBase_t *)model));
    self->network->title = title ? hz_format(self->log->arena, "%s", title) : NULL;
    visit_all(self, sbml->Model_getListOfEvents(model), refuse_event);
    visit_all(self, sbml->Model_getListOfConstraints(model), pass_constraint);
    visit_all(self, sbml->Model_getListOfCompartments(model), add_compartment);
    visit_all(self, sbml->Model_getListOfParameters(model), add_parameter);
    visit_all(self, sbml->Model_getListOfSpecies(model), add_species);
    visit_all(self, sbml->Model_getListOfReactions(model), add_reaction);
    visit_all(self, sbml->Model_getListOfFunctionDefinitions(model), add_function);
    if (strstr(self->source->text, "symbols/rateOf"))
        add_derivatives(self);
    for (int pass = 0, before = -1; pass < HZ_MAX_NESTING && before < self->network->functions;
         pass++) {
        before = self->network->functions;
        visit_all(self, sbml->Model_getListOfFunctionDefinitions(model), read_function);
    }
    visit_all(self, sbml->Model_getListOfRules(model), read_rule);
    visit_all(self, sbml->Model_getListOfInitialAssignments(model), read_start);
    visit_all(self, sbml->Model_getListOfReactions(model), read_reaction);
}

/* A fault of the XML or of a formula loses part of the model. Others, such as those of units and
 * annotations, are common and do no harm. */
static void report_faults(const document *self, SBMLDocument_t *whole)
{
    const hz_sbml_library *sbml = &self->sbml;
    for (unsigned k = 0; k < sbml->SBMLDocument_getNumErrors(whole) && !has_failed(self); k++) {
        const XMLError_t *fault = (const XMLError_t *)sbml->SBMLDocument_getError(whole, k);
        const unsigned category = sbml->XMLError_getCategory(fault);
        if (sbml->XMLError_getSeverity(fault) < LIBSBML_SEV_ERROR)
            continue;
        const char *words = sbml->XMLError_getShortMessage(fault);
        const hz_place place = place_at(self, sbml->XMLError_getLine(fault));
        if (!self->model || category == LIBSBML_CAT_XML ||
            category == LIBSBML_CAT_MATHML_CONSISTENCY ||
            sbml->XMLError_getErrorId(fault) <= NotSchemaConformant)
            hz_mistake(self->log, place, NULL, "this is not valid SBML: %s",
                       words ? words : "it is malformed");
        else
            hz_warn(self->log, place,
                    hz_format(self->log->arena, "not valid SBML: %s", words ? words : ""));
    }
}

#define IMPORT(function) HZ_IMPORT(self.sbml, function)

void hz_read_network(hz_network *network, const hz_source *source)
{
    hz_log *log = network->log;
    document self = {.network = network, .log = log, .source = source, .mistakes = log->mistakes};
    const char *text = hz_screen_xml(log, source);
    const hz_place top = {source, source->text};
    hz_error error = {0};
    network->timed = strstr(source->text, "symbols/time") || strstr(source->text, "symbols/delay");
    for (const char *at = source->text; at; at = strchr(at, '\n') ? strchr(at, '\n') + 1 : NULL)
        HZ_APPEND(log->arena, self.lines, at);
    if (!has_failed(&self) &&
        hz_load_library(HZ_SBML_LIBRARY, "SBML", (hz_import[]){HZ_SBML_FUNCTIONS(IMPORT){0}},
                        &error) != HZ_OK)
        hz_mistake(log, top, NULL, "%s", error.message);
    SBMLDocument_t *whole = has_failed(&self) ? NULL : self.sbml.readSBMLFromString(text);
    if (!whole)
        return;
    self.model = self.sbml.SBMLDocument_getModel(whole);
    self.level = self.sbml.SBMLDocument_getLevel(whole);
    report_faults(&self, whole);
    if (!has_failed(&self) && (!self.model || self.level < 2))
        hz_mistake(log, top, NULL, "this holds no SBML model of level 2 or 3");
    if (!has_failed(&self))
        read_model(&self);
    self.sbml.SBMLDocument_free(whole);
}
