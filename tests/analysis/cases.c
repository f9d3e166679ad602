/* The library of cases: each claim stands, each erratum falls, and no proof is lost. */
#include "harness.h"

#include <glob.h>
#include <string.h>

/* The sanitizers look at the paths taken, for which a small sample is enough. */
#ifdef __SANITIZE_ADDRESS__
#define LIBRARY_OPTIONS " --samples 40"
#else
#define LIBRARY_OPTIONS ""
#endif

/* By case and name. These may not sink to "holds". */
static const char *const PROVED[][2] = {
    {"beddington-deangelis", "coexistence exists"},
    {"beddington-deangelis", "the predator starves"},
    {"cannibalism", "origin unstable"},
    {"cannibalism", "E1 stable"},
    {"cannibalism", "E1 unstable"},
    {"cannibalism", "coexistence exists"},
    {"cannibalism", "H1"},
    {"cannibalism", "H2"},
    {"cannibalism", "H3"},
    {"cannibalism", "Hopf on e2"},
    {"cannibalism", "no cannibalism"},
    {"cannibalism", "published e2"},
    {"cannibalism", "Lyapunov function of Estar"},
    {"competition", "weak competitors coexist"},
    {"competition", "strong ones are bistable"},
    {"competition", "competitive exclusion"},
    {"competition", "no cycles"},
    {"fishery", "persistence"},
    {"fishery", "no cycles"},
    {"fishery", "Lyapunov function at the threshold"},
    {"fishery", "published stock"},
    {"food-chain", "coexistence is stable"},
    {"food-chain", "four equilibria"},
    {"group-defence", "two equilibria"},
    {"group-defence", "or none"},
    {"group-defence", "neither is stable"},
    {"harvest", "the stock persists"},
    {"harvest", "maximum sustainable yield"},
    {"harvest", "it is reached at half the growth rate"},
    {"holling", "coexistence exists"},
    {"holling", "stable right of the hump"},
    {"holling", "paradox of enrichment"},
    {"holling", "Hopf at the hump"},
    {"holling", "the predator starves"},
    {"holling1-logistic", "coexistence is stable"},
    {"holling1", "a center"},
    {"holling1", "a satiated predator still starves"},
    {"holling2", "coexistence exists"},
    {"holling2", "handling time destabilises"},
    {"holling2", "no cycles"},
    {"holling3-logistic", "coexistence exists"},
    {"holling3-logistic", "no paradox for an efficient predator"},
    {"holling3", "coexistence exists"},
    {"holling3", "stable below half saturation"},
    {"holling3", "unstable above it"},
    {"lake", "origin is a saddle"},
    {"lake", "Dulac function"},
    {"logistic", "the carrying capacity"},
    {"logistic", "growth peaks at half of it"},
    {"lotka-volterra-logistic", "coexistence is stable"},
    {"lotka-volterra-logistic", "when it is a focus"},
    {"lotka-volterra-logistic", "Lyapunov function"},
    {"lotka-volterra", "a center"},
    {"lotka-volterra", "first integral"},
    {"malthus", "decline"},
    {"malthus", "growth"},
    {"malthus", "no other equilibrium"},
    {"mutualism", "weak mutualists settle"},
    {"mutualism", "both gain"},
    {"mutualism", "neither stays alone"},
    {"ratio-dependent", "coexistence exists"},
    {"ratio-dependent", "when it is stable"},
    {"ratio-dependent", "when it is not"},
    {"ratio-dependent", "the predator starves"},
    {"stage-structured", "origin unstable"},
    {"stage-structured", "coexistence is stable"},
};

/* Returns how many of the list belong to this file. */
static int expect_proofs(const char *path, json_t *claims)
{
    int count = 0;
    for (int i = 0; i < COUNT(PROVED); i++) {
        if (strcmp(path, text("cases/%s.case", PROVED[i][0])) != 0)
            continue;
        const char *verdict = word(named(claims, PROVED[i][1]), "verdict");
        ck_assert_msg(!strcmp(verdict, "proved"), "%s: '%s' %s, but was proved", path, PROVED[i][1],
                      verdict);
        count++;
    }
    return count;
}

START_TEST(the_library_comes_out_as_stated)
{
    glob_t files;
    int checked = 0, proved = 0;
    ck_assert(glob("cases/*.case", 0, NULL, &files) == 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        if (!strstr(contents(files.gl_pathv[i]), "\nclaim "))
            continue;
        json_t *claims = at(ASK("check %s" LIBRARY_OPTIONS, files.gl_pathv[i]), "claims");
        EACH (claim, claims) {
            const bool stands = is(claim, "verdict", "holds") || is(claim, "verdict", "proved");
            ck_assert(is(claim, "kind", "claim") ? stands : is(claim, "verdict", "refuted"));
            checked++;
        }
        proved += expect_proofs(files.gl_pathv[i], claims);
    }
    globfree(&files);
    ck_assert_int_gt(checked, 100);
    ck_assert_int_eq(proved, COUNT(PROVED));
}
END_TEST

TEST_GROUP(cases)
{
    tcase_add_test(group, the_library_comes_out_as_stated);
}
