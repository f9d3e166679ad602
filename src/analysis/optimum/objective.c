#include "analysis/optimum/objective.h"

#include "base/vector.h"
#include "model/calculus.h"

/* The error granted to a point, in units of the last place. It gives the objective's noise. */
static const double POINT_ULPS = 100;

/* The imaginary shift, relative to the Jacobian. The real parts err by its square, which is then at
 * the level of rounding. */
static const double IMAGINARY_SHIFT = 1e-8;

/* The switching function has no sign below this share of its terms, which allows for the condition
 * of the solve. A flat objective would otherwise have an optimum at every step. */
static const double SWITCHING_NOISE = 1e-11;

/* The shadow prices solve (f_x - discount)^T shadow = -J_x, and the switching function is
 * J_p + shadow . f_p. */
static void measure(const hz_gauge *self, const double *point, hz_test *tests)
{
    const hz_objective *objective = (const hz_objective *)self;
    const int n = objective->system->n;
    HZ_SCRATCH(local, &objective->system->arena);
    double *derivatives = HZ_NEW(&local, double, 2 * n + 1);
    hz_complex *shadow = HZ_NEW(&local, hz_complex, n);
    hz_interval *box = HZ_NEW(&local, hz_interval, objective->system->inputs), value;
    if (local.failed)
        return;
    for (int i = 0; i < objective->system->inputs; i++)
        box[i] = hz_widen(point[i], point[i], POINT_ULPS);
    hz_run_intervals(&objective->value, box, &value);
    hz_run(&objective->derivatives, point, derivatives);
    hz_band_evaluate(&objective->matrix, &objective->jacobian, point, objective->work);
    for (int i = 0; i < n; i++)
        shadow[i] = -derivatives[i];
    /* An imaginary shift steps round the zero eigenvalues of conserved totals, at second order. */
    const double size =
        objective->conserved ? hz_largest(objective->jacobian.entries.count, objective->work) : 0;
    const bool finite = hz_band_factor(&objective->lu, &objective->matrix,
                                       objective->discount + IMAGINARY_SHIFT * I * size);
    hz_band_solve_complex(&objective->lu, true, shadow);
    hz_test switching = {finite ? derivatives[n] : NAN, fabs(derivatives[n])};
    for (int i = 0; i < n; i++) {
        objective->shadow[i] = creal(shadow[i]);
        switching.value += objective->shadow[i] * derivatives[n + 1 + i];
        switching.noise += fabs(objective->shadow[i] * derivatives[n + 1 + i]);
    }
    switching.noise *= SWITCHING_NOISE;
    tests[HZ_OBJECTIVE_TEST] = (hz_test){hz_middle(value), hz_width(value)};
    tests[HZ_SWITCHING_TEST] = switching;
}

hz_objective hz_objective_make(hz_system *system, hz_expr expr, double discount, bool conserved)
{
    const int n = system->n;
    hz_graph *graph = &system->graph;
    HZ_SCRATCH(local, &system->arena);
    hz_expr *derivatives = HZ_NEW(&local, hz_expr, 2 * n + 1);
    if (local.failed)
        return (hz_objective){0};
    hz_objective objective = {.gauge = {HZ_OBJECTIVE_TESTS, measure},
                              .system = system,
                              .expr = expr,
                              .discount = discount,
                              .conserved = conserved,
                              .value = hz_compile(graph, 1, &expr),
                              .jacobian = hz_sparse_jacobian(graph, n, system->rates, n, NULL)};
    hz_gradient(graph, expr, n, NULL, derivatives);
    for (int i = 0; i <= n; i++)
        derivatives[n + i] = hz_derivative(graph, i ? system->rates[i - 1] : expr, n + 1);
    objective.derivatives = hz_compile(graph, 2 * n + 1, derivatives);
    objective.matrix = hz_band_new(&system->arena, n, objective.jacobian.half);
    objective.lu = hz_band_lu_new(&system->arena, &objective.matrix, true);
    objective.work = HZ_NEW(&system->arena, double, objective.jacobian.entries.count);
    objective.shadow = HZ_NEW(&system->arena, double, n);
    return objective;
}
