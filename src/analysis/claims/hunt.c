#include "analysis/claims/hunt.h"

#include "base/vector.h"

#include <stdlib.h>

enum { MAX_RECORDS = 4096, TASKS = 256, MAX_POCKETS = 16, KEPT_REJECTS = 16 };

/* A point tried, in the unit cube. */
typedef struct {
    double unit[HZ_MAX_BOUND];
    hz_outcome outcome;
    uint64_t known, truths;
    double margins[2];
} record;

typedef HZ_LIST(record) records;

/* One task's arena and findings. It stops at its first failure, which is then its last record. */
typedef struct {
    const hz_claim *claim;
    int dimension, index;
    uint64_t seed;
    hz_arena arena, scratch;
    records kept;
    long rejected, passed, unconfirmed;
    bool failed;
} task;

typedef struct {
    const hz_claim *claim;
    const hz_crew *crew;
    hz_arena *arena;
    int dimension, wanted;
    int batch; /* draws in a task */
    long drawn;
    records met, unmet;
    records starts; /* of the tasks in hand */
    record failure;
    bool failed;
    hz_bag bag;
    uint64_t seed;
} hunter;

static record visit(task *job, const double *unit, int manner)
{
    double values[HZ_MAX_BOUND];
    hz_arena_reset(&job->scratch);
    hz_claim_values(job->claim, unit, values);
    const hz_trial trial = hz_try_claim(job->claim, values, manner, &job->scratch);
    record result = {.outcome = trial.outcome,
                     .known = trial.known,
                     .truths = trial.truths,
                     .margins = {trial.margins[0], trial.margins[1]}};
    hz_copy(job->dimension, unit, result.unit);
    job->passed += trial.outcome == HZ_PASSED;
    job->unconfirmed += trial.outcome == HZ_UNCONFIRMED;
    if (trial.outcome == HZ_FAILED && !job->failed)
        job->failed = HZ_PUSH(&job->arena, job->kept, result);
    return result;
}

static void keep(task *job, record point)
{
    if (!job->failed && (point.outcome != HZ_NOT_MET || job->rejected++ < KEPT_REJECTS))
        HZ_APPEND(&job->arena, job->kept, point);
}

/* What a task hands back, to this process or to others. */
typedef struct {
    long passed, unconfirmed;
    int count;
    bool failed;
    record records[];
} report;

typedef struct {
    const hunter *hunt;
    void (*work)(const hunter *, task *);
    int first_failure; /* later tasks are not needed */
    hz_parcel *parcels;
} shift;

static void carry_out(void *context, int index)
{
    shift *tasks = context;
    const hunter *hunt = tasks->hunt;
    task job = {.claim = hunt->claim,
                .dimension = hunt->dimension,
                .index = index,
                .arena = {.owner = hunt->arena},
                .scratch = {.owner = hunt->arena},
                .seed = hunt->seed * 7919 + (uint64_t)index * 104729};
    bool needed = false;
#pragma omp critical(hz_first_failure)
    needed = index < tasks->first_failure;
    if (needed && !hunt->claim->system.arena.failed)
        tasks->work(hunt, &job);
#pragma omp critical(hz_first_failure)
    tasks->first_failure = job.failed ? hz_min(index, tasks->first_failure) : tasks->first_failure;
    const size_t size = sizeof(report) + (size_t)job.kept.count * sizeof(record);
    report *found = job.arena.failed ? NULL : malloc(size);
    if (found)
        *found = (report){job.passed, job.unconfirmed, job.kept.count, job.failed};
    else
        hz_arena_fail(hunt->arena);
    for (int i = 0; found && i < job.kept.count; i++)
        found->records[i] = job.kept.items[i];
    tasks->parcels[index] = (hz_parcel){(char *)found, (long)size};
    hz_arena_free(&job.scratch);
    hz_arena_free(&job.arena);
}

