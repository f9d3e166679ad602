/* Starts a family at each Hopf point and period doubling, follows it, and says how it ends. */
#include "analysis/sweep/cycle_problem.h"
#include "analysis/sweep/family.h"
#include "base/vector.h"

enum { FIRST_INTERVALS = 24, MAX_MEMBERS = 3000, MAX_UNKNOWNS = 30000 };

static const double LONGEST_PERIOD = 1e4; /* times that at birth */

/* Where a family starts: an uncorrected cycle, and the direction in which it grows. */
typedef struct {
    hz_cycle_problem *cycles;
    double *z, *direction;
    const char *name;
    int doublings;
    double p, period;
    bool used; /* a family has started or ended here */
} birth;

typedef struct hz_lineage {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_arena *arena;
    hz_cycle_plan plan;
    int most_doublings;
    HZ_LIST(birth) births;
    hz_family family; /* the one being followed */
    const char *end;
    bool refine, repeat; /* it needs a larger mesh; the next waypoint is one already recorded */
    double last_speed;   /* dp/ds at the last plain waypoint */
} lineage;

static void add_birth(lineage *line, birth start)
{
    const int size = start.cycles->problem.size;
    start.z[size - 2] = log(start.period);
    start.z[size - 1] = hz_axis_fraction(&line->diagram->line.axis, start.p);
    hz_axpy(size - 2,
            HZ_BIRTH_SIZE * sqrt(hz_mesh_nodes(&start.cycles->scheme.mesh)) /
                hz_norm(size - 2, start.direction),
            start.direction, start.z);
    HZ_APPEND(line->arena, line->births, start);
}

static birth new_birth(const lineage *line, const hz_cycle_chart *chart, bool doubled,
                       int intervals)
{
    birth start = {.cycles = chart ? hz_cycle_problem_new(line->arena, chart, &line->diagram->line,
                                                          doubled, intervals)
                                   : NULL};
    start.z = start.cycles ? HZ_NEW(line->arena, double, start.cycles->problem.size) : NULL;
    start.direction = start.cycles ? HZ_NEW(line->arena, double, start.cycles->problem.size) : NULL;
    return start;
}

/* x + Re(q exp(2 pi i s)). No cycles are followed that would leave a non-negative domain. */
static void add_hopf_birth(lineage *line, const hz_special_point *hopf)
{
    const hz_system *system = &line->explorer->system;
    const bool transverse = hz_explorer_sheet(line->explorer, hopf->piece)->transverse[hopf->index];
    const hz_normal_forms *forms = hz_explorer_forms(line->explorer, hopf->piece, !transverse);
    HZ_SCRATCH(local, line->arena);
    hz_complex *q = HZ_NEW(&local, hz_complex, system->n);
    bool *zero = HZ_NEW(&local, bool, system->n);
    if (local.failed)
        return;
    if (!forms)
        return;
    hz_first_lyapunov(forms, hopf->point, hopf->omega, q);
    for (int i = 0; i < system->n; i++) {
        const bool on_face = line->explorer->search.pieces.list.items[hopf->piece].zero[i];
        zero[i] = on_face && (!transverse || cabs(q[i]) < 1e-12);
        if (on_face && !zero[i] && system->nonnegative[i])
            return;
    }
    const hz_cycle_chart *chart =
        hz_cycle_chart_new(line->arena, &line->plan, &line->diagram->line.axis, hopf->point,
                           line->explorer->units, zero);
    birth start = new_birth(line, chart, false, FIRST_INTERVALS);
    for (int node = 0; start.direction && node < FIRST_INTERVALS * HZ_DEGREE; node++) {
        const long at = (long)node * line->plan.n;
        hz_cycle_encode(chart, hopf->point, start.z + at);
        for (int j = 0; j < line->plan.n; j++) {
            const int i = line->plan.kept[j];
            start.direction[at + j] =
                zero[i] ? 0
                        : creal(q[i] * cexp(2 * HZ_PI * I *
                                            hz_mesh_place(&start.cycles->scheme.mesh, node))) /
                              (chart->units[j] == 0 ? hopf->point[i] : chart->units[j]);
        }
    }
    if (start.direction)
        add_birth(line, (birth){start.cycles, start.z, start.direction, hopf->name, 0, hopf->p,
                                2 * HZ_PI / hopf->omega, false});
}

