/* The defining system of a bifurcation curve in two parameters, as a client of the continuer.
 *
 * Beside the piece's equations G = 0, with A the critical block of the Jacobian:
 *
 * - fold, or crossing of a face: A v = 0, |v| = 1.
 * - Hopf: A v = w, A w = -kappa v, |v| = 1, r . v = 0. Here kappa = omega^2 stays regular through
 *   a Bogdanov-Takens point, where the curve stops.
 * - Hopf with delays, and flip or torus of a map: D(i omega) q = 0, |q| = 1, as in centre.c. The
 *   curve stops where omega nears 0, or a torus's nears pi.
 * - crossing inside a face, by Moore's system: G + mu psi = 0, psi G_x = 0, psi G_s = 0,
 *   |psi| = 1, where s crosses the curve in the parameter plane.
 * - border: the kink's margin is zero.
 * - singular, or any other meeting with a face that no eigenvalue marks: the vanishing states are
 *   held at a tiny sum.
 * - infinity: the escaping state is held at a huge value.
 *
 * All are built in the expression graph, which supplies their Jacobians. */
#ifndef HZ_ANALYSIS_LOCUS_H
#define HZ_ANALYSIS_LOCUS_H

#include "analysis/bifurcation/diagram.h"

/* The unknowns are the chart's coordinates, the auxiliary ones, and the two axes' fractions. The
 * tests are the window's four sides, the margins, kappa, one of the curve's own, and the other
 * eigenvalues; and from `first_at` on, the `at` values. */
typedef struct {
    hz_curve_problem problem;
    hz_bifurcation type;
    const hz_axis *axes;
    const hz_doubles *at;
    int first_at;
    hz_steady_problem *steady;
    const hz_normal_forms *forms; /* on a Hopf curve that has an l1; otherwise NULL */
    hz_chart chart;
    int auxiliaries, block_start, block_size;
    bool moore;
    bool mode;          /* of a model that is no ODE: a Hopf, flip or torus curve */
    double least_omega; /* at which that ends */
    int domain_margins;
    hz_tape residual, margins;
    hz_sparse jacobian;
    double *inputs; /* the system's, the auxiliary unknowns, then the settings r or s */
    double *entries, *start;
    double heading[2];
    hz_lu lu;
} hz_locus;

/* Starts from a special point, and puts its unknowns in locus->start. `parameter` is the one along
 * which the point was found. At HZ_ESCAPE, `index` is the escaping free state. */
hz_locus *hz_locus_new(hz_explorer *explorer, const hz_axis *axes, const hz_doubles *at,
                       const hz_special_point *from, int parameter);

void hz_locus_decode(const hz_locus *locus, const double *z, double *point);
double hz_locus_omega(const hz_locus *locus, const double *z);

/* The eigenvalues other than the critical ones. Those are given no sign. */
void hz_locus_spectrum(const hz_locus *locus, const double *z, hz_eigenvalue *values);

/* On a Hopf curve, the sign of l1, or 0 if that is lost in its error. */
int hz_locus_criticality(const hz_locus *locus, const double *z, const double *point);

/* The last stop, where the pair of eigenvalues ceases to be one. */
static inline int hz_locus_pair_test(const hz_locus *locus)
{
    return locus->problem.stops - 1;
}

static inline int hz_locus_own_test(const hz_locus *locus)
{
    return locus->problem.stops;
}

#endif
