/* The bifurcations at the edges of an equilibrium's stability, in symbols. */
#include "analysis/exact/derivation.h"

#include "model/calculus.h"
#include "structure/limit.h"

#include <limits.h>

/* In names and numbers: the longest formula that is written out, and a sum over null vectors. */
enum { READABLE_WEIGHT = 40, LONGEST_SUM = 200 };

/* What is asked of a parameter, as a weight: that it moves no coordinate, and has a range. */
enum { MOVING_WEIGHT = 6, UNRANGED_WEIGHT = 8, NONLINEAR_WEIGHT = 1000 };

static hz_ratio times(hz_derivation *work, hz_ratio a, hz_ratio b)
{
    return hz_ratio_operate(&work->ring, HZ_OP_MUL, a, b);
}

static hz_ratio plus(hz_derivation *work, hz_ratio a, hz_ratio b)
{
    return hz_ratio_operate(&work->ring, HZ_OP_ADD, a, b);
}

static bool moves_roots(const hz_derivation *work, const hz_place_of_rest *place, int parameter)
{
    bool moves = place->unsolved;
    HZ_EACH (const hz_poly, equation, place->defining)
        moves |= hz_involves(work, hz_whole(&work->ring, *equation), parameter);
    return moves;
}

static bool can_solve_for(const hz_derivation *work, const hz_place_of_rest *place, hz_poly test,
                          int parameter)
{
    const hz_ratio whole = hz_whole(&work->ring, test);
    return hz_poly_degree(&work->ring, test, parameter) == 1 &&
           !hz_is_inside_atom(work, whole, parameter) &&
           !(hz_involves_states(work, whole) && moves_roots(work, place, parameter));
}

static long weight_of(hz_derivation *work, const hz_place_of_rest *place, hz_poly test,
                      int parameter)
{
    const bool implicit = hz_involves_states(work, hz_whole(&work->ring, test)) &&
                          moves_roots(work, place, parameter);
    if (!implicit && !hz_involves(work, hz_whole(&work->ring, test), parameter))
        return LONG_MAX;
    long weight = hz_is_ranged(work, parameter) ? 0 : UNRANGED_WEIGHT;
    for (int i = 0; i < work->system->n; i++)
        weight += place->closed[i].top && hz_involves(work, place->closed[i], parameter)
                      ? MOVING_WEIGHT
                      : 0;
    hz_renew(work);
    if (parameter == work->subject)
        return 0;
    if (!can_solve_for(work, place, test, parameter))
        return weight + NONLINEAR_WEIGHT;
    return weight + hz_brevity(&work->shorthand, hz_linear_root(&work->ring, test, parameter));
}

/* The one in which to state the threshold test = 0; or -1. */
static int best_parameter(hz_derivation *work, const hz_place_of_rest *place, hz_poly test)
{
    int parameter = -1;
    long least = LONG_MAX;
    if (hz_poly_is_constant(&work->ring, test))
        return -1;
    for (int g = work->system->n; g < work->setting.given.root && !hz_ring_exhausted(&work->ring);
         g++) {
        const long weight = weight_of(work, place, test, g);
        if (weight < least) {
            parameter = g;
            least = weight;
        }
    }
    return parameter;
}

/* Assumes the others. */
static bool can_fail_alone(hz_derivation *work, hz_place_of_rest *place,
                           const hz_crossing *crossing)
{
    HZ_EACH (const hz_demand, other, crossing->others) {
        hz_renew(work);
        if (other->value.top && !hz_assume_positive(work, place, other->value))
            return false;
    }
    hz_renew(work);
    return hz_signs_at(work, place, crossing->test.value) == HZ_ALL_SIGNS;
}

/* The place at the threshold, and its parameter; or -1 if the test keeps its sign wherever the
 * other conditions hold. */
static int locate(hz_derivation *work, hz_place_of_rest *place, const hz_crossing *crossing,
                  hz_threshold *found)
{
    hz_ring *ring = &work->ring;
    const hz_demand side = crossing->test;
    const hz_ratio value = side.value;
    hz_place_of_rest bare = *place;
    hz_renew(work);
    const hz_ratio closed =
        hz_signs_at(work, place, value) == HZ_ALL_SIGNS && can_fail_alone(work, place, crossing)
            ? hz_closed_value(work, place, value)
            : (hz_ratio){0};
    hz_poly test = closed.top ? hz_open_part(work, place, hz_whole(ring, closed.top)) : ring->one;
    const int parameter = best_parameter(work, place, test);
    if (parameter < 0)
        return -1;
    hz_renew(work);
    found->parameter = work->setting.given.names[parameter];
    if (can_solve_for(work, place, test, parameter))
        found->where = hz_join(
            work->arena, hz_name_tree(work->arena, found->parameter), "=",
            hz_write_without(&work->shorthand, hz_linear_root(ring, test, parameter), parameter));
    if (hz_leaf_count(found->where) > READABLE_WEIGHT)
        found->where = hz_write_border(work, place, side);
    hz_renew(work);
    hz_assume_zero(work, place, test);
    hz_renew(work);
    hz_assume_zero(work, &bare, test);
    return found->where && hz_list_demands(work, &bare, crossing->others, &found->provided)
               ? parameter
               : -1;
}

