#include "analysis/map/carry.h"

#include "analysis/map/watches.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "model/matrix.h"

#include <string.h>

/* The nodes beyond which no more tapes are made, as for many large and dense pieces. */
enum { MAX_GRAPH = 2000000 };

enum { MAX_CARRIED_SIZE = 32, MAX_ITERATIONS = 5 };

/* The tape's inputs after the system's own, and its first outputs. Then come the watched values,
 * and among the outputs the new states. OUT_LEAST is the least ratio of a watched value to its
 * last, and is not positive where Newton has not settled. */
enum { IN_ALIVE, IN_WATCHES };
enum { OUT_LEAST, OUT_UNSETTLED, OUT_WATCHES };

/* The square of the relative step at which Newton has settled, and so about the error it leaves. */
static const char SETTLED_SQUARE[] = "1e-10";

/* Returns the condition that Newton has settled. */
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
            hz_mul(graph, hz_literal(graph, SETTLED_SQUARE), hz_mul(graph, updated[j], updated[j]));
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
        small &= block->size <= HZ_MAX_CHARPOLY_SIZE;
    if (!small || graph->count > MAX_GRAPH)
        return false;
    const hz_exprs watches = hz_watched_functions(system, piece, true);
    HZ_SCRATCH(local, &system->arena);
    hz_expr states[MAX_CARRIED_SIZE],
        *outputs = HZ_NEW(&local, hz_expr, OUT_WATCHES + watches.count + piece->size);
    if (local.failed)
        return false;
    hz_expr *values = &outputs[OUT_WATCHES], *updated = &values[watches.count];
    hz_expr settled = newton_step(system, piece, states, updated);
    const hz_expr alive = hz_variable(graph, system->inputs + IN_ALIVE);
    hz_substitute(graph, watches.count, watches.items, piece->size, states, updated, values);
    outputs[OUT_UNSETTLED] = hz_binary(graph, HZ_OP_LESS, settled, alive);
    hz_expr least = settled;
    for (int i = 0; i < watches.count; i++) {
        const hz_expr ratio =
            hz_div(graph, values[i], hz_variable(graph, system->inputs + IN_WATCHES + i));
        least = hz_apply(graph, HZ_OP_SELECT, hz_binary(graph, HZ_OP_LESS_EQUAL, least, ratio),
                         least, ratio);
        settled = hz_binary(graph, HZ_OP_AND, settled,
                            hz_binary(graph, HZ_OP_LESS, HZ_ZERO, ratio)); /* false for NaN too */
    }
    outputs[OUT_LEAST] = hz_apply(graph, HZ_OP_SELECT, settled, least, HZ_ZERO);
    *plan = (hz_carry_plan){piece, watches.count, system->inputs + IN_WATCHES + watches.count,
                            hz_compile(graph, OUT_WATCHES + watches.count + piece->size, outputs),
                            false};
    return true;
}

hz_carrier hz_carrier_new(hz_arena *arena, const hz_system *system, const hz_carry_plan *plan,
                          hz_kernel kernel)
{
    hz_carrier carrier = {plan,
                          system->n + 1,
                          hz_rows(arena, plan->inputs),
                          hz_rows(arena, 3 * plan->piece->size),
                          {0}};
    hz_row *work = hz_rows(arena, plan->tape.slots);
    if (work)
        carrier.block = hz_block_bind(arena, &plan->tape, carrier.inputs, work, kernel);
    return carrier;
}

