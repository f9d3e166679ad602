/* The model of cases/reactor.case. */
#include "models.h"

#include "base/vector.h"

static const double COOLING = 1.74; /* 1 + beta */

static void rates(const double *s, double da, double b, double *f, double *j)
{
    const double speed = da * exp(s[1]), rate = speed * (1 - s[0]);
    hz_copy(2, (double[]){rate - s[0], b * rate - COOLING * s[1]}, f);
    hz_copy(4, (double[]){-1 - speed, -b * speed, rate, b * rate - COOLING}, j);
}

/* The rate of x where y is at rest. */
static double balance(double x, double da, double b)
{
    return da * (1 - x) * exp(b * x / COOLING) - x;
}

/* The low, middle and high branches meet where x (1 - x) = COOLING / b. They need Da below the
 * cusp's exp(-2). */
static void guess(int which, double da, double b, double *s)
{
    s[0] = NAN;
    if (da >= exp(-2) || b <= 4 * COOLING) {
        if (which == 0)
            s[0] = bisect(balance, da, b, 1, 0);
    } else {
        const double half = sqrt(0.25 - COOLING / b), low = 0.5 - half, high = 0.5 + half;
        if (which == 0 && balance(low, da, b) < 0)
            s[0] = bisect(balance, da, b, low, 0);
        if (which == 1 && balance(high, da, b) > 0 && balance(low, da, b) < 0)
            s[0] = bisect(balance, da, b, low, high);
        if (which == 2 && balance(high, da, b) > 0)
            s[0] = bisect(balance, da, b, 1, high);
    }
    s[1] = b * s[0] / COOLING;
}

const model REACTOR = {.name = "reactor",
                       .path = "cases/reactor.case",
                       .x = "Da=0.01:0.2",
                       .y = "B=4:12",
                       .n = 2,
                       .tracked = 3,
                       .columns = 100,
                       .rates = rates,
                       .guess = guess};
