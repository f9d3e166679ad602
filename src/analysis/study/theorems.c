#include "analysis/study/theorems.h"

#include "analysis/equilibria/naming.h"
#include "analysis/kind.h"
#include "lang/compose.h"
#include "lang/print.h"

#include <string.h>

/* The samples that audit a proof or stand in for one; fewer where each is a simulation. */
enum { SAMPLES = 200, SIMULATIONS = 24 };

typedef struct {
    hz_theorems *theorems;
    const hz_model *model;
    const hz_conditions *conditions;
    hz_arena *arena;
} proposer;

static hz_tree without_lets(const proposer *self, const hz_short_form *form, hz_tree tree)
{
    for (int k = form->let.count - 1; k >= 0; k--)
        if (!hz_find_let(self->conditions->let, form->let.items[k].name))
            tree = hz_replace(self->arena, tree, hz_name_tree(self->arena, form->let.items[k].name),
                              form->let.items[k].value);
    return tree;
}

/* In the language of claims, where a coordinate is its formula, or else E.x. */
static const char *as_claimed(const proposer *self, const hz_short_form *form, hz_tree tree)
{
    hz_arena *arena = self->arena;
    tree = without_lets(self, form, tree);
    for (int k = form->order.count - 1; k >= 0; k--) {
        const int i = form->order.items[k];
        if (form->state[i] && form->defining.count == 0)
            tree =
                hz_replace(arena, tree, hz_name_tree(arena, hz_model_variable_name(self->model, i)),
                           without_lets(self, form, form->state[i]));
    }
    for (int i = 0; i < self->model->states.count; i++) {
        const char *state = hz_model_variable_name(self->model, i);
        tree = hz_replace(arena, tree, hz_name_tree(arena, state),
                          hz_name_tree(arena, hz_format(arena, "%s.%s", form->name, state)));
    }
    return tree ? hz_tree_text(arena, tree) : NULL;
}

/* NULL if a condition cannot be written. */
static const char *conditions_text(const proposer *self, const hz_theorem *theorem)
{
    const bool any = theorem->topic == HZ_INSTABILITY && theorem->conditions.count > 1;
    hz_text text = {.arena = self->arena};
    HZ_EACH (const hz_tree, condition, theorem->conditions) {
        const char *own = *condition ? as_claimed(self, theorem->form, *condition) : NULL;
        if (!own)
            return NULL;
        hz_text_add(&text, any || hz_tree_level(*condition) >= HZ_LEVEL_AND ? "%s%s" : "%s(%s)",
                    !text.length ? ""
                    : any        ? " or "
                                 : " and ",
                    own);
    }
    return hz_format(self->arena, any ? "(%s)" : "%s", hz_text_string(&text));
}

static const char *bindings_text(const proposer *self, bool states)
{
    const hz_strings positive = self->conditions->positive;
    hz_text text = {.arena = self->arena};
    HZ_EACH (const char *const, name, positive)
        hz_text_add(&text, "%s%s", text.length ? ", " : " for ", *name);
    const bool shadowed = hz_model_symbol(self->model, "states");
    for (int i = 0; states && i < (shadowed ? self->model->states.count : 1); i++)
        hz_text_add(&text, "%s%s", text.length ? ", " : " for ",
                    shadowed ? hz_model_variable_name(self->model, i) : "states");
    hz_text_add(&text, "%s", text.length ? " > 0" : "");
    return hz_text_string(&text);
}

static void add_conjunct(hz_text *text, const char *conjunct)
{
    hz_text_add(text, "%s%s", !*conjunct ? "" : text->length ? " and " : "if ", conjunct);
}

/* A condition on a coordinate holds for every equilibrium of the name, in a claim; but a reader
 * takes it of one. So it may lead to a local theorem only. */
static bool has_coordinate(const proposer *self, const hz_theorem *theorem)
{
    const char *text = conditions_text(self, theorem);
    return !text || strstr(text, hz_format(self->arena, "%s.", theorem->form->name));
}

