/* The steady problem of a map's periodic orbits: F^k(x) - x on one face. */
#include "analysis/equilibria/steady_problem.h"
#include "base/vector.h"
#include "model/motion.h"

/* Relative: the error of a root, and of an entry of the product for each of its factors. */
static const double ROOT_ACCURACY = 1e-13, PRODUCT_ACCURACY = 1e-12;

typedef struct {
    hz_steady_problem steady;
    const hz_laws *laws;
    int followers; /* the free states that those fix */
    int multiple;
    double *point, *next;
    double *product; /* n rows: the derivatives of F^k by the n states, then by the parameter */
    double *slopes, *spare;
} iterated_problem;

static void iterate(iterated_problem *self, const double *start, int parameter)
{
    const hz_motion *motion = self->steady.system->motion;
    const long n = motion->n;
    hz_copy(motion->inputs, start, self->point);
    for (long at = 0; at < n * (n + 1); at++)
        self->product[at] = at / (n + 1) == at % (n + 1);
    for (int step = 0; step < self->multiple; step++) {
        hz_run(&motion->jacobian, self->point, self->slopes);
        hz_fill((int)(n * (n + 1)), 0, self->spare);
        if (parameter >= 0)
            hz_run(&motion->by_parameter[parameter], self->point, self->next);
        for (long i = 0; i < n; i++) {
            for (long j = 0; j < n; j++)
                hz_axpy((int)n + 1, self->slopes[i * n + j], &self->product[j * (n + 1)],
                        &self->spare[i * (n + 1)]);
            self->spare[i * (n + 1) + n] += parameter >= 0 ? self->next[i] : 0;
        }
        hz_copy((int)(n * (n + 1)), self->spare, self->product);
        hz_run(&motion->rates, self->point, self->next);
        hz_copy((int)n, self->next, self->point);
    }
    self->steady.work += self->multiple;
}

static bool evaluate(hz_steady_problem *steady, const double *point, double *residual,
                     const hz_band *jacobian, int parameter, double *by_parameter)
{
    iterated_problem *self = (iterated_problem *)steady;
    const hz_piece *piece = steady->plan->piece;
    const long n = steady->system->n;
    iterate(self, point, by_parameter ? parameter : -1);
    for (int i = 0; i < piece->size; i++) {
        const double *row = &self->product[piece->free[i] * (n + 1)];
        residual[i] = self->point[piece->free[i]] - point[piece->free[i]];
        for (int j = 0; j < piece->size; j++)
            *hz_band_at(jacobian, i, j) = row[piece->free[j]] - (i == j);
        if (by_parameter)
            by_parameter[i] = row[n];
    }
    return hz_impose_laws(steady, self->laws, point, residual, jacobian, parameter, by_parameter) &&
           isfinite(hz_largest(piece->size, residual));
}

/* For each step: those within the face, and then those across it. A total that fixes no free state
 * has its multiplier of 1 across the face, and that is left out. */
static void exponents(hz_steady_problem *steady, const double *point, hz_eigenvalue *values)
{
    iterated_problem *self = (iterated_problem *)steady;
    const hz_piece *piece = steady->plan->piece;
    const long n = steady->system->n;
    HZ_SCRATCH(local, &steady->system->arena);
    hz_interval *block = HZ_NEW(&local, hz_interval, n * n);
    hz_eigenvalue *found = HZ_NEW(&local, hz_eigenvalue, n);
    iterate(self, point, -1);
    hz_run(&steady->plan->level, point, self->slopes);
    for (int across = 0; found && across < 2; across++) {
        int size = across ? (int)n - piece->size : piece->size - self->followers;
        for (long at = 0, filled = 0; at < n * n; at++) {
            double entry = 0;
            for (long k = 0; k < n; k++)
                entry += self->product[at / n * (n + 1) + k] * self->slopes[k * n + at % n];
            if (piece->zero[at / n] == across && piece->zero[at % n] == across &&
                !hz_is_follower(steady, (int)(at / n)) && !hz_is_follower(steady, (int)(at % n)))
                block[filled++] = hz_around(entry - (at / n == at % n),
                                            PRODUCT_ACCURACY * self->multiple * fabs(entry));
        }
        if (size == 0)
            continue;
        hz_spectrum(&local, size, block, found);
        for (int law = self->followers; across && law < self->laws->count; law++)
            hz_drop_nearest(size--, found, 0);
        for (int k = 0; k < size; k++) {
            const hz_eigenvalue whole = hz_exponent_of_step(found[k]);
            values[k] = (hz_eigenvalue){whole.re / self->multiple, whole.im / self->multiple,
                                        whole.error / self->multiple};
        }
        hz_sort_spectrum(size, values);
        values += size;
    }
}

static void close_iterated(hz_steady_problem *steady)
{
    (void)steady; /* all of it is in the caller's arena */
}

hz_steady_problem *hz_iterated_problem(const hz_search *search, int piece, hz_effort effort,
                                       int multiple, hz_arena *arena)
{
    const hz_system *system = search->system;
    const long n = system->n;
    const int m = search->plans[piece].piece->size;
    iterated_problem self = {.steady = {.plan = &search->plans[piece],
                                        .system = system,
                                        .half = hz_max(0, m - 1),
                                        .order = system->n - search->pieces.laws.count,
                                        .transverse = HZ_NEW(arena, bool, n),
                                        .accuracy = ROOT_ACCURACY,
                                        .evaluate = evaluate,
                                        .exponents = exponents,
                                        .close = close_iterated},
                             .laws = &search->pieces.laws,
                             .multiple = multiple,
                             .point = HZ_NEW(arena, double, system->inputs),
                             .next = HZ_NEW(arena, double, n),
                             .product = HZ_NEW(arena, double, n *(n + 1)),
                             .slopes = HZ_NEW(arena, double, n *n),
                             .spare = HZ_NEW(arena, double, n *(n + 1))};
    (void)effort;
    for (int i = 0; i < n; i++)
        self.followers += hz_is_follower(&self.steady, i);
    for (int k = m - self.followers; !arena->failed && k < self.steady.order; k++)
        self.steady.transverse[k] = true;
    return arena->failed ? NULL : HZ_COPY(arena, &self, 1);
}
