/* The integrator on switching surfaces (Filippov).
 *
 * Each held switch is true for a share of the time. The rates are the mean over all the settings,
 * weighted by the products of the shares, and the shares are those that keep the solution on every
 * surface. This is the limit of steep smooth switches, and Filippov's motion where that is unique.
 *
 * With rates f_q and drifts d_q on side q, and w_q the product over j of s_j or 1 - s_j,
 *
 *     y' = sum of w_q(s) f_q,     where s solves D(s) = sum of w_q(s) d_q = 0.
 *
 * The effect is E = dD/ds. A variation V moves the shares by -E^-1 (dD/dy) V. */
#include "numeric/integrator_state.h"

#include "base/vector.h"
#include "numeric/linear.h"

#include <assert.h>
#include <stdlib.h>

/* A limit of work. The drifts are linear in each share, so a solution comes in a few steps. */
enum { MAX_NEWTON = 20 };

/* Chatter counts as sliding after so many flips, once its turns are this share of the longest; or
 * after so many flips in no time. */
enum { CHATTER_FLIPS = 1000, IDLE_FLIPS = 50 };
static const double CHATTER_SHARE = 1e-3;

/* Of a Newton step in the shares, whose square is then below rounding. */
static const double SHARE_TOLERANCE = 1e-9;

/* A side is a choice of settings: bit j says that held switch j is true. */
typedef struct {
    int count, sides;
    double *rates;  /* n for each side */
    double *drifts; /* `count` for each side: how fast it leaves each surface */
    double shares[HZ_MAX_HELD];
    hz_lu effect;     /* of the shares on the drifts */
    double authority; /* its determinant, which is positive where the surfaces attract; or NaN */
} slide;

int hz_held_place(const hz_integrator *self, long k)
{
    for (int j = 0; j < self->holds; j++)
        if (self->held[j].number == k)
            return j;
    return -1;
}

/* A floor's surface is the step that it last crossed, and it is true below that. */
static bool is_true(const hz_integrator *self, long k)
{
    return hz_is_floor(self, k) ? *hz_setting_of(self, k) < self->steps[k]
                                : *hz_setting_of(self, k) != 0;
}

/* h at the loaded point. */
static double offset_of(const hz_integrator *self, long k)
{
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    return self->arguments[2 * k] -
           (hz_is_floor(self, k) ? self->steps[k] : self->arguments[2 * k + 1]);
}

static void set_with_twins(const hz_integrator *self, int k, bool truth)
{
    *hz_setting_of(self, k) = hz_is_floor(self, k) ? self->steps[k] - truth : truth;
    for (long j = 0; j < self->flow->switches.count; j++)
        if (abs(self->twins[j]) == k + 1)
            *hz_setting_of(self, j) = (self->twins[j] > 0) == truth;
}

static void forget_twins(const hz_integrator *self, int k)
{
    for (long j = 0; j < self->flow->switches.count; j++)
        if (abs(self->twins[j]) == k + 1)
            self->twins[j] = 0;
}

/* Returns the side that was set before. */
static int set_side(const hz_integrator *self, int side)
{
    int before = 0;
    for (int j = 0; j < self->holds; j++) {
        before |= is_true(self, self->held[j].number) << j;
        set_with_twins(self, self->held[j].number, side >> j & 1);
    }
    return before;
}

static double rate_along(const hz_integrator *self, const hz_sparse *gradient, const double *rates)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    const double *slopes = hz_gradient_now(self, gradient, &local);
    return slopes ? slopes[self->n] + hz_dot(self->n, slopes, rates) : NAN;
}

/* (d/dt + pull)^order h, on the side that is set. */
static double drift_of(const hz_integrator *self, hz_held held, const double *rates)
{
    const hz_switch *own = &self->flow->switches.items[held.number];
    const double offset = held.pull > 0 ? held.pull * offset_of(self, held.number) : 0,
                 speed = rate_along(self, &own->gradient, rates);
    if (held.order == 1)
        return speed + offset;
    const double acceleration =
        (self->settings.backward ? -1 : 1) * rate_along(self, &own->speed_gradient, rates);
    return acceleration + held.pull * (2 * speed + offset);
}

