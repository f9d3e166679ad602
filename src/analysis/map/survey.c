#include "analysis/map/survey.h"

#include "analysis/map/scatter.h"
#include "base/threads.h"
#include "base/vector.h"

/* The first searches, whose work sets the number of the others; the fewest in all; and how many
 * make one task. */
enum { PILOT_SEARCHES = 8, LEAST_SEARCHES = 32, MOST_TASKS = 64 };

/* The work of all the scattered searches, in interval instructions. */
static const long SEARCH_BUDGET = 1500000;

/* Likewise for the wandering roots, each of which takes about so many Newton steps. */
enum { LEAST_WANDERERS = 256, MOST_WANDERERS = 2048, WANDERING_STEPS = 20 };
static const long WANDERING_BUDGET = 1000000;

/* A link is bisected down to 1/4096 of the window. New stations may split it so many times over. */
enum { BISECTIONS = 8, MAX_SPLITS = 6, MAX_STATIONS = 4000 };

/* The lattice keeps off the window's edges, and off round values, where models degenerate. */
static const hz_rectangle LATTICE = {
    .left = 1.3e-4, .right = 1 - 1.9e-4, .bottom = 2.3e-4, .top = 1 - 0.7e-4};

/* A station this near a square, in the unit square, serves it too. */
static const double REACH = 1e-3;

enum { SIDE = HZ_SQUARES + 1 };

typedef struct {
    int ends[2];
    int seen[2]; /* the number of roots at each end when they were last exchanged, or -1 */
    int splits;
    bool examined;
} link;

typedef struct {
    hz_atlas *atlas;
    const hz_search *search;
    int grid, count, tasks;
    hz_station *probes, *strays;
    int wanderers;
    hz_ints pieces;             /* those gathered */
    hz_equilibrium_set *totals; /* by task: only the work and the completeness */
    hz_arena *arenas;           /* by task */
    HZ_LIST(link) links;
    hz_arena arena, scratch;
} survey;

static hz_station *station_at(const survey *self, int index)
{
    return &self->atlas->stations.items[index];
}

static void search_task(void *job, int task)
{
    survey *self = job;
    hz_arena scratch = {.owner = &self->arena};
    for (int index = task; index < self->count; index += self->tasks) {
        const hz_cell cell = hz_spread_cell(self->grid, index, self->count);
        hz_arena_reset(&scratch);
        const hz_gathering none =
            hz_gather_at(&self->atlas->window, hz_cell_place(self->grid, cell), &scratch);
        const hz_equilibrium_set set = hz_gathered_set(&none, true);
        self->probes[index] = hz_station_of(self->search, none.place, &set, &self->arenas[task]);
        self->totals[task].work += set.work;
        if (set.completeness != HZ_INCOMPLETE)
            self->totals[task].completeness =
                hz_weaker(self->totals[task].completeness, set.completeness);
    }
    hz_arena_free(&scratch);
}

static long run_searches(survey *self, int count, int threads)
{
    long work = 0;
    self->count = count;
    self->tasks = hz_min(count, MOST_TASKS);
    hz_run_tasks(threads, self->tasks, search_task, self);
    for (int task = 0; task < self->tasks; task++) {
        work += self->totals[task].work;
        self->atlas->completeness =
            hz_weaker(self->atlas->completeness, self->totals[task].completeness);
    }
    self->atlas->searches += count;
    return work;
}

static void search_scattered(survey *self, int threads)
{
    const int most = self->grid * hz_scattered_in_column(self->grid);
    self->probes = HZ_NEW(&self->arena, hz_station, most);
    self->totals = HZ_NEW(&self->arena, hz_equilibrium_set, MOST_TASKS);
    if (self->arena.failed)
        return;
    const long each =
        1 + run_searches(self, hz_min(most, PILOT_SEARCHES), threads) / PILOT_SEARCHES;
    run_searches(self, (int)fmin(most, fmax(LEAST_SEARCHES, (double)(SEARCH_BUDGET / each))),
                 threads);
}

