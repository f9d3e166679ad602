/* The model of bench/patches.case: the prey of each patch, and then the predators. */
#include "models.h"

#include "base/vector.h"

enum { SITES = 4, N = 2 * SITES };

static double capacity(double k, int site)
{
    return k * (1 + (site + 1) / 10.0);
}

static void rates(const double *s, double k, double d, double *f, double *j)
{
    hz_fill(N * N, 0, j);
    for (int a = 0; a < SITES; a++) {
        const int b = SITES + a;
        const double x = s[a], y = s[b], crowding = x / capacity(k, a), hungry = 1 / (1 + x),
                     intake = x * hungry;
        f[a] = x * (1 - crowding - d) - intake * y;
        f[b] = (intake - 0.4 - d) * y;
        j[N * a + a] = 1 - 2 * crowding - d - y * hungry * hungry;
        j[N * a + b] = y * hungry * hungry;
        j[N * b + a] = -intake;
        j[N * b + b] = intake - 0.4 - d;
        for (int other = 0; other < SITES; other++) {
            f[a] += d / SITES * s[other];
            f[b] += d / SITES * s[SITES + other];
            j[N * other + a] += d / SITES;
            j[N * (SITES + other) + b] += d / SITES;
        }
    }
}

/* Nothing, prey alone, and both, as in isolated patches. Scarce predators start too high, so that
 * Newton meets them before it meets the prey alone. */
static void guess(int which, double k, double d, double *s)
{
    (void)d;
    for (int a = 0; a < SITES; a++) {
        s[a] = which == 0 ? 0 : which == 1 ? capacity(k, a) : 2.0 / 3;
        s[SITES + a] = which < 2 ? 0 : fmax(0.3, (1 + s[a]) * (1 - s[a] / capacity(k, a)));
    }
}

const model PATCHES = {.name = "patches",
                       .path = "bench/patches.case",
                       .x = "K",
                       .y = "D",
                       .n = N,
                       .tracked = 3,
                       .columns = 20,
                       .rates = rates,
                       .guess = guess};
