/* Descartes' rule: a polynomial has as many positive roots as its coefficients have changes of
 * sign, or fewer by an even number. The open signs are split on until that number is fixed. */
#include "analysis/exact/derivation.h"

#include "base/vector.h"

/* Limits of what is read: the degree, the coefficients that are split on, and the cases listed. */
enum { MAX_DEGREE = 12, MAX_SPLITS = 3, MAX_ROWS = 4 };

/* In names and numbers: a coefficient that stands in the polynomial itself. */
enum { INLINE_WEIGHT = 4 };

typedef struct {
    hz_derivation *work;
    hz_derived *one;
    int state, degree;
    hz_ratio c[MAX_DEGREE + 1];
    hz_tree trees[MAX_DEGREE + 1];
} polynomial;

/* The most changes of sign, or else the fewest, where a sign of 0 is open. */
static int count_changes(const polynomial *p, const int *signs, bool most)
{
    enum { IMPOSSIBLE = 100 };
    int (*const better)(int, int) = most ? hz_max : hz_min;
    int negative = 0, positive = 0; /* the best counts so far that end in such a coefficient */
    for (int k = 0, change = 0; k <= p->degree; k++) {
        if (hz_poly_is_zero(p->c[k].top))
            continue;
        const int to_negative = better(negative, positive + change),
                  to_positive = better(positive, negative + change);
        const int worst = most ? -IMPOSSIBLE : IMPOSSIBLE;
        negative = signs[k] > 0 ? worst : to_negative;
        positive = signs[k] < 0 ? worst : to_positive;
        change = 1; /* the first coefficient has none before it */
    }
    return better(negative, positive);
}

static hz_demand discriminant(const polynomial *p)
{
    hz_ring *ring = &p->work->ring;
    hz_arena *arena = p->work->arena;
    hz_tree four = hz_join(arena, hz_join(arena, hz_number_tree(arena, "4"), "*", p->trees[2]), "*",
                           p->trees[0]);
    return (hz_demand){
        .value =
            hz_whole(ring, hz_poly_sub(ring, hz_poly_power(ring, p->c[1].top, 2),
                                       hz_poly_mul(ring, hz_poly_integer(ring, 4),
                                                   hz_poly_mul(ring, p->c[2].top, p->c[0].top)))),
        hz_join(arena, hz_whole_power_tree(arena, p->trees[1], 2), ">", four)};
}

static void add_count(const polynomial *p, hz_trees where, int least, int most, int step)
{
    if (most > 0)
        HZ_APPEND(p->work->arena, p->one->form.root_counts,
                  ((hz_root_count){p->state, where, least, most, step}));
}

/* False if the demand cannot hold. */
static bool narrow(const polynomial *p, hz_place_of_rest *place, hz_demand demand, hz_trees *where)
{
    return hz_list_demands(p->work, place, (hz_demands){&demand, 1, 0}, where);
}

/* The constant comes first, as it holds the threshold, and then the leading coefficient. */
static void count_roots(const polynomial *p, hz_place_of_rest place, hz_trees where,
                        const int *taken, int splits)
{
    int signs[MAX_DEGREE + 1], open = -1;
    for (int k = 0; k <= p->degree; k++) {
        hz_renew(p->work);
        signs[k] = taken[k] ? taken[k] : hz_generic_sign(hz_signs_at(p->work, &place, p->c[k]));
        if (!signs[k] && !hz_poly_is_zero(p->c[k].top) &&
            (open < 0 || (open > 0 && k == p->degree)))
            open = k;
    }
    const int fewest = count_changes(p, signs, false), most = count_changes(p, signs, true);
    if (fewest < most && splits < MAX_SPLITS) {
        for (signs[open] = -1; signs[open] <= 1; signs[open] += 2) {
            hz_place_of_rest part = place;
            hz_trees narrowed = where;
            hz_renew(p->work);
            const hz_demand demand = {
                .value = signs[open] > 0 ? p->c[open] : hz_ratio_neg(&p->work->ring, p->c[open]),
                .tree = hz_compared_with_zero(p->work->arena, p->trees[open],
                                              signs[open] > 0 ? ">" : "<")};
            if (narrow(p, &part, demand, &narrowed))
                count_roots(p, part, narrowed, signs, splits + 1);
        }
    } else if (p->degree == 2 && fewest == 2) {
        hz_renew(p->work);
        if (narrow(p, &place, discriminant(p), &where))
            add_count(p, where, 2, 2, 2);
    } else {
        const bool parity = signs[0] && signs[p->degree];
        add_count(p, where, parity ? most % 2 : 0, most, 1 + parity);
    }
}