/* Carries a displacement once round the cycle, and stores it at the nodes unless `profile` is NULL.
 */
static void carry_round(const hz_collocation *scheme, const double *z, double *vector,
                        double *profile)
{
    const int n = scheme->mesh.n;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *transfer = HZ_NEW(&local, double, (long)n *n), *next = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    for (int node = 0; node < hz_mesh_nodes(&scheme->mesh); node++) {
        if (profile)
            hz_copy(n, vector, profile + (long)node * n);
        hz_collocation_transfer(scheme, z, node / HZ_DEGREE, (double)(node % HZ_DEGREE) / HZ_DEGREE,
                                (node % HZ_DEGREE + 1.0) / HZ_DEGREE, transfer);
        hz_multiply(n, n, transfer, vector, next);
        hz_copy(n, next, vector);
    }
}

/* The solution of the variational equation that changes sign in one period. */
static void flip_mode(const hz_collocation *scheme, const double *z, double *profile)
{
    const int n = scheme->mesh.n;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *shifted = HZ_NEW(&local, double, (long)n *n), *vector = HZ_NEW(&local, double, n),
           *values = HZ_NEW(&local, double, n), *left = HZ_NEW(&local, double, (long)n *n),
           *right = HZ_NEW(&local, double, (long)n *n);
    if (local.failed)
        return;
    for (int j = 0; j < n; j++) {
        hz_fill(n, 0, vector);
        vector[j] = 1;
        carry_round(scheme, z, vector, NULL);
        for (int i = 0; i < n; i++)
            shifted[i * n + j] = vector[i] + (i == j);
    }
    if (hz_svd(&local, n, shifted, values, left, right))
        carry_round(scheme, z, &right[(long)(n - 1) * n], profile);
}

static void add_doubling_birth(lineage *line, const hz_cycle_problem *parent, const double *z,
                               const hz_member *member)
{
    const hz_mesh *mesh = &parent->scheme.mesh;
    const int half = parent->problem.size - 2;
    const birth start = 2 * half <= MAX_UNKNOWNS
                            ? new_birth(line, parent->chart, true, 2 * mesh->intervals)
                            : (birth){0};
    if (!start.direction)
        return;
    for (int j = 0; j <= 2 * mesh->intervals; j++)
        start.cycles->scheme.mesh.breaks[j] =
            0.5 * (j < mesh->intervals ? mesh->breaks[j] : 1 + mesh->breaks[j - mesh->intervals]);
    flip_mode(&parent->scheme, z, start.direction);
    hz_axpy(half, -1, start.direction, start.direction + half);
    hz_copy(half, z, start.z);
    hz_copy(half, z, start.z + half);
    add_birth(line,
              (birth){start.cycles, start.z, start.direction, line->family.name,
                      line->family.doublings + 1, member->p, 2 * member->orbit.period, false});
}

/* Whether the cycle comes close to an equilibrium, or to the ghost that a fold leaves. */
static bool lingers(const lineage *line, const hz_member *member)
{
    const hz_orbit *orbit = &member->orbit;
    const int n = line->explorer->system.n;
    double slowest = INFINITY, fastest = 0;
    for (int sample = 1; sample < orbit->weights.count; sample++) {
        const double *a = hz_orbit_point(orbit, sample - 1), *b = hz_orbit_point(orbit, sample);
        double speed = 0;
        for (int i = 0; i < n; i++)
            speed += fabs(b[i] - a[i]) / line->explorer->units[i] / (b[n] - a[n]);
        slowest = fmin(slowest, speed);
        fastest = fmax(fastest, speed);
    }
    return slowest < 1e-6 * fastest &&
           orbit->period > 2 * line->family.members.items[0].orbit.period;
}

