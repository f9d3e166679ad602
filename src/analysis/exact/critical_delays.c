/* The characteristic equation det(lambda I - A0 - sum of Ak exp(-lambda tau_k)) = 0, block by
 * block.
 *
 * If no entry of an Ak is negative, nor any of A0 off its diagonal, the delays do not matter. If
 * the equation is P(lambda) + Q(lambda) exp(-lambda tau) = 0, a root i omega needs |P|^2 = |Q|^2, a
 * polynomial in omega^2, and then exp(-i omega tau) = -P/Q gives the delays. For lambda + p +
 * q exp(-lambda tau), all roots lie to the left just when p + q > 0, and q <= p or tau is below the
 * first of those (Hayes). */
#include "analysis/exact/linearisation.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "model/motion.h"
#include "structure/limit.h"
#include "structure/surfaces.h"

/* In names and numbers: a longer coefficient is given a name. */
enum { LONGEST_COEFFICIENT = 4 };

/* a[0] lambda^n + ... + a[n], times exp(-lambda delay). */
typedef struct {
    hz_expr delay;
    hz_ratio a[HZ_MAX_PRINTED_ORDER + 1];
    hz_tree written[HZ_MAX_PRINTED_ORDER + 1];
} quasi_term;

typedef struct {
    hz_derivation *work;
    hz_derived *one;
    const hz_motion *motion;
    const hz_expr *slopes; /* the motion's, at rest on the face */
    int size;
    const int *members;
    HZ_LIST(quasi_term) terms; /* the first has no delay */
} delayed_block;

typedef struct {
    hz_ratio entries[HZ_MAX_PRINTED_ENTRIES]; /* of A0 + sum of Ak z_k */
    hz_expr steady[HZ_MAX_PRINTED_ENTRIES];   /* the same with each z_k at 1 */
    bool delayed;                             /* some Ak is not zero */
    bool cooperative;                         /* only the diagonal of A0 may be negative */
} delayed_matrix;

static hz_tree free_letter(const hz_derivation *work, const char *wish)
{
    const char *name = wish;
    for (int k = 0; hz_model_symbol(work->system->model, name); k++)
        name = hz_format(work->arena, "%s%d", wish, k);
    return hz_name_tree(work->arena, name);
}

static hz_tree written_expr(hz_derivation *work, hz_expr expr)
{
    hz_renew(work);
    const hz_ratio value = hz_convert(work, expr);
    return hz_ring_exhausted(&work->ring) ? NULL : hz_write_as_it_is(&work->shorthand, value);
}

/* The generator that stands for exp(-lambda delay), or -1. */
static int exponential_of(hz_derivation *work, hz_expr delay)
{
    HZ_EACH (const hz_exponential, known, work->exponentials)
        if (known->delay == delay)
            return known->generator;
    const hz_exponential own = {delay, hz_new_generator(work, free_letter(work, "z"), false)};
    if (own.generator >= 0)
        HZ_APPEND(work->arena, work->exponentials, own);
    return own.generator;
}

/* Adds what one column of the motion gives to an entry. False if that has no value. */
static bool add_slope(const delayed_block *self, int at, int column, delayed_matrix *matrix)
{
    hz_derivation *work = self->work;
    hz_ring *ring = &work->ring;
    const hz_motion *motion = self->motion;
    const hz_place_of_rest *place = &self->one->place;
    const int i = self->members[at / self->size], j = self->members[at % self->size];
    const hz_expr slope =
        hz_mul(&work->system->graph, self->slopes[i * motion->width + column],
               place->piece->level[hz_motion_state(motion, column) * motion->n + j]);
    if (slope == HZ_ZERO)
        return true;
    const bool lagged = column >= motion->n;
    const int z = lagged ? exponential_of(work, motion->lags.items[column - motion->n].delay) : 0;
    hz_renew(work);
    hz_ratio value = hz_convert(work, slope);
    if (z < 0 || hz_ring_exhausted(ring))
        return false;
    value = hz_simplified(work, place, value);
    matrix->delayed |= lagged && !hz_poly_is_zero(value.top);
    matrix->cooperative &= (!lagged && i == j) || !(hz_signs_at(work, place, value) & HZ_MINUS);
    hz_renew(work);
    if (lagged)
        value = hz_ratio_operate(ring, HZ_OP_MUL, value, hz_ratio_generator(ring, z));
    matrix->entries[at] = hz_ratio_operate(ring, HZ_OP_ADD, matrix->entries[at], value);
    matrix->steady[at] = hz_add(&work->system->graph, matrix->steady[at], slope);
    return true;
}

