/* Roots are counted by the argument principle, and then sought by Newton's method with deflation
 * until that many are found. The cost grows only in proportion to the delay, where that of a
 * collocation matrix would grow as its cube.
 *
 * Write D = (z - diag A_0) - B(z), and let W be a height above which the spectral radius of
 * |z - diag A_0|^-1 |B| is below 1/n on the line. There det D / prod (z - a_ii) keeps within a
 * right angle of 1. So the phase is followed from the real axis up to W, and the rest of it is
 * known. */
#include "numeric/characteristic.h"

#include "numeric/complex_lu.h"

/* In radians: the phase in one step, by its derivative and by the longest delay; and how far the
 * step's true phase may be from the trapezoid rule's. */
static const double PHASE_STEP = 0.5, DELAY_STEP = 1, PHASE_SLACK = 0.25;

/* Relative to the roots' scale: the shortest step; the last step of Newton's method, for a simple
 * root and for a multiple one; and how far beside a root its multiplicity and its residue are read.
 */
static const double SHORTEST_STEP = 1e-10, CONVERGED = 1e-14, STALLED = 1e-7, BESIDE = 1e-6,
                    NEXT_TO = 1e-8;

/* A step must also end where the derivative gives it less than this multiple of PHASE_STEP. */
static const double END_SLACK = 4;

/* The height is sought upward from this share of the roots' scale. */
static const double FIRST_HEIGHT = 0.125;

/* A root is real if it is within so many of Newton's last steps of the axis. */
static const double REAL_STEPS = 4;

/* The roundings allowed to each term of D. */
static const double TERM_ROUNDINGS = 4;

/* Limits of work: the steps of a count, and of a hasty one; the roots that are sought, and the
 * starts for each in one round; Newton's steps; the rounds; and the lines that are tried. */
enum {
    MOST_STEPS = 20000000,
    HASTY_STEPS = 20000,
    MOST_ROOTS = 600,
    STARTS_PER_ROOT = 4,
    NEWTON_STEPS = 60,
    ROUNDS = 12,
    LINE_TRIES = 48
};

/* In units of the reciprocal of the longest delay: how far left of the line Newton's method may go.
 */
static const double STRAY = 6;

/* In the same units: how far a line that meets a root is moved. */
static const double NUDGE = 0.01 * HZ_GOLDEN;

typedef struct {
    const hz_delay_matrix *matrix;
    long n;
    double longest;              /* delay */
    double line, height, scale;  /* Re z; the height W; and a size of the roots */
    hz_complex *value, *inverse; /* of D at the last point */
    hz_complex *slope;           /* D' there */
    double *bounds;              /* room for the test of dominance */
    hz_arena *arena;
    HZ_LIST(hz_complex) found; /* with their conjugates, on both sides of the line */
    int inside;                /* how many of those are to the right of it */
} finder;

static hz_interval entry(const finder *self, long term, long at)
{
    return self->matrix->matrices[term * self->n * self->n + at];
}

/* Returns the derivative of ln det D, and sets its direction unless that is NULL. */
static hz_complex evaluate(const finder *self, hz_complex z, hz_complex *direction)
{
    const long n = self->n;
    hz_complex sum = 0;
    for (long at = 0; at < n * n; at++) {
        self->value[at] = at % (n + 1) ? 0 : z;
        self->slope[at] = at % (n + 1) ? 0 : 1;
    }
    for (int k = 0; k < self->matrix->terms; k++) {
        const double delay = self->matrix->delays[k];
        const hz_complex factor = delay > 0 ? cexp(-z * delay) : 1;
        for (long at = 0; at < n * n; at++) {
            self->value[at] -= hz_middle(entry(self, k, at)) * factor;
            self->slope[at] += hz_middle(entry(self, k, at)) * factor * delay;
        }
    }
    const hz_complex turn = hz_complex_invert((int)n, self->value, self->inverse);
    for (long at = 0; at < n * n; at++)
        sum += self->inverse[at] * self->slope[at % n * n + at / n];
    if (direction)
        *direction = turn;
    return turn == 0 ? INFINITY : sum;
}

/* Whether |z - diag A_0|/n - |B| is an M-matrix, at this height and so at every greater. */
static bool dominates(const finder *self, double height)
{
    const long n = self->n;
    double *m = self->bounds;
    for (long at = 0; at < n * n; at++) {
        const double own = hz_middle(entry(self, 0, at));
        m[at] = at % (n + 1) ? -fabs(own) : hypot(height, fmax(0, self->line - own)) / (double)n;
        for (int k = 1; k < self->matrix->terms; k++)
            m[at] -= hz_magnitude(entry(self, k, at)) * exp(-self->line * self->matrix->delays[k]);
    }
    for (long k = 0; k < n; k++) {
        if (!(m[k * (n + 1)] > 0))
            return false;
        for (long i = k + 1; i < n; i++)
            hz_axpy((int)(n - k - 1), -m[i * n + k] / m[k * (n + 1)], &m[k * (n + 1) + 1],
                    &m[i * n + k + 1]);
    }
    return true;
}

