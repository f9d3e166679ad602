/* The coefficients of the Dormand-Prince pair of orders 5 and 4, and of its dense output. */
#ifndef HZ_NUMERIC_DORMAND_PRINCE_H
#define HZ_NUMERIC_DORMAND_PRINCE_H

enum { HZ_STAGES = 7 };

static const double HZ_NODES[HZ_STAGES] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};

/* The last row gives the solution, so the last stage is the next step's first. */
static const double HZ_TABLEAU[HZ_STAGES][HZ_STAGES] = {
    {0},
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double HZ_ERROR_WEIGHTS[HZ_STAGES] = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
static const double HZ_DENSE_WEIGHTS[HZ_STAGES] = {
    -12715105075.0 / 11282082432,  0,
    87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
    701980252875.0 / 199316789632, -1453857185.0 / 822651844,
    69997945.0 / 29380423};

enum { HZ_DENSE_TERMS = 5 };

/* With k_1 and k_7 the rates at the ends of a step h, D the change of y, and s the share of the
 * step, the dense output of order 4 is
 *
 *     y + s (D + (1 - s) (B + s (C + (1 - s) E))),
 *     B = h k_1 - D,    C = D - h k_7 - B,    E = h sum d_j k_j.
 *
 * The terms y, D, B, C and E lie `stride` apart. The caller sets E. */
static inline void hz_set_dense_terms(double *terms, long stride, double y, double next,
                                      double h_k1, double h_k7)
{
    terms[0] = y;
    terms[stride] = next - y;
    terms[2 * stride] = h_k1 - terms[stride];
    terms[3 * stride] = terms[stride] - h_k7 - terms[2 * stride];
}

static inline double hz_dense_value(const double *terms, long stride, double s)
{
    return terms[0] +
           s * (terms[stride] + (1 - s) * (terms[2 * stride] +
                                           s * (terms[3 * stride] + (1 - s) * terms[4 * stride])));
}

#endif
