/* A species of amount n in a compartment of size V has n' = sum of count * law, over its reactions.
 * Its id is n/V unless it is counted, so that S' = n'/V - S V'/V. Where V changes by an assignment,
 * V' has no formula; the state is then the amount, and S a definition. */
#include "lang/sbml/reader.h"

#include "base/limits.h"
#include "lang/sbml/network.h"

#include <string.h>

/* In names and numbers: a longer law is named after its reaction, if several rates hold it. */
enum { LONGEST_REPEATED = 10 };

typedef enum { UNSEEN, IN_HAND, STEADY, MOVING } motion;

typedef struct {
    hz_network network;
    hz_arena *arena;
    hz_statements *statements;
    motion *motions; /* by quantity, as is the next */
    hz_tree *starts;
    hz_statements domain;
    int states, depth;
    bool signed_states;
} converter;

static bool moves(converter *self, const hz_quantity *own);

static bool is_overworked(converter *self, hz_place place)
{
    const bool over = ++self->network.work > HZ_MAX_EXPANSION || self->depth > HZ_MAX_TREE_DEPTH;
    if (over && self->network.log->mistakes == 0)
        hz_mistake(self->network.log, place, NULL, "this is circular, or past the limit of size");
    return over || self->network.log->mistakes > 0;
}

/* What a name or a call stands for, or NULL. */
static const hz_quantity *quantity_at(const converter *self, hz_tree tree)
{
    return tree->count == 0 || tree->kind == HZ_SYNTAX_CALL
               ? hz_quantity_named(&self->network, tree->text)
               : NULL;
}

static bool has_moving_part(converter *self, hz_tree tree)
{
    const hz_quantity *own = quantity_at(self, tree);
    self->depth++;
    bool found = is_overworked(self, tree->place) ||
                 (own ? own->kind != HZ_LAMBDA && moves(self, own)
                      : tree->kind == HZ_SYNTAX_NAME && hz_same(tree->text, "t"));
    for (int k = 0; k < tree->count && !found; k++)
        found = has_moving_part(self, tree->items[k]);
    self->depth--;
    return found;
}

static const hz_quantity *compartment_of(const converter *self, const hz_quantity *species)
{
    return &self->network.all.items[species->compartment];
}

/* Its amount, and not its concentration, is what stays the same. */
static bool is_diluted(converter *self, const hz_quantity *own)
{
    return own->kind == HZ_SPECIES && !own->counted && !own->rule && !own->rate &&
           moves(self, compartment_of(self, own));
}

static bool moves(converter *self, const hz_quantity *own)
{
    motion *known = &self->motions[own - self->network.all.items];
    if (*known == UNSEEN) {
        *known = IN_HAND;
        *known = (own->rule ? has_moving_part(self, own->rule)
                            : own->rate || own->transfers.count > 0 || is_diluted(self, own))
                     ? MOVING
                     : STEADY;
    }
    return *known != STEADY;
}

static hz_tree number(const converter *self, const char *digits)
{
    return hz_number_tree(self->arena, digits);
}

static hz_tree name_of(const converter *self, const hz_quantity *own)
{
    return hz_tree_leaf(self->arena, HZ_SYNTAX_NAME, own->place, own->name);
}

static bool is_number(hz_tree tree, const char *digits)
{
    return tree && tree->kind == HZ_SYNTAX_NUMBER && hz_same(tree->text, digits);
}

/* With no brackets round a product on the right. */
static hz_tree times(const converter *self, hz_tree a, hz_tree b)
{
    if (b && hz_tree_level(b) == HZ_LEVEL_PRODUCT && !is_number(a, "1"))
        return hz_join(self->arena, times(self, a, b->items[0]), b->text, b->items[1]);
    return is_number(a, "1") ? b : is_number(b, "1") ? a : hz_join(self->arena, a, "*", b);
}

static hz_tree start_of(converter *self, const hz_quantity *own);

