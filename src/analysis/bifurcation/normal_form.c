/* About an equilibrium, f(x + u) = J u + B(u, u)/2 + C(u, u, u)/6 + ... For a critical eigenvalue
 * lambda, J q = lambda q and p J = lambda p, with p . q = 1. That product has no conjugate, so p is
 * the conjugate of the one in docs/bifurcations.md.
 *
 * At a Hopf point, lambda = i omega and |q| = 1. With q* the conjugate of q,
 *
 *     h11 = J^-1 B(q, q*)        h20 = (J - 2 i omega)^-1 B(q, q)
 *     l1  = Re p . [C(q, q, q*) - 2 B(q, h11) - B(q*, h20)] / (2 omega).
 *
 * At a crossing, lambda = 0, and u' = a u^2 + c u^3 along q. With P = I - q p, which removes the
 * part along q,
 *
 *     h = P J^-1 P B(q, q)
 *     a = p . B(q, q) / 2        c = p . C(q, q, q) / 6 - p . B(q, h) / 2.
 *
 * Beside each coefficient, the sizes of its products p_i x_i are summed, as the scale of its
 * error. */
#include "analysis/bifurcation/normal_form.h"

#include "analysis/bifurcation/centre.h"
#include "analysis/tolerances.h"
#include "base/vector.h"
#include "model/calculus.h"
#include "model/motion.h"

#include <assert.h>
#include <float.h>

/* A coefficient has a sign if it exceeds this share of the sizes of its terms. That is about the
 * square root of the rounding, since the point and its eigenvectors are themselves computed. */
static const double SIGNIFICANT_SHARE = 1e-8;

/* The quadratic coefficient a at a crossing must pass a stricter test,
 *
 *     |a| > SIGNIFICANT_SHARE (QUADRATIC_MARGIN sum |p_i B_i(q, q)| + CUBIC_MARGIN |c|).
 *
 * The first factor allows for a crossing being located less well than a regular point. The second
 * is for a pitchfork, where symmetry makes the terms of a vanish too: an error d along q then
 * shows as a = 3 c d. So a crossing counts as a pitchfork if the further root -a/c is within 1e-6
 * of the units. Both factors are judgements. */
static const double QUADRATIC_MARGIN = 10, CUBIC_MARGIN = 100;

/* Relative to the Jacobian's rates: the shift that keeps it from being exactly singular at a
 * crossing. It must survive rounding, and stay far below every other eigenvalue. */
static const double NULL_SHIFT = 1e-13;

/* Each round of inverse iteration gains the ratio of the shift's error to the next eigenvalue's
 * distance, which is tiny at a located point. */
enum { INVERSE_ITERATIONS = 3 };

/* The vectors' entries stand for the states, and then for any lags. */
static hz_normal_forms compile_forms(hz_system *system, const hz_expr *rates, int lags)
{
    const int n = system->n;
    hz_normal_forms forms = {.system = system, .first = system->inputs + lags, .width = n + lags};
    HZ_SCRATCH(local, &system->arena);
    hz_expr *direction = HZ_NEW(&local, hz_expr, forms.first),
            *derivatives = HZ_NEW(&local, hz_expr, n);
    forms.inputs = HZ_NEW(&system->arena, double, forms.first + 3L * forms.width);
    for (int order = 0; !local.failed && order < 3; order++) {
        for (int i = 0; i < forms.first; i++)
            direction[i] =
                i >= n && i < system->inputs
                    ? HZ_ZERO
                    : hz_variable(&system->graph, forms.first + order * forms.width +
                                                      (i < n ? i : n + i - system->inputs));
        hz_directional(&system->graph, n, order ? derivatives : rates, lags > 0 ? forms.first : n,
                       direction, derivatives);
        if (order > 0)
            forms.forms[order - 1] = hz_compile(&system->graph, n, derivatives);
    }
    return forms;
}

hz_normal_forms *hz_normal_forms_new(hz_system *system, const hz_expr *rates, hz_laws laws)
{
    const int n = system->n;
    const hz_sparse jacobian = hz_sparse_jacobian(&system->graph, n, rates, n, NULL);
    hz_normal_forms forms = compile_forms(system, rates, 0);
    if (system->motion) {
        const hz_normal_forms moving =
            compile_forms(system, system->motion->right, system->motion->lags.count);
        forms.moving = HZ_COPY(&system->arena, &moving, 1);
    }
    forms.laws = laws;
    forms.jacobian = jacobian;
    forms.matrix = hz_band_new(&system->arena, n, laws.count > 0 ? n - 1 : forms.jacobian.half);
    forms.lu = hz_band_lu_new(&system->arena, &forms.matrix, true);
    forms.work = HZ_NEW(&system->arena, double, forms.jacobian.entries.count);
    return HZ_COPY(&system->arena, &forms, 1);
}

int hz_coefficient_sign(hz_coefficient coefficient)
{
    return fabs(coefficient.value) > SIGNIFICANT_SHARE * coefficient.terms
               ? (coefficient.value > 0 ? 1 : -1)
               : 0;
}

