/* The model of bench/malaria.case. */
#include "models.h"

#include "base/vector.h"

enum { SH, EH, IH, RH, SV, EV, IV, N };

static const double LH = 0.033, PSIH = 1.1e-4, PSIV = 0.13, SIGMA_H = 19, BVH = 0.48, BVR = 0.048,
                    NUH = 0.1, NUV = 0.091, GH = 0.0035, DH = 9e-5, RHO = 5.5e-4, M1H = 1.6e-5,
                    M2H = 3e-7, M1V = 0.033, M2V = 2e-5;
static const double MOSQUITOES = 4850; /* (PSIV - M1V) / M2V */

static void transfer(double *j, int from, int to, int by, double derivative)
{
    j[N * by + from] -= derivative;
    j[N * by + to] += derivative;
}

static void rates(const double *s, double sv, double bhv, double *f, double *j)
{
    const double nh = s[SH] + s[EH] + s[IH] + s[RH], nv = s[SV] + s[EV] + s[IV];
    const double fh = M1H + M2H * nh, fv = M1V + M2V * nv;
    const double share = 1 / (sv * nv + SIGMA_H * nh), bites = sv * SIGMA_H * share;
    const double lh = bites * bhv * s[IV], lv = bites * (BVH * s[IH] + BVR * s[RH]);
    f[SH] = LH + PSIH * nh + RHO * s[RH] - (lh + fh) * s[SH];
    f[EH] = lh * s[SH] - (NUH + fh) * s[EH];
    f[IH] = NUH * s[EH] - (GH + fh + DH) * s[IH];
    f[RH] = GH * s[IH] - (RHO + fh) * s[RH];
    f[SV] = PSIV * nv - (lv + fv) * s[SV];
    f[EV] = lv * s[SV] - (NUV + fv) * s[EV];
    f[IV] = NUV * s[EV] - fv * s[IV];

    /* Births, deaths and the sharing of bites depend on each state through its total. */
    hz_fill(N * N, 0, j);
    for (int k = 0; k < N; k++) {
        const bool human = k < SV;
        const double dilution = (human ? SIGMA_H : sv) * share;
        for (int i = human ? SH : SV; i < (human ? SV : N); i++)
            j[N * k + i] = -(human ? M2H : M2V) * s[i];
        j[N * k + k] -= human ? fh : fv;
        j[N * k + (human ? SH : SV)] += human ? PSIH : PSIV;
        transfer(j, SH, EH, k, -dilution * lh * s[SH]);
        transfer(j, SV, EV, k, -dilution * lv * s[SV]);
    }
    transfer(j, SH, EH, SH, lh);
    transfer(j, SH, EH, IV, bites * bhv * s[SH]);
    transfer(j, EH, IH, EH, NUH);
    transfer(j, IH, RH, IH, GH);
    transfer(j, RH, SH, RH, RHO);
    transfer(j, SV, EV, SV, lv);
    transfer(j, SV, EV, IH, bites * BVH * s[SV]);
    transfer(j, SV, EV, RH, bites * BVR * s[SV]);
    transfer(j, EV, IV, EV, NUV);
    j[N * IH + IH] -= DH;
}

static double humans(double prevalence)
{
    const double growth = PSIH - M1H - DH * prevalence;
    return (growth + sqrt(growth * growth + 4 * M2H * LH)) / (2 * M2H);
}

/* The state at rest under a force of infection lh on humans, whose total is refined `passes` times.
 * Returns the force that this state exerts. */
static double rest(double lh, double sv, double bhv, int passes, double *s)
{
    double nh = humans(0);
    for (int pass = 0; pass <= passes; pass++) {
        nh = pass ? humans(s[IH] / nh) : nh;
        const double fh = M1H + M2H * nh, e = lh / (NUH + fh), i = NUH * e / (GH + fh + DH),
                     r = GH * i / (RHO + fh);
        hz_copy(4, (double[]){1, e, i, r}, s);
        hz_scale(4, nh / (1 + e + i + r), s);
    }
    const double bites = sv * SIGMA_H / (sv * MOSQUITOES + SIGMA_H * nh),
                 lv = bites * (BVH * s[IH] + BVR * s[RH]);
    s[SV] = PSIV * MOSQUITOES / (lv + PSIV);
    s[EV] = lv * s[SV] / (NUV + PSIV);
    s[IV] = NUV * s[EV] / PSIV;
    return bites * bhv * s[IV];
}

static double excess(double lh, double sv, double bhv)
{
    double s[N];
    return rest(lh, sv, bhv, 3, s) - lh;
}

/* Without mosquitoes, without disease, and endemic, which needs a trace of infection to grow. */
static void guess(int which, double sv, double bhv, double *s)
{
    const double trace = 1e-12;
    if (which < 2)
        hz_copy(N, (double[N]){[SH] = humans(0), [SV] = which * MOSQUITOES}, s);
    else if (rest(trace, sv, bhv, 0, s) > trace)
        rest(bisect(excess, sv, bhv, SIGMA_H * bhv, 0), sv, bhv, 3, s);
    else
        s[0] = NAN;
}

const model MALARIA = {.name = "malaria",
                       .path = "bench/malaria.case",
                       .x = "sv",
                       .y = "bhv",
                       .n = N,
                       .tracked = 3,
                       .columns = 20,
                       .rates = rates,
                       .guess = guess};
