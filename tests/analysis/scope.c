/* A search that is given roots, or held to some pieces. Values are closed forms. */
#include "fixtures.h"

#include "analysis/equilibria/search.h"

/* The roots are 0, and ln 2 and ln 3 on the second piece. */
static const char *const MODEL = "x' = -x*(exp(x) - 2)*(exp(x) - 3)\ndomain nonnegative\n";

START_TEST(known_roots_are_proved_and_listed_once)
{
    hz_search search;
    ck_assert(hz_search_plan(&search, system_of(MODEL)) == HZ_OK);
    hz_known_root roots[] = {{1, (double[]){log(2), 0}}, {1, (double[]){log(2), 0}}};
    hz_search_scope scope = {.known = {roots, 2, 0}, .only_known = true};
    const hz_equilibrium_set near = hz_search_within(&search, NULL, &scope, arena());
    ck_assert(near.list.count == 2 && near.completeness == HZ_SAMPLED && near.work == 0);
    ck_assert(hz_contains(near.list.items[1].box[0], log(2)) &&
              near.list.items[1].stability == HZ_UNSTABLE);
    scope.only_known = false;
    const hz_equilibrium_set all = hz_search_within(&search, NULL, &scope, arena());
    ck_assert(all.list.count == 3 && all.work > 0);
    hz_search_free(&search);
}
END_TEST

START_TEST(a_false_root_is_a_gap_and_other_pieces_are_left)
{
    hz_search search;
    ck_assert(hz_search_plan(&search, system_of(MODEL)) == HZ_OK);
    hz_known_root turning_point = {1, (double[]){log(2.5), 0}};
    const hz_search_scope given = {.known = {&turning_point, 1, 0}, .only_known = true},
                          face = {.pieces = (bool[]){true, false}};
    ck_assert(hz_search_within(&search, NULL, &given, arena()).completeness == HZ_INCOMPLETE);
    const hz_equilibrium_set origin = hz_search_within(&search, NULL, &face, arena());
    ck_assert(origin.list.count == 1 && origin.completeness == HZ_PROVED_COMPLETE);
    hz_search_free(&search);
}
END_TEST

TEST_GROUP(search_scope)
{
    use_fixtures(group);
    tcase_add_test(group, known_roots_are_proved_and_listed_once);
    tcase_add_test(group, a_false_root_is_a_gap_and_other_pieces_are_left);
}
