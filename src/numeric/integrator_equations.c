/* CVODE's vector is the n coordinates y, and with variations n + 1 more columns of n:
 *
 *     y' = g(y, t, p),     V_j' = g_y V_j, V_j(0) = e_j,     V_n' = g_y V_n + g_p, V_n(0) = 0.
 *
 * For a per-capita state y = ln x and g = f / x; for any other y = x and g = f. So g_y is the
 * flow's Jacobian with each column times dx/dy. Newton's matrix takes g_y once for y and once for
 * each column, along the diagonal, and so keeps the band of the model. */
#include "base/vector.h"
#include "model/compensated.h"
#include "numeric/integrator_state.h"
#include <sunmatrix/sunmatrix_band.h>

/* A relative drift from rounding that is not worth the cost of compensated sums. */
static const double LEAST_DRIFT = 1e-10;

/* Where an invasion rate has no value on its face, it is taken at this density, whose cube does not
 * underflow. It may be unbounded there, as ln(K/x) or 1/x is, and so it is capped. */
static const double BESIDE_FACE = 1e-100, FASTEST_INVASION = 1e6;

/* Once all the compartments of a population are below this share of their units, the units shrink
 * with them; until they near the end of the doubles. */
static const double RARE = 1e-6, TOO_RARE = 1e-270;

/* Variations may err by this multiple of the tolerance, so that they seldom set the step. Their
 * floors are in the states' units; that by the parameter is high, since its unit is unknown. All
 * three are judgements. */
static const double VARIATION_SLACK = 10, VARIATION_FLOOR = 0.01, PARAMETER_FLOOR = 1e3;

void hz_integrator_load(const hz_integrator *self, double time, const double *y)
{
    for (int i = 0; i < self->n; i++) {
        const bool logarithm = self->flow->per_capita[i];
        self->inputs[i] = self->absent[i] ? 0 : logarithm ? exp(fmax(y[i], HZ_LOWEST_LOG)) : y[i];
        self->slopes[i] = logarithm ? self->inputs[i] : 1;
    }
    self->inputs[self->n] = time;
}

/* Whether the rounding of the fastest terms, over the run so far, could exceed the tolerance. */
static bool rounding_adds_up(const hz_integrator *self)
{
    return self->rounding * (self->inputs[self->n] - self->start_time) >
           fmax(self->settings.tolerance, LEAST_DRIFT);
}

static void set_absent(const hz_integrator *self, double density)
{
    for (int i = 0; i < self->n; i++)
        if (self->absent[i])
            self->inputs[i] = density;
}

/* An absent state's invasion rate may be 0/0 on its face. It is then taken just beside it. */
static void mend_invasion_rates(const hz_integrator *self, double *rates)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *beside = HZ_NEW(&local, double, self->n);
    if (!beside)
        return;
    set_absent(self, BESIDE_FACE);
    hz_run(&self->flow->rates, self->inputs, beside);
    set_absent(self, 0);
    for (int i = 0; i < self->n; i++)
        if (self->absent[i] && !isfinite(rates[i]))
            rates[i] = hz_clamp(beside[i], -FASTEST_INVASION, FASTEST_INVASION);
}

void hz_rates_as_set(const hz_integrator *self, double *rates)
{
    (rounding_adds_up(self) ? hz_run_compensated : hz_run)(&self->flow->rates, self->inputs, rates);
    bool undefined = false;
    for (int i = 0; i < self->n; i++)
        undefined |= self->absent[i] && !isfinite(rates[i]);
    if (undefined)
        mend_invasion_rates(self, rates);
    if (self->settings.backward)
        hz_scale(self->n, -1, rates);
}

static void jacobian_now(const hz_integrator *self)
{
    const hz_sparse *jacobian = &self->flow->jacobian;
    hz_run(&jacobian->tape, self->inputs, self->entries);
    for (int k = 0; k < jacobian->entries.count; k++) {
        const int column = jacobian->columns.items[k];
        const double entry =
            self->entries[k] * self->slopes[column] * (self->settings.backward ? -1 : 1);
        self->entries[k] =
            self->absent[column] || self->absent[jacobian->rows.items[k]] || !isfinite(entry)
                ? 0
                : entry;
    }
}

void hz_add_variation_rates(const hz_integrator *self, const double *y, double weight, double *out)
{
    const hz_sparse *jacobian = &self->flow->jacobian;
    const int n = self->n;
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *by_parameter = self->parameter >= 0 ? HZ_NEW(&local, double, n + 1) : NULL;
    if (by_parameter)
        hz_run(&self->flow->by_parameter[self->parameter], self->inputs, by_parameter);
    for (int i = 0; by_parameter && i < n; i++)
        out[self->size - n + i] += self->absent[i] ? 0 : weight * by_parameter[i];
    jacobian_now(self);
    for (int offset = n; offset < self->size; offset += n)
        for (int k = 0; k < jacobian->entries.count; k++)
            out[offset + jacobian->rows.items[k]] +=
                weight * self->entries[k] * y[offset + jacobian->columns.items[k]];
}

