#include "analysis/bifurcation/cycles/lineage.h"

#include "analysis/tolerances.h"
#include "base/vector.h"

/* Work: for one family, and for all that are born of other families. A stable stretch is charged a
 * fraction. */
enum { FAMILY_WORK = 500000, TOTAL_WORK = 3000000, STABLE_DISCOUNT = 4 };

/* A family born of another becomes minor once it has had this much while very unstable. */
enum { WILD_WORK = 50000 };

/* Past this much, a family settles for weaker evidence of how it ends. */
enum { MUCH_WORK = FAMILY_WORK / 4 };

/* A family that moves slower than this along the parameter may be turning. */
static const double LEAST_SPEED = 1e-5;

/* In the logarithm: a multiplier this near to the unit circle may be on it at a bare turn; and an
 * error from which its side counts as lost. */
static const double NEAR_CIRCLE = 0.05;

/* Beside a branch point, the mesh alone can move a logarithm this far. */
static const double CLEAR_OF_CIRCLE = 1e-4;

/* Between two cycles, in fractions of the range plus logarithms of the period: how near a family
 * comes to the birthplace at which it ends, and to a branch point. */
static const double NEAR_BIRTH = 0.03, AT_BRANCH_PLACE = 1e-5, AT_BRANCH_PERIOD = 1e-3;

/* A family is minor if it is born beside a multiplier this large, or where its parent has kept its
 * stability for less than this fraction of the range. */
static const double VERY_UNSTABLE = 10, SLIVER = 1e-5;

/* A family has left its birthplace at this multiple of the distance at which it would be back. */
static const double DEPARTURE = 10;

const char *hz_family_end_name(hz_family_end end)
{
    static const char *const NAMES[] = {[HZ_ENDS_AT_RANGE] = "range",
                                        [HZ_ENDS_AT_DOMAIN] = "domain",
                                        [HZ_ENDS_AT_HOPF] = "hopf",
                                        [HZ_ENDS_AT_DOUBLING] = "period-doubling",
                                        [HZ_ENDS_AT_BRANCH] = "branch",
                                        [HZ_ENDS_CLOSED] = "closed",
                                        [HZ_ENDS_UNSEEN] = "unseen",
                                        [HZ_ENDS_AT_FACE] = "face",
                                        [HZ_ENDS_AT_CONNECTION] = "connection",
                                        [HZ_ENDS_AT_PERIOD] = "period",
                                        [HZ_ENDS_AT_INFINITY] = "infinity",
                                        [HZ_ENDS_AT_LIMIT] = "limit",
                                        [HZ_ENDS_STALLED] = "stalled"};
    return NAMES[end];
}

hz_lineage hz_lineage_new(hz_explorer *explorer, hz_diagram *diagram, hz_family_request request)
{
    return (hz_lineage){.explorer = explorer,
                        .diagram = diagram,
                        .arena = &explorer->system.arena,
                        .request = request};
}

static double apart(const hz_lineage *line, double p, double q)
{
    return fabs(hz_axis_fraction(&line->diagram->line.axis, p) -
                hz_axis_fraction(&line->diagram->line.axis, q));
}

static bool is_wanted(const hz_lineage *line, const hz_birth *birth)
{
    return !birth->used && (!birth->minor || line->request.minor);
}

hz_families hz_close_lineage(hz_lineage *line)
{
    hz_interval span = HZ_EMPTY;
    int count = 0;
    HZ_EACH (const hz_birth, birth, line->births)
        if (is_wanted(line, birth)) {
            span = hz_hull(span, hz_point(birth->p));
            count++;
        } else if (!birth->used) {
            HZ_APPEND(line->arena, line->families.left, birth->p);
        }
    if (count > 0)
        HZ_APPEND(line->arena, line->diagram->gaps,
                  hz_format(line->arena,
                            "at the limit of work, %d famil%s of cycles born from %s = %.6g to "
                            "%.6g %s not followed",
                            count, count == 1 ? "y" : "ies",
                            line->diagram->line.axis.parameter->name, span.lo, span.hi,
                            count == 1 ? "was" : "were"));
    return line->families;
}

