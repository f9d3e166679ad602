#include "analysis/trade_range.h"

#include "base/vector.h"

/* As shares of an axis. Its ends are left out of the search for a fault by the first, since a root
 * may just be reached there; and a fault is located to the second. */
static const double INSET = 1e-7, FAULT_WIDTH = 1e-10;

/* This part is searched first, since a fault in a corner says little to a reader. */
static const hz_interval MIDDLE = {0.1, 0.9};

/* An end at a pole, as R0 = 0 is for a rate of recovery, is moved in by this share. Much nearer,
 * the slow eigenvalues would be lost in the rounding of the fast one. */
static const double OFF_POLE = 1e-4;

/* Limits of work: the boxes in which a fault is sought, and the points along an axis at which a
 * change of sign is. */
enum { MAX_BOXES = 100000, SIGN_SAMPLES = 33 };

/* NaN if memory runs out. */
static double value_at(hz_trade *deal, const hz_tape *tape, bool after, const double *place)
{
    HZ_SCRATCH(local, &deal->system.arena);
    double *point = HZ_NEW(&local, double, deal->system.inputs), value = NAN;
    for (int k = 0; point && k < deal->count; k++)
        point[hz_trade_variable(deal, after ? deal->swaps[k].after : deal->swaps[k].before)] =
            place[k];
    if (point)
        hz_run(tape, point, &value);
    return value;
}

double hz_shown_value(hz_trade *deal, const hz_swap *own, double varied)
{
    const hz_tape tape = hz_compile(&deal->system.graph, 1, &own->formula);
    double place[2];
    for (int k = 0; k < deal->count; k++)
        place[k] = &deal->swaps[k] == own ? varied : deal->swaps[k].varied->number;
    return value_at(deal, &tape, false, place);
}

hz_interval hz_default_range(hz_trade *deal, const hz_swap *own)
{
    if (!isnan(own->shown->low))
        return (hz_interval){own->shown->low, own->shown->high};
    const double low = own->varied->low, high = own->varied->high,
                 a = hz_shown_value(deal, own, low), b = hz_shown_value(deal, own, high),
                 middle = hz_shown_value(deal, own, 0.5 * (low + high));
    return isfinite(b - a) && (middle - a) * (b - middle) > 0
               ? (hz_interval){fmin(a, b), fmax(a, b)}
               : HZ_EMPTY;
}

static double inset_value(const hz_axis *axis, double fraction)
{
    return hz_axis_value(axis, hz_clamp(fraction, INSET, 1 - INSET));
}

static const char *place_text(hz_trade *deal, const hz_axis *axes, const double *fractions)
{
    hz_text text = {.arena = &deal->system.arena};
    for (int k = 0; k < deal->count; k++) {
        const double snapped = fabs(fractions[k] - round(fractions[k])) < 2 * INSET
                                   ? round(fractions[k])
                                   : fractions[k],
                     value = hz_axis_value(&axes[k], snapped);
        const bool zero = !axes[k].log && fabs(value) < INSET * (axes[k].high - axes[k].low);
        hz_text_add(&text, "%s%s = %s", k ? ", " : "", axes[k].parameter->name,
                    hz_rounded(zero ? 0 : value, 6).text);
    }
    return hz_text_string(&text);
}

typedef struct {
    hz_trade *deal;
    const hz_axis *axes;
    hz_tape tape; /* has a value just where the roots are roots */
    hz_interval *work;
    int boxes;
    double place[2];
} fault_search;

/* By bisection of a box of the axes' fractions. */
static bool find_fault(fault_search *run, const hz_interval *sides)
{
    const hz_trade *deal = run->deal;
    int widest = 0;
    for (int k = 0; k < deal->count; k++) {
        deal->box[hz_trade_variable(deal, deal->swaps[k].after)] = (hz_interval){
            inset_value(&run->axes[k], sides[k].lo), inset_value(&run->axes[k], sides[k].hi)};
        run->place[k] = hz_middle(sides[k]);
        widest = hz_width(sides[k]) > hz_width(sides[widest]) ? k : widest;
    }
    if (++run->boxes > MAX_BOXES || hz_is_defined(&run->tape, deal->box, run->work))
        return false;
    hz_interval halves[2][2] = {{sides[0], sides[1]}, {sides[0], sides[1]}};
    halves[0][widest].hi = halves[1][widest].lo = hz_middle(sides[widest]);
    return hz_width(sides[widest]) < FAULT_WIDTH || find_fault(run, halves[0]) ||
           find_fault(run, halves[1]);
}

