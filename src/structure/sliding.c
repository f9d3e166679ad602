#include "structure/sliding.h"

#include "algebra/identity.h"
#include "model/calculus.h"

/* Of the derivatives of h in which a jump is sought. */
enum { MAX_ORDER = 6 };

enum { QUADRANTS = 4 };

hz_expr hz_speed_of(hz_system *system, hz_expr function, const hz_expr *rates)
{
    hz_expr speed = HZ_ZERO;
    if (rates)
        hz_directional(&system->graph, 1, &function, system->n, rates, &speed);
    return speed;
}

/* base + factor * direction; NULL if either is. */
static hz_expr *shifted(hz_system *system, const hz_expr *base, hz_expr factor,
                        const hz_expr *direction)
{
    hz_graph *g = &system->graph;
    hz_expr *sum = base && direction ? HZ_NEW(&system->arena, hz_expr, system->n) : NULL;
    for (int i = 0; sum && i < system->n; i++) {
        sum[i] = hz_add(g, base[i], hz_mul(g, factor, direction[i]));
        sum[i] = hz_is_identically_zero(g, sum[i]) ? HZ_ZERO : sum[i];
    }
    return sum;
}

static hz_expr *difference(hz_system *system, const hz_expr *a, const hz_expr *b)
{
    return shifted(system, a, hz_integer(&system->graph, -1), b);
}

static bool are_equal(hz_system *system, const hz_expr *a, const hz_expr *b)
{
    const hz_expr *gap = difference(system, a, b);
    for (int i = 0; gap && i < system->n; i++)
        if (gap[i] != HZ_ZERO)
            return false;
    return true;
}

static void keep_positive(hz_system *system, hz_regime *regime, hz_expr margin)
{
    hz_bound_regime(system, regime, hz_binary(&system->graph, HZ_OP_LESS_EQUAL, HZ_ZERO, margin),
                    margin, true);
}

/* With h'' = a and h''' = b on each side, a turn round the set h = h' = 0 changes the speed v of
 * crossing by 2/3 (b-/a-^2 - b+/a+^2) v^2. The result has that sign where a+ < a-, so that the flow
 * does turn; otherwise it is positive. */
static hz_expr chatter_growth(hz_system *system, hz_expr speed, const hz_expr *lower,
                              const hz_expr *upper)
{
    hz_graph *g = &system->graph;
    const hz_expr below = hz_speed_of(system, speed, lower),
                  above = hz_speed_of(system, speed, upper), gap = hz_sub(g, above, below);
    const hz_expr growth =
        hz_sub(g, hz_mul(g, hz_speed_of(system, below, lower), hz_mul(g, above, above)),
               hz_mul(g, hz_speed_of(system, above, upper), hz_mul(g, below, below)));
    return hz_apply(g, HZ_OP_SELECT, hz_binary(g, HZ_OP_LESS, gap, HZ_ZERO), growth, gap);
}

/* `level` has the gradient of h on the surface. */
static hz_regime slide(hz_system *system, hz_expr h, hz_expr level, const hz_expr *lower,
                       const hz_expr *upper)
{
    hz_graph *g = &system->graph;
    const hz_expr *jump = difference(system, upper, lower);
    hz_regime regime = {.condition = HZ_ONE, .authority = hz_speed_of(system, level, jump)};
    HZ_APPEND(&system->arena, regime.constraints, h);
    while (hz_is_identically_zero(g, regime.authority)) {
        if (regime.constraints.count == MAX_ORDER || regime.constraints.count >= system->n ||
            !HZ_PUSH(&system->arena, regime.constraints, level = hz_speed_of(system, level, lower)))
            return regime;
        regime.authority = hz_speed_of(system, level, jump);
    }
    const hz_expr share = hz_neg(g, hz_div(g, hz_speed_of(system, level, lower), regime.authority));
    regime.rates = shifted(system, shifted(system, lower, share, jump), h, jump);
    if (regime.constraints.count == 1)
        regime.attraction = regime.authority;
    else if (regime.constraints.count == 2)
        regime.attraction = chatter_growth(system, level, lower, upper);
    else /* chatter of order three or more always grows */
        regime.attraction = HZ_ONE;
    keep_positive(system, &regime, share);
    keep_positive(system, &regime, hz_div(g, hz_speed_of(system, level, upper), regime.authority));
    return regime;
}