/* The order in which families are followed: from Hopf points first, and the stable of each sort. */
static int rank_of(const hz_birth *birth)
{
    return birth->origin == HZ_HOPF ? !birth->stable : birth->stable ? 2 : 3;
}

void *hz_begin_family(hz_lineage *line)
{
    hz_birth *next = NULL;
    HZ_EACH (hz_birth, birth, line->births)
        if (is_wanted(line, birth) && (!next || rank_of(birth) < rank_of(next)))
            next = birth;
    if (!next || line->arena->failed ||
        (next->origin != HZ_HOPF && line->spent > (next->stable ? 2L : 1L) * TOTAL_WORK))
        return NULL;
    next->used = true;
    line->family = (hz_family){.name = next->name,
                               .origin = next->origin,
                               .doublings = next->doublings,
                               .birth = next->p,
                               .death = next->p};
    line->work = line->wild_work = line->crossings = 0;
    line->clear = line->turn = -1;
    line->has_left = false;
    line->first_birth = line->births.count;
    return next->start;
}

static void add_gap(const hz_lineage *line, const char *what, double p)
{
    const char *name = line->diagram->line.axis.parameter->name;
    hz_diagram_add_gap(
        line->explorer, line->diagram,
        hz_format(line->arena, "the cycles born at %s = %.10g %s", name, line->family.birth, what),
        p);
}

/* How far the parameter goes from a special member, either way, with no direction unstable beyond
 * those that are so there. 0 if its multiplier passes the circle too fast to be caught on it. */
static double window_beside(const hz_lineage *line, int at)
{
    const hz_member *members = line->family.members.items;
    int unstable = 0, critical = 0;
    for (int k = 0; k < members[at].orbit.order; k++) {
        unstable += members[at].orbit.logarithms[k].re > NEAR_CIRCLE;
        critical += fabs(members[at].orbit.logarithms[k].re) <= NEAR_CIRCLE;
    }
    double window = 0;
    for (int side = -1; side <= 1 && critical > 0; side += 2)
        for (int other = at + side; other >= 0 && other < line->family.members.count &&
                                    members[other].orbit.unstable <= unstable;
             other += side) {
            window = fmax(window, apart(line, members[at].p, members[other].p));
            if (members[other].special)
                break;
        }
    return window;
}

void hz_end_family(hz_lineage *line)
{
    hz_family *family = &line->family;
    family->end = family->end ? family->end : HZ_ENDS_STALLED;
    if (family->end == HZ_ENDS_STALLED)
        add_gap(line, "stalled", family->death);
    for (int k = line->first_birth; k < line->births.count; k++) {
        hz_birth *birth = &line->births.items[k];
        birth->tentative = false;
        birth->minor |= window_beside(line, birth->member) < SLIVER;
    }
    if (family->members.count > 0)
        HZ_APPEND(line->arena, line->families, *family);
}

static bool is_very_unstable(const hz_orbit *orbit)
{
    return orbit->order > 0 && orbit->logarithms[0].re > log(VERY_UNSTABLE);
}

void hz_charge_work(hz_lineage *line, long work)
{
    const hz_orbit *orbit = line->family.members.count > 0 ? &hz_last_member(line)->orbit : NULL;
    line->spent += work;
    line->work += orbit && orbit->unstable == 0 ? work / STABLE_DISCOUNT : work;
    line->wild_work += orbit && is_very_unstable(orbit) ? work : 0;
    const bool minor = line->wild_work > WILD_WORK && orbit && is_very_unstable(orbit) &&
                       line->family.origin != HZ_HOPF && !line->request.minor;
    if (line->family.end || !(minor || line->work > FAMILY_WORK))
        return;
    line->family.end = HZ_ENDS_AT_LIMIT;
    if (minor)
        HZ_APPEND(line->arena, line->families.left, line->family.death);
    else
        add_gap(line, "were left at the limit of work", line->family.death);
}

