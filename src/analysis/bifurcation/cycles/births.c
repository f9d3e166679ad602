#include "analysis/bifurcation/cycles/births.h"

#include "analysis/bifurcation/crossing.h"
#include "analysis/tolerances.h"
#include "base/vector.h"

#include <assert.h>

/* The first mesh, which need only hold a sine wave. */
enum { FIRST_INTERVALS = 24 };

/* As shares of a mode's peak: how small an invader may be taken to get, so that it has a logarithm;
 * and how small a state's part of the mode still counts. */
static const double DEEPEST_DIP = 1e-9, TRACE = 1e-6;

/* A unit may differ by this factor from the swing at which the rates stop being linear. */
static const double MISFIT = 10;

/* Moves the start a little way in its direction, and returns the states' means there. */
static const double *step_off(const hz_lineage *line, const hz_cycle_start *start, double distance)
{
    const hz_cycle_problem *cycles = start->cycles;
    const hz_mesh *mesh = &cycles->scheme.mesh;
    const int size = cycles->problem.size, n = line->explorer->system.n;
    HZ_SCRATCH(local, line->arena);
    double *means = HZ_NEW(line->arena, double, n),
           *point = HZ_NEW(&local, double, line->explorer->system.inputs);
    const double length = hypot(hz_norm(size - 2, start->direction) / sqrt(hz_mesh_nodes(mesh)),
                                hz_norm(2, start->direction + size - 2));
    hz_axpy(size, distance / length, start->direction, start->z);
    for (long node = 0; means && point && node < hz_mesh_nodes(mesh); node++) {
        hz_cycle_decode(cycles->chart, &start->z[node * mesh->n], start->z[size - 1], point);
        hz_axpy(n, hz_mesh_width(mesh, (int)node / HZ_DEGREE) / HZ_DEGREE, point, means);
    }
    return means;
}

/* A state that is zero at every equilibrium has no unit of its own. */
static void fit_units(int n, const double *point, const bool *zero, const double *swings,
                      double *units)
{
    for (int i = 0; i < n; i++)
        if (!zero[i] && swings[i] > 0 && isfinite(swings[i]))
            units[i] = fmax(hz_clamp(units[i], swings[i] / MISFIT, swings[i] * MISFIT),
                            fmin(units[i], fabs(point[i])));
}

/* By state, whether it is zero on them; NULL if they would leave a non-negative domain. */
static const bool *face_of_cycles(const hz_explorer *explorer, const hz_special_point *hopf,
                                  hz_arena *arena)
{
    const hz_piece *host = &explorer->search.pieces.list.items[hopf->piece];
    if (!explorer->steady_problems[hopf->piece]->transverse[hopf->index])
        return host->zero;
    if (host->blocks.count == 0) /* with space */
        return NULL;
    const hz_jacobian_block *block = host->blocks.items;
    double *moved = HZ_NEW(arena, double, explorer->system.n);
    for (int index = hopf->index; index >= block->size; block++)
        index -= block->size;
    if (!moved)
        return NULL;
    moved[block->members[0]] = explorer->units[block->members[0]];
    const int piece = hz_piece_along(explorer, host, moved);
    return piece < 0 || explorer->system.nonnegative[block->members[0]]
               ? NULL
               : explorer->search.pieces.list.items[piece].zero;
}