hz_regime hz_slide_on_wall(hz_system *system, hz_expr h, const hz_expr *lower, const hz_expr *upper)
{
    return slide(system, h, h, lower, upper);
}

/* Positive below the first step that has the domain on both sides, taking parameters as positive;
 * or zero if all steps do. */
static hz_expr below_first_step(hz_system *system, hz_expr u)
{
    HZ_SCRATCH(local, &system->arena);
    const hz_tape tape = hz_compile(&system->graph, 1, &u);
    hz_interval *box = HZ_NEW(&local, hz_interval, system->inputs), range = HZ_ENTIRE;
    for (int i = 0; box && i < system->n; i++)
        box[i] = (hz_interval){system->nonnegative[i] ? 0 : -INFINITY, INFINITY};
    for (int i = system->n; box && i < system->inputs; i++)
        box[i] = (hz_interval){DBL_MIN, INFINITY};
    if (box)
        hz_run_intervals(&tape, box, &range);
    return range.lo >= 0 ? hz_sub(&system->graph, hz_rational(&system->graph, 1, 2), u) : HZ_ZERO;
}

hz_expr hz_step_margin(hz_system *system, hz_expr floor)
{
    hz_graph *g = &system->graph;
    const hz_expr u = g->nodes[floor].operands[0];
    return hz_maximum(g, hz_abs(g, hz_unary(g, HZ_OP_SIN, hz_mul(g, hz_pi(g), u))),
                      below_first_step(system, u));
}

/* h = sin(2 pi u)/(2 pi) is u less the nearest integer, to first order; its other zeros lie where
 * the cosine is negative. */
hz_regime hz_slide_on_step(hz_system *system, const hz_expr *rates, hz_expr floor)
{
    hz_graph *g = &system->graph;
    const int n = system->n;
    const hz_expr u = g->nodes[floor].operands[0], turn = hz_mul(g, hz_integer(g, 2), hz_pi(g)),
                  angle = hz_mul(g, turn, u);
    hz_expr *sides = HZ_NEW(&system->arena, hz_expr, 2L * n);
    if (!sides)
        return (hz_regime){0};
    hz_substitute(g, n, rates, 1, &floor, (hz_expr[]){hz_sub(g, u, HZ_ONE)}, sides);
    hz_substitute(g, n, rates, 1, &floor, &u, &sides[n]);
    hz_regime regime =
        slide(system, hz_div(g, hz_unary(g, HZ_OP_SIN, angle), turn), u, sides, &sides[n]);
    const hz_expr below = below_first_step(system, u);
    keep_positive(system, &regime, hz_unary(g, HZ_OP_COS, angle));
    if (below != HZ_ZERO)
        keep_positive(system, &regime, hz_neg(g, below));
    return regime;
}

/* Near a corner the flow is planar and constant in each quadrant, and outward[q][k] is its speed
 * away from surface k. It escapes through a quadrant, by sliding along half a surface, or by a
 * spiral that grows; if it does none of these, it arrives in finite time (Filippov). The result is
 * positive for the former and negative for the latter. */
