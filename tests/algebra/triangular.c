/* Triangular decompositions in x and y, against a search of a lattice that holds the solutions. */
#include "exact.h"

#include "algebra/triangular.h"

enum { REACH = 6 };

static const hz_known_sign ANY[INPUTS];

static hz_polynomial_system system_from(const char *first, const char *second)
{
    hz_polynomial_system system = {.unknowns = 2, .signs = ANY};
    HZ_APPEND(arena(), system.equations, poly(first));
    HZ_APPEND(arena(), system.equations, poly(second));
    return system;
}

static int zeros_among(hz_polys list, const long *at)
{
    int zeros = 0;
    for (int k = 0; k < list.count; k++)
        zeros += whole_value(list.items[k], at) == 0;
    return zeros;
}

static int chains_through(hz_decomposition parts, const long *at)
{
    int count = 0;
    HZ_EACH (const hz_chain, chain, parts.chains) {
        bool holds = zeros_among(chain->nonzero, at) == 0;
        HZ_EACH (const hz_link, link, chain->links)
            holds &= whole_value(link->poly, at) == 0;
        count += holds;
    }
    return count;
}

static void expect_triangular(const hz_chain *chain)
{
    HZ_EACH (const hz_link, link, chain->links) {
        ck_assert_int_gt(hz_poly_degree(ring(), link->poly, link->unknown), 0);
        for (const hz_link *earlier = chain->links.items; earlier < link; earlier++)
            ck_assert_int_eq(hz_poly_degree(ring(), link->poly, earlier->unknown), 0);
    }
}

/* Each solution is in one chain, and no other point in any. Returns the number of solutions. */
static int expect_partition(hz_polynomial_system system, long p, long q)
{
    const hz_decomposition parts = hz_triangulate(ring(), &system);
    long at[INPUTS] = {[P] = p, [Q] = q};
    int solutions = 0;
    ck_assert_int_eq(zeros_among(parts.guards, at), 0);
    HZ_EACH (const hz_chain, chain, parts.chains)
        expect_triangular(chain);
    for (at[X] = -REACH; at[X] <= REACH; at[X]++)
        for (at[Y] = -REACH; at[Y] <= REACH; at[Y]++) {
            const bool solves =
                zeros_among(system.equations, at) == 2 && zeros_among(system.nonzero, at) == 0;
            if (chains_through(parts, at) != solves)
                ck_abort_msg("%ld, %ld is in %d chains", at[X], at[Y], chains_through(parts, at));
            solutions += solves;
        }
    return solutions;
}

START_TEST(a_circle_and_a_hyperbola)
{
    ck_assert_int_eq(expect_partition(system_from("x^2 + y^2 - p", "x*y - q"), 25, 12), 4);
}
END_TEST

START_TEST(lotka_volterra_competition)
{
    hz_polynomial_system system = system_from("x*(6 - x - p*y)", "y*(5 - y - q*x)");
    ck_assert_int_eq(expect_partition(system, 4, 2), 4);
    HZ_APPEND(arena(), system.nonzero, poly("x"));
    ck_assert_int_eq(expect_partition(system, 4, 2), 2);
}
END_TEST

static const char *random_line(void)
{
    const long *c = random_point(-2, 2);
    return text("((%ld)*x + (%ld)*y + (%ld))", c[0], c[0] ? c[1] : 1, c[2]);
}

/* Pairs of lines, among them repeated and shared ones, mixed so that neither equation factors. */
START_TEST(random_conics)
{
    int solutions = 0;
    seed(0);
    for (int trial = 0; trial < 60; trial++) {
        const char *lines[4];
        for (int k = 0; k < 4; k++)
            lines[k] = k > 0 && uniform(0, 1) < 0.15 ? lines[k - 1] : random_line();
        const char *f = text("%s*%s", lines[0], lines[1]), *g = text("%s*%s", lines[2], lines[3]);
        solutions +=
            expect_partition(system_from(text("%s + %s", f, g), text("%s - 2*%s", f, g)), 0, 0);
    }
    ck_assert_int_gt(solutions, 60);
}
END_TEST

START_TEST(a_degenerate_symbol_is_guarded)
{
    const hz_polynomial_system system = system_from("x + y - 1", "x + p*y - q");
    const hz_decomposition parts = hz_triangulate(ring(), &system);
    ck_assert_int_gt(zeros_among(parts.guards, (long[INPUTS]){[P] = 1, [Q] = 5}), 0);
    ck_assert_int_eq(parts.chains.count, 1);
    ck_assert(hz_chain_implies(ring(), parts.chains.items, poly("(p - 1)*x - p + q")));
    ck_assert(!hz_chain_implies(ring(), parts.chains.items, poly("x - y")));
}
END_TEST

TEST_GROUP(algebra_triangular)
{
    use_ring(group);
    tcase_add_test(group, a_circle_and_a_hyperbola);
    tcase_add_test(group, lotka_volterra_competition);
    tcase_add_test(group, random_conics);
    tcase_add_test(group, a_degenerate_symbol_is_guarded);
}
