/* The next-generation splitting J = F - V among the states that are absent from a face.
 *
 * F holds the new gains and V the transitions and losses. Where F >= 0 and V is a non-singular
 * M-matrix, J is stable just when the spectral radius of F V^-1 is below 1. */
#ifndef HZ_STRUCTURE_GENERATION_H
#define HZ_STRUCTURE_GENERATION_H

#include "structure/pieces.h"

/* Each rate is gains[i] + others[i]. */
typedef struct {
    hz_expr *gains, *others;
} hz_rate_split;

/* The gains are what the case marks as new(...). If it marks nothing, they are the positive terms
 * that are not a constant times one state. */
hz_rate_split hz_split_rates(hz_system *system);

/* An irreducible block of J that has new gains. */
typedef struct {
    int size;
    int *members;
    hz_expr *f, *v; /* by rows */
} hz_generation;

typedef HZ_LIST(hz_generation) hz_generations;

/* The reproduction number is the largest of theirs. */
hz_generations hz_next_generations(hz_system *system, hz_rate_split split, const hz_piece *piece);

#endif
