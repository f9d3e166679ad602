#include "analysis/map/carry.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "model/faces.h"
#include "model/matrix.h"

#include <string.h>

enum { MAX_CARRIED_SIZE = 16, MAX_ITERATIONS = 6 };

/* The tape's inputs after the system's own, and its first outputs. Then come the watched values,
 * and among the outputs the new states. */
enum { IN_ALIVE, IN_WATCHES };
enum { OUT_ALIVE, OUT_UNSETTLED, OUT_WATCHES };

static void watch(hz_graph *graph, hz_expr value, hz_exprs *watches)
{
    if (graph->nodes[value].op == HZ_OP_NEG)
        value = graph->nodes[value].operands[0];
    bool skip = graph->nodes[value].constant || graph->nodes[value].singular;
    HZ_EACH (const hz_expr, known, *watches)
        skip |= *known == value;
    if (!skip)
        HZ_APPEND(graph->arena, *watches, value);
}

static void watch_comparisons(hz_system *system, const hz_piece *piece, hz_expr condition,
                              hz_exprs *watches)
{
    hz_graph *graph = &system->graph;
    hz_restrict(system, piece->zero, HZ_ZERO, 1, &condition, &condition);
    const int reached = hz_reach(graph, 1, &condition);
    for (int i = 0; i < reached; i++) {
        const hz_node node = graph->nodes[graph->order[i]];
        if (hz_is_comparison(node.op))
            watch(graph, hz_sub(graph, node.operands[1], node.operands[0]), watches);
    }
}

static hz_exprs watched_functions(hz_system *system, const hz_piece *piece)
{
    hz_graph *graph = &system->graph;
    hz_exprs watches = {0};
    HZ_EACH (const hz_jacobian_block, block, piece->blocks) {
        hz_expr a[HZ_MAX_SYMBOLIC_SIZE + 1], minors[HZ_MAX_SYMBOLIC_SIZE];
        hz_symbolic_charpoly(graph, block->size, block->entries, a);
        hz_symbolic_hurwitz(graph, block->size, a, minors);
        for (int k = 1; k <= block->size; k++)
            watch(graph, k < block->size ? minors[k - 1] : a[k], &watches);
    }
    for (int j = 0; j < piece->size; j++)
        if (piece->divided[piece->free[j]])
            watch(graph, hz_variable(graph, piece->free[j]), &watches);
    watch_comparisons(system, piece, system->domain, &watches);
    watch_comparisons(system, piece, piece->mode->condition, &watches);
    HZ_EACH (const hz_expr, condition, system->conditions)
        watch_comparisons(system, piece, *condition, &watches);
    return watches;
}

/* Returns the condition that the step was below 1e-5 of the state, which leaves an error near
 * 1e-10. */
static hz_expr newton_step(hz_system *system, const hz_piece *piece, hz_expr *states,
                           hz_expr *updated)
{
    hz_graph *graph = &system->graph;
    hz_expr matrix[MAX_CARRIED_SIZE * MAX_CARRIED_SIZE], step[MAX_CARRIED_SIZE];
    memcpy(matrix, piece->slopes, (size_t)(piece->size * piece->size) * sizeof *matrix);
    memcpy(step, piece->equations, (size_t)piece->size * sizeof *step);
    hz_expr settled =
        hz_symbolic_solve(graph, piece->size, matrix, step) == HZ_ZERO ? HZ_ZERO : HZ_ONE;
    for (int j = 0; j < piece->size; j++) {
        states[j] = hz_variable(graph, piece->free[j]);
        updated[j] = hz_sub(graph, states[j], step[j]);
        const hz_expr bound =
            hz_mul(graph, hz_literal(graph, "1e-10"), hz_mul(graph, updated[j], updated[j]));
        settled =
            hz_binary(graph, HZ_OP_AND, settled,
                      hz_binary(graph, HZ_OP_LESS_EQUAL, hz_mul(graph, step[j], step[j]), bound));
    }
    return settled;
}

bool hz_carry_plan_piece(hz_carry_plan *plan, hz_system *system, const hz_piece *piece)
{
    hz_graph *graph = &system->graph;
    bool small = piece->size <= MAX_CARRIED_SIZE;
    HZ_EACH (const hz_jacobian_block, block, piece->blocks)
        small &= block->size <= HZ_MAX_SYMBOLIC_SIZE;
    if (!small)
        return false;
    const hz_exprs watches = watched_functions(system, piece);
    hz_expr states[MAX_CARRIED_SIZE], outputs[OUT_WATCHES + watches.count + piece->size];
    hz_expr *values = &outputs[OUT_WATCHES], *updated = &values[watches.count];
    const hz_expr settled = newton_step(system, piece, states, updated),
                  alive = hz_variable(graph, system->inputs + IN_ALIVE);
    hz_substitute(graph, watches.count, watches.items, piece->size, states, updated, values);
    outputs[OUT_UNSETTLED] = hz_binary(graph, HZ_OP_LESS, settled, alive);
    outputs[OUT_ALIVE] = hz_binary(graph, HZ_OP_AND, alive, settled);
    for (int i = 0; i < watches.count; i++) {
        const hz_expr ratio =
            hz_div(graph, values[i], hz_variable(graph, system->inputs + IN_WATCHES + i));
        outputs[OUT_ALIVE] =
            hz_binary(graph, HZ_OP_AND, outputs[OUT_ALIVE],
                      hz_binary(graph, HZ_OP_LESS, hz_literal(graph, "1e-3"), ratio));
    }
    *plan = (hz_carry_plan){piece, watches.count, system->inputs + IN_WATCHES + watches.count,
                            hz_compile(graph, HZ_COUNT(outputs), outputs)};
    return true;
}

