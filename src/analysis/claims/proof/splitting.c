/* Proof by cases. The sign of a polynomial is plain when its symbols are positive and each factor's
 * coefficients agree. A factor A g + B with A and B of opposite signs is made so by the three
 * substitutions g = r s/(1 + s), g = r and g = r (1 + s), where r = -B/A and s is a new positive
 * symbol. Any other factor is split on its sign alone. */
#include "analysis/claims/proof/proof.h"

#include "algebra/memo.h"
#include "algebra/notation.h"
#include "analysis/claims/proof/cases.h"
#include "analysis/claims/proof/decide.h"

/* The ring's work: for one attempt, and for a case of equality that may be left as an exception. */
enum { ALLOWANCE = 4000000, THIN_ALLOWANCE = 400000 };

/* Each split and each exact range triples the cases. So these are limited: the splits within one
 * another, the symbols tried for one factor, and the ranges whose two ends are kept. */
enum { MAX_DEPTH = 9, MAX_CHOICES = 3, MAX_EXACT_RANGES = 4 };

static const char WORK_LIMIT[] = "the algebra reached its work limit";

typedef enum { HOLDS, OPEN, BROKEN } finding;

typedef struct {
    hz_claim *claim;
    hz_expr hypothesis, conclusion;
    bool reduced; /* those are no longer the claim's own, so their failure refutes nothing */
    hz_arena *arena;
    hz_ring ring;
    hz_memo memo; /* shared by the attempts */
    bool verbose;
    bool relaxed;      /* a range stands for the half-line that holds it */
    bool tolerant;     /* a case with no interior may stay open, as an exception */
    bool met_widely;   /* the hypothesis holds in a case with an interior */
    hz_polys excepted; /* the polynomials of proof.exceptions */
    const char *stuck; /* the first case that a tolerant attempt left open */
    int cases;
    hz_proof proof;
} prover;

typedef struct situation {
    hz_case of;
    const struct situation *parent; /* the one that was last split, on `factor`; or NULL */
    hz_poly factor;
    int bound; /* how many of the claim's bindings are in force */
    int depth, splits, symbols;
    bool faithful; /* no sign was assumed, so every value of the symbols is a point of the case */
    bool thin;     /* some equality was assumed */
} situation;

static finding prove(prover *work, situation here);

static void say(prover *work, int depth, const char *line)
{
    if (work->verbose)
        HZ_APPEND(work->arena, work->proof.steps,
                  hz_format(work->arena, "%*s%s", 2 * depth, "", line));
}

static void list_outcomes(const situation *here, hz_text *text)
{
    if (!here->parent)
        return;
    list_outcomes(here->parent, text);
    const char *outcome = hz_outcome_text(&here->parent->of, here->factor, &here->of, text->arena);
    if (outcome)
        hz_text_add(text, "%s%s", text->length ? " and " : "", outcome);
}

/* Only a tolerant attempt knows its symbols in terms of the names. `factor` may be NULL. */
static finding get_stuck(prover *work, const situation *here, const char *reason, hz_poly factor)
{
    const long allowance = work->ring.allowance;
    hz_text outcomes = {.arena = work->arena};
    if (!work->tolerant || here->thin || work->stuck)
        return OPEN;
    work->ring.allowance = THIN_ALLOWANCE;
    list_outcomes(here, &outcomes);
    const char *name = factor ? hz_factor_text(&here->of, factor, work->arena) : NULL;
    hz_text text = {.arena = work->arena};
    hz_text_add(&text, "%s", reason);
    if (factor)
        hz_text_add(&text, " at the sign of %s", name ? name : "a long factor");
    if (outcomes.length)
        hz_text_add(&text, ", within the case %s", hz_text_string(&outcomes));
    if (name)
        hz_text_add(&text, "; a hypothesis that gives this sign would help");
    else if (factor)
        hz_text_add(&text, "; fewer free names would help");
    else if (outcomes.length)
        hz_text_add(&text, "; if that case cannot arise, exclude it in the hypothesis");
    work->stuck = hz_text_string(&text);
    work->ring.allowance = allowance;
    return OPEN;
}

