/* Proof by cases. The sign of a polynomial is plain when its symbols are positive and each factor's
 * coefficients agree. A factor A g + B with A and B of opposite signs is made so by the three
 * substitutions g = r s/(1 + s), g = r and g = r (1 + s), where r = -B/A and s is a new positive
 * symbol. Any other factor is split on its sign alone. */
#include "analysis/exact/proof.h"

#include "algebra/notation.h"
#include "analysis/exact/decide.h"
#include "base/vector.h"

enum { ALLOWANCE = 4000000, MAX_DEPTH = 9, MAX_CHOICES = 3, MAX_EXACT_RANGES = 4 };

typedef enum { HOLDS, OPEN, BROKEN } finding;

typedef struct {
    hz_claim *claim;
    hz_arena *arena;
    hz_ring ring;
    bool verbose;
    bool relaxed; /* a range stands for the half-line that holds it */
    int cases;
    hz_proof proof;
} prover;

typedef struct {
    hz_symbolic setting;
    int bound; /* how many of the claim's bindings are in force */
    int depth, splits, symbols;
    bool faithful; /* no sign was assumed, so every value of the symbols is a point of the case */
} situation;

static finding prove(prover *work, situation here);

static void say(prover *work, int depth, const char *line)
{
    if (work->verbose)
        HZ_APPEND(work->arena, work->proof.steps,
                  hz_format(work->arena, "%*s%s", 2 * depth, "", line));
}

static const char *text_of(prover *work, const situation *here, hz_ratio value)
{
    return work->verbose ? hz_ratio_text(work->arena, &here->setting.given, value, NULL, false)
                         : "";
}

static hz_ratio operate(prover *work, hz_ratio a, hz_op op, hz_ratio b)
{
    return hz_ratio_operate(&work->ring, op, a, b);
}

/* A new positive symbol, in the place of an old one. */
static hz_ratio new_symbol(prover *work, situation *here, int generator)
{
    do
        here->setting.given.names[generator] = hz_format(work->arena, "s%d", ++here->symbols);
    while (hz_model_symbol(work->claim->system.model, here->setting.given.names[generator]));
    return (hz_ratio){hz_poly_generator(&work->ring, generator), work->ring.one};
}

/* (low + high s)/(1 + s), which runs from low to high. */
static hz_ratio between(prover *work, hz_ratio low, hz_ratio high, hz_ratio s)
{
    return operate(work, operate(work, low, HZ_OP_ADD, operate(work, high, HZ_OP_MUL, s)),
                   HZ_OP_DIV,
                   operate(work, s, HZ_OP_ADD, (hz_ratio){work->ring.one, work->ring.one}));
}

static void substitute(prover *work, situation *here, int generator, hz_ratio value)
{
    hz_assumptions *given = &here->setting.given;
    const hz_assumptions old = *given;
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    values[generator] = value;
    for (int k = 0; k < hz_parameter_count(&work->claim->system); k++) {
        const hz_ratio top = hz_poly_evaluate(&work->ring, here->setting.values[k].top, values),
                       bottom =
                           hz_poly_evaluate(&work->ring, here->setting.values[k].bottom, values);
        if (hz_poly_is_zero(bottom.top))
            work->ring.allowance = 0;
        here->setting.values[k] = operate(work, top, HZ_OP_DIV, bottom);
    }
    given->facts.items = NULL; /* those about the old symbol are forgotten */
    given->facts.count = given->facts.capacity = 0;
    HZ_EACH (const hz_fact, fact, old.facts)
        if (hz_poly_degree(&work->ring, fact->factor, generator) == 0)
            HZ_APPEND(&work->ring.arena, given->facts, *fact);
}

