/* What each option does. Those that only change a figure are tested in tests/plot. */
#include "cli/models.h"
#include "harness.h"

#include <math.h>
#include <string.h>

/* The common options are those of `equilibria`, which has none of its own. Any other must stand on
 * one line with its command. */
START_TEST(every_option_is_used_by_a_test)
{
    ck_assert(shell("find '" TOP_SOURCE "/tests' -name '*.c' -exec grep -h '[\" ]-' {} + >sources\n"
                    "options() { hurwitz $1 --help | awk '/^  -/ {print $1}'; }\n"
                    "options equilibria >common && cp common calls\n"
                    "for c in $(hurwitz --help | awk '/^  [a-z]/ {print $1}'); do\n"
                    "  options $c | grep -vxFf common | sed \"s/^/$c( .*)? /\" >>calls\n"
                    "done\n"
                    "while read -r call; do\n"
                    "  LC_ALL=C grep -qE \"[\\\" ]$call[\\\" ]\" sources || echo \"$call\"\n"
                    "done <calls\n"
                    "test -s common && ! cmp -s common calls") == 0);
    ck_assert_str_eq(contents("out"), "");
}
END_TEST

/* An epidemic without births: the start sets the total, and so matters to every analysis. */
#define EPIDEMIC                                                                                   \
    "param b = 1 in [0.1, 2], g = 2 in [1, 5], c = 1\nS' = g*I - b*c*S*I\nI' = b*c*S*I - g*I\n"    \
    "domain I >= 0\ninit S = 3, I = 1\nerratum \"e\": count() = 7 + c\n"

static const struct {
    const char *option, *from, *to;
} OVERRIDES[] = {{"--set c=2", "c = 1", "c = 2"},
                 {"--init S=5", "S = 3", "S = 5"},
                 {"--domain 'I >= 0.5'", "I >= 0", "I >= 0.5"}};

static const struct {
    const char *call, *unmoved; /* by this override */
} COMMANDS[] = {{"show", NULL},
                {"equilibria", NULL},
                {"map -x b -y g --grid 6", NULL},
                {"sweep -x b", NULL},
                {"curves -x b -y g", NULL},
                {"check", NULL},
                {"conditions", "--set"},
                {"simulate --until 1 --points 2", "--domain"},
                {"portrait", NULL},
                {"orbit", "--domain"},
                {"sensitivity --of 'E_S_I.I*count()'", NULL},
                {"optimize -x g=1:20 --maximize 'S*g'", NULL}};

/* Without the hint that repeats the call. */
static const char *answer(const char *call, const char *options)
{
    char *table = (char *)printed("%s a.case %s", call, options),
         *hint = strstr(table, "to reproduce");
    if (hint)
        *hint = '\0';
    return table;
}

START_TEST(an_override_is_an_edit_of_the_case)
{
    const char *call = COMMANDS[_i].call, *unmoved = COMMANDS[_i].unmoved, *options = "--threads 2",
               *edited = EPIDEMIC;
    save("a.case", EPIDEMIC);
    const char *last = answer(call, options);
    for (int k = 0; k < COUNT(OVERRIDES); k++) {
        const char *option = OVERRIDES[k].option, *before = last;
        options = text("%s %s", options, option);
        edited = replaced(edited, OVERRIDES[k].from, OVERRIDES[k].to);
        last = answer(call, options);
        ck_assert_msg((unmoved && strstr(option, unmoved)) || strcmp(last, before) != 0,
                      "%s does not move %s", option, call);
    }
    save("a.case", edited);
    ck_assert_str_eq(last, answer(call, "--threads 1"));
}
END_TEST

START_TEST(overrides_add_up)
{
    save("a.case", STOCK);
    EQUILIBRIA(ASK("equilibria a.case --set r=4,K=2 --set E=3"), {"unstable", {0}},
               {"stable", {0.5}});
    save("a.case", "x' = x*(x - 1)*(2 - x)\n");
    EQUILIBRIA(ASK("equilibria a.case --domain 'x >= 0.5' --domain 'x <= 1.5'"), {"unstable", {1}});
    save("a.case", CIRCLE);
    json_t *run = ASK("simulate a.case --until 1 --init x=3 --init y=4");
    ck_assert(number(run, "state/x/0") == 3 && number(run, "state/y/0") == 4);
}
END_TEST

#ifdef _OPENMP
/* No second thread could have such a stack. */
START_TEST(one_thread_starts_no_other)
{
    const char *call = "OMP_STACKSIZE=1000000G hurwitz map a.case -x r -y E";
    save("a.case", STOCK);
    ck_assert_int_eq(shell("%s --threads 1", call), 0);
    ck_assert_int_eq(shell("%s --threads 2", call), 3);
}
END_TEST
#endif