static bool any(const double *flags)
{
    for (int lane = 0; lane < HZ_LANES; lane++)
        if (flags[lane] != 0)
            return true;
    return false;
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

/* Where each lane stands. Distances are in cells. */
typedef struct {
    hz_row wanted, held;
    hz_row stride;     /* of the step being tried */
    hz_row before;     /* of the last step taken; 0 at the start */
    hz_row taken;      /* whether the step just tried was good */
    hz_row slope_span; /* the two factors of the divided differences */
    hz_row bend_span;
    hz_row curve; /* the factor of the second in the prediction */
} progress;

/* Spare lanes repeat the first, so that they compute nothing denormal. */
static void load(const hz_carrier *carrier, int count, const hz_lane *lanes, double *alive,
                 progress *at)
{
    const hz_piece *piece = carrier->plan->piece;
    memset(carrier->history, 0, 3 * (size_t)piece->size * sizeof(hz_row));
    for (int lane = 0; lane < HZ_LANES; lane++) {
        const hz_lane *own = &lanes[lane < count ? lane : 0];
        for (int j = 0; j < piece->size; j++)
            carrier->inputs[piece->free[j]][lane] = own->point[piece->free[j]];
        carrier->inputs[carrier->first_parameter][lane] = own->point[carrier->first_parameter];
        carrier->inputs[carrier->first_parameter + 1][lane] = *own->y;
        at->wanted[lane] = lane < count ? own->steps : 0;
        alive[lane] = at->wanted[lane] > 0;
        at->taken[lane] = at->stride[lane] = 1;
    }
}

/* Judges the step just tried, and chooses the next: twice as long after an easy one, and a
 * quarter as long after a failure. A lane ends when it fails on a single cell. */
HZ_VECTORISED static void judge(const double *restrict least, double longest,
                                double *restrict alive, progress *restrict at)
{
#pragma omp simd
    for (int lane = 0; lane < HZ_LANES; lane++) {
        const double tried = at->stride[lane], before = at->before[lane];
        const bool taken =
            (alive[lane] != 0) & (least[lane] > (tried > 1 ? HZ_STRIDE_RATIO : HZ_CELL_RATIO));
        const double held = at->held[lane] + (taken ? tried : 0), left = at->wanted[lane] - held;
        const double wish = !taken                        ? (double)(int)(0.25 * tried)
                            : least[lane] > HZ_EASY_RATIO ? 2 * tried
                            : least[lane] > HZ_FAIR_RATIO ? tried
                                                          : (double)(int)(0.5 * tried);
        const double capped = wish < longest ? wish : longest,
                     fitted = capped < left ? capped : left, next = fitted > 1 ? fitted : 1;
        at->slope_span[lane] = 1 / tried;
        at->bend_span[lane] = before > 0 ? 1 / (tried + before) : 0;
        at->before[lane] = taken ? tried : before;
        at->taken[lane] = taken;
        at->held[lane] = held;
        alive[lane] = (left > 0) & (taken | (tried > 1)) ? alive[lane] : 0;
        at->stride[lane] = next;
        at->curve[lane] = next * (next + at->before[lane]);
    }
}

/* Keeps what the good steps found, and predicts the next states by Newton's form of the parabola
 * through the last three. */
HZ_VECTORISED static void advance(const hz_carrier *carrier, const progress *restrict at)
{
    const hz_carry_plan *plan = carrier->plan;
    const double *const *outputs = carrier->block.outputs;
    for (int i = 0; i < plan->watches; i++) {
        const double *now = outputs[OUT_WATCHES + i];
        double *last = carrier->inputs[plan->inputs - plan->watches + i];
#pragma omp simd
        for (int lane = 0; lane < HZ_LANES; lane++) {
            const double fresh = now[lane], old = last[lane];
            last[lane] = at->taken[lane] != 0 ? fresh : old;
        }
    }
    for (long j = 0; j < plan->piece->size; j++) {
        const double *now = outputs[OUT_WATCHES + plan->watches + j];
        double *values = carrier->history[3 * j], *slopes = carrier->history[3 * j + 1],
               *bends = carrier->history[3 * j + 2], *next = carrier->inputs[plan->piece->free[j]];
#pragma omp simd
        for (int lane = 0; lane < HZ_LANES; lane++) {
            const bool taken = at->taken[lane] != 0;
            const double fresh = now[lane], value = values[lane], slope = slopes[lane],
                         bend = bends[lane];
            const double new_slope = (fresh - value) * at->slope_span[lane],
                         new_bend = (new_slope - slope) * at->bend_span[lane];
            values[lane] = taken ? fresh : value;
            slopes[lane] = taken ? new_slope : slope;
            bends[lane] = taken ? new_bend : bend;
            next[lane] =
                values[lane] + slopes[lane] * at->stride[lane] + bends[lane] * at->curve[lane];
        }
    }
}

static void unload(const hz_carrier *carrier, int lane, int held, hz_lane *own)
{
    const hz_piece *piece = carrier->plan->piece;
    own->steps = held;
    own->point[carrier->first_parameter + 1] = own->y[(long)own->direction * held];
    for (long j = 0; held > 0 && j < piece->size; j++)
        own->point[piece->free[j]] = carrier->history[3 * j][lane];
}

void hz_carry(const hz_carrier *carrier, int count, hz_lane *lanes, int longest_stride)
{
    double *alive =
        carrier->inputs[carrier->plan->inputs - carrier->plan->watches - IN_WATCHES + IN_ALIVE];
    double *y = carrier->inputs[carrier->first_parameter + 1];
    progress at = {0};
    load(carrier, count, lanes, alive, &at);
    settle(carrier);
    while (any(alive)) {
        advance(carrier, &at);
        for (int lane = 0; lane < count; lane++)
            y[lane] = lanes[lane].y[lanes[lane].direction *
                                    (long)(at.held[lane] + alive[lane] * at.stride[lane])];
        settle(carrier);
        judge(carrier->block.outputs[OUT_LEAST], longest_stride, alive, &at);
    }
    advance(carrier, &at);
    for (int lane = 0; lane < count; lane++)
        unload(carrier, lane, (int)at.held[lane], &lanes[lane]);
}
