/* The model of cases/nicholson-bailey.case. */
#include "models.h"

#include "base/vector.h"

static void rates(const double *s, double r, double q, double *f, double *j)
{
    const double escape = exp(-s[1]), growth = r * exp(-q * s[0]) * escape;
    hz_copy(2, (double[]){s[0] * (growth - 1), s[0] * (1 - escape) - s[1]}, f);
    hz_copy(4,
            (double[]){growth * (1 - q * s[0]) - 1, 1 - escape, -s[0] * growth, s[0] * escape - 1},
            j);
}

/* The logarithm of the hosts' growth, where the parasitoids are at rest. */
static double balance(double p, double r, double q)
{
    return log(r) + q * p / expm1(-p) - p;
}

static void guess(int which, double r, double q, double *s)
{
    s[1] = which == 2 ? bisect(balance, r, q, log(r), 0) : 0;
    s[0] = which < 2 ? which * log(r) / q : log(r) > q ? -s[1] / expm1(-s[1]) : NAN;
}

const model PARASITOID = {.name = "parasitoid",
                          .path = "cases/nicholson-bailey.case",
                          .x = "R=1.1:8",
                          .y = "q=0.1:1",
                          .n = 2,
                          .tracked = 3,
                          .columns = 100,
                          .rates = rates,
                          .guess = guess,
                          .discrete = true};
