/* The conditions as JSON: each equilibrium multiplied out, with its short form. */
#include "lang/print.h"
#include "report/json.h"

typedef struct {
    hz_arena *arena;
    const hz_model *model;
} writer;

static json_t *tree_json(const writer *self, hz_tree tree)
{
    return tree ? json_string(hz_tree_text(self->arena, tree)) : json_null();
}

static json_t *trees_json(const writer *self, hz_trees list)
{
    json_t *array = json_array();
    for (int i = 0; i < list.count; i++)
        json_array_append_new(array, tree_json(self, list.items[i]));
    return array;
}

static json_t *by_state(const writer *self, const hz_tree *trees)
{
    json_t *state = trees ? json_object() : json_null();
    for (int i = 0; trees && i < self->model->states.count; i++)
        json_object_set_new(state, hz_model_variable_name(self->model, i),
                            tree_json(self, trees[i]));
    return state;
}

static json_t *rows_json(const writer *self, const hz_tree_matrix *matrix)
{
    json_t *rows = json_array();
    for (long i = 0; i < matrix->size; i++)
        json_array_append_new(rows, trees_json(self, (hz_trees){&matrix->entries[i * matrix->size],
                                                                matrix->size, 0}));
    return rows;
}

static json_t *states_json(const writer *self, int size, const int *members)
{
    json_t *states = json_array();
    for (int i = 0; i < size; i++)
        json_array_append_new(states, json_string(hz_model_variable_name(self->model, members[i])));
    return states;
}

/* With the second list, F and V. */
static json_t *matrices_json(const writer *self, hz_tree_matrices first,
                             const hz_tree_matrix *second)
{
    json_t *array = json_array();
    for (int k = 0; k < first.count; k++) {
        json_t *states = states_json(self, first.items[k].size, first.items[k].members);
        json_array_append_new(array,
                              json_pack("{so so so*}", "states", states, second ? "F" : "matrix",
                                        rows_json(self, &first.items[k]), "V",
                                        second ? rows_json(self, &second[k]) : NULL));
    }
    return array;
}

static json_t *threshold_json(const writer *self, const hz_threshold *own)
{
    json_t *object = json_pack("{ss ss so so}", "type", own->hopf ? "hopf" : "invasion",
                               "parameter", own->parameter, "where", tree_json(self, own->where),
                               "provided", trees_json(self, own->provided));
    json_object_update_new(
        object, own->hopf ? json_pack("{so so so}", "omega_squared",
                                      tree_json(self, own->squared_frequency), "speed",
                                      tree_json(self, own->speed), "speed_sign",
                                      own->speed_sign ? json_integer(own->speed_sign) : json_null())
                          : json_pack("{so so so so ss? so}", "w", by_state(self, own->right), "v",
                                      by_state(self, own->left), "a", tree_json(self, own->a), "b",
                                      tree_json(self, own->b), "direction",
                                      own->direction > 0   ? "forward"
                                      : own->direction < 0 ? "backward"
                                                           : NULL,
                                      "backward_if", tree_json(self, own->backward_if)));
    return object;
}

static json_t *characteristic_json(const writer *self, const hz_delay_equation *own)
{
    return json_pack("{so so sb so so so so so so}", "states",
                     states_json(self, own->size, own->members), "equation",
                     tree_json(self, own->equation), "harmless", own->harmless, "undelayed",
                     own->never_undelayed ? json_false()
                     : own->harmless      ? json_null()
                                          : trees_json(self, own->undelayed),
                     "delay", tree_json(self, own->delay), "frequencies",
                     tree_json(self, own->frequencies), "cos", tree_json(self, own->cosine), "sin",
                     tree_json(self, own->sine), "first", tree_json(self, own->first));
}

static json_t *short_json(const writer *self, const hz_short_form *form)
{
    json_t *lets = json_array(), *roots = json_array(), *thresholds = json_array();
    HZ_EACH (const hz_let, let, form->let)
        json_array_append_new(lets, json_pack("[so]", let->name, tree_json(self, let->value)));
    HZ_EACH (const hz_root_count, count, form->root_counts) {
        json_t *counts = json_array();
        for (int k = count->least; k <= count->most; k += count->step)
            json_array_append_new(counts, json_integer(k));
        json_array_append_new(roots,
                              json_pack("{ss so so}", "state",
                                        hz_model_variable_name(self->model, count->state), "where",
                                        trees_json(self, count->where), "counts", counts));
    }
    HZ_EACH (const hz_threshold, threshold, form->thresholds)
        json_array_append_new(thresholds, threshold_json(self, threshold));
    json_t *equations = form->characteristic.count > 0 ? json_array() : NULL;
    HZ_EACH (const hz_delay_equation, own, form->characteristic)
        json_array_append_new(equations, characteristic_json(self, own));
    return json_pack(
        "{so* so so so so so so so so so so}", "characteristic", equations, "let", lets, "state",
        by_state(self, form->state), "defining", trees_json(self, form->defining), "roots", roots,
        "exists", trees_json(self, form->exists), "eigenvalues",
        trees_json(self, form->eigenvalues), "blocks", matrices_json(self, form->blocks, NULL),
        "next_generation", matrices_json(self, form->gains, form->transitions.items), "stable",
        form->never_stable ? json_false()
        : form->unjudged   ? json_null()
                           : trees_json(self, form->stable),
        "thresholds", thresholds);
}

static json_t *form_json(const writer *self, const hz_short_form *form,
                         const hz_expanded_form *whole)
{
    json_t *object = json_pack(
        "{ss so so so so so so si so}", "name", form->name, "state", by_state(self, whole->state),
        "charpoly", trees_json(self, whole->charpoly), "hurwitz", trees_json(self, whole->hurwitz),
        "defining", trees_json(self, whole->defining), "exists", trees_json(self, whole->exists),
        "stable",
        !whole->judged        ? json_null()
        : whole->never_stable ? json_pack("[s]", "0 > 0")
                              : trees_json(self, whole->stable),
        "dimension", form->dimension, "short", short_json(self, form));
    if (form->on_boundary)
        json_object_update_new(
            object, json_pack("{so so}", "reproduction", tree_json(self, form->reproduction),
                              "reproduction_if", trees_json(self, form->reproduction_if)));
    return object;
}

json_t *hz_json_conditions(hz_arena *arena, const hz_conditions *result)
{
    const writer self = {arena, result->system.model};
    json_t *object = hz_json_header("conditions", self.model), *forms = json_array();
    /* Where nothing could be expanded, no formula is known. */
    const hz_expanded_form unknown = {.state = HZ_NEW(arena, hz_tree, result->system.n),
                                      .exists = {(hz_tree[]){NULL}, 1, 0}};
    HZ_EACH (const hz_short_form, form, result->forms)
        for (int k = 0; k == 0 || k < form->expanded.count; k++)
            json_array_append_new(
                forms, form_json(&self, form,
                                 k < form->expanded.count ? &form->expanded.items[k] : &unknown));
    json_object_update_new(object, json_pack("{so so so so s[]}", "equilibria", forms, "positive",
                                             hz_json_strings(result->positive), "assumed",
                                             trees_json(&self, result->assumed), "exceptions",
                                             trees_json(&self, result->exceptions), "gaps"));
    return object;
}
