/* The processes that mpirun started, if the program was configured --with-mpi. */
#ifndef HZ_CLI_CLUSTER_H
#define HZ_CLI_CLUSTER_H

#include "analysis/crew.h"

/* Joins them on the first call. NULL for a lone process. */
hz_team *hz_cluster(void);

/* Returns the exit status that this process should give. */
int hz_leave_cluster(int status);

/* Only the first process prints and writes. */
static inline bool hz_is_silent(void)
{
    return hz_cluster() && hz_cluster()->rank > 0;
}

#endif
