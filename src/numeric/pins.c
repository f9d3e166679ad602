/* Finds where a profile crosses the surfaces, puts breaks of the mesh there, and borders the system
 * of collocation with their places. */
#include "numeric/pins.h"

#include "base/vector.h"
#include "numeric/linear.h"

#include <assert.h>

/* The halvings take the gap between two nodes down to about the rounding of a place. Each pin costs
 * one more solve, so a cycle with more crossings than MAX_PINS gets none. */
enum { HALVINGS = 45, MAX_PINS = 64 };

/* The origin can hold no pin, so it moves when a crossing is within this share of the longest
 * arc. */
static const double ORIGIN_CLEARANCE = 0.1;

/* A shorter excursion across a surface is a graze, and gets no pins. Crossings of two
 * surfaces are one within SAME_PLACE. Both are shares of the period. */
static const double SHORTEST_ARC = 1e-3, SAME_PLACE = 1e-6;

/* In one fit, an arc may change by this factor at most. */
static const double WIDEST_STRETCH = 100;

typedef struct {
    double place;
    int surface;
} crossing;

typedef HZ_LIST(crossing) crossings;

static const double *surfaces_at(const hz_field *field, const hz_mesh *mesh, const double *z,
                                 double s, hz_arena *arena)
{
    double *y = HZ_NEW(arena, double, mesh->n),
           *out = HZ_NEW(arena, double, field->surfaces *(mesh->n + 2L));
    if (!out)
        return NULL;
    hz_mesh_value(mesh, z, s, y);
    field->locate(field, y, z[(long)hz_mesh_nodes(mesh) * mesh->n + 1], out);
    return out;
}

static bool is_above(const hz_field *field, const hz_mesh *mesh, const double *z, int surface,
                     double s)
{
    HZ_SCRATCH(local, mesh->arena);
    const double *out = surfaces_at(field, mesh, z, s, &local);
    return out && out[surface * (mesh->n + 2L)] > 0;
}

static void remove_crossing(crossings *found, int place)
{
    found->count--;
    for (int k = place; k < found->count; k++)
        found->items[k] = found->items[k + 1];
}

/* In order. Two that follow each other too closely are dropped if they make a graze, and are one
 * if they are not of the same surface. */
static void add_crossing(hz_arena *arena, crossings *found, crossing next)
{
    for (int k = 0; k < found->count; k++) {
        const bool same_surface = found->items[k].surface == next.surface;
        if (fabs(found->items[k].place - next.place) < (same_surface ? SHORTEST_ARC : SAME_PLACE)) {
            if (same_surface)
                remove_crossing(found, k);
            return;
        }
    }
    if (!HZ_PUSH(arena, *found, next))
        return;
    int at = found->count - 1;
    for (; at > 0 && found->items[at - 1].place > next.place; at--)
        found->items[at] = found->items[at - 1];
    found->items[at] = next;
}

/* Bisects between `low`, which is on this side, and `high`, which is not. */
static double crossing_place(const hz_field *field, const hz_mesh *mesh, const double *z,
                             int surface, bool side, double low, double high)
{
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = 0.5 * (low + high);
        *(is_above(field, mesh, z, surface, middle) == side ? &low : &high) = middle;
    }
    return hz_fraction(high);
}

/* Signs are taken between the nodes, since a pinned node has none. */
static crossings find_crossings(const hz_field *field, const hz_mesh *mesh, const double *z,
                                hz_arena *arena)
{
    const int nodes = hz_mesh_nodes(mesh);
    crossings found = {0};
    for (int surface = 0; surface < field->surfaces; surface++) {
        double last = 0.5 * (hz_mesh_place(mesh, nodes - 1) - 1);
        bool side = is_above(field, mesh, z, surface, last);
        for (int node = 0; node < nodes; node++) {
            const double end = node + 1 < nodes ? hz_mesh_place(mesh, node + 1) : 1;
            const double next = 0.5 * (hz_mesh_place(mesh, node) + end);
            if (is_above(field, mesh, z, surface, next) != side) {
                const double place = crossing_place(field, mesh, z, surface, side, last, next);
                add_crossing(arena, &found, (crossing){place, surface});
                side = !side;
            }
            last = next;
        }
    }
    return found;
}

/* The breaks between two pins are spread so that they keep their proportions. */
static void stretch_arc(const hz_mesh *mesh, int first, int last, double old_start, double end)
{
    assert(0 <= first && first < last && last <= mesh->intervals);
    const double start = mesh->breaks[first],
                 factor = (end - start) / (mesh->breaks[last] - old_start);
    for (int j = first + 1; j < last; j++)
        mesh->breaks[j] = start + (mesh->breaks[j] - old_start) * factor;
    mesh->breaks[last] = end;
}