/* The derivative along the equilibrium, whose implicit coordinates u move by -G_u^-1 G_p. It
 * exhausts the ring if there is none. */
static hz_ratio along_equilibrium(hz_derivation *work, const hz_place_of_rest *place, hz_ratio a,
                                  int parameter)
{
    hz_ring *ring = &work->ring;
    const hz_ratio closed = hz_closed_value(work, place, a);
    if (closed.top && !(hz_involves_states(work, closed) && moves_roots(work, place, parameter)))
        return hz_partial(work, closed, parameter);
    hz_ints unknowns = {0};
    hz_ratios slopes = {0}, pushes = {0};
    for (int i = 0; i < work->system->n; i++)
        if (!place->closed[i].top)
            HZ_APPEND(&ring->arena, unknowns, i);
    HZ_EACH (const hz_poly, equation, place->defining)
        for (int k = 0; k <= unknowns.count; k++) {
            const hz_ratio slope = hz_partial(work, hz_whole(ring, *equation),
                                              k < unknowns.count ? unknowns.items[k] : parameter);
            HZ_APPEND(&ring->arena, *(k < unknowns.count ? &slopes : &pushes),
                      k < unknowns.count ? slope : hz_ratio_neg(ring, slope));
        }
    const hz_ratio *moves =
        closed.top && !hz_ring_exhausted(ring)
            ? hz_ratio_solve(ring, pushes.count, unknowns.count, slopes.items, pushes.items)
            : NULL;
    ring->allowance = moves ? ring->allowance : 0;
    hz_ratio sum = moves ? hz_partial(work, closed, parameter) : a;
    for (int k = 0; moves && k < unknowns.count; k++)
        sum = plus(work, sum, times(work, hz_partial(work, closed, unknowns.items[k]), moves[k]));
    return sum;
}

/* NULL if it is too long, or past the work limit. */
static hz_tree readable(hz_derivation *work, const hz_place_of_rest *place, hz_ratio value)
{
    if (hz_ring_exhausted(&work->ring))
        return NULL;
    hz_renew(work);
    hz_tree tree = hz_write_as_it_is(&work->shorthand, hz_simplified(work, place, value));
    return hz_leaf_count(tree) <= READABLE_WEIGHT ? tree : NULL;
}

/* By Orlando's formula the determinant H(n-1) is the product of the sums of pairs of eigenvalues,
 * so that its derivative is -2 D times that of the pair's real part, with
 *
 *     D = 1,     a1^2 + a2,     ((a1 a2 - 2 a3)^2 + a1^3 a3)/a1     for n = 2, 3 and 4. */
static hz_ratio orlando_factor(hz_derivation *work, int n, const hz_ratio *a)
{
    hz_ring *ring = &work->ring;
    if (n < 4)
        return n == 2 ? hz_ratio_integer(ring, 1) : plus(work, times(work, a[1], a[1]), a[2]);
    const hz_ratio gap =
        plus(work, times(work, a[1], a[2]), times(work, hz_ratio_integer(ring, -2), a[3]));
    return hz_ratio_operate(
        ring, HZ_OP_DIV,
        plus(work, times(work, gap, gap), times(work, hz_ratio_power(ring, a[1], 3), a[3])), a[1]);
}

static void derive_hopf(hz_derivation *work, hz_derived *one, const hz_crossing *crossing)
{
    hz_ring *ring = &work->ring;
    hz_arena *arena = work->arena;
    hz_place_of_rest place = one->place;
    hz_threshold hopf = {.hopf = true};
    const int size = crossing->size, parameter = locate(work, &place, crossing, &hopf);
    const hz_ratio *a = crossing->data;
    const hz_tree *names = crossing->names;
    if (parameter < 0)
        return;
    hz_renew(work);
    hopf.squared_frequency =
        readable(work, &place, size < 4 ? a[2] : hz_ratio_operate(ring, HZ_OP_DIV, a[3], a[1]));
    if (hz_leaf_count(hopf.squared_frequency) > READABLE_WEIGHT / 2)
        hopf.squared_frequency = size < 4 ? names[1] : hz_join(arena, names[2], "/", names[0]);
    hz_renew(work);
    const hz_ratio fall =
        times(work, along_equilibrium(work, &place, crossing->test.value, parameter),
              (hz_ratio){hz_poly_integer(ring, -1), hz_poly_integer(ring, 2)});
    hopf.speed_sign = hz_generic_sign(hz_signs_at(work, &place, fall));
    hopf.speed = readable(work, &place,
                          hz_ratio_operate(ring, HZ_OP_DIV, fall, orlando_factor(work, size, a)));
    HZ_APPEND(arena, one->form.thresholds, hopf);
}