/* The geometric mean of each state where it is not zero; 1 if it always is. */
static void measure_states(survey *self)
{
    double *typical = HZ_NEW(&self->atlas->arena, double, self->search->system->inputs);
    for (int i = 0; typical && i < self->search->system->n; i++) {
        double sum = 0, count = 0;
        for (int k = 0; k < self->count; k += 1 + self->count / LEAST_SEARCHES)
            HZ_EACH (const hz_known_root, root, self->probes[k].roots)
                if (root->point[i] != 0) {
                    sum += log(fabs(root->point[i]));
                    count++;
                }
        typical[i] = count > 0 ? exp(sum / count) : 1;
    }
    self->atlas->window.typical = typical;
}

static hz_gathering gather_at(survey *self, hz_xy place)
{
    return hz_gather_at(&self->atlas->window, place, &self->scratch);
}

static hz_station judged(survey *self, const hz_gathering *gathering, bool global)
{
    const hz_equilibrium_set set = hz_gathered_set(gathering, global);
    const hz_station station = hz_station_of(self->search, gathering->place, &set, &self->scratch);
    if (global) {
        hz_atlas_witness(self->atlas, &station);
        self->atlas->searches++;
    }
    return station;
}

static hz_station witnessed(survey *self, const hz_gathering *gathering)
{
    const hz_station local = judged(self, gathering, false);
    return hz_is_witnessed(self->atlas, &local) ? local : judged(self, gathering, true);
}

static void add_link(survey *self, int from, int to, int splits)
{
    if (from >= 0 && to >= 0)
        HZ_APPEND(&self->arena, self->links, ((link){{from, to}, {-1, -1}, splits, false}));
}

static void lay_lattice(survey *self)
{
    for (int at = 0; at < SIDE * SIDE; at++) {
        const int i = at / SIDE, j = at % SIDE;
        hz_arena_reset(&self->scratch);
        const hz_gathering none = gather_at(
            self, (hz_xy){LATTICE.left + (LATTICE.right - LATTICE.left) * i / HZ_SQUARES,
                          LATTICE.bottom + (LATTICE.top - LATTICE.bottom) * j / HZ_SQUARES});
        const hz_station corner = judged(self, &none, false);
        hz_atlas_add(self->atlas, &corner, REACH);
        add_link(self, i > 0 ? at - SIDE : -1, at, 0);
        add_link(self, j > 0 ? at - 1 : -1, at, 0);
    }
}

/* Gives `to` the roots of `from` that it lacks. True if the two are alike, root for root. */
static bool pass_roots(survey *self, const hz_station *from, hz_station *to)
{
    hz_gathering gathering = gather_at(self, to->place);
    hz_gather_own(&gathering, to);
    const int own = gathering.roots.count, lost = hz_gather_from(&gathering, from, false);
    if (gathering.roots.count == own)
        return lost < 0 && from->signature == to->signature;
    const hz_station richer = judged(self, &gathering, false);
    if (!richer.opaque && richer.roots.count > to->roots.count)
        *to = hz_station_copy(self->search, &richer, &self->atlas->arena);
    return false;
}

static void flood(survey *self)
{
    for (bool stale = true; stale && !self->atlas->arena.failed;) {
        stale = false;
        HZ_EACH (link, own, self->links) {
            hz_station *a = station_at(self, own->ends[0]), *b = station_at(self, own->ends[1]);
            if (own->seen[0] == a->roots.count && own->seen[1] == b->roots.count)
                continue;
            hz_arena_reset(&self->scratch);
            own->examined = pass_roots(self, a, b);
            if (!own->examined)
                own->examined = pass_roots(self, b, a);
            own->seen[0] = a->roots.count;
            own->seen[1] = b->roots.count;
            stale = true;
        }
    }
}

/* Links the station to the corners of its square. */
static void plant(survey *self, const hz_station *station)
{
    const hz_ints near = hz_atlas_near(self->atlas, station->place);
    const int index =
        self->atlas->stations.count < MAX_STATIONS ? hz_atlas_add(self->atlas, station, REACH) : -1;
    for (int k = 0; k < hz_min(near.count, 4) && !station->opaque; k++)
        add_link(self, near.items[k], index, 0);
    flood(self);
}

/* 1 if some station near it has its signature, and 2 if all do. */
static int agreement(const survey *self, const hz_station *probe)
{
    const hz_ints near = hz_atlas_near(self->atlas, probe->place);
    int alike = 0;
    HZ_EACH (const int, index, near)
        alike += probe->opaque ? station_at(self, *index)->opaque
                               : station_at(self, *index)->signature == probe->signature;
    return (alike > 0) + (alike == near.count);
}