bool hz_work_is_running_out(const hz_lineage *line)
{
    return line->work > MUCH_WORK;
}

hz_cycle_event hz_multiplier_event(hz_eigenvalue logarithm, const hz_curve_problem *problem,
                                   const hz_waypoint *waypoint)
{
    const double angle = fabs(logarithm.im);
    if (waypoint->event == problem->tests - 1)
        return HZ_BARE_TURN;
    if (angle >= HZ_REAL_ANGLE)
        return angle > HZ_PI - HZ_REAL_ANGLE ? HZ_AT_MINUS_ONE : HZ_AT_CIRCLE;
    return waypoint->turns || hz_parameter_speed(problem, waypoint) < LEAST_SPEED ? HZ_TURNS_AT_ONE
                                                                                  : HZ_AT_ONE;
}

static bool add_point(hz_lineage *line, const hz_member *member, hz_bifurcation type,
                      const char *kind)
{
    const hz_special_point point = {.type = type,
                                    .p = kind ? line->family.death : member->p,
                                    .point = member->orbit.points.items,
                                    .name = line->family.name,
                                    .period = member->orbit.period,
                                    .orbit = HZ_COPY(line->arena, &member->orbit, 1),
                                    .kind = kind};
    return point.orbit && hz_diagram_add_point(line->explorer, line->diagram, point);
}

bool hz_add_family_point(hz_lineage *line, hz_bifurcation type, const char *kind)
{
    return add_point(line, hz_last_member(line), type, kind);
}

/* Of the births at one place, the one whose means are nearest to those of the family on its way
 * there. */
static void retire_near(hz_lineage *line, hz_bifurcation origin, const hz_member *end,
                        const hz_member *approach)
{
    hz_birth *nearest = NULL;
    double least = INFINITY;
    HZ_EACH (hz_birth, birth, line->births) {
        double distance =
            apart(line, birth->p, end->p) + fabs(log(birth->period / end->orbit.period));
        if (birth->used || birth->origin != origin ||
            distance > (origin == HZ_BRANCH_POINT ? 2 * AT_BRANCH_PERIOD : NEAR_BIRTH))
            continue;
        for (int i = 0; birth->means && i < line->explorer->system.n; i++) {
            const hz_extent extent = hz_orbit_extent(&approach->orbit, NULL, i);
            distance += AT_BRANCH_PERIOD * fabs(birth->means[i] - extent.mean) /
                        (extent.max - extent.min + line->explorer->units[i]);
        }
        nearest = distance < least ? birth : nearest;
        least = fmin(least, distance);
    }
    if (nearest)
        nearest->used = true;
}

void hz_retire_birth(hz_lineage *line, hz_bifurcation origin)
{
    if (line->family.members.count == 0)
        return;
    const hz_member *end = hz_last_member(line);
    retire_near(line, origin, end, line->family.members.count > 2 ? end - 2 : end);
}

void hz_retire_reached_doublings(hz_lineage *line)
{
    HZ_EACH (const hz_family, family, line->families)
        if (family->origin == HZ_SIMULATION && family->end == HZ_ENDS_AT_DOUBLING)
            retire_near(line, HZ_PERIOD_DOUBLING, &family->members.items[family->members.count - 1],
                        &family->members.items[family->members.count - 1]);
}

/* A family that finds a branch point listed is one of those born there, in both directions. */
static bool add_branch_point(hz_lineage *line, const hz_member *member)
{
    const bool fresh = add_point(line, member, HZ_BRANCH_POINT, NULL);
    for (int way = 0; way < 2 && !fresh; way++)
        retire_near(line, HZ_BRANCH_POINT, member, member);
    return fresh;
}

/* A family nears such a point only as some population vanishes, and then ends at the face. */
static bool is_on_smaller_face(const hz_lineage *line, const hz_special_point *point,
                               const hz_member *member)
{
    const hz_system *system = &line->explorer->system;
    for (int i = 0; i < system->n; i++)
        if (system->nonnegative[i] && hz_orbit_extent(point->orbit, NULL, i).max == 0 &&
            hz_orbit_extent(&member->orbit, NULL, i).max > 0)
            return true;
    return false;
}