/* The first cycle is x + e Re(q exp(2 pi i s)) for s in [0, 1], with the period 2 pi/omega. */
void hz_add_hopf_birth(hz_lineage *line, const hz_cycle_plan *plan, const hz_special_point *hopf)
{
    assert(hopf->type == HZ_HOPF);
    assert(plan->n > 0);
    const hz_system *system = &line->explorer->system;
    const bool transverse =
        hz_explorer_problem(line->explorer, hopf->piece)->transverse[hopf->index];
    const hz_normal_forms *forms = hz_explorer_forms(line->explorer, hopf->piece, !transverse);
    HZ_SCRATCH(local, line->arena);
    hz_complex *q = HZ_NEW(&local, hz_complex, system->n);
    double *units = HZ_COPY(&local, line->explorer->units, system->n),
           *swings = HZ_NEW(&local, double, system->n);
    const bool *zero = face_of_cycles(line->explorer, hopf, &local);
    if (!swings || !zero || !forms)
        return;
    hz_first_lyapunov(forms, hopf->point, hopf->omega, &(hz_hopf_shape){q, swings});
    fit_units(system->n, hopf->point, zero, swings, units);
    const hz_cycle_chart *chart =
        hz_cycle_chart_new(line->arena, plan, &line->diagram->line.axis, hopf->point, units, zero);
    hz_cycle_start *start =
        hz_cycle_start_new(line->arena, chart, &line->diagram->line, false, FIRST_INTERVALS);
    if (!start)
        return;
    for (int node = 0; node < FIRST_INTERVALS * HZ_DEGREE; node++) {
        const long at = (long)node * plan->n;
        const hz_complex turn =
            cexp(2 * HZ_PI * I * hz_mesh_place(&start->cycles->scheme.mesh, node));
        hz_cycle_encode(chart, hopf->point, start->z + at);
        for (int j = 0; j < plan->n; j++) {
            const int i = plan->kept[j];
            start->direction[at + j] =
                zero[i] ? 0
                        : creal(q[i] * turn) /
                              (chart->units[j] == 0 ? hopf->point[i] : chart->units[j]);
        }
    }
    const double period = 2 * HZ_PI / hopf->omega;
    hz_copy(2, (double[]){log(period), hz_axis_fraction(&line->diagram->line.axis, hopf->p)},
            start->z + start->cycles->problem.size - 2);
    const hz_birth birth = {.origin = HZ_HOPF,
                            .name = hopf->name,
                            .p = hopf->p,
                            .period = period,
                            .means = step_off(line, start, HZ_BIRTH_SIZE),
                            .stable = hopf->exchange,
                            .start = start};
    HZ_APPEND(line->arena, line->births, birth);
}

/* The parent's cycle on its own mesh, taken once or twice round. */
static hz_cycle_start *repeat_cycle(const hz_lineage *line, const hz_cycle_problem *parent,
                                    const hz_cycle_chart *chart, const double *z, int times)
{
    assert(times == 1 || times == 2);
    const hz_mesh *mesh = &parent->scheme.mesh;
    const long once = parent->problem.size - 2;
    hz_cycle_start *start = hz_cycle_start_new(
        line->arena, chart, parent->line, parent->doubled || times == 2, times * mesh->intervals);
    if (!start)
        return NULL;
    for (int round = 0; round < times; round++) {
        for (int j = 0; j < mesh->intervals; j++) {
            start->cycles->scheme.mesh.breaks[round * mesh->intervals + j] =
                (round + mesh->breaks[j]) / times;
            start->cycles->scheme.mesh.pins[round * mesh->intervals + j] = mesh->pins[j];
        }
        hz_copy((int)once, z, start->z + round * once);
    }
    hz_copy(2, (double[]){z[once] + log(times), z[once + 1]}, start->z + times * once);
    return start;
}

/* One step of inverse iteration. At a branch point, or round a doubling twice, the collocation
 * matrix is singular, and the new family leaves along its null vector across `row`. */
static bool find_mode(const hz_cycle_start *start, const double *row)
{
    const hz_collocation *scheme = &start->cycles->scheme;
    const int size = start->cycles->problem.size;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *load = HZ_NEW(&local, double, size), *unused = HZ_NEW(&local, double, size);
    uint64_t seed = 7;
    for (int at = 0; unused && at < size - 2; at++)
        load[at] = hz_random(&seed) - 0.5;
    hz_collocation_set_phase(scheme, start->z);
    return unused && hz_pinned_solve(scheme, start->z, row, load, start->direction, unused);
}

