#include "analysis/claims/falsify.h"

#include "analysis/claims/anchors.h"
#include "base/vector.h"

#include <assert.h>
#include <stdlib.h>

/* The constants here share out the effort. They decide which failures are found, never whether a
 * point fails. */

/* The points that are remembered, inside the hypothesis and outside; and of the latter, by task. */
enum { MAX_RECORDS = 4096, KEPT_REJECTS = 16 };

/* The tasks of a round, which must not depend on the threads; and the most draws in each. */
enum { TASKS = 256, MAX_BATCH = 4096 };

/* The search stops after so many failures that could not be confirmed; one leaves it undecided. */
enum { MAX_UNCONFIRMED = 10 };

/* The most draws for each wanted point; after those, pockets of the hypothesis are sought. */
enum { DRAWS_PER_SAMPLE = 40, COSTLY_DRAWS_PER_SAMPLE = 10 };

/* A round draws the shortfall over the yield so far, with a surplus. The first is only a pilot, of
 * an eighth of the sample. */
static const double LEAST_YIELD = 0.02, PILOT_YIELD = 8, SURPLUS = 1.02;

/* Sampling is hopeless once the points too close to call exceed so many, and so many for each clear
 * one. */
enum { HOPELESS_CLOSE = 100, HOPELESS_RATIO = 4 };

/* A run that does not settle is the costliest of all, and the first already leaves the claim
 * undecided. So rounds then have at most so many draws, and the search ends after so many. */
enum { WARY_DRAWS = 24, HOPELESS_RUNS = 8 };

/* In the unit cube, the reach of a random step: at first in a descent and in a pocket, at most, and
 * where a descent has converged. */
static const double DESCENT_REACH = 0.1, POCKET_REACH = 0.05, LONGEST_REACH = 0.5,
                    SHORTEST_REACH = 1e-11;

/* Its factors after a success and after a failure. In a descent they balance at one success in
 * five, since 1.5 * 0.9^4 is about 1; in a pocket, at two in five. */
static const double DESCENT_GROWTH = 1.5, DESCENT_DECAY = 0.9, POCKET_GROWTH = 1.4,
                    POCKET_DECAY = 0.8;

/* The share of steps that move one coordinate alone, and so can follow a side of the cube. */
static const double AXIAL_SHARE = 0.3;

/* Ranks every point outside the hypothesis behind those inside, whose margins are of order 1. */
static const double OUTSIDE_PENALTY = 100;

/* The steps of a descent towards the hypothesis, and of one on the conclusion's margin. A sample
 * below the first size asks for the short ones. */
enum { SMALL_SAMPLE = 1000 };
enum { SEEK_STEPS = 1500, SHORT_SEEK_STEPS = 100, MARGIN_STEPS = 160, SHORT_MARGIN_STEPS = 12 };

/* The pockets that are sought, and the rounds of walks in them. A walk may take so many steps for
 * each wanted point, and so many more while its reach adapts. */
enum { MAX_POCKETS = 16, ROAM_ROUNDS = 3, ROAM_STEPS = 8, ADAPTING_STEPS = 100 };

/* Halvings towards a boundary: usually, which leaves 2e-7 of the way; in one walk of every few,
 * 6e-11; and with simulations, which settle ever more slowly there, a hundredth. */
enum { HALVINGS = 22, DEEP_HALVINGS = 34, DEEP_EVERY = 4, LONG_RUN_HALVINGS = 7 };

/* Walks to boundaries and descents on the margin: one for so many samples, up to a limit. Two
 * points across a boundary are sought by so many random tries. */
enum { SAMPLES_PER_WALK = 50, MAX_WALKS = 240, SAMPLES_PER_DESCENT = 500, MAX_DESCENTS = 30 };
enum { PAIRING_TRIES = 4000 };

/* Arbitrary primes. They give each round and each task a random stream of its own, and spread the
 * tasks' walks over the records. */