/* The scale is a size of the roots that no change of the states' units alters. */
static void set_line(finder *self, double line)
{
    const long n = self->n;
    self->line = line;
    self->scale = DBL_MIN;
    for (long at = 0; at < n * n; at++) {
        double forth = 0, back = 0;
        for (int k = 0; k < self->matrix->terms; k++) {
            forth += hz_magnitude(entry(self, k, at));
            back += hz_magnitude(entry(self, k, at % n * n + at / n));
        }
        self->scale = fmax(self->scale, sqrt(forth) * sqrt(back));
    }
    self->scale = self->scale > DBL_MIN ? fmin(self->scale, 1 / self->longest) : 1 / self->longest;
    self->height = FIRST_HEIGHT * self->scale;
    while (isfinite(self->height) && !dominates(self, self->height))
        self->height *= sqrt(2);
}

static int count_roots(const finder *self)
{
    hz_complex before = 0, after = 0, slope = evaluate(self, self->line, &before);
    double phase = 0, height = 0, step = INFINITY;
    for (int steps = 0; height < self->height; steps++) {
        step = fmin(fmin(step, self->height - height),
                    fmin(PHASE_STEP / cabs(slope), DELAY_STEP / self->longest));
        if (steps > MOST_STEPS || self->height * self->longest > MOST_STEPS ||
            !(step > SHORTEST_STEP * fmax(self->scale, height * BESIDE) ||
              step == self->height - height))
            return -1;
        const hz_complex next = evaluate(self, self->line + I * (height + step), &after);
        const double turn = carg(after * conj(before));
        if (!(fabs(turn - step * creal(slope + next) / 2) < PHASE_SLACK &&
              step * cabs(next) < END_SLACK * PHASE_STEP)) {
            step /= 2;
            continue;
        }
        phase += turn;
        height = step == self->height - height ? self->height : height + step;
        before = after;
        slope = next;
        step *= 2;
    }
    double diagonal = 0;
    for (long i = 0; i < self->n; i++)
        diagonal += atan2(height, self->line - hz_middle(entry(self, 0, i * (self->n + 1))));
    return (int)lround((diagonal + carg(before * cexp(-I * diagonal)) - phase) / HZ_PI);
}

static finder finder_for(hz_arena *arena, const hz_delay_matrix *matrix)
{
    const long square = (long)matrix->n * matrix->n;
    return (finder){.matrix = matrix,
                    .n = matrix->n,
                    .longest = hz_largest(matrix->terms, matrix->delays),
                    .arena = arena,
                    .value = HZ_NEW(arena, hz_complex, square),
                    .inverse = HZ_NEW(arena, hz_complex, square),
                    .slope = HZ_NEW(arena, hz_complex, square),
                    .bounds = HZ_NEW(arena, double, square)};
}

int hz_count_roots(hz_arena *scratch, const hz_delay_matrix *self, double line, bool hasty)
{
    HZ_SCRATCH(local, scratch);
    finder work = finder_for(&local, self);
    if (local.failed)
        return -1;
    set_line(&work, line);
    return hasty && work.height * work.longest > HASTY_STEPS ? -1 : count_roots(&work);
}

/* Rounding can lead back to a root that deflation has removed. */
static bool is_exhausted(const finder *self, hz_complex z)
{
    const double beside = BESIDE * (self->scale + BESIDE * cabs(z));
    int copies = 0;
    HZ_EACH (const hz_complex, root, self->found)
        copies += cabs(*root - z) < beside;
    return copies > 0 && copies + 0.5 > creal(beside * evaluate(self, z + beside, NULL));
}

/* The sum of 1/(z - root) over the roots found. It is written out, since the library's division,
 * which guards against the overflow of a square, would be most of the cost of a search. */
static hz_complex deflation(const finder *self, hz_complex z)
{
    double re = 0, im = 0;
    HZ_EACH (const hz_complex, root, self->found) {
        const double x = creal(z - *root), y = cimag(z - *root), inverse = 1 / (x * x + y * y);
        re += x * inverse;
        im -= y * inverse;
    }
    return re + im * I;
}

static void seek_from(finder *self, hz_complex z)
{
    double length = INFINITY;
    for (int steps = 0; steps < NEWTON_STEPS && length > CONVERGED * (self->scale + cabs(z));
         steps++) {
        const hz_complex slope = evaluate(self, z, NULL) - deflation(self, z);
        const hz_complex step = isfinite(hz_taxicab(slope)) ? 1 / slope : 0;
        length = cabs(step);
        z -= step * fmin(1, fmax(1 / self->longest, creal(z) / 2) / fabs(creal(step)));
        if (!(creal(z) > self->line - STRAY / self->longest))
            return;
    }
    const double blur = STALLED * (self->scale + BESIDE * cabs(z));
    z = fabs(cimag(z)) < fmax(REAL_STEPS * length, CONVERGED * self->scale) ? creal(z) : z;
    if (!(length < fmax(blur, CONVERGED * cabs(z))) || is_exhausted(self, z))
        return;
    for (int side = 0; side <= (cimag(z) != 0); side++) {
        HZ_APPEND(self->arena, self->found, side ? conj(z) : z);
        self->inside += creal(z) > self->line;
    }
}

