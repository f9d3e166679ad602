/* A cubic gives up one real root to Newton's method, and the quadratic formula does the rest. */
#include "numeric/low_order.h"

#include "base/vector.h"

#include <assert.h>

/* An error bound multiplies up to five entries, which must stay far from overflow and underflow. */
static const double LARGEST_ENTRY = 1e30, LEAST_ENTRY = 1e-30;

/* Newton's method on a cubic is slow only at a multiple root, which is not for this method. After a
 * relative step of LAST_STEP, the next would be below rounding. */
enum { MAX_NEWTON = 20 };
static const double LAST_STEP = 1e-9;

/* Just above the real root of t^3 = t + 1. */
static const double ROOT_BOUND = 1.324718;

/* The roots mean +- sqrt(discriminant). The smaller comes from their product, so nothing cancels.
 * Adding zero clears the sign of a zero. */
static void quadratic_roots(double mean, double discriminant, double product, hz_complex *roots)
{
    const double root = sqrt(fabs(discriminant)), larger = mean + copysign(root, mean);
    roots[0] = discriminant < 0 ? mean + 0.0 + I * root : larger + 0.0;
    roots[1] = discriminant < 0 ? conj(roots[0]) : larger == 0 ? 0 : product / larger + 0.0;
}

/* Of x^3 + a x^2 + b x + c. About the inflection this is t^3 + slope t + value, which bounds the
 * outermost root. From beyond that, Newton's method converges monotonically. */
static double real_root(double a, double b, double c)
{
    double x = -a / 3;
    const double value = ((x + a) * x + b) * x + c, slope = a * x + b, reach = cbrt(fabs(value));
    x -= copysign(slope < 0 ? ROOT_BOUND * fmax(reach, sqrt(-slope)) : reach, value);
    for (int count = 0; count < MAX_NEWTON; count++) {
        const double step = (((x + a) * x + b) * x + c) / ((3 * x + 2 * a) * x + b);
        x -= step;
        if (!(fabs(step) > LAST_STEP * fabs(x)))
            break;
    }
    return x;
}

/* A large root is divided out from the constant term, and a small one from the leading term. */
static void cubic_roots(double a, double b, double c, hz_complex *roots)
{
    const double x = c == 0 ? 0 : real_root(a, b, c);
    const bool large = fabs(x * x * x) > fabs(c);
    const double product = x == 0 ? b : -c / x,
                 mean = large ? 0.5 * (b - product) / x : -0.5 * (a + x);
    roots[2] = x;
    quadratic_roots(mean, mean * mean - product, product, roots);
}

bool hz_low_order_values(int n, const double *matrix, hz_complex *values)
{
    assert(n >= 2 && n <= HZ_LOW_ORDER);
    const double *a = matrix;
    for (int i = 0; i < n * n; i++)
        if (a[i] != 0 && !(fabs(a[i]) > LEAST_ENTRY && fabs(a[i]) < LARGEST_ENTRY))
            return false;
    if (n == 2) {
        quadratic_roots(0.5 * (a[0] + a[3]), 0.25 * (a[0] - a[3]) * (a[0] - a[3]) + a[1] * a[2],
                        a[0] * a[3] - a[1] * a[2], values);
        return true;
    }
    const double minor = a[4] * a[8] - a[5] * a[7];
    cubic_roots(
        -(a[0] + a[4] + a[8]), minor + (a[0] * a[8] - a[2] * a[6]) + (a[0] * a[4] - a[1] * a[3]),
        a[1] * (a[3] * a[8] - a[5] * a[6]) - a[2] * (a[3] * a[7] - a[4] * a[6]) - a[0] * minor,
        values);
    return true;
}

/* At a simple eigenvalue, the adjugate of A - value I is a multiple of q p^T. The row and column
 * through its largest diagonal entry are taken, a choice that no scaling of the states alters. */
void hz_low_order_vectors(int n, const double *matrix, hz_complex value, hz_complex *p,
                          hz_complex *q)
{
    assert(n >= 2 && n <= HZ_LOW_ORDER);
    static const int NEXT[] = {1, 2, 0, 1};
    hz_complex shifted[HZ_LOW_ORDER];
    for (long i = 0; i < n; i++)
        shifted[i] = matrix[i * n + i] - value;
    int k = 0;
    double largest = -1;
    for (int at = 0; at < n; at++) {
        const int i = NEXT[at], j = NEXT[at + 1];
        const hz_complex minor =
            n == 2 ? shifted[1 - at]
                   : shifted[i] * shifted[j] - matrix[i * n + j] * matrix[j * n + i];
        const double size = hz_taxicab(minor);
        p[at] = q[at] = minor;
        k = size > largest ? at : k;
        largest = size > largest ? size : largest;
    }
    if (n == 2) {
        q[1 - k] = -matrix[(1 - k) * n + k];
        p[1 - k] = -matrix[k * n + 1 - k];
        return;
    }
    for (int side = 0; side < 2; side++) {
        const int i = NEXT[k + side], j = NEXT[k + 1 - side];
        q[i] = matrix[i * n + j] * matrix[j * n + k] - matrix[i * n + k] * shifted[j];
        p[i] = matrix[k * n + j] * matrix[j * n + i] - matrix[k * n + i] * shifted[j];
    }
}