/* The tapes are real, so the parts are taken in turn. */
void hz_multilinear(const hz_normal_forms *forms, const hz_complex *u, const hz_complex *v,
                    const hz_complex *w, hz_complex *out)
{
    const int n = forms->system->n, order = w ? 3 : 2;
    const hz_complex *vectors[] = {u, v, w};
    HZ_SCRATCH(local, &forms->system->arena);
    double *part = HZ_NEW(&local, double, n);
    if (local.failed)
        return;
    for (int i = 0; i < n; i++)
        out[i] = 0;
    for (int choice = 0; choice < 1 << order; choice++) {
        hz_complex factor = 1;
        for (int k = 0; k < order; k++) {
            factor *= choice >> k & 1 ? I : 1;
            for (int i = 0; i < forms->width; i++)
                forms->inputs[forms->first + k * forms->width + i] =
                    choice >> k & 1 ? cimag(vectors[k][i]) : creal(vectors[k][i]);
        }
        hz_run(&forms->forms[order - 2], forms->inputs, part);
        for (int i = 0; i < n; i++)
            out[i] += factor * part[i];
    }
}

hz_complex hz_pair(int n, const hz_complex *p, const hz_complex *x, double *terms)
{
    hz_complex sum = 0;
    for (int i = 0; i < n; i++) {
        sum += p[i] * x[i];
        *terms += cabs(p[i] * x[i]);
    }
    return sum;
}

static void scale_complex(int n, hz_complex factor, hz_complex *x)
{
    for (int i = 0; i < n; i++)
        x[i] *= factor;
}

void hz_make_unit(int n, hz_complex *x)
{
    double largest = 0, square = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, cabs(x[i]));
    for (int i = 0; i < n; i++)
        square += pow(cabs(x[i]) / largest, 2);
    scale_complex(n, 1 / (largest * sqrt(square)), x);
}

/* Each conserved total w . x gives the Jacobian a zero eigenvalue, which forms a Jordan block with
 * the one at a crossing. J - rate u w^T/(w . u) has -rate instead, and is J on the level set. */
static void damp_totals(const hz_normal_forms *forms, const double *point, double rate)
{
    const int n = forms->system->n;
    HZ_SCRATCH(local, &forms->system->arena);
    const double *gradients = hz_law_gradients(forms->system, &forms->laws, &local, point);
    double *u = HZ_NEW(&local, double, n);
    for (long law = 0; u && gradients && law < forms->laws.count; law++) {
        const double *w = &gradients[law * forms->system->inputs];
        for (int i = 0; i < n; i++)
            u[i] = w[i] * point[i] * point[i];
        if (hz_dot(n, w, u) == 0)
            hz_copy(n, w, u);
        for (int i = 0; i < n; i++)
            hz_axpy(n, -rate * u[i] / hz_dot(n, w, u), w, hz_band_at(&forms->matrix, i, 0));
    }
}

static void load_point(const hz_normal_forms *forms, const double *point, double rate)
{
    hz_copy(forms->system->inputs, point, forms->inputs);
    hz_band_evaluate(&forms->matrix, &forms->jacobian, point, forms->work);
    if (forms->laws.count > 0)
        damp_totals(forms, point, rate);
}

/* Inverse iteration, to |q| = 1 and p . q = 1. */
static void eigenvectors(const hz_normal_forms *forms, hz_complex shift, hz_complex *p,
                         hz_complex *q)
{
    const int n = forms->system->n;
    double unused = 0;
    uint64_t seed = 5;
    for (int i = 0; i < n; i++)
        p[i] = q[i] = 0.5 + hz_random(&seed);
    hz_band_factor(&forms->lu, &forms->matrix, shift);
    for (int round = 0; round < INVERSE_ITERATIONS; round++) {
        hz_band_solve_complex(&forms->lu, false, q);
        hz_band_solve_complex(&forms->lu, true, p);
        hz_make_unit(n, q);
        hz_make_unit(n, p);
    }
    scale_complex(n, 1 / hz_pair(n, p, q, &unused), p);
}

/* x becomes (J - shift)^-1 x. */
static void resolve(const hz_normal_forms *forms, hz_complex shift, hz_complex *x)
{
    hz_band_factor(&forms->lu, &forms->matrix, shift);
    hz_band_solve_complex(&forms->lu, false, x);
}

/* The rates are far from linear at the amplitude r = 1/sqrt(terms of l1). There state i swings by
 * about |q_i| r + (|h11_i| + |h20_i|) r^2. */