/* A side's weight; or its derivative by share number `by`, unless that is -1. */
static double weight_of(const slide *mix, int side, int by)
{
    double weight = 1;
    for (int j = 0; j < mix->count; j++)
        weight *=
            side >> j & 1 ? (j == by ? 1 : mix->shares[j]) : (j == by ? -1 : 1 - mix->shares[j]);
    return weight;
}

/* The weighted sum of `size` values a side. Taken from the first side, so that a value which is the
 * same on all of them is kept exactly. */
static void blend(const slide *mix, int size, const double *values, int by, double *sum)
{
    for (long i = 0; i < size; i++) {
        sum[i] = by < 0 ? values[i] : 0;
        for (int side = 1; side < mix->sides; side++)
            sum[i] += weight_of(mix, side, by) * (values[(long)side * size + i] - values[i]);
    }
}

static bool solve_shares(slide *mix)
{
    double step[HZ_MAX_HELD], column[HZ_MAX_HELD];
    hz_fill(mix->count, 0.5, mix->shares);
    for (int count = 0; count < MAX_NEWTON; count++) {
        for (int j = 0; j < mix->count; j++) {
            blend(mix, mix->count, mix->drifts, j, column);
            for (int i = 0; i < mix->count; i++)
                mix->effect.factors[i * mix->count + j] = column[i];
        }
        blend(mix, mix->count, mix->drifts, -1, step);
        if (!hz_lu_factor(&mix->effect, mix->effect.factors))
            return false;
        hz_lu_solve(&mix->effect, step);
        hz_axpy(mix->count, -1, step, mix->shares);
        if (mix->count == 1 || hz_largest(mix->count, step) < SHARE_TOLERANCE)
            return true;
    }
    return false;
}

static slide slide_now(const hz_integrator *self, hz_arena *arena)
{
    const long sides = 1L << self->holds;
    slide mix = {.count = self->holds,
                 .sides = (int)sides,
                 .rates = HZ_NEW(arena, double, sides * self->n),
                 .drifts = HZ_NEW(arena, double, sides * self->holds),
                 .effect = hz_lu_new(arena, self->holds),
                 .authority = NAN};
    if (arena->failed)
        return mix;
    const int original = set_side(self, 0);
    for (long side = 0; side < sides; side++) {
        set_side(self, (int)side);
        hz_rates_as_set(self, &mix.rates[side * self->n]);
        for (int j = 0; j < mix.count; j++)
            mix.drifts[side * mix.count + j] =
                drift_of(self, self->held[j], &mix.rates[side * self->n]);
    }
    set_side(self, original);
    if (solve_shares(&mix)) {
        const hz_wide determinant = hz_lu_determinant(&mix.effect);
        mix.authority = determinant.sign * exp(determinant.log);
    }
    return mix;
}

void hz_rates_now(const hz_integrator *self, double *rates)
{
    if (self->holds == 0) {
        hz_rates_as_set(self, rates);
        return;
    }
    HZ_SCRATCH(local, &self->flow->system->arena);
    const slide mix = slide_now(self, &local);
    if (isnan(mix.authority))
        hz_fill(self->n, NAN, rates);
    else
        blend(&mix, self->n, mix.rates, -1, rates);
}

/* Adds to changes[column * count + j] the change in the speed across surface j, on the side that is
 * set. */
static void add_speed_changes(const hz_integrator *self, const double *y, double weight,
                              double *changes)
{
    const int n = self->n;
    for (int j = 0; j < self->holds; j++) {
        HZ_SCRATCH(local, &self->flow->system->arena);
        const double *slopes = hz_gradient_now(
            self, &self->flow->switches.items[self->held[j].number].speed_gradient, &local);
        for (long column = 0; slopes && column <= n; column++)
            changes[column * self->holds + j] +=
                weight *
                (hz_dot(n, slopes, &y[(column + 1) * n]) +
                 (column == n && self->parameter >= 0 ? slopes[n + 1 + self->parameter] : 0));
    }
}

