/* The weights that meet the rows form a cone, and on each of its edges all but one degree of
 * freedom is taken by rows that vanish. Those sets of rows are tried at sampled parameters, and for
 * the best the weights are then solved for in symbols. */
#include "analysis/claims/lemmas/certificate.h"

#include "base/vector.h"

/* Limits of work: the samples, the states tried at each, the sets of rows, and the proposals. */
enum { SAMPLES = 6, STATES = 16, MAX_SETS = 20000, MAX_PROPOSALS = 4 };

/* A number is taken for zero below this share of the terms that it sums. */
static const double ROUNDING = 1e-9;

/* The widest spread of a state about the equilibrium, in e-folds. */
static const double SPREAD = 4;

typedef double vector[HZ_MAX_PARTS];

typedef struct {
    int rows[HZ_MAX_PARTS];
    int score;
    vector weights; /* at the first sample */
} proposal;

typedef struct {
    const hz_family *family;
    int parts, rows;       /* the rows include one for each weight alone */
    vector *entries;       /* by sample and row */
    vector *rates, *sizes; /* of the parts, by sample and state */
    hz_ints optional;
    int chosen[HZ_MAX_PARTS], sets;
    HZ_LIST(proposal) found;
    hz_arena *arena;
} search;

static double number_of(const hz_ring *ring, hz_ratio value, const double *point)
{
    double size = 0;
    const double top = hz_poly_value(ring, value.top, point, &size);
    return fabs(top) > ROUNDING * size ? top / hz_poly_value(ring, value.bottom, point, NULL) : 0;
}

static void sample_rates(const search *self, const double *point, double *rates, double *sizes)
{
    const hz_theory *theory = self->family->theory;
    double letters[HZ_MAX_LETTERS];
    for (int j = 0; j < theory->letters.count; j++)
        letters[j] = hz_poly_value(&theory->work.ring, theory->letters.items[j], point, NULL);
    for (int k = 0; k < self->parts; k++)
        HZ_EACH (const hz_monomial, term, self->family->parts.items[k].rate) {
            double value = number_of(&theory->work.ring, term->coefficient, point);
            for (int j = 0; j < theory->letters.count; j++)
                value *= term->powers.of[j] ? pow(letters[j], term->powers.of[j]) : 1;
            rates[k] += value;
            sizes[k] += fabs(value);
        }
}

/* A confined region has only its own sample of the states. */
static bool take_samples(const search *self, hz_premises points)
{
    const hz_family *family = self->family;
    const hz_theory *theory = family->theory;
    uint64_t seed = 1;
    for (int s = 0; s < SAMPLES; s++) {
        double point[HZ_MAX_GENERATORS];
        if (!hz_sample_premises(points, &seed, point))
            return false;
        for (int r = 0; r < self->rows; r++)
            for (int k = 0; k < self->parts; k++)
                self->entries[s * self->rows + r][k] =
                    r < family->rows.count
                        ? number_of(&theory->work.ring, family->rows.items[r].entries[k], point)
                        : r - family->rows.count == k;
        for (int t = 0; t < STATES; t++) {
            sample_rates(self, point, self->rates[s * STATES + t], self->sizes[s * STATES + t]);
            for (int i = 0; i < theory->work.system->n && !theory->confined; i++) {
                const double center = number_of(&theory->work.ring, family->center[i], point),
                             spread = SPREAD * (2 * hz_random(&seed) - 1) / (1 + t % 4 * t);
                point[i] = !theory->work.system->nonnegative[i] ? center + spread
                           : center > 0                         ? center * exp(spread)
                                        : exp(-2 * SPREAD * hz_random(&seed) + 1);
            }
        }
    }
    return true;
}

/* Gram-Schmidt. False if the row depends on the first `rank`. */
static bool extend(int n, vector *basis, int rank, const double *row)
{
    hz_copy(n, row, basis[rank]);
    const double before = hz_norm(n, row);
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k < rank; k++)
            hz_axpy(n, -hz_dot(n, basis[k], basis[rank]), basis[k], basis[rank]);
    const double after = hz_norm(n, basis[rank]);
    hz_scale(n, after > 0 ? 1 / after : 0, basis[rank]);
    return after > ROUNDING * before;
}

/* False unless the chosen rows fix the weights, and none of a function is negative. */
static bool solve_at(const search *self, int sample, double *weights)
{
    const int n = self->parts;
    vector basis[HZ_MAX_PARTS], any;
    double sum = 0;
    for (int k = 0; k < n; k++) {
        any[k] = 1 + hz_fraction((k + 1) * HZ_GOLDEN);
        if (!extend(n, basis, k,
                    k < n - 1 ? self->entries[sample * self->rows + self->chosen[k]] : any))
            return false;
    }
    for (int k = 0; k < n; k++)
        sum += self->family->parts.items[k].gradient ? basis[n - 1][k] : 0;
    for (int k = 0; k < n; k++) {
        weights[k] = fabs(basis[n - 1][k]) > ROUNDING ? basis[n - 1][k] * copysign(1, sum) : 0;
        if (weights[k] < 0 && self->family->parts.items[k].gradient)
            return false;
    }
    return fabs(sum) > ROUNDING;
}

