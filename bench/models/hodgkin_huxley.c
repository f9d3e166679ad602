/* The model of bench/hodgkin-huxley.case. */
#include "models.h"

#include "base/vector.h"

/* A gate's rates of opening and closing, and their derivatives by v. */
typedef struct {
    double open, d_open, close, d_close;
} gate;

/* u / (1 - exp(-u)), and its derivative. */
static double ramp(double u, double *slope)
{
    const double e = -expm1(-u), value = u == 0 ? 1 : u / e;
    *slope = u == 0 ? 0.5 : (1 - value * (1 - e)) / e;
    return value;
}

static void gates_at(double v, gate *gates)
{
    double dm, dn;
    const double am = ramp((v + 40) / 10, &dm), bm = 4 * exp(-(v + 65) / 18);
    const double ah = 0.07 * exp(-(v + 65) / 20), bh = 1 / (1 + exp(-(v + 35) / 10));
    const double an = 0.1 * ramp((v + 55) / 10, &dn), bn = 0.125 * exp(-(v + 65) / 80);
    gates[0] = (gate){am, dm / 10, bm, -bm / 18};
    gates[1] = (gate){ah, -ah / 20, bh, bh * (1 - bh) / 10};
    gates[2] = (gate){an, dn / 100, bn, -bn / 80};
}

static double charging(const double *s, double current, double gk)
{
    const double v = s[0], m = s[1], h = s[2], n = s[3];
    return current - 120 * m * m * m * h * (v - 50) - gk * n * n * n * n * (v + 77) -
           0.3 * (v + 54.4);
}

static void rates(const double *s, double current, double gk, double *f, double *j)
{
    const double v = s[0], m = s[1], h = s[2], n = s[3];
    gate gates[3];
    gates_at(v, gates);
    hz_fill(16, 0, j);
    f[0] = charging(s, current, gk);
    j[0] = -120 * m * m * m * h - gk * n * n * n * n - 0.3;
    j[4] = -360 * m * m * h * (v - 50);
    j[8] = -120 * m * m * m * (v - 50);
    j[12] = -4 * gk * n * n * n * (v + 77);
    for (int i = 1; i < 4; i++) {
        const gate *g = &gates[i - 1];
        f[i] = g->open * (1 - s[i]) - g->close * s[i];
        j[i] = g->d_open * (1 - s[i]) - g->d_close * s[i];
        j[4 * i + i] = -g->open - g->close;
    }
}

static void clamp_at(double v, double *s)
{
    gate gates[3];
    gates_at(v, gates);
    s[0] = v;
    for (int i = 0; i < 3; i++)
        s[i + 1] = gates[i].open / (gates[i].open + gates[i].close);
}

static double balance(double v, double current, double gk)
{
    double s[4];
    clamp_at(v, s);
    return charging(s, current, gk);
}

static void guess(int which, double current, double gk, double *s)
{
    (void)which;
    clamp_at(bisect(balance, current, gk, 50, -77), s);
}

const model HODGKIN_HUXLEY = {.name = "hodgkin-huxley",
                              .path = "bench/hodgkin-huxley.case",
                              .x = "I",
                              .y = "gK",
                              .n = 4,
                              .tracked = 1,
                              .columns = 100,
                              .signed_states = true,
                              .rates = rates,
                              .guess = guess};
