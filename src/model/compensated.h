/* A tape run with twice the digits in its sums, products and quotients. A slow term then survives
 * beside fast ones that cancel, as in g A - k A + k B with k sixteen decades above g. */
#ifndef HZ_MODEL_COMPENSATED_H
#define HZ_MODEL_COMPENSATED_H

#include "model/tape.h"

void hz_run_compensated(const hz_tape *tape, const double *inputs, double *outputs);

#endif