static void merge(hunter *hunt, const report *found, bool sampling)
{
    hunt->bag.unconfirmed += found->unconfirmed;
    hunt->bag.probes += sampling ? 0 : found->passed;
    for (const record *point = found->records; point < found->records + found->count; point++) {
        records *list = point->outcome == HZ_NOT_MET ? &hunt->unmet : &hunt->met;
        if (sampling && hunt->bag.samples + hunt->bag.close < hunt->wanted) {
            hunt->bag.samples += point->outcome == HZ_PASSED || point->outcome == HZ_FAILED;
            hunt->bag.close += point->outcome >= HZ_TOO_CLOSE;
        }
        if (list->count < MAX_RECORDS)
            HZ_APPEND(hunt->arena, *list, *point);
    }
    hunt->failed = found->failed;
    if (found->failed)
        hunt->failure = found->records[found->count - 1];
}

static void run_tasks(hunter *hunt, int count, void (*work)(const hunter *, task *), bool sampling)
{
    shift tasks = {hunt, work, count, HZ_NEW(hunt->arena, hz_parcel, count)};
    hz_team *team = hunt->crew->team;
    if (!tasks.parcels || hunt->claim->system.arena.failed)
        return;
    hunt->seed += 1000003;
    hz_crew_share(hunt->crew, count, carry_out, &tasks);
    if (hunt->claim->system.arena.failed || (team && !team->exchange(team, count, tasks.parcels)))
        hz_arena_fail(hunt->arena);
    for (int i = 0; i < count; i++) {
        if (!hunt->failed && !hunt->arena->failed && tasks.parcels[i].bytes)
            merge(hunt, (const report *)(void *)tasks.parcels[i].bytes, sampling);
        free(tasks.parcels[i].bytes);
    }
}

static bool goes_on(const hunter *hunt)
{
    return !hunt->failed && !hunt->claim->system.arena.failed && hunt->bag.unconfirmed < 10;
}

static int shortfall(const hunter *hunt)
{
    return hunt->wanted - (int)(hunt->bag.samples + hunt->bag.close);
}

/* A Kronecker sequence, on the square roots of the primes. */
static void draw_batch(const hunter *hunt, task *job)
{
    double steps[HZ_MAX_BOUND], unit[HZ_MAX_BOUND];
    for (int j = 0, prime = 2; j < job->dimension; prime++) {
        int divisor = 2;
        while (prime % divisor)
            divisor++;
        if (divisor == prime)
            steps[j++] = hz_fraction(sqrt(prime));
    }
    for (int k = 0; k < hunt->batch && !job->failed; k++) {
        for (int j = 0; j < job->dimension; j++)
            unit[j] = hz_fraction(
                0.5 + steps[j] * (double)(1 + hunt->drawn + (long)job->index * hunt->batch + k));
        keep(job, visit(job, unit, HZ_PERSIST));
    }
}

static void draw_sample(hunter *hunt)
{
    const long most =
        (hunt->claim->long_run || hunt->claim->search.frozen ? 10L : 40L) * hunt->wanted;
    while (goes_on(hunt) && shortfall(hunt) > 0 && hunt->drawn < most) {
        const double yield =
            hunt->drawn > 0
                ? fmax(0.02, (double)(hunt->wanted - shortfall(hunt)) / (double)hunt->drawn)
                : 8;
        const double draws =
            fmin(ceil(1.02 * shortfall(hunt) / yield), (double)(most - hunt->drawn));
        const int tasks = (int)fmin(TASKS, draws);
        hunt->batch = (int)fmin(4096, ceil(draws / tasks));
        run_tasks(hunt, tasks, draw_batch, true);
        hunt->drawn += (long)tasks * hunt->batch;
        /* Where nearly every point is too close to call, more of them would not help. */
        if (hunt->bag.close > 100 + 4 * hunt->bag.samples)
            hunt->wanted = 0;
    }
}

