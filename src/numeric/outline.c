/* A scanned line is a list of runs, each of one class. Runs that continue each other from line to
 * line make a strip. */
#include "numeric/outline.h"

#include "base/threads.h"
#include "base/vector.h"

#include <assert.h>
#include <stdlib.h>

/* Limits of work: the lines taken from the grid, and those added between two of them. */
enum { MAX_LINES = 200, MAX_REFINEMENTS = 40 };

/* Probes keep this far inside the square, on whose edge a model is often degenerate. */
static const double EDGE = 1e-6;

/* The weights of the ends in a bisection. They miss the round numbers, where a boundary often lies
 * exactly and has a class of its own. */
static const double LOW_WEIGHT = 0.5003, HIGH_WEIGHT = 0.4997;

/* A run thinner than so many resolutions is such a boundary, and no region. */
static const double SLIVER = 1.5;

/* A line is added where a boundary moves by this share of the height; a judgement of the eye. */
static const double LARGEST_RISE = 0.015;

/* The heights at which narrow upright regions are sought between the guides. */
enum { LEVELS = 5 };
static const double FIRST_LEVEL = 0.1, LEVEL_SPACING = 0.2;

/* A class known at one height; in a finished line, the class up to that height. */
typedef struct {
    double y;
    int class;
} sample;

typedef HZ_LIST(sample) samples;

typedef struct {
    double x;
    int column; /* of the grid, or -1 */
    samples runs;
} line;

typedef HZ_LIST(line) lines;

/* Sorts by the first member, which is a double in samples and in lines. */
static void sort_by_place(void *items, int count, size_t size)
{
    if (count > 1)
        qsort(items, (size_t)count, size, hz_ascending);
}

static sample probe(const hz_partition *partition, double x, double y)
{
    return (sample){y, partition->classify(partition->context, (hz_xy){x, y})};
}

/* The places midway between neighbouring guides that are closer than `reach`. */
static hz_doubles between_guides(hz_arena *arena, const hz_partition *partition, double at,
                                 bool swapped, double reach)
{
    hz_doubles crossings = {0}, middles = {0};
    HZ_EACH (const hz_polyline, guide, partition->guides)
        hz_path_crossings(arena, *guide, at, swapped, &crossings);
    sort_by_place(crossings.items, crossings.count, sizeof(double));
    for (int i = 1; i < crossings.count; i++) {
        const double gap = crossings.items[i] - crossings.items[i - 1],
                     middle = crossings.items[i] - 0.5 * gap;
        if (gap > partition->resolution && gap < reach && middle > 0 && middle < 1)
            HZ_APPEND(arena, middles, middle);
    }
    return middles;
}

static void add_run(hz_arena *arena, const hz_partition *partition, samples *runs, sample run)
{
    sample *last = runs->count > 0 ? &runs->items[runs->count - 1] : NULL;
    const bool sliver = run.y - (last ? last->y : 0) < SLIVER * partition->resolution;
    if (last && (sliver || last->class == run.class))
        last->y = run.y;
    else if (!sliver)
        HZ_APPEND(arena, *runs, run);
}

static void locate_changes(hz_arena *arena, const hz_partition *partition, line *scan, sample low,
                           sample high)
{
    if (low.class == high.class)
        return;
    const double middle = LOW_WEIGHT * low.y + HIGH_WEIGHT * high.y;
    if (high.y - low.y < partition->resolution) {
        add_run(arena, partition, &scan->runs, (sample){middle, low.class});
        return;
    }
    const sample inner = probe(partition, scan->x, middle);
    locate_changes(arena, partition, scan, low, inner);
    locate_changes(arena, partition, scan, inner, high);
}

