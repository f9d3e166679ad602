/* The library of cases: each claim stands, each erratum falls, and no proof is lost. */
#include "harness.h"

#include <glob.h>
#include <string.h>

enum { STRIDE = SIZE(1, 4) };

/* By case and name; with no name, all of the case, which is then sampled lightly. Every other claim
 * must be proved. */
static const char *const UNPROVED[][2] = {
    {"beddington", "starving predator"},
    {"beddington", "short handling stabilises"},
    {"beddington", "prey formula"},
    {"blowflies", NULL},
    {"cannibalism", "Lyapunov function of E1"},
    {"delayed-predator", NULL},
    {"fishery", "open access leaves no rent"},
    {"gompertz", "growth peaks at K/e"},
    {"hassell-varley", "coexistence is stable"},
    {"hassell-varley", "global attraction"},
    {"holling", "a cycle past the Hopf point"},
    {"holling1-logistic", "the predator starves"},
    {"hutchinson", NULL},
    {"lake-cosine", "a seasonal orbit attracts"},
    {"lake-cosine", "permanence"},
    {"lake-seasons", "the pike invade above the mean threshold"},
    {"lake-seasons", "extinction"},
    {"lake-seasons", "a seasonal orbit attracts"},
    {"lake-seasons", "permanence"},
    {"lake", "permanence"},
    {"lotka-volterra", "Volterra's averages"},
    {"lotka-volterra", "fishing raises the mean prey"},
    {"nicholson-bailey", NULL},
    {"ratio-dependent", "weak predation"},
    {"ricker", "a small stock grows"}};

static const char *verdict_wanted(const char *path, json_t *claim)
{
    for (int i = 0; i < COUNT(UNPROVED); i++)
        if (!strcmp(path, text("cases/%s.case", UNPROVED[i][0])) &&
            (!UNPROVED[i][1] || is(claim, "name", UNPROVED[i][1])))
            return "holds";
    return is(claim, "kind", "claim") ? "proved" : "refuted";
}

static const char *options_for(const char *path)
{
    for (int i = 0; i < COUNT(UNPROVED); i++)
        if (!strcmp(path, text("cases/%s.case", UNPROVED[i][0])) && !UNPROVED[i][1])
            return "--samples 300";
    return "";
}

START_TEST(the_library_comes_out_as_stated)
{
    glob_t files;
    int checked = 0;
    ck_assert(glob("cases/*.case", 0, NULL, &files) == 0);
    for (size_t i = 0; i < files.gl_pathc; i += STRIDE) {
        if (!strstr(contents(files.gl_pathv[i]), "\nclaim "))
            continue;
        json_t *claims =
            at(ASK("check %s %s", files.gl_pathv[i], options_for(files.gl_pathv[i])), "claims");
        EACH (claim, claims) {
            ck_assert_msg(is(claim, "verdict", verdict_wanted(files.gl_pathv[i], claim)),
                          "%s: %s: %s", files.gl_pathv[i], word(claim, "name"),
                          word(claim, "summary"));
            checked++;
        }
    }
    globfree(&files);
    ck_assert_int_gt(checked, STRIDE > 1 ? 30 : 200);
}
END_TEST

TEST_GROUP(cases)
{
    tcase_add_test(group, the_library_comes_out_as_stated);
}
