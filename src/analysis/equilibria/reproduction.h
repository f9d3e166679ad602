/* The reproduction number of an equilibrium on a face. */
#ifndef HZ_ANALYSIS_REPRODUCTION_H
#define HZ_ANALYSIS_REPRODUCTION_H

#include "structure/generation.h"

/* For one piece. */
typedef struct {
    hz_generations blocks;
    hz_tape entries; /* F and then V, block after block */
} hz_reproduction;

hz_reproduction hz_plan_reproduction(hz_system *system, hz_rate_split split, const hz_piece *piece);

/* The whole line where it has no meaning. */
hz_interval hz_reproduction_at(const hz_reproduction *plan, const hz_interval *box);

#endif