static bool lies_in_an_exception(const prover *work, const situation *here)
{
    for (int i = 0; i < work->proof.exceptions.count; i++)
        if (hz_signs_in_case(&here->of, work->excepted.items[i]) == HZ_NIL)
            return true;
    return false;
}

static finding make_exception(prover *work, const situation *here, hz_poly poly)
{
    if (here->thin) /* its equality would be in terms of the earlier one */
        return OPEN;
    const hz_polys factors = hz_vanishing_factors(&here->of, poly);
    work->excepted.count = work->proof.exceptions.count;
    for (int i = 0; i < factors.count; i++)
        if (!hz_polys_hold(&work->ring, work->excepted, factors.items[i]) &&
            HZ_PUSH(&work->ring.arena, work->excepted, factors.items[i]))
            HZ_APPEND(work->arena, work->proof.exceptions,
                      hz_equality_text(&here->of, factors.items[i], work->arena));
    return factors.count > 0 ? HOLDS : OPEN;
}

/* The case `next`, in which a polynomial in the symbols of `here` is zero. It has an allowance of
 * its own, so that a hard one becomes an exception and no more. */
static finding prove_thin(prover *work, const situation *here, hz_poly poly, situation next)
{
    const long allowance = work->ring.allowance;
    const int steps = work->proof.steps.count;
    next.thin = true;
    if (!work->tolerant || allowance <= 2L * THIN_ALLOWANCE) {
        const finding result = prove(work, next);
        return result != HOLDS && work->tolerant && lies_in_an_exception(work, &next) ? HOLDS
                                                                                      : result;
    }
    work->ring.allowance = THIN_ALLOWANCE;
    const bool holds = prove(work, next) == HOLDS && !hz_ring_exhausted(&work->ring);
    work->ring.allowance += allowance - THIN_ALLOWANCE;
    if (holds)
        return HOLDS;
    work->proof.steps.count = steps;
    say(work, next.depth, "this case is left as an exception.");
    return lies_in_an_exception(work, &next) ? HOLDS : make_exception(work, here, poly);
}

/* A tolerant attempt goes on past an open case, in case a later one fails outright. */
static bool goes_on(const prover *work, finding result)
{
    return result == HOLDS || (result == OPEN && work->tolerant);
}

static finding worse(finding a, finding b)
{
    return a > b ? a : b;
}

static const char *text_of(prover *work, const situation *here, hz_ratio value)
{
    return work->verbose ? hz_ratio_text(work->arena, &here->of.setting.given, value, NULL, false)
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
        here->of.setting.given.names[generator] = hz_format(work->arena, "s%d", ++here->symbols);
    while (hz_model_symbol(work->claim->system.model, here->of.setting.given.names[generator]));
    return hz_ratio_generator(&work->ring, generator);
}

/* (low + high s)/(1 + s), which runs from low to high. */
static hz_ratio between(prover *work, hz_ratio low, hz_ratio high, hz_ratio s)
{
    return operate(work, operate(work, low, HZ_OP_ADD, operate(work, high, HZ_OP_MUL, s)),
                   HZ_OP_DIV, operate(work, s, HZ_OP_ADD, hz_whole(&work->ring, work->ring.one)));
}

/* The inverse of `between`, for a value of the names. */
static hz_ratio share_between(prover *work, hz_ratio low, hz_ratio high, hz_ratio value)
{
    return operate(work, operate(work, value, HZ_OP_SUB, low), HZ_OP_DIV,
                   operate(work, high, HZ_OP_SUB, value));
}

static void substitute(prover *work, situation *here, int generator, hz_ratio value)
{
    hz_assumptions *given = &here->of.setting.given;
    const hz_assumptions old = *given;
    hz_ratio values[HZ_MAX_GENERATORS] = {{0}};
    values[generator] = value;
    for (int k = 0; k < hz_parameter_count(&work->claim->system); k++) {
        const hz_ratio top = hz_poly_evaluate(&work->ring, here->of.setting.values[k].top, values),
                       bottom =
                           hz_poly_evaluate(&work->ring, here->of.setting.values[k].bottom, values);
        if (hz_poly_is_zero(bottom.top))
            work->ring.allowance = 0;
        here->of.setting.values[k] = operate(work, top, HZ_OP_DIV, bottom);
    }
    given->facts.items = NULL; /* those about the old symbol are forgotten */
    given->facts.count = given->facts.capacity = 0;
    HZ_EACH (const hz_fact, fact, old.facts)
        if (hz_poly_degree(&work->ring, fact->factor, generator) == 0)
            HZ_APPEND(&work->ring.arena, given->facts, *fact);
}

