#include "analysis/optimum/optimum.h"

#include "base/vector.h"

#include <assert.h>

/* Two optima are one if their controls and values agree to these shares, as where branches meet. */
static const double SAME_CONTROL = 1e-8, SAME_VALUE = 1e-7;

/* The switching function also changes sign through a pole, as at a fold. At a true zero it is
 * within this multiple of its noise, which makes a millionth of its terms. */
static const double TRUE_ZERO = 1e5;

/* A flat stretch must beat the best optimum by this share, or it is that optimum again. */
static const double CLEAR_GAIN = 1e-6;

static hz_candidate candidate_at(hz_optimum *result, const hz_branch_point *point,
                                 hz_position position, bool stable, hz_test *tests)
{
    hz_explorer *explorer = &result->sweep.explorer;
    const hz_objective *objective = &result->objective;
    objective->gauge.measure(&objective->gauge, point->point, tests);
    return (hz_candidate){point->p,
                          tests[HZ_OBJECTIVE_TEST].value,
                          point->point,
                          HZ_COPY(&explorer->system.arena, objective->shadow, explorer->system.n),
                          hz_explorer_name(explorer, point->point),
                          position,
                          stable};
}

static void add_optimum(hz_optimum *result, hz_candidate found)
{
    hz_candidates *list = &result->optima;
    HZ_EACH (const hz_candidate, known, *list)
        if (hz_close(known->p, found.p, SAME_CONTROL) &&
            hz_close(known->value, found.value, SAME_VALUE))
            return;
    if (!isfinite(found.value) || !HZ_PUSH(&result->sweep.explorer.system.arena, *list, found))
        return;
    int at = list->count - 1;
    for (; at > 0 && list->items[at - 1].value < found.value; at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = found;
}

/* Whether the Hamiltonian rises on the way from a neighbour to the point. */
static bool climbs(const hz_optimum *result, const hz_branch_point *from, const hz_branch_point *to)
{
    hz_test tests[HZ_OBJECTIVE_TESTS];
    result->objective.gauge.measure(&result->objective.gauge, from->point, tests);
    return tests[HZ_SWITCHING_TEST].value * copysign(1, to->p - from->p) >
           tests[HZ_SWITCHING_TEST].noise;
}

static hz_position position_of_end(const hz_axis *axis, double p)
{
    if (p == axis->low)
        return HZ_LOWER_BOUND;
    return p == axis->high ? HZ_UPPER_BOUND : HZ_EDGE;
}

/* The pairs are of the stretches before and after the point. With a discount, a steady state need
 * not be stable, since the control holds it. */
static void examine_point(hz_optimum *result, const hz_branch *branch, int at)
{
    const hz_branch_point *point = &branch->points.items[at];
    const bool discounted = result->objective.discount > 0, last = at + 1 == branch->points.count;
    const bool stable[] = {at > 0 && hz_stretch_stability(point - 1) == HZ_STABLE,
                           !last && hz_stretch_stability(point) == HZ_STABLE};
    const bool usable[] = {at > 0 && (stable[0] || discounted), !last && (stable[1] || discounted)};
    const int event = branch->problem ? branch->path.points.items[at].event -
                                            hz_branch_first_gauge(branch->problem)
                                      : -1;
    const hz_position bound = position_of_end(&result->sweep.diagram.line.axis, point->p);
    hz_test tests[HZ_OBJECTIVE_TESTS];
    if (usable[0] && usable[1] && (event == HZ_OBJECTIVE_TEST || event == HZ_SWITCHING_TEST)) {
        const hz_candidate found = candidate_at(result, point, HZ_INTERIOR, stable[0], tests);
        if (event == HZ_OBJECTIVE_TEST && stable[0])
            HZ_APPEND(&result->sweep.explorer.system.arena, result->zeros, found);
        if (event == HZ_SWITCHING_TEST &&
            fabs(tests[HZ_SWITCHING_TEST].value) <= TRUE_ZERO * tests[HZ_SWITCHING_TEST].noise &&
            climbs(result, point - 1, point))
            add_optimum(result, found);
    } else if (usable[0] != usable[1] && (!discounted || bound != HZ_EDGE) &&
               climbs(result, usable[0] ? point - 1 : point + 1, point)) {
        add_optimum(result, candidate_at(result, point, bound, stable[0] || stable[1], tests));
    }
}

/* Where the objective is flat, as it is once the stock is gone, every stable point is as good. */
static void add_flat_optimum(hz_optimum *result)
{
    hz_candidate best = {.value = -INFINITY};
    hz_test tests[HZ_OBJECTIVE_TESTS];
    HZ_EACH (const hz_branch, branch, result->sweep.diagram.branches)
        for (int at = 1; at < branch->points.count; at++) {
            if (hz_stretch_stability(&branch->points.items[at - 1]) != HZ_STABLE)
                continue;
            const hz_branch_point *point = &branch->points.items[at];
            const hz_candidate found = candidate_at(
                result, point,
                point->p == result->sweep.diagram.line.axis.high ? HZ_UPPER_BOUND : HZ_INTERIOR,
                true, tests);
            const hz_test slope = tests[HZ_SWITCHING_TEST];
            if (found.value >= best.value && fabs(slope.value) <= slope.noise)
                best = found;
        }
    if (result->optima.count == 0 ||
        (result->objective.discount == 0 &&
         best.value > result->optima.items[0].value + CLEAR_GAIN * fabs(best.value)))
        add_optimum(result, best);
}

hz_status hz_optimize(hz_optimum *result, const hz_model *model, const hz_axis *axis,
                      const char *formula, double discount, hz_error *error)
{
    assert(!(discount < 0));
    *result = (hz_optimum){.formula = formula};
    hz_system *system = &result->sweep.explorer.system;
    if (hz_sweep_open(&result->sweep, model, axis, (hz_doubles){0}, error) != HZ_OK ||
        hz_require_flow(system) != HZ_OK)
        return error->status;
    result->objective =
        hz_objective_make(system, hz_system_formula(system, "--maximize", formula), discount,
                          result->sweep.explorer.search.pieces.laws.count > 0);
    result->sweep.diagram.line.gauge = &result->objective.gauge;
    if (hz_system_status(system) != HZ_OK || hz_sweep_compute(&result->sweep) != HZ_OK)
        return error->status;
    HZ_EACH (const hz_branch, branch, result->sweep.diagram.branches) {
        const int found = result->optima.count;
        for (int at = 0; at < branch->points.count; at++)
            examine_point(result, branch, at);
        if (result->optima.count > found && result->optima.items[0].position == HZ_EDGE &&
            (branch->ends[0] == HZ_AT_INFINITY || branch->ends[1] == HZ_AT_INFINITY))
            HZ_APPEND(&system->arena, result->sweep.diagram.gaps,
                      "a stable branch runs to infinity, so the objective may have no maximum");
    }
    add_flat_optimum(result);
    if (result->optima.count == 0)
        return hz_fail(error, HZ_UNRESOLVED, "%s: no %s has a finite value of %s in this range",
                       model->source->name,
                       discount > 0 ? "steady state that meets Pontryagin's conditions"
                                    : "stable equilibrium",
                       formula);
    return hz_system_status(system);
}
