/* Times a map on one thread beside the plain loop, which runs on evenly spaced columns.
 *
 *     maps MODEL GRID     prints one line of JSON, and fails if the two disagree */
#include "agreement.h"
#include "base/limits.h"
#include "base/vector.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

static const model *const MODELS[] = {&CANNIBALISM,   &ISOLA,     &REACTOR,        &CHAIN,
                                      &MALARIA,       &PATCHES,   &HODGKIN_HUXLEY, &MORRIS_LECAR,
                                      &FEEDBACK_LOOP, &GESTATION, &PARASITOID,     NULL};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Returns the seconds that a cell takes. The comparison is not timed. */
static double time_loop(const model *own, const hz_map *map, agreement *tally)
{
    static loop_cell cells[HZ_MAX_GRID];
    const int grid = map->request.grid, columns = hz_min(grid, own->columns);
    double seconds = 0;
    for (int i = 0; i < columns; i++) {
        const int column = (2 * i + 1) * grid / (2 * columns);
        for (int row = 0; row < grid; row++)
            cells[row].count = 0; /* so that no page fault is timed */
        const double start = now();
        loop_column(own, map->values[0][column], grid, map->values[1], cells);
        seconds += now() - start;
        compare_column(own, map, column, cells, tally);
    }
    return seconds / columns / grid;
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

static bool report(const model *own, const hz_map *map, double ours)
{
    struct rusage usage;
    agreement tally = {0};
    getrusage(RUSAGE_SELF, &usage);
    const double loop = time_loop(own, map, &tally);
    printf("{");
    if (own == &CANNIBALISM)
        compare_by_hand(map);
    printf("\"ours\": %g, \"loop\": %g, \"searches\": %ld, \"megabytes\": %ld, \"compared\": %ld, "
           "\"equal\": %ld, \"excused\": %ld, \"map_lacks\": %ld, \"loop_lacks\": %ld}\n",
           ours, loop, map->searches, usage.ru_maxrss / 1024, tally.compared, tally.equal,
           tally.excused, tally.map_lacks, tally.loop_lacks);
    return sides_agree(&tally);
}

static bool measure(const model *own, int grid)
{
    hz_map_request request = {.grid = grid, .parallel = {.threads = 1}, .kernel = hz_best_kernel()};
    hz_error error = {0};
    hz_model *loaded = NULL;
    hz_map map = {0};
    bool agreed = false;
    const double start = now();
    if (hz_model_load(own->path, NULL, &loaded, &error) == HZ_OK &&
        hz_axes_parse(loaded, own->x, own->y, request.axes, &error) == HZ_OK &&
        hz_map_plan(&map, loaded, &request, &error) == HZ_OK &&
        hz_map_compute(&map, &error) == HZ_OK)
        agreed = report(own, &map, (now() - start) / grid / grid);
    if (!agreed)
        fprintf(stderr, "%s: %s\n", own->name,
                error.status ? error.message : "the map and the loop disagree");
    hz_map_close(&map);
    hz_model_free(loaded);
    return agreed;
}

int main(int argc, char **argv)
{
    for (int i = 0; argc == 3 && MODELS[i]; i++)
        if (hz_same(MODELS[i]->name, argv[1]))
            return measure(MODELS[i], (int)strtol(argv[2], NULL, 10)) ? EXIT_SUCCESS : EXIT_FAILURE;
    fprintf(stderr, "usage: maps MODEL GRID\n");
    return EXIT_FAILURE;
}