enum { ROUND_STEP = 1000003, ROUND_FACTOR = 7919, TASK_FACTOR = 104729, RECORD_STRIDE = 61 };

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
    hz_anchors anchors; /* none if each point gets a full search */
    int dimension, index;
    uint64_t seed;
    hz_arena arena, scratch;
    records kept;
    long rejected, passed, unconfirmed;
    bool failed;
} task;

typedef struct {
    const hz_claim *claim;
    hz_pool *pool;
    hz_arena *arena;
    hz_anchors anchors;
    int dimension;
    int wanted; /* the size of the sample; 0 once sampling is hopeless */
    int batch;  /* draws in a task */
    long drawn;
    records met, unmet;
    records starts; /* of the tasks in hand */
    record failure;
    bool failed;
    hz_sampling sampling;
    uint64_t seed;
} falsifier;

static record visit(task *job, const double *unit, int manner)
{
    double values[HZ_MAX_BOUND];
    hz_arena_reset(&job->scratch);
    hz_claim_values(job->claim, unit, values);
    const hz_trial trial =
        job->anchors.count > 0 && hz_may_meet_hypothesis(job->claim, values)
            ? hz_try_claim_with(job->claim, values,
                                hz_carry_roots(job->claim, job->anchors, unit, &job->scratch),
                                manner, &job->scratch)
            : hz_try_claim(job->claim, values, manner, &job->scratch);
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

/* Roots that no anchor has are likeliest at the extremes, so a task that has carried roots to one
 * ends with a full search there. The point has been counted already. */
static void search_in_full(task *job, const record *extreme)
{
    const long passed = job->passed;
    if (job->anchors.count == 0 || job->failed)
        return;
    visit(job, extreme->unit, HZ_SEEK);
    job->passed = passed;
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
    const falsifier *run;
    void (*work)(const falsifier *, task *);
    int first_failure; /* later tasks are not needed */
    hz_task_result *task_results;
} shift;

static void carry_out(void *context, int index)
{
    shift *tasks = context;
    const falsifier *run = tasks->run;
    task job = {.claim = run->claim,
                .anchors = run->anchors,
                .dimension = run->dimension,
                .index = index,
                .arena = {.owner = run->arena},
                .scratch = {.owner = run->arena},
                .seed = run->seed * ROUND_FACTOR + (uint64_t)index * TASK_FACTOR};
    bool needed = false;
#pragma omp critical(hz_first_failure)
    needed = index < tasks->first_failure;
    if (needed && !run->claim->system.arena.failed)
        tasks->work(run, &job);
#pragma omp critical(hz_first_failure)
    tasks->first_failure = job.failed ? hz_min(index, tasks->first_failure) : tasks->first_failure;
    const size_t size = sizeof(report) + (size_t)job.kept.count * sizeof(record);
    report *found = job.arena.failed ? NULL : malloc(size);
    if (found)
        *found = (report){job.passed, job.unconfirmed, job.kept.count, job.failed};
    else
        hz_arena_fail(run->arena);
    for (int i = 0; found && i < job.kept.count; i++)
        found->records[i] = job.kept.items[i];
    tasks->task_results[index] = (hz_task_result){(char *)found, (long)size};
    hz_arena_free(&job.scratch);
    hz_arena_free(&job.arena);
}

static void merge(falsifier *run, const report *found, bool sampling)
{
    run->sampling.unconfirmed += found->unconfirmed;
    run->sampling.probes += sampling ? 0 : found->passed;
    for (const record *point = found->records; point < found->records + found->count; point++) {
        records *list = point->outcome == HZ_NOT_MET ? &run->unmet : &run->met;
        if (sampling && run->sampling.samples + run->sampling.close < run->wanted) {
            run->sampling.samples += point->outcome == HZ_PASSED || point->outcome == HZ_FAILED;
            run->sampling.close += point->outcome >= HZ_TOO_CLOSE;
        }
        if (list->count < MAX_RECORDS)
            HZ_APPEND(run->arena, *list, *point);
    }
    run->failed = found->failed;
    if (found->failed)
        run->failure = found->records[found->count - 1];
}

static void run_tasks(falsifier *run, int count, void (*work)(const falsifier *, task *),
                      bool sampling)
{
    shift tasks = {run, work, count, HZ_NEW(run->arena, hz_task_result, count)};
    if (!tasks.task_results || run->claim->system.arena.failed)
        return;
    run->seed += ROUND_STEP;
    hz_pool_share(run->pool, count, carry_out, &tasks);
    if (run->claim->system.arena.failed || !hz_pool_exchange(run->pool, count, tasks.task_results))
        hz_arena_fail(run->arena);
    for (int i = 0; i < count; i++) {
        if (!run->failed && !run->arena->failed && tasks.task_results[i].bytes)
            merge(run, (const report *)(void *)tasks.task_results[i].bytes, sampling);
        free(tasks.task_results[i].bytes);
    }
}

static bool goes_on(const falsifier *run)
{
    return !run->failed && !run->claim->system.arena.failed &&
           run->sampling.unconfirmed < MAX_UNCONFIRMED;
}

static int shortfall(const falsifier *run)
{
    return run->wanted - (int)(run->sampling.samples + run->sampling.close);
}

static void draw_batch(const falsifier *run, task *job)
{
    double unit[HZ_MAX_BOUND];
    for (int k = 0; k < run->batch && !job->failed; k++) {
        hz_kronecker_point(run->claim, 1 + run->drawn + (long)job->index * run->batch + k, unit);
        keep(job, visit(job, unit, HZ_PERSIST));
    }
}

static void draw_sample(falsifier *run)
{
    const long most =
        (long)(hz_is_costly(run->claim) ? COSTLY_DRAWS_PER_SAMPLE : DRAWS_PER_SAMPLE) * run->wanted;
    while (goes_on(run) && shortfall(run) > 0 && run->drawn < most) {
        const double yield =
            run->drawn > 0
                ? fmax(LEAST_YIELD, (double)(run->wanted - shortfall(run)) / (double)run->drawn)
                : PILOT_YIELD;
        const double draws =
            fmin(ceil(SURPLUS * shortfall(run) / yield),
                 run->claim->long_run && run->sampling.close > 0 ? WARY_DRAWS
                                                                 : (double)(most - run->drawn));
        const int tasks = (int)fmin(TASKS, draws);
        run->batch = (int)fmin(MAX_BATCH, ceil(draws / tasks));
        run_tasks(run, tasks, draw_batch, true);
        run->drawn += (long)tasks * run->batch;
        /* Where nearly every point is too close to call, more of them would not help. */
        if (run->sampling.close > (run->claim->long_run
                                       ? HOPELESS_RUNS
                                       : HOPELESS_CLOSE + HOPELESS_RATIO * run->sampling.samples))
            run->wanted = 0;
    }
}

/* A random step of about `reach`, in some of the coordinates. */
static void step_from(task *job, const double *from, double reach, double *to)
{
    const int alone =
        hz_random(&job->seed) < AXIAL_SHARE ? (int)(hz_random(&job->seed) * job->dimension) : -1;
    for (int j = 0; j < job->dimension; j++)
        to[j] = alone >= 0 && j != alone
                    ? from[j]
                    : hz_clamp(from[j] + reach * (2 * hz_random(&job->seed) - 1), 0, 1);
}

/* What a descent lowers: outside the hypothesis its shortfall, inside the conclusion's margin. */
static double badness(const record *point)
{
    const double value = point->outcome == HZ_NOT_MET  ? OUTSIDE_PENALTY - point->margins[0]
                         : point->outcome == HZ_PASSED ? point->margins[1]
                                                       : NAN;
    return isnan(value) ? INFINITY : value;
}

/* A random search with the one-fifth rule for its reach. */
static record descend(task *job, record best, int steps, bool to_hypothesis)
{
    double unit[HZ_MAX_BOUND], reach = DESCENT_REACH;
    for (int step = 0; step < steps && reach > SHORTEST_REACH && !job->failed &&
                       !(to_hypothesis && best.outcome != HZ_NOT_MET);
         step++) {
        step_from(job, best.unit, reach, unit);
        const record next = visit(job, unit, to_hypothesis ? 0 : HZ_GUIDED);
        const bool better = badness(&next) < badness(&best);
        reach = better ? fmin(LONGEST_REACH, DESCENT_GROWTH * reach) : DESCENT_DECAY * reach;
        best = better ? next : best;
    }
    return best;
}

static void seek_pocket(const falsifier *run, task *job)
{
    keep(job, descend(job, run->starts.items[job->index],
                      run->wanted < SMALL_SAMPLE ? SHORT_SEEK_STEPS : SEEK_STEPS, true));
}

static void lower_margin(const falsifier *run, task *job)
{
    const record lowest =
        descend(job, visit(job, run->starts.items[job->index].unit, HZ_GUIDED),
                run->wanted < SMALL_SAMPLE ? SHORT_MARGIN_STEPS : MARGIN_STEPS, false);
    search_in_full(job, &lowest);
}

/* A random walk that stays inside the hypothesis, with a reach that adapts to the pocket. */
static void roam_pocket(const falsifier *run, task *job)
{
    record here = run->met.items[job->index * RECORD_STRIDE % run->met.count];
    double unit[HZ_MAX_BOUND], reach = POCKET_REACH;
    for (int step = 0;
         step < ROAM_STEPS * run->batch + ADAPTING_STEPS &&
         job->kept.count - hz_min((int)job->rejected, KEPT_REJECTS) < run->batch && !job->failed;
         step++) {
        step_from(job, here.unit, reach, unit);
        const record next = visit(job, unit, HZ_PERSIST);
        keep(job, next);
        reach = next.outcome == HZ_NOT_MET ? POCKET_DECAY * reach
                                           : fmin(LONGEST_REACH, POCKET_GROWTH * reach);
        here = next.outcome == HZ_NOT_MET ? here : next;
    }
}

/* Takes the least bad record of each of `count` slices, which keeps the starts apart. */
static void choose_starts(falsifier *run, records from, int count)
{
    run->starts = (records){0};
    for (int slice = 0; slice < hz_min(count, from.count); slice++) {
        int best = slice;
        for (int i = slice; i < from.count; i += count)
            best = badness(&from.items[i]) < badness(&from.items[best]) ? i : best;
        HZ_APPEND(run->arena, run->starts, from.items[best]);
    }
}

static void wait_for_run(const falsifier *run, task *job)
{
    visit(job, run->starts.items[job->index].unit, HZ_WAIT);
}

/* Where only a few runs have not settled, each gets a longer try. */
static void retry_slow_runs(falsifier *run)
{
    const long probes = run->sampling.probes;
    run->starts = (records){0};
    HZ_EACH (const record, point, run->met)
        if (point->outcome == HZ_TOO_CLOSE && run->starts.count < run->sampling.close)
            HZ_APPEND(run->arena, run->starts, *point);
    run_tasks(run, run->starts.count, wait_for_run, false);
    const long passed = run->sampling.probes - probes;
    run->sampling.probes = probes;
    run->sampling.samples += passed;
    run->sampling.close -= passed;
}

static void fill_from_pockets(falsifier *run)
{
    choose_starts(run, run->unmet, MAX_POCKETS);
    run_tasks(run, run->starts.count, seek_pocket, true);
    for (int round = 0;
         round < ROAM_ROUNDS && goes_on(run) && shortfall(run) > 0 && run->met.count > 0; round++) {
        run->batch = shortfall(run) / TASKS + 1;
        run_tasks(run, TASKS, roam_pocket, true);
    }
}

/* The starts come in pairs that differ in the one comparison that `known` of the first marks. Each
 * halving tries a point, so both sides are tried ever closer to the boundary. */
static void walk_to_boundary(const falsifier *run, task *job)
{
    record ends[] = {run->starts.items[2L * job->index], run->starts.items[2L * job->index + 1]};
    const uint64_t bit = ends[0].known, first = ends[0].truths & bit;
    const int depth = run->claim->long_run      ? LONG_RUN_HALVINGS
                      : job->index % DEEP_EVERY ? HALVINGS
                                                : DEEP_HALVINGS;
    double unit[HZ_MAX_BOUND];
    for (int step = 0; step < depth && !job->failed; step++) {
        for (int j = 0; j < job->dimension; j++)
            unit[j] = 0.5 * (ends[0].unit[j] + ends[1].unit[j]);
        const record middle = visit(job, unit, 0);
        if (!(middle.known & bit) && middle.outcome != HZ_NOT_MET)
            break;
        ends[!(middle.known & bit) || (middle.truths & bit) != first] = middle;
    }
    search_in_full(job, &ends[0]);
}

static const record *random_record(falsifier *run, records list)
{
    return list.count > 0 ? &list.items[(int)(hz_random(&run->seed) * list.count)] : NULL;
}

static void pair_across(falsifier *run, uint64_t bit, int pairs)
{
    for (int tries = 0; tries < PAIRING_TRIES && pairs > 0; tries++) {
        const record *inside = random_record(run, run->met),
                     *other = random_record(run, tries % 2 ? run->unmet : run->met);
        if (!inside || !other || !(inside->known & other->known & bit) ||
            !((inside->truths ^ other->truths) & bit))
            continue;
        record marked = *inside;
        marked.known = bit;
        HZ_APPEND(run->arena, run->starts, marked);
        HZ_APPEND(run->arena, run->starts, *other);
        pairs--;
    }
}

/* Beyond the sample: walks to the boundary of each comparison, then descents on the margin. */
static void probe(falsifier *run)
{
    const int atoms = run->claim->truths.outputs - 2;
    const int walks = hz_min(run->wanted / SAMPLES_PER_WALK, MAX_WALKS);
    const int descents = 2 + hz_min(run->wanted / SAMPLES_PER_DESCENT, MAX_DESCENTS);
    run->starts = (records){0};
    for (int k = 0; k < atoms; k++)
        pair_across(run, UINT64_C(1) << k, 1 + walks / hz_max(2, atoms));
    run_tasks(run, run->starts.count / 2, walk_to_boundary, false);
    choose_starts(run, run->met, goes_on(run) ? descents : 0);
    run_tasks(run, run->starts.count, lower_margin, false);
}

hz_sampling hz_falsify(const hz_claim *claim, int samples, hz_pool *pool, hz_arena *arena)
{
    assert(samples > 0);
    assert(hz_parameter_count(&claim->system) <= HZ_MAX_BOUND);
    const int dimension = hz_parameter_count(&claim->system);
    hz_arena own = {.owner = arena};
    falsifier run = {.claim = claim,
                     .pool = pool,
                     .arena = &own,
                     .dimension = dimension,
                     .wanted = dimension > 0 ? samples : 1,
                     .batch = 1};
    run.anchors = hz_place_anchors(claim, run.wanted, pool, &own);
    if (dimension == 0)
        run_tasks(&run, 1, draw_batch, true);
    else
        draw_sample(&run);
    if (dimension > 0 && goes_on(&run) && shortfall(&run) > 0)
        fill_from_pockets(&run);
    if (claim->long_run && !claim->dynamics.hasty && goes_on(&run) && run.wanted > 0 &&
        run.sampling.close > 0)
        retry_slow_runs(&run);
    if (dimension > 0 && goes_on(&run) && run.wanted > 0 &&
        !(claim->long_run && run.sampling.close > 0))
        probe(&run);
    run.sampling.counterexample = run.failed ? HZ_NEW(arena, double, dimension + 1) : NULL;
    if (run.sampling.counterexample) {
        hz_claim_values(claim, run.failure.unit, run.sampling.counterexample);
        hz_shorten_counterexample(claim, run.sampling.counterexample);
    }
    hz_arena_free(&own);
    return run.sampling;
}
