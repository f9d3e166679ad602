/* The benchmark's models, written out in C as a user of LAPACK would. */
#ifndef HZ_BENCH_MODELS_H
#define HZ_BENCH_MODELS_H

enum { MAX_STATES = 6, MAX_TRACKED = 7, MODEL_COUNT = 4 };

typedef struct {
    const char *name, *path, *x, *y;
    int n, tracked; /* states, and equilibria that the loop follows */
    /* The Jacobian is by columns. */
    void (*rates)(const double *state, double p, double q, double *rates, double *jacobian);
    void (*guess)(int which, double p, double q, double *state);
} model;

extern const model MODELS[MODEL_COUNT];

/* The e-d diagram from closed forms, vectorised by hand. Counts the cells where E* is stable. */
long hand_vectorised(int grid, const double *ds, const double *es, unsigned char *row);

#endif