/* With whatever moves at its first value. */
static hz_tree at_start(converter *self, hz_tree tree)
{
    const hz_quantity *own = quantity_at(self, tree);
    hz_trees items = {0};
    if (!has_moving_part(self, tree) || is_overworked(self, tree->place))
        return tree;
    if (own && own->kind != HZ_LAMBDA && (tree->count == 0 || moves(self, own)))
        return start_of(self, own);
    if (tree->count == 0) /* time, which a history keeps */
        return self->network.delayed ? tree : number(self, "0");
    self->depth++;
    for (int k = 0; k < tree->count; k++)
        HZ_APPEND(self->arena, items, at_start(self, tree->items[k]));
    self->depth--;
    return hz_tree_new(self->arena, tree->kind, tree->place, tree->text, items.count, items.items);
}

static hz_tree missing_start(const converter *self, const hz_quantity *own)
{
    hz_log *log = self->network.log;
    if (own->kind == HZ_CONSTANT)
        hz_mistake(log, own->place, NULL, "the parameter '%.60s' has no value", own->name);
    else if (own->kind == HZ_SPECIES || !own->counted)
        hz_warn(log, own->place,
                hz_format(self->arena, "'%.60s' has no initial value, so it is %d", own->name,
                          own->kind != HZ_SPECIES));
    return number(self, own->kind == HZ_SPECIES ? "0" : "1");
}

static hz_tree start_of(converter *self, const hz_quantity *own)
{
    hz_tree *known = &self->starts[own - self->network.all.items],
            formula = own->rule ? own->rule : own->start;
    self->depth++;
    if (!*known)
        *known = formula ? at_start(self, formula) : missing_start(self, own);
    self->depth--;
    /* It is shared, yet each use will be written out. */
    self->network.work += is_overworked(self, own->place) ? 0 : hz_leaf_count(*known);
    return *known;
}

/* The tree over one of its factors; NULL if that is none. */
static hz_tree cancelled(const converter *self, hz_tree tree, const char *factor)
{
    const int level = hz_tree_level(tree);
    if (tree->kind == HZ_SYNTAX_NAME)
        return hz_same(tree->text, factor) ? number(self, "1") : NULL;
    hz_tree left = level >= HZ_LEVEL_SUM && level <= HZ_LEVEL_NEGATE
                       ? cancelled(self, tree->items[0], factor)
                       : NULL;
    if (level == HZ_LEVEL_NEGATE)
        return left ? hz_negated(self->arena, left) : NULL;
    if (level == HZ_LEVEL_PRODUCT && left)
        return *tree->text == '*' ? times(self, left, tree->items[1])
                                  : hz_join(self->arena, left, "/", tree->items[1]);
    hz_tree right = (level == HZ_LEVEL_SUM && left) || hz_same(tree->text, "*")
                        ? cancelled(self, tree->items[1], factor)
                        : NULL;
    return !right ? NULL
           : left ? hz_join(self->arena, left, tree->text, right)
                  : times(self, tree->items[0], right);
}

static bool is_listed(const hz_quantity *reaction)
{
    return reaction->named ||
           (reaction->uses > 1 && hz_leaf_count(reaction->rule) > LONGEST_REPEATED);
}

/* A reaction's rate, over the size if that is not NULL. */
static hz_tree law_of(const converter *self, const hz_quantity *reaction, const hz_quantity *size)
{
    hz_tree law = is_listed(reaction) ? name_of(self, reaction) : reaction->rule;
    if (!law || !size)
        return law;
    hz_tree plain = cancelled(self, law, size->name);
    return plain ? plain : hz_join(self->arena, law, "/", name_of(self, size));
}

/* n', over the size if that is not NULL. */
static hz_tree net_flux(const converter *self, const hz_quantity *species, const hz_quantity *size)
{
    hz_summands terms = {0};
    HZ_EACH (const hz_transfer, transfer, species->transfers) {
        hz_tree law = law_of(self, &self->network.all.items[transfer->reaction], size);
        HZ_APPEND(self->arena, terms,
                  ((hz_summand){times(self, transfer->count, law), transfer->consumed}));
    }
    hz_tree sum = hz_sum_tree(self->arena, terms);
    return species->factor && terms.count > 0 ? times(self, species->factor, sum) : sum;
}

/* What its amount is divided by in formulas, or NULL. */
static const hz_quantity *divisor_of(const converter *self, const hz_quantity *own)
{
    return own->kind == HZ_SPECIES && !own->counted ? compartment_of(self, own) : NULL;
}

