/* Gathers seeds from searches and crossings, and follows each that is on no known branch. */
#include "analysis/bifurcation/audit.h"
#include "analysis/bifurcation/continua.h"
#include "analysis/bifurcation/events.h"
#include "analysis/equilibria/admission.h"
#include "base/vector.h"

#include <assert.h>

/* Limits of work: the branches, and the rounds of searches between their special points. */
enum { MAX_BRANCHES = 600, MAX_ROUNDS = 4 };

/* The relative error granted to a corrected seed, when further equations are tested at it. */
static const double SEED_ERROR = 1e-7;

/* The parameter is final at a face once it moves this slowly, in fractions of the range. */
static const double FACE_SPEED = 1e-7;

/* Between two special points, as a fraction of the range. */
static const double LEAST_GAP = 1e-7;

/* Likewise, between the end of a branch and the crossing that it runs into. */
static const double SAME_END = 1e-6;

/* In the chart: a seed from a border is on its branch if correction moves it less than this. */
static const double ON_BRANCH = 1e-6;

/* In the chart, root mean square: an event this near to a seed may be the crossing that it came
 * from. It must exceed the step by which crossing.c leaves one. */
static const double OWN_CROSSING = 0.01;

/* Below the first of the even searches come so many more, a decade apart; but only one where there
 * are few. The last search lies this share of a spacing from the top. */
enum { LOW_DECADES = 3, FEW_SEARCHES = 8 };
static const double TOP_OFFSET = 0.01;

typedef struct {
    hz_explorer *explorer;
    hz_diagram *diagram;
    hz_arena *arena;
    hz_seeds seeds;
    int next; /* the first seed not yet tried */
    hz_tallies searched;
    bool has_loose; /* some continuum is left to continua.h */
} curve_collector;

static void search_at(curve_collector *work, double fraction)
{
    const hz_system *system = &work->explorer->system;
    const hz_transect *line = &work->diagram->line;
    double parameters[] = {line->base[0], line->base[1]};
    const double p = parameters[line->parameter] = hz_axis_value(&line->axis, fraction);
    hz_arena scratch = {.owner = work->arena};
    hz_equilibrium_set set = hz_search_on_line(work->explorer, line, p, &scratch);
    /* A branch that quick searches miss everywhere needs only one seed. */
    if (set.completeness == HZ_SAMPLED && work->searched.count == 0 && !line->coarse &&
        work->explorer->search.methods->algebraic)
        set = hz_search_run(&work->explorer->search, parameters, HZ_THOROUGH, &scratch);
    if (set.completeness == HZ_INCOMPLETE)
        hz_diagram_add_gap(work->explorer, work->diagram, set.gap, p);
    else
        work->diagram->completeness = hz_weaker(work->diagram->completeness, set.completeness);
    hz_tally tally = {fraction, HZ_NEW(work->arena, int, work->explorer->search.pieces.list.count),
                      set.completeness <= HZ_EXHAUSTIVE && set.absorbed.count == 0};
    HZ_EACH (const hz_equilibrium, equilibrium, set.list) {
        const hz_seed seed = {equilibrium->piece, HZ_NEW(work->arena, double, system->inputs), NULL,
                              hz_format(work->arena, "%s", equilibrium->name), true};
        const bool loose = hz_is_loose(&work->explorer->search, equilibrium);
        work->has_loose |= loose && !line->coarse && system->model->has_init;
        if (loose && !work->has_loose)
            hz_diagram_add_gap(work->explorer, work->diagram,
                               system->model->has_init
                                   ? "a continuum of equilibria is not followed"
                                   : "a continuum of equilibria is not followed without "
                                     "init, which picks its point",
                               p);
        tally.exhaustive &= !equilibrium->on_kink && !loose;
        if (loose || !seed.point || !tally.counts)
            continue;
        tally.counts[seed.piece]++;
        hz_system_point(system, parameters, seed.point);
        hz_coordinates(equilibrium, system->n, seed.point);
        if (equilibrium->path.segments > 0 && hz_explorer_problem(work->explorer, seed.piece))
            hz_forced_remember(work->explorer->steady_problems[seed.piece], seed.point,
                               equilibrium->path);
        HZ_APPEND(work->arena, work->seeds, seed);
    }
    HZ_APPEND(work->arena, work->searched, tally);
    hz_arena_free(&scratch);
}

