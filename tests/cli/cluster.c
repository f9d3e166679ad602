/* Several MPI processes give the bytes of one, and none fails alone or silently. */
#include "harness.h"

#ifdef HAVE_MPI

#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#define MPIRUN "timeout 120 mpirun "
#define ISOLA "map cases/isola.case -x mu=0:0.3 -y gamma=0:0.08"

static void allow_any_machine(void)
{
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
    setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 1);
    setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 1);
}

static const char *const SHARED[] = {
    ISOLA " --json", "map cases/holling.case -x K -y m --attractors --grid 30 --json",
    "check cases/holling.case cases/food-chain.case --samples 300 --json"};

START_TEST(ranks_change_nothing)
{
    ck_assert_msg(shell("hurwitz %s >one && " MPIRUN "-n 3 hurwitz %s >three && cmp one three",
                        SHARED[_i], SHARED[_i]) == 0,
                  "%.900s", contents("err"));
}
END_TEST

START_TEST(a_mistake_that_all_see_is_told_once)
{
    ck_assert_int_eq(shell(MPIRUN "-n 3 hurwitz check absent.case 2>told"), 2);
    ck_assert(shell("test $(grep -c 'cannot read absent.case' told) = 1") == 0);
}
END_TEST

/* What only the second process suffers, the call, and the words and status that end the job. */
static const struct {
    const char *handicap, *call, *words;
    int status;
} FAILURES[] = {
    {"cd /", "check cases/holling.case", "process 1: cannot read", 2},
#ifdef _OPENMP
    {"export OMP_STACKSIZE=1000000G", "check cases/holling.case --threads 2", "--threads", 3},
#endif
#if !HZ_SANITIZED
    {"ulimit -d 700000", ISOLA " --grid 20000 -o map.json", "process 1: out of memory", 3},
#endif
};

START_TEST(one_failure_ends_the_job)
{
    const char *call = FAILURES[_i].call;
    ck_assert_int_eq(shell(MPIRUN "-n 1 hurwitz %s : -n 1 sh -c '%s; exec hurwitz %s'", call,
                           FAILURES[_i].handicap, call),
                     FAILURES[_i].status);
    ck_assert_msg(strstr(contents("err"), FAILURES[_i].words), "%.900s", contents("err"));
    ck_assert(shell("test ! -e map.json") == 0);
}
END_TEST

/* MPI's profiling interface stands in for a library that grants no threads. */
START_TEST(the_thread_level_is_respected)
{
    save("single.c",
         "#include <mpi.h>\nint MPI_Init_thread(int *c, char ***v, int wanted, int *given)\n"
         "{ return PMPI_Init_thread(c, v, MPI_THREAD_SINGLE, given); }\n");
    ck_assert(shell("mpicc -shared -fPIC single.c -o single.so && hurwitz " ISOLA " >one") == 0);
    ck_assert(shell(MPIRUN
                    "-n 2 env LD_PRELOAD=$PWD/single.so OMP_STACKSIZE=1000000G hurwitz " ISOLA
                    " --threads 2 >two") == 0);
    ck_assert(strstr(contents("err"), "does not allow threads"));
    ck_assert(shell("cmp one two") == 0);
}
END_TEST

TEST_GROUP(cluster)
{
    tcase_add_checked_fixture(group, allow_any_machine, NULL);
    tcase_add_loop_test(group, ranks_change_nothing, 0, COUNT(SHARED));
    tcase_add_test(group, a_mistake_that_all_see_is_told_once);
    tcase_add_loop_test(group, one_failure_ends_the_job, 0, COUNT(FAILURES));
    tcase_add_test(group, the_thread_level_is_respected);
}

#endif