/* A variation also moves the shares, by what keeps it along the surfaces. */
void hz_variation_rates_now(const hz_integrator *self, const double *y, double *out)
{
    const int n = self->n;
    hz_fill(self->size - n, 0, out + n);
    if (self->holds == 0) {
        hz_add_variation_rates(self, y, 1, out);
        return;
    }
    HZ_SCRATCH(local, &self->flow->system->arena);
    const slide mix = slide_now(self, &local);
    double *changes = HZ_NEW(&local, double, (n + 1L) * mix.count),
           *jump = HZ_NEW(&local, double, n);
    if (local.failed || isnan(mix.authority))
        return;
    const int original = set_side(self, 0);
    for (int side = 0; side < mix.sides; side++) {
        set_side(self, side);
        hz_add_variation_rates(self, y, weight_of(&mix, side, -1), out);
        add_speed_changes(self, y, weight_of(&mix, side, -1), changes);
    }
    set_side(self, original);
    for (long column = 0; column <= n; column++)
        hz_lu_solve(&mix.effect, &changes[column * mix.count]);
    for (int j = 0; j < mix.count; j++) {
        blend(&mix, n, mix.rates, j, jump);
        for (long column = 0; column <= n; column++)
            hz_axpy(n, -changes[column * mix.count + j], jump, &out[(column + 1) * n]);
    }
}

/* For one surface these are the speeds at which its two sides approach it. */
void hz_slide_margins(const hz_integrator *self, double *margins)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    const slide mix = slide_now(self, &local);
    for (long j = 0; j < mix.count; j++) {
        margins[2 * j] = isnan(mix.authority) ? -1 : mix.authority * mix.shares[j];
        margins[2 * j + 1] = isnan(mix.authority) ? -1 : mix.authority * (1 - mix.shares[j]);
    }
}

/* The first held switch that has a margin which is not positive, or -1. *truth is the side on which
 * the solution leaves it. */
static int first_loose(const hz_integrator *self, bool *truth)
{
    double margins[2 * HZ_MAX_HELD] = {0};
    if (self->holds > 0)
        hz_slide_margins(self, margins);
    for (long j = 0; j < self->holds; j++)
        if (!(margins[2 * j] > 0 && margins[2 * j + 1] > 0)) {
            *truth = margins[2 * j] > 0 ||
                     (margins[2 * j + 1] <= 0 && is_true(self, self->held[j].number));
            return (int)j;
        }
    return -1;
}

/* One Newton step along the gradient puts the solution back on the surface. */
static void project(const hz_integrator *self, long k)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *y = N_VGetArrayPointer(self->y),
           *gradient = hz_gradient_now(self, &self->flow->switches.items[k].gradient, &local);
    const double square = gradient ? hz_dot(self->n, gradient, gradient) : 0;
    if (gradient && square > 0)
        hz_axpy(self->n, -offset_of(self, k) / square, gradient, y);
    hz_integrator_load(self, self->time, y);
}

static void release(hz_integrator *self, int place, bool truth)
{
    assert(place >= 0 && place < self->holds);
    const int k = self->held[place].number;
    project(self, k);
    set_with_twins(self, k, truth);
    forget_twins(self, k);
    for (self->holds--; place < self->holds; place++)
        self->held[place] = self->held[place + 1];
}

bool hz_leave_surfaces(hz_integrator *self)
{
    const int before = self->holds;
    bool truth = false;
    for (int place = 0; (place = first_loose(self, &truth)) >= 0;)
        release(self, place, truth);
    return self->holds < before;
}

static bool is_free(const hz_integrator *self, long k)
{
    return self->flow->switches.items[k].of_states && hz_held_place(self, k) < 0 && !self->twins[k];
}

/* One surface may be written in two ways that algebra does not identify, as I > c and I/N > c are
 * on a level set. Every comparison that is crossed at this point slides along, while it stays on
 * its surface. */
