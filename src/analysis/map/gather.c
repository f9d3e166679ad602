#include "analysis/map/gather.h"

#include "analysis/equilibria/box_search.h"
#include "analysis/map/scatter.h"
#include "base/vector.h"

/* The most pieces on to which one root is switched. The smallest come first. */
enum { MAX_SWITCHES = 16 };

/* The share of its typical size at which a state enters a larger face. */
static const double INVADERS = 1e-3;

/* A wandering root starts up to so many e-folds from the typical sizes, and makes up to so many
 * deflated steps. Its parameters move in units of this share of the window. */
enum { MOST_SPREAD = 6, LONGEST_DETOUR = 8 };
static const double PARAMETER_UNIT = 0.25;

struct hz_piece_roots {
    int piece;
    hz_homotopy homotopy;
    hz_points points;
    struct hz_piece_roots *next;
};

static bool fails_often(const hz_search *search, const hz_axis *axes, int piece)
{
    enum { TRIALS = 16, TOLERATED = 1, GRID = 997 };
    int failures = 0;
    for (int k = 0; k < TRIALS && failures <= TOLERATED; k++) {
        const hz_xy place = hz_cell_place(GRID, hz_spread_cell(GRID, k, TRIALS));
        failures += !hz_is_quick_at(
            search, piece,
            (double[]){hz_axis_value(&axes[0], place.x), hz_axis_value(&axes[1], place.y)});
    }
    return failures > TOLERATED;
}

const bool *hz_pieces_to_gather(const hz_search *search, const hz_axis *axes, hz_arena *arena)
{
    bool *gathered = HZ_NEW(arena, bool, search->pieces.list.count), any = false;
    for (int k = 0; gathered && k < search->pieces.list.count; k++) {
        const hz_piece *piece = search->plans[k].piece;
        const bool pinned = k > 0 && piece[-1].dimension > 0; /* and so seldom solved at all */
        gathered[k] = !pinned && piece->size > 0 && fails_often(search, axes, k);
        any |= gathered[k];
    }
    return any ? gathered : NULL;
}

hz_gathering hz_gather_at(const hz_window *window, hz_xy place, hz_arena *arena)
{
    const hz_system *system = window->search->system;
    const hz_gathering gathering = {.window = window,
                                    .arena = arena,
                                    .place = place,
                                    .target = HZ_NEW(arena, double, system->inputs)};
    if (gathering.target) {
        gathering.target[system->n + 1] = hz_axis_value(&window->axes[0], place.x);
        gathering.target[system->n + 2] = hz_axis_value(&window->axes[1], place.y);
    }
    return gathering;
}

/* NULL if the piece needs no gathering, or memory has run out. */
static struct hz_piece_roots *open_piece(hz_gathering *gathering, int piece)
{
    const hz_piece_plan *plan = &gathering->window->search->plans[piece];
    struct hz_piece_roots *own = gathering->by_piece;
    while (own && own->piece != piece)
        own = own->next;
    if (!own && gathering->window->gathered[piece] &&
        (own = HZ_NEW(gathering->arena, struct hz_piece_roots, 1))) {
        *own = (struct hz_piece_roots){
            piece,
            hz_homotopy_new(gathering->arena, &plan->pruning.equations, gathering->window->typical),
            {0},
            gathering->by_piece};
        gathering->by_piece = own;
    }
    return gathering->arena->failed ? NULL : own;
}

static void keep(hz_gathering *gathering, struct hz_piece_roots *own, const double *point)
{
    if (hz_is_among(&own->homotopy, own->points, point))
        return;
    HZ_APPEND(gathering->arena, own->points, point);
    HZ_APPEND(gathering->arena, gathering->roots, ((hz_known_root){own->piece, point}));
}

static double *new_point(const hz_gathering *gathering, const double *like)
{
    return HZ_COPY(gathering->arena, like, gathering->window->search->system->inputs);
}

static bool deflate_from(hz_gathering *gathering, struct hz_piece_roots *own, double *point)
{
    const int first = gathering->window->search->system->n + 1;
    hz_copy(2, &gathering->target[first], &point[first]);
    const bool found = hz_find_other_root(&own->homotopy, own->points, point);
    if (found)
        keep(gathering, own, point);
    return found;
}

void hz_gather_own(hz_gathering *gathering, const hz_station *station)
{
    HZ_EACH (const hz_known_root, root, station->roots) {
        struct hz_piece_roots *own = open_piece(gathering, root->piece);
        if (own)
            keep(gathering, own, root->point);
    }
}

int hz_gather_from(hz_gathering *gathering, const hz_station *station, bool persist)
{
    hz_known_roots lost = {0};
    HZ_EACH (const hz_known_root, root, station->roots) {
        struct hz_piece_roots *own = open_piece(gathering, root->piece);
        double *point = own ? new_point(gathering, root->point) : NULL;
        if (point && hz_follow_root(&own->homotopy, gathering->target, point))
            keep(gathering, own, point);
        else if (point)
            HZ_APPEND(gathering->arena, lost, ((hz_known_root){root->piece, point}));
    }
    for (int k = 0; persist && k < lost.count; k++) {
        struct hz_piece_roots *own = open_piece(gathering, lost.items[k].piece);
        /* The first root found may be another's, such as a face's; it is then deflated too. */
        for (int tries = 0; own && tries < 2; tries++) {
            double *point = new_point(gathering, lost.items[k].point);
            if (!point || !deflate_from(gathering, own, point))
                break;
        }
    }
    return lost.count > 0 ? lost.items[0].piece : -1;
}

