/* Figures and data files are whole, or are not written. */
#include "harness.h"

#include <string.h>

#define MAP "map cases/holling.case -x K -y m"

START_TEST(figures_and_data_from_one_run)
{
    ck_assert(shell("hurwitz map cases/cannibalism.case -x d -y e --grid 400 -o m.pdf -o m.png -o "
                    "m.svg -o m.eps -o m.csv") == 0);
    ck_assert(!strncmp(contents("m.pdf"), "%PDF", 4) && !strncmp(contents("m.png"), "\x89PNG", 4));
    ck_assert(!strncmp(contents("m.eps"), "%!PS", 4) && strstr(contents("m.svg"), "</svg>"));
    ck_assert(shell("test $(wc -c <m.pdf) -lt 300000 && ! grep -aq '/Subtype /Image' m.pdf") == 0);
    ck_assert(shell("test $(wc -l <m.csv) -eq 160001") == 0);
}
END_TEST

static const char *const FIGURES[] = {
    (MAP " --grey --size single --region-labels --font sans --legend right --grid 40"),
    "curves cases/isola.case -x mu=0:0.3 -y gamma=0:0.08",
    "sweep cases/holling.case -x K --cycles --period",
    "sweep cases/holling.case -x K --hurwitz",
    "portrait cases/holling.case",
    "portrait cases/harvest.case",
    "portrait cases/food-chain.case",
    "orbit cases/lake-cosine.case",
    "equilibria cases/turing.case",
    "sensitivity cases/virus.case --of E_T_I_V.V --spread 0.2 --samples 50",
    "optimize cases/harvest.case -x E --maximize 'E*(N-2)' --discount 0.05 --until 20",
    "check cases/cannibalism.case --claim 'threshold too high by one in a million'"};

START_TEST(every_command_draws)
{
    ck_assert_msg(shell("hurwitz %s -o a.svg", FIGURES[_i]) == 0, "%.900s", contents("err"));
    ck_assert(strstr(contents("a.svg"), "<path") && strstr(contents("a.svg"), "</svg>"));
}
END_TEST

START_TEST(odd_names_stay_text)
{
    ck_assert(shell("hurwitz " MAP " --grid 50 --title '50%% #1 <b> & co' -o 'é 100%%n.pdf'") == 0);
    ck_assert(shell("test $(wc -c <'é 100%%n.pdf') -gt 1000") == 0);
}
END_TEST

START_TEST(a_figure_drawn_twice_has_the_same_bytes)
{
    ck_assert(shell("for d in a b; do mkdir $d; hurwitz " MAP
                    " --grid 30 -o $d/m.pdf -o $d/m.eps -o $d/m.svg -o $d/m.png || exit 1; sleep "
                    "1; done; diff -r a b") == 0);
}
END_TEST

static void only_the_old_file_is_left(void)
{
    ck_assert_str_eq(contents("keep/a.csv"), "old");
    ck_assert(shell("test \"$(ls -A keep)\" = a.csv") == 0);
}

START_TEST(failures_lose_nothing)
{
    ck_assert(shell("mkdir keep && printf old >keep/a.csv") == 0);
    refused("map cases/holling.case -x K -y Q -o keep/a.csv", "Q");
    only_the_old_file_is_left();
    /* A limit on the size of files stands for a full disk. */
    ck_assert_int_eq(shell("ulimit -f 16; hurwitz " MAP " -o keep/a.csv"), 2);
    ck_assert_int_eq(shell("ulimit -f 4; hurwitz " MAP " -o keep/a.png"), 2);
    only_the_old_file_is_left();
    ck_assert(shell("timeout -s INT 1 hurwitz map cases/lake-cosine.case -x D=1:2 -y m_B=0.4:0.6 "
                    "--grid 9000 -o keep/a.csv") == 124);
    only_the_old_file_is_left();
    ck_assert_int_eq(shell("hurwitz " MAP " >/dev/full"), 2);
    shell("{ hurwitz " MAP " --grid 900 --json; echo $? >status; } | true");
    ck_assert_str_ne(contents("status"), "0\n");
}
END_TEST

/* The second claim would take days. */
START_TEST(a_killed_check_keeps_its_verdicts)
{
    const char *const formats[] = {"", "--tap", "--json"};
    save("slow.case", "include \"cases/holling.case\"\nclaim \"c\": exists(Estar)\n"
                      "claim \"c\" for K in [1, 2]: liminf(x) > 0\n");
    shell("hurwitz check slow.case --claim c --samples 1e8 %s >kept & "
          "for i in $(seq 600); do grep -q proved kept && break; sleep 0.1; done; kill -9 $!",
          formats[_i]);
    ck_assert(strstr(contents("kept"), "proved"));
}
END_TEST

TEST_GROUP(output)
{
    tcase_add_test(group, figures_and_data_from_one_run);
    tcase_add_loop_test(group, every_command_draws, 0, COUNT(FIGURES));
    tcase_add_test(group, odd_names_stay_text);
    tcase_add_test(group, a_figure_drawn_twice_has_the_same_bytes);
    tcase_add_test(group, failures_lose_nothing);
    tcase_add_loop_test(group, a_killed_check_keeps_its_verdicts, 0, 3);
}
