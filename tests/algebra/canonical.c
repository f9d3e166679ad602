/* Canonical forms keep their values, and residues obey the identities of their expressions. */
#include "fixtures.h"

#include "algebra/canonical.h"

enum { SAMPLES = 4 };

static const hz_parameter_span PARAMETERS = {P, Q};

START_TEST(values_are_kept)
{
    static const char *const SOURCES[] = {"exp(x) - (exp(x) - 1)*y",
                                          "exp(-x)*exp(x + y)",
                                          "1/(1 + exp(x - y)) + 1/(1 + exp(y - x))^2",
                                          "if(x < y, p, q) + if(x >= y, z, 1)",
                                          "sin(y + x)*sin(x + y + z)",
                                          "p*x/(q + x)/y",
                                          "x^p*(x + y)^-2",
                                          "min(x, y) - abs(z - 1)"};
    seed(0);
    for (int k = 0; k < COUNT(SOURCES); k++) {
        const hz_expr expr = formula(SOURCES[k]);
        hz_expr form = HZ_NONE;
        hz_canonical_forms(graph(), PARAMETERS, false, 1, &expr, &form);
        for (int trial = 0; trial < 10; trial++) {
            const double *point = random_vector(INPUTS, 0.5, 1.5);
            WITHIN(value_at(form, point), value_at(expr, point), 1e-13);
        }
    }
}
END_TEST

/* A row of three for each sample. */
static const uint64_t *residues_of(bool opaque, const char *a, const char *b, const char *c)
{
    const hz_expr exprs[] = {formula(a), formula(b), formula(c)};
    hz_expr forms[3];
    uint64_t *rows = NEW(uint64_t, 3 * SAMPLES);
    hz_canonical_forms(graph(), PARAMETERS, opaque, 3, exprs, forms);
    hz_residues(graph(), PARAMETERS, 3, forms, SAMPLES, rows);
    return rows;
}

START_TEST(related_parts_share_a_generator)
{
    static const char *const SUMS[][3] = {{"exp(x) - 1", "1", "exp(x)"},
                                          {"if(x < y, 1, 0)", "if(x >= y, 1, 0)", "1"},
                                          {"sin(x + y)", "sin(y + x)", "2*sin(x + y)"},
                                          {"x/(x + p)", "p/(x + p)", "1"},
                                          {"0.1*x^-2", "-0.3/x/x", "-1/(5*x^2)"}};
    for (int k = 0; k < COUNT(SUMS); k++) {
        const uint64_t *row = residues_of(false, SUMS[k][0], SUMS[k][1], SUMS[k][2]);
        for (int sample = 0; sample < SAMPLES; sample++, row += 3)
            ck_assert_msg(row[2] != 0 && (row[0] + row[1]) % HZ_PRIME == row[2], "%s", SUMS[k][0]);
    }
}
END_TEST

START_TEST(an_opaque_denominator_is_shared_but_not_cancelled)
{
    const uint64_t *row = residues_of(true, "x/(x + p)", "p/(p + x)", "(x + p)/(p + x)");
    ck_assert((row[0] + row[1]) % HZ_PRIME == row[2] && row[2] != 1);
}
END_TEST

START_TEST(only_free_generators_are_drawn_anew)
{
    const uint64_t *rows = residues_of(false, "p*sqrt(q)", "sqrt(x)", "1e-300*1e-300*x");
    for (int sample = 1; sample < SAMPLES; sample++)
        ck_assert(rows[3 * sample] == rows[0] && rows[3 * sample + 1] != rows[1] &&
                  rows[3 * sample + 2] != 0);
}
END_TEST

TEST_GROUP(algebra_canonical)
{
    use_fixtures(group);
    tcase_add_test(group, values_are_kept);
    tcase_add_test(group, related_parts_share_a_generator);
    tcase_add_test(group, an_opaque_denominator_is_shared_but_not_cancelled);
    tcase_add_test(group, only_free_generators_are_drawn_anew);
}
