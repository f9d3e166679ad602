/* Whether a map and the plain loop find the same equilibria, by name and stability. */
#ifndef HZ_BENCH_AGREEMENT_H
#define HZ_BENCH_AGREEMENT_H

#include "analysis/map/map.h"
#include "loop.h"

/* Counts of cells. The first is the sum of the rest. */
typedef struct {
    long compared;
    long equal;      /* the same list, which is not empty */
    long map_lacks;  /* the loop has an equilibrium that the map does not list with its stability */
    long loop_lacks; /* the map lists more than the loop has, away from any boundary */
    long excused;    /* the same beside a boundary, where the loop's Newton may fail */
} agreement;

void compare_column(const model *own, const hz_map *map, int column, const loop_cell *cells,
                    agreement *tally);

bool sides_agree(const agreement *tally);

#endif
