#include "analysis/claims/proof/decide.h"

#include "algebra/notation.h"
#include "analysis/claims/proof/cases.h"
#include "model/calculus.h"
#include "model/formula.h"

#include <string.h>

/* A longer formula is not quoted in the steps of a proof. */
enum { LONGEST_QUOTED = 100 };

/* A memo costs one unit of the ring's work for so many nodes, so that empty cases count too. */
enum { NODES_PER_UNIT = 4 };

hz_exact hz_exact_truth(const hz_judge *judge, bool truth)
{
    hz_ring *ring = judge->setting->given.ring;
    return hz_exactly(hz_whole(ring, truth ? ring->one : hz_poly_integer(ring, 0)));
}

hz_exact hz_stuck(hz_judge *judge, const char *obstacle)
{
    judge->obstacle = obstacle;
    return (hz_exact){0};
}

hz_exact hz_exact_and(const hz_judge *judge, hz_exact a, hz_exact b)
{
    if (hz_is_false(a) || hz_is_false(b))
        return hz_exact_truth(judge, false);
    return a.known || (!a.blocker && !b.known) ? b : a;
}

hz_exact hz_exact_not(const hz_judge *judge, hz_exact a)
{
    return a.known ? hz_exact_truth(judge, hz_is_false(a)) : a;
}

hz_exact hz_exact_among(const hz_judge *judge, hz_signs signs, int wanted)
{
    return !(signs.signs & ~wanted) || !(signs.signs & wanted)
               ? hz_exact_truth(judge, signs.signs & wanted)
               : (hz_exact){.blocker = signs.blocker};
}

hz_site hz_site_at(hz_judge *judge, const hz_ratio *states, hz_poly radicand)
{
    const int size = judge->claim->system.graph.count;
    hz_ring *ring = judge->setting->given.ring;
    hz_exact *memo = HZ_NEW(&ring->arena, hz_exact, size);
    ring->allowance -= size / NODES_PER_UNIT;
    return (hz_site){judge, states, radicand, memo, memo ? size : 0};
}

static void note_sign(const hz_site *site, const char *what, hz_ratio value, int signs)
{
    const char *relation = hz_relation_to_zero(signs);
    hz_judge *judge = site->judge;
    const hz_assumptions *given = &judge->setting->given;
    hz_arena *arena = &judge->claim->system.arena;
    if (!judge->reasons || !what || !relation || hz_ring_exhausted(given->ring) ||
        (hz_poly_is_constant(given->ring, value.top) && !strchr(what, ' ')))
        return;
    const char *formula = hz_ratio_text(arena, given, value, site->radicand, true);
    const char *line = hz_same(formula, what) || signs == HZ_NIL
                           ? hz_format(arena, "%s %s", what, relation)
                           : hz_format(arena, "%s = %s %s", what, formula, relation);
    hz_list_once(arena, judge->reasons, line);
}

hz_signs hz_decide_signs(hz_site *site, hz_expr expr, const char *what)
{
    const hz_exact value = hz_decide(site, expr);
    const hz_signs signs = hz_exact_signs(site, value);
    if (value.known && value.index <= 1)
        note_sign(site, what, value.value, signs.signs);
    return signs;
}

static const char *difference_words(const hz_site *site, hz_expr difference)
{
    hz_system *system = &site->judge->claim->system;
    if (!site->judge->reasons)
        return NULL;
    const bool of_terms = hz_depends(&system->graph, 1, &difference, system->inputs,
                                     system->inputs + site->judge->claim->terms.count);
    if (of_terms && system->graph.nodes[difference].op == HZ_OP_VARIABLE)
        return NULL;
    const char *text = of_terms ? NULL : hz_formula_text(system, difference);
    return text && strlen(text) < LONGEST_QUOTED ? text : "the right side less the left";
}

static const hz_term *as_reproduction(const hz_site *site, hz_expr expr)
{
    const hz_term *term = hz_as_term(site->judge->claim, expr);
    return term && term->kind == HZ_TERM_REPRODUCTION ? term : NULL;
}

static void note_order(const hz_site *site, const char *what, int signs)
{
    if (site->judge->reasons && hz_is_single(signs))
        HZ_APPEND(&site->judge->claim->system.arena, *site->judge->reasons,
                  hz_format(&site->judge->claim->system.arena, "%s %s", what,
                            hz_relation_to_zero(signs)));
}