static finding split_linear(prover *work, const situation *here, hz_poly factor, int generator)
{
    hz_ring *ring = &work->ring;
    const hz_ratio one = {ring->one, ring->one}, zero = {hz_poly_integer(ring, 0), ring->one};
    const hz_ratio root =
        hz_ratio_of(ring, hz_poly_neg(ring, hz_poly_coefficient(ring, factor, generator, 0)),
                    hz_poly_coefficient(ring, factor, generator, 1));
    const char *name = here->setting.given.names[generator], *formula = text_of(work, here, root);
    const char *threshold = root.top->length + root.bottom->length > 2
                                ? hz_format(work->arena, "r_%d", here->splits)
                                : formula;
    if (threshold != formula)
        say(work, here->depth,
            hz_format(work->arena, "Let %s = %s, which is positive.", threshold, formula));
    finding result = HOLDS;
    for (int side = 0; side < 3 && result == HOLDS; side++) {
        situation next = *here;
        const hz_ratio s = side < 2 ? new_symbol(work, &next, generator) : one;
        const hz_ratio value =
            side == 0   ? between(work, zero, root, s)
            : side == 1 ? operate(work, root, HZ_OP_MUL, operate(work, one, HZ_OP_ADD, s))
                        : root;
        const char *symbol = next.setting.given.names[generator];
        const char *shape = hz_format(work->arena, "%s*%s%s(1 + %s)", threshold, side ? "" : symbol,
                                      side ? "" : "/", symbol);
        say(work, next.depth++,
            side == 2 ? hz_format(work->arena, "Case %s = %s.", name, threshold)
                      : hz_format(work->arena, "Case %s %c %s: put %s = %s, with %s > 0.", name,
                                  "<>"[side], threshold, name, shape, symbol));
        substitute(work, &next, generator, value);
        result = prove(work, next);
    }
    return result;
}

static finding split_by_sign(prover *work, const situation *here, hz_poly factor)
{
    const int possible = hz_signs_of(&here->setting.given, factor, NULL).signs;
    finding result = HOLDS;
    for (int sign = HZ_MINUS; sign <= HZ_PLUS && result == HOLDS; sign *= 2) {
        situation next = *here;
        if (!(possible & sign))
            continue;
        next.faithful = false;
        next.setting.given.facts.capacity = next.setting.given.facts.count;
        HZ_APPEND(&work->ring.arena, next.setting.given.facts, ((hz_fact){factor, sign}));
        say(work, next.depth++,
            hz_format(work->arena, "Case %s %s 0.",
                      text_of(work, here, (hz_ratio){factor, work->ring.one}),
                      sign == HZ_MINUS ? "<"
                      : sign == HZ_NIL ? "="
                                       : ">"));
        result = prove(work, next);
    }
    return result;
}

/* Tries the symbols in which the factor is linear, from the last; failing those, first settles the
 * sign of a coefficient; and failing that, assumes the factor's own. */
static finding split(prover *work, situation here, hz_poly factor)
{
    hz_ring *ring = &work->ring;
    const int steps = work->proof.steps.count, cases = work->cases;
    hz_poly simpler = NULL;
    int choices = 0;
    if (++here.splits > MAX_DEPTH)
        return OPEN;
    for (int g = here.setting.given.root - 1; g >= work->claim->system.n && choices < MAX_CHOICES;
         g--) {
        if (hz_poly_degree(ring, factor, g) != 1)
            continue;
        const hz_signs slope = hz_signs_of(&here.setting.given,
                                           hz_poly_coefficient(ring, factor, g, 1), NULL),
                       rest = hz_signs_of(&here.setting.given,
                                          hz_poly_coefficient(ring, factor, g, 0), NULL);
        simpler = simpler ? simpler : slope.blocker ? slope.blocker : rest.blocker;
        if (hz_signs_product(slope.signs, rest.signs) != HZ_MINUS)
            continue;
        const finding result = split_linear(work, &here, factor, g);
        if (result != OPEN)
            return result;
        choices++;
        work->proof.steps.count = steps;
        work->cases = cases;
    }
    return choices > 0 ? OPEN
           : simpler   ? split(work, here, simpler)
                       : split_by_sign(work, &here, factor);
}

static hz_judge judge_of(prover *work, const situation *here, hz_strings *reasons)
{
    return (hz_judge){
        work->claim, &here->setting,
        HZ_NEW(&work->ring.arena, hz_solutions *, work->claim->search.pieces.list.count),
        work->verbose ? reasons : NULL, NULL};
}

