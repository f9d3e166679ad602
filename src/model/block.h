/* A tape run on HZ_LANES points at once, as a structure of arrays. One block serves one thread. */
#ifndef HZ_MODEL_BLOCK_H
#define HZ_MODEL_BLOCK_H

#include "model/tape.h"

enum { HZ_LANES = 64 };

typedef double hz_row[HZ_LANES];

typedef enum { HZ_KERNEL_PORTABLE, HZ_KERNEL_AVX2, HZ_KERNEL_AVX512 } hz_kernel;

/* The widest kernel that this processor runs. */
hz_kernel hz_best_kernel(void);

/* Zeroed and aligned to a cache line. */
hz_row *hz_rows(hz_arena *arena, int count);

typedef struct {
    struct hz_block_step *steps;
    int length;
    hz_kernel kernel;
    const double **outputs; /* one row each, valid after a run */
} hz_block;

/* Ties the tape to `inputs`, one row for each variable, and to `work`, of tape->slots rows. */
hz_block hz_block_bind(hz_arena *arena, const hz_tape *tape, hz_row *inputs, hz_row *work,
                       hz_kernel kernel);
void hz_block_run(const hz_block *block);

#endif
