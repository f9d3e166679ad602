#include "analysis/exact/symbolic.h"

#include "analysis/kind.h"
#include "base/vector.h"
#include "model/calculus.h"

#include <assert.h>

void hz_symbolic_init(hz_symbolic *setting, hz_system *system, hz_ring *ring, int spare,
                      long allowance)
{
    assert(system->n + hz_parameter_count(system) < HZ_MAX_GENERATORS);
    const int n = system->n, count = hz_parameter_count(system);
    hz_ring_init(ring, &system->arena, hz_min(n + count + 1 + spare, HZ_MAX_GENERATORS), allowance);
    *setting = (hz_symbolic){.system = system, .given = {.ring = ring, .root = n + count}};
    for (int i = 0; i < n + count; i++) {
        setting->given.known[i] = i >= n                   ? HZ_POSITIVE
                                  : system->nonnegative[i] ? HZ_NOT_NEGATIVE
                                                           : HZ_ANY_SIGN;
        setting->given.names[i] =
            i < n ? hz_model_variable_name(system->model, i) : system->varying.items[i - n];
        if (i >= n)
            setting->values[i - n] = hz_ratio_generator(ring, i);
    }
    setting->given.known[n + count] = HZ_NOT_NEGATIVE;
}

const char *hz_exact_obstacle(hz_system *system, const hz_pieces *pieces)
{
    if (!hz_methods_of(system->model)->algebraic)
        return "the model has space or a period";
    if (system->n + hz_parameter_count(system) >= HZ_MAX_GENERATORS || (pieces && pieces->partial))
        return "the model is past the limit of the algebra's size";
    if (!pieces)
        return NULL;
    bool entangled = pieces->regimes.uncovered.count > 0;
    HZ_EACH (const hz_regime, regime, pieces->regimes)
        entangled |= regime->constraints.count > 1;
    return entangled ? "the rates jump on more than one surface, or along one" : NULL;
}

static bool is_rational(hz_graph *graph, int count, const hz_expr *exprs)
{
    hz_exprs generators = {0};
    hz_find_generators(graph, count, exprs, HZ_MAX_GENERATORS, &generators);
    HZ_EACH (const hz_expr, generator, generators)
        if (graph->nodes[*generator].op != HZ_OP_VARIABLE)
            return false;
    return true;
}

/* ln u, times what holds no state, vanishes just where u - 1 does. */
static hz_expr with_the_same_zeros(hz_system *system, hz_expr equation)
{
    hz_graph *graph = &system->graph;
    hz_node node = graph->nodes[equation];
    if (node.op == HZ_OP_LN)
        return hz_sub(graph, node.operands[0], HZ_ONE);
    if (node.op != HZ_OP_MUL && node.op != HZ_OP_DIV && node.op != HZ_OP_NEG)
        return equation;
    for (int k = 0; k < (node.op == HZ_OP_MUL ? 2 : 1); k++)
        if (!hz_depends(graph, 1, &node.operands[1 - k], 0, system->n - 1)) {
            node.operands[k] = hz_depends(graph, 1, &node.operands[k], 0, system->n - 1)
                                   ? with_the_same_zeros(system, node.operands[k])
                                   : node.operands[k];
            break;
        }
    return hz_binary(graph, node.op, node.operands[0], node.operands[1]);
}

bool hz_is_solvable(hz_system *system, const hz_piece *piece)
{
    bool solvable = !(piece->singular && piece->size > 0) &&
                    is_rational(&system->graph, piece->implied.count, piece->implied.items);
    for (int k = 0; k < piece->size && solvable; k++)
        solvable = is_rational(&system->graph, 1,
                               (hz_expr[]){with_the_same_zeros(system, piece->equations[k])});
    return solvable && (piece->size == system->n || piece->singular ||
                        is_rational(&system->graph, system->n, piece->rates));
}

void hz_symbolic_ratios(const hz_symbolic *setting, const hz_ratio *states, int count,
                        const hz_expr *exprs, hz_ratio *out, hz_polys *poles)
{
    hz_system *system = setting->system;
    const int n = system->n, total = n + hz_parameter_count(system);
    hz_expr variables[HZ_MAX_GENERATORS];
    hz_ratio values[HZ_MAX_GENERATORS];
    for (int i = 0; i < total; i++) {
        variables[i] = hz_variable(&system->graph, i < n ? i : i + 1);
        values[i] = i < n ? states[i] : setting->values[i - n];
    }
    hz_to_ratios(setting->given.ring, &system->graph, (hz_exprs){variables, total, total}, values,
                 count, exprs, out, poles);
}