hz_coefficient hz_first_lyapunov(const hz_normal_forms *forms, const double *point, double omega,
                                 const hz_hopf_shape *shape)
{
    assert(!(omega < 0));
    if (forms->moving)
        return hz_motion_lyapunov(forms->moving, point, omega, shape ? shape->eigenvector : NULL);
    const int n = forms->system->n;
    HZ_SCRATCH(local, &forms->system->arena);
    hz_complex *p = HZ_NEW(&local, hz_complex, n), *q = HZ_NEW(&local, hz_complex, n),
               *conjugate = HZ_NEW(&local, hz_complex, n), *inner = HZ_NEW(&local, hz_complex, n),
               *outer = HZ_NEW(&local, hz_complex, n);
    if (local.failed)
        return (hz_coefficient){NAN, NAN};
    double terms = 0, halves = 0;
    load_point(forms, point, omega);
    eigenvectors(forms, I * omega, p, q);
    for (int i = 0; i < n; i++)
        conjugate[i] = conj(q[i]);
    hz_multilinear(forms, q, q, conjugate, outer);
    hz_complex sum = hz_pair(n, p, outer, &terms);

    hz_multilinear(forms, q, conjugate, NULL, inner);
    resolve(forms, 0, inner);
    for (int i = 0; i < n; i++)
        inner[i] = creal(inner[i]);
    for (int i = 0; shape && i < n; i++)
        shape->swings[i] = cabs(inner[i]);
    hz_multilinear(forms, q, inner, NULL, outer);
    sum -= 2 * hz_pair(n, p, outer, &halves);
    hz_multilinear(forms, q, q, NULL, inner);
    resolve(forms, 2 * I * omega, inner);
    hz_multilinear(forms, conjugate, inner, NULL, outer);
    sum -= hz_pair(n, p, outer, &terms);
    const hz_coefficient l1 = {creal(sum) / (2 * omega), (terms + 2 * halves) / (2 * omega)};
    for (int i = 0; shape && i < n; i++) {
        shape->eigenvector[i] = q[i];
        shape->swings[i] =
            cabs(q[i]) / sqrt(l1.terms) + (shape->swings[i] + cabs(inner[i])) / l1.terms;
    }
    return l1;
}

static void remove_component(int n, const hz_complex *p, const hz_complex *q, hz_complex *x)
{
    double unused = 0;
    const hz_complex share = hz_pair(n, p, x, &unused);
    for (int i = 0; i < n; i++)
        x[i] -= share * q[i];
}

/* A size for the Jacobian's eigenvalues that does not depend on the states' units. */
static double typical_rate(const hz_band *matrix)
{
    double rate = DBL_MIN;
    for (int i = 0; i < matrix->n; i++)
        for (int j = i; j < hz_band_end(matrix, i); j++)
            rate = fmax(rate, sqrt(fabs(*hz_band_at(matrix, i, j) * *hz_band_at(matrix, j, i))));
    return rate > DBL_MIN ? rate : 1;
}

/* The Jacobian may vanish at a crossing, but not beside it. */
static double rate_nearby(const hz_normal_forms *forms, const double *point, const double *units)
{
    hz_copy(forms->system->inputs, point, forms->inputs);
    hz_axpy(forms->system->n, HZ_STEP_ASIDE, units, forms->inputs);
    hz_band_evaluate(&forms->matrix, &forms->jacobian, forms->inputs, forms->work);
    return typical_rate(&forms->matrix);
}

hz_branching hz_branching_form(const hz_normal_forms *forms, const double *point,
                               const double *units, double *null_vector)
{
    const int n = forms->system->n;
    HZ_SCRATCH(local, &forms->system->arena);
    hz_complex *p = HZ_NEW(&local, hz_complex, n), *q = HZ_NEW(&local, hz_complex, n),
               *inner = HZ_NEW(&local, hz_complex, n), *outer = HZ_NEW(&local, hz_complex, n);
    hz_branching form = {{0, 0}, {0, 0}};
    if (local.failed)
        return form;
    const double rate = rate_nearby(forms, point, units), shift = NULL_SHIFT * rate;
    load_point(forms, point, rate);
    eigenvectors(forms, shift, p, q);
    int lead = 0;
    for (int i = 0; i < n; i++)
        lead = cabs(q[i]) / units[i] > cabs(q[lead]) / units[lead] ? i : lead;
    const hz_complex factor = units[lead] / q[lead];
    scale_complex(n, factor, q);
    scale_complex(n, 1 / factor, p);
    for (int i = 0; i < n; i++)
        null_vector[i] = creal(q[i]);
    hz_multilinear(forms, q, q, NULL, inner);
    form.a.value = creal(hz_pair(n, p, inner, &form.a.terms)) / 2;
    remove_component(n, p, q, inner);
    hz_band_solve_complex(&forms->lu, false, inner);
    remove_component(n, p, q, inner);
    hz_multilinear(forms, q, inner, NULL, outer);
    form.c.value = -creal(hz_pair(n, p, outer, &form.c.terms)) / 2;
    hz_multilinear(forms, q, q, q, outer);
    form.c.value += creal(hz_pair(n, p, outer, &form.c.terms)) / 6;
    form.a.terms = QUADRATIC_MARGIN * form.a.terms + CUBIC_MARGIN * fabs(form.c.value);
    return form;
}
