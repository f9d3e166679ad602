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
    int half;           /* the Jacobian's bandwidth */
    int order;          /* how many exponents */
    bool *transverse;   /* by exponent: it is an invasion rate */
    bool has_switches;  /* its equations are only piecewise smooth */
    double accuracy;    /* of a root, relative */
    long work;          /* with a period: the steps of integration so far */
    double complete_to; /* with space: no exponent right of this was missing from the last list */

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
hz_sheet *hz_sheet_open(const hz_search *search, int piece, hz_care care, hz_arena *arena);

/* The other kinds. A forced sheet may be of a `multiple` of the period. */
hz_sheet *hz_forced_sheet(const hz_search *search, int piece, hz_care care, int multiple,
                          hz_arena *arena);
hz_sheet *hz_spatial_sheet(const hz_search *search, int piece, hz_arena *arena);

/* Near the point, a forced sheet then shoots in segments, starting from a copy of this path. */
void hz_forced_remember(hz_sheet *sheet, const double *point, hz_orbit_path path);

/* The path of its last evaluation; it has no segments if that was one shot. */
hz_orbit_path hz_forced_path(const hz_sheet *sheet, hz_arena *arena);

/* Newton's method on the free states. It gives up on a root that belongs to a smaller face. */
bool hz_sheet_solve(hz_sheet *sheet, hz_arena *arena, double *point);

/* The null vector of a singular Jacobian, by free state. */
bool hz_sheet_null_vector(hz_sheet *sheet, hz_arena *arena, const double *point, double *vector);

/* Sets the eigenvalues and the verdict from the exponents at the point. */
void hz_describe_on_sheet(hz_sheet *sheet, const double *point, hz_arena *arena,
                          hz_equilibrium *equilibrium);

/* An enclosure of a computed point, with its parameters' rounding. */
void hz_sheet_box(const hz_sheet *sheet, const double *point, hz_interval *box);

#endif