static finding unsettled(prover *work, const situation *here, const hz_judge *judge, hz_exact open)
{
    work->proof.reason = judge->obstacle ? judge->obstacle : work->proof.reason;
    return open.blocker ? split(work, *here, open.blocker) : OPEN;
}

static finding with_value(prover *work, situation next, const hz_bound *bound, hz_ratio value,
                          bool open)
{
    const char *name = bound->symbol->name,
               *symbol = next.setting.given.names[work->claim->system.n + bound->free];
    next.setting.values[bound->free] = value;
    next.bound++;
    if (!open)
        say(work, next.depth++,
            hz_format(work->arena, "Case %s = %s.", name, text_of(work, &next, value)));
    else
        say(work, next.depth,
            hz_same(name, symbol) ? hz_format(work->arena, "Let %s > 0.", name)
                                  : hz_format(work->arena, "Put %s = %s, with %s > 0.", name,
                                              text_of(work, &next, value), symbol));
    return prove(work, next);
}

/* The closed ends of a binding are cases of their own, and the rest is given a positive symbol. */
static finding apply_binding(prover *work, situation here, const hz_bound *bound)
{
    hz_judge judge = judge_of(work, &here, NULL);
    hz_site site = hz_site_at(&judge, NULL, NULL);
    const hz_exact low = hz_decide(&site, bound->limits[0]),
                   high = hz_decide(&site, bound->limits[1]);
    const bool range = bound->binding->kind == HZ_BIND_RANGE,
               below = bound->binding->kind == HZ_BIND_BELOW;
    const int generator = work->claim->system.n + bound->free;
    if (!low.known || !high.known)
        return unsettled(work, &here, &judge, low.known ? high : low);
    const int low_sign = hz_signs_of_ratio(&here.setting.given, low.value, NULL).signs;
    if (range && work->relaxed && low_sign == HZ_PLUS)
        return with_value(work, here, bound, here.setting.values[bound->free], true);
    finding result =
        bound->binding->strict ? HOLDS : with_value(work, here, bound, low.value, false);
    if (result == HOLDS && range && !work->relaxed)
        result = with_value(work, here, bound, high.value, false);
    const bool bounded = range && !work->relaxed;
    const hz_ratio s = low_sign == HZ_NIL && !bounded && !below
                           ? here.setting.values[bound->free]
                           : new_symbol(work, &here, generator);
    return result == HOLDS
               ? with_value(work, here, bound,
                            bounded ? between(work, low.value, high.value, s)
                                    : operate(work, low.value, below ? HZ_OP_SUB : HZ_OP_ADD, s),
                            true)
               : result;
}

/* The point of the case at which every symbol is 1. */
static void note_suspect(prover *work, const situation *here)
{
    const int count = hz_parameter_count(&work->claim->system);
    hz_ratio ones[HZ_MAX_GENERATORS];
    work->proof.suspect = HZ_NEW(work->arena, double, count + 1);
    for (int g = 0; g < work->ring.generators; g++)
        ones[g] = (hz_ratio){work->ring.one, work->ring.one};
    for (int k = 0; work->proof.suspect && k < count; k++) {
        hz_poly top = hz_poly_evaluate(&work->ring, here->setting.values[k].top, ones).top,
                bottom = hz_poly_evaluate(&work->ring, here->setting.values[k].bottom, ones).top;
        work->proof.suspect[k] = hz_poly_is_zero(top) ? 0
                                 : hz_poly_is_zero(bottom)
                                     ? NAN
                                     : fmpz_get_d(top->coeffs) / fmpz_get_d(bottom->coeffs);
    }
}

