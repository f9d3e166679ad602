/* Small stacks, and memory or threads that run out. */
#include "base/arena.h"
#include "harness.h"
#include "hurwitz/equilibria.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* The uniform state u = 1 has the eigenvalue -r, whatever the diffusion. */
START_TEST(a_large_field_needs_no_large_stack)
{
    save("field.case", text("space s in [0, 1] cells %d\nparam r = 1\n"
                            "u' = r*u*(1 - u) + 0.1*lap(u)\ndomain nonnegative\n"
                            "claim \"c\" for r in [1, 2]: stable(E_u)\n",
                            SIZE(20000, 2000)));
    ck_assert_msg(shell("hurwitz check field.case --samples 2 --threads 2") == 0, "%.900s",
                  contents("err"));
    ck_assert(shell("ulimit -s 256; hurwitz equilibria field.case") == 0);
}
END_TEST

/* A cascade of 120 stages, and a Hill function of degree 150, each searched on the threads. */
static const char *const LARGE[] = {
    "param a = 1, b = 1\nx[1]' = a - x[1] - b*x[120]/10\nx[i]' = x[i - 1] - 2*x[i] for i in "
    "2..120\n",
    "param a = 1, b = 1\nx' = a/(1 + x^150) - b*x\ndomain nonnegative\n"};

START_TEST(large_models_run_on_small_threads)
{
    save("large.case", LARGE[_i]);
    json_t *map = ASK("map large.case -x a=1:2 -y b=1:2 --grid 4 --threads 4");
    ck_assert_int_eq(length(map, "regions"), 1);
    ck_assert(is(map, "regions/0/equilibria/0/stability", "stable"));
}
END_TEST

#ifdef _OPENMP
START_TEST(threads_that_cannot_start_are_no_verdict)
{
    ck_assert_int_eq(shell("OMP_STACKSIZE=1000000G hurwitz check cases/holling.case --threads 2"),
                     3);
    ck_assert(strstr(contents("err"), "--threads"));
}
END_TEST
#endif

/* The sanitizer's shadow memory fits under no such limit. */
#if !HZ_SANITIZED
/* From too little to load the program, up to plenty. It never hangs, and never gives less silently.
 */
START_TEST(a_limit_on_memory_gives_the_answer_or_says_why_not)
{
    const char *call = "hurwitz map cases/cannibalism.case -x d -y e --grid 5000";
    int refusals = 0, status = -1;
    ck_assert(shell("%s >whole", call) == 0);
    for (int megabytes = 100; status != 0 && megabytes < 2000; megabytes += 20) {
        status = shell("ulimit -v %d; timeout -s KILL 60 %s >limited", 1024 * megabytes, call);
        refusals += status == 3 && strstr(contents("err"), "out of memory");
        ck_assert_msg(status == 0 || (status != 1 && status != 137 && *contents("err")),
                      "%d MB: exit %d", megabytes, status);
    }
    ck_assert_int_gt(refusals, 0);
    ck_assert(status == 0 && shell("cmp whole limited") == 0);
}
END_TEST
#endif

static void *find_equilibria(void *count)
{
    hz_error error = {0};
    hz_model *model = NULL;
    hz_equilibria *found = NULL;
    if (hz_model_parse("a.case", "x' = 2.000000000000000000000001 - x^4\n", NULL, &model, &error) ==
            HZ_OK &&
        hz_equilibria_find(model, &found, &error) == HZ_OK)
        *(int *)count = hz_equilibria_count(found);
    hz_equilibria_free(found);
    hz_model_free(model);
    return NULL;
}

/* The sanitized run would report FLINT's caches as leaks. */
START_TEST(a_thread_of_the_caller_leaves_nothing_behind)
{
    pthread_t thread;
    int count = 0;
    ck_assert(pthread_create(&thread, NULL, find_equilibria, &count) == 0 &&
              pthread_join(thread, NULL) == 0);
    ck_assert_int_eq(count, 2);
}
END_TEST

TEST_GROUP(resources)
{
    tcase_add_test(group, a_large_field_needs_no_large_stack);
    tcase_add_loop_test(group, large_models_run_on_small_threads, 0, COUNT(LARGE));
#ifdef _OPENMP
    tcase_add_test(group, threads_that_cannot_start_are_no_verdict);
#endif
#if !HZ_SANITIZED
    tcase_add_test(group, a_limit_on_memory_gives_the_answer_or_says_why_not);
#endif
    tcase_add_test(group, a_thread_of_the_caller_leaves_nothing_behind);
}