hz_carrier hz_carrier_new(hz_arena *arena, const hz_system *system, const hz_carry_plan *plan,
                          hz_kernel kernel)
{
    hz_carrier carrier = {plan,
                          system->n + 1,
                          hz_rows(arena, plan->inputs),
                          hz_rows(arena, 2 * plan->piece->size),
                          {0}};
    hz_row *work = hz_rows(arena, plan->tape.slots);
    if (work)
        carrier.block = hz_block_bind(arena, &plan->tape, carrier.inputs, work, kernel);
    return carrier;
}

static bool any(const double *flags)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int lane = 0; lane < HZ_LANES; lane++)
        sum += flags[lane];
    return sum != 0;
}

static void copy_row(const double *from, double *to)
{
    if (from != to)
        memcpy(to, from, sizeof(hz_row));
}

static void settle(const hz_carrier *carrier)
{
    const hz_carry_plan *plan = carrier->plan;
    const double *const *outputs = carrier->block.outputs;
    hz_block_run(&carrier->block);
    for (int iteration = 1; iteration < MAX_ITERATIONS && any(outputs[OUT_UNSETTLED]);
         iteration++) {
        for (int j = 0; j < plan->piece->size; j++)
            copy_row(outputs[OUT_WATCHES + plan->watches + j],
                     carrier->inputs[plan->piece->free[j]]);
        hz_block_run(&carrier->block);
    }
}

/* Keeps this step's watched values, and predicts the next states by a polynomial through up to
 * three solutions. */
static void advance(const hz_carrier *carrier, int step)
{
    const hz_carry_plan *plan = carrier->plan;
    const double *const *outputs = carrier->block.outputs;
    const double slope = step > 0, bend = step > 1;
    for (int i = 0; i < plan->watches; i++)
        copy_row(outputs[OUT_WATCHES + i], carrier->inputs[plan->inputs - plan->watches + i]);
    for (long j = 0; j < plan->piece->size; j++) {
        const double *now = outputs[OUT_WATCHES + plan->watches + j];
        double *last = carrier->history[2 * j], *rise = carrier->history[2 * j + 1],
               *next = carrier->inputs[plan->piece->free[j]];
#pragma omp simd
        for (int lane = 0; lane < HZ_LANES; lane++) {
            const double value = now[lane], change = slope * (value - last[lane]);
            next[lane] = value + change + bend * (change - rise[lane]);
            rise[lane] = change;
            last[lane] = value;
        }
    }
}

/* Spare lanes repeat the first, so that they compute nothing denormal. */
static void load(const hz_carrier *carrier, int count, const hz_lane *lanes, double *alive,
                 double *wanted)
{
    const hz_piece *piece = carrier->plan->piece;
    memset(carrier->history, 0, 2 * (size_t)piece->size * sizeof(hz_row));
    for (int lane = 0; lane < HZ_LANES; lane++) {
        const hz_lane *own = &lanes[lane < count ? lane : 0];
        for (int j = 0; j < piece->size; j++)
            carrier->inputs[piece->free[j]][lane] = own->state[j];
        carrier->inputs[carrier->first_parameter][lane] = own->x;
        carrier->inputs[carrier->first_parameter + 1][lane] = *own->y;
        wanted[lane] = lane < count ? own->steps : 0;
        alive[lane] = wanted[lane] > 0;
    }
}

void hz_carry(const hz_carrier *carrier, int count, hz_lane *lanes)
{
    double *alive =
        carrier->inputs[carrier->plan->inputs - carrier->plan->watches - IN_WATCHES + IN_ALIVE];
    double *y = carrier->inputs[carrier->first_parameter + 1];
    hz_row wanted, held = {0};
    load(carrier, count, lanes, alive, wanted);
    settle(carrier);
    for (int step = 1; any(alive); step++) {
        advance(carrier, step - 1);
        for (int lane = 0; lane < count; lane++)
            y[lane] = lanes[lane].y[(long)lanes[lane].direction * hz_min(step, lanes[lane].steps)];
        settle(carrier);
        const double *survived = carrier->block.outputs[OUT_ALIVE];
#pragma omp simd
        for (int lane = 0; lane < HZ_LANES; lane++) {
            held[lane] += survived[lane];
            alive[lane] = held[lane] < wanted[lane] ? survived[lane] : 0;
        }
    }
    for (int lane = 0; lane < count; lane++)
        lanes[lane].steps = (int)held[lane];
}