static hz_branch *branch_through(const curve_collector *work, int piece, const double *point)
{
    HZ_EACH (hz_branch, branch, work->diagram->branches)
        if (branch->piece == piece && hz_branch_passes(branch->problem, &branch->path, point))
            return branch;
    return NULL;
}

/* Whether a state that is free on the seed's piece is zero, as it is when it underflows. */
static bool is_flat(const curve_collector *work, const hz_seed *seed)
{
    const hz_piece *piece = &work->explorer->search.pieces.list.items[seed->piece];
    for (int j = 0; j < piece->size; j++)
        if (work->explorer->system.nonnegative[piece->free[j]] && seed->point[piece->free[j]] == 0)
            return true;
    return false;
}

static bool began_flat(const hz_chart *chart)
{
    for (int j = 0; j < chart->piece->size; j++)
        if (chart->system->nonnegative[chart->piece->free[j]] && !chart->logarithmic[j])
            return true;
    return false;
}

/* The direction, in the chart, along which Newton may not move the seed. At a crossing inside one
 * piece it is made normal to the known branch, so that Newton cannot slide back onto that. */
static void held_direction(const curve_collector *work, const hz_branch_problem *problem,
                           const hz_seed *seed, const double *z, double *direction)
{
    const int m = problem->problem.size - 1;
    HZ_SCRATCH(local, work->arena);
    double *point = HZ_NEW(&local, double, work->explorer->system.inputs),
           *slopes = HZ_NEW(&local, double, m + 1), nearest = OWN_CROSSING;
    if (local.failed)
        return;
    const double *known = NULL;
    hz_chart_to_point(&problem->chart, z, point, slopes);
    for (int j = 0; j < m; j++)
        direction[j] = seed->across ? seed->across[problem->chart.piece->free[j]] / slopes[j] : 0;
    direction[m] = !seed->across;
    HZ_EACH (const hz_branch, branch, work->diagram->branches)
        for (int i = 0;
             seed->across && branch->piece == seed->piece && i < branch->path.points.count; i++) {
            const hz_waypoint *waypoint = &branch->path.points.items[i];
            const double distance =
                waypoint->event < 0 ? INFINITY : hz_distance(m + 1, waypoint->z, z) / sqrt(m + 1);
            known = distance < nearest ? waypoint->tangent : known;
            nearest = fmin(nearest, distance);
        }
    if (known)
        hz_axpy(m + 1, -hz_inner(&problem->problem, known, direction), known, direction);
}

static bool is_admissible(hz_branch_problem *problem, const double *z, const double *tangent)
{
    HZ_SCRATCH(local, problem->problem.arena);
    hz_test *tests = HZ_NEW(&local, hz_test, problem->problem.tests);
    if (local.failed)
        return false;
    problem->problem.test(&problem->problem, z, tangent, tests);
    for (int k = 0; k < problem->problem.stops; k++)
        if (tests[k].value < -tests[k].noise)
            return false;
    return true;
}

/* A piece's square system may have roots that its further equations rule out. */
static bool is_ruled_out(const curve_collector *work, const hz_steady_problem *steady,
                         const double *point)
{
    HZ_SCRATCH(local, work->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, steady->system->inputs);
    if (local.failed)
        return true;
    hz_steady_box(steady, point, box);
    for (int j = 0; j < steady->plan->piece->size; j++) {
        const int i = steady->plan->piece->free[j];
        box[i] = hz_around(point[i], SEED_ERROR * (fabs(point[i]) + work->explorer->units[i]));
    }
    return hz_is_contradicted(&steady->plan->implied, box);
}

/* Corrects the seed onto its branch. A seed from a border must be on it already. */
static bool settle(const curve_collector *work, hz_branch_problem *problem, const hz_seed *seed,
                   double *z, double *tangent)
{
    const int size = problem->problem.size;
    HZ_SCRATCH(local, work->arena);
    double *direction = HZ_NEW(&local, double, size);
    if (local.failed)
        return false;
    uint64_t random = 3;
    held_direction(work, problem, seed, problem->start, direction);
    for (int attempt = 0; attempt < (seed->across ? 1 : 2); attempt++) {
        hz_copy(size, problem->start, z);
        if (hz_correct(&problem->problem, z, direction, tangent) >= 0)
            return seed->certain || seed->across ||
                   hz_distance(size, z, problem->start) < ON_BRANCH;
        for (int i = 0; i < size; i++) /* the seed may lie exactly on a fold */
            direction[i] = hz_random(&random) - 0.5;
    }
    return false;
}

