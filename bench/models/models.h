/* The benchmark's models, written out in C as a user of LAPACK would. */
#ifndef HZ_BENCH_MODELS_H
#define HZ_BENCH_MODELS_H

#include <stdbool.h>

enum { MAX_STATES = 20, MAX_TRACKED = 7 };

typedef struct {
    const char *name, *path, *x, *y;
    int n, tracked;     /* states, and equilibria that the loop follows */
    int columns;        /* how many the loop is timed on */
    bool signed_states; /* otherwise the domain is nonnegative */
    /* The Jacobian is by columns. */
    void (*rates)(const double *state, double p, double q, double *rates, double *jacobian);
    /* A cold start. The first state is not finite if this equilibrium is known not to exist. */
    void (*guess)(int which, double p, double q, double *state);
    bool discrete; /* the rates are F(x) - x */
    /* With a delay: the part of the Jacobian that is delayed. Returns the delay. */
    double (*delayed)(const double *state, double p, double q, double *jacobian);
} model;

extern const model CANNIBALISM, ISOLA, REACTOR, CHAIN, MALARIA, PATCHES, HODGKIN_HUXLEY,
    MORRIS_LECAR, FEEDBACK_LOOP, GESTATION, PARASITOID;

/* For cold starts: the zero of a function that has opposite signs at the two ends. */
static inline double bisect(double (*f)(double, double, double), double p, double q,
                            double negative, double positive)
{
    for (int i = 0; i < 24; i++) {
        const double middle = (negative + positive) / 2;
        *(f(middle, p, q) < 0 ? &negative : &positive) = middle;
    }
    return (negative + positive) / 2;
}

/* The e-d diagram from closed forms, vectorised by hand. Counts the cells where E* is stable. */
long hand_vectorised(int grid, const double *ds, const double *es, unsigned char *row);

#endif
