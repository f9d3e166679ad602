/* The model of bench/feedback-loop.case. */
#include "models.h"

#include "base/vector.h"

enum { N = 20 };

static void rates(const double *s, double g, double k, double *f, double *j)
{
    const double last = s[N - 1], cube = last * last * last, repression = 1 / (1 + cube * last);
    hz_fill(N * N, 0, j);
    f[0] = g * repression - k * s[0];
    j[0] = -k;
    j[N * (N - 1)] = -4 * g * cube * repression * repression;
    for (int i = 1; i < N; i++) {
        f[i] = k * (s[i - 1] - s[i]);
        j[N * (i - 1) + i] = k;
        j[N * i + i] = -k;
    }
}

static double balance(double x, double g, double k)
{
    return k * x * (1 + x * x * x * x) - g;
}

static void guess(int which, double g, double k, double *s)
{
    (void)which;
    hz_fill(N, bisect(balance, g, k, 0, g / k), s);
}

const model FEEDBACK_LOOP = {.name = "feedback-loop",
                             .path = "bench/feedback-loop.case",
                             .x = "g",
                             .y = "k",
                             .n = N,
                             .tracked = 1,
                             .columns = 10,
                             .rates = rates,
                             .guess = guess};