static void read_crossing(lineage *line, const hz_cycle_problem *cycles, const hz_waypoint *point,
                          hz_eigenvalue logarithm)
{
    const double speed = point->tangent[cycles->problem.size - 1];
    hz_bifurcation type = hz_multiplier_event(logarithm);
    if (type == HZ_CYCLE_FOLD && fabs(speed) > 1e-5 && fabs(speed) > 0.05 * fabs(line->last_speed))
        type = HZ_BRANCH_POINT;
    if (hz_add_family_point(line->explorer, line->diagram, &line->family, type) &&
        type == HZ_PERIOD_DOUBLING && line->family.doublings < line->most_doublings)
        add_doubling_birth(line, cycles, point->z,
                           &line->family.members.items[line->family.members.count - 1]);
}

/* Sets line->end if the family goes no further than this plain waypoint. */
static void judge_end(lineage *line, const hz_cycle_problem *cycles, const hz_waypoint *point,
                      const hz_member *member)
{
    const int size = cycles->problem.size;
    const double speed = fabs(point->tangent[size - 1]);
    const bool endless =
        member->orbit.period > LONGEST_PERIOD * line->family.members.items[0].orbit.period ||
        hz_largest(size - 2, point->z) > 600;
    if (fmax(speed, fabs(line->last_speed)) < (endless ? 1e-6 : 1e-9) &&
        point->tangent[size - 2] > 0 && lingers(line, member))
        line->end = "connection";
    else if (endless)
        line->end = lingers(line, member) ? "period" : "infinity";
    else if (line->family.members.count >= MAX_MEMBERS)
        line->end = "stalled";
    line->last_speed = point->tangent[size - 1];
    line->refine =
        cycles->scheme.mesh.intervals < HZ_MAX_INTERVALS << line->family.doublings &&
        3 * size < 2 * MAX_UNKNOWNS &&
        hz_mesh_error(&cycles->scheme.mesh, point->z, &cycles->spare) > HZ_MESH_TOLERANCE;
}

static bool visit(hz_curve_problem *self, const hz_waypoint *point)
{
    hz_cycle_problem *cycles = (hz_cycle_problem *)self;
    lineage *line = cycles->lineage;
    const int index = point->event - self->stops - cycles->line->at.count;
    if (line->repeat) {
        line->repeat = false;
        return true;
    }
    const hz_eigenvalue *logarithms = hz_cycle_problem_multipliers(cycles, point->z);
    const hz_member member = {
        hz_transect_value(cycles->line, point->z[self->size - 1], point->event, self->stops),
        index >= 0,
        hz_cycle_orbit(cycles->chart, &cycles->scheme, line->arena, point->z, 8, logarithms)};
    if (!HZ_PUSH(line->arena, line->family.members, member))
        return false;
    if (index >= 0)
        read_crossing(line, cycles, point, logarithms[index]);
    if (point->event < 0)
        judge_end(line, cycles, point, &member);
    return !line->end && !line->refine;
}

/* The same cycle and direction, on a mesh half as large again. */
static birth enlarge(const lineage *line, const hz_cycle_problem *cycles, const hz_waypoint *last)
{
    const birth next =
        new_birth(line, cycles->chart, cycles->doubled, cycles->scheme.mesh.intervals * 3 / 2);
    if (next.direction) {
        hz_mesh_error(&cycles->scheme.mesh, last->z, &next.cycles->scheme.mesh);
        hz_place_pins(&next.cycles->scheme, &cycles->scheme.mesh, last->z);
        hz_cycle_resample(&cycles->scheme.mesh, last->z, &next.cycles->scheme.mesh, next.z);
        hz_cycle_resample(&cycles->scheme.mesh, last->tangent, &next.cycles->scheme.mesh,
                          next.direction);
    }
    return next;
}

