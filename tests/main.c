/* The groups are shared out among one process for each core. CK_RUN_CASE=maps runs one group. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    _Atomic int next_group, run, failed;
} tally;

static void run_groups(SRunner *runner, tally *shared)
{
    for (const char *name = NULL; (name = group_name(shared->next_group++));)
        srunner_run(runner, NULL, name, CK_SILENT);
    shared->run += srunner_ntests_run(runner);
    shared->failed += srunner_ntests_failed(runner);
    if (srunner_ntests_failed(runner) > 0)
        srunner_print(runner, CK_NORMAL);
    fflush(stdout);
}

static bool run_on_all_cores(SRunner *runner)
{
    tally *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    bool whole = shared != MAP_FAILED;
    for (long core = 0; whole && core < sysconf(_SC_NPROCESSORS_ONLN); core++)
        if (fork() == 0) {
            run_groups(runner, shared);
            _exit(EXIT_SUCCESS);
        }
    for (int status = 0; wait(&status) > 0;)
        whole &= status == 0;
    if (whole)
        printf("%d checks, %d failures\n", shared->run, shared->failed);
    return whole && shared->run > 0 && shared->failed == 0;
}

/* A name that fits no group is a failure. */
static bool run_one_group(SRunner *runner)
{
    srunner_run_all(runner, CK_ENV);
    return srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
}

int main(void)
{
    SRunner *runner = srunner_create(whole_suite());
    const bool passed = getenv("CK_RUN_CASE") ? run_one_group(runner) : run_on_all_cores(runner);
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