/* A seed from a crossing may lie nearer to a face than the last point of its branch. */
static bool is_repeat(const curve_collector *work, const hz_branch *branch, double *point)
{
    for (int third = 1; third <= 2; third++) {
        hz_branch_decode(branch->problem,
                         branch->path.points.items[branch->path.points.count * third / 3].z, point);
        if (!branch_through(work, branch->piece, point))
            return false;
    }
    return true;
}

static void follow_seed(curve_collector *work, hz_seed seed)
{
    hz_explorer *explorer = work->explorer;
    hz_branch *known = seed.across ? NULL : branch_through(work, seed.piece, seed.point);
    if (known && seed.name && began_flat(&known->problem->chart) && !is_flat(work, &seed))
        known->name = seed.name;
    /* Beside a continuum, Newton would settle on it and wander. */
    if (known || (seed.across && work->has_loose))
        return;
    hz_steady_problem *steady = hz_explorer_problem(explorer, seed.piece);
    hz_branch branch = {.piece = seed.piece,
                        .problem = steady ? hz_branch_problem_new(&explorer->system, steady,
                                                                  &work->diagram->line,
                                                                  explorer->units, seed.point)
                                          : NULL};
    if (!branch.problem)
        return;
    hz_curve_problem *problem = &branch.problem->problem;
    HZ_SCRATCH(local, work->arena);
    double *z = HZ_NEW(&local, double, problem->size),
           *tangent = HZ_NEW(&local, double, problem->size),
           *point = HZ_NEW(&local, double, explorer->system.inputs);
    if (local.failed)
        return;
    if (!settle(work, branch.problem, &seed, z, tangent)) {
        if (seed.certain)
            hz_diagram_add_gap(
                work->explorer, work->diagram,
                hz_format(work->arena,
                          "%s is a multiple root, and its branch could not be followed", seed.name),
                seed.point[explorer->system.n + 1 + work->diagram->line.parameter]);
        return;
    }
    hz_branch_decode(branch.problem, z, point);
    if (!is_admissible(branch.problem, z, tangent) || branch_through(work, seed.piece, point) ||
        (!seed.certain && is_ruled_out(work, steady, point)))
        return;
    hz_scale(problem->size, tangent[problem->size - 1] < 0 ? -1 : 1, tangent);
    branch.name = seed.name ? seed.name : hz_explorer_name(explorer, point);
    branch.path = hz_follow_both(problem, work->arena, z, tangent);
    if (seed.certain || (branch.path.points.count > 1 && !is_repeat(work, &branch, point))) {
        hz_read_path(explorer, work->diagram, &branch, &work->seeds);
        HZ_APPEND(work->arena, work->diagram->branches, branch);
    }
}

/* Flat seeds come first: their charts have no logarithm, and so hold the whole branch. */
static void follow_seeds(curve_collector *work)
{
    const int first = work->next;
    for (int flat = 1; flat >= 0; flat--)
        for (work->next = first;
             work->next < work->seeds.count && work->diagram->branches.count < MAX_BRANCHES;
             work->next++) {
            const hz_seed seed = work->seeds.items[work->next];
            if ((seed.certain && is_flat(work, &seed)) == flat)
                follow_seed(work, seed);
        }
    if (work->next < work->seeds.count)
        hz_diagram_add_gap(
            work->explorer, work->diagram,
            hz_format(work->arena, "there are more branches than the limit of %d", MAX_BRANCHES),
            work->diagram->line.axis.low);
}

