/* The plain loop: in each cell, for each warm-started equilibrium, two Newton steps by dgesv and
 * then dgeev. Where that has not converged, it starts cold. */
#ifndef HZ_BENCH_LOOP_H
#define HZ_BENCH_LOOP_H

#include "models/models.h"

/* What converged in a cell, which may be outside the domain or the same twice. */
typedef struct {
    int count;
    double growth[MAX_TRACKED]; /* the largest real part */
    double states[MAX_TRACKED][MAX_STATES];
} loop_cell;

void loop_column(const model *own, double p, int rows, const double *qs, loop_cell *cells);

#endif