/* The three cases of a symbol and its threshold, in the order in which they are tried. */
enum { BELOW, ABOVE, AT, SIDES };

static void say_side(prover *work, int depth, int side, const char *name, const char *threshold,
                     const char *symbol)
{
    hz_arena *arena = work->arena;
    if (side == AT) {
        say(work, depth, hz_format(arena, "Case %s = %s.", name, threshold));
        return;
    }
    const char *shape = side == BELOW ? hz_format(arena, "%s/(1 + %s)", symbol, symbol)
                                      : hz_format(arena, "(1 + %s)", symbol);
    say(work, depth,
        hz_format(arena, "Case %s %c %s: put %s = %s*%s, with %s > 0.", name,
                  side == BELOW ? '<' : '>', threshold, name, threshold, shape, symbol));
}

static finding split_linear(prover *work, const situation *here, hz_poly factor, int generator)
{
    hz_ring *ring = &work->ring;
    const hz_ratio one = hz_whole(ring, ring->one), zero = hz_whole(ring, hz_poly_integer(ring, 0));
    const hz_ratio root = hz_linear_root(ring, factor, generator);
    const char *name = here->of.setting.given.names[generator],
               *formula = text_of(work, here, root);
    const char *threshold = root.top->length + root.bottom->length > 2
                                ? hz_format(work->arena, "r_%d", here->splits)
                                : formula;
    if (threshold != formula)
        say(work, here->depth,
            hz_format(work->arena, "Let %s = %s, which is positive.", threshold, formula));
    finding result = HOLDS;
    const hz_ratio old = here->of.origins[generator],
                   edge = work->tolerant ? hz_in_names(&here->of, root) : one;
    for (int side = BELOW; side < SIDES && goes_on(work, result); side++) {
        situation next = *here;
        next.parent = here;
        next.factor = factor;
        const hz_ratio s = side != AT ? new_symbol(work, &next, generator) : one;
        const hz_ratio value =
            side == BELOW   ? between(work, zero, root, s)
            : side == ABOVE ? operate(work, root, HZ_OP_MUL, operate(work, one, HZ_OP_ADD, s))
                            : root;
        say_side(work, next.depth++, side, name, threshold, next.of.setting.given.names[generator]);
        substitute(work, &next, generator, value);
        if (work->tolerant && side != AT)
            next.of.origins[generator] =
                side == BELOW ? share_between(work, zero, edge, old)
                              : operate(work, operate(work, old, HZ_OP_DIV, edge), HZ_OP_SUB, one);
        result =
            worse(result, side != AT ? prove(work, next) : prove_thin(work, here, factor, next));
    }
    return result;
}

static finding split_by_sign(prover *work, const situation *here, hz_poly factor)
{
    const int possible = hz_signs_of(&here->of.setting.given, factor, NULL).signs;
    finding result = HOLDS;
    for (int sign = HZ_MINUS; sign <= HZ_PLUS && goes_on(work, result); sign *= 2) {
        situation next = *here;
        if (!(possible & sign))
            continue;
        next.parent = here;
        next.factor = factor;
        next.faithful = false;
        next.of.setting.given.facts.capacity = next.of.setting.given.facts.count;
        HZ_APPEND(&work->ring.arena, next.of.setting.given.facts, ((hz_fact){factor, sign}));
        say(work, next.depth++,
            hz_format(work->arena, "Case %s %s.",
                      text_of(work, here, hz_whole(&work->ring, factor)),
                      hz_relation_to_zero(sign)));
        result = worse(result,
                       sign == HZ_NIL ? prove_thin(work, here, factor, next) : prove(work, next));
    }
    return result;
}

