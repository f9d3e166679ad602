#include "model/motion.h"

#include "model/calculus.h"

static int variable_of_column(const hz_motion *self, int column)
{
    return column < self->n ? column : self->inputs + column - self->n;
}

static void differentiate(hz_system *system, hz_motion *self)
{
    hz_graph *graph = &system->graph;
    const long n = self->n;
    HZ_SCRATCH(local, &system->arena);
    hz_expr *column = HZ_NEW(&local, hz_expr, n);
    self->slopes = HZ_NEW(&system->arena, hz_expr, n * self->width);
    self->by_parameter = HZ_NEW(&system->arena, hz_tape, hz_parameter_count(system) + 1);
    if (system->arena.failed)
        return;
    for (long at = 0; at < n * self->width; at++)
        self->slopes[at] = hz_derivative(graph, self->right[at / self->width],
                                         variable_of_column(self, (int)(at % self->width)));
    self->jacobian = hz_compile(graph, self->n * self->width, self->slopes);
    for (int k = 0; self->discrete && k < hz_parameter_count(system); k++) {
        for (int i = 0; i < n; i++)
            column[i] = hz_derivative(graph, self->right[i], self->n + 1 + k);
        self->by_parameter[k] = hz_compile(graph, self->n, column);
    }
}

/* The rate over the state, if that leaves something with a value where the state is zero. */
static hz_expr per_capita_rate(hz_graph *graph, hz_expr rate, int state)
{
    const hz_expr x = hz_variable(graph, state), zero = HZ_ZERO,
                  quotient = hz_divide_out(graph, rate, x);
    hz_expr at_zero[] = {rate, quotient};
    hz_substitute(graph, 2, at_zero, 1, &x, &zero, at_zero);
    bool regular = at_zero[0] == HZ_ZERO;
    for (int k = 0, reached = hz_reach(graph, 1, &at_zero[1]); k < reached; k++) {
        const hz_node *node = &graph->nodes[graph->order[k]];
        regular &= !(node->constant && !isfinite(node->value)) &&
                   !(node->op == HZ_OP_DIV && node->operands[1] == HZ_ZERO);
    }
    return regular ? quotient : HZ_NONE;
}

/* Leaves the system's `init` at its value for t = 0. */
static void take_history(hz_system *system, hz_motion *self)
{
    hz_graph *graph = &system->graph;
    if (!hz_depends(graph, self->n, system->init, self->n, self->n))
        return;
    self->history = hz_compile(graph, self->n, system->init);
    hz_substitute(graph, self->n, system->init, 1, (hz_expr[]){hz_variable(graph, self->n)},
                  (hz_expr[]){HZ_ZERO}, system->init);
}

const hz_motion *hz_lower_motion(hz_system *system)
{
    const hz_model *model = system->model;
    hz_graph *graph = &system->graph;
    hz_motion self = {.n = system->n,
                      .inputs = system->inputs,
                      .discrete = model->kind == HZ_DISCRETE,
                      .right = HZ_NEW(&system->arena, hz_expr, system->n),
                      .per_capita = HZ_NEW(&system->arena, bool, system->n)};
    hz_exprs rates = {0}, delays = {0};
    if (system->arena.failed)
        return NULL;
    system->scope.lags = &self.lags;
    system->scope.first_lag = system->inputs;
    system->scope.generation++;
    for (int i = 0; i < self.n; i++) {
        const hz_symbol *state = &model->symbols.items[model->states.items[i]];
        self.right[i] = hz_lower_member(&system->scope, state->value, state->indices);
        const hz_expr divided = system->nonnegative[i] && !self.discrete
                                    ? per_capita_rate(graph, self.right[i], i)
                                    : HZ_NONE;
        self.per_capita[i] = divided != HZ_NONE;
        HZ_APPEND(&system->arena, rates, self.per_capita[i] ? divided : self.right[i]);
    }
    system->scope.lags = NULL;
    system->scope.generation++;
    HZ_EACH (const hz_lag, lag, self.lags)
        HZ_APPEND(&system->arena, delays, lag->delay);
    self.width = self.n + self.lags.count;
    self.rates = hz_compile(graph, rates.count, rates.items);
    self.delays = hz_compile(graph, delays.count, delays.items);
    take_history(system, &self);
    if (self.n <= HZ_MAX_MOTION_STATES)
        differentiate(system, &self);
    return HZ_COPY(&system->arena, &self, 1);
}

hz_block_order hz_motion_blocks(const hz_motion *self, const bool *acts, const bool *follows,
                                hz_arena *arena)
{
    const int n = self->n;
    const hz_pattern pattern = {n, HZ_NEW(arena, int, n + 1), HZ_NEW(arena, int, (long)n *n)};
    for (int i = 0, count = 0; !arena->failed && i < n; pattern.starts[++i] = count) {
        bool by_state[HZ_MAX_MOTION_STATES] = {0};
        for (int column = 0; column < self->width; column++)
            for (int j = 0; acts[(long)i * self->width + column] && j < n; j++)
                by_state[j] |= follows[hz_motion_state(self, column) * n + j];
        for (int j = 0; j < n; j++)
            if (by_state[j])
                pattern.columns[count++] = j;
    }
    return arena->failed ? (hz_block_order){0} : hz_irreducible_blocks(arena, &pattern);
}

void hz_put_at_rest(hz_system *system, int count, hz_expr *exprs)
{
    const hz_motion *motion = system->motion;
    for (int k = 0; k < motion->lags.count; k++) {
        const hz_expr lag = hz_variable(&system->graph, motion->inputs + k),
                      state = hz_variable(&system->graph, motion->lags.items[k].state);
        hz_substitute(&system->graph, count, exprs, 1, &lag, &state, exprs);
    }
}

hz_expr *hz_slopes_at_rest(hz_system *system)
{
    const int count = system->motion->n * system->motion->width;
    hz_expr *slopes = HZ_COPY(&system->arena, system->motion->slopes, count);
    if (slopes)
        hz_put_at_rest(system, count, slopes);
    return slopes;
}
