#include "cli/cluster.h"

#include "cli/call.h"
#include "cli/fatal.h"
#include "cli/ticker.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void hz_tell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    hz_ticker_hide();
    if (!hz_is_silent())
        vfprintf(stderr, format, arguments);
    hz_ticker_unhide();
    va_end(arguments);
}

#ifdef HAVE_MPI

#include <mpi.h>
#include <time.h>

/* Seconds that a failed process gives the others to fail alike, so that one message serves. */
static const double PATIENCE = 2;

/* Nanoseconds between two looks at the others, so that waiting takes no core. */
enum { POLL_INTERVAL = 2000000 };

/* MPI's own state is global, so this is too. */
static struct {
    hz_mpi_group group;
    bool looked, joined;
    bool threaded;    /* any thread may call MPI, one at a time */
    MPI_Comm meeting; /* apart from the work, in which the others may still be waiting */
    MPI_Win window;   /* on the first process's counter of tasks */
} cluster;

static int count(int amount, MPI_Op operation)
{
    int before = 0;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, cluster.window);
    MPI_Fetch_and_op(&amount, &before, MPI_INT, 0, 0, operation, cluster.window);
    MPI_Win_unlock(0, cluster.window);
    return before;
}

static void begin(hz_mpi_group *self)
{
    MPI_Barrier(MPI_COMM_WORLD);
    if (self->rank == 0)
        count(0, MPI_REPLACE);
    MPI_Barrier(MPI_COMM_WORLD);
}

static int claim(hz_mpi_group *self)
{
    (void)self;
    return count(1, MPI_SUM);
}

static bool everywhere(bool truth)
{
    int all = truth;
    MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
    return all && truth;
}

/* Each task result is broadcast by the highest rank that has it. */
static bool exchange(hz_mpi_group *self, int tasks, hz_task_result *task_results)
{
    long *keys = calloc((size_t)tasks + 1, sizeof *keys);
    bool fine = everywhere(keys);
    for (int i = 0; fine && i < tasks; i++)
        keys[i] = task_results[i].bytes ? (long)self->rank << 32 | task_results[i].size : -1;
    if (fine)
        MPI_Allreduce(MPI_IN_PLACE, keys, tasks, MPI_LONG, MPI_MAX, MPI_COMM_WORLD);
    bool allocated = fine;
    for (int i = 0; allocated && i < tasks; i++)
        if (keys[i] >= 0 && keys[i] >> 32 != self->rank) {
            free(task_results[i].bytes);
            task_results[i].size = keys[i] & 0xFFFFFFFF;
            allocated = (task_results[i].bytes = malloc((size_t)task_results[i].size)) != NULL;
        }
    fine = fine && everywhere(allocated);
    for (int i = 0; fine && i < tasks; i++)
        if (keys[i] >= 0)
            MPI_Bcast(task_results[i].bytes, (int)task_results[i].size, MPI_BYTE,
                      (int)(keys[i] >> 32), MPI_COMM_WORLD);
    free(keys);
    return fine;
}

static void join(void)
{
    int provided = 0, *counter = NULL;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    cluster.group = (hz_mpi_group){.begin = begin, .claim = claim, .exchange = exchange};
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster.group.rank);
    MPI_Win_allocate(sizeof *counter, sizeof *counter, MPI_INFO_NULL, MPI_COMM_WORLD, &counter,
                     &cluster.window);
    MPI_Comm_dup(MPI_COMM_WORLD, &cluster.meeting);
    cluster.threaded = provided >= MPI_THREAD_SERIALIZED;
    cluster.joined = true;
    if (cluster.group.rank > 0 && !freopen("/dev/null", "w", stdout)) {
        perror("hurwitz: /dev/null");
        hz_abort_cluster(HZ_EXIT_BAD_INPUT);
    }
}

/* Starting MPI takes a while, so it is done only under a launcher. */
hz_mpi_group *hz_cluster(void)
{
    if (!cluster.looked &&
        (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK") || getenv("PMIX_RANK")))
        join();
    cluster.looked = true;
    return cluster.joined ? &cluster.group : NULL;
}

int hz_cluster_threads(int wanted)
{
    if (!cluster.joined || cluster.threaded || wanted == 1)
        return wanted;
    hz_tell("hurwitz: warning: this MPI does not allow threads, so each process uses one\n");
    return 1;
}

void hz_abort_cluster(int status)
{
    hz_release_process();
    if (cluster.joined)
        MPI_Abort(MPI_COMM_WORLD, status);
}

void hz_meet_cluster(const char *failure, int status)
{
    MPI_Request request;
    int failures = failure != NULL, size = 0, met = 0;
    if (!cluster.joined)
        return;
    fflush(stdout);
    MPI_Comm_size(cluster.meeting, &size);
    MPI_Iallreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, cluster.meeting, &request);
    for (const double start = MPI_Wtime(); !met && !(failure && MPI_Wtime() - start > PATIENCE);
         nanosleep(&(struct timespec){.tv_nsec = POLL_INTERVAL}, NULL))
        MPI_Test(&request, &met, MPI_STATUS_IGNORE);
    if (met && (failures == 0 || failures == size))
        return;
    if (!failure)
        MPI_Barrier(cluster.meeting); /* until the failed process ends the job */
    fprintf(stderr, "hurwitz: process %d: %s\n", cluster.group.rank, failure ? failure : "");
    hz_abort_cluster(status);
}

int hz_leave_cluster(int status)
{
    if (!cluster.joined)
        return status;
    MPI_Win_free(&cluster.window);
    MPI_Comm_free(&cluster.meeting);
    MPI_Finalize();
    return cluster.group.rank == 0 ? status : 0;
}

#else

hz_mpi_group *hz_cluster(void)
{
    return NULL;
}

int hz_cluster_threads(int wanted)
{
    return wanted;
}

void hz_abort_cluster(int status)
{
    (void)status;
}

void hz_meet_cluster(const char *failure, int status)
{
    (void)failure, (void)status;
}

int hz_leave_cluster(int status)
{
    return status;
}

#endif
