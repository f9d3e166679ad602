/* One piece's steady-state equations as numbers, whatever the kind of model: the rates, the rates
 * on a grid, or the return map of a forced model. A sheet is a workspace for one thread. */
#ifndef HZ_ANALYSIS_SHEET_H
#define HZ_ANALYSIS_SHEET_H

#include "analysis/equilibria/search.h"
#include "numeric/band.h"

typedef struct hz_sheet hz_sheet;

/* Each kind has this as its first member. */
struct hz_sheet {
    const hz_piece_plan *plan;
    const hz_system *system;
    int half;         /* the Jacobian's bandwidth */
    int order;        /* how many exponents */
    bool *transverse; /* by exponent: it is an invasion rate */
    double accuracy;  /* of a root, relative */

    /* The residual, its Jacobian by the free states, and its derivative by the varying parameter of
     * that number, unless `by_parameter` is NULL. */
    bool (*evaluate)(hz_sheet *self, const double *point, double *residual, const hz_band *jacobian,
                     int parameter, double *by_parameter);

    /* Eigenvalues or Floquet exponents, sorted within each block, so that every real part varies
     * continuously along a branch. */
    void (*exponents)(hz_sheet *self, const double *point, hz_eigenvalue *values);

    void (*close)(hz_sheet *self);
};

/* NULL if memory runs out. */
hz_sheet *hz_sheet_open(const hz_search *search, int piece, hz_arena *arena);

/* An enclosure of a computed point, with its parameters' rounding. */
void hz_sheet_box(const hz_sheet *sheet, const double *point, hz_interval *box);

#endif
