/* Small stacks, and memory or threads that run out. */
#include "harness.h"

#include <stdlib.h>

/* The uniform state u = 1 has the eigenvalue -r, whatever the diffusion. */
START_TEST(a_large_field_needs_no_large_stack)
{
    save("field.case", "space s in [0, 1] cells 20000\nparam r = 1\n"
                       "u' = r*u*(1 - u) + 0.1*lap(u)\ndomain nonnegative\n"
                       "claim \"c\" for r in [1, 2]: stable(E_u)\n");
    ck_assert_msg(shell("hurwitz check field.case --samples 2 --threads 2") == 0, "%.900s",
                  contents("err"));
    ck_assert(shell("ulimit -s 256; hurwitz equilibria field.case") == 0);
}
END_TEST

/* A cascade of 120 stages, and a Hill function of degree 150, each searched on the threads. */
static const char *const LARGE[] = {
    "param a = 1, b = 1\nx[1]' = a - x[1] - b*x[120]/10\nx[i]' = x[i - 1] - 2*x[i] for i in "
    "2..120\n",
    "param a = 1, b = 1\nx' = a/(1 + (1 + x)^150) - b*x\ndomain nonnegative\n"};

START_TEST(large_models_run_on_small_threads)
{
    save("large.case", LARGE[_i]);
    json_t *map = ASK("map large.case -x a=1:2 -y b=1:2 --grid 4 --threads 4");
    ck_assert_int_eq(length(map, "regions"), 1);
    ck_assert(is(map, "regions/0/equilibria/0/stability", "stable"));
}
END_TEST

void add_resource_tests(Suite *suite)
{
    TCase *group = new_group(suite, "resources");
    tcase_add_test(group, a_large_field_needs_no_large_stack);
    tcase_add_loop_test(group, large_models_run_on_small_threads, 0, COUNT(LARGE));
}