static hz_expr corner_escape(hz_graph *g, hz_expr outward[QUADRANTS][2])
{
    hz_expr escape = hz_minimum(g, outward[0][0], outward[0][1]);
    for (int q = 1; q < QUADRANTS; q++)
        escape = hz_maximum(g, escape, hz_minimum(g, outward[q][0], outward[q][1]));
    for (int k = 0; k < 2; k++) {
        hz_expr turning = HZ_ONE, gain = HZ_ONE, loss = HZ_ONE;
        for (int q = 0; q < QUADRANTS; q++) {
            const hz_expr *own = outward[q], *next = outward[q ^ 1 << k];
            const hz_expr slide =
                hz_mul(g, hz_add(g, own[k], next[k]),
                       hz_add(g, hz_mul(g, own[k], next[1 - k]), hz_mul(g, next[k], own[1 - k])));
            const int behind =
                k ^ (q == 1 || q == 2); /* the surface that a spiral has just crossed */
            escape = hz_maximum(g, escape, hz_minimum(g, hz_mul(g, own[k], next[k]), slide));
            turning =
                hz_minimum(g, turning, hz_minimum(g, own[behind], hz_neg(g, own[1 - behind])));
            gain = hz_mul(g, gain, own[behind]);
            loss = hz_mul(g, loss, own[1 - behind]);
        }
        escape = hz_maximum(g, escape, hz_minimum(g, turning, hz_sub(g, gain, loss)));
    }
    return escape;
}

/* The rates are base + s edges[0] + t edges[1]. */
typedef struct {
    const hz_expr *base, *edges[2];
    int corners;
} polygon;

/* With no corners unless the rates span a triangle or a parallelogram. */
static polygon hull_of(hz_system *system, const hz_expr *const *quadrants)
{
    const hz_expr *distinct[QUADRANTS];
    int count = 0;
    for (int q = 0; q < QUADRANTS; q++) {
        int known = 0;
        while (known < count && !are_equal(system, distinct[known], quadrants[q]))
            known++;
        distinct[known] = quadrants[q];
        count += known == count;
    }
    if (count < 3)
        return (polygon){0};
    const polygon hull = {distinct[0],
                          {difference(system, distinct[1], distinct[0]),
                           difference(system, distinct[2], distinct[0])},
                          count};
    if (count == QUADRANTS &&
        !are_equal(system, hull.edges[0], difference(system, distinct[3], distinct[2])))
        return (polygon){0};
    return hull;
}

hz_regime hz_slide_in_corner(hz_system *system, const hz_expr *h, const hz_expr *const *quadrants)
{
    hz_graph *g = &system->graph;
    const polygon hull = hull_of(system, quadrants);
    hz_regime regime = {.condition = HZ_ONE};
    hz_expr effect[2][2], drift[2], shares[2], outward[QUADRANTS][2];
    for (int k = 0; k < 2; k++) {
        HZ_APPEND(&system->arena, regime.constraints, h[k]);
        drift[k] = hz_speed_of(system, h[k], hull.base);
        for (int j = 0; j < 2; j++)
            effect[k][j] = hz_speed_of(system, h[k], hull.edges[j]);
        for (int q = 0; q < QUADRANTS; q++)
            outward[q][k] = hz_mul(g, hz_integer(g, q >> k & 1 ? 1 : -1),
                                   hz_speed_of(system, h[k], quadrants[q]));
    }
    regime.authority =
        hz_sub(g, hz_mul(g, effect[0][0], effect[1][1]), hz_mul(g, effect[0][1], effect[1][0]));
    if (hz_is_identically_zero(g, regime.authority))
        return regime;
    for (int j = 0; j < 2; j++) { /* Cramer's rule for effect . shares = -drift */
        shares[j] = hz_div(g,
                           hz_sub(g, hz_mul(g, effect[j][1 - j], drift[1 - j]),
                                  hz_mul(g, effect[1 - j][1 - j], drift[j])),
                           regime.authority);
        regime.rates = shifted(system, j ? regime.rates : hull.base, shares[j], hull.edges[j]);
        keep_positive(system, &regime, shares[j]);
    }
    for (int j = 0; j < 2; j++)
        regime.rates = shifted(system, regime.rates, h[j], hull.edges[j]);
    if (hull.corners == 3)
        keep_positive(system, &regime, hz_sub(g, HZ_ONE, hz_add(g, shares[0], shares[1])));
    for (int j = 0; j < 2 && hull.corners == 4; j++)
        keep_positive(system, &regime, hz_sub(g, HZ_ONE, shares[j]));
    regime.attraction = corner_escape(g, outward);
    return regime;
}
