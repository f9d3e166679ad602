#include "analysis/claims/terms.h"

#include "analysis/dynamics/wandering.h"

/* The accuracy granted to what is measured on a periodic orbit, relative to its swing. */
static const double ORBIT_ERROR = 1e-6;

/* A mean is granted this share of that, since quadrature is more accurate than a sampled peak. */
static const double MEAN_SHARE = 1e-3;

/* Two real eigenvalues that agree within a relative error below this are a true double one, as in a
 * triangular matrix. A Jordan block that might be a pair has a far larger error. */
static const double EXACTLY_DOUBLE = 1e-11;

/* Relative to its frequency: a pair is on the axis within the first, which is the tolerance of `~`;
 * and that is certain only if its error is below the second. */
static const double ON_AXIS = HZ_NEARLY_EQUAL, SHARP_PAIR = 1e-6;

static hz_interval both(hz_interval a, hz_interval b)
{
    return hz_operate_interval(HZ_OP_AND, a, b, b);
}

static hz_interval certainly(bool truth)
{
    return hz_truth(truth, !truth);
}

/* Real eigenvalues are surely real unless two are so close that they might be a pair. */
static hz_interval turns(const hz_equilibrium *equilibrium)
{
    bool doubtful = false;
    for (int k = 0; k < equilibrium->order; k++) {
        const hz_eigenvalue value = equilibrium->eigenvalues[k],
                            *next = k + 1 < equilibrium->order ? &equilibrium->eigenvalues[k + 1]
                                                               : NULL;
        if (hz_is_complex(equilibrium, value))
            return HZ_TRUE;
        doubtful |= next && value.re - next->re <= value.error + next->error &&
                    value.error > EXACTLY_DOUBLE * fabs(value.re);
    }
    return hz_truth(false, !doubtful);
}

/* A pair on the imaginary axis, to the tolerance of `~`. */
static hz_interval has_imaginary_pair(const hz_equilibrium *equilibrium)
{
    hz_interval truth = HZ_FALSE;
    for (int k = 0; k < equilibrium->order; k++) {
        const hz_eigenvalue value = equilibrium->eigenvalues[k];
        if (value.im > 0 && hz_is_complex(equilibrium, value) &&
            fabs(value.re) <= value.error + ON_AXIS * value.im)
            truth = value.error < SHARP_PAIR * value.im || hz_surely(truth) ? HZ_TRUE : HZ_MAYBE;
    }
    return truth;
}

static hz_interval has_kind(const hz_equilibrium *equilibrium, hz_term_kind kind)
{
    int right = 0, left = 0;
    for (int k = 0; k < equilibrium->order; k++) {
        right += hz_side(equilibrium->eigenvalues[k]) > 0;
        left += hz_side(equilibrium->eigenvalues[k]) < 0;
    }
    const int neutral = equilibrium->order - right - left;
    const hz_interval one_sided =
        hz_truth(neutral == 0 && right * left == 0, right * left > 0 || equilibrium->conservative);
    if (equilibrium->singular || equilibrium->on_kink || equilibrium->sliding ||
        equilibrium->dimension > 0 || equilibrium->order == 0)
        return HZ_MAYBE;
    switch (kind) {
    case HZ_TERM_SADDLE:
        return hz_truth(right * left > 0 && neutral == 0,
                        right * left == 0 && (neutral == 0 || (equilibrium->kind == HZ_CENTER &&
                                                               equilibrium->conservative)));
    case HZ_TERM_NODE:
        return both(one_sided,
                    hz_operate_interval(HZ_OP_NOT, turns(equilibrium), HZ_FALSE, HZ_FALSE));
    case HZ_TERM_FOCUS:
        return both(one_sided, turns(equilibrium));
    case HZ_TERM_CENTER:
        return both(has_imaginary_pair(equilibrium), certainly(right == 0));
    default:
        return both(has_imaginary_pair(equilibrium), certainly(!equilibrium->conservative));
    }
}

static hz_interval has_property(const hz_evidence *evidence, hz_equilibrium *equilibrium,
                                hz_term_kind kind)
{
    const hz_stability stability = equilibrium->stability;
    if (kind == HZ_TERM_STABLE)
        return hz_truth(stability == HZ_STABLE, stability == HZ_UNSTABLE ||
                                                    equilibrium->conservative ||
                                                    equilibrium->dimension > 0);
    if (kind == HZ_TERM_UNSTABLE)
        return hz_truth(stability == HZ_UNSTABLE, stability == HZ_STABLE);
    if (kind == HZ_TERM_EXISTS || evidence->enclosed)
        return hz_truth(kind == HZ_TERM_EXISTS, false);
    hz_search_describe(&evidence->claim->search, evidence->arena, equilibrium);
    return has_kind(equilibrium, kind);
}

static hz_interval value_over_set(hz_evidence *evidence, const hz_term *term)
{
    hz_interval truth = HZ_TRUE, values = HZ_EMPTY, count = hz_point(0);
    const hz_equilibrium_set *set = &evidence->set;
    for (int i = 0; i < set->list.count + set->absorbed.count; i++) {
        hz_equilibrium *equilibrium =
            i < set->list.count ? &set->list.items[i] : &set->absorbed.items[i - set->list.count];
        hz_interval value = HZ_ENTIRE;
        if (term->name && !hz_same(term->name, equilibrium->name))
            continue;
        count = hz_point(equilibrium->dimension > 0 ? INFINITY : count.lo + 1);
        if (term->kind == HZ_TERM_COORDINATE && equilibrium->dimension == 0)
            hz_run_intervals(&term->tape, equilibrium->box, &value);
        if (term->kind == HZ_TERM_REPRODUCTION)
            value = hz_reproduction_at(&term->by_piece[equilibrium->piece], equilibrium->box);
        values = hz_hull(values, value);
        truth = term->kind <= HZ_TERM_HOPF
                    ? both(truth, has_property(evidence, equilibrium, term->kind))
                    : truth;
    }
    if (term->kind == HZ_TERM_COUNT)
        return (hz_interval){count.lo, evidence->complete ? count.hi : INFINITY};
    if (term->kind >= HZ_TERM_COORDINATE)
        return values;
    return count.lo > 0 ? truth : hz_truth(false, evidence->complete);
}

