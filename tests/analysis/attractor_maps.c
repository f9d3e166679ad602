/* Regions by what attracts, in the plane of two parameters and of two states. Values are closed
 * forms. */
#include "harness.h"

#define BAUTIN "map a.case -x a=-1:0.5 -y b=-1:1.7 --attractors --grid 24"

START_TEST(a_map_of_attractors_follows_the_curves)
{
    save("a.case", "param a = 0, b = 1\ng = a + b*r2 - r2^2\n" CIRCLES);
    json_t *map = ASK(BAUTIN " -o a.svg");
    for (int cell = 0; cell < 24 * 24; cell++) {
        const double a = number(map, text("x/values/%d", cell / 24)),
                     b = number(map, text("y/values/%d", cell % 24));
        json_t *found = at(map, text("regions/%g/attractors",
                                     number(map, text("cells/%d/%d", cell % 24, cell / 24))));
        const int rests = a < 0;
        const int cycles = a > 0 || (b > 0 && a > -b * b / 4);
        ck_assert_int_eq(count_of(found, "kind", "equilibrium"), rests);
        ck_assert_int_eq(count_of(found, "kind", "cycle"), cycles);
        ck_assert_int_eq(length(found, ""), rests + cycles);
    }
    ck_assert(number(map, "simulated") < 24 * 12);
}
END_TEST

START_TEST(a_map_of_attractors_resumes)
{
    const char *call =
        "map cases/holling.case -x K -y m=0.2:0.9 --grid 20 --json --checkpoint kept";
    ck_assert(shell("hurwitz %s --attractors >one && head -n 9 kept >part && mv part kept && "
                    "hurwitz %s --attractors --threads 1 | cmp - one && test $(wc -l <kept) -gt 9",
                    call, call) == 0);
    refused(call, "another");
    refused("map cases/holling.case -x K -y m --attractors --only E1", "give one of them");
}
END_TEST

/* The separatrix is x = y/2, which leaves 5/16 of the window on its left. */
START_TEST(basins_meet_on_the_separatrix)
{
    save("a.case", "u = x - y/2\nx' = u - u^3 - y/2\ny' = -y");
    json_t *basins = at(ASK("portrait a.case -x x=-1.5:2.5 -y y=-2:1 --basins -o a.svg"), "basins");
    ck_assert_int_eq(length(basins, ""), 2);
    CLOSE(number(basins, "0/share"), 5.0 / 16, 5e-3);
    CLOSE(number(basins, "0/state/x"), -1, 1e-9);
}
END_TEST

TEST_GROUP(attractor_maps)
{
    tcase_add_test(group, a_map_of_attractors_follows_the_curves);
    tcase_add_test(group, a_map_of_attractors_resumes);
    tcase_add_test(group, basins_meet_on_the_separatrix);
}