static void propose(const proposer *self, hz_theorem theorem)
{
    static const char *const TITLES[] = {"the domain is invariant",
                                         "solutions are bounded",
                                         " exists",
                                         " is stable",
                                         " is unstable",
                                         " attracts everything"},
                             *const TERMS[] = {"invariant", "bounded",  "exists",
                                               "stable",    "unstable", "attracts"};
    const char *name = theorem.form ? theorem.form->name : "",
               *conditions = conditions_text(self, &theorem);
    hz_text body = {.arena = self->arena};
    const bool global = theorem.topic == HZ_GLOBAL_STABILITY;
    if (!conditions ||
        ((global || theorem.topic == HZ_EXISTENCE) && has_coordinate(self, &theorem)))
        return;
    HZ_EACH (const hz_statement, own, self->model->statements)
        if (global && own->kind == HZ_STATEMENT_DOMAIN && own->value)
            add_conjunct(&body,
                         hz_format(self->arena, "(%s)", hz_tree_text(self->arena, own->value)));
    for (int k = 0; k < self->conditions->assumed.count; k++)
        add_conjunct(&body, hz_tree_text(self->arena, self->conditions->assumed.items[k]));
    add_conjunct(&body, theorem.presumes ? hz_format(self->arena, "exists(%s)", name) : "");
    add_conjunct(&body, theorem.converse ? "" : conditions);
    hz_text_add(&body, "%s%s(%s)%s%s", body.length ? " then " : "", TERMS[theorem.topic], name,
                theorem.converse ? " iff " : "", theorem.converse ? conditions : "");
    theorem.claim =
        hz_format(self->arena, "claim \"%s%s\"%s:\n    %s\n", name, TITLES[theorem.topic],
                  bindings_text(self, global), hz_text_string(&body));
    HZ_APPEND(self->arena, self->theorems->list, theorem);
}

/* Each strict inequality turned round; none if some condition is of another shape. */
static hz_trees reversed(hz_arena *arena, hz_trees conditions)
{
    hz_trees result = {0};
    HZ_EACH (const hz_tree, own, conditions) {
        if (!*own || !(hz_same((*own)->text, "<") || hz_same((*own)->text, ">")))
            return (hz_trees){0};
        HZ_APPEND(
            arena, result,
            hz_join(arena, (*own)->items[0], *(*own)->text == '<' ? ">" : "<", (*own)->items[1]));
    }
    return result;
}

static bool always_exists(const hz_short_form *form)
{
    return form->exists.count + form->defining.count == 0 && !form->unsolved;
}

/* The conditions of stability with those of existence, and then with existence presumed. */
static void propose_stability(const proposer *self, hz_topic topic, const hz_short_form *form)
{
    const bool always = always_exists(form);
    hz_theorem theorem = {topic, form, .guessed = form->unjudged};
    for (int k = 0; k < form->exists.count + form->stable.count; k++)
        HZ_APPEND(self->arena, theorem.conditions,
                  k < form->exists.count ? form->exists.items[k]
                                         : form->stable.items[k - form->exists.count]);
    if (always || form->exists.count > 0)
        propose(self, theorem);
    theorem.conditions = form->stable;
    theorem.presumes = true;
    if (topic == HZ_GLOBAL_STABILITY && has_coordinate(self, &theorem))
        theorem = (hz_theorem){topic, form, .presumes = true, .guessed = true};
    if (!always)
        propose(self, theorem);
}

static void propose_for(const proposer *self, hz_topic topic, const hz_short_form *form)
{
    const bool always = always_exists(form);
    const hz_trees unstable = reversed(self->arena, form->stable);
    if (topic == HZ_EXISTENCE && form->exists.count > 0)
        for (int converse = 1; converse >= 0; converse--)
            propose(self, (hz_theorem){topic, form, form->exists, .converse = converse});
    else if (topic == HZ_EXISTENCE && always)
        propose(self, (hz_theorem){.topic = topic, .form = form});
    else if (topic == HZ_INSTABILITY && (form->never_stable ? !form->neutral : unstable.count > 0))
        propose(self, (hz_theorem){topic, form, unstable, .presumes = !always});
    else if ((topic == HZ_LOCAL_STABILITY ||
              (topic == HZ_GLOBAL_STABILITY && self->conditions->totals.count == 0 &&
               self->model->constraints.count + self->model->nonnegative > 0)) &&
             !form->never_stable)
        propose_stability(self, topic, form);
}

/* A claim speaks of every equilibrium of a name, so namesakes with conditions of their own have
 * none. */
static bool stands_alone(const proposer *self, const hz_short_form *form)
{
    int namesakes = 0;
    HZ_EACH (const hz_short_form, other, self->conditions->forms)
        namesakes += hz_same(other->name, form->name);
    return namesakes == 1 && form->dimension == 0 &&
           hz_is_equilibrium_name(self->model, form->name);
}