/* False if an entry has no value. */
static bool take_entries(const delayed_block *self, delayed_matrix *matrix)
{
    *matrix = (delayed_matrix){.cooperative = true};
    for (int at = 0; at < self->size * self->size; at++) {
        matrix->entries[at] = hz_ratio_integer(&self->work->ring, 0);
        for (int column = 0; column < self->motion->width; column++)
            if (!add_slope(self, at, column, matrix))
                return false;
    }
    return true;
}

/* Sorts the coefficient of lambda^(n - k) by its powers of the exponentials from `first` on. */
static void collect(delayed_block *self, int k, hz_ratio value, int first, hz_expr delay)
{
    hz_derivation *work = self->work;
    hz_ring *ring = &work->ring;
    hz_graph *graph = &work->system->graph;
    if (hz_poly_is_zero(value.top))
        return;
    if (first < work->exponentials.count) {
        const hz_exponential z = work->exponentials.items[first];
        for (int power = 0; power <= hz_poly_degree(ring, value.top, z.generator); power++)
            collect(self, k,
                    hz_ratio_of(ring, hz_poly_coefficient(ring, value.top, z.generator, power),
                                value.bottom),
                    first + 1,
                    hz_add(graph, delay, hz_mul(graph, hz_rational(graph, power, 1), z.delay)));
        return;
    }
    int at = 0;
    while (at < self->terms.count && self->terms.items[at].delay != delay)
        at++;
    quasi_term fresh = {.delay = delay};
    for (int j = 0; j <= self->size; j++)
        fresh.a[j] = hz_ratio_integer(ring, 0);
    if (at < self->terms.count || HZ_PUSH(work->arena, self->terms, fresh))
        self->terms.items[at].a[k] =
            hz_ratio_operate(ring, HZ_OP_ADD, self->terms.items[at].a[k], value);
}

static hz_tree brief(const delayed_block *self, const char *name, hz_tree tree)
{
    return hz_leaf_count(tree) <= LONGEST_COEFFICIENT
               ? tree
               : hz_let_be(self->work, &self->one->form, name, tree);
}

/* False if the algebra reaches its limit. */
static bool expand(delayed_block *self, const hz_ratio *entries)
{
    hz_derivation *work = self->work;
    hz_ratio a[HZ_MAX_PRINTED_ORDER + 1];
    hz_renew(work);
    hz_ratio_charpoly(&work->ring, self->size, entries, a);
    a[0] = hz_ratio_integer(&work->ring, 1);
    for (int k = 0; k <= self->size && !hz_ring_exhausted(&work->ring); k++)
        collect(self, k, a[k], 0, HZ_ZERO);
    if (hz_ring_exhausted(&work->ring) || work->arena->failed)
        return false;
    for (int t = 0; t < self->terms.count; t++)
        for (int k = 0; k <= self->size; k++) {
            quasi_term *term = &self->terms.items[t];
            hz_renew(work);
            term->a[k] = hz_simplified(work, &self->one->place, term->a[k]);
            term->written[k] =
                brief(self, hz_format(work->arena, "%c%d", 'a' + (t < 'z' - 'a' ? t : 0), k),
                      hz_write(&work->shorthand, term->a[k]));
        }
    return true;
}

/* exp(-lambda delay); NULL for no delay. */
static hz_tree exponential_tree(hz_derivation *work, hz_tree lambda, hz_expr delay)
{
    if (delay == HZ_ZERO)
        return NULL;
    hz_tree exponent = hz_negated(work->arena, lambda);
    if (delay != HZ_ONE)
        exponent = hz_join(work->arena, exponent, "*", written_expr(work, delay));
    return hz_call_tree(work->arena, "exp", exponent);
}

