#include "analysis/sensitivity/measure.h"

#include "base/vector.h"
#include "lang/parser.h"
#include "model/calculus.h"
#include "numeric/homotopy.h"

/* Where some term has no value, the formula has one only if it is known to this share all the same,
 * as if(exists(E), E.x, 0) is. */
static const double UNAFFECTED = 1e-6;

/* The inputs' errors are enlarged so much, to tell a jump from a kink. */
static const double ENLARGEMENT = 1000;

hz_tape hz_compile_ties(hz_graph *graph, int count, const hz_expr *exprs)
{
    hz_exprs ties = {0};
    const int reached = hz_reach(graph, count, exprs);
    for (int i = 0; i < reached; i++) {
        const hz_node node = graph->nodes[graph->order[i]];
        if (!node.constant && hz_is_comparison(node.op))
            HZ_APPEND(graph->arena, ties, hz_difference(graph, graph->order[i]));
        else if (!node.constant && node.op == HZ_OP_FLOOR)
            HZ_APPEND(graph->arena, ties,
                      hz_unary(graph, HZ_OP_SIN, hz_mul(graph, hz_pi(graph), node.operands[0])));
    }
    return hz_compile(graph, ties.count, ties.items);
}

bool hz_is_tied(const hz_tape *ties, const hz_interval *box)
{
    HZ_SCRATCH(local, ties->arena);
    hz_interval *values = HZ_NEW(&local, hz_interval, ties->outputs);
    bool tied = false;
    if (values)
        hz_run_intervals(ties, box, values);
    for (int k = 0; values && k < ties->outputs; k++)
        tied |= hz_contains(values[k], 0);
    return tied;
}

/* Each keeps its side of zero, which spares the search some pieces. */
static void bind_parameters(hz_measure *measure, const hz_model *model)
{
    hz_arena *arena = &measure->arena;
    const hz_place place = measure->statement.place;
    hz_doubles values = {0};
    HZ_EACH (const int, index, model->parameters) {
        const hz_symbol *symbol = &model->symbols.items[*index];
        if (!hz_is_free_parameter(model, symbol) || symbol->number == 0)
            continue;
        const hz_binding binding = {.kind = symbol->number > 0 ? HZ_BIND_ABOVE : HZ_BIND_BELOW,
                                    .strict = true,
                                    .name =
                                        hz_tree_leaf(arena, HZ_SYNTAX_NAME, place, symbol->name),
                                    .bound = hz_tree_leaf(arena, HZ_SYNTAX_NUMBER, place, "0")};
        HZ_APPEND(arena, measure->statement.bindings, binding);
        HZ_APPEND(arena, values, symbol->number);
    }
    measure->values = values.items;
}

static void start_states(hz_measure *measure)
{
    hz_system *system = &measure->claim.system;
    const hz_model *model = system->model;
    const hz_ints states =
        hz_variables_in(&system->graph, &system->arena, 1, &measure->formula, system->n);
    HZ_EACH (const int, state, states) {
        const hz_symbol *symbol =
            &model->symbols.items[model->states.items[*state % model->states.count]];
        if (!symbol->init && system->log.mistakes == 0)
            hz_mistake(&system->log, measure->statement.place,
                       hz_format(&system->arena, "write a coordinate such as Estar.%s, or mean(%s)",
                                 symbol->name, symbol->name),
                       "this depends on the state '%s', which has no init", symbol->name);
        hz_substitute(&system->graph, 1, &measure->formula, 1,
                      (hz_expr[]){hz_variable(&system->graph, *state)}, &system->init[*state],
                      &measure->formula);
    }
    measure->reads_init = states.count > 0;
    if (measure->claim.long_run && !model->has_init)
        hz_mistake(&system->log, measure->statement.place, "give one, as in --init x=1,y=2",
                   "a long run needs a start");
}

hz_status hz_measure_open(hz_measure *measure, const hz_model *model, const char *formula,
                          hz_error *error)
{
    *measure = (hz_measure){0};
    hz_system *system = &measure->claim.system;
    hz_log log = {.arena = &measure->arena, .error = error};
    hz_tree tree = hz_parse_formula(&log, "--of", formula);
    if (!tree)
        return measure->arena.failed ? hz_out_of_memory(error) : HZ_BAD_INPUT;
    measure->statement = (hz_statement){
        .kind = HZ_STATEMENT_DEFINITION, .place = tree->place, .name = formula, .value = tree};
    bind_parameters(measure, model);
    const hz_status status = measure->arena.failed ? hz_out_of_memory(error)
                                                   : hz_claim_compile(&measure->claim, model,
                                                                      &measure->statement, error);
    if (status != HZ_OK)
        return status;
    measure->formula = measure->claim.conclusion;
    if (hz_is_logical(system->graph.nodes[measure->formula].op))
        hz_mistake(&system->log, tree->place, "give a number, such as R0, reproduction(E) or E.x",
                   "this is a condition, which has no sensitivity");
    start_states(measure);
    measure->tape = hz_compile(&system->graph, 1, &measure->formula);
    measure->ties = hz_compile_ties(&system->graph, 1, &measure->formula);
    return hz_system_status(system);
}

