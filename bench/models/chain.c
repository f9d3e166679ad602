/* The model of bench/chain.case. */
#include "models.h"

#include "base/vector.h"

#include <lapacke.h>

static double interaction(int i, int k)
{
    return k == i - 1 ? 0.8 : k == i + 1 ? -1 : k != i ? 0 : i == 0 ? -1 : -0.1;
}

static void rates(const double *s, double r, double m, double *f, double *j)
{
    for (int i = 0; i < 6; i++) {
        double growth = i == 0 ? r : -m;
        for (int k = 0; k < 6; k++) {
            growth += interaction(i, k) * s[k];
            j[6 * k + i] = s[i] * interaction(i, k);
        }
        j[6 * i + i] += growth;
        f[i] = s[i] * growth;
    }
}

/* The lowest `which` levels are present. */
static void guess(int which, double r, double m, double *s)
{
    double matrix[36];
    int pivots[6];
    for (int i = 0; i < 6; i++) {
        s[i] = i >= which ? 0 : i == 0 ? -r : m;
        for (int k = 0; k < 6; k++)
            matrix[6 * k + i] = interaction(i, k);
    }
    LAPACKE_dgesv_work(LAPACK_COL_MAJOR, which, 1, matrix, 6, pivots, s, 6);
}

const model CHAIN = {.name = "chain",
                     .path = "bench/chain.case",
                     .x = "r",
                     .y = "m",
                     .n = 6,
                     .tracked = 7,
                     .columns = 40,
                     .rates = rates,
                     .guess = guess};
