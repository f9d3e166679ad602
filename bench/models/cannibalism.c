/* The model of cases/cannibalism.case. */
#include "models.h"

#include "base/vector.h"

static const double C = 4.4, BETA1 = 2.5, BETA2 = 1.5;

static void rates(const double *s, double d, double e, double *f, double *j)
{
    const double x = s[0], y = s[1], z = s[2];
    hz_copy(3,
            (double[]){-x + y + e * x * y + x * z, BETA1 * x - C * y - d * x * y, (BETA2 - x) * z},
            f);
    hz_copy(
        9, (double[]){-1 + e * y + z, BETA1 - d * y, -z, 1 + e * x, -C - d * x, 0, x, 0, BETA2 - x},
        j);
}

static void guess(int which, double d, double e, double *s)
{
    const double y = BETA1 * BETA2 / (C + d * BETA2);
    const double guesses[][3] = {{0, 0, 0},
                                 {(C - BETA1) / (BETA1 * e - d), (C - BETA1) / (C * e - d), 0},
                                 {BETA2, y, 1 - y / BETA2 - e * y}};
    hz_copy(3, guesses[which], s);
}

const model CANNIBALISM = {.name = "cannibalism",
                           .path = "cases/cannibalism.case",
                           .x = "d",
                           .y = "e",
                           .n = 3,
                           .tracked = 3,
                           .columns = 100,
                           .rates = rates,
                           .guess = guess};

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