/* A random step of about `reach`, in some of the coordinates. */
static void step_from(task *job, const double *from, double reach, double *to)
{
    const int alone =
        hz_random(&job->seed) < 0.3 ? (int)(hz_random(&job->seed) * job->dimension) : -1;
    for (int j = 0; j < job->dimension; j++)
        to[j] = alone >= 0 && j != alone
                    ? from[j]
                    : hz_clamp(from[j] + reach * (2 * hz_random(&job->seed) - 1), 0, 1);
}

/* What a descent lowers: outside the hypothesis its shortfall, and inside the conclusion's margin.
 */
static double badness(const record *point)
{
    const double value = point->outcome == HZ_NOT_MET  ? 100 - point->margins[0]
                         : point->outcome == HZ_PASSED ? point->margins[1]
                                                       : NAN;
    return isnan(value) ? INFINITY : value;
}

/* A random search with the one-fifth rule for its reach. */
static record descend(task *job, record best, int steps, bool to_hypothesis)
{
    double unit[HZ_MAX_BOUND], reach = 0.1;
    for (int step = 0; step < steps && reach > 1e-11 && !job->failed &&
                       !(to_hypothesis && best.outcome != HZ_NOT_MET);
         step++) {
        step_from(job, best.unit, reach, unit);
        const record next = visit(job, unit, to_hypothesis ? 0 : HZ_GUIDED);
        const bool better = badness(&next) < badness(&best);
        reach = better ? fmin(0.5, 1.5 * reach) : 0.9 * reach;
        best = better ? next : best;
    }
    return best;
}

static void seek_pocket(const hunter *hunt, task *job)
{
    keep(job, descend(job, hunt->starts.items[job->index], hunt->wanted < 1000 ? 100 : 1500, true));
}

static void lower_margin(const hunter *hunt, task *job)
{
    descend(job, visit(job, hunt->starts.items[job->index].unit, HZ_GUIDED),
            hunt->wanted < 1000 ? 12 : 160, false);
}

/* A random walk that stays inside the hypothesis, with a reach that adapts to the pocket. */
static void roam_pocket(const hunter *hunt, task *job)
{
    record here = hunt->met.items[job->index * 61 % hunt->met.count];
    double unit[HZ_MAX_BOUND], reach = 0.05;
    for (int step = 0;
         step < 8 * hunt->batch + 100 &&
         job->kept.count - hz_min((int)job->rejected, KEPT_REJECTS) < hunt->batch && !job->failed;
         step++) {
        step_from(job, here.unit, reach, unit);
        const record next = visit(job, unit, HZ_PERSIST);
        keep(job, next);
        reach = next.outcome == HZ_NOT_MET ? 0.8 * reach : fmin(0.5, 1.4 * reach);
        here = next.outcome == HZ_NOT_MET ? here : next;
    }
}

/* Takes the least bad record of each of `count` slices, which keeps the starts apart. */
static void choose_starts(hunter *hunt, records from, int count)
{
    hunt->starts = (records){0};
    for (int slice = 0; slice < hz_min(count, from.count); slice++) {
        int best = slice;
        for (int i = slice; i < from.count; i += count)
            best = badness(&from.items[i]) < badness(&from.items[best]) ? i : best;
        HZ_APPEND(hunt->arena, hunt->starts, from.items[best]);
    }
}

static void fill_from_pockets(hunter *hunt)
{
    choose_starts(hunt, hunt->unmet, MAX_POCKETS);
    run_tasks(hunt, hunt->starts.count, seek_pocket, true);
    for (int round = 0; round < 3 && goes_on(hunt) && shortfall(hunt) > 0 && hunt->met.count > 0;
         round++) {
        hunt->batch = shortfall(hunt) / TASKS + 1;
        run_tasks(hunt, TASKS, roam_pocket, true);
    }
}

/* The starts come in pairs that differ in the one comparison that `known` of the first marks. Each
 * halving tries a point, so both sides are tried ever closer to the boundary. */