/* A search that is not exhaustive may have missed a root that the atlas has. So what it witnesses
 * is their union, once all have been flooded. */
static void consult(survey *self, const hz_station *probe, bool witness)
{
    if (agreement(self, probe) > 0 &&
        (!witness || probe->opaque || hz_is_witnessed(self->atlas, probe)))
        return;
    hz_arena_reset(&self->scratch);
    if (probe->opaque) {
        plant(self, probe);
        return;
    }
    hz_gathering gathering = gather_at(self, probe->place);
    hz_gather_own(&gathering, probe);
    hz_atlas_gather(self->atlas, &gathering, NULL);
    hz_station whole = judged(self, &gathering, false);
    whole = whole.opaque ? *probe : whole;
    if (witness)
        hz_atlas_witness(self->atlas, &whole);
    else if (agreement(self, &whole) == 0)
        plant(self, &whole);
}

/* The station of a wandering root, if the atlas lacks that root; otherwise one with no roots. */
static hz_station wander(const survey *self, int index, int piece, hz_arena *arena)
{
    const hz_atlas *atlas = self->atlas;
    uint64_t seed = hz_mix((uint64_t)index);
    hz_xy place = hz_cell_place(self->grid, hz_spread_cell(self->grid, index, 1));
    hz_gathering start = hz_gather_at(&atlas->window, place, arena);
    hz_atlas_gather(atlas, &start, NULL);
    hz_known_root root = {piece, hz_wander(&start, piece, &seed, &place)};
    if (!root.point)
        return (hz_station){.place = place};
    hz_gathering end = hz_gather_at(&atlas->window, place, arena);
    hz_atlas_gather(atlas, &end, NULL);
    const int known = end.roots.count;
    const hz_station alone = {.place = place, .roots = {&root, 1, 0}};
    hz_gather_own(&end, &alone);
    return end.roots.count > known ? hz_station_copy(self->search, &alone, arena)
                                   : (hz_station){.place = place};
}

static void wander_task(void *job, int task)
{
    const survey *self = job;
    hz_arena scratch = {.owner = &self->arena};
    for (int index = task; index < self->wanderers; index += MOST_TASKS) {
        hz_arena_reset(&scratch);
        const hz_station found =
            wander(self, index, self->pieces.items[index % self->pieces.count], &scratch);
        self->strays[index] = hz_station_copy(self->search, &found, &self->arenas[task]);
    }
    hz_arena_free(&scratch);
}

static void plant_stray(survey *self, const hz_station *stray)
{
    hz_arena_reset(&self->scratch);
    hz_gathering gathering = gather_at(self, stray->place);
    hz_atlas_gather(self->atlas, &gathering, NULL);
    const int known = gathering.roots.count;
    hz_gather_own(&gathering, stray);
    if (gathering.roots.count == known || !hz_lists_root(&gathering, stray->roots.items[0]))
        return;
    hz_gather_partners(&gathering, stray);
    plant(self, (hz_station[]){witnessed(self, &gathering)});
}

/* For equilibria that touch no others, in places that no global search has visited. */
static void send_wanderers(survey *self, int threads)
{
    long work = 0;
    for (int k = 0; k < self->search->pieces.list.count; k++)
        if (self->atlas->window.gathered[k] && HZ_PUSH(&self->arena, self->pieces, k))
            work +=
                WANDERING_STEPS * hz_newton_step_cost(&self->search->plans[k].pruning.equations);
    self->wanderers =
        (int)hz_clamp((double)WANDERING_BUDGET * self->pieces.count / (double)(work + 1),
                      LEAST_WANDERERS, MOST_WANDERERS);
    self->strays = HZ_NEW(&self->arena, hz_station, self->wanderers);
    if (!self->strays)
        return;
    hz_run_tasks(threads, MOST_TASKS, wander_task, self);
    for (int k = 0; k < self->wanderers; k++)
        if (self->strays[k].roots.count > 0)
            plant_stray(self, &self->strays[k]);
}

static void witness_station(survey *self, int index)
{
    hz_station *station = station_at(self, index);
    if (hz_is_witnessed(self->atlas, station))
        return;
    hz_arena_reset(&self->scratch);
    hz_gathering gathering = gather_at(self, station->place);
    hz_gather_own(&gathering, station);
    const hz_station found = judged(self, &gathering, true);
    *station = hz_station_copy(self->search, &found, &self->atlas->arena);
    flood(self);
}

