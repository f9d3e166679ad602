/* CK_RUN_CASE=maps runs one group. */
#include "harness.h"

#include <stdlib.h>

int main(void)
{
    Suite *suite = suite_create("hurwitz");
    add_evaluator_tests(suite);
    add_input_tests(suite);
    add_output_tests(suite);
    add_equilibria_tests(suite);
    add_structure_tests(suite);
    add_invariance_tests(suite);
    add_families_tests(suite);
    add_audit_tests(suite);
    add_jumps_tests(suite);
    add_map_tests(suite);
    add_bifurcation_tests(suite);
    add_dynamics_tests(suite);
    add_fishery_tests(suite);
    add_claim_tests(suite);
    add_manual_tests(suite);
    add_resource_tests(suite);
#ifdef HAVE_MPI
    add_cluster_tests(suite);
#endif
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