static hz_status require_roots(hz_trade *deal, const hz_axis *axes, hz_error *error)
{
    hz_system *system = &deal->system;
    hz_exprs values = {0};
    hz_text varied = {.arena = &system->arena};
    for (const hz_swap *own = deal->swaps; own < deal->swaps + deal->count; own++) {
        HZ_APPEND(&system->arena, values, own->root);
        if (hz_is_traded(own))
            hz_text_add(&varied, "%s%s", varied.length ? " and " : "", own->varied->name);
    }
    HZ_EACH (const hz_expr, proviso, deal->provisos)
        HZ_APPEND(&system->arena, values, hz_unary(&system->graph, HZ_OP_SQRT, *proviso));
    fault_search run = {
        .deal = deal, .axes = axes, .tape = hz_compile(&system->graph, values.count, values.items)};
    run.work = HZ_NEW(&system->arena, hz_interval, run.tape.length);
    if (run.work && (find_fault(&run, (hz_interval[]){MIDDLE, MIDDLE}) ||
                     find_fault(&run, (hz_interval[]){{0, 1}, {0, 1}})))
        return hz_fail(error, HZ_BAD_INPUT,
                       "no value of %s gives %s\n    hint: choose a range without it, or vary "
                       "another parameter",
                       hz_text_string(&varied), place_text(deal, axes, run.place));
    return hz_system_status(system);
}

/* Names the place where the varied parameter lies farthest on a side of zero that the case does not
 * give it. */
static void warn_of_sign(hz_trade *deal, const hz_swap *own, const hz_axis *axes, hz_model *traded)
{
    const hz_tape tape = hz_compile(&deal->system.graph, 1, &own->root);
    const int side = (own->span.lo >= 0) - (own->span.hi <= 0),
              points = deal->count == 1 ? SIGN_SAMPLES : SIGN_SAMPLES * SIGN_SAMPLES;
    double worst = 0, where[2] = {0};
    for (int at = 0; at < points; at++) {
        const int row = at / SIGN_SAMPLES;
        const double fractions[] = {at % SIGN_SAMPLES / (SIGN_SAMPLES - 1.0),
                                    row / (SIGN_SAMPLES - 1.0)};
        double place[2];
        for (int k = 0; k < deal->count; k++)
            place[k] = inset_value(&axes[k], fractions[k]);
        const double value = side * value_at(deal, &tape, true, place);
        if (value < worst) {
            worst = value;
            hz_copy(2, fractions, where);
        }
    }
    if (worst == 0)
        return;
    hz_text text = {.arena = &traded->arena};
    const double threshold = hz_shown_value(deal, own, 0);
    hz_text_add(&text, "this range makes %s %s, as at %s", own->varied->name,
                side > 0 ? "negative" : "positive", place_text(deal, axes, where));
    if (deal->count == 1 && isfinite(threshold))
        hz_text_add(&text, "; it is 0 at %s = %s", own->shown->name, hz_rounded(threshold, 6).text);
    HZ_APPEND(&traded->arena, traded->warnings, hz_text_string(&text));
}

static void leave_poles(hz_trade *deal, const hz_swap *own, hz_axis *axes, hz_model *traded)
{
    const hz_tape tape = hz_compile(&deal->system.graph, 1, &own->root);
    for (int k = 0; k < deal->count; k++)
        for (int side = 0; side < 2; side++) {
            double place[2], *end = side ? &axes[k].high : &axes[k].low;
            for (int j = 0; j < deal->count; j++)
                place[j] = hz_axis_value(&axes[j], j == k ? side : HZ_GOLDEN);
            if (isfinite(value_at(deal, &tape, true, place)))
                continue;
            *end = hz_axis_value(&axes[k], side ? 1 - OFF_POLE : OFF_POLE);
            HZ_APPEND(
                &traded->arena, traded->warnings,
                hz_format(&traded->arena, "%s has no finite value at %s = %s, so the axis %s at %s",
                          own->varied->name, axes[k].parameter->name, hz_rounded(place[k], 6).text,
                          side ? "ends" : "starts", hz_rounded(*end, 6).text));
        }
}

hz_status hz_settle_ranges(hz_trade *deal, hz_axis *axes, hz_model *traded, hz_error *error)
{
    const hz_status status = require_roots(deal, axes, error);
    for (const hz_swap *own = deal->swaps; status == HZ_OK && own < deal->swaps + deal->count;
         own++)
        if (hz_is_traded(own)) {
            leave_poles(deal, own, axes, traded);
            warn_of_sign(deal, own, axes, traded);
        }
    return status;
}
