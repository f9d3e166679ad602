#include "cli/cluster.h"

#include "cli/call.h"

#include <stdlib.h>

#ifdef HAVE_MPI

#include <mpi.h>
#include <stdio.h>
#include <time.h>

/* MPI's own state is global, so this is too. */
static struct {
    hz_team team;
    bool looked, joined;
    MPI_Win window; /* on the first process's counter of tasks */
} cluster;

static int count(int amount, MPI_Op operation)
{
    int before = 0;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, cluster.window);
    MPI_Fetch_and_op(&amount, &before, MPI_INT, 0, 0, operation, cluster.window);
    MPI_Win_unlock(0, cluster.window);
    return before;
}

static void begin(hz_team *self)
{
    MPI_Barrier(MPI_COMM_WORLD);
    if (self->rank == 0)
        count(0, MPI_REPLACE);
    MPI_Barrier(MPI_COMM_WORLD);
}

static int claim(hz_team *self)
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

/* Each parcel is broadcast by the highest rank that has it. */
static bool exchange(hz_team *self, int tasks, hz_parcel *parcels)
{
    long *keys = calloc((size_t)tasks + 1, sizeof *keys);
    bool fine = everywhere(keys);
    for (int i = 0; fine && i < tasks; i++)
        keys[i] = parcels[i].bytes ? (long)self->rank << 32 | parcels[i].size : -1;
    if (fine)
        MPI_Allreduce(MPI_IN_PLACE, keys, tasks, MPI_LONG, MPI_MAX, MPI_COMM_WORLD);
    bool allocated = fine;
    for (int i = 0; allocated && i < tasks; i++)
        if (keys[i] >= 0 && keys[i] >> 32 != self->rank) {
            free(parcels[i].bytes);
            parcels[i].size = keys[i] & 0xFFFFFFFF;
            allocated = (parcels[i].bytes = malloc((size_t)parcels[i].size)) != NULL;
        }
    fine = fine && everywhere(allocated);
    for (int i = 0; fine && i < tasks; i++)
        if (keys[i] >= 0)
            MPI_Bcast(parcels[i].bytes, (int)parcels[i].size, MPI_BYTE, (int)(keys[i] >> 32),
                      MPI_COMM_WORLD);
    free(keys);
    return fine;
}

static void join(void)
{
    int provided = 0, *counter = NULL;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    cluster.team = (hz_team){.begin = begin, .claim = claim, .exchange = exchange};
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster.team.rank);
    MPI_Win_allocate(sizeof *counter, sizeof *counter, MPI_INFO_NULL, MPI_COMM_WORLD, &counter,
                     &cluster.window);
    cluster.joined = true;
    if (cluster.team.rank > 0 &&
        (!freopen("/dev/null", "w", stdout) || !freopen("/dev/null", "w", stderr)))
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

/* Starting MPI takes a while, so it is done only under a launcher. */
hz_team *hz_cluster(void)
{
    if (!cluster.looked &&
        (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_RANK") || getenv("PMIX_RANK")))
        join();
    cluster.looked = true;
    return cluster.joined ? &cluster.team : NULL;
}

/* A process that failed alone would leave the others waiting, so it takes them down, though only
 * after giving them time to fail alike and the first to say why. */
int hz_leave_cluster(int status)
{
    MPI_Request request;
    int met = 0;
    if (!cluster.joined)
        return status;
    fflush(NULL);
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (const double start = MPI_Wtime(); !met;
         nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL)) {
        MPI_Test(&request, &met, MPI_STATUS_IGNORE);
        if (!met && status == HZ_EXIT_BAD_INPUT &&
            MPI_Wtime() - start > (cluster.team.rank == 0 ? 2 : 10))
            MPI_Abort(MPI_COMM_WORLD, status);
    }
    MPI_Win_free(&cluster.window);
    MPI_Finalize();
    return cluster.team.rank == 0 ? status : 0;
}

#else

hz_team *hz_cluster(void)
{
    return NULL;
}

int hz_leave_cluster(int status)
{
    return status;
}

#endif