static bool is_at_branch_point(hz_lineage *line, const hz_member *member)
{
    line->has_left |= apart(line, member->p, line->family.birth) > DEPARTURE * AT_BRANCH_PLACE ||
                      !hz_close(member->orbit.period, line->family.members.items[0].orbit.period,
                                DEPARTURE * AT_BRANCH_PERIOD);
    HZ_EACH (const hz_special_point, point, line->diagram->points)
        if (point->type == HZ_BRANCH_POINT && point->orbit &&
            (line->has_left || point->p != line->family.birth) &&
            apart(line, point->p, member->p) < AT_BRANCH_PLACE &&
            hz_close(point->period, member->orbit.period, AT_BRANCH_PERIOD) &&
            !is_on_smaller_face(line, point, member)) {
            line->family.death = point->p;
            return true;
        }
    return false;
}

static bool has_unit_multiplier(const hz_orbit *orbit)
{
    for (int k = 0; k < orbit->order; k++)
        if (hypot(orbit->logarithms[k].re, orbit->logarithms[k].im) < NEAR_CIRCLE)
            return true;
    return false;
}

/* Between two clear members, the listed points must account for the parity of the unstable
 * directions. A turn that has had to wait is a fold if that needs it, and otherwise the arm of a
 * pitchfork. A fold that leaves the parity wrong has a branch point too close to be told from it;
 * and where the parameter is too slow to show a turn, a doubling may likewise hide a fold. */
static void settle_stretch(hz_lineage *line, const hz_member *member)
{
    const hz_member *members = line->family.members.items;
    const int change =
        line->clear < 0 ? 0 : member->orbit.unstable - members[line->clear].orbit.unstable;
    const bool odd = line->clear >= 0 && (change + line->crossings) % 2 != 0;
    const hz_member *marked = NULL;
    bool arm = false;
    for (int at = line->clear + 1; at < line->family.members.count; at++)
        marked = members[at].special ? &members[at] : marked;
    if (line->turn >= 0 && odd)
        add_point(line, &members[line->turn], line->turn_waits ? HZ_CYCLE_FOLD : HZ_BRANCH_POINT,
                  NULL);
    else if (odd && marked && apart(line, members[line->clear].p, member->p) < SLIVER)
        add_point(line, marked, HZ_CYCLE_FOLD, NULL);
    else if (odd || (change != 0 && !marked))
        add_gap(line, "change stability at a point that could not be located", member->p);
    else if (line->turn >= 0 && line->turn_waits && line->clear >= 0 && member->orbit.order > 1)
        arm = add_branch_point(line, &members[line->turn]);
    HZ_EACH (hz_birth, birth, line->births) {
        birth->used &= !(birth->tentative && arm);
        birth->tentative = false;
    }
    line->clear = line->family.members.count - 1;
    line->turn = -1;
    line->crossings = 0;
}

/* A turn with no multiplier passing 1 is a fold all the same, unless one lingers there. In the
 * plane only the multiplier is to be trusted. */
static bool read_turn(hz_lineage *line)
{
    const hz_member *member = hz_last_member(line);
    line->turn = line->family.members.count - 1;
    line->turn_waits =
        member->orbit.order == 1 || (line->turn > 0 && has_unit_multiplier(&member[-1].orbit) &&
                                     has_unit_multiplier(&member->orbit));
    if (!line->turn_waits) {
        hz_add_family_point(line, HZ_CYCLE_FOLD, NULL);
        line->crossings++;
    }
    return line->turn_waits && member->orbit.order > 1;
}