/* `known` holds what neighbouring lines suggest; the grid, the guides and the edges add more. */
static void scan_line(hz_arena *arena, const hz_partition *partition, line *scan, samples known)
{
    const int grid = partition->grid;
    const hz_doubles thin = between_guides(arena, partition, scan->x, false, 1);
    HZ_EACH (const double, y, thin)
        HZ_APPEND(arena, known, probe(partition, scan->x, *y));
    const bool on_grid = scan->column >= 0 && partition->cells;
    const int count = on_grid || known.count == thin.count ? grid : 0;
    for (int j = 0; j < count; j++) {
        const double y = (j + 0.5) / count;
        HZ_APPEND(arena, known,
                  on_grid ? ((sample){y, partition->cells[(long)scan->column * grid + j]})
                          : probe(partition, scan->x, y));
    }
    HZ_APPEND(arena, known, probe(partition, scan->x, EDGE));
    if (!HZ_PUSH(arena, known, probe(partition, scan->x, 1 - EDGE)))
        return;
    sort_by_place(known.items, known.count, sizeof(sample));
    for (int i = 1; i < known.count; i++)
        locate_changes(arena, partition, scan, known.items[i - 1], known.items[i]);
    add_run(arena, partition, &scan->runs, (sample){1, known.items[known.count - 1].class});
}

static double run_bottom(const line *scan, int run)
{
    return run > 0 ? scan->runs.items[run - 1].y : 0;
}

static bool same_classes(const line *a, const line *b)
{
    bool same = a->runs.count == b->runs.count;
    for (int i = 0; same && i < a->runs.count; i++)
        same = a->runs.items[i].class == b->runs.items[i].class;
    return same;
}

static line scan_between(hz_arena *arena, const hz_partition *partition, const line *left,
                         const line *right, double x)
{
    line scan = {.x = x, .column = -1};
    samples known = {0};
    for (int side = 0; side < 2; side++) {
        const line *neighbour = side ? right : left;
        for (int i = 0; i < neighbour->runs.count; i++)
            HZ_APPEND(
                arena, known,
                probe(partition, x, 0.5 * (run_bottom(neighbour, i) + neighbour->runs.items[i].y)));
    }
    scan_line(arena, partition, &scan, known);
    return scan;
}

/* Appends the lines needed strictly between two. */
static void refine(hz_arena *arena, const hz_partition *partition, const line *left,
                   const line *right, lines *added)
{
    bool alike = same_classes(left, right);
    for (int i = 0; alike && i < left->runs.count; i++)
        alike = fabs(left->runs.items[i].y - right->runs.items[i].y) < LARGEST_RISE;
    if (alike || right->x - left->x < 2 * partition->resolution || added->count > MAX_REFINEMENTS)
        return;
    const line middle =
        scan_between(arena, partition, left, right, LOW_WEIGHT * left->x + HIGH_WEIGHT * right->x);
    HZ_APPEND(arena, *added, middle);
    refine(arena, partition, left, &middle, added);
    refine(arena, partition, &middle, right, added);
}

static lines first_lines(hz_arena *arena, const hz_partition *partition)
{
    const int count = hz_min(partition->grid, MAX_LINES);
    lines scans = {0};
    HZ_APPEND(arena, scans, ((line){.x = EDGE, .column = -1}));
    HZ_APPEND(arena, scans, ((line){.x = 1 - EDGE, .column = -1}));
    for (int i = 0; i < count; i++) {
        const int column = (int)((i + 0.5) * partition->grid / count);
        HZ_APPEND(arena, scans, ((line){.x = (column + 0.5) / partition->grid, .column = column}));
    }
    for (int level = 0; level < LEVELS; level++) {
        const hz_doubles narrow = between_guides(
            arena, partition, FIRST_LEVEL + LEVEL_SPACING * level, true, 1.0 / count);
        HZ_EACH (const double, x, narrow)
            HZ_APPEND(arena, scans, ((line){.x = *x, .column = -1}));
    }
    sort_by_place(scans.items, scans.count, sizeof(line));
    return scans;
}