static hz_tree equation_of(const delayed_block *self)
{
    hz_arena *arena = self->work->arena;
    hz_tree lambda = free_letter(self->work, "lambda"), sum = NULL;
    HZ_EACH (const quasi_term, term, self->terms) {
        hz_tree own = hz_polynomial_tree(arena, self->size, term->written, lambda, 1);
        if (!own)
            return NULL;
        sum = hz_with_term(arena, sum, own, exponential_tree(self->work, lambda, term->delay));
    }
    return hz_compared_with_zero(arena, sum, "=");
}

/* The coefficients of P and Q, and omega, as the graph's first variables. */
typedef struct {
    int count;
    hz_tree names[2 * HZ_MAX_PRINTED_ORDER + 3];
    hz_expr of[2][HZ_MAX_PRINTED_ORDER + 1];
} letters;

static letters letters_of(const delayed_block *self)
{
    hz_derivation *work = self->work;
    letters own = {1, {free_letter(work, "omega")}, {{0}}};
    for (int t = 0; t < 2; t++)
        for (int k = 0; k <= self->size; k++) {
            const quasi_term *term = &self->terms.items[t];
            hz_tree size = hz_unsigned_part(work->arena, term->written[k]);
            const hz_expr letter = hz_variable(&work->system->graph, own.count);
            const bool number = hz_poly_is_constant(&work->ring, term->a[k].top) &&
                                hz_poly_is_constant(&work->ring, term->a[k].bottom);
            own.of[t][k] = number ? hz_to_expr(work, term->a[k])
                           : size ? hz_sub(&work->system->graph, HZ_ZERO, letter)
                                  : letter;
            if (!number)
                own.names[own.count++] = size ? size : term->written[k];
        }
    return own;
}

/* |P(i omega)|^2 - |Q(i omega)|^2. In P(s) P(-s), the terms of a[j] a[k] with odd j + k cancel. */
static hz_tree frequency_equation(const delayed_block *self, const letters *own)
{
    hz_derivation *work = self->work;
    hz_graph *graph = &work->system->graph;
    hz_tree c[HZ_MAX_PRINTED_ORDER + 1];
    for (int m = 0, n = self->size; m <= n; m++) {
        hz_expr named = HZ_ZERO;
        hz_ratio value = hz_ratio_integer(&work->ring, 0);
        hz_renew(work);
        for (int t = 0; t < 2; t++)
            for (int j = hz_max(0, 2 * m - n), k = 2 * m - j; j <= hz_min(n, 2 * m); j++, k--) {
                const hz_ratio *a = self->terms.items[t].a;
                const hz_op sign = (t + m + j) % 2 ? HZ_OP_SUB : HZ_OP_ADD;
                named = hz_binary(graph, sign, named, hz_mul(graph, own->of[t][j], own->of[t][k]));
                value = hz_ratio_operate(&work->ring, sign, value,
                                         hz_ratio_operate(&work->ring, HZ_OP_MUL, a[j], a[k]));
            }
        hz_tree plain = hz_ring_exhausted(&work->ring) ? NULL : hz_write(&work->shorthand, value),
                in_letters = hz_in_named_terms(work, named, own->count, own->names);
        c[m] = hz_leaf_count(plain) <= hz_leaf_count(in_letters) ? plain : in_letters;
    }
    return hz_compared_with_zero(
        work->arena, hz_polynomial_tree(work->arena, self->size, c, own->names[0], 2), "=");
}

