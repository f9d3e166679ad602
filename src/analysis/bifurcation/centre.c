/* A solution q exp(z t) of the linear part needs D(z) q = 0, where
 *
 *     D(z) = z I - sum A_k exp(-z tau_k)    with delays,        D(z) = exp(z) I - A    for a map.
 *
 * With z = i omega, p D(z) = 0, p D'(z) q = 1 and |q| = 1,
 *
 *     h20 = D(2z)^-1 B(q, q)      h11 = D(0)^-1 B(q, q*)
 *     c1  = p . [C(q, q, q*) + B(q*, h20) + 2 B(q, h11)] / 2,
 *
 * where each vector enters a delayed argument times exp(-tau) to the power of its own exponent.
 * Then l1 is Re c1 / omega with delays, and Re c1 for a map, flips included. */
#include "analysis/bifurcation/centre.h"

#include "base/vector.h"
#include "model/motion.h"
#include "numeric/complex_lu.h"

/* Relative to the frequency: the shift that keeps D regular at a root, and at 0 where a total is
 * conserved; and how near to 1:3 or 1:4 an angle is resonant. */
static const double SHIFT = 1e-11, RESONANT = 1e-6;

enum { INVERSE_ITERATIONS = 2 };

typedef struct {
    const hz_normal_forms *forms;
    const hz_motion *motion;
    long n;
    double *slopes, *delays;
    hz_complex *matrix, *inverse;
    hz_arena *arena;
} expansion;

static hz_complex lag_factor(const expansion *self, int column, hz_complex z)
{
    return column < self->n ? 1 : cexp(-z * self->delays[column - self->n]);
}

/* Sets `matrix` to D(z), or to its derivative. */
static void fill(const expansion *self, hz_complex z, bool derivative)
{
    const hz_motion *motion = self->motion;
    const hz_complex of_delays = derivative ? 1 : z,
                     diagonal = motion->discrete ? cexp(z) : of_delays;
    for (long at = 0; at < self->n * self->n; at++)
        self->matrix[at] = at % (self->n + 1) ? 0 : diagonal;
    for (int column = 0; column < motion->width; column++) {
        const hz_complex factor = lag_factor(self, column, z);
        const double delay = column < self->n ? 0 : self->delays[column - self->n];
        for (long i = 0; i < self->n; i++)
            self->matrix[i * self->n + hz_motion_state(motion, column)] -=
                self->slopes[i * motion->width + column] * factor * (derivative ? -delay : 1);
    }
}

static hz_complex *times(const expansion *self, const hz_complex *matrix, bool transposed,
                         const hz_complex *x)
{
    hz_complex *product = HZ_NEW(self->arena, hz_complex, self->n);
    for (long at = 0; product && x && at < self->n * self->n; at++)
        product[transposed ? at % self->n : at / self->n] +=
            matrix[at] * x[transposed ? at / self->n : at % self->n];
    return product;
}

static void invert_at(const expansion *self, hz_complex z)
{
    fill(self, z, false);
    hz_complex_invert((int)self->n, self->matrix, self->inverse);
}

/* With its values at the lags, and conjugated if the frequency is negative. */
static const hz_complex *as_mode(const expansion *self, const hz_complex *x, double omega)
{
    hz_complex *mode = HZ_NEW(self->arena, hz_complex, self->motion->width);
    for (int column = 0; mode && x && column < self->motion->width; column++) {
        const hz_complex own = x[hz_motion_state(self->motion, column)];
        mode[column] = (omega < 0 ? conj(own) : own) * lag_factor(self, column, I * omega);
    }
    return mode;
}

static const hz_complex *form(const expansion *self, const hz_complex *u, const hz_complex *v,
                              const hz_complex *w)
{
    hz_complex *value = HZ_NEW(self->arena, hz_complex, self->n);
    if (!self->arena->failed)
        hz_multilinear(self->forms, u, v, w, value);
    return value;
}

/* The mode D(i omega)^-1 B(u, v), with D taken `shift` off the axis. */
static const hz_complex *response(const expansion *self, const hz_complex *u, const hz_complex *v,
                                  double omega, double shift)
{
    invert_at(self, I * omega + shift);
    return as_mode(self, times(self, self->inverse, false, form(self, u, v, NULL)), omega);
}

/* Of the matrix that was last inverted. */
static hz_complex *null_vector(const expansion *self, bool left)
{
    hz_complex *x = HZ_NEW(self->arena, hz_complex, self->n);
    uint64_t seed = 5;
    for (long i = 0; x && i < self->n; i++)
        x[i] = 0.5 + hz_random(&seed);
    for (int round = 0; round < INVERSE_ITERATIONS && (x = times(self, self->inverse, left, x));
         round++)
        hz_make_unit((int)self->n, x);
    return x;
}

static bool is_resonant(double angle)
{
    return fabs(angle - HZ_PI / 2) < RESONANT || fabs(angle - 2 * HZ_PI / 3) < RESONANT;
}

hz_coefficient hz_motion_lyapunov(const hz_normal_forms *forms, const double *point, double omega,
                                  hz_complex *q)
{
    const hz_motion *motion = forms->system->motion;
    const long n = motion->n;
    HZ_SCRATCH(local, &forms->system->arena);
    const expansion self = {forms,
                            motion,
                            n,
                            HZ_NEW(&local, double, n * motion->width),
                            HZ_NEW(&local, double, motion->lags.count + 1),
                            HZ_NEW(&local, hz_complex, n * n),
                            HZ_NEW(&local, hz_complex, n * n),
                            &local};
    double terms = 0, unused = 0;
    if (local.failed)
        return (hz_coefficient){NAN, NAN};
    hz_copy(motion->inputs, point, forms->inputs);
    for (int k = 0; k < motion->lags.count; k++)
        forms->inputs[motion->inputs + k] = point[motion->lags.items[k].state];
    hz_run(&motion->jacobian, forms->inputs, self.slopes);
    hz_run(&motion->delays, point, self.delays);
    invert_at(&self, (SHIFT + I) * omega);
    const hz_complex *right = null_vector(&self, false), *left = null_vector(&self, true);
    const hz_complex *mode = as_mode(&self, right, omega),
                     *conjugate = as_mode(&self, right, -omega);
    fill(&self, I * omega, true);
    const hz_complex *turned = times(&self, self.matrix, false, right);
    const hz_complex *h20 = response(&self, mode, mode, 2 * omega, SHIFT * omega);
    const hz_complex *h11 = response(&self, mode, conjugate, 0, SHIFT * omega);
    const hz_complex *parts[] = {form(&self, mode, mode, conjugate),
                                 form(&self, conjugate, h20, NULL), form(&self, mode, h11, NULL)};
    if (local.failed)
        return (hz_coefficient){NAN, NAN};
    const hz_complex scale =
        2 * hz_pair((int)n, left, turned, &unused) * (motion->discrete ? 1 : omega);
    const hz_complex sum = hz_pair((int)n, left, parts[0], &terms) +
                           hz_pair((int)n, left, parts[1], &terms) +
                           2 * hz_pair((int)n, left, parts[2], &terms);
    for (long i = 0; q && i < n; i++)
        q[i] = right[i];
    return (hz_coefficient){motion->discrete && is_resonant(omega) ? 0 : creal(sum / scale),
                            terms / cabs(scale)};
}