int hz_integrator_rates(sunrealtype time, N_Vector state, N_Vector change, void *data)
{
    const hz_integrator *self = data;
    const double *y = N_VGetArrayPointer(state);
    double *out = N_VGetArrayPointer(change);
    hz_integrator_load(self, time, y);
    hz_rates_now(self, out);
    if (self->size > self->n)
        hz_variation_rates_now(self, y, out);
    return isfinite(hz_largest(self->size, out)) ? 0 : 1; /* 1 asks for a shorter step */
}

/* The largest |dg_i/dy_i|, at the last Jacobian. */
static double largest_diagonal(const hz_integrator *self)
{
    const hz_sparse *jacobian = &self->flow->jacobian;
    double largest = 0;
    for (int k = 0; k < jacobian->entries.count; k++)
        if (jacobian->rows.items[k] == jacobian->columns.items[k])
            largest = fmax(largest, fabs(self->entries[k]));
    return largest;
}

/* The variations share the Jacobian; their coupling to the state is left to the iteration. */
int hz_integrator_jacobian(sunrealtype time, N_Vector state, N_Vector change, SUNMatrix matrix,
                           void *data, N_Vector spare1, N_Vector spare2, N_Vector spare3)
{
    hz_integrator *self = data;
    const hz_sparse *jacobian = &self->flow->jacobian;
    (void)change, (void)spare1, (void)spare2, (void)spare3;
    hz_integrator_load(self, time, N_VGetArrayPointer(state));
    jacobian_now(self);
    self->rounding = DBL_EPSILON * largest_diagonal(self);
    for (int offset = 0; offset < self->size; offset += self->n)
        for (int k = 0; k < jacobian->entries.count; k++)
            SM_ELEMENT_B(matrix, offset + jacobian->rows.items[k],
                         offset + jacobian->columns.items[k]) = self->entries[k];
    return 0;
}

/* A population that was at zero from the start has no size to follow. */
static void find_rarities(hz_integrator *self, const double *y)
{
    const int *leaders = self->flow->leaders;
    double *rarities = self->rarities;
    for (int i = 0; i < self->n; i++)
        if (leaders[i] >= 0)
            rarities[leaders[i]] =
                fmax(leaders[i] == i ? 0 : rarities[leaders[i]], fabs(y[i]) / self->units[i]);
    for (int i = 0; i < self->n; i++) {
        const double least = leaders[i] == i ? TOO_RARE / self->units[i] : 0;
        self->underflowed |= rarities[i] > 0 && rarities[i] < least;
        if (leaders[i] == i)
            rarities[i] = rarities[i] > 0 ? fmin(1, fmax(rarities[i], least) / RARE) : 1;
        else if (leaders[i] >= 0)
            rarities[i] = rarities[leaders[i]];
    }
}

/* The size to which the error of coordinate i is relative. A logarithm's absolute error is the
 * state's relative one. */
static double coordinate_size(const hz_integrator *self, int i, double value)
{
    if (self->flow->per_capita[i])
        return 1 + HZ_LOG_SLACK * fabs(value);
    const double share = self->flow->system->nonnegative[i]
                             ? HZ_POPULATION_FLOOR * self->rarities[i]
                             : HZ_SIGNED_FLOOR;
    return fabs(value) + self->units[i] * share;
}

/* The same for entry i of a variation. */
static double variation_size(const hz_integrator *self, int column, int i, double value)
{
    const double share =
        column == self->n ? PARAMETER_FLOOR : VARIATION_FLOOR / self->units[column];
    return VARIATION_SLACK * (fabs(value) + share * self->units[i]);
}

int hz_integrator_weights(N_Vector state, N_Vector weights, void *data)
{
    hz_integrator *self = data;
    const double *y = N_VGetArrayPointer(state), tolerance = self->settings.tolerance;
    double *out = N_VGetArrayPointer(weights);
    find_rarities(self, y);
    for (int i = 0; i < self->n; i++)
        out[i] = 1 / (tolerance * coordinate_size(self, i, y[i]));
    for (int at = self->n, column = 0; at < self->size; column++)
        for (int i = 0; i < self->n; i++, at++)
            out[at] = 1 / (tolerance * variation_size(self, column, i, y[at]));
    return 0;
}