START_TEST(help_and_version)
{
    const char *overview = printed("--help");
    for (int i = 0; i <= COUNT(COMMANDS); i++) {
        const char *call = i < COUNT(COMMANDS) ? COMMANDS[i].call : "run",
                   *name = text("%.*s", (int)strcspn(call, " "), call),
                   *help = printed("%s --help", name);
        ck_assert(strstr(overview, text("\n  %s ", name)));
        ck_assert(strstr(help, text("Usage: hurwitz %s CASE", name)) == help);
        ck_assert(strstr(help, text("Example:\n  hurwitz %s cases/", name)));
    }
    ck_assert_str_eq(printed("--version"), "hurwitz " PACKAGE_VERSION "\n");
}
END_TEST

START_TEST(the_grid_and_the_subject_of_a_map)
{
    save("a.case", STOCK);
    json_t *map = ASK("map a.case -x r -y E=0.01:100:log --grid 4 --only stock");
    ck_assert(length(map, "cells") == 4 && length(map, "cells/0") == 4 && boolean(map, "y/log"));
    for (int i = 0; i < 4; i++) {
        CLOSE(number(map, text("x/values/%d", i)), 1.25 + 0.5 * i, 1e-12);
        CLOSE(number(map, text("y/values/%d", i)), pow(10, i - 1.5), 1e-12);
        json_t *found = at(map, text("regions/%g/equilibria", number(map, text("cells/%d/0", i))));
        ck_assert(length(found, "") == (i < 2) && count_of(found, "name", "stock") == (i < 2));
    }
}
END_TEST

/* A run that resumes has nothing left to append. */
START_TEST(a_checkpoint_holds_the_finished_work)
{
    save("a.case", STOCK);
    printed("map a.case -x r -y E --grid 8 --checkpoint saved");
    const char *saved = contents("saved");
    ck_assert(strstr(saved, "hurwitz checkpoint 1 ") == saved && strchr(saved, '\n')[1]);
    printed("map a.case -x r -y E --grid 8 --checkpoint saved");
    ck_assert_str_eq(contents("saved"), saved);
}
END_TEST

START_TEST(a_sweep_stops_at_given_values)
{
    save("a.case", STOCK);
    json_t *branch = named(at(ASK("sweep a.case -x E --at 0.3,1/3 --at 1.7"), "branches"), "stock");
    int hits = 0;
    EACH (point, at(branch, "points")) {
        const double effort = number(point, "p");
        hits +=
            near(effort, 0.3, 1e-14) || near(effort, 1.0 / 3, 1e-14) || near(effort, 1.7, 1e-14);
    }
    ck_assert_int_eq(hits, 3);
}
END_TEST

#define UNIT_SPEED "param m = 0\nq = x^2 + y^2\nx' = (m - q)*x - y\ny' = (m - q)*y + x\n"

/* In a frame that turns at half the cycle's speed, (u, v) has the exponents -0.7 +- sqrt(m). */
START_TEST(doublings_limit_the_families)
{
    save("a.case", UNIT_SPEED "g = -0.7 - u^2 - v^2\nu' = (g + x)*u + (y - 0.5)*v\n"
                              "v' = (y + 0.5)*u + (g - x)*v\n");
    json_t *result = ASK("sweep a.case -x m=-0.1:0.6 --cycles --doublings %d", _i);
    ck_assert(is(point_near(result, 0.49), "type", "period-doubling"));
    ck_assert_int_eq(length(result, "families"), 1 + _i);
    CLOSE(number(result, "families/-1/orbits/-1/period"), 2 * M_PI * (1 + _i), 1e-8);
}
END_TEST

/* z = m - 1/2 invades the cycle, beside the multiplier exp(2 pi) of w. */
START_TEST(a_minor_family_is_followed_on_request)
{
    save("a.case", UNIT_SPEED "z' = z*(q - 0.5 - z)\nw' = w\ndomain z >= 0\n");
    json_t *left = ASK("sweep a.case -x m=-0.1:0.7 --cycles"),
           *followed = ASK("sweep a.case -x m=-0.1:0.7 --cycles --minor");
    ck_assert(length(left, "families") == 1 && length(left, "minor") == 1);
    CLOSE(number(left, "minor/0"), 0.5, 1e-7);
    ck_assert(length(followed, "families") == 2 && length(followed, "minor") == 0);
    CLOSE(number(followed, "families/1/orbits/-1/mean/z"), 0.2, 1e-7);
}
END_TEST