static void write_phase(const delayed_block *self, const letters *own, hz_delay_equation *result)
{
    hz_graph *graph = &self->work->system->graph;
    hz_expr re[2] = {HZ_ZERO, HZ_ZERO}, im[2] = {HZ_ZERO, HZ_ZERO};
    const hz_expr omega = hz_variable(graph, 0);
    for (int t = 0; t < 2; t++)
        for (int k = 0; k <= self->size; k++) { /* Horner's rule at i omega */
            const hz_expr next = hz_sub(graph, own->of[t][k], hz_mul(graph, omega, im[t]));
            im[t] = hz_mul(graph, omega, re[t]);
            re[t] = next;
        }
    const hz_expr size = hz_add(graph, hz_mul(graph, re[1], re[1]), hz_mul(graph, im[1], im[1])),
                  cosine = hz_sub(
                      graph, HZ_ZERO,
                      hz_add(graph, hz_mul(graph, re[0], re[1]), hz_mul(graph, im[0], im[1]))),
                  sine = hz_sub(graph, hz_mul(graph, im[0], re[1]), hz_mul(graph, re[0], im[1]));
    result->cosine =
        hz_in_named_terms(self->work, hz_div(graph, cosine, size), own->count, own->names);
    result->sine = hz_in_named_terms(self->work, hz_div(graph, sine, size), own->count, own->names);
}

static bool is_in_coefficients(const delayed_block *self)
{
    hz_derivation *work = self->work;
    const hz_ratio delay = hz_convert(work, self->terms.items[1].delay);
    bool found = false;
    for (int g = 0; g < work->ring.generators; g++)
        found |=
            hz_involves(work, delay, g) && g >= work->system->n && g < work->system->inputs - 1 &&
            hz_depends(&work->system->graph, work->system->n, work->system->rates, g + 1, g + 1);
    return found;
}

/* Hayes' second condition. */
static void add_first_order_test(const delayed_block *self, hz_delay_equation *result,
                                 hz_demands *demands)
{
    hz_derivation *work = self->work;
    hz_ring *ring = &work->ring;
    hz_arena *arena = work->arena;
    hz_renew(work);
    const hz_ratio p = self->terms.items[0].a[1], q = self->terms.items[1].a[1],
                   margin = hz_ratio_operate(ring, HZ_OP_SUB, p, q);
    const int signs = hz_signs_at(work, &self->one->place, margin);
    result->cosine =
        hz_write(&work->shorthand, hz_ratio_operate(ring, HZ_OP_DIV, hz_ratio_neg(ring, p), q));
    if (!(signs & HZ_MINUS))
        return;
    const bool pure = hz_poly_is_zero(p.top);
    hz_tree bottom = hz_write(&work->shorthand,
                              pure ? hz_ratio_operate(ring, HZ_OP_ADD, q, q)
                                   : hz_ratio_operate(ring, HZ_OP_SUB, hz_ratio_power(ring, q, 2),
                                                      hz_ratio_power(ring, p, 2)));
    result->first = hz_join(
        arena, pure ? hz_name_tree(arena, "pi") : hz_call_tree(arena, "acos", result->cosine), "/",
        hz_root_tree(arena, bottom, pure ? 1 : 2));
    hz_tree test = hz_join(arena, result->delay, "<", result->first);
    if (signs & HZ_PLUS && !pure)
        test =
            hz_join(arena, hz_write_demand(work, &self->one->place, (hz_demand){.value = margin}),
                    "or", test);
    HZ_APPEND(arena, *demands, ((hz_demand){.tree = hz_ring_exhausted(ring) ? NULL : test}));
}

/* Routh-Hurwitz with every exponential at 1, as a list apart. Of those conditions, that on the sign
 * of the determinant is needed at any delay: otherwise there is a positive root. */
static void add_undelayed_tests(const delayed_block *self, const hz_jacobian_block *steady,
                                hz_delay_equation *result, hz_demands *demands)
{
    hz_derivation *work = self->work;
    hz_place_of_rest place = self->one->place;
    hz_demands own = {0};
    hz_ratio determinant = hz_ratio_integer(&work->ring, 0);
    if (hz_examine_block(work, self->one, steady, &own, &(hz_edges){0}))
        HZ_APPEND(work->arena, result->undelayed, NULL);
    else
        result->never_undelayed = !hz_list_demands(work, &place, own, &result->undelayed);
    hz_renew(work);
    HZ_EACH (const quasi_term, term, self->terms)
        determinant = hz_ratio_operate(&work->ring, HZ_OP_ADD, determinant, term->a[self->size]);
    HZ_APPEND(work->arena, *demands,
              ((hz_demand){.value = hz_ring_exhausted(&work->ring) ? (hz_ratio){0} : determinant}));
}

