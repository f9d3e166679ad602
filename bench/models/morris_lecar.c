/* The model of bench/morris-lecar.case. */
#include "models.h"

#include "base/vector.h"

/* The turning points of the steady current against voltage, between the ends of the search. */
static const double TURN_VOLTAGES[] = {-120, -29.38977741, -4.04851779, 60};
static const double TURN_CURRENTS[] = {-INFINITY, 39.96315309, -9.94903932, INFINITY};

static double opening(double v, double half, double width)
{
    return 1 / (1 + exp(-2 * (v - half) / width));
}

static double ionic(double v, double m, double w)
{
    return 2 * (v + 60) + 4 * m * (v - 120) + 8 * w * (v + 84);
}

static void rates(const double *s, double current, double phi, double *f, double *j)
{
    const double v = s[0], w = s[1], m = opening(v, -1.2, 18), steady = opening(v, 12, 17.4);
    const double e = exp((v - 12) / 34.8), speed = phi * (e + 1 / e) / 2;
    f[0] = (current - ionic(v, m, w)) / 20;
    f[1] = speed * (steady - w);
    j[0] = -(2 + 4 * m + 4 * m * (1 - m) / 9 * (v - 120) + 8 * w) / 20;
    j[1] = phi * (e - 1 / e) / 69.6 * (steady - w) + speed * steady * (1 - steady) / 8.7;
    j[2] = -8 * (v + 84) / 20;
    j[3] = -speed;
}

static double balance(double v, double current, double sign)
{
    return sign * (ionic(v, opening(v, -1.2, 18), opening(v, 12, 17.4)) - current);
}

/* The low, middle and high branches. The steady current falls along the middle one. */
static void guess(int which, double current, double phi, double *s)
{
    (void)phi;
    s[0] = NAN;
    if ((current < TURN_CURRENTS[which]) == (current < TURN_CURRENTS[which + 1]))
        return;
    s[0] = bisect(balance, current, which == 1 ? -1 : 1, TURN_VOLTAGES[which],
                  TURN_VOLTAGES[which + 1]);
    s[1] = opening(s[0], 12, 17.4);
}

const model MORRIS_LECAR = {.name = "morris-lecar",
                            .path = "bench/morris-lecar.case",
                            .x = "I",
                            .y = "phi",
                            .n = 2,
                            .tracked = 3,
                            .columns = 100,
                            .signed_states = true,
                            .rates = rates,
                            .guess = guess};