/* A family that shrinks to nothing has reached another birthplace, which must not start it again.
 */
static const char *close_at_birth(const lineage *line)
{
    const hz_member *last = &line->family.members.items[line->family.members.count - 1];
    const hz_axis *axis = &line->diagram->line.axis;
    birth *nearest = NULL;
    double least = 0.01;
    HZ_EACH (birth, other, line->births) {
        const double distance =
            fabs(hz_axis_fraction(axis, other->p) - hz_axis_fraction(axis, last->p)) +
            fabs(log(other->period / last->orbit.period));
        if (!other->used && other->doublings == line->family.doublings && distance < least) {
            least = distance;
            nearest = other;
        }
    }
    if (nearest)
        nearest->used = true;
    return line->family.doublings ? "period-doubling" : "hopf";
}

static const char *follow_from(lineage *line, birth start)
{
    for (double first_step = HZ_BIRTH_SIZE; start.direction; first_step = 0.02) {
        hz_curve_problem *problem = &start.cycles->problem;
        HZ_SCRATCH(local, line->arena);
        double *tangent = HZ_NEW(&local, double, problem->size);
        if (local.failed)
            return "stalled";
        problem->visit = visit;
        start.cycles->lineage = line;
        if (!hz_cycle_problem_start(start.cycles, start.z, start.direction, tangent))
            break;
        if (fabs(start.z[problem->size - 1] - 0.5) > 0.5)
            return "range";
        hz_arena scratch = {.owner = line->arena};
        const hz_course course = hz_follow(problem, &scratch, start.z, tangent, first_step);
        const int end = course.ends[1];
        const bool again = line->repeat =
            end == HZ_END_HALTED && line->refine && !line->end && !scratch.failed;
        start = again ? enlarge(line, start.cycles, &course.points.items[course.points.count - 1])
                      : (birth){0};
        line->refine = false;
        hz_arena_free(&scratch);
        if (end >= 0)
            return end == HZ_STOP_SHRUNK ? close_at_birth(line) : "range";
    }
    const int count = line->family.members.count;
    if (!line->end && count > 0 && fabs(line->last_speed) < 1e-6 &&
        lingers(line, &line->family.members.items[count - 1]))
        return "connection";
    return line->end ? line->end : "stalled";
}

hz_families hz_follow_cycles(hz_explorer *explorer, hz_diagram *diagram, int most_doublings)
{
    lineage line = {.explorer = explorer,
                    .diagram = diagram,
                    .arena = &explorer->system.arena,
                    .most_doublings = most_doublings,
                    .plan = hz_cycle_plan_make(&explorer->system, explorer->search.pieces.laws)};
    hz_families families = {0};
    HZ_EACH (const hz_special_point, point, diagram->points) {
        if (point->type == HZ_HOPF && line.plan.n == 0) {
            HZ_APPEND(line.arena, diagram->gaps,
                      hz_format(line.arena, "cycles are not followed past the limit of %d unknowns",
                                HZ_MAX_CYCLE_STATES));
            break;
        }
        if (point->type == HZ_HOPF)
            add_hopf_birth(&line, point);
    }
    for (int i = 0; i < line.births.count; i++) {
        const birth start = line.births.items[i];
        if (start.used)
            continue;
        line.births.items[i].used = true;
        line.family =
            (hz_family){.name = start.name, .doublings = start.doublings, .birth = start.p};
        line.end = NULL;
        line.repeat = false;
        hz_end_family(explorer, diagram, &line.family, follow_from(&line, start));
        if (hz_same(line.family.end, "connection"))
            hz_add_family_point(explorer, diagram, &line.family, HZ_CONNECTION);
        if (line.family.members.count > 0)
            HZ_APPEND(line.arena, families, line.family);
    }
    return families;
}