void hz_place_pins(const hz_collocation *scheme, const hz_mesh *from, const double *z)
{
    const hz_mesh *mesh = &scheme->mesh;
    HZ_SCRATCH(local, mesh->arena);
    const crossings found = find_crossings(scheme->field, from, z, &local);
    const int count = found.count <= hz_min(MAX_PINS, mesh->intervals / 2) ? found.count : 0;
    memset(mesh->pins, 0, sizeof *mesh->pins * (size_t)mesh->intervals);
    double old_start = 0;
    for (int k = 0, first = 0; count > 0 && k <= count; k++) {
        const double place = k < count ? found.items[k].place : 1;
        int last = first + 1;
        while (last < mesh->intervals - (count - k) &&
               place > 0.5 * (mesh->breaks[last] + mesh->breaks[last + 1]))
            last++;
        const double old_end = mesh->breaks[last];
        stretch_arc(mesh, first, last, old_start, place);
        mesh->pins[last] = k < count ? found.items[k].surface + 1 : 0;
        first = last;
        old_start = old_end;
    }
}

static int interval_at(const hz_mesh *mesh, double place)
{
    int interval = 0;
    while (interval + 1 < mesh->intervals && mesh->breaks[interval + 1] <= place)
        interval++;
    return interval;
}

double hz_unpinned_arc(const hz_collocation *scheme, const double *z)
{
    const hz_mesh *mesh = &scheme->mesh;
    HZ_SCRATCH(local, mesh->arena);
    const crossings found = find_crossings(scheme->field, mesh, z, &local);
    double longest = 0;
    for (int k = 0; k < found.count; k++) {
        const crossing own = found.items[k];
        const int interval = interval_at(mesh, own.place);
        double nearest = mesh->pins[interval] || mesh->pins[interval + 1] ? 0 : 1;
        for (int other = 0; other < found.count; other++)
            if (other != k && found.items[other].surface == own.surface)
                nearest =
                    fmin(nearest, 0.5 - fabs(0.5 - fabs(found.items[other].place - own.place)));
        longest = fmax(longest, nearest);
    }
    return longest;
}

int hz_clear_origin(const hz_collocation *scheme, const double *z)
{
    const hz_mesh *mesh = &scheme->mesh;
    HZ_SCRATCH(local, mesh->arena);
    const crossings found = find_crossings(scheme->field, mesh, z, &local);
    double longest = 0, middle = 0;
    for (int k = 0; k < found.count; k++) {
        const double start = found.items[k].place,
                     length = hz_fraction(found.items[(k + 1) % found.count].place - start);
        middle = length > longest ? hz_fraction(start + 0.5 * length) : middle;
        longest = fmax(longest, length);
    }
    return found.count > 0 && fmin(found.items[0].place, 1 - found.items[found.count - 1].place) <
                                  ORIGIN_CLEARANCE * longest
               ? interval_at(mesh, middle)
               : 0;
}

static int next_pin(const hz_mesh *mesh, int after)
{
    do
        after++;
    while (after < mesh->intervals && !mesh->pins[after]);
    return after;
}

/* By least squares on slope = factor * width * f. */
static double stretch_factor(const hz_collocation *scheme, const double *z, int first, int last)
{
    const int n = scheme->mesh.n;
    HZ_SCRATCH(local, scheme->mesh.arena);
    double *f = HZ_NEW(&local, double, (long)n *(n + 2)), *slope = HZ_NEW(&local, double, n),
           top = 0, bottom = 0;
    for (int interval = first; slope && interval < last; interval++)
        for (int g = 0; g < HZ_DEGREE; g++) {
            hz_collocation_field(scheme, z, interval, HZ_GAUSS_POINTS[g], f);
            hz_scale(n, hz_mesh_width(&scheme->mesh, interval) * hz_collocation_period(scheme, z),
                     f);
            hz_mesh_combine(&scheme->mesh, z, interval, scheme->slopes[g], slope);
            top += hz_dot(n, slope, f);
            bottom += hz_dot(n, f, f);
        }
    return top / bottom;
}

