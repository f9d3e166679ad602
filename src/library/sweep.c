#include "analysis/bifurcation/sweep.h"

#include "library/indexing.h"

#include <stdlib.h>

hz_status hz_sweep_find(const hz_model *model, const char *axis, hz_sweep **result, hz_error *error)
{
    hz_sweep *sweep = *result = calloc(1, sizeof *sweep);
    hz_axis range;
    hz_status status = sweep ? hz_axis_parse(model, axis, &range, error) : hz_out_of_memory(error);
    if (sweep && status == HZ_OK)
        status = hz_sweep_open(sweep, model, &range, (hz_doubles){0}, error);
    if (status == HZ_OK)
        status = hz_sweep_compute(sweep);
    if (status != HZ_OK) {
        hz_sweep_free(sweep);
        *result = NULL;
    }
    hz_release_thread_caches();
    return status;
}

void hz_sweep_free(hz_sweep *sweep)
{
    if (sweep)
        hz_sweep_close(sweep);
    free(sweep);
    hz_release_thread_caches();
}

bool hz_sweep_exhaustive(const hz_sweep *sweep)
{
    return sweep->diagram.completeness <= HZ_EXHAUSTIVE && sweep->diagram.gaps.count == 0;
}

const char *hz_sweep_gap(const hz_sweep *sweep, int gap)
{
    return hz_is_index(gap, sweep->diagram.gaps.count) ? sweep->diagram.gaps.items[gap] : NULL;
}

static double state_of(const hz_sweep *sweep, const double *point, int variable)
{
    return hz_is_index(variable, sweep->explorer.system.n) ? point[variable] : NAN;
}

int hz_sweep_point_count(const hz_sweep *sweep)
{
    return sweep->diagram.points.count;
}

const char *hz_sweep_point_type(const hz_sweep *sweep, int point)
{
    const hz_special_point *special = HZ_ITEM(sweep->diagram.points, point);
    return special ? hz_bifurcation_name(special->type) : NULL;
}

double hz_sweep_point_parameter(const hz_sweep *sweep, int point)
{
    const hz_special_point *special = HZ_ITEM(sweep->diagram.points, point);
    return special ? special->p : NAN;
}

double hz_sweep_point_state(const hz_sweep *sweep, int point, int variable)
{
    const hz_special_point *special = HZ_ITEM(sweep->diagram.points, point);
    return special ? state_of(sweep, special->point, variable) : NAN;
}

const char *hz_sweep_point_direction(const hz_sweep *sweep, int point)
{
    const hz_special_point *special = HZ_ITEM(sweep->diagram.points, point);
    if (!special)
        return NULL;
    return hz_threshold_direction(special) ? hz_threshold_direction(special)
                                           : hz_point_criticality(special);
}

int hz_sweep_branch_count(const hz_sweep *sweep)
{
    return sweep->diagram.branches.count;
}

int hz_sweep_step_count(const hz_sweep *sweep, int branch)
{
    const hz_branch *whole = HZ_ITEM(sweep->diagram.branches, branch);
    return whole ? whole->points.count : 0;
}

static const hz_branch_point *step_at(const hz_sweep *sweep, int branch, int step)
{
    const hz_branch *whole = HZ_ITEM(sweep->diagram.branches, branch);
    return whole ? HZ_ITEM(whole->points, step) : NULL;
}

const char *hz_sweep_step_name(const hz_sweep *sweep, int branch, int step)
{
    const hz_branch_point *point = step_at(sweep, branch, step);
    return point ? point->name : NULL;
}

double hz_sweep_step_parameter(const hz_sweep *sweep, int branch, int step)
{
    const hz_branch_point *point = step_at(sweep, branch, step);
    return point ? point->p : NAN;
}

double hz_sweep_step_state(const hz_sweep *sweep, int branch, int step, int variable)
{
    const hz_branch_point *point = step_at(sweep, branch, step);
    return point ? state_of(sweep, point->point, variable) : NAN;
}

hz_stability hz_sweep_step_stability(const hz_sweep *sweep, int branch, int step)
{
    const hz_branch_point *point = step_at(sweep, branch, step);
    return point ? hz_stability_of(point->unstable, point->marginal) : HZ_MARGINAL;
}
