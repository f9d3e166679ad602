/* Optimal harvest and diffusion. Values are closed forms, or independent Newton solutions. */
#include "harness.h"

#include <math.h>

START_TEST(best_yield_and_rent)
{
    json_t *best = ASK("optimize cases/harvest.case -x E --maximize 'E*N'");
    CLOSE(number(best, "p"), 0.75, 1e-8);
    CLOSE(number(best, "value"), 1.5 * 25 / 4, 1e-8);
    best = ASK("optimize cases/fishery.case -x E --maximize 'E*(p*u-1/u)'");
    CLOSE(number(best, "p"), 5.970978021336, 1e-8);
    CLOSE(number(best, "value"), 21.415978577125, 1e-8);
    CLOSE(number(ASK("optimize cases/harvest.case -x E=0:0.5 --maximize 'E*N'"), "p"), 0.5, 1e-12);
}
END_TEST

START_TEST(discounted_optimum_and_shadow_prices)
{
    json_t *best = ASK("optimize cases/fishery.case -x E --maximize 'E*(p*u-1)' --discount 0.05");
    CLOSE(number(best, "p"), 5.7175154905, 1e-8);
    CLOSE(number(best, "state/u"), 2.73702538212, 1e-8);
    CLOSE(number(best, "shadow/u"), 1.13463985152, 1e-8);
    CLOSE(number(best, "shadow/v"), 4.03232636335, 1e-8);
}
END_TEST

static json_t *stable_state(json_t *result)
{
    EACH (found, at(result, "equilibria"))
        if (is(found, "stability", "stable"))
            return at(found, "state");
    ck_abort_msg("nothing is stable");
    return NULL;
}

static double coast_stock(const char *options, double *largest)
{
    json_t *stock = at(stable_state(ASK("equilibria cases/fishery-coast.case %s", options)), "U");
    double sum = 0;
    *largest = 0;
    EACH (cell, stock) {
        sum += number(cell, "");
        *largest = fmax(*largest, number(cell, ""));
    }
    return sum / length(stock, "");
}

START_TEST(an_uneven_coast)
{
    double largest;
    const double mean = coast_stock("", &largest);
    CLOSE(mean, 4.891996458969, 1e-8);
    CLOSE(largest, 5.958395809983, 1e-8);
    ck_assert(is(point_near(ASK("sweep cases/fishery-coast.case -x E=15:25"), 19.761908303232),
                 "type", "transcritical"));
    ck_assert(is(point_near(ASK("sweep cases/fishery-coast.case -x E=15:25 --set a=0"), 17.94),
                 "type", "transcritical"));
}
END_TEST

/* The distance from the model with averaged coefficients falls as 1/diffusion. */
START_TEST(fast_diffusion_averages_the_coast)
{
    double largest;
    const double averaged = coast_stock("--set a=0", &largest);
    double gap = INFINITY;
    for (int diffusion = 10; diffusion <= 1000; diffusion *= 10) {
        coast_stock(text("--set k=%d", diffusion), &largest);
        ck_assert_double_lt(fabs(largest - averaged), gap / 5);
        gap = fabs(largest - averaged);
    }
    ck_assert_double_lt(gap, 1e-3 * averaged);
}
END_TEST

START_TEST(turing_instabilities)
{
    json_t *result = ASK("sweep cases/turing.case -x B=2:2.9");
    CLOSE(number(point_near(result, 2.738257), "p"), 2.7382569325573, 1e-8);
    CLOSE(number(point_near(result, 2.8082), "p"), 2.8081995499101, 1e-8);
}
END_TEST

/* Each cell of a logistic field is stable where its growth exceeds the harvest. */
START_TEST(maps_claims_and_runs_in_space)
{
    save("a.case", "param r = 1, h = 0.5\nspace s in [0, 1] cells 20\nu' = lap(u) + u*(r - h - u)\n"
                   "domain nonnegative\ninit u = 1 + cos(pi*s)/2\nequilibrium E0: u = 0\n"
                   "claim \"threshold\" for r, h in [0.1, 2]: stable(E0) iff r < h");
    json_t *map = ASK("map a.case -x r=0.1:2 -y h=0.13:2.1 --grid 6");
    ck_assert(length(map, "regions") == 2 && number(map, "cells/0/5") != number(map, "cells/5/0"));
    ck_assert(is(ASK("check a.case --samples 30"), "claims/0/verdict", "holds"));
    CLOSE(number(ASK("simulate a.case --until 60 -o field.png"), "state/u/-1/3"), 0.5, 1e-6);
}
END_TEST

TEST_GROUP(fisheries)
{
    tcase_add_test(group, best_yield_and_rent);
    tcase_add_test(group, discounted_optimum_and_shadow_prices);
    tcase_add_test(group, an_uneven_coast);
    tcase_add_test(group, fast_diffusion_averages_the_coast);
    tcase_add_test(group, turing_instabilities);
    tcase_add_test(group, maps_claims_and_runs_in_space);
}