/* The largest entry of one state's part of a profile, with its sign. */
static double peak_of(const hz_mesh *mesh, const double *profile, int state)
{
    double peak = 0;
    for (long at = state; at < (long)hz_mesh_nodes(mesh) * mesh->n; at += mesh->n)
        peak = fabs(profile[at]) > fabs(peak) ? profile[at] : peak;
    return peak;
}

/* Frees the states that the mode takes off the face. A population starts as a small multiple of its
 * part of the mode, and then grows as a whole; true if there is one. */
static bool leave_face(const hz_cycle_start *start, hz_cycle_chart *chart)
{
    const hz_mesh *mesh = &start->cycles->scheme.mesh;
    const int size = start->cycles->problem.size;
    const double largest = hz_largest(size, start->direction);
    bool invades = false;
    for (int j = 0; j < mesh->n; j++) {
        const double peak = peak_of(mesh, start->direction, j);
        if (!chart->zero[j] || fabs(peak) < TRACE * largest)
            continue;
        chart->zero[j] = false;
        if (!chart->plan->system->nonnegative[chart->plan->kept[j]])
            continue;
        for (long at = j; at < size - 2; at += mesh->n)
            start->z[at] = log(HZ_FIRST_INVADERS * chart->units[j] * fabs(peak) / largest *
                               fmax(start->direction[at] / peak, DEEPEST_DIP));
        chart->units[j] = 0;
        invades = true;
    }
    for (int at = 0; invades && at < size; at++)
        start->direction[at] = at < size - 2 && chart->units[at % mesh->n] == 0 &&
                               !(chart->base[chart->plan->kept[at % mesh->n]] > 0);
    return invades;
}

void hz_add_offspring(hz_lineage *line, const hz_cycle_problem *parent, const hz_waypoint *at,
                      hz_cycle_event event)
{
    assert(event != HZ_NO_EVENT);
    const int times = event == HZ_AT_MINUS_ONE ? 2 : 1,
              size = times * (parent->problem.size - 2) + 2;
    HZ_SCRATCH(local, line->arena);
    double *row = HZ_NEW(&local, double, size);
    for (int k = 0; row && k < size; k++)
        row[k] = times == 2 ? k == size - 1 : parent->weights[k] * at->tangent[k];
    /* The two halves of a doubled cycle are each other's other way. */
    for (int way = 1; row && way >= (times == 2 ? 1 : -1); way -= 2) {
        hz_cycle_chart *chart = hz_cycle_chart_copy(line->arena, parent->chart);
        hz_cycle_start *start =
            size <= HZ_MAX_CYCLE_UNKNOWNS ? repeat_cycle(line, parent, chart, at->z, times) : NULL;
        if (!start || !find_mode(start, row)) {
            hz_add_birth(line, event, NULL,
                         HZ_NEW(line->arena, hz_cycle_start, 1) /* it stalls at once */);
            return;
        }
        const bool invades = leave_face(start, chart);
        hz_scale(size, way, start->direction);
        hz_add_birth(line, event, step_off(line, start, invades ? 0 : HZ_BIRTH_SIZE), start);
        if (invades)
            return;
    }
}

void hz_add_face_births(hz_lineage *line, const hz_cycle_problem *parent, const hz_waypoint *at,
                        const bool *vanishing)
{
    const int size = parent->problem.size, n = parent->scheme.mesh.n;
    hz_cycle_chart *chart = hz_cycle_chart_copy(line->arena, parent->chart);
    for (int j = 0; chart && j < n; j++)
        if (vanishing[j]) {
            chart->zero[j] = true;
            chart->units[j] = line->explorer->units[chart->plan->kept[j]];
            chart->base[chart->plan->kept[j]] = 0;
        }
    for (int way = 1; way >= -1; way -= 2) {
        hz_cycle_start *start = repeat_cycle(line, parent, chart, at->z, 1);
        if (!start)
            return;
        for (int k = 0; k < size - 2; k++)
            start->z[k] = vanishing[k % n] ? 0 : start->z[k];
        start->direction[size - 1] = way;
        hz_add_birth(line, HZ_AT_ONE, step_off(line, start, HZ_FIRST_INVADERS), start);
    }
}