/* The derivative of its id, where no assignment changes it or its divisor. */
static hz_tree rate_of(const converter *self, const hz_quantity *own)
{
    if (own->rate)
        return own->rate;
    const hz_quantity *size = divisor_of(self, own);
    hz_tree flux = net_flux(self, own, size);
    if (!size || !size->rate)
        return flux;
    hz_tree dilution =
        hz_join(self->arena, times(self, name_of(self, own), size->rate), "/", name_of(self, size));
    return hz_join(self->arena, flux, "-", dilution);
}

/* SBML forbids rateOf where the answer would be the derivative of an assignment. */
static void define_derivatives(converter *self)
{
    HZ_EACH (const hz_quantity, own, self->network.all) {
        hz_quantity *derivative = &self->network.all.items[own->derivative];
        if (!own->derivative || !derivative->named)
            continue;
        const hz_quantity *size = divisor_of(self, own);
        if (own->rule || (!own->rate && size && size->rule))
            hz_mistake(self->network.log, derivative->place, NULL,
                       "rateOf '%.60s' is not supported, since an assignment gives %s", own->name,
                       own->rule ? "its value" : "the size of its compartment");
        else
            derivative->rule = rate_of(self, own);
    }
}

static void add(converter *self, hz_statement_kind kind, const hz_quantity *own, const char *name,
                hz_tree value)
{
    if (value && value->depth > HZ_MAX_TREE_DEPTH)
        hz_mistake(self->network.log, own->place, NULL,
                   "this is past the limit of %d terms in a row", HZ_MAX_TREE_DEPTH);
    else if (value)
        HZ_APPEND(self->arena, *self->statements,
                  ((hz_statement){
                      kind, own->place, name, value, .arguments = own->arguments,
                      .unlisted = (own->kind == HZ_REACTION && !is_listed(own)) ||
                                  (own->kind == HZ_STOICHIOMETRY && !own->named && !own->rate) ||
                                  strchr(name, '(')}));
}

static void add_bound(converter *self, const hz_quantity *own, const char *name)
{
    HZ_APPEND(self->arena, self->domain,
              ((hz_statement){HZ_STATEMENT_DOMAIN, own->place,
                              .value = hz_join(self->arena, hz_name_tree(self->arena, name),
                                               ">=", number(self, "0"))}));
}

static void add_state(converter *self, const hz_quantity *own, const char *name, hz_tree rate,
                      hz_tree start)
{
    add(self, HZ_STATEMENT_RATE, own, name, rate);
    add(self, HZ_STATEMENT_INIT, own, name, start);
    self->states++;
    if (own->kind == HZ_SPECIES)
        add_bound(self, own, name);
    else
        self->signed_states = true;
}

static hz_tree at_time_zero(const converter *self, hz_tree tree)
{
    return self->network.delayed
               ? hz_replace(self->arena, tree, hz_name_tree(self->arena, "t"), number(self, "0"))
               : tree;
}

static void add_diluted(converter *self, const hz_quantity *own)
{
    hz_arena *arena = self->arena;
    const hz_quantity *size = compartment_of(self, own);
    hz_tree start = start_of(self, own), amount = times(self, start, start_of(self, size));
    if (own->transfers.count > 0 && size->rate) {
        add_state(self, own, own->name, rate_of(self, own), start);
        return;
    }
    if (own->transfers.count > 0) {
        const char *name = hz_unused_name(&self->network, hz_format(arena, "%s_amount", own->name));
        add_state(self, own, name, net_flux(self, own, NULL), amount);
        amount = hz_name_tree(arena, name);
    }
    add(self, HZ_STATEMENT_DEFINITION, own, own->name,
        hz_join(arena, at_time_zero(self, amount), "/", name_of(self, size)));
}

static void add_units(converter *self, const hz_quantity *own)
{
    hz_tree plain = name_of(self, own), size = name_of(self, compartment_of(self, own));
    add(self, HZ_STATEMENT_DEFINITION, own, hz_format(self->arena, "amount(%s)", own->name),
        own->counted ? plain : times(self, plain, size));
    add(self, HZ_STATEMENT_DEFINITION, own, hz_format(self->arena, "concentration(%s)", own->name),
        own->counted ? hz_join(self->arena, plain, "/", size) : plain);
}

