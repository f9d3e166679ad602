/* Files as people save and type them, mistakes, limits and the XPPAUT format. */
#include "harness.h"

#include "lang/compose.h"
#include "lang/print.h"

#include <math.h>
#include <string.h>

static const char CLEAN[] =
    "# proie-prédateur\nparam K = 3, mu = 0.4\nx' = x*(1 - x/K) - x*y/(1 + x)\n"
    "y' = x*y/(1 + x) - mu*y\ndomain x >= 0, y >= 0\n";

static void reads_as_clean(const char *arguments)
{
    EQUILIBRIA(ASK("equilibria %s", arguments), {"unstable", {0}}, {"unstable", {3}},
               {"unstable", {2.0 / 3, 35.0 / 27}});
}

START_TEST(encodings)
{
    const char *const names[] = {"UTF-16", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    save("clean.case", CLEAN);
    for (int i = 0; i < COUNT(names); i++) {
        ck_assert(shell("iconv -f UTF-8 -t %s clean.case >a.case", names[i]) == 0);
        reads_as_clean("a.case");
    }
}
END_TEST

static const char *const SPELLINGS[][2] = {{"# p", "\xEF\xBB\xBF# p"},
                                           {"\n", "\r\n"},
                                           {"\n", "\r"},
                                           {"y >= 0\n", "y >= 0"},
                                           {" - ", " − "},
                                           {"*", "·"},
                                           {"*", "×"},
                                           {"'", "′"},
                                           {"'", "’"},
                                           {">=", "≥"},
                                           {" ", "\u00a0"},
                                           {" ", "\t"},
                                           {"mu*y", "μ*y"},
                                           {"mu", "µ"},
                                           {"mu", "μ₁"},
                                           {"x' =", "dx/dt ="},
                                           {"x*(1 - x/K)", "x - x²/K"},
                                           {"x*(1 - x/K)", "x - x**2/K"},
                                           {"param", "PARAM"},
                                           {"0.4", ".4"},
                                           {"0.4", "4E-1"}};

START_TEST(pasted_from_a_paper)
{
    save("a.case", replaced(CLEAN, SPELLINGS[_i][0], SPELLINGS[_i][1]));
    reads_as_clean("a.case");
}
END_TEST

static const char *const MISTAKES[][4] = {
    {"0.4", "0,4", "a.case:2", "decimal"},
    {"x/K", "x/k", "a.case:3", "K"},
    {"mu*y", "mu y", "a.case:4", "*"},
    {"mu*y", "2y", "a.case:4", "*"},
    {"x/K)", "x/K", "a.case:3", "("},
    {"domain", "x' = 1\ndomain", "a.case:5", "x"},
    {"domain", "a = b\nb = a\ndomain", "a.case", "circular"},
    {CLEAN, "", "a.case", "equation"},
    {"domain", "include \"a.case\"\ndomain", "a.case:5", "include"},
    {"x*y", "x y", "a.case:3", "a.case:4"}};

START_TEST(mistakes_are_named)
{
    save("a.case", replaced(CLEAN, MISTAKES[_i][0], MISTAKES[_i][1]));
    refused("equilibria a.case", MISTAKES[_i][2]);
    refused("show a.case", MISTAKES[_i][3]);
}
END_TEST

START_TEST(a_bad_table_is_one_mistake)
{
    save("b.csv", "1,2\n3,n/a\n");
    save("a.case", "param b = table(\"b.csv\")\nx' = b[1, 1] - x");
    refused("show a.case", "b.csv:2:3");
    ck_assert_int_eq(shell("hurwitz show a.case 2>&1 | grep a.case"), 1);
}
END_TEST

START_TEST(wrong_calls_are_named)
{
    refused("equilibria absent.case", "absent.case");
    refused("equilibria cases/holling.case --set Q=1", "Q");
    refused("map cases/holling.case -x K=1:1 -y m", "K");
    refused("map cases/holling.case -x K -y m -o a.docx", "docx");
    refused("map cases/holling.case -x K -y m -o absent/a.pdf", "absent");
}
END_TEST

START_TEST(limits)
{
    const char *doubling = "f0(u) = sin(u) + cos(u)";
    ck_assert(shell("{ printf \"x' = \"; head -c 1000000 /dev/zero | tr '\\0' '('; } >a.case") ==
              0);
    refused("equilibria a.case", "limit");
    for (int i = 1; i < 60; i++)
        doubling = text("%s\nf%d(u) = f%d(u + 1)*f%d(2*u)", doubling, i, i - 1, i - 1);
    save("a.case", text("%s\nx' = f59(x)", doubling));
    refused("equilibria a.case", "limit");
    save("a.case", "x[i]' = -x[i] for i in 1..1000000000");
    refused("equilibria a.case", "limit");
    refused("map cases/holling.case -x K -y m --grid 10000000", "limit");
    save("a.ode", "a[0..25100]'=-a[j]\ndone\n");
    refused("show a.ode", "limit");
}
END_TEST

START_TEST(xpp_files_are_read_converted_and_included)
{
    reads_as_clean("cases/holling.ode --domain nonnegative");
    ck_assert(shell("hurwitz show cases/holling.ode >a.case") == 0);
    reads_as_clean("a.case --domain nonnegative");
    save("a.case",
         "include \"cases/holling.ode\"\ndomain nonnegative\nclaim \"three\": count() = 3");
    ck_assert(shell("hurwitz check a.case") == 0);
    save("a.ode", "par a=2\nf(u)=a*u\nx[1..2]'=[j]-F(x[j])\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {0.5, 1}});
    save("a.ode", "x'=-x\nwiener w\ndone\n");
    refused("show a.ode", "a.ode:2");
}
END_TEST

START_TEST(show_prints_a_case_of_the_same_model)
{
    const char *const names[] = {"cannibalism", "lake", "community", "reactor", "closed-epidemic"};
    for (int i = 0; i < COUNT(names); i++) {
        ck_assert(shell("hurwitz show cases/%s.case >a.case", names[i]) == 0);
        ck_assert(json_equal(at(ASK("equilibria a.case"), "equilibria"),
                             at(ASK("equilibria cases/%s.case", names[i]), "equilibria")));
    }
}
END_TEST

/* Neither is UTF-8, so both are read as Windows reads them. */
static const char *const STRAY_BYTES[][2] = {{"\xF4\x90\x80\x80", "ô\xC2\x90€€"},
                                             {"caf\xE9 \x81\x9D.", "café \xC2\x81\xC2\x9D."}};

START_TEST(stray_bytes_stay_text)
{
    save("a.case", text("title \"%s\"\nx' = 1 - x # %s\n", STRAY_BYTES[_i][0], STRAY_BYTES[_i][0]));
    ck_assert_str_eq(word(ASK("equilibria a.case"), "title"), STRAY_BYTES[_i][1]);
    ck_assert(shell("hurwitz simulate a.case --init x=0 --until 1 -o a.svg") == 0);
    ck_assert_str_eq(contents("err"), "");
}
END_TEST

START_TEST(what_xppaut_lets_pass_is_read)
{
    save("a.ode", "par off=inf\nf(a, b)=a-b\nx'=f(heav(off-t),x)\naux R0\ndone");
    CLOSE(number(ASK("simulate a.ode --until 1"), "state/x/-1"), 1 - exp(-1), 1e-8);
    ck_assert(strstr(contents("err"), "a.ode:2: XPPAUT would not bind") &&
              strstr(contents("err"), "a.ode:4: an aux"));
}
END_TEST

/* On n cells cos(pi s) is an eigenvector of lap, with the eigenvalue -(2 n sin(pi/(2 n)))^2. */
START_TEST(lap_sees_through_a_function)
{
    const char *const rates[] = {"D(x)", "-D(D(x))", "sum(j in 1..1, twice(j*x/2))"};
    const double pi = acos(-1), decay = pow(8 * sin(pi / 8), 2) / 10;
    for (int k = 0; k < COUNT(rates); k++) {
        save("a.case", text("space s in [0, 1] cells 4\nD(u) = lap(u)/10\ntwice(v) = D(2*v)\n"
                            "x' = %s\ninit x = cos(pi*s)",
                            rates[k]));
        CLOSE(number(ASK("simulate a.case --until 1"), "state/x/-1/0"),
              cos(pi / 8) * exp(k == 1 ? -decay * decay : -decay), 1e-7);
    }
}
END_TEST

START_TEST(an_option_overrides_a_start_that_is_given_twice)
{
    save("b.case", "x' = -x\ninit x = 1\n");
    save("a.case", "include \"b.case\"\ninit x = 2\n");
    CLOSE(number(ASK("simulate a.case --until 1"), "state/x/0"), 2, 0);
    CLOSE(number(ASK("simulate a.case --until 1 --init x=5"), "state/x/0"), 5, 0);
}
END_TEST

START_TEST(a_shift_passes_over_functions)
{
    save("a.ode", "a=1\nf(u)=u\nb=2\nx'=shift(a,1)-f(x)\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {2}});
}
END_TEST

START_TEST(a_negative_number_has_an_unsigned_part)
{
    hz_arena *arena = test_arena();
    hz_tree ratio = hz_join(arena, hz_number_tree(arena, "-2"), "/", hz_name_tree(arena, "x"));
    ck_assert_str_eq(hz_tree_text(arena, hz_unsigned_part(arena, ratio)), "2/x");
}
END_TEST

START_TEST(xpp_sums_choices_blocks_and_includes)
{
    save("b.inc", "par a=1, b=2, c=4\n");
    save("a.ode", "#include b.inc\ntotal=sum(0,3-1)of(shift(a,i'))\n%[1..2]\n"
                  "x[j]'=if([j]>1)then(total)else(b)-x[j]\n%\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {2, 7}});
    save("a.ode", "x'=sin(2 x)\ndone\n");
    refused("show a.ode", "a.ode:1:10: expected an operator or ')'");
}
END_TEST

START_TEST(atan2_knows_its_quadrant)
{
    save("a.case", "x' = 1\ninit x = -3");
    json_t *result = ASK("simulate a.case --until 6 --points 12 -y 'atan2(2*sin(x),2*cos(x))'");
    for (int k = 0; k <= 12; k++)
        ck_assert_double_eq_tol(number(result, text("values/atan2(2*sin(x),2*cos(x))/%d", k)),
                                k / 2.0 - 3, 1e-9);
}
END_TEST

START_TEST(a_sigmoid_is_printed_as_a_case_writes_it)
{
    save("a.case", "x' = ln(1 + exp(x))");
    json_t *shown = ASK("show a.case");
    ck_assert_str_eq(word(shown, "rates/x"), "ln(1 + exp(x))");
    ck_assert_str_eq(word(shown, "jacobian/0/0"), "1/(1 + exp(-x))");
}
END_TEST

START_TEST(a_shift_counts_all_constants_together)
{
    save("a.ode",
         "par a=1\nu=10\nnumber n=2\n!d=3*a\nv=20+m\npar b=4\nnumber m=0\nx'=shift(a,1)-x\n"
         "y'=shift(n,1)-y\nz'=shift(a,3)-z\nw'=shift(u,1)-w\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {2, 3, 4, 20}});
    ck_assert_str_eq(contents("err"), "");
}
END_TEST

START_TEST(the_later_start_of_an_xpp_file_holds)
{
    save("a.ode", "x'=delay(x,2)\ninit x=3\nx(0)= 5\ny'=delay(y,2)\ny(0)=5+t\ninit y=3\ndone\n");
    json_t *state = at(ASK("simulate a.ode --until 1"), "state");
    CLOSE(number(state, "x/-1"), 5 + 5, 1e-9);
    CLOSE(number(state, "y/-1"), 3 + 3.5, 1e-9);
    ck_assert_str_eq(contents("err"), "");
    save("a.ode", "x'=delay(x,2)\nx(0)=exp(t)\ndone\n");
    CLOSE(number(ASK("simulate a.ode --until 1"), "state/x/0"), 1, 0);
    ck_assert(strstr(contents("err"), "a.ode:2: XPPAUT would start from"));
}
END_TEST

START_TEST(an_xpp_file_is_a_map_only_where_it_says_so)
{
    save("a.ode", "x'=1-x/2\n@ meth=discrete\n@ meth=rk4\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {2}});
    save("a.ode", "x(T + 1)=1-x/2\n@ meth=rk4\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {2.0 / 3}});
    save("a.ode", "x(t+2)=1-x/2\ndone\n");
    refused("show a.ode", "a.ode:1");
}
END_TEST

START_TEST(not_binds_as_in_xppaut)
{
    save("a.ode", "par note=2\nx'=not(1)<note-x\ny'=not(0)*3-y\nz'=NOT 0-z\ndone\n");
    EQUILIBRIA(ASK("equilibria a.ode"), {"stable", {0, 3, 1}});
}
END_TEST

/* As R's write.csv, pandas and R's write.table save a matrix; then with no row labels. */
START_TEST(the_numbers_of_rows_are_no_data)
{
    const char *const tables[] = {"\"\",\"V1\",\"V2\"\n\"1\",3,4\n\"2\",5,6\n",
                                  ",a,b\n0,3,4\n1,5,6\n", "\"V1\" \"V2\"\n\"1\" 3 4\n\"2\" 5 6\n",
                                  "a,b\n3,4\n5,6\n", "rates\n3,4\n5,6\n"};
    save("a.case", "param b = table(\"b.csv\")\nx' = b[1, 1] - x");
    for (int k = 0; k < COUNT(tables); k++) {
        save("b.csv", tables[k]);
        ck_assert_str_eq(word(ASK("show a.case"), "statements/0"), "param b = [[3, 4], [5, 6]]");
    }
}
END_TEST

START_TEST(a_delay_takes_the_name_that_is_meant)
{
    save("a.case", "past(x) = x(t - 1)\nx' = past(y)\ny' = 0\ninit x = 1, y = 5");
    CLOSE(number(ASK("simulate a.case --until 1"), "state/x/-1"), 6, 1e-9);
    save("a.ode", "new'=-new\nx'=delay(new,2)\ndone\n");
    refused("show a.ode", "may be the delayed state");
}
END_TEST

START_TEST(a_derived_parameter_that_changes_is_warned_of)
{
    save("a.ode", "par a=1\n!b=2*a\n!n=x+1\nx'=b-n\ndone\n");
    printed("show a.ode");
    ck_assert(strstr(contents("err"), "a.ode:3: XPPAUT would work this out once") &&
              !strstr(contents("err"), "a.ode:2"));
}
END_TEST

TEST_GROUP(input)
{
    tcase_add_test(group, encodings);
    tcase_add_loop_test(group, stray_bytes_stay_text, 0, COUNT(STRAY_BYTES));
    tcase_add_loop_test(group, pasted_from_a_paper, 0, COUNT(SPELLINGS));
    tcase_add_loop_test(group, mistakes_are_named, 0, COUNT(MISTAKES));
    tcase_add_test(group, wrong_calls_are_named);
    tcase_add_test(group, a_bad_table_is_one_mistake);
    tcase_add_test(group, limits);
    tcase_add_test(group, xpp_files_are_read_converted_and_included);
    tcase_add_test(group, show_prints_a_case_of_the_same_model);
    tcase_add_test(group, what_xppaut_lets_pass_is_read);
    tcase_add_test(group, lap_sees_through_a_function);
    tcase_add_test(group, an_option_overrides_a_start_that_is_given_twice);
    tcase_add_test(group, a_shift_passes_over_functions);
    tcase_add_test(group, a_negative_number_has_an_unsigned_part);
    tcase_add_test(group, xpp_sums_choices_blocks_and_includes);
    tcase_add_test(group, atan2_knows_its_quadrant);
    tcase_add_test(group, a_sigmoid_is_printed_as_a_case_writes_it);
    tcase_add_test(group, a_shift_counts_all_constants_together);
    tcase_add_test(group, the_later_start_of_an_xpp_file_holds);
    tcase_add_test(group, an_xpp_file_is_a_map_only_where_it_says_so);
    tcase_add_test(group, not_binds_as_in_xppaut);
    tcase_add_test(group, the_numbers_of_rows_are_no_data);
    tcase_add_test(group, a_delay_takes_the_name_that_is_meant);
    tcase_add_test(group, a_derived_parameter_that_changes_is_warned_of);
}
