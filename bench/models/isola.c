/* The model of cases/isola.case. */
#include "models.h"

#include "base/vector.h"

static void rates(const double *s, double mu, double gamma, double *f, double *j)
{
    const double incidence = s[0] * s[1] * s[1];
    hz_copy(2, (double[]){mu * (1 - s[0]) - incidence, incidence - (mu + gamma) * s[1]}, f);
    hz_copy(
        4,
        (double[]){-mu - s[1] * s[1], s[1] * s[1], -2 * s[0] * s[1], 2 * s[0] * s[1] - mu - gamma},
        j);
}

static void guess(int which, double mu, double gamma, double *s)
{
    const double loss = mu + gamma;
    s[1] =
        which == 0 ? 0 : mu * (1 + (2 * which - 3) * sqrt(1 - 4 * loss * loss / mu)) / (2 * loss);
    s[0] = which == 0 ? 1 : loss / s[1];
}

const model ISOLA = {.name = "isola",
                     .path = "cases/isola.case",
                     .x = "mu=0:0.3",
                     .y = "gamma=0:0.08",
                     .n = 2,
                     .tracked = 3,
                     .columns = 100,
                     .rates = rates,
                     .guess = guess};
