/* The model of cases/delayed-predator.case. */
#include "models.h"

#include "base/vector.h"

static const double YIELD = 0.5, DEATH = 0.5;

static void rates(const double *s, double k, double tau, double *f, double *j)
{
    (void)tau;
    hz_copy(2, (double[]){s[0] * (1 - s[0] / k - s[1]), s[1] * (YIELD * s[0] - DEATH)}, f);
    hz_copy(4, (double[]){1 - 2 * s[0] / k - s[1], YIELD * s[1], -s[0], YIELD * s[0] - DEATH}, j);
}

static double delayed(const double *s, double k, double tau, double *j)
{
    (void)k;
    hz_copy(4, (double[]){0, YIELD * s[1], 0, YIELD * s[0]}, j);
    return tau;
}

static void guess(int which, double k, double tau, double *s)
{
    (void)tau;
    s[0] = which == 2 ? DEATH / YIELD : which * k;
    s[1] = which == 2 ? 1 - s[0] / k : 0;
}

const model GESTATION = {.name = "gestation",
                         .path = "cases/delayed-predator.case",
                         .x = "K=0.5:6",
                         .y = "tau=0.1:4",
                         .n = 2,
                         .tracked = 3,
                         .columns = 10,
                         .rates = rates,
                         .guess = guess,
                         .delayed = delayed};