/* Writes the coefficients too, and names the long ones. */
static hz_tree equation_of(polynomial *p)
{
    hz_derivation *work = p->work;
    hz_arena *arena = work->arena;
    hz_tree descending[MAX_DEGREE + 1];
    for (int k = p->degree; k >= 0; k--) {
        hz_renew(work);
        p->trees[k] = hz_write(&work->shorthand, p->c[k]);
        if (hz_leaf_count(p->trees[k]) > INLINE_WEIGHT)
            p->trees[k] = hz_let_be(work, &p->one->form, hz_format(arena, "c%d", k), p->trees[k]);
        descending[p->degree - k] = p->trees[k];
    }
    hz_tree state = hz_name_tree(arena, work->setting.given.names[p->state]);
    return hz_compared_with_zero(arena, hz_polynomial_tree(arena, p->degree, descending, state, 1),
                                 "=");
}

/* The one state in it, if it is a polynomial in that; or -1. */
static int only_state(const hz_derivation *work, hz_poly a)
{
    const hz_ratio whole = hz_whole(&work->ring, a);
    int state = -1, count = 0;
    for (int i = 0; i < work->system->n; i++) {
        state = hz_ratio_has(&work->ring, whole, i) ? i : state;
        count += hz_ratio_has(&work->ring, whole, i) + 2 * hz_is_inside_atom(work, whole, i);
    }
    return count == 1 && hz_poly_degree(&work->ring, a, state) <= MAX_DEGREE ? state : -1;
}

/* Without the factor that its coefficients share, and with a leading one that is not negative. */
static hz_poly normalised(hz_derivation *work, hz_poly a, int state)
{
    hz_ring *ring = &work->ring;
    hz_poly leader = hz_poly_coefficient(ring, a, state, hz_poly_degree(ring, a, state)),
            common = leader;
    for (int k = 0; k < hz_poly_degree(ring, a, state); k++)
        common = hz_poly_gcd(ring, common, hz_poly_coefficient(ring, a, state, k));
    if (hz_generic_sign(hz_signs_under(work->assumed, hz_ratio_of(ring, leader, common))) < 0)
        common = hz_poly_neg(ring, common);
    return hz_poly_quotient(ring, a, common);
}

bool hz_derive_roots(hz_derivation *work, hz_derived *one, hz_poly equation)
{
    hz_ring *ring = &work->ring;
    polynomial p = {work, one, .state = only_state(work, equation)};
    hz_renew(work);
    if (p.state < 0) {
        HZ_APPEND(work->arena, one->form.defining,
                  hz_write_relation(&work->shorthand, equation, "="));
        return true;
    }
    equation = normalised(work, equation, p.state);
    p.degree = hz_poly_degree(ring, equation, p.state);
    for (int k = 0; k <= p.degree; k++)
        p.c[k] = hz_whole(ring, hz_poly_coefficient(ring, equation, p.state, k));
    hz_tree tree = hz_ring_exhausted(ring) ? NULL : equation_of(&p);
    HZ_APPEND(work->arena, one->form.defining, tree);
    hz_place_of_rest anywhere = {.closed = one->place.closed, .solved = work->assumed};
    hz_renew(work);
    if (!tree || !work->system->nonnegative[p.state])
        return !tree || p.degree != 2 || narrow(&p, &anywhere, discriminant(&p), &one->form.exists);
    const int first = one->form.root_counts.count;
    count_roots(&p, anywhere, (hz_trees){0}, (int[MAX_DEGREE + 1]){0}, 0);
    if (one->form.root_counts.count > first + MAX_ROWS) { /* then only the two ends are split on */
        one->form.root_counts.count = first;
        count_roots(&p, anywhere, (hz_trees){0}, (int[MAX_DEGREE + 1]){0}, MAX_SPLITS - 2);
    }
    if (one->form.root_counts.count == first + 1)
        HZ_EACH (const hz_tree, condition, one->form.root_counts.items[first].where)
            HZ_APPEND(work->arena, one->form.exists, *condition);
    return one->form.root_counts.count > first;
}