/* A start that is not the claim's own was chosen there. */
static bool starts_in_domain(const hz_evidence *evidence)
{
    hz_interval inside = HZ_TRUE;
    if (!evidence->start)
        hz_run_intervals(&evidence->claim->search.domain, evidence->box, &inside);
    return hz_surely(inside);
}

static hz_interval long_run_value(const hz_evidence *evidence, const hz_term *term)
{
    const hz_omega_limit *limit = &evidence->limit;
    const bool settled = limit->kind == HZ_AT_REST || limit->kind == HZ_PERIODIC;
    hz_interval value = HZ_ENTIRE;
    if (term->kind == HZ_TERM_BOUNDED)
        return hz_truth(
            settled || limit->irregular ||
                (limit->kind == HZ_UNSETTLED &&
                 isfinite(hz_width(hz_wandering_extent(&evidence->claim->system, limit->steps,
                                                       limit->irregular, &term->tape)
                                       .max))),
            limit->progress == HZ_BLOWN_UP && starts_in_domain(evidence));
    if (term->kind == HZ_TERM_ATTRACTS) {
        const bool unlisted = limit->kind == HZ_AT_REST && !limit->equilibrium;
        const bool reached = limit->equilibrium && hz_same(limit->equilibrium->name, term->name);
        return hz_truth(reached,
                        !reached && !unlisted &&
                            (settled || limit->irregular || limit->progress == HZ_BLOWN_UP));
    }
    /* Only a forced orbit keeps the time of the run. */
    if (term->timed && (limit->kind == HZ_AT_REST ||
                        (limit->kind == HZ_PERIODIC && !evidence->claim->search.kind->forced)))
        return HZ_ENTIRE;
    if (limit->kind == HZ_AT_REST && limit->equilibrium) {
        hz_run_intervals(&term->tape, limit->equilibrium->box, &value);
    } else if (limit->kind == HZ_AT_REST) {
        hz_run(&term->tape, limit->point, &value.lo);
        value = hz_around(value.lo, ORBIT_ERROR * fabs(value.lo));
    } else if (limit->kind == HZ_PERIODIC) {
        const hz_extent extent = hz_orbit_extent(&limit->orbit, &term->tape, 0);
        const double middle = term->kind == HZ_TERM_LIMINF   ? extent.min
                              : term->kind == HZ_TERM_LIMSUP ? extent.max
                                                             : extent.mean;
        const double scale = extent.min * extent.max > 0 ? fabs(middle) : extent.max - extent.min;
        value =
            hz_around(middle, (term->kind == HZ_TERM_MEAN ? MEAN_SHARE : 1) * ORBIT_ERROR * scale);
    } else if (limit->kind == HZ_UNSETTLED) {
        const hz_loose_extent extent = hz_wandering_extent(&evidence->claim->system, limit->steps,
                                                           limit->irregular, &term->tape);
        value = term->kind == HZ_TERM_LIMINF   ? extent.min
                : term->kind == HZ_TERM_LIMSUP ? extent.max
                                               : extent.mean;
    }
    return value;
}

static hz_interval plain_value(hz_evidence *evidence, const hz_term *term)
{
    if (term->kind == HZ_TERM_INVARIANT)
        return evidence->box
                   ? hz_seems_invariant(&evidence->claim->system, &term->exits, evidence->box)
                   : HZ_ENTIRE;
    if (evidence->set.completeness == HZ_INCOMPLETE)
        return HZ_ENTIRE;
    if (term->kind >= HZ_TERM_ATTRACTS)
        return evidence->enclosed ? HZ_ENTIRE : long_run_value(evidence, term);
    return value_over_set(evidence, term);
}

hz_interval hz_term_value(hz_evidence *evidence, const hz_term *term)
{
    const hz_interval value = plain_value(evidence, term);
    if (!hz_term_is_truth(term->kind))
        return value;
    return (hz_interval){hz_surely(value) ? 1 : -1, hz_surely_not(value) ? -1 : 1};
}

double hz_term_guide(hz_evidence *evidence, const hz_term *term, hz_interval value)
{
    double guide = isfinite(hz_middle(value)) ? hz_middle(value) : 0;
    if (term->kind != HZ_TERM_STABLE && term->kind != HZ_TERM_UNSTABLE)
        return guide;
    /* The damping ratio of the rightmost eigenvalue, which a hidden Hopf region drives to zero. */
    HZ_EACH (hz_equilibrium, equilibrium, evidence->set.list) {
        if (!hz_same(term->name, equilibrium->name) || equilibrium->costly)
            continue;
        hz_search_describe(&evidence->claim->search, evidence->arena, equilibrium);
        for (int k = 0; k < equilibrium->order && (k == 0 || term->kind == HZ_TERM_STABLE); k++) {
            const hz_eigenvalue own = equilibrium->eigenvalues[k];
            const double firmness =
                fabs(own.re) /
                (fabs(own.im) +
                 fabs(equilibrium->eigenvalues[own.im != 0 ? k : equilibrium->order - 1].re));
            guide = firmness < fabs(guide) ? copysign(firmness, guide) : guide;
        }
    }
    return guide;
}