static hz_ratio on_face(hz_derivation *work, const hz_piece *piece, hz_expr expr)
{
    return hz_convert(work, hz_limit_on_face(work->system, piece->zero, expr).value);
}

/* The null vector of a block, with 1 in its first place. Its first equation is left out: that is
 * the threshold. */
static hz_ratio *null_vector(hz_derivation *work, int n, const hz_ratio *block)
{
    hz_ring *ring = &work->ring;
    hz_ratio *matrix = HZ_COPY(&ring->arena, block, (long)n * n),
             *right = HZ_NEW(&ring->arena, hz_ratio, n);
    for (int j = 0; right && j < n; j++)
        matrix[j] = right[j] = hz_ratio_integer(ring, j == 0);
    return right ? hz_ratio_solve(ring, n, n, matrix, right) : NULL;
}

/* An entry of the Jacobian, or below it a weight of a conserved total. */
static hz_ratio entry_at(hz_derivation *work, const hz_place_of_rest *place, long i, int j)
{
    const long n = work->system->n;
    return hz_simplified(
        work, place,
        on_face(work, place->piece,
                i < n ? hz_derivative(&work->system->graph, place->piece->regime->rates[i], j)
                      : work->pieces.laws.weights[(i - n) * n + j]));
}

/* A whole null vector, from its part in the block. The right one keeps the conserved totals. The
 * left one is zero in the states that are present, since those feed no absent one. */
static hz_ratio *extend(hz_derivation *work, const hz_place_of_rest *place,
                        const hz_crossing *block, const hz_ratio *part, bool left)
{
    hz_ring *ring = &work->ring;
    const long n = work->system->n, rows = n + (left ? 0 : work->pieces.laws.count);
    hz_ratio *matrix = HZ_NEW(&ring->arena, hz_ratio, rows * n),
             *right = HZ_NEW(&ring->arena, hz_ratio, rows);
    for (long i = 0, k = 0; part && right && i < rows; i++) {
        const bool given = k < block->size && block->members[k] == i;
        for (int j = 0; j < n; j++) {
            if (given || (left && !(place->piece->zero[i] && place->piece->zero[j])))
                matrix[i * n + j] = hz_ratio_integer(ring, i == j);
            else
                matrix[i * n + j] =
                    left ? entry_at(work, place, j, (int)i) : entry_at(work, place, i, j);
        }
        right[i] = given ? part[k++] : hz_ratio_integer(ring, 0);
    }
    return part && right ? hz_ratio_solve(ring, (int)rows, (int)n, matrix, right) : NULL;
}

typedef struct {
    hz_derivation *work;
    hz_derived *one;
    hz_place_of_rest place;
    int size;
    const int *members;
    const hz_ratio *w, *v; /* by state */
    hz_threshold found;
    hz_ratio sum;
    hz_summands terms;
} invasion;

/* Adds factor v_k w_i w_j to the sum; or without w_j, if j < 0. */
static void add_term(invasion *self, hz_ratio factor, int k, int i, int j)
{
    hz_derivation *work = self->work;
    hz_tree names[] = {self->found.left[k], self->found.right[i],
                       j < 0 ? self->found.left[self->members[0]] : self->found.right[j]};
    const hz_ratio value = times(work, times(work, factor, self->v[k]),
                                 j < 0 ? self->w[i] : times(work, self->w[i], self->w[j]));
    if (hz_poly_is_zero(value.top))
        return;
    self->sum = plus(work, self->sum, value);
    const bool negative = hz_poly_is_zero(hz_poly_positive_part(&work->ring, factor.top));
    hz_tree term =
        hz_write_as_it_is(&work->shorthand, negative ? hz_ratio_neg(&work->ring, factor) : factor);
    for (int at = 0; at < HZ_COUNT(names); at++)
        if (!names[at] || !hz_same(names[at]->text, "1"))
            term = term && hz_same(term->text, "1") ? names[at]
                                                    : hz_join(work->arena, term, "*", names[at]);
    HZ_APPEND(work->arena, self->terms, ((hz_summand){term, negative}));
}