void hz_measure_close(hz_measure *measure)
{
    hz_claim_free(&measure->claim);
    hz_arena_free(&measure->arena);
}

static hz_interval lacking(hz_reading *reading, bool unresolved, const char *fault)
{
    if (!reading->fault) {
        reading->fault = fault;
        reading->unresolved = unresolved;
    }
    return HZ_ENTIRE;
}

/* A continuum counts as the point by which it is shown. */
static hz_interval number_of_equilibrium(const hz_evidence *evidence, int index,
                                         hz_reading *reading)
{
    const hz_term *term = &evidence->claim->terms.items[index];
    const hz_equilibrium *subject = NULL;
    int count = 0;
    HZ_EACH (const hz_equilibrium, equilibrium, evidence->set.list)
        if (hz_same(equilibrium->name, term->name) && count++ == 0)
            subject = equilibrium;
    if (count == 0)
        return lacking(
            reading, false,
            hz_format(evidence->arena, "%s %s\n    hint: 'hurwitz equilibria' lists those that do",
                      term->name,
                      evidence->set.completeness <= HZ_EXHAUSTIVE
                          ? "does not exist"
                          : "does not seem to exist, though the search is not exhaustive"));
    if (count > 1)
        return lacking(reading, false,
                       hz_format(evidence->arena,
                                 "%d equilibria are named %s\n    hint: tell them apart in the "
                                 "case's equilibrium lines, or by --domain",
                                 count, term->name));
    hz_interval value = HZ_ENTIRE;
    if (term->kind == HZ_TERM_COORDINATE)
        hz_run_intervals(&term->tape, subject->box, &value);
    else if (!subject->singular)
        value = hz_reproduction_at(&term->by_piece[subject->piece], subject->box);
    reading->subjects[index] = subject;
    if (isfinite(hz_width(value)))
        return value;
    return lacking(reading, false,
                   hz_format(evidence->arena,
                             term->kind == HZ_TERM_COORDINATE
                                 ? "a part of it is not finite at %s"
                                 : "the states absent at %s have no next-generation matrix",
                             term->name));
}

static hz_interval term_value(hz_evidence *evidence, int index, hz_reading *reading)
{
    const hz_term *term = &evidence->claim->terms.items[index];
    const hz_omega_limit *limit = &evidence->limit;
    if (evidence->set.completeness == HZ_INCOMPLETE)
        return lacking(reading, true, evidence->set.gap);
    if (term->kind == HZ_TERM_COORDINATE || term->kind == HZ_TERM_REPRODUCTION)
        return number_of_equilibrium(evidence, index, reading);
    if (term->kind >= HZ_TERM_ATTRACTS && limit->kind != HZ_AT_REST && limit->kind != HZ_PERIODIC)
        return lacking(reading, true,
                       "the run from init settles on no equilibrium or periodic orbit");
    if (term->kind >= HZ_TERM_LIMINF && limit->kind == HZ_AT_REST && limit->equilibrium &&
        limit->equilibrium->stability == HZ_STABLE)
        reading->subjects[index] = limit->equilibrium;
    const hz_interval value = hz_term_value(evidence, term);
    if (hz_term_is_truth(term->kind) && value.lo != value.hi)
        return lacking(reading, true, "a condition in it is too close to call");
    return isfinite(hz_width(value)) ? value
                                     : lacking(reading, false, "a term of it is not finite");
}

