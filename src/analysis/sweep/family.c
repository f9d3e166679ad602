#include "analysis/sweep/family.h"

#include "base/vector.h"

hz_bifurcation hz_multiplier_event(hz_eigenvalue logarithm)
{
    const double angle = fabs(logarithm.im);
    return angle < 1e-4 ? HZ_CYCLE_FOLD : angle > HZ_PI - 1e-4 ? HZ_PERIOD_DOUBLING : HZ_TORUS;
}

bool hz_add_family_point(hz_explorer *explorer, hz_diagram *diagram, const hz_family *family,
                         hz_bifurcation type)
{
    const hz_member *member = &family->members.items[family->members.count - 1];
    const hz_special_point point = {.type = type,
                                    .p = member->p,
                                    .point = member->orbit.points.items,
                                    .name = family->name,
                                    .period = member->orbit.period,
                                    .orbit = HZ_COPY(&explorer->system.arena, &member->orbit, 1)};
    return point.orbit && hz_diagram_add_point(explorer, diagram, point);
}

void hz_end_family(hz_explorer *explorer, hz_diagram *diagram, hz_family *family, const char *end)
{
    hz_arena *arena = &explorer->system.arena;
    const char *name = diagram->line.axis.parameter->name;
    family->end = end;
    if (hz_same(end, "stalled"))
        HZ_APPEND(arena, diagram->gaps,
                  hz_format(arena, "the cycles born at %s = %.10g stalled at %s = %.10g", name,
                            family->birth, name,
                            family->members.count > 0
                                ? family->members.items[family->members.count - 1].p
                                : family->birth));
}