/* On a face, 0/w was simplified to 0. The rates as written still need w not to vanish. */
static void add_lost_poles(const hz_symbolic *setting, const hz_piece *piece, hz_ratio *states,
                           hz_polys *poles)
{
    hz_ring *ring = setting->given.ring;
    const int n = setting->system->n;
    hz_ratio *rates = HZ_NEW(&ring->arena, hz_ratio, n);
    if (!rates || piece->singular ||
        (piece->size == n && !is_rational(&setting->system->graph, n, piece->rates)))
        return;
    for (int i = 0; i < n; i++)
        states[i].top = piece->zero[i] ? hz_poly_integer(ring, 0) : states[i].top;
    hz_symbolic_ratios(setting, states, n, piece->rates, rates, poles);
}

hz_decomposition hz_decompose_piece(const hz_symbolic *setting, const hz_piece *piece,
                                    uint64_t postponed)
{
    hz_ring *ring = setting->given.ring;
    const int n = setting->system->n;
    HZ_SCRATCH(local, &setting->system->arena);
    hz_ratio *states = HZ_NEW(&local, hz_ratio, n),
             *ratios = HZ_NEW(&local, hz_ratio, piece->size + piece->implied.count + 1);
    hz_expr *equations = HZ_NEW(&local, hz_expr, piece->size + 1);
    if (local.failed)
        return (hz_decomposition){0};
    hz_known_sign signs[HZ_MAX_GENERATORS];
    hz_polynomial_system system = {.unknowns = n, .signs = signs, .postponed = postponed};
    for (int i = 0; i < ring->generators; i++)
        signs[i] = i < n && piece->divided[i] && setting->system->nonnegative[i]
                       ? HZ_POSITIVE
                       : setting->given.known[i];
    for (int i = 0; i < n; i++) {
        states[i] = hz_ratio_generator(ring, i);
        if (piece->zero[i] || piece->divided[i])
            HZ_APPEND(&ring->arena, *(piece->zero[i] ? &system.equations : &system.nonzero),
                      states[i].top);
    }
    for (int k = 0; k < piece->size; k++)
        equations[k] = with_the_same_zeros(setting->system, piece->equations[k]);
    hz_symbolic_ratios(setting, states, piece->size, equations, ratios, &system.nonzero);
    hz_symbolic_ratios(setting, states, piece->implied.count, piece->implied.items,
                       ratios + piece->size, &system.nonzero);
    for (int i = 0; i < piece->size + piece->implied.count; i++)
        HZ_APPEND(&ring->arena, system.equations, ratios[i].top);
    add_lost_poles(setting, piece, states, &system.nonzero);
    hz_decomposition parts = hz_triangulate(ring, &system);
    for (int i = 0; i < system.nonzero.count; i++)
        if (hz_poly_is_zero(system.nonzero.items[i])) /* the rates have no value here */
            HZ_APPEND(&ring->arena, parts.guards, system.nonzero.items[i]);
    return parts;
}

typedef struct {
    const hz_symbolic *setting;
    const hz_chain *chain;
    hz_solutions *solutions;
} solver;

static void solve_from(const solver *work, int level, hz_solution solution);

static void solve_with(const solver *work, int level, hz_solution solution, hz_ratio value)
{
    hz_ring *ring = work->setting->given.ring;
    solution.states = HZ_COPY(&ring->arena, solution.states, ring->generators);
    if (!solution.states)
        return;
    solution.states[work->chain->links.items[level].unknown] =
        hz_reduce_root(&work->setting->given, value, solution.radicand);
    solve_from(work, level - 1, solution);
}