/* The sum written out if it is brief, and otherwise by the null vectors. */
static hz_tree finish_sum(invasion *self)
{
    hz_tree by_terms = hz_ring_exhausted(&self->work->ring)
                           ? NULL
                           : hz_sum_tree(self->work->arena, self->terms),
            whole = readable(self->work, &self->place, self->sum);
    self->terms = (hz_summands){0};
    return hz_leaf_count(whole) <= READABLE_WEIGHT / 2 ||
                   hz_leaf_count(whole) <= hz_leaf_count(by_terms)
               ? whole
               : by_terms;
}

static void start_sum(invasion *self)
{
    hz_renew(self->work);
    self->sum = hz_ratio_integer(&self->work->ring, 0);
}

/* a = sum of v_k w_i w_j d2 f_k/dx_i dx_j. The new branch is forward where it is negative. */
static void find_a(invasion *self)
{
    hz_derivation *work = self->work;
    hz_graph *graph = &work->system->graph;
    const hz_piece *piece = self->place.piece;
    start_sum(self);
    for (int k = 0; k < work->system->n; k++)
        for (int i = 0; i < work->system->n && !hz_poly_is_zero(self->v[k].top); i++)
            for (int j = i; j < work->system->n; j++) {
                const hz_expr second =
                    hz_derivative(graph, hz_derivative(graph, piece->regime->rates[k], i), j);
                add_term(self,
                         hz_simplified(
                             work, &self->one->place,
                             on_face(work, piece,
                                     hz_mul(graph, hz_integer(graph, i == j ? 1 : 2), second))),
                         k, i, j);
            }
    const bool known = !hz_ring_exhausted(&work->ring);
    self->found.a = finish_sum(self);
    hz_renew(work);
    const int signs = known ? hz_signs_at(work, &self->place, self->sum) : HZ_NIL;
    self->found.direction = -hz_generic_sign(signs);
    if (signs == HZ_ALL_SIGNS)
        self->found.backward_if = hz_write_demand(
            work, &self->place,
            (hz_demand){.value = self->sum,
                        .tree = hz_compared_with_zero(work->arena, self->found.a, ">")});
}

/* b = sum of v_k w_i d J_ki/dp, along the equilibrium. */
static void find_b(invasion *self, const hz_ratio *block, int parameter)
{
    start_sum(self);
    for (int at = 0; at < self->size * self->size; at++)
        add_term(self, along_equilibrium(self->work, &self->place, block[at], parameter),
                 self->members[at / self->size], self->members[at % self->size], -1);
    self->found.b = finish_sum(self);
}

static void name_vectors(invasion *self)
{
    hz_derivation *work = self->work;
    for (int i = 0; i < work->system->n; i++)
        for (int left = 0; left < 2; left++) {
            hz_renew(work);
            (left ? self->found.left : self->found.right)[i] = hz_let_be(
                work, &self->one->form, hz_format(work->arena, "%c%d", "wv"[left], i + 1),
                hz_write_as_it_is(&work->shorthand, hz_simplified(work, &self->place,
                                                                  (left ? self->v : self->w)[i])));
        }
}

static void derive_invasion(hz_derivation *work, hz_derived *one, const hz_crossing *crossing)
{
    const int size = crossing->size;
    const hz_ratio *block = crossing->data;
    invasion self = {.work = work,
                     .one = one,
                     .place = one->place,
                     .size = size,
                     .members = crossing->members,
                     .found = {.right = HZ_NEW(work->arena, hz_tree, work->system->n),
                               .left = HZ_NEW(work->arena, hz_tree, work->system->n)}};
    const int parameter = locate(work, &self.place, crossing, &self.found);
    if (parameter < 0)
        return;
    hz_renew(work);
    const hz_ratio *turned = hz_ratio_transpose(&work->ring, size, block);
    if (turned && one->form.dimension == 0) {
        self.w = extend(work, &one->place, crossing, null_vector(work, size, block), false);
        self.v = extend(work, &one->place, crossing, null_vector(work, size, turned), true);
    }
    if (self.w && self.v && self.found.left) {
        name_vectors(&self);
        find_a(&self);
        find_b(&self, block, parameter);
    }
    if (hz_leaf_count(self.found.a) > LONGEST_SUM || hz_leaf_count(self.found.b) > LONGEST_SUM ||
        (self.found.backward_if && hz_leaf_count(self.found.backward_if) > LONGEST_SUM))
        self.found = (hz_threshold){.parameter = self.found.parameter,
                                    .where = self.found.where,
                                    .provided = self.found.provided,
                                    .direction = self.found.direction};
    HZ_APPEND(work->arena, one->form.thresholds, self.found);
}

void hz_derive_threshold(hz_derivation *work, hz_derived *one, const hz_crossing *crossing)
{
    (crossing->members ? derive_invasion : derive_hopf)(work, one, crossing);
}
