#include "loop.h"

#include "base/vector.h"

#include <lapacke.h>

enum { WARM_STEPS = 2, COLD_STEPS = 30, NODES = 9, WORK = 34 * MAX_STATES };

/* A last step this small leaves an error of about its square. */
static const double RELATIVE_STEP = 1e-4;
static const double ABSOLUTE_STEP = 1e-12; /* for states that are zero */

static bool newton(const model *own, double p, double q, int most_steps, double *state)
{
    const int n = own->n;
    double f[MAX_STATES], jacobian[MAX_STATES * MAX_STATES];
    int pivots[MAX_STATES];
    bool converged = false;
    for (int step = 1; !converged && step <= most_steps && isfinite(state[0]); step++) {
        own->rates(state, p, q, f, jacobian);
        LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, jacobian, n, pivots, f, n);
        hz_axpy(n, -1, f, state);
        converged = step >= WARM_STEPS;
        for (int i = 0; converged && i < n; i++)
            converged =
                isfinite(state[i]) && fabs(f[i]) <= RELATIVE_STEP * fabs(state[i]) + ABSOLUTE_STEP;
    }
    return converged;
}

/* The generator of the delay equation on Chebyshev's points in [-tau, 0], the first being 0. It
 * replaces the Jacobian in `matrix`. Returns its order, which must not pass MAX_STATES. */
static int collocate(const model *own, double p, double q, const double *state, double *matrix)
{
    const int n = own->n, order = n * NODES;
    double whole[MAX_STATES * MAX_STATES], late[MAX_STATES * MAX_STATES], nodes[NODES];
    const double tau = own->delayed(state, p, q, late);
    hz_copy(n * n, matrix, whole);
    hz_fill(order * order, 0, matrix);
    for (int k = 0; k < NODES; k++)
        nodes[k] = tau / 2 * (cos(HZ_PI * k / (NODES - 1)) - 1);
    for (int at = 0; at < n * n; at++) {
        matrix[at / n * order + at % n] = whole[at] - late[at];
        matrix[(order - n + at / n) * order + at % n] = late[at];
    }
    for (int row = 1; row < NODES; row++)
        for (int k = 0; k < NODES; k++) {
            const double slope = k == row
                                     ? 0
                                     : (row == NODES - 1 ? 2 : 1) * (k % (NODES - 1) ? 1 : 0.5) *
                                           ((row + k) % 2 ? -1 : 1) / (nodes[row] - nodes[k]);
            for (int i = 0; i < n; i++) {
                matrix[(k * n + i) * order + row * n + i] += slope;
                matrix[(row * n + i) * order + row * n + i] -= slope;
            }
        }
    return order;
}

static double largest_real_part(const model *own, double p, double q, const double *state)
{
    double f[MAX_STATES], jacobian[MAX_STATES * MAX_STATES], re[MAX_STATES], im[MAX_STATES],
        work[WORK], largest = -INFINITY;
    own->rates(state, p, q, f, jacobian);
    const int n = own->delayed ? collocate(own, p, q, state, jacobian) : own->n;
    LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, jacobian, n, re, im, NULL, 1, NULL, 1, work,
                       WORK);
    for (int i = 0; i < n; i++)
        largest = fmax(largest, own->discrete ? hypot(1 + re[i], im[i]) - 1 : re[i]);
    return largest;
}

void loop_column(const model *own, double p, int rows, const double *qs, loop_cell *cells)
{
    double states[MAX_TRACKED][MAX_STATES];
    bool warm[MAX_TRACKED] = {false};
    for (int row = 0; row < rows; row++) {
        loop_cell *cell = &cells[row];
        cell->count = 0;
        for (int k = 0; k < own->tracked; k++) {
            if (!warm[k] || !newton(own, p, qs[row], WARM_STEPS, states[k])) {
                own->guess(k, p, qs[row], states[k]);
                warm[k] = newton(own, p, qs[row], COLD_STEPS, states[k]);
            }
            if (!warm[k])
                continue;
            hz_copy(own->n, states[k], cell->states[cell->count]);
            cell->growth[cell->count++] = largest_real_part(own, p, qs[row], states[k]);
        }
    }
}