static void find_twins(const hz_integrator *self, int k, const double *velocity)
{
    const hz_switch *switches = self->flow->switches.items;
    const double own = rate_along(self, &switches[k].gradient, velocity);
    hz_run(&self->flow->arguments, self->inputs, self->arguments);
    for (long j = 0; j < self->flow->switches.count; j++) {
        if (j == k || hz_is_floor(self, j) || !is_free(self, j) || !(hz_closeness(self, j) > 0))
            continue;
        const double agreement = own * rate_along(self, &switches[j].gradient, velocity);
        self->twins[j] = agreement > 0 ? k + 1 : agreement < 0 ? -k - 1 : 0;
    }
}

/* Whether the flow on the side that is set runs back to the switch's surface, or along it. */
static bool turns_back(const hz_integrator *self, int k)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    double *rates = HZ_NEW(&local, double, self->n);
    if (!rates)
        return false;
    hz_rates_now(self, rates);
    const double speed = rate_along(self, &self->flow->switches.items[k].gradient, rates);
    return is_true(self, k) ? speed >= 0 : speed <= 0;
}

static bool can_hold(const hz_integrator *self, hz_held held)
{
    return self->holds < HZ_MAX_HELD && (self->flow->switches.items[held.number].has_speed ||
                                         (held.order == 1 && self->size == self->n));
}

/* True if the switch chatters. */
static bool note_flip(const hz_integrator *self, int k)
{
    hz_flips *own = &self->flips[k];
    const double turn = ++own->count > 2 ? self->time - own->flips[1] : 0;
    const bool shrinks = turn <= own->turn;
    *own = (hz_flips){{self->time, own->flips[0]}, turn, fmax(turn, own->longest_turn), own->count};
    return self->idle_switches > IDLE_FLIPS ||
           (own->count > CHATTER_FLIPS && shrinks && turn < CHATTER_SHARE * own->longest_turn);
}

/* A held switch whose speed is the same on all sides can be held only by its second derivative. */
static bool raise_orders(hz_integrator *self, int first)
{
    HZ_SCRATCH(local, &self->flow->system->arena);
    const slide mix = slide_now(self, &local);
    for (int j = first; j < self->holds && !local.failed; j++) {
        bool jumps = false;
        for (long side = 1; side < mix.sides; side++)
            jumps |= mix.drifts[side * mix.count + j] != mix.drifts[j];
        self->held[j].order = jumps ? 1 : 2;
        if (!can_hold(self, self->held[j]))
            return false;
    }
    return !local.failed;
}

/* Holds the switches that flipped in the last turn of switch k, if that is a slide. */
static void hold_chatter(hz_integrator *self, int k)
{
    const int before = self->holds;
    const hz_flips own = self->flips[k];
    bool truth = false, possible = own.longest_turn > 0 && self->size == self->n;
    for (int j = 0; possible && j < self->flow->switches.count; j++) {
        const hz_held held = {j, 1, 1 / own.longest_turn};
        if (is_free(self, j) && self->flips[j].count > 0 &&
            self->flips[j].flips[0] >= self->time - own.turn && (possible = can_hold(self, held)))
            self->held[self->holds++] = held;
    }
    if (!possible || !raise_orders(self, before) || first_loose(self, &truth) >= 0)
        self->holds = before;
    for (int j = before; j < self->holds; j++)
        self->flips[self->held[j].number] = (hz_flips){0};
}

bool hz_enter_surfaces(hz_integrator *self, int k, const double *velocity)
{
    assert(k >= 0 && k < self->flow->switches.count);
    const hz_held held = {k, 1, 0};
    if (!is_free(self, k))
        return true;
    const bool chatters = note_flip(self, k);
    self->steps[k] += hz_is_floor(self, k) ? round(offset_of(self, k)) : 0;
    find_twins(self, k, velocity);
    set_with_twins(self, k, is_true(self, k));
    if (turns_back(self, k)) {
        if (!can_hold(self, held))
            return false;
        project(self, k);
        self->held[self->holds++] = held;
        hz_leave_surfaces(self);
    }
    if (hz_held_place(self, k) < 0) {
        forget_twins(self, k);
        if (chatters)
            hold_chatter(self, k);
    }
    return true;
}
