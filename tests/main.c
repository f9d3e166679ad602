/* CK_RUN_CASE=maps runs one group. */
#include "harness.h"

#include <stdlib.h>

int main(void)
{
    SRunner *runner = srunner_create(whole_suite());
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
