/* What a system becomes when it is prepared for integration. */
#include "fixtures.h"

#include "numeric/flow.h"

START_TEST(populations_get_rates_per_capita)
{
    const hz_flow flow =
        hz_flow_compile(system_of("x' = x*(3 - x - y)\ny' = 1 - x*y\ndomain nonnegative"));
    double rates[2];
    ck_assert(flow.per_capita[0] && !flow.per_capita[1] && flow.autonomous &&
              flow.switches.count == 0);
    hz_run(&flow.rates, (double[]){0, 1, 0}, rates);
    ck_assert(rates[0] == 2 && rates[1] == 1);
    ck_assert(hz_flow_period(&flow, (double[]){0, 1, 0}) == 0);
}
END_TEST

START_TEST(a_switch_obeys_its_setting_and_not_the_state)
{
    const hz_flow flow = hz_flow_compile(system_of("x' = if(x < 1, 2, 5)"));
    double rate = NAN, sides[2];
    ck_assert(flow.switches.count == 1 && flow.states_switch && flow.inputs == 3);
    hz_run(&flow.rates, (double[]){7, 0, 1}, &rate);
    hz_run(&flow.arguments, (double[]){7, 0, 1}, sides);
    ck_assert(rate == 2 && sides[0] == 7 && sides[1] == 1);
}
END_TEST

START_TEST(inner_switches_come_first)
{
    const hz_flow flow = hz_flow_compile(system_of("x' = if(x < floor(t), 1, 0)"));
    ck_assert_int_eq(flow.switches.count, 2);
    ck_assert(flow.switches.items[0].op == HZ_OP_FLOOR && !flow.switches.items[0].of_states);
    ck_assert(flow.switches.items[1].op == HZ_OP_LESS && flow.switches.items[1].of_states);
}
END_TEST

START_TEST(forcing_clocks_and_the_start)
{
    const hz_flow flow =
        hz_flow_compile(system_of("param p = 1\nx' = sin(2*pi*t/p) - x\nperiod p\ninit x = 2*p"));
    double point[3];
    hz_flow_start(&flow, (double[]){3}, point);
    ck_assert(point[0] == 6 && point[1] == 0 && point[2] == 3);
    ck_assert(!flow.autonomous && hz_flow_period(&flow, point) == 3);
    const hz_flow clock = hz_flow_compile(system_of("x' = y - x\ny' = 0.5"));
    ck_assert(clock.paces[0] == 0 && clock.paces[1] == 0.5);
}
END_TEST

TEST_GROUP(numeric_flow)
{
    use_fixtures(group);
    tcase_add_test(group, populations_get_rates_per_capita);
    tcase_add_test(group, a_switch_obeys_its_setting_and_not_the_state);
    tcase_add_test(group, inner_switches_come_first);
    tcase_add_test(group, forcing_clocks_and_the_start);
}