/* The signs of right - left. */
static hz_signs compare(hz_site *site, hz_expr left, hz_expr right)
{
    for (int side = 0; side < 2; side++) {
        const hz_term *number = as_reproduction(site, side ? right : left);
        const hz_exact other = number ? hz_decide(site, side ? left : right) : (hz_exact){0};
        if (!other.known || other.index > 1 ||
            hz_ratio_has(site->judge->setting->given.ring, other.value,
                         site->judge->setting->given.root))
            continue;
        const hz_signs below = hz_decide_term_below(site, number, other.value);
        note_order(site,
                   "by the leading minors of the next-generation matrix, the bound less the "
                   "reproduction number",
                   below.signs);
        return (hz_signs){hz_signs_product(below.signs, side ? HZ_MINUS : HZ_PLUS), below.blocker};
    }
    const hz_exact a = hz_decide(site, left), b = a.known ? hz_decide(site, right) : a;
    const hz_expr difference = hz_sub(&site->judge->claim->system.graph, right, left);
    if (b.known && a.index <= 1 && b.index <= 1)
        return hz_decide_signs(site, difference, difference_words(site, difference));
    const hz_signs signs = hz_exact_compare(site, a, b);
    note_order(site, "with both sides raised to a power, the right less the left", signs.signs);
    return signs;
}

static hz_exact decide_logic(hz_site *site, hz_node node)
{
    hz_judge *judge = site->judge;
    if (hz_is_comparison(node.op))
        return hz_exact_among(judge, compare(site, node.operands[0], node.operands[1]),
                              hz_signs_wanted(node.op));
    const bool either = node.op != HZ_OP_AND;
    hz_exact a = hz_decide(site, node.operands[0]);
    a = either ? hz_exact_not(judge, a) : a;
    if (node.op == HZ_OP_NOT)
        return a;
    if (!hz_is_false(a)) {
        const hz_exact b = hz_decide(site, node.operands[1]);
        a = hz_exact_and(judge, a, either ? hz_exact_not(judge, b) : b);
    }
    return either ? hz_exact_not(judge, a) : a;
}

static hz_exact decide_arithmetic(hz_site *site, hz_node node)
{
    const hz_node exponent = site->judge->claim->system.graph.nodes[node.operands[1]];
    const hz_exact a = hz_decide(site, node.operands[0]);
    if (node.op == HZ_OP_SQRT)
        return hz_exact_power(site, a, 1, 2);
    if (node.op == HZ_OP_POW || node.op == HZ_OP_POWI)
        return hz_exact_power(site, a, exponent.numerator, exponent.denominator);
    return a.known ? hz_exact_operate(site, node.op, a, hz_decide(site, node.operands[1])) : a;
}

static hz_exact decide_node(hz_site *site, hz_expr expr)
{
    hz_judge *judge = site->judge;
    const hz_system *system = &judge->claim->system;
    const hz_node node = system->graph.nodes[expr];
    hz_ring *ring = judge->setting->given.ring;
    if (node.op == HZ_OP_CONSTANT && (node.digits || node.denominator))
        return hz_exactly(hz_ratio_literal(ring, &node));
    const hz_term *term = hz_as_term(judge->claim, expr);
    if (term)
        return hz_decide_term(site, term);
    if (node.op == HZ_OP_VARIABLE && node.variable > system->n)
        return hz_exactly(judge->setting->values[node.variable - system->n - 1]);
    if (node.op == HZ_OP_VARIABLE && node.variable < system->n)
        return site->states ? hz_exactly(site->states[node.variable])
                            : hz_decide(site, system->init[node.variable]);
    if (hz_is_logical(node.op))
        return decide_logic(site, node);
    if (node.op == HZ_OP_SELECT) {
        const hz_exact condition = hz_decide(site, node.operands[0]);
        return condition.known ? hz_decide(site, node.operands[hz_is_true(condition) ? 1 : 2])
                               : condition;
    }
    if (hz_is_rational_step(&node) || node.op == HZ_OP_SQRT ||
        (node.op == HZ_OP_POW && system->graph.nodes[node.operands[1]].denominator))
        return decide_arithmetic(site, node);
    const hz_exact argument = node.op == HZ_OP_LN || node.op == HZ_OP_EXP
                                  ? hz_decide(site, node.operands[0])
                                  : (hz_exact){0};
    if (argument.known && argument.index <= 1 &&
        hz_ratio_equal(ring, argument.value, hz_ratio_integer(ring, node.op == HZ_OP_LN)))
        return hz_exactly(hz_ratio_integer(ring, node.op == HZ_OP_EXP));
    judge->everywhere = true;
    return hz_stuck(judge, "a formula is not rational");
}

hz_exact hz_decide(hz_site *site, hz_expr expr)
{
    const hz_ring *ring = site->judge->setting->given.ring;
    if (hz_ring_exhausted(ring))
        return (hz_exact){0};
    if (expr < site->memo_size && (site->memo[expr].known || site->memo[expr].blocker))
        return site->memo[expr];
    const hz_exact result = decide_node(site, expr);
    if (expr < site->memo_size)
        site->memo[expr] = result;
    return hz_ring_exhausted(ring) ? (hz_exact){0} : result;
}