static finding prove(prover *work, situation here)
{
    const hz_claim *claim = work->claim;
    while (here.bound < claim->bounds.count && claim->bounds.items[here.bound].free < 0)
        here.bound++;
    hz_strings reasons = {0};
    hz_judge judge = judge_of(work, &here, &reasons);
    if (hz_ring_exhausted(&work->ring))
        return OPEN;
    if (here.bound < claim->bounds.count)
        return apply_binding(work, here, &claim->bounds.items[here.bound]);
    hz_site site = hz_site_at(&judge, NULL, NULL);
    const hz_exact hypothesis = hz_decide(&site, claim->hypothesis);
    const hz_exact conclusion =
        hz_is_false(hypothesis) || (hypothesis.blocker && claim->terms.count > 0)
            ? hypothesis
            : hz_decide(&site, claim->conclusion);
    if (hz_is_false(hypothesis) || hz_is_true(conclusion)) {
        for (int i = 0; i < reasons.count; i++)
            say(work, here.depth, hz_format(work->arena, "%s;", reasons.items[i]));
        say(work, here.depth,
            hz_is_false(hypothesis) ? "so the hypothesis fails." : "so the conclusion holds.");
        work->cases++;
        return HOLDS;
    }
    if (!hypothesis.known || !conclusion.known)
        return unsettled(work, &here, &judge, hypothesis.known ? conclusion : hypothesis);
    if (here.faithful && !work->relaxed)
        note_suspect(work, &here);
    return here.faithful ? BROKEN : OPEN;
}

static finding attempt(prover *work, bool relaxed)
{
    situation start = {.faithful = true};
    hz_symbolic_init(&start.setting, &work->claim->system, &work->ring, ALLOWANCE);
    work->relaxed = relaxed;
    work->cases = work->proof.steps.count = 0;
    const finding result = prove(work, start);
    const bool exhausted = hz_ring_exhausted(&work->ring);
    hz_ring_clear(&work->ring);
    if (exhausted && !work->proof.reason)
        work->proof.reason = "the algebra reached its work limit";
    return exhausted ? OPEN : result;
}

static const char *obstacle(hz_claim *claim)
{
    if (claim->long_run)
        return "the long run is only simulated";

    HZ_EACH (const hz_piece, piece, claim->search.pieces.list)
        if (piece->singular && piece->size > 0)
            return "the rates are singular on a face";
    return hz_exact_obstacle(&claim->system, claim->terms.count > 0 ? &claim->search.pieces : NULL);
}

hz_proof hz_prove(hz_claim *claim, bool verbose)
{
    prover work = {.claim = claim, .arena = &claim->system.arena, .verbose = verbose};
    const char *hindrance = obstacle(claim);
    if (hindrance)
        return (hz_proof){.reason = hindrance};
    int ranges = 0;
    HZ_EACH (const hz_bound, bound, claim->bounds)
        ranges += bound->binding->kind == HZ_BIND_RANGE;
    finding result = attempt(&work, ranges > 0);
    if (result != HOLDS && ranges > 0)
        result = ranges <= MAX_EXACT_RANGES ? attempt(&work, false) : OPEN;
    if (result == HOLDS)
        return (hz_proof){true,
                          hz_format(work.arena, "by exact signs, in %d case%s", work.cases,
                                    work.cases == 1 ? "" : "s"),
                          work.proof.steps, NULL};
    const int boxes = result == OPEN ? hz_prove_by_boxes(claim) : 0;
    work.proof.steps.count = 0;
    if (boxes > 0) {
        say(&work, 0,
            hz_format(
                work.arena,
                "The ranges are halved into boxes, %d in all. In each last one, outward-rounded "
                "arithmetic encloses every equilibrium concerned and its Hurwitz determinants, and "
                "shows that the hypothesis fails or the conclusion holds throughout.",
                boxes));
        return (hz_proof){true,
                          hz_format(work.arena, "by interval arithmetic, in %d box%s", boxes,
                                    boxes == 1 ? "" : "es"),
                          work.proof.steps, NULL};
    }
    if (result == BROKEN || !work.proof.reason)
        work.proof.reason = result == BROKEN ? "exact algebra finds a case where it FAILS, on a "
                                               "boundary or within rounding of one"
                                             : "the sign of a factor stays open";
    return work.proof;
}