/* The roots with no delay at all, and with none of the delayed terms. */
static void seek_from_eigenvalues(finder *self)
{
    const long square = self->n * self->n;
    hz_interval *sum = HZ_COPY(self->arena, self->matrix->matrices, square);
    hz_eigenvalue *values = HZ_NEW(self->arena, hz_eigenvalue, self->n);
    for (int round = 0; values && round < 2; round++) {
        hz_spectrum(self->arena, (int)self->n, sum, values);
        for (long k = 0; k < self->n; k++)
            if (values[k].im >= 0)
                seek_from(self, fmax(values[k].re, self->line) +
                                    I * (values[k].im + BESIDE * self->scale));
        for (int k = 1; k < self->matrix->terms; k++)
            for (long at = 0; at < square; at++)
                sum[at] = hz_interval_add(sum[at], entry(self, k, at));
    }
}

/* A random start in one of the `parts` of the height. The rounds take turns to keep near the line
 * or to go far right of it, and to crowd their starts more or less towards it and the real axis. */
static hz_complex random_start(const finder *self, int round, int part, int parts, uint64_t *seed)
{
    const double width = round % 2 ? self->height : 2 / self->longest;
    const double across = pow(hz_random(seed), 1 + round % 4);
    const double up = pow((part + hz_random(seed)) / parts, 1 + round / 2 % 3);
    return self->line + width * across + I * self->height * up;
}

/* Roots lie about 2 pi / delay apart, in chains along the line. */
static bool find_all(finder *self, int count)
{
    const int starts =
        (int)fmin(STARTS_PER_ROOT * MOST_ROOTS, self->height * self->longest / HZ_PI) +
        2 * (int)self->n;
    uint64_t seed = 11;
    if (count > 0)
        seek_from_eigenvalues(self);
    for (int round = 0; round < ROUNDS; round++)
        for (int k = 0; k < starts && self->inside < count && !self->arena->failed; k++)
            seek_from(self, random_start(self, round, k, starts, &seed));
    return self->inside == count;
}

/* To first order, by the residue of the inverse of D. */
static double error_of(const finder *self, hz_complex z)
{
    const long n = self->n;
    const double next_to = NEXT_TO * (self->scale + BESIDE * cabs(z));
    double error = 0;
    evaluate(self, z + next_to, NULL);
    for (long at = 0; at < n * n; at++) {
        double change = at % (n + 1) ? 0 : DBL_EPSILON * cabs(z);
        for (int k = 0; k < self->matrix->terms; k++) {
            const double delay = self->matrix->delays[k];
            change += (hz_width(entry(self, k, at)) + TERM_ROUNDINGS * DBL_EPSILON *
                                                          hz_magnitude(entry(self, k, at)) *
                                                          (1 + cabs(z) * delay)) *
                      exp(-creal(z) * delay);
        }
        error += change * next_to * cabs(self->inverse[at % n * n + at / n]);
    }
    return error + CONVERGED * self->scale;
}

/* Moves the line to the right until the roots beyond it are few enough, and then back by halves
 * until they are enough: some if it is left of the axis, and otherwise many. Returns their number,
 * or -1. */
static int place_line(finder *self, double depth)
{
    double crowded = NAN, sparse = NAN;
    for (int tries = 0; tries < LINE_TRIES && isfinite(depth); tries++) {
        set_line(self, -depth / self->longest);
        const int count =
            self->height * self->longest > HASTY_STEPS ? INT32_MAX : count_roots(self);
        if (count < 0) {
            depth -= NUDGE * (isnan(crowded - sparse) ? 1 : crowded - sparse);
            continue;
        }
        if (count <= MOST_ROOTS && (isnan(crowded) || count > (depth > 0 ? 0 : MOST_ROOTS / 4)))
            return count;
        *(count > MOST_ROOTS ? &crowded : &sparse) = depth;
        depth = isnan(sparse) ? depth - 1 : (crowded + sparse) / 2;
    }
    if (isnan(sparse))
        return -1;
    set_line(self, -sparse / self->longest);
    return count_roots(self);
}

double hz_rightmost_roots(hz_arena *arena, const hz_delay_matrix *self, double depth,
                          hz_eigenvalues *roots)
{
    HZ_SCRATCH(local, arena);
    finder work = finder_for(&local, self);
    const int count = local.failed ? -1 : place_line(&work, depth);
    if (count < 0 || !find_all(&work, count))
        return NAN;
    HZ_EACH (const hz_complex, root, work.found)
        if (creal(*root) > work.line)
            HZ_APPEND(arena, *roots,
                      ((hz_eigenvalue){creal(*root), cimag(*root), error_of(&work, *root)}));
    return work.line;
}