/* The root at these values; NULL if it is lost, or cheap to find anew. */
static const double *follow(const hz_claim *claim, const hz_equilibrium *known,
                            const double *values, hz_arena *arena)
{
    const hz_piece_plan *plan = &claim->search.plans[known->piece];
    const int inputs = claim->system.inputs;
    double *point = HZ_NEW(arena, double, inputs), *target = HZ_NEW(arena, double, inputs),
           *typical = HZ_NEW(arena, double, inputs);
    if (arena->failed || !hz_needs_seeking(plan) || plan->pruning.equations.sparse ||
        (claim->pieces && !claim->pieces[known->piece]))
        return NULL;
    hz_coordinates(known, inputs, point);
    hz_system_point(&claim->system, values, target);
    for (int i = 0; i < inputs; i++)
        typical[i] = point[i] != 0 ? fabs(point[i]) : 1;
    const hz_homotopy homotopy = hz_homotopy_new(arena, &plan->pruning.equations, typical);
    return !arena->failed && hz_follow_root(&homotopy, target, point) ? point : NULL;
}

/* The known roots only help: others are still sought, or a second of a name would be missed. */
static hz_equilibrium_set search_in_bulk(const hz_measure *measure, const double *values,
                                         hz_arena *arena)
{
    const hz_claim *claim = &measure->claim;
    hz_search_scope scope = {.effort = HZ_BULK, .pieces = claim->pieces};
    HZ_EACH (const hz_equilibrium, known, measure->known) {
        const hz_known_root root = {known->piece, follow(claim, known, values, arena)};
        if (root.point)
            HZ_APPEND(arena, scope.known, root);
    }
    return hz_search_within(&claim->search, values, &scope, arena);
}

static hz_evidence gather_evidence(const hz_measure *measure, const double *values,
                                   hz_effort effort, hz_arena *arena)
{
    const hz_claim *claim = &measure->claim;
    hz_evidence evidence = {.claim = claim, .arena = arena, .complete = true};
    evidence.set = effort == HZ_BULK && claim->search.methods->algebraic
                       ? search_in_bulk(measure, values, arena)
                       : hz_search_run(&claim->search, values, effort, arena);
    double *start = claim->long_run ? HZ_NEW(arena, double, claim->system.inputs) : NULL;
    if (start) {
        hz_flow_start(&claim->dynamics.flow, values, start);
        evidence.limit =
            hz_find_omega_limit(&claim->dynamics, &evidence.set, start, false, effort, arena);
    }
    return evidence;
}

/* The width of an enclosure across a jump does not grow with that of the inputs. */
static bool lies_on_jump(const hz_measure *measure, const hz_reading *reading, hz_arena *arena)
{
    const int inputs = hz_claim_inputs(&measure->claim);
    hz_interval *box = HZ_COPY(arena, reading->box, inputs), wider = HZ_ENTIRE;
    if (!box || !hz_is_tied(&measure->ties, box))
        return false;
    for (int i = 0; i < inputs; i++)
        box[i] = hz_around(hz_middle(box[i]), ENLARGEMENT * hz_width(box[i]));
    hz_run_intervals(&measure->tape, box, &wider);
    return hz_width(wider) < sqrt(ENLARGEMENT) * hz_width(reading->value);
}

hz_reading hz_measure_at(const hz_measure *measure, const double *values, hz_effort effort,
                         hz_arena *arena)
{
    const hz_claim *claim = &measure->claim;
    const hz_system *system = &claim->system;
    hz_reading reading = {.box = HZ_NEW(arena, hz_interval, hz_claim_inputs(claim)),
                          .subjects = HZ_NEW(arena, const hz_equilibrium *, claim->terms.count)};
    if (arena->failed)
        return (hz_reading){.value = HZ_EMPTY, .fault = "out of memory", .unresolved = true};
    /* Never points, so that both sides of a tie show. */
    for (int k = 0; k < hz_parameter_count(system); k++)
        reading.box[system->n + 1 + k] = hz_widen(values[k], values[k], 1);
    if (claim->terms.count > 0) {
        hz_evidence evidence = gather_evidence(measure, values, effort, arena);
        reading.set = evidence.set;
        for (int k = 0; k < claim->terms.count; k++)
            reading.box[system->inputs + k] = term_value(&evidence, k, &reading);
    }
    hz_run_intervals(&measure->tape, reading.box, &reading.value);
    if (!isfinite(hz_width(reading.value)))
        lacking(&reading, false, "it is not a finite number");
    else if (hz_close(reading.value.lo, reading.value.hi, UNAFFECTED))
        reading.fault = NULL;
    else if (!reading.fault && lies_on_jump(measure, &reading, arena))
        lacking(
            &reading, false,
            hz_format(arena, "it jumps between %.6g and %.6g", reading.value.lo, reading.value.hi));
    reading.unresolved &= reading.fault != NULL;
    reading.value = reading.fault ? HZ_EMPTY : reading.value;
    return reading;
}
