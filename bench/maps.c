/* Times a map on one thread beside the plain loop: in each cell, for each warm-started
 * equilibrium, two Newton steps by dgesv and then dgeev. The loop is timed on every 20th column.
 *
 *     maps MODEL GRID     prints one line of JSON */
#include "analysis/equilibria/naming.h"
#include "analysis/map/map.h"
#include "base/limits.h"
#include "base/vector.h"
#include "models.h"

#include <lapacke.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

enum { COLUMN_STRIDE = 20, WORK = 200 };

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Returns the largest real part, or NaN if Newton has not converged. */
static double solve_cell(const model *own, double p, double q, double *state)
{
    const int n = own->n;
    double f[MAX_STATES], jacobian[MAX_STATES * MAX_STATES], re[MAX_STATES], im[MAX_STATES],
        work[WORK], largest = -INFINITY;
    int pivots[MAX_STATES];
    for (int step = 0; step < 2; step++) {
        own->rates(state, p, q, f, jacobian);
        LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, jacobian, n, pivots, f, n);
        hz_axpy(n, -1, f, state);
    }
    for (int i = 0; i < n; i++)
        if (!(fabs(f[i]) <= 1e-4 * fabs(state[i]) + 1e-12))
            return NAN;
    own->rates(state, p, q, f, jacobian);
    LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, jacobian, n, re, im, NULL, 1, NULL, 1, work,
                       WORK);
    for (int i = 0; i < n; i++)
        largest = fmax(largest, re[i]);
    return largest;
}

/* Whether the map lists this equilibrium with this stability; one outside the domain agrees. */
static bool agrees(const hz_map *map, int column, int row, const double *state, double largest)
{
    hz_interval box[MAX_STATES + 3] = {{0}};
    hz_arena arena = {0};
    bool listed = isnan(largest) || fabs(largest) < 1e-7;
    for (int i = 0; i < map->system.n; i++) {
        box[i] = hz_point(fabs(state[i]) < 1e-9 ? 0 : state[i]);
        listed |= box[i].lo < 0;
    }
    const char *name = hz_name_of(&map->system, &map->search.names, &arena, box);
    const hz_region *region =
        &map->regions.list.items[map->cells[(long)column * map->request.grid + row]];
    for (int i = 0; i < region->count; i++)
        listed |= hz_same(region->labels[i].name, name) &&
                  (region->labels[i].stability == HZ_STABLE) == (largest < 0);
    hz_arena_free(&arena);
    return listed;
}

/* Returns the seconds a cell takes, and counts disagreements if asked to. */
static double plain_loop(const model *own, const hz_map *map, long *disagreements)
{
    const int grid = map->request.grid, stride = COLUMN_STRIDE * hz_max(1, grid / 2000);
    const double start = now();
    long cells = 0;
    for (int column = stride / 2; column < grid; column += stride) {
        double states[MAX_TRACKED][MAX_STATES];
        bool warm[MAX_TRACKED] = {false};
        for (int row = 0; row < grid; row++, cells++)
            for (int k = 0; k < own->tracked; k++) {
                if (!warm[k])
                    own->guess(k, map->values[0][column], map->values[1][row], states[k]);
                const double largest =
                    isfinite(states[k][0])
                        ? solve_cell(own, map->values[0][column], map->values[1][row], states[k])
                        : NAN;
                warm[k] = !isnan(largest);
                if (disagreements)
                    *disagreements += !agrees(map, column, row, states[k], largest);
            }
    }
    return (now() - start) / (double)cells;
}

static void compare_by_hand(const hz_map *map)
{
    const int grid = map->request.grid;
    static unsigned char row[HZ_MAX_GRID];
    const double start = now();
    long surplus = hand_vectorised(grid, map->values[0], map->values[1], row);
    const double seconds = now() - start;
    HZ_EACH (const hz_region, region, map->regions.list)
        for (int i = 0; i < region->count; i++)
            surplus -=
                region->labels[i].stability == HZ_STABLE && hz_same(region->labels[i].name, "Estar")
                    ? region->cells
                    : 0;
    printf("\"hand\": %g, \"hand_disagreements\": %ld, ", seconds / grid / grid, labs(surplus));
}

static hz_status measure(const model *own, int grid, hz_error *error)
{
    hz_map_request request = {.grid = grid, .parallel = {.threads = 1}, .kernel = hz_best_kernel()};
    hz_model *loaded = NULL;
    hz_map map = {0};
    const double start = now();
    if (hz_model_load(own->path, NULL, &loaded, error) == HZ_OK &&
        hz_axes_parse(loaded, own->x, own->y, request.axes, error) == HZ_OK &&
        hz_map_plan(&map, loaded, &request, error) == HZ_OK &&
        hz_map_compute(&map, error) == HZ_OK) {
        const double ours = (now() - start) / grid / grid;
        struct rusage usage;
        long disagreements = 0;
        getrusage(RUSAGE_SELF, &usage);
        plain_loop(own, &map, &disagreements);
        printf("{");
        if (own == MODELS)
            compare_by_hand(&map);
        printf("\"ours\": %g, \"loop\": %g, \"disagreements\": %ld, \"searches\": %ld, "
               "\"megabytes\": %ld}\n",
               ours, plain_loop(own, &map, NULL), disagreements, map.searches,
               usage.ru_maxrss / 1024);
    }
    hz_map_close(&map);
    hz_model_free(loaded);
    return error->status;
}

int main(int argc, char **argv)
{
    hz_error error = {0};
    for (int i = 0; argc == 3 && i < MODEL_COUNT; i++)
        if (hz_same(MODELS[i].name, argv[1]) &&
            measure(&MODELS[i], (int)strtol(argv[2], NULL, 10), &error) == HZ_OK)
            return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.status ? error.message : "usage: maps MODEL GRID");
    return EXIT_FAILURE;
}