/* Of an equation with one exponential: where a root is on the imaginary axis. */
static void write_crossings(const delayed_block *self, hz_delay_equation *result)
{
    const letters own = letters_of(self);
    result->delay = written_expr(self->work, self->terms.items[1].delay);
    result->omega = own.names[0];
    result->frequencies = frequency_equation(self, &own);
    result->implicit = is_in_coefficients(self);
    write_phase(self, &own, result);
}

/* Returns why the conditions cannot be given, or NULL. */
static const char *examine(delayed_block *self, hz_demands *demands)
{
    hz_derivation *work = self->work;
    hz_short_form *form = &self->one->form;
    delayed_matrix matrix;
    if (self->size > HZ_MAX_PRINTED_ORDER)
        return "a block of the Jacobian is of too high an order";
    if (!take_entries(self, &matrix) || !expand(self, matrix.entries))
        return "the rates have no derivative here, or the algebra reached its limit";
    const bool harmless = matrix.cooperative || !matrix.delayed;
    const hz_jacobian_block steady = {
        .size = self->size, .entries = matrix.steady, .members = self->members};
    if (self->terms.count == 1 && harmless)
        return hz_examine_block(work, self->one, &steady, demands, &(hz_edges){0});
    hz_delay_equation result = {.size = self->size,
                                .members = self->members,
                                .equation = equation_of(self),
                                .harmless = harmless || self->terms.count == 1};
    const int blocks = form->blocks.count, eigenvalues = form->eigenvalues.count;
    const char *reason = "it depends on the delay";
    if (result.harmless)
        reason = hz_examine_block(work, self->one, &steady, demands, &(hz_edges){0});
    else
        add_undelayed_tests(self, &steady, &result, demands);
    form->blocks.count = blocks; /* those of the ODE are not the model's */
    form->eigenvalues.count = eigenvalues;
    if (!result.harmless && self->terms.count == 2)
        write_crossings(self, &result);
    if (result.delay && self->size == 1) {
        add_first_order_test(self, &result, demands);
        reason = NULL;
    }
    HZ_APPEND(work->arena, form->characteristic, result);
    return reason;
}

const char *hz_examine_delays(hz_derivation *work, hz_derived *one, hz_demands *demands)
{
    const hz_motion *motion = work->system->motion;
    hz_expr *slopes = hz_inner_slopes_at_rest(work->system);
    bool *acts = HZ_NEW(work->arena, bool, (long)motion->n * motion->width),
         *follows = HZ_NEW(work->arena, bool, (long)motion->n * motion->n);
    const char *first = NULL;
    if (one->form.dimension > 0)
        return "it is part of a continuum";
    if (work->arena->failed || work->pieces.regimes.count > 1 ||
        hz_kinks_at_rest(work->system).count > 0)
        return "the rates are not smooth";
    hz_restrict(work->system, one->place.piece->zero, motion->n * motion->width, slopes, slopes);
    for (int at = 0; at < motion->n * motion->width; at++)
        acts[at] = slopes[at] != HZ_ZERO;
    for (int at = 0; at < motion->n * motion->n; at++)
        follows[at] = one->place.piece->level[at] != HZ_ZERO;
    const hz_block_order order = hz_motion_blocks(motion, acts, follows, work->arena);
    for (int b = 0; b < order.count; b++) {
        delayed_block block = {.work = work,
                               .one = one,
                               .motion = motion,
                               .slopes = slopes,
                               .size = order.starts[b + 1] - order.starts[b],
                               .members = order.members + order.starts[b]};
        /* A state that a total eliminates has no block of its own. */
        const char *reason =
            follows[(long)*block.members * (motion->n + 1)] ? examine(&block, demands) : NULL;
        first = first ? first : reason;
    }
    return first;
}
