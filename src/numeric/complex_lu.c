/* Gauss-Jordan elimination with partial pivoting. */
#include "numeric/complex_lu.h"

static void exchange_and_scale(long n, hz_complex *rows, long k, long pivot, hz_complex factor)
{
    for (long j = 0; j < n; j++) {
        const hz_complex moved = rows[pivot * n + j];
        rows[pivot * n + j] = rows[k * n + j];
        rows[k * n + j] = moved * factor;
    }
}

hz_complex hz_complex_invert(int n, hz_complex *matrix, hz_complex *inverse)
{
    hz_complex direction = 1;
    for (long at = 0; at < (long)n * n; at++)
        inverse[at] = at % (n + 1) == 0;
    for (long k = 0; k < n; k++) {
        long best = k;
        for (long i = k + 1; i < n; i++)
            best = hz_taxicab(matrix[i * n + k]) > hz_taxicab(matrix[best * n + k]) ? i : best;
        const hz_complex pivot = matrix[best * n + k];
        if (!(hz_taxicab(pivot) > 0))
            return 0;
        direction *= (best == k ? pivot : -pivot) / hz_taxicab(pivot);
        const hz_complex reciprocal = 1 / pivot;
        exchange_and_scale(n, matrix, k, best, reciprocal);
        exchange_and_scale(n, inverse, k, best, reciprocal);
        for (long i = 0; i < n; i++) {
            const hz_complex factor = i == k ? 0 : matrix[i * n + k];
            for (long j = 0; factor != 0 && j < n; j++) {
                matrix[i * n + j] -= factor * matrix[k * n + j];
                inverse[i * n + j] -= factor * inverse[k * n + j];
            }
        }
    }
    return direction / cabs(direction);
}
