#include "analysis/map/survey.h"

#include "analysis/map/lattice.h"
#include "analysis/map/scatter.h"
#include "base/threads.h"
#include "base/vector.h"

/* The first searches, whose work sets the number of the others; the fewest in all; and the tasks
 * among which they are shared. */
enum { PILOT_SEARCHES = 8, LEAST_SEARCHES = 32, MOST_TASKS = 64 };

/* The work of all the scattered searches, in interval instructions. */
static const long SEARCH_BUDGET = 1500000;

/* Likewise for the wandering roots, each of which takes about so many Newton steps. */
enum { LEAST_WANDERERS = 256, MOST_WANDERERS = 1024, WANDERING_STEPS = 20 };
static const long WANDERING_BUDGET = 1000000;

typedef struct {
    long work;
    hz_completeness completeness;
} task_total;

typedef struct {
    hz_atlas *atlas;
    const hz_search *search;
    int grid, count, tasks;
    hz_station *probes, *strays;
    int wanderers;
    hz_ints pieces;     /* those gathered */
    task_total *totals; /* by task */
    hz_arena *arenas;   /* by task */
    hz_lattice lattice;
    hz_arena arena;
} survey;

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
    self->totals = HZ_NEW(&self->arena, task_total, MOST_TASKS);
    if (self->arena.failed)
        return;
    const long each =
        1 + run_searches(self, hz_min(most, PILOT_SEARCHES), threads) / PILOT_SEARCHES;
    run_searches(self, (int)fmin(most, fmax(LEAST_SEARCHES, (double)SEARCH_BUDGET / (double)each)),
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

/* Whether some station near it has its signature. */
static bool is_explained(const survey *self, const hz_station *probe)
{
    const hz_ints near = hz_atlas_near(self->atlas, probe->place);
    HZ_EACH (const int, index, near) {
        const hz_station *station = &self->atlas->stations.items[*index];
        if (probe->opaque ? station->opaque : station->signature == probe->signature)
            return true;
    }
    return false;
}

/* A search that is not exhaustive may have missed a root that the atlas has. So what it witnesses
 * is their union, once all have been flooded. */
static void consult(survey *self, const hz_station *probe, bool witness)
{
    if (is_explained(self, probe) &&
        (!witness || probe->opaque || hz_is_witnessed(self->atlas, probe)))
        return;
    hz_arena_reset(&self->lattice.scratch);
    if (probe->opaque) {
        hz_lattice_plant(&self->lattice, probe);
        return;
    }
    hz_gathering gathering =
        hz_gather_at(&self->atlas->window, probe->place, &self->lattice.scratch);
    hz_gather_own(&gathering, probe);
    hz_atlas_gather(self->atlas, &gathering, NULL);
    hz_station whole = hz_lattice_judge(&self->lattice, &gathering, false);
    whole = whole.opaque ? *probe : whole;
    if (witness)
        hz_atlas_witness(self->atlas, &whole);
    else if (!is_explained(self, &whole))
        hz_lattice_plant(&self->lattice, &whole);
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
    hz_arena_reset(&self->lattice.scratch);
    hz_gathering gathering =
        hz_gather_at(&self->atlas->window, stray->place, &self->lattice.scratch);
    hz_atlas_gather(self->atlas, &gathering, NULL);
    const int known = gathering.roots.count;
    hz_gather_own(&gathering, stray);
    if (gathering.roots.count == known || !hz_lists_root(&gathering, stray->roots.items[0]))
        return;
    hz_gather_partners(&gathering, stray);
    hz_lattice_plant(&self->lattice,
                     (hz_station[]){hz_lattice_witnessed(&self->lattice, &gathering)});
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

static void explore(survey *self, int threads)
{
    const hz_arena *owner = &self->search->system->arena;
    hz_lattice_open(&self->lattice, self->atlas);
    for (int witness = 0; witness < 2; witness++)
        for (int k = 0; k < self->count && !owner->failed; k++)
            consult(self, &self->probes[k], witness);
    hz_lattice_settle(&self->lattice);
    if (!owner->failed)
        send_wanderers(self, threads);
    hz_lattice_settle(&self->lattice);
    hz_lattice_close(&self->lattice);
}

int hz_survey(hz_atlas *atlas, hz_window window, int grid, int threads)
{
    const hz_arena empty = {.owner = &window.search->system->arena};
    hz_arena arenas[MOST_TASKS];
    survey self = {
        .atlas = atlas, .search = window.search, .grid = grid, .arenas = arenas, .arena = empty};
    *atlas = (hz_atlas){.window = window, .arena = empty};
    for (int task = 0; task < MOST_TASKS; task++)
        arenas[task] = empty;
    search_scattered(&self, threads);
    measure_states(&self);
    if (!empty.owner->failed)
        explore(&self, threads);
    for (int task = 0; task < MOST_TASKS; task++)
        hz_arena_free(&arenas[task]);
    hz_arena_free(&self.arena);
    return self.count;
}