static void walk_to_boundary(const hunter *hunt, task *job)
{
    record ends[] = {hunt->starts.items[2L * job->index], hunt->starts.items[2L * job->index + 1]};
    const uint64_t bit = ends[0].known, first = ends[0].truths & bit;
    const int depth = hunt->claim->long_run ? 7 : job->index % 4 ? 22 : 34;
    double unit[HZ_MAX_BOUND];
    for (int step = 0; step < depth && !job->failed; step++) {
        for (int j = 0; j < job->dimension; j++)
            unit[j] = 0.5 * (ends[0].unit[j] + ends[1].unit[j]);
        const record middle = visit(job, unit, 0);
        if (!(middle.known & bit) && middle.outcome != HZ_NOT_MET)
            return;
        ends[!(middle.known & bit) || (middle.truths & bit) != first] = middle;
    }
}

static const record *random_record(hunter *hunt, records list)
{
    return list.count > 0 ? &list.items[(int)(hz_random(&hunt->seed) * list.count)] : NULL;
}

static void pair_across(hunter *hunt, uint64_t bit, int pairs)
{
    for (int tries = 0; tries < 4000 && pairs > 0; tries++) {
        const record *inside = random_record(hunt, hunt->met),
                     *other = random_record(hunt, tries % 2 ? hunt->unmet : hunt->met);
        if (!inside || !other || !(inside->known & other->known & bit) ||
            !((inside->truths ^ other->truths) & bit))
            continue;
        record marked = *inside;
        marked.known = bit;
        HZ_APPEND(hunt->arena, hunt->starts, marked);
        HZ_APPEND(hunt->arena, hunt->starts, *other);
        pairs--;
    }
}

static bool still_fails(const hz_claim *claim, const double *values)
{
    hz_arena scratch = {.owner = &claim->system.arena};
    const bool fails = hz_try_claim(claim, values, HZ_PERSIST, &scratch).outcome == HZ_FAILED;
    hz_arena_free(&scratch);
    return fails;
}

void hz_shorten_counterexample(const hz_claim *claim, double *values)
{
    const int dimension = hz_parameter_count(&claim->system);
    for (int j = 0; j < 2 * dimension; j++) {
        double *value = &values[j % dimension];
        const double exact = *value;
        for (int digits = 1; digits < 17; digits++) {
            *value = hz_parse_double(hz_rounded(exact, digits).text, NULL);
            if (*value == exact || still_fails(claim, values))
                break;
            *value = exact;
        }
    }
}

hz_bag hz_hunt(const hz_claim *claim, int samples, const hz_crew *crew, hz_arena *arena)
{
    const int dimension = hz_parameter_count(&claim->system), atoms = claim->truths.outputs - 2;
    hz_arena own = {.owner = arena};
    hunter hunt = {.claim = claim,
                   .crew = crew,
                   .arena = &own,
                   .dimension = dimension,
                   .wanted = dimension > 0 ? samples : 1,
                   .batch = 1};
    if (dimension == 0)
        run_tasks(&hunt, 1, draw_batch, true);
    else
        draw_sample(&hunt);
    if (dimension > 0 && goes_on(&hunt) && shortfall(&hunt) > 0)
        fill_from_pockets(&hunt);
    if (dimension > 0 && goes_on(&hunt) && hunt.wanted > 0) {
        hunt.starts = (records){0};
        for (int k = 0; k < atoms; k++)
            pair_across(&hunt, UINT64_C(1) << k, 1 + hz_min(samples / 50, 240) / hz_max(2, atoms));
        run_tasks(&hunt, hunt.starts.count / 2, walk_to_boundary, false);
        choose_starts(&hunt, hunt.met, goes_on(&hunt) ? 2 + hz_min(samples / 500, 30) : 0);
        run_tasks(&hunt, hunt.starts.count, lower_margin, false);
    }
    hunt.bag.counterexample = hunt.failed ? HZ_NEW(arena, double, dimension + 1) : NULL;
    if (hunt.bag.counterexample) {
        hz_claim_values(claim, hunt.failure.unit, hunt.bag.counterexample);
        hz_shorten_counterexample(claim, hunt.bag.counterexample);
    }

    hz_arena_free(&own);
    return hunt.bag;
}