bool hz_fit_pins(const hz_collocation *scheme, const double *z)
{
    const hz_mesh *mesh = &scheme->mesh;
    HZ_SCRATCH(local, mesh->arena);
    if (scheme->field->surfaces == 0 || next_pin(mesh, 0) == mesh->intervals)
        return true;
    double *breaks = HZ_NEW(&local, double, mesh->intervals + 1);
    for (int first = 0, last = 0; breaks && first < mesh->intervals; first = last) {
        last = next_pin(mesh, first);
        const double factor = stretch_factor(scheme, z, first, last);
        if (!(factor > 1 / WIDEST_STRETCH && factor < WIDEST_STRETCH))
            return false;
        for (int j = first; j < last; j++)
            breaks[j + 1] = breaks[j] + factor * hz_mesh_width(mesh, j);
    }
    for (int j = 0; breaks && j <= mesh->intervals; j++)
        mesh->breaks[j] = breaks[j] / breaks[mesh->intervals];
    return breaks;
}

/* The equations' derivative by the place of a pin: the arc before it grows, and the next shrinks.
 */
static void fill_load(const hz_collocation *scheme, const double *z, int previous, int pin,
                      double *load)
{
    const hz_mesh *mesh = &scheme->mesh;
    const int next = next_pin(mesh, pin);
    hz_fill(hz_collocation_size(scheme) - 2, 0, load);
    for (int node = previous * HZ_DEGREE; node < next * HZ_DEGREE; node++) {
        double *own = &load[(long)node * mesh->n];
        hz_mesh_combine(mesh, z, node / HZ_DEGREE, scheme->slopes[node % HZ_DEGREE], own);
        hz_scale(mesh->n,
                 1 / (mesh->breaks[node < pin * HZ_DEGREE ? previous : next] - mesh->breaks[pin]),
                 own);
    }
}

/* How a change of the unknowns changes h at each pin; less h itself, if `off` is set. */
static void measure(const hz_collocation *scheme, const double *z, const double *change, bool off,
                    double *out)
{
    const hz_mesh *mesh = &scheme->mesh;
    for (int pin = next_pin(mesh, 0); pin < mesh->intervals; pin = next_pin(mesh, pin)) {
        HZ_SCRATCH(local, mesh->arena);
        const double *all = surfaces_at(scheme->field, mesh, z, mesh->breaks[pin], &local);
        if (!all)
            return;
        const double *own = &all[(mesh->pins[pin] - 1) * (mesh->n + 2L)];
        *out++ = hz_dot(mesh->n, own + 1, change + hz_mesh_offset(mesh, pin, 0)) +
                 own[mesh->n + 1] * change[hz_collocation_size(scheme) - 1] - (off ? own[0] : 0);
    }
}

/* With A the matrix of collocation, L the loads of the pins, and G the gradients of their h:
 *
 *     [ A  L ] [ step  ]   [ F ]        (G A^-1 L) moves = G A^-1 F - h
 *     [ G  0 ] [ moves ] = [ h ]        step = A^-1 F - (A^-1 L) moves
 *
 * The columns of A^-1 L are the responses. For the tangent, or a given load, h is left out. */
bool hz_pinned_solve(const hz_collocation *scheme, const double *z, const double *row,
                     const double *load, double *step, double *tangent)
{
    const hz_mesh *mesh = &scheme->mesh;
    const int size = hz_collocation_size(scheme);
    int count = 0;
    for (int j = 0; j < mesh->intervals; j++)
        count += mesh->pins[j] > 0;
    assert(count <= MAX_PINS);
    if (count == 0)
        return hz_collocation_solve(scheme, z, row, load, step, tangent);
    HZ_SCRATCH(local, mesh->arena);
    const hz_lu lu = hz_lu_new(&local, count);
    double *responses = HZ_NEW(&local, double, (long)count *size),
           *own_load = HZ_NEW(&local, double, size), moves[MAX_PINS] = {0};
    if (local.failed || !hz_fit_pins(scheme, z) ||
        !hz_collocation_solve(scheme, z, row, load, step, tangent))
        return false;
    for (int k = 0, previous = 0; k < count; k++, previous = next_pin(mesh, previous)) {
        fill_load(scheme, z, previous, next_pin(mesh, previous), own_load);
        hz_collocation_solve(scheme, z, row, own_load, &responses[(long)k * size], tangent);
        measure(scheme, z, &responses[(long)k * size], false, moves);
        for (int j = 0; j < count; j++)
            lu.factors[j * count + k] = moves[j];
    }
    if (!hz_lu_factor(&lu, lu.factors))
        return false;
    for (int side = 0; side < 2; side++) {
        measure(scheme, z, side ? tangent : step, !side && !load, moves);
        hz_lu_solve(&lu, moves);
        for (long k = 0; k < count; k++)
            hz_axpy(size, -moves[k], &responses[k * size], side ? tangent : step);
    }
    return true;
}
