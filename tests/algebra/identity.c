/* Classic identities and their near misses, and the conserved totals of reaction networks. */
#include "fixtures.h"

#include "algebra/identity.h"

START_TEST(identities_and_near_misses)
{
    static const char *const ZEROS[] = {
        "(x^2 + y^2)*(p^2 + q^2) - (x*p - y*q)^2 - (x*q + y*p)^2",   /* Brahmagupta */
        "x^4 + 4*y^4 - (x^2 + 2*y^2 + 2*x*y)*(x^2 + 2*y^2 - 2*x*y)", /* Sophie Germain */
        "1/(x*(x + 1)) - 1/x + 1/(x + 1)", "0.1*x + 0.2*x - 0.3*x",
        "(sin(x) + p)^2 - sin(x)^2 - p*(2*sin(x) + p)"};
    for (int k = 0; k < COUNT(ZEROS); k++) {
        ck_assert_msg(hz_is_identically_zero(graph(), formula(ZEROS[k])), "%s", ZEROS[k]);
        ck_assert(!hz_is_identically_zero(graph(), formula(text("%s + 1e-200*x", ZEROS[k]))));
    }
}
END_TEST

/* It vanishes modulo the prime, so only the proof can refuse it. */
START_TEST(a_residue_is_no_proof)
{
    ck_assert(!hz_is_identically_zero(graph(), formula("(2^61*x + y) - (x + y)")));
}
END_TEST

START_TEST(multiples)
{
    ck_assert(hz_is_multiple(graph(), formula("(x^3 - y^3)/(1 + z)"), formula("y - x")));
    ck_assert(!hz_is_multiple(graph(), formula("x^3 + y^3"), formula("y - x")));
    ck_assert_int_eq(hz_proportional(graph(), formula("x/3 - 1"), formula("2*x - 6")), 1);
    ck_assert_int_eq(hz_proportional(graph(), formula("1 - x/p"), formula("(x - p)/(2*p)")), -1);
    ck_assert_int_eq(hz_proportional(graph(), formula("p*x"), formula("x")), 0);
}
END_TEST

static void expect_relations(int count, const char *const *sources, int wanted)
{
    hz_expr *rates = NEW(hz_expr, count);
    for (int i = 0; i < count; i++)
        rates[i] = formula(sources[i]);
    const hz_relations found =
        hz_linear_relations(graph(), (hz_parameter_span){P, Q}, count, rates);
    ck_assert_int_eq(found.count, wanted);
    for (int k = 0; k < found.count; k++) {
        const hz_expr *weights = &found.weights[k * count];
        const int pivot = hz_relation_pivot(count, weights);
        double *point = random_vector(INPUTS, 1, 2), *symbols = HZ_COPY(arena(), point, INPUTS),
               sum = 0;
        hz_fill(P, NAN, symbols);
        for (int i = 0; i < count; i++)
            sum += value_at(weights[i], symbols) * value_at(rates[i], point);
        WITHIN(sum, 0, 1e-13);
        for (int other = 0; other < found.count; other++)
            ck_assert_int_eq(found.weights[other * count + pivot], other == k ? HZ_ONE : HZ_ZERO);
    }
}

START_TEST(conserved_totals)
{
    seed(0);
    /* Kermack and McKendrick; the same with deaths; a batch culture of yield p; Michaelis and
     * Menten */
    expect_relations(3, (const char *[]){"-p*x*y", "p*x*y - q*y", "q*y"}, 1);
    expect_relations(3, (const char *[]){"-p*x*y", "p*x*y - q*y", "q*y - 1e-30*z"}, 0);
    expect_relations(2, (const char *[]){"-x*y/(q + x)/p", "y*x/(x + q)"}, 1);
    expect_relations(4, (const char *[]){"p*z - x*y", "(p + q)*z - x*y", "x*y - p*z - q*z", "q*z"},
                     2);
}
END_TEST

TEST_GROUP(algebra_identity)
{
    use_fixtures(group);
    tcase_add_test(group, identities_and_near_misses);
    tcase_add_test(group, a_residue_is_no_proof);
    tcase_add_test(group, multiples);
    tcase_add_test(group, conserved_totals);
}
