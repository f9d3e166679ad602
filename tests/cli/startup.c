/* What the program loads, and when. */
#include "harness.h"

#include <string.h>

static const char *const LIBRARIES[] = {HZ_PLPLOT_LIBRARY, HZ_PANGOCAIRO_LIBRARY};

/* A damaged library, and one that lacks the functions. */
static const char *const IMPOSTORS[] = {
    "echo damaged >",
    "ln -s \"$(ldd \"$(command -v hurwitz)\" | awk '/libjansson/ {print $3}')\" "};

/* The case does not exist, so the refusal comes before any work on it. */
START_TEST(only_a_figure_needs_the_drawing_libraries)
{
    const char *library = LIBRARIES[_i / 2], *hurwitz = "LD_LIBRARY_PATH=$PWD/lib hurwitz";
    ck_assert(shell("mkdir lib keep && printf old >keep/a.pdf && %slib/%s", IMPOSTORS[_i % 2],
                    library) == 0);
    ck_assert(shell("%s sweep cases/logistic.case -x K=1:2 -o a.csv", hurwitz) == 0);
    ck_assert_int_eq(shell("%s sweep absent.case -x K -o keep/b.csv -o keep/a.pdf", hurwitz), 2);
    ck_assert_msg(strstr(contents("err"), text("cannot load %s", library)), "%.900s",
                  contents("err"));
    ck_assert(!strstr(contents("err"), "absent.case"));
    ck_assert_str_eq(contents("keep/a.pdf"), "old");
    ck_assert(shell("test \"$(ls -A keep)\" = a.pdf") == 0);
}
END_TEST

START_TEST(a_copy_of_the_program_draws)
{
    ck_assert(shell("cp \"$(command -v hurwitz)\" copy && "
                    "./copy simulate cases/logistic.case --until 1 -o a.svg") == 0);
    ck_assert(strstr(contents("a.svg"), "</svg>"));
}
END_TEST

TEST_GROUP(startup)
{
    /* A library that is named with its folder is not sought in LD_LIBRARY_PATH. */
    if (!strchr(HZ_PLPLOT_LIBRARY HZ_PANGOCAIRO_LIBRARY, '/'))
        tcase_add_loop_test(group, only_a_figure_needs_the_drawing_libraries, 0,
                            COUNT(LIBRARIES) * COUNT(IMPOSTORS));
    tcase_add_test(group, a_copy_of_the_program_draws);
}