/* A short branch may lie wholly between two special points, so each such gap gets a search. */
static bool search_between_points(curve_collector *work)
{
    const hz_diagram *diagram = work->diagram;
    const int before = work->searched.count;
    for (int i = 0; i <= diagram->points.count; i++) {
        const double low =
            i > 0 ? hz_axis_fraction(&diagram->line.axis, diagram->points.items[i - 1].p) : 0;
        const double high = i < diagram->points.count
                                ? hz_axis_fraction(&diagram->line.axis, diagram->points.items[i].p)
                                : 1;
        bool covered = high - low < LEAST_GAP;
        HZ_EACH (const hz_tally, tally, work->searched)
            covered |= tally->fraction > low && tally->fraction < high;
        if (!covered)
            search_at(work, low + HZ_GOLDEN * (high - low));
    }
    return work->searched.count > before;
}

static bool is_marked(const curve_collector *work, const hz_branch_point *end)
{
    const hz_axis *axis = &work->diagram->line.axis;
    HZ_EACH (const hz_special_point, known, work->diagram->points) {
        bool same = hz_is_crossing(known->type) && fabs(hz_axis_fraction(axis, known->p) -
                                                        hz_axis_fraction(axis, end->p)) < SAME_END;
        for (int i = 0; same && i < work->explorer->system.n; i++)
            same = end->point[i] != 0 || known->point[i] == 0 ||
                   !work->explorer->system.nonnegative[i];
        if (same)
            return true;
    }
    return false;
}

/* No eigenvalue changes sign where a branch meets a face on which the rates are 0/0, or vanish to
 * second order. */
static void mark_end_at_face(const curve_collector *work, const hz_branch *branch, int side)
{
    const int last = side ? branch->points.count - 1 : 0;
    const hz_branch_point *end = &branch->points.items[last];
    const hz_waypoint *waypoint = &branch->path.points.items[last];
    const bool singular = hz_is_singular(work->explorer, end->point);
    double *approach = HZ_NEW(work->arena, double, work->explorer->system.inputs);
    if (!approach || hz_parameter_speed(&branch->problem->problem, waypoint) > FACE_SPEED ||
        is_marked(work, end) || (!singular && branch->ends[side] != HZ_AT_FACE))
        return;
    hz_branch_decode(branch->problem, waypoint->z, approach);
    hz_diagram_add_point(work->explorer, work->diagram,
                         (hz_special_point){.type = singular ? HZ_SINGULAR : HZ_BRANCH_POINT,
                                            .p = end->p,
                                            .point = end->point,
                                            .name = end->name,
                                            .piece = branch->piece,
                                            .approach = approach});
}

static void search_across(curve_collector *work, int searches)
{
    /* The middle comes first, where branches are least likely to be odd. */
    for (int i = 0; i < searches; i++)
        search_at(work, ((i + searches / 2) % searches + HZ_GOLDEN) / searches);
    /* A linear axis from near zero squeezes whole decades into its first step. */
    for (int decade = 1; decade <= (searches > FEW_SEARCHES ? LOW_DECADES : 1); decade++)
        search_at(work, pow(0.1, decade) / searches);
    search_at(work, 1 - TOP_OFFSET / searches);
}

/* False if finer steps may close a gap. They cannot close those of the searches or of the limit. */
static bool draw(hz_explorer *explorer, hz_diagram *diagram, int searches)
{
    curve_collector work = {
        .explorer = explorer, .diagram = diagram, .arena = &explorer->system.arena};
    search_across(&work, searches);
    const int unsearched = diagram->gaps.count;
    follow_seeds(&work);
    for (int round = 0; round < MAX_ROUNDS && search_between_points(&work); round++)
        follow_seeds(&work);
    HZ_EACH (const hz_branch, branch, diagram->branches)
        for (int side = 0; side < 2; side++)
            if (branch->ends[side] == HZ_AT_FACE ||
                (branch->ends[side] == HZ_AT_DOMAIN && branch->path.ends[side] < 0))
                mark_end_at_face(&work, branch, side);
    hz_audit_diagram(explorer, diagram, work.searched);
    if (work.has_loose)
        hz_trace_continua(explorer, diagram);
    return diagram->gaps.count == unsearched || diagram->branches.count >= MAX_BRANCHES;
}

void hz_draw_diagram(hz_explorer *explorer, hz_diagram *diagram, int searches)
{
    assert(searches > 0);
    assert(diagram->branches.count == 0);
    if (draw(explorer, diagram, searches))
        return;
    *diagram = (hz_diagram){.line = diagram->line};
    diagram->line.fine = true;
    draw(explorer, diagram, searches);
}