/* Tries the symbols in which the factor is linear, from the last; failing those, first settles the
 * sign of a coefficient; and failing that, assumes the factor's own. */
static finding split(prover *work, situation here, hz_poly factor)
{
    hz_ring *ring = &work->ring;
    const int steps = work->proof.steps.count, cases = work->cases,
              exceptions = work->proof.exceptions.count;
    hz_poly simpler = NULL;
    int choices = 0;
    if (++here.splits > MAX_DEPTH)
        return get_stuck(work, &here, "the cases grew too many", factor);
    for (int g = here.of.setting.given.root - 1;
         g >= work->claim->system.n && choices < MAX_CHOICES; g--) {
        if (hz_poly_degree(ring, factor, g) != 1)
            continue;
        const hz_signs slope = hz_signs_of(&here.of.setting.given,
                                           hz_poly_coefficient(ring, factor, g, 1), NULL),
                       rest = hz_signs_of(&here.of.setting.given,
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
        work->proof.exceptions.count = exceptions;
    }
    return choices > 0 ? OPEN
           : simpler   ? split(work, here, simpler)
                       : split_by_sign(work, &here, factor);
}

static hz_judge judge_of(prover *work, const situation *here, hz_strings *reasons)
{
    return (hz_judge){.claim = work->claim,
                      .setting = &here->of.setting,
                      .solutions = HZ_NEW(&work->ring.arena, hz_solutions *,
                                          work->claim->search.pieces.list.count),
                      .reasons = work->verbose ? reasons : NULL};
}

static finding unsettled(prover *work, const situation *here, const hz_judge *judge, hz_exact open)
{
    work->proof.reason = judge->obstacle ? judge->obstacle : work->proof.reason;
    if (!open.blocker)
        return judge->obstacle && !judge->everywhere && !hz_ring_exhausted(&work->ring)
                   ? get_stuck(work, here, judge->obstacle, NULL)
                   : OPEN;
    const finding result = split(work, *here, open.blocker);
    return hz_ring_exhausted(&work->ring) ? get_stuck(work, here, WORK_LIMIT, open.blocker)
                                          : result;
}

static finding with_value(prover *work, const situation *here, const hz_bound *bound,
                          hz_ratio value, bool open)
{
    situation next = *here;
    const char *name = bound->symbol->name,
               *symbol = next.of.setting.given.names[work->claim->system.n + bound->free];
    next.of.setting.values[bound->free] = value;
    next.bound++;
    if (!open)
        say(work, next.depth++,
            hz_format(work->arena, "Case %s = %s.", name, text_of(work, &next, value)));
    else
        say(work, next.depth,
            hz_same(name, symbol) ? hz_format(work->arena, "Let %s > 0.", name)
                                  : hz_format(work->arena, "Put %s = %s, with %s > 0.", name,
                                              text_of(work, &next, value), symbol));
    if (open)
        return prove(work, next);
    /* The name is still its own symbol in `here`, though of any sign. */
    situation unbound = *here;
    unbound.of.setting.given.known[work->claim->system.n + bound->free] = HZ_ANY_SIGN;
    return prove_thin(work, &unbound,
                      operate(work, here->of.setting.values[bound->free], HZ_OP_SUB, value).top,
                      next);
}

/* The inside of a binding's range or half-line, with a positive symbol. */
static finding prove_inside(prover *work, situation here, const hz_bound *bound, hz_ratio low,
                            hz_ratio high)
{
    const int generator = work->claim->system.n + bound->free;
    const bool bounded = bound->binding->kind == HZ_BIND_RANGE && !work->relaxed,
               below = bound->binding->kind == HZ_BIND_BELOW;
    const hz_ratio s = hz_poly_is_zero(low.top) && !bounded && !below
                           ? here.of.setting.values[bound->free]
                           : new_symbol(work, &here, generator),
                   name = here.of.origins[generator];
    if (work->tolerant)
        here.of.origins[generator] =
            bounded
                ? share_between(work, hz_in_names(&here.of, low), hz_in_names(&here.of, high), name)
            : below ? operate(work, hz_in_names(&here.of, low), HZ_OP_SUB, name)
                    : operate(work, name, HZ_OP_SUB, hz_in_names(&here.of, low));
    return with_value(work, &here, bound,
                      bounded ? between(work, low, high, s)
                              : operate(work, low, below ? HZ_OP_SUB : HZ_OP_ADD, s),
                      true);
}

/* A case gives each name as a rational function of its symbols, so an end can hold no root. */
static hz_exact end_of_binding(hz_site *site, hz_expr limit)
{
    const hz_assumptions *given = &site->judge->setting->given;
    const hz_exact end = hz_decide(site, limit);
    if (!end.known || (end.index <= 1 && !hz_ratio_has(given->ring, end.value, given->root)))
        return end;
    return hz_stuck(site->judge, "a bound is not rational");
}

/* The closed ends of a binding are cases of their own. They come last, since they may need only the
 * exceptions of the inside. */
static finding apply_binding(prover *work, situation here, const hz_bound *bound)
{
    hz_judge judge = judge_of(work, &here, NULL);
    hz_site site = hz_site_at(&judge, NULL, NULL);
    const bool range = bound->binding->kind == HZ_BIND_RANGE;
    const hz_exact low = end_of_binding(&site, bound->limits[0]),
                   high = work->relaxed ? hz_decide(&site, bound->limits[1]) /* it is not used */
                                        : end_of_binding(&site, bound->limits[1]);
    if (!low.known || !high.known)
        return unsettled(work, &here, &judge, low.known ? high : low);
    /* A range whose ends depend on other names may be empty, or a single point. */
    const hz_signs width =
        range && !work->relaxed
            ? hz_signs_of_ratio(&here.of.setting.given,
                                operate(work, high.value, HZ_OP_SUB, low.value), NULL)
            : (hz_signs){HZ_PLUS, NULL};
    if (width.signs == HZ_MINUS) {
        say(work, here.depth,
            hz_format(work->arena, "The range of %s is empty.", bound->symbol->name));
        return HOLDS;
    }
    if (width.signs == HZ_NIL)
        return with_value(work, &here, bound, low.value, false);
    if (width.signs & HZ_MINUS && width.blocker)
        return split(work, here, width.blocker);
    here.faithful &= !(width.signs & HZ_MINUS);
    if (range && work->relaxed &&
        hz_signs_of_ratio(&here.of.setting.given, low.value, NULL).signs == HZ_PLUS)
        return with_value(work, &here, bound, here.of.setting.values[bound->free], true);
    finding result = prove_inside(work, here, bound, low.value, high.value);
    if (goes_on(work, result) && !bound->binding->strict)
        result = worse(result, with_value(work, &here, bound, low.value, false));
    if (goes_on(work, result) && range && !work->relaxed)
        result = worse(result, with_value(work, &here, bound, high.value, false));
    return result;
}

/* A failure with an interior takes the place of one without. */
static void note_suspect(prover *work, const situation *here)
{
    const int count = hz_parameter_count(&work->claim->system);
    double *values = HZ_NEW(work->arena, double, count + 1);
    const char **exact = HZ_NEW(work->arena, const char *, count + 1);
    if (!exact || (work->proof.suspect && here->thin))
        return;
    hz_case_point(&here->of, work->arena, values, exact);
    if (hz_ring_exhausted(&work->ring))
        return;
    work->proof.suspect = values;
    work->proof.exact = exact;
    work->proof.refutes = !here->thin;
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
    const hz_exact hypothesis = hz_decide(&site, work->hypothesis);
    const hz_exact conclusion =
        hz_is_false(hypothesis) || (hypothesis.blocker && claim->terms.count > 0)
            ? hypothesis
            : hz_decide(&site, work->conclusion);
    work->proof.met |= hz_is_true(hypothesis) && here.faithful && !work->relaxed;
    work->met_widely |= !hz_is_false(hypothesis) && hz_is_true(conclusion) && !here.thin;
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
    if (!here.faithful || work->relaxed)
        return get_stuck(work, &here, "the conclusion does not follow", NULL);
    note_suspect(work, &here);
    return BROKEN;
}

static finding attempt(prover *work, bool relaxed, bool tolerant)
{
    situation start = {.faithful = !work->reduced};
    hz_symbolic_init(&start.of.setting, &work->claim->system, &work->ring, 0, ALLOWANCE);
    for (int k = 0; k < hz_parameter_count(&work->claim->system); k++)
        start.of.origins[work->claim->system.n + k] = start.of.setting.values[k];
    work->ring.memo = &work->memo;
    work->relaxed = relaxed;
    work->tolerant = tolerant;
    work->met_widely = false;
    work->stuck = NULL;
    work->excepted = (hz_polys){0};
    work->cases = work->proof.steps.count = work->proof.exceptions.count = 0;
    const finding result = prove(work, start);
    const bool exhausted = hz_ring_exhausted(&work->ring);
    hz_ring_clear(&work->ring);
    if (exhausted && !work->proof.reason)
        work->proof.reason = WORK_LIMIT;
    return exhausted ? OPEN : result;
}

static hz_proof proved(prover *work, const char *how)
{
    work->proof.proved = true;
    work->proof.reason = how;
    return work->proof;
}

static const char *by_cases(const prover *work)
{
    return hz_format(work->arena, "by exact signs, in %d case%s", work->cases,
                     work->cases == 1 ? "" : "s");
}

static hz_proof proved_by_boxes(prover *work, int boxes)
{
    work->proof.steps.count = 0;
    say(work, 0,
        hz_format(
            work->arena,
            "The ranges are halved into boxes, %d in all. In each last one, outward-rounded "
            "arithmetic encloses every equilibrium concerned and its Hurwitz determinants, and "
            "shows that the hypothesis fails or the conclusion holds throughout.",
            boxes));
    return proved(work, hz_format(work->arena, "by interval arithmetic, in %d box%s", boxes,
                                  boxes == 1 ? "" : "es"));
}

/* Exceptions mean nothing if they are all that the hypothesis leaves. */
static hz_proof prove_with_exceptions(prover *work, int ranges)
{
    finding result = ranges <= MAX_EXACT_RANGES ? attempt(work, false, true) : OPEN;
    if (result == OPEN && ranges > 0 && !work->proof.refutes)
        result = attempt(work, true, true);
    if (result == HOLDS && work->proof.exceptions.count == 0)
        return proved(work, by_cases(work));
    if (result == HOLDS && work->met_widely) {
        work->proof.reason = by_cases(work);
        return work->proof;
    }
    work->proof.refutes = work->proof.suspect;
    work->proof.steps.count = work->proof.exceptions.count = 0;
    work->proof.reason = work->stuck          ? work->stuck
                         : work->proof.reason ? work->proof.reason
                                              : "the sign of a factor stays open";
    return work->proof;
}

static hz_proof prove_somehow(prover *work)
{
    int ranges = 0;
    HZ_EACH (const hz_bound, bound, work->claim->bounds)
        ranges += bound->binding->kind == HZ_BIND_RANGE;
    finding result = attempt(work, ranges > 0, false);
    if (result != HOLDS && ranges > 0)
        result = ranges <= MAX_EXACT_RANGES ? attempt(work, false, false) : OPEN;
    if (result == HOLDS)
        return proved(work, by_cases(work));
    if (work->proof.refutes)
        return work->proof;
    const int boxes = work->proof.suspect || work->reduced ? 0 : hz_prove_by_boxes(work->claim);
    return boxes > 0 ? proved_by_boxes(work, boxes) : prove_with_exceptions(work, ranges);
}

hz_proof hz_prove_by_cases(hz_claim *claim, const hz_reduction *reduction, bool verbose)
{
    hz_arena *arena = &claim->system.arena;
    prover work = {.claim = claim,
                   .hypothesis = reduction ? reduction->hypothesis : claim->hypothesis,
                   .conclusion = reduction ? reduction->conclusion : claim->conclusion,
                   .reduced = reduction,
                   .arena = arena,
                   .memo = {.arena = {.owner = arena}},
                   .verbose = verbose};
    const hz_proof proof = prove_somehow(&work);
    hz_memo_clear(&work.memo);
    return proof;
}