static bool has_minus(hz_tree tree)
{
    bool found = hz_same(tree->text, "-");
    for (int k = 0; k < tree->count && !found; k++)
        found = has_minus(tree->items[k]);
    return found;
}

static void add_quantity(converter *self, const hz_quantity *own)
{
    const int states = self->states;
    if (!own->named && (own->kind == HZ_LAMBDA || own->kind == HZ_DERIVATIVE ||
                        (own->kind == HZ_CONSTANT && !own->start && !own->rule && !own->rate)))
        return;
    if (own->rule)
        add(self, HZ_STATEMENT_DEFINITION, own, own->name, own->rule);
    else if (is_diluted(self, own))
        add_diluted(self, own);
    else if (own->rate || own->transfers.count > 0)
        add_state(self, own, own->name, rate_of(self, own), start_of(self, own));
    else
        add(self,
            own->kind == HZ_STOICHIOMETRY && !own->named ? HZ_STATEMENT_DEFINITION
                                                         : HZ_STATEMENT_PARAM,
            own, own->name, at_time_zero(self, start_of(self, own)));
    if (own->lagged && self->states == states)
        hz_mistake(self->network.log, own->place, NULL,
                   "a delay of '%.60s' is not supported, since it is no state", own->name);
    if (own->kind == HZ_SPECIES && own->rule && moves(self, own) && !self->network.timed &&
        has_minus(own->rule))
        add_bound(self, own, own->name);
    if (own->kind == HZ_SPECIES)
        add_units(self, own);
    else if (own->kind <= HZ_CONSTANT)
        add(self, HZ_STATEMENT_DEFINITION, own, hz_format(self->arena, "amount(%s)", own->name),
            name_of(self, own));
}

/* Its assignments can still be followed in time. */
static void add_placeholder(converter *self)
{
    const hz_quantity own = {HZ_CONSTANT, .place = self->network.place};
    const char *name = hz_unused_name(&self->network, "idle");
    hz_warn(self->network.log, own.place,
            hz_format(self->arena,
                      "nothing here has a rate, so the only state is '%s', which stays 0", name));
    add_state(self, &own, name, number(self, "0"), number(self, "0"));
}

/* Where every state is a species, `nonnegative` stands for their bounds. */
static void add_domain(converter *self)
{
    if (!self->signed_states && self->domain.count > 0)
        HZ_APPEND(self->arena, *self->statements,
                  ((hz_statement){HZ_STATEMENT_DOMAIN, .place = self->network.place}));
    HZ_EACH (const hz_statement, bound, self->domain) {
        const hz_quantity *own =
            hz_quantity_named(&self->network, bound->value ? bound->value->items[0]->text : "");
        if (bound->value && (self->signed_states || (own && own->rule)))
            HZ_APPEND(self->arena, *self->statements, *bound);
    }
}

/* A title cannot hold a quote or a line break. */
static const char *plain_title(hz_arena *arena, const char *title)
{
    hz_text text = {.arena = arena};
    for (const char *at = title; *at; at++)
        hz_text_add(&text, "%c", *at == '"' ? '\'' : (unsigned char)*at < ' ' ? ' ' : *at);
    return hz_text_string(&text);
}

void hz_parse_sbml(hz_log *log, const hz_source *source, hz_statements *statements)
{
    converter self = {{.log = log}, log->arena, .statements = statements};
    hz_read_network(&self.network, source);
    self.motions = HZ_NEW(log->arena, motion, self.network.all.count + 1);
    self.starts = HZ_NEW(log->arena, hz_tree, self.network.all.count + 1);
    if (log->mistakes == 0)
        define_derivatives(&self);
    for (int k = 0; k < self.network.all.count && log->mistakes == 0 && !log->arena->failed; k++)
        add_quantity(&self, &self.network.all.items[k]);
    if (self.states == 0 && log->mistakes == 0 && !log->arena->failed)
        add_placeholder(&self);
    if (self.network.title)
        HZ_APPEND(log->arena, *statements,
                  ((hz_statement){HZ_STATEMENT_TITLE, self.network.place,
                                  .name = plain_title(log->arena, self.network.title)}));
    add_domain(&self);
}