static void seek_partners(hz_gathering *gathering, struct hz_piece_roots *own, const double *root)
{
    for (int side = -1; side <= 1; side += 2) {
        double *point = new_point(gathering, root);
        if (point && hz_find_partner(&own->homotopy, own->points, root, side, point))
            keep(gathering, own, point);
    }
}

/* Whether the second piece is of a larger face in the same regime, or the same face in another. */
static bool adjoins(int n, const hz_piece *own, const hz_piece *other)
{
    bool within = own->regime == other->regime ? other->size > own->size : other->size == own->size;
    for (int i = 0; within && i < n; i++)
        within = own->zero[i] || !other->zero[i];
    return within;
}

/* Where the larger piece is not divided by its states, Newton may fall back on to the face. That
 * root's partner is then the one wanted. */
static void switch_pieces(hz_gathering *gathering, const hz_known_root *root)
{
    const hz_search *search = gathering->window->search;
    const hz_piece *pieces = search->pieces.list.items;
    for (int k = 0, tried = 0; k < search->pieces.list.count && tried < MAX_SWITCHES; k++) {
        struct hz_piece_roots *other = adjoins(search->system->n, &pieces[root->piece], &pieces[k])
                                           ? open_piece(gathering, k)
                                           : NULL;
        double *point = other ? new_point(gathering, root->point) : NULL;
        if (!point)
            continue;
        for (int i = 0; i < search->system->n; i++)
            if (pieces[root->piece].zero[i] && !pieces[k].zero[i])
                point[i] = INVADERS * gathering->window->typical[i];
        if (deflate_from(gathering, other, point))
            seek_partners(gathering, other, point);
        tried++;
    }
}

void hz_gather_partners(hz_gathering *gathering, const hz_station *station)
{
    HZ_EACH (const hz_known_root, root, station->roots) {
        struct hz_piece_roots *own = open_piece(gathering, root->piece);
        if (own)
            seek_partners(gathering, own, root->point);
        switch_pieces(gathering, root);
    }
}

const double *hz_wander(hz_gathering *gathering, int piece, uint64_t *seed, hz_xy *place)
{
    const hz_window *window = gathering->window;
    const hz_system *system = window->search->system;
    const hz_piece_plan *plan = &window->search->plans[piece];
    struct hz_piece_roots *own = open_piece(gathering, piece);
    double *point = own ? new_point(gathering, gathering->target) : NULL;
    if (!point)
        return NULL;
    const double spread = MOST_SPREAD * hz_random(seed), *parameters = &point[system->n + 1];
    for (int j = 0; j < plan->piece->size; j++) {
        const int i = plan->piece->free[j];
        point[i] = window->typical[i] * exp(spread * (2 * hz_random(seed) - 1));
        point[i] *= system->nonnegative[i] || hz_random(seed) < 0.5 ? 1 : -1;
    }
    const hz_free_parameters free = {
        plan->by_parameter,
        {PARAMETER_UNIT * hz_axis_slope(&window->axes[0], parameters[0]),
         PARAMETER_UNIT * hz_axis_slope(&window->axes[1], parameters[1])}};
    if (!hz_find_sheet(&own->homotopy, own->points, 1 + (int)(LONGEST_DETOUR * hz_random(seed)),
                       &free, point))
        return NULL;
    *place = (hz_xy){hz_axis_fraction(&window->axes[0], parameters[0]),
                     hz_axis_fraction(&window->axes[1], parameters[1])};
    bool inside = place->x > 0 && place->x < 1 && place->y > 0 && place->y < 1;
    for (int i = 0; i < system->n; i++)
        inside &= point[i] >= 0 || !system->nonnegative[i];
    return inside ? point : NULL;
}

bool hz_lists_root(const hz_gathering *gathering, hz_known_root root)
{
    const hz_search *search = gathering->window->search;
    bool *pieces = HZ_NEW(gathering->arena, bool, search->pieces.list.count);
    if (!pieces)
        return false;
    pieces[root.piece] = true;
    const hz_search_scope scope = {HZ_BULK, pieces, {&root, 1, 0}, true, pieces};
    return hz_search_within(search, &gathering->target[search->system->n + 1], &scope,
                            gathering->arena)
               .list.count > 0;
}

hz_equilibrium_set hz_gathered_set(const hz_gathering *gathering, bool global)
{
    const hz_search *search = gathering->window->search;
    const hz_search_scope scope = {.effort = HZ_BULK,
                                   .known = gathering->roots,
                                   .only_known = !global,
                                   .given = gathering->window->gathered};
    return gathering->arena->failed
               ? (hz_equilibrium_set){.completeness = HZ_INCOMPLETE}
               : hz_search_within(search, &gathering->target[search->system->n + 1], &scope,
                                  gathering->arena);
}
