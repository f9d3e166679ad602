/* The processes that mpirun started, if the program was configured --with-mpi. */
#ifndef HZ_CLI_CLUSTER_H
#define HZ_CLI_CLUSTER_H

#include "analysis/parallel.h"
#include "base/error.h"

/* Joins them on the first call. NULL for a lone process. */
hz_mpi_group *hz_cluster(void);

/* The threads to use in place of those wanted (0 for all cores): one, if MPI allows no more. */
int hz_cluster_threads(int wanted);

/* Every process calls this at the end of each command, with its message if it has failed. It
 * returns only if none has failed, or all have; otherwise the job ends with that message. */
void hz_meet_cluster(const char *failure, int status);

/* Ends every process of the job. It returns only in a lone process. */
void hz_abort_cluster(int status);

/* Returns the exit status that this process should give. */
int hz_leave_cluster(int status);

/* Only the first process prints and writes. */
static inline bool hz_is_silent(void)
{
    return hz_cluster() && hz_cluster()->rank > 0;
}

/* To standard error, from the first process. */
void hz_tell(const char *format, ...) HZ_PRINTF(1, 2);

#endif
