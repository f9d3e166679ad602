/* The orbits of twice, four times, ... the forcing period, as branches of the repeated return map.
 */
#include "analysis/sweep/family.h"
#include "base/vector.h"

static const double BIRTH_SIZE = 5e-3;

typedef struct {
    hz_special_point point;
    int doublings;
    bool used;
} birth;

typedef struct {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_arena *arena;
    int most_doublings;
    HZ_LIST(birth) births;
} nursery;

/* A branch that watches for its return to the orbits of half its period. */
typedef struct {
    hz_branch_problem branch;
    hz_sheet *half;
    hz_band unused;
    double *last_gap;
    bool returned;
} doubled_branch;

/* The half-period map's residual changes sign where the branch passes through a doubling. */
static bool visit(hz_curve_problem *self, const hz_waypoint *waypoint)
{
    doubled_branch *doubled = (doubled_branch *)self;
    HZ_SCRATCH(local, self->arena);
    double *point = HZ_NEW(&local, double, doubled->half->system->inputs),
           *gap = HZ_NEW(&local, double, self->size);
    if (local.failed)
        return false;
    hz_branch_decode(&doubled->branch, waypoint->z, point);
    if (!doubled->half->evaluate(doubled->half, point, gap, &doubled->unused, 0, NULL))
        return false;
    doubled->returned = hz_dot(self->size - 1, gap, doubled->last_gap) < 0;
    hz_copy(self->size - 1, gap, doubled->last_gap);
    return !doubled->returned;
}

static void add_member(nursery *work, hz_family *family, const doubled_branch *doubled,
                       const hz_course *course, int at, int piece)
{
    const hz_branch_problem *branch = &doubled->branch;
    const hz_waypoint *waypoint = &course->points.items[at];
    const int last = branch->problem.size - 1;
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, branch->sheet->system->inputs);
    hz_eigenvalue *exponents = HZ_NEW(&local, hz_eigenvalue, branch->sheet->order);
    if (local.failed)
        return;
    hz_branch_decode(branch, waypoint->z, point);
    branch->sheet->exponents(branch->sheet, point, exponents);
    const int index = hz_critical_exponent(branch, waypoint, exponents);
    const hz_member member = {
        hz_transect_value(branch->line, waypoint->z[last], waypoint->event, branch->problem.stops),
        index >= 0,
        hz_forced_orbit(&work->explorer->search.flow, work->arena, point, 1 << family->doublings,
                        100 << family->doublings, branch->sheet->order, exponents)};
    if (member.orbit.weights.count == 0 || !HZ_PUSH(work->arena, family->members, member) ||
        index < 0)
        return;
    hz_bifurcation type =
        hz_multiplier_event((hz_eigenvalue){0, exponents[index].im * member.orbit.period, 0});
    type = type == HZ_CYCLE_FOLD && fabs(waypoint->tangent[last]) > 1e-3 ? HZ_BRANCH_POINT : type;
    if (hz_add_family_point(work->explorer, work->diagram, family, type) &&
        type == HZ_PERIOD_DOUBLING && family->doublings < work->most_doublings)
        HZ_APPEND(work->arena, work->births,
                  ((birth){{.p = member.p,
                            .point = member.orbit.points.items,
                            .name = family->name,
                            .piece = piece},
                           family->doublings + 1,
                           false}));
}

static void retire_nearest_birth(const nursery *work, const hz_family *family)
{
    const double p = family->members.items[family->members.count - 1].p;
    birth *nearest = NULL;
    HZ_EACH (birth, other, work->births)
        if (!other->used && other->doublings == family->doublings &&
            (!nearest || fabs(other->point.p - p) < fabs(nearest->point.p - p)))
            nearest = other;
    if (nearest && fabs(hz_axis_fraction(&work->diagram->line.axis, nearest->point.p) -
                        hz_axis_fraction(&work->diagram->line.axis, p)) < 0.03)
        nearest->used = true;
}

static const char *follow(nursery *work, doubled_branch *doubled, const hz_special_point *from,
                          hz_family *family)
{
    hz_curve_problem *problem = &doubled->branch.problem;
    const int m = problem->size - 1;
    HZ_SCRATCH(local, work->arena);
    double *z = HZ_NEW(&local, double, m + 1), *direction = HZ_NEW(&local, double, m + 1),
           *tangent = HZ_NEW(&local, double, m + 1), *slopes = HZ_NEW(&local, double, m + 1),
           *point = HZ_NEW(&local, double, doubled->half->system->inputs);
    if (local.failed)
        return "stalled";
    hz_copy(m + 1, doubled->branch.start, z);
    if (!hz_sheet_null_vector(doubled->branch.sheet, work->arena, from->point, direction))
        return "stalled";
    hz_chart_to_point(&doubled->branch.chart, z, point, slopes);
    for (int j = 0; j <= m; j++)
        direction[j] = j < m ? direction[j] / slopes[j] : 0;
    hz_axpy(m, BIRTH_SIZE / hz_norm(m, direction), direction, z);
    if (hz_correct(problem, z, direction, tangent) < 0)
        return "stalled";
    const hz_course course = hz_follow(problem, work->arena, z, tangent, BIRTH_SIZE);
    for (int at = 0; at < course.points.count - doubled->returned; at++)
        add_member(work, family, doubled, &course, at, from->piece);
    if (doubled->returned && family->members.count > 0)
        retire_nearest_birth(work, family);
    return doubled->returned ? "period-doubling" : course.ends[1] >= 0 ? "range" : "stalled";
}

hz_families hz_follow_subharmonics(hz_explorer *explorer, hz_diagram *diagram, int most_doublings)
{
    nursery work = {explorer, diagram, &explorer->system.arena, most_doublings, {0}};
    hz_families families = {0};
    HZ_EACH (const hz_special_point, point, diagram->points)
        if (point->type == HZ_PERIOD_DOUBLING && most_doublings > 0 &&
            !explorer->sheets[point->piece]->transverse[point->index])
            HZ_APPEND(work.arena, work.births, ((birth){*point, 1, false}));
    for (int i = 0; i < work.births.count; i++) {
        const birth start = work.births.items[i];
        if (start.used)
            continue;
        work.births.items[i].used = true;
        hz_sheet *sheet = hz_forced_sheet(&explorer->search, start.point.piece, HZ_THOROUGH,
                                          1 << start.doublings, work.arena);
        const hz_branch_problem *branch =
            sheet ? hz_branch_problem_new(&explorer->system, sheet, &diagram->line, explorer->units,
                                          start.point.point)
                  : NULL;
        if (!branch)
            break;
        doubled_branch doubled = {*branch,
                                  hz_forced_sheet(&explorer->search, start.point.piece, HZ_BULK,
                                                  1 << (start.doublings - 1), work.arena),
                                  hz_band_new(work.arena, branch->problem.size - 1, sheet->half),
                                  HZ_NEW(work.arena, double, branch->problem.size), false};
        hz_family family = {
            .name = start.point.name, .doublings = start.doublings, .birth = start.point.p};
        doubled.branch.problem.visit = visit;
        if (doubled.last_gap)
            hz_end_family(explorer, diagram, &family,
                          follow(&work, &doubled, &start.point, &family));
        if (family.members.count > 0)
            HZ_APPEND(work.arena, families, family);
        sheet->close(sheet);
        if (doubled.half)
            doubled.half->close(doubled.half);
    }
    return families;
}