static void audit_member(hz_lineage *line, const hz_member *member)
{
    bool clear = !member->orbit.marginal;
    for (int k = 0; k < member->orbit.order; k++) {
        const hz_eigenvalue logarithm = member->orbit.logarithms[k];
        clear &= fabs(logarithm.re) > CLEAR_OF_CIRCLE;
        if ((line->family.origin == HZ_HOPF || !is_very_unstable(&member->orbit)) &&
            !hz_side(logarithm) && !(logarithm.error < NEAR_CIRCLE)) {
            add_gap(line, "have multipliers too inaccurate to tell their bifurcations", member->p);
            line->family.blurred = true;
        }
    }
    if (clear)
        settle_stretch(line, member);
}

/* A family that is born at a branch point ends at the next, and another goes on from there. */
bool hz_add_member(hz_lineage *line, hz_member member, hz_cycle_event event, bool turns)
{
    member.special = event != HZ_NO_EVENT;
    if (!HZ_PUSH(line->arena, line->family.members, member))
        return false;
    line->family.death = member.p;
    if (line->family.origin == HZ_BRANCH_POINT && is_at_branch_point(line, &member) &&
        (member.special || line->has_left)) {
        line->family.end = HZ_ENDS_AT_BRANCH;
        hz_retire_birth(line, HZ_BRANCH_POINT);
        return false;
    }
    line->crossings += event == HZ_AT_ONE || event == HZ_TURNS_AT_ONE || event == HZ_AT_MINUS_ONE;
    if (turns && (event == HZ_AT_MINUS_ONE || event == HZ_AT_CIRCLE))
        read_turn(line);
    switch (event) {
    case HZ_NO_EVENT:
        audit_member(line, &member);
        return false;
    case HZ_BARE_TURN:
        return read_turn(line);
    case HZ_AT_ONE:
        return add_branch_point(line, &member);
    case HZ_AT_MINUS_ONE:
        return hz_add_family_point(line, HZ_PERIOD_DOUBLING, NULL) &&
               line->family.doublings < line->request.most_doublings;
    default:
        hz_add_family_point(line, event == HZ_AT_CIRCLE ? HZ_TORUS : HZ_CYCLE_FOLD, NULL);
        return false;
    }
}

double *hz_mean_point(hz_arena *arena, const hz_orbit *orbit)
{
    double *means = HZ_COPY(arena, orbit->points.items, orbit->inputs);
    for (int i = 0; means && i < orbit->time; i++)
        means[i] = hz_orbit_extent(orbit, NULL, i).mean;
    return means;
}

/* A family keeps its parent's name, unless it lies on another face. */
static const char *name_of_offspring(const hz_lineage *line, const double *means)
{
    const hz_system *system = &line->explorer->system;
    const hz_orbit *parent = &hz_last_member(line)->orbit;
    HZ_SCRATCH(local, line->arena);
    double *point = means ? HZ_COPY(&local, hz_orbit_point(parent, 0), system->inputs) : NULL;
    bool moves = false;
    for (int i = 0; point && i < system->n; i++) {
        moves |=
            system->nonnegative[i] && (means[i] > 0) != (hz_orbit_extent(parent, NULL, i).max > 0);
        point[i] = means[i];
    }
    return moves ? hz_explorer_name(line->explorer, point) : line->family.name;
}

void hz_add_birth(hz_lineage *line, hz_cycle_event event, const double *means, void *start)
{
    const hz_member *member = hz_last_member(line);
    const bool doubles = event == HZ_AT_MINUS_ONE;
    const hz_birth birth = {.origin = doubles ? HZ_PERIOD_DOUBLING : HZ_BRANCH_POINT,
                            .name = name_of_offspring(line, means),
                            .doublings = line->family.doublings + doubles,
                            .p = member->p,
                            .period = member->orbit.period * (1 + doubles),
                            .means = means,
                            .stable = member->orbit.order == 0 ||
                                      member->orbit.logarithms[0].re < NEAR_CIRCLE,
                            .member = line->family.members.count - 1,
                            .minor = is_very_unstable(&member->orbit),
                            .start = start,
                            .used = event == HZ_BARE_TURN,
                            .tentative = event == HZ_BARE_TURN};
    HZ_APPEND(line->arena, line->births, birth);
}