static void extend(hz_arena *arena, hz_strip *strip, const line *scan, int run, double x)
{
    HZ_APPEND(arena, strip->lower, ((hz_xy){x, run_bottom(scan, run)}));
    HZ_APPEND(arena, strip->upper, ((hz_xy){x, scan->runs.items[run].y}));
}

/* The run of `before` that run number `run` of `scan` continues, or -1. */
static int predecessor(const line *before, const line *scan, int run, const int *open)
{
    if (same_classes(before, scan))
        return run;
    for (int i = 0; i < before->runs.count; i++)
        if (open[i] >= 0 && before->runs.items[i].class == scan->runs.items[run].class &&
            run_bottom(before, i) < scan->runs.items[run].y &&
            run_bottom(scan, run) < before->runs.items[i].y)
            return i;
    return -1;
}

/* Where the classes change, every strip steps at the middle of the gap, so none leaves a hole. */
static int *link_line(hz_arena *arena, const line *before, const line *scan, int *open,
                      hz_strips *strips)
{
    const bool step = !same_classes(before, scan);
    const double middle = before->runs.count ? 0.5 * (before->x + scan->x) : 0;
    int *next = HZ_NEW(arena, int, scan->runs.count);
    for (int i = 0; step && open && strips->items && i < before->runs.count; i++)
        extend(arena, &strips->items[open[i]], before, i, middle);
    for (int run = 0; run < scan->runs.count; run++) {
        const int earlier = open && strips->items ? predecessor(before, scan, run, open) : -1;
        if (earlier < 0)
            HZ_APPEND(arena, *strips, ((hz_strip){.class = scan->runs.items[run].class}));
        if (arena->failed)
            return NULL;
        next[run] = earlier < 0 ? strips->count - 1 : open[earlier];
        if (earlier >= 0)
            open[earlier] = -1;
        if (step)
            extend(arena, &strips->items[next[run]], scan, run, middle);
        extend(arena, &strips->items[next[run]], scan, run, scan->x);
    }
    return next;
}

/* Each of the first lines has an arena, and a list of the lines added before it. */
typedef struct {
    const hz_partition *partition;
    hz_arena *arenas;
    line *scans;
    lines *added;
} scanning;

static void scan_task(void *context, int i)
{
    const scanning *job = context;
    scan_line(&job->arenas[i], job->partition, &job->scans[i], (samples){0});
}

static void refine_task(void *context, int i)
{
    const scanning *job = context;
    refine(&job->arenas[i + 1], job->partition, &job->scans[i], &job->scans[i + 1],
           &job->added[i + 1]);
}

hz_strips hz_outline(hz_arena *arena, const hz_partition *partition)
{
    assert(partition->resolution > 0);
    lines scans = first_lines(arena, partition);
    const int count = scans.count;
    hz_arena *arenas = HZ_NEW(arena, hz_arena, count);
    lines *added = HZ_NEW(arena, lines, count);
    hz_strips strips = {0};
    if (!added)
        return strips;
    for (int i = 0; i < count; i++)
        arenas[i].owner = arena;
    scanning job = {partition, arenas, scans.items, added};
    hz_run_tasks(partition->threads, count, scan_task, &job);
    hz_run_tasks(partition->threads, count - 1, refine_task, &job);
    for (int i = 0; i < count; i++)
        HZ_EACH (const line, scan, added[i])
            HZ_APPEND(arena, scans, *scan);
    sort_by_place(scans.items, scans.count, sizeof(line));
    const line none = {0};
    int *open = NULL;
    for (int i = 0; i < scans.count && !arena->failed; i++)
        open = link_line(arena, i ? &scans.items[i - 1] : &none, &scans.items[i], open, &strips);
    for (int i = 0; i < count; i++)
        hz_arena_free(&arenas[i]);
    return strips;
}

bool hz_strips_have(hz_strips strips, int class)
{
    HZ_EACH (const hz_strip, strip, strips)
        if (strip->class == class)
            return true;
    return false;
}
