#include "analysis/crew.h"

#ifdef _OPENMP
#include <omp.h>
#endif

int hz_crew_threads(const hz_crew *crew)
{
#ifdef _OPENMP
    return crew->threads > 0 ? crew->threads : omp_get_max_threads();
#else
    (void)crew;
    return 1;
#endif
}

void hz_crew_tick(const hz_crew *crew, int *done, int total)
{
#pragma omp critical(hz_progress)
    if (++*done <= total && crew->progress)
        crew->progress((double)*done / total);
}
