#include "models.h"

#include "base/vector.h"

#include <lapacke.h>

static const double C = 4.4, BETA1 = 2.5, BETA2 = 1.5;

static void cannibalism(const double *s, double d, double e, double *f, double *j)
{
    const double x = s[0], y = s[1], z = s[2];
    hz_copy(3,
            (double[]){-x + y + e * x * y + x * z, BETA1 * x - C * y - d * x * y, (BETA2 - x) * z},
            f);
    hz_copy(
        9, (double[]){-1 + e * y + z, BETA1 - d * y, -z, 1 + e * x, -C - d * x, 0, x, 0, BETA2 - x},
        j);
}

static void cannibalism_guess(int which, double d, double e, double *s)
{
    const double y = BETA1 * BETA2 / (C + d * BETA2);
    const double guesses[][3] = {{0, 0, 0},
                                 {(C - BETA1) / (BETA1 * e - d), (C - BETA1) / (C * e - d), 0},
                                 {BETA2, y, 1 - y / BETA2 - e * y}};
    hz_copy(3, guesses[which], s);
}

static void isola(const double *s, double mu, double gamma, double *f, double *j)
{
    const double incidence = s[0] * s[1] * s[1];
    hz_copy(2, (double[]){mu * (1 - s[0]) - incidence, incidence - (mu + gamma) * s[1]}, f);
    hz_copy(
        4,
        (double[]){-mu - s[1] * s[1], s[1] * s[1], -2 * s[0] * s[1], 2 * s[0] * s[1] - mu - gamma},
        j);
}

static void isola_guess(int which, double mu, double gamma, double *s)
{
    const double loss = mu + gamma;
    s[1] =
        which == 0 ? 0 : mu * (1 + (2 * which - 3) * sqrt(1 - 4 * loss * loss / mu)) / (2 * loss);
    s[0] = which == 0 ? 1 : loss / s[1];
}

static void reactor(const double *s, double da, double b, double *f, double *j)
{
    const double speed = da * exp(s[1]), rate = speed * (1 - s[0]);
    hz_copy(2, (double[]){rate - s[0], b * rate - 1.74 * s[1]}, f);
    hz_copy(4, (double[]){-1 - speed, -b * speed, rate, b * rate - 1.74}, j);
}

static void reactor_guess(int which, double da, double b, double *s)
{
    s[0] = which;
    for (int i = 0; i < 50; i++)
        s[0] = 1 / (1 + exp(-b * s[0] / 1.74) / da);
    s[1] = b * s[0] / 1.74;
}

static double interaction(int i, int k)
{
    return k == i - 1 ? 0.8 : k == i + 1 ? -1 : k != i ? 0 : i == 0 ? -1 : -0.1;
}

static void chain(const double *s, double r, double m, double *f, double *j)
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
static void chain_guess(int which, double r, double m, double *s)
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

const model MODELS[MODEL_COUNT] = {
    {"cannibalism", "cases/cannibalism.case", "d", "e", 3, 3, cannibalism, cannibalism_guess},
    {"isola", "cases/isola.case", "mu=0:0.3", "gamma=0:0.08", 2, 3, isola, isola_guess},
    {"reactor", "cases/reactor.case", "Da=0.01:0.2", "B=4:12", 2, 2, reactor, reactor_guess},
    {"chain", "bench/chain.case", "r", "m", 6, 7, chain, chain_guess}};

HZ_VECTORISED long hand_vectorised(int grid, const double *ds, const double *es, unsigned char *row)
{
    long stable = 0;
    for (int i = 0; i < grid; i++) {
        const double d = ds[i], w = C + d * BETA2, y = BETA1 * BETA2 / w, a1 = y / BETA2 + w;
#pragma omp simd reduction(+ : stable)
        for (int k = 0; k < grid; k++) {
            const double e = es[k], z = 1 - y / BETA2 - e * y, x1 = (C - BETA1) / (BETA1 * e - d),
                         y1 = (C - BETA1) / (C * e - d);
            const double a2 = y / BETA2 * w - (1 + e * BETA2) * (BETA1 - d * y) + BETA2 * z,
                         a3 = BETA2 * w * z;
            const int inner = (z > 0) & (a1 * a2 > a3), boundary = (x1 > 0) & (y1 > 0);
            row[k] = (unsigned char)((z > 0) | inner << 1 | boundary << 2 |
                                     (boundary & (x1 > BETA2) & (C < BETA1)) << 3);
            stable += inner;
        }
    }
    return stable;
}