static bool is_positive(int n, const double *weights, const double *values, const double *sizes)
{
    double size = 0;
    for (int k = 0; k < n; k++)
        size += fabs(weights[k] * sizes[k]);
    return hz_dot(n, weights, values) > sqrt(ROUNDING) * size;
}

/* Weights that meet the rows come first; then those with more functions in them. */
static void judge(search *self)
{
    const hz_family *family = self->family;
    proposal own = {.score = family->argument ? HZ_MAX_PARTS : 0};
    for (int s = SAMPLES - 1; s >= 0; s--) {
        if (!solve_at(self, s, own.weights))
            return;
        for (int t = 0; t < STATES; t++)
            if (is_positive(self->parts, own.weights, self->rates[s * STATES + t],
                            self->sizes[s * STATES + t]))
                return;
        for (int r = 0; r < family->rows.count; r++)
            if (family->rows.items[r].role == HZ_NOT_POSITIVE &&
                is_positive(self->parts, own.weights, self->entries[s * self->rows + r],
                            self->entries[s * self->rows + r]))
                own.score = 0;
    }
    for (int k = 0; k < self->parts; k++) {
        own.rows[k] = self->chosen[k];
        own.score += own.weights[k] != 0 && family->parts.items[k].gradient;
    }
    HZ_EACH (const proposal, other, self->found)
        if (hz_distance(self->parts, other->weights, own.weights) < sqrt(ROUNDING))
            return;
    HZ_APPEND(self->arena, self->found, own);
}

static void choose(search *self, vector *basis, int rank, int first)
{
    if (rank == self->parts - 1) {
        judge(self);
        return;
    }
    for (int k = first; k < self->optional.count && self->sets++ < MAX_SETS; k++)
        if (extend(self->parts, basis, rank,
                   self->entries[self->chosen[rank] = self->optional.items[k]]))
            choose(self, basis, rank + 1, k + 1);
}

static bool can_vanish(const search *self, int row)
{
    int signs = 0;
    for (int k = 0; k < self->parts; k++)
        if (self->entries[row][k] != 0)
            signs |= !self->family->parts.items[k].gradient ? HZ_ALL_SIGNS
                     : self->entries[row][k] > 0            ? HZ_PLUS
                                                            : HZ_MINUS;
    return row >= self->family->rows.count || (signs & HZ_PLUS && signs & HZ_MINUS);
}

/* An entry that vanished at the samples is left out, and so is a weight. */
static hz_ratio *solve_in_symbols(const search *self, const proposal *own)
{
    const hz_family *family = self->family;
    hz_ring *ring = &family->theory->work.ring;
    const int n = self->parts;
    hz_ratio *matrix = HZ_NEW(&ring->arena, hz_ratio, (long)n * n),
             *right = HZ_NEW(&ring->arena, hz_ratio, n);
    int first = 0;
    while (own->weights[first] == 0)
        first++;
    hz_renew(&family->theory->work);
    for (int at = 0; right && at < n * n; at++) {
        const int k = at % n, row = at / n < n - 1 ? own->rows[at / n] : family->rows.count + first;
        matrix[at] = row < family->rows.count && self->entries[row][k] != 0
                         ? family->rows.items[row].entries[k]
                         : hz_ratio_integer(ring, self->entries[row][k] != 0);
        right[k] = hz_ratio_integer(ring, k == n - 1);
    }
    hz_ratio *weights = right ? hz_ratio_solve(ring, n, n, matrix, right) : NULL;
    for (int k = 0; weights && k < n; k++)
        weights[k] = own->weights[k] == 0 ? hz_ratio_integer(ring, 0) : weights[k];
    return hz_ring_exhausted(ring) ? NULL : weights;
}

hz_weightings hz_propose_weights(const hz_family *family, hz_premises points)
{
    HZ_SCRATCH(local, family->theory->work.arena);
    const int rows = family->rows.count + family->parts.count;
    search self = {family,
                   family->parts.count,
                   rows,
                   HZ_NEW(&local, vector, (long)SAMPLES * rows),
                   HZ_NEW(&local, vector, (long)SAMPLES * STATES),
                   HZ_NEW(&local, vector, (long)SAMPLES * STATES),
                   .arena = &local};
    hz_weightings proposals = {0};
    vector basis[HZ_MAX_PARTS];
    int rank = 0;
    if (local.failed || self.parts == 0 || !take_samples(&self, points))
        return proposals;
    for (int r = 0; r < rows && rank < self.parts; r++)
        if (r < family->rows.count && family->rows.items[r].role == HZ_VANISHES)
            rank += extend(self.parts, basis, rank, self.entries[self.chosen[rank] = r]);
        else if (can_vanish(&self, r))
            HZ_APPEND(&local, self.optional, r);
    if (rank < self.parts)
        choose(&self, basis, rank, 0);
    for (int count = 0; count < hz_min(MAX_PROPOSALS, self.found.count); count++) {
        proposal *best = self.found.items;
        HZ_EACH (proposal, other, self.found)
            best = other->score > best->score ? other : best;
        hz_ratio *weights = solve_in_symbols(&self, best);
        best->score = -1;
        if (weights)
            HZ_APPEND(family->theory->work.arena, proposals, weights);
    }
    return proposals;
}