/* Takes square factors that are surely positive out of the radicand, and returns their root. */
static hz_poly extract_squares(const hz_assumptions *given, hz_poly *radicand)
{
    hz_ring *ring = given->ring;
    const hz_factors factors = hz_poly_factor(ring, *radicand);
    hz_poly root = hz_poly_is_zero(*radicand) || fmpz_fdiv_ui(factors.unit->coeffs, 4) != 0
                       ? ring->one
                       : hz_poly_integer(ring, 2);
    HZ_EACH (const hz_factor, factor, factors.list)
        if (hz_poly_signs(ring, factor->base, given->known) == HZ_PLUS)
            root = hz_poly_mul(ring, root, hz_poly_power(ring, factor->base, factor->power / 2));
    *radicand = hz_poly_quotient(ring, *radicand, hz_poly_mul(ring, root, root));
    return root;
}

/* (-c1 +- s r) / (2 c2), where c1^2 - 4 c2 c0 = s^2 R, and the ring's root r stands for sqrt(R). */
static void solve_quadratic(const solver *work, int level, hz_solution solution, hz_poly quadratic)
{
    const hz_assumptions *given = &work->setting->given;
    hz_ring *ring = given->ring;
    hz_poly c[3];
    for (int power = 0; power < 3; power++)
        c[power] =
            hz_poly_coefficient(ring, quadratic, work->chain->links.items[level].unknown, power);
    hz_poly twice = hz_poly_add(ring, c[2], c[2]);
    solution.radicand = hz_poly_sub(ring, hz_poly_mul(ring, c[1], c[1]),
                                    hz_poly_mul(ring, twice, hz_poly_add(ring, c[0], c[0])));
    hz_poly root = hz_poly_mul(ring, extract_squares(given, &solution.radicand),
                               hz_poly_generator(ring, given->root));
    for (int second = 0; second < 2; second++) {
        solution.conjugate = second;
        solve_with(work, level, solution,
                   hz_ratio_of(ring,
                               hz_poly_sub(ring, second ? hz_poly_neg(ring, root) : root, c[1]),
                               twice));
    }
}

static void finish(const solver *work, hz_solution solution)
{
    hz_ring *ring = work->setting->given.ring;
    for (int i = 0; i < work->chain->nonzero.count; i++)
        HZ_APPEND(&ring->arena, solution.nonzero,
                  hz_poly_evaluate(ring, work->chain->nonzero.items[i], solution.states));
    solution.states = HZ_COPY(&ring->arena, solution.states, ring->generators);
    for (int i = 0; solution.states && i < work->setting->system->n; i++)
        if (!solution.states[i].top)
            solution.states[i] = hz_ratio_generator(ring, i);
    HZ_APPEND(&ring->arena, work->solutions->list, solution);
}

static void solve_from(const solver *work, int level, hz_solution solution)
{
    hz_ring *ring = work->setting->given.ring;
    if (level < 0) {
        finish(work, solution);
        return;
    }
    const hz_link link = work->chain->links.items[level];
    hz_poly poly = hz_poly_evaluate(ring, link.poly, solution.states).top;
    const int degree = hz_poly_degree(ring, poly, link.unknown);
    if (degree < hz_poly_degree(ring, link.poly, link.unknown))
        return; /* its leading coefficient is zero, against the chain's conditions */
    if (degree == 1) {
        solve_with(work, level, solution, hz_linear_root(ring, poly, link.unknown));
    } else if (degree == 2 && !solution.radicand && solution.defining.count == 0) {
        solve_quadratic(work, level, solution, poly);
    } else {
        solution.defining.capacity = solution.defining.count;
        HZ_APPEND(&ring->arena, solution.defining, poly);
        solve_from(work, level - 1, solution);
    }
}

void hz_solve_chain(const hz_symbolic *setting, const hz_piece *piece, const hz_chain *chain,
                    hz_solutions *solutions)
{
    hz_ratio unknown[HZ_MAX_GENERATORS] = {{0}};
    solve_from(&(solver){setting, chain, solutions}, chain->links.count - 1,
               (hz_solution){.piece = piece,
                             .states = unknown,
                             .free = setting->system->n - chain->links.count});
}

hz_solutions hz_solve_piece(const hz_symbolic *setting, const hz_piece *piece)
{
    const hz_decomposition parts = hz_decompose_piece(setting, piece, 0);
    hz_solutions solutions = {.guards = parts.guards};
    for (int i = 0; i < parts.chains.count && !hz_ring_exhausted(setting->given.ring); i++)
        hz_solve_chain(setting, piece, &parts.chains.items[i], &solutions);
    return solutions;
}
