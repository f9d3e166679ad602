/* Claims whose truth a plain sample would not show: thin failures, exceptions and loose bounds. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Estar exists for K > m/(1 - m), and is stable up to K = (1 + m)/(1 - m). */
static json_t *result_of(const char *claim, int status)
{
    save("a.case", text("include \"cases/holling.case\"\nclaim \"c\" %s\n", claim));
    return at(ask_for(status, "check a.case --claim c"), "claims/0");
}

START_TEST(exact_failure_refutes)
{
    json_t *claim = result_of(
        "for m in [0.1, 0.9], K > 0: if m/(1 - m) < K < (1 + m)/(1 - m) + 1e-20 then stable(Estar)",
        1);
    ck_assert(is(claim, "verdict", "refuted"));
    const double m = number(claim, "counterexample/m");
    CLOSE(number(claim, "counterexample/K"), (1 + m) / (1 - m), 1e-14);
    ck_assert(strlen(word(claim, "exact/K")) > 20);
    /* A hypothesis with no interior is not excused as an exception. */
    ck_assert(is(
        result_of("for m in [0.1, 0.9], K > 0: if K = 2*(1 + m)/(1 - m) + 1e-30 then stable(Estar)",
                  1),
        "verdict", "refuted"));
}
END_TEST

START_TEST(a_small_pocket_is_found)
{
    json_t *claim = result_of("for m in [0.1, 0.9], K in [0.1, 9]: if m/(1 - m) < K < (1 + m)/(1 - "
                              "m) or cosh(K - 6.83) + (m - 0.31)^2 < 1 + 1e-9 then stable(Estar)",
                              1);
    CLOSE(number(claim, "counterexample/K"), 6.83, 1e-5);
}
END_TEST

START_TEST(thin_exceptions_are_named)
{
    json_t *claim = result_of(
        "for m in [0.1, 0.9], K > 0: stable(Estar) iff m/(1 - m) < K < (1 + m)/(1 - m)", 0);
    ck_assert(is(claim, "verdict", "holds") &&
              strstr(word(claim, "summary"), "proved except where"));
    ck_assert(strstr(contents("out"), "\"K = (1 + m)/(1 - m)\""));
}
END_TEST

START_TEST(a_chaotic_run_gives_loose_bounds)
{
    /* On the Lorenz attractor z stays between 0 and 54, and its mean is 23.55. */
    save("a.case",
         "x' = 10*(y - x)\ny' = 28*x - y - x*z\nz' = x*y - 8*z/3\ninit x = 1, y = 1, z = 1\n"
         "claim \"a\": 20 < mean(z) < 27 and limsup(z) > 30\nclaim \"b\": mean(z) > 23.55\n");
    json_t *result = ask_for(1, "check a.case");
    ck_assert(is(result, "claims/0/verdict", "holds") &&
              is(result, "claims/1/verdict", "undecided"));
}
END_TEST

START_TEST(a_range_that_may_be_empty_is_split)
{
    save("a.case",
         "param a = 1, b = 1\nx' = -x\nclaim \"c\" for a in [0, 2], b in [a, 1]: a < 1\n");
    ck_assert(shell("hurwitz check a.case | grep -q 'refuted.* at a = 1, b = 1'") == 0);
    save("a.case", replaced(contents("a.case"), "a < 1", "a <= 1"));
    ck_assert(shell("hurwitz check a.case | grep -q 'ok *proved'") == 0);
}
END_TEST

TEST_GROUP(pockets)
{
    tcase_add_test(group, exact_failure_refutes);
    tcase_add_test(group, a_small_pocket_is_found);
    tcase_add_test(group, thin_exceptions_are_named);
    tcase_add_test(group, a_chaotic_run_gives_loose_bounds);
    tcase_add_test(group, a_range_that_may_be_empty_is_split);
}