static void propose_all(const proposer *self)
{
    const hz_methods *methods = hz_methods_of(self->model);
    const hz_topic last = methods->theorems  ? HZ_GLOBAL_STABILITY
                          : methods->hurwitz ? HZ_INSTABILITY
                                             : HZ_EXISTENCE;
    if (methods->theorems && (self->model->constraints.count > 0 || self->model->nonnegative))
        propose(self, (hz_theorem){.topic = HZ_INVARIANCE});
    if (methods->theorems)
        propose(self, (hz_theorem){.topic = HZ_BOUNDEDNESS});
    for (hz_topic topic = HZ_EXISTENCE;
         topic <= last && self->conditions->forms.count <= HZ_MOST_FORMS; topic++)
        HZ_EACH (const hz_short_form, form, self->conditions->forms)
            if (stands_alone(self, form))
                propose_for(self, topic, form);
}

static const char *preamble_of(const proposer *self)
{
    hz_text text = {.arena = self->arena};
    HZ_EACH (const hz_statement, statement, self->model->statements)
        if (statement->kind == HZ_STATEMENT_TITLE
                ? statement->name == self->model->title
                : statement->kind > HZ_STATEMENT_INCLUDE && statement->kind < HZ_STATEMENT_CLAIM &&
                      !statement->unlisted)
            hz_text_add(&text, "%s\n", hz_statement_text(self->arena, statement));
    for (int k = 0; self->conditions && k < self->conditions->let.count; k++) {
        const hz_let *let = &self->conditions->let.items[k];
        if (let->value && !hz_model_symbol(self->model, let->name))
            hz_text_add(&text, "%s = %s\n", let->name, hz_tree_text(self->arena, let->value));
    }
    return hz_text_string(&text);
}

static bool says_the_same(const hz_theorem *a, const hz_theorem *b)
{
    return a->topic == b->topic && a->form == b->form;
}

/* Of the ways of putting one theorem, the first that is proved is kept; or else the first that
 * holds. */
static hz_status check_in_turn(hz_theorems *self, const hz_parallel *parallel)
{
    hz_status status = HZ_OK;
    int kept = 0;
    for (int k = 0; k < self->list.count && status == HZ_OK; k++) {
        hz_theorem own = self->list.items[k],
                   *earlier = kept > 0 && says_the_same(&self->list.items[kept - 1], &own)
                                  ? &self->list.items[kept - 1]
                                  : NULL;
        if (earlier && (hz_is_proved(earlier) || (own.topic == HZ_GLOBAL_STABILITY &&
                                                  earlier->result->verdict == HZ_REFUTED)))
            continue;
        own.result = self->results.items[k];
        const hz_check_request request = {
            .samples = hz_is_costly(&own.result->claim) ? SIMULATIONS : SAMPLES,
            .verbose = true,
            .only_proof = own.result->claim.long_run && (earlier || own.guessed),
            .parallel = *parallel};
        status = hz_check_claims((hz_claim_results){&own.result, 1, 1}, &request, NULL, NULL);
        if (!earlier)
            self->list.items[kept++] = own;
        else if (own.result->verdict == HZ_PROVED ||
                 (own.result->verdict == HZ_HOLDS && earlier->result->verdict != HZ_HOLDS))
            *earlier = own;
    }
    self->list.count = kept;
    return status;
}

hz_status hz_find_theorems(hz_theorems *self, const hz_model *model,
                           const hz_conditions *conditions, const hz_parallel *parallel,
                           hz_arena *arena, hz_error *error)
{
    const proposer work = {self, model, conditions, arena};
    hz_text text = {.arena = arena};
    *self = (hz_theorems){0};
    self->preamble = preamble_of(&work);
    if (!conditions)
        return HZ_OK;
    propose_all(&work);
    hz_text_add(&text, "%s", self->preamble);
    HZ_EACH (const hz_theorem, theorem, self->list)
        hz_text_add(&text, "%s", theorem->claim);
    hz_status status = arena->failed
                           ? hz_out_of_memory(error)
                           : hz_model_parse(hz_format(arena, "%s (theorems)", model->source->name),
                                            hz_text_string(&text), NULL, &self->model, error);
    if (status == HZ_OK)
        status = hz_compile_claims(arena, self->model, NULL, &self->results, error);
    if (status == HZ_OK)
        status = check_in_turn(self, parallel);
    self->list.count = status == HZ_OK ? self->list.count : 0;
    return status;
}

void hz_theorems_free(hz_theorems *self)
{
    hz_claim_results_free(self->results);
    hz_model_free(self->model);
}

const char *hz_theorems_text(hz_arena *arena, const hz_theorems *self)
{
    hz_text text = {.arena = arena};
    hz_text_add(&text, "%s\n", self->preamble);
    HZ_EACH (const hz_theorem, theorem, self->list)
        hz_text_add(&text, "%s", hz_is_proved(theorem) ? theorem->claim : "");
    return hz_text_string(&text);
}
