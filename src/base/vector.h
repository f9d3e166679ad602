/* Short loops over arrays of doubles, and a seeded random stream. */
#ifndef HZ_BASE_VECTOR_H
#define HZ_BASE_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define HZ_PI 3.14159265358979323846
/* Compiles a function for wider vectors too, with the choice made when the program loads. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define HZ_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define HZ_VECTORISED
#endif

#define HZ_GOLDEN 0.61803398874989484820

static inline int hz_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int hz_max(int a, int b)
{
    return a > b ? a : b;
}

static inline double hz_clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

static inline double hz_fraction(double x)
{
    return x - floor(x);
}

static inline void hz_copy(int n, const double *from, double *to)
{
    for (int i = 0; i < n; i++)
        to[i] = from[i];
}

static inline void hz_fill(int n, double value, double *x)
{
    for (int i = 0; i < n; i++)
        x[i] = value;
}

static inline void hz_scale(int n, double factor, double *x)
{
    for (int i = 0; i < n; i++)
        x[i] *= factor;
}

/* y += factor x */
static inline void hz_axpy(int n, double factor, const double *x, double *y)
{
    for (int i = 0; i < n; i++)
        y[i] += factor * x[i];
}

static inline double hz_dot(int n, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

static inline double hz_norm(int n, const double *x)
{
    return sqrt(hz_dot(n, x, x));
}

/* The largest magnitude; NaN if there is one. */
static inline double hz_largest(int n, const double *x)
{
    double largest = 0;
    for (int i = 0; i < n; i++)
        if (fabs(x[i]) > largest || isnan(x[i]))
            largest = fabs(x[i]);
    return largest;
}

static inline double hz_distance(int n, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += (x[i] - y[i]) * (x[i] - y[i]);
    return sqrt(sum);
}

static inline bool hz_close(double a, double b, double relative)
{
    return fabs(a - b) <= relative * fmax(fabs(a), fabs(b));
}

/* For qsort. */
static inline int hz_ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* SplitMix64's scrambling of the bits. */
static inline uint64_t hz_mix(uint64_t z)
{
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* Uniform on [0, 1). */
static inline double hz_random(uint64_t *seed)
{
    return (double)(hz_mix(*seed += 0x9E3779B97F4A7C15U) >> 11) * 0x1p-53;
}

#endif