static void split(survey *self, link whole, const hz_station *middle)
{
    if (whole.splits >= MAX_SPLITS || self->atlas->stations.count >= MAX_STATIONS)
        return;
    const int index = hz_atlas_add(self->atlas, middle, REACH);
    for (int side = 0; side < 2; side++)
        add_link(self, whole.ends[side], index, whole.splits + 1);
    flood(self);
}

/* Two stations on either side of a boundary. If they have the same signature, a root has ended and
 * another has taken its place; then both were there together, and a global search is worth its
 * cost. */
static void seek_partners(survey *self, link whole, const hz_station *sides)
{
    for (int side = 0; side < 2; side++) {
        hz_gathering gathering = gather_at(self, sides[side].place);
        hz_gather_own(&gathering, &sides[side]);
        const int own = gathering.roots.count;
        hz_gather_partners(&gathering, &sides[side]);
        if (gathering.roots.count == own)
            continue;
        const hz_station richer = judged(self, &gathering, false);
        if (!richer.opaque && richer.roots.count > sides[side].roots.count) {
            split(self, whole, (hz_station[]){witnessed(self, &gathering)});
            return;
        }
    }
}

static void bisect(survey *self, link whole)
{
    hz_station sides[] = {*station_at(self, whole.ends[0]), *station_at(self, whole.ends[1])};
    hz_arena_reset(&self->scratch);
    for (int level = 0; level < BISECTIONS && !sides[0].opaque && !sides[1].opaque; level++) {
        hz_gathering gathering =
            gather_at(self, (hz_xy){0.5 * (sides[0].place.x + sides[1].place.x),
                                    0.5 * (sides[0].place.y + sides[1].place.y)});
        const int lost[] = {hz_gather_from(&gathering, &sides[0], true),
                            hz_gather_from(&gathering, &sides[1], true)};
        const hz_station middle = witnessed(self, &gathering);
        const bool alike[] = {middle.signature == sides[0].signature,
                              middle.signature == sides[1].signature};
        if (middle.opaque || (!alike[0] && !alike[1])) {
            split(self, whole, &middle);
            return;
        }
        if (alike[0] && alike[1] && lost[0] < 0 && lost[1] < 0)
            return;
        sides[alike[0] && alike[1] ? lost[0] >= 0 : alike[1]] = middle;
    }
    if (!sides[0].opaque && !sides[1].opaque)
        seek_partners(self, whole, sides);
}

static void examine_links(survey *self)
{
    for (bool stale = true; stale && !self->atlas->arena.failed;) {
        stale = false;
        for (int k = 0; k < self->links.count; k++)
            if (!self->links.items[k].examined) {
                stale = self->links.items[k].examined = true;
                bisect(self, self->links.items[k]);
            }
    }
}

int hz_survey(hz_atlas *atlas, hz_window window, int grid, int threads)
{
    const hz_search *search = window.search;
    const hz_arena empty = {.owner = &search->system->arena};
    hz_arena arenas[MOST_TASKS];
    survey self = {.atlas = atlas,
                   .search = search,
                   .grid = grid,
                   .arenas = arenas,
                   .arena = empty,
                   .scratch = empty};
    *atlas = (hz_atlas){.window = window, .arena = empty};
    for (int task = 0; task < MOST_TASKS; task++)
        arenas[task] = empty;
    search_scattered(&self, threads);
    measure_states(&self);
    lay_lattice(&self);
    for (int witness = 0; witness < 2; witness++)
        for (int k = 0; k < self.count && !search->system->arena.failed; k++)
            consult(&self, &self.probes[k], witness);
    for (int round = 0; round < 2 && !search->system->arena.failed; round++) {
        flood(&self);
        for (int k = 0; k < atlas->stations.count; k++)
            if (round == 0 || !atlas->stations.items[k].opaque)
                witness_station(&self, k);
        examine_links(&self);
        if (round == 0)
            send_wanderers(&self, threads);
    }
    for (int task = 0; task < MOST_TASKS; task++)
        hz_arena_free(&arenas[task]);
    hz_arena_free(&self.arena);
    hz_arena_free(&self.scratch);
    return self.count;
}