START_TEST(the_options_of_check)
{
    save("a.case", STOCK "claim \"settles\" for N in [1, 9]: liminf(N) ~ stock.N\n");
    json_t *sampled = ASK("check a.case --claim settles --samples 7");
    ck_assert(length(sampled, "claims") == 1 && is(sampled, "claims/0/verdict", "holds"));
    ck_assert(number(sampled, "claims/0/samples") == 7 && boolean(sampled, "claims/0/ok"));
    json_t *strict = at(ask_for(1, "check a.case --samples 7 --prove"), "claims");
    ck_assert(boolean(named(strict, "persists"), "ok") && !boolean(named(strict, "settles"), "ok"));
    ck_assert(!strstr(printed("check a.case --samples 7"), "Case E < r"));
    ck_assert(strstr(printed("check a.case --samples 7 --verbose"), "Case E < r"));
}
END_TEST

START_TEST(conditions_are_solved_for_a_parameter)
{
    save("a.case", STOCK);
    const char *const calls[] = {"conditions a.case --for E", "conditions a.case --for r"};
    json_t *stock = named(at(ASK("%s", calls[_i]), "equilibria"), "stock");
    ck_assert_int_eq(length(stock, "exists"), 1);
    ck_assert_str_eq(word(stock, "exists/0"), _i ? "r > E" : "E < r");
}
END_TEST

START_TEST(runs_start_and_stop_where_they_are_told)
{
    save("a.case", "x' = -x\ny' = -2*y\ninit x = 1, y = 1\n");
    json_t *runs = at(ASK("simulate a.case --until 3 --points 6 --from x=2 --from x=3"), "runs"),
           *orbits = at(ASK("portrait a.case --until 3 --from x=2 --from x=3"), "orbits");
    ck_assert(length(runs, "") == 2 && length(orbits, "") == 2);
    EACH (run, runs) {
        ck_assert_int_eq(length(run, "t"), 7);
        EACH (time, at(run, "t"))
            CLOSE(number(time, ""), 0.5 * time_index, 1e-14);
        CLOSE(number(run, "state/x/-1"), (2 + run_index) * exp(-3), 1e-8);
    }
    EACH (orbit, orbits) {
        CLOSE(number(orbit, "t/-1"), 3, 1e-14);
        CLOSE(number(orbit, "state/x/-1"), (2 + orbit_index) * exp(-3), 1e-5);
    }
}
END_TEST

START_TEST(run_lines_write_in_the_folder_and_take_overrides)
{
    save("a.case", STOCK "run equilibria --set K=6 -o a.csv\n");
    save("b.case",
         "param K = 1\nx' = K - x\ninit x = 0\nrun simulate --until 1 --points 1 -o b.csv\n");
    printed("run a.case");
    ck_assert(strstr(contents("a.csv"), "stock,stable,node,0,3\n"));
    ck_assert(shell("rm a.csv && mkdir made") == 0);
    printed("run a.case --dir made --set K=10 --domain 'N >= 1' --threads 1");
    ck_assert(strstr(contents("made/a.csv"), ",N\nstock,stable,node,0,5\n"));
    printed("run b.case --dir made --init x=0.5");
    ck_assert(strstr(contents("made/b.csv"), "t,x\n0,0.5\n"));
    ck_assert(shell("test ! -e a.csv && test ! -e b.csv") == 0);
}
END_TEST

TEST_GROUP(options)
{
    tcase_add_test(group, every_option_is_used_by_a_test);
    tcase_add_loop_test(group, an_override_is_an_edit_of_the_case, 0, COUNT(COMMANDS));
    tcase_add_test(group, overrides_add_up);
#ifdef _OPENMP
    tcase_add_test(group, one_thread_starts_no_other);
#endif
    tcase_add_test(group, help_and_version);
    tcase_add_test(group, the_grid_and_the_subject_of_a_map);
    tcase_add_test(group, a_checkpoint_holds_the_finished_work);
    tcase_add_test(group, a_sweep_stops_at_given_values);
    tcase_add_loop_test(group, doublings_limit_the_families, 0, 2);
    tcase_add_test(group, a_minor_family_is_followed_on_request);
    tcase_add_test(group, the_options_of_check);
    tcase_add_loop_test(group, conditions_are_solved_for_a_parameter, 0, 2);
    tcase_add_test(group, runs_start_and_stop_where_they_are_told);
    tcase_add_test(group, run_lines_write_in_the_folder_and_take_overrides);
}
