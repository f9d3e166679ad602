/* `report`: the theorems that it finds, and the document. The expected theorems are the textbooks'.
 */
#include "harness.h"

#include <string.h>

/* Compiles it, if there is a pdflatex. */
static const char *document(const char *path)
{
    ck_assert_msg(shell("! command -v pdflatex || { pdflatex -halt-on-error %s </dev/null >log && "
                        "! grep -A3 Overfull.*hbox log; } || { grep -A5 '^!' log; false; }",
                        path) == 0,
                  "%.900s", contents("out"));
    return contents(path);
}

static void expect_in(const char *whole, const char *part)
{
    ck_assert_msg(strstr(whole, part), "'%s' is missing", part);
}

START_TEST(the_theorems_of_an_epidemic_are_found_and_kept)
{
    save("a.case", "param A = 1, b = 2, m = 0.5, g = 0.5\nS' = A - b*S*I - m*S\nI' = b*S*I - (m + "
                   "g)*I\ndomain nonnegative\n"
                   "equilibrium free: I = 0\nequilibrium endemic: I > 0\nR0 = b*A/(m*(m + g))");
    json_t *result = ASK("report a.case -x R0=0.2:3 --vary b -o paper.tex -o theorems.case");
    ck_assert_int_eq(count_of(at(result, "theorems"), "verdict", "proved"),
                     length(result, "theorems"));
    const char *paper = document("paper.tex");
    expect_in(paper, "If $R_{0} < 1$, then $E_{\\textnormal{free}}$ attracts every solution");
    expect_in(paper,
              "The equilibrium $E_{\\textnormal{endemic}}$ exists if and only if $R_{0} > 1$.");
    expect_in(paper, "The bifurcation is forward.");
    EACH (figure, at(result, "figures"))
        ck_assert(file_size(word(figure, "")) > 0 && strstr(paper, word(figure, "")));
    ck_assert(shell("rm a.case") == 0);
    ck_assert_int_eq(
        count_of(at(ASK("check theorems.case --prove"), "claims"), "verdict", "proved"),
        length(result, "theorems"));
}
END_TEST

START_TEST(ranges_give_the_axes_and_figures_lie_beside_the_document)
{
    save("a.case", "param K = 3 in [0.1, 8], m = 0.4 in [0.2, 0.9]\nx' = x*(1 - x/K) - x*y/(1 + "
                   "x)\ny' = x*y/(1 + x) - m*y\ndomain nonnegative");
    ck_assert(shell("mkdir in && hurwitz report a.case -o 'in/my 1%%.tex' && mv in/* . && mv my\\ "
                    "1%%.tex a.tex") == 0);
    ck_assert(file_size("my-1--map.pdf") > 0 && file_size("my-1--c.pdf") > 0);
    expect_in(document("a.tex"), "2.33333} & Hopf");
}
END_TEST

/* The empty state is stable, but a large stock survives. */
START_TEST(a_false_theorem_is_not_stated_and_text_stays_text)
{
    save("a.case", "title \"100% of \\input{x} & β_1 ~ $5 #2 <Müller> 日 ^\"\nparam a_b_c = 0.2, K "
                   "= 1\nf_1_x(u) = u - a_b_c\nN' = N*f_1_x(N)*(K - N)\ndomain nonnegative\nclaim "
                   "\"50% {odd} \\x\": count() = 3");
    json_t *result = ASK("report a.case -x a_b_c=0.1:0.5 -y K=1:2 -o a.tex -o t.case");
    ck_assert(is(named(at(result, "theorems"), "E_0 attracts everything"), "verdict", "refuted"));
    ck_assert(!strstr(contents("t.case"), "attracts"));
    const char *paper = document("a.tex");
    expect_in(paper, "It is not true that");
    expect_in(paper, "100\\% of \\texttt{\\char92}input\\{x\\} \\&");
}
END_TEST

/* Of the two positive states, the upper is stable; and it attracts only part of the line. */
START_TEST(no_global_theorem_rests_on_a_coordinate)
{
    save("a.case", "param r = 0.5, K = 10\nN' = N*(r*(1 - N/K) - N/(1 + N^2))\ndomain nonnegative");
    json_t *result = ASK("report a.case");
    EACH (theorem, at(result, "theorems"))
        ck_assert(!strstr(word(theorem, "claim"), "attracts(") ||
                  !strstr(word(theorem, "claim"), "E_N."));
    ck_assert(is(named(at(result, "theorems"), "E_N is stable"), "verdict", "proved"));
}
END_TEST

START_TEST(a_conserved_total_is_stated)
{
    save("a.case", "param b = 2, g = 1\nS' = g*I - b*S*I\nI' = b*S*I - g*I\ninit S = 2, I = "
                   "1\ndomain nonnegative");
    printed("report a.case -o a.tex");
    expect_in(document("a.tex"), "Solutions keep $S + I = 3$");
    ck_assert(!strstr(contents("a.tex"), "It is not true"));
}
END_TEST

START_TEST(what_cannot_be_derived_takes_a_line)
{
    save("a.case", "x' = cos(t) - x\nperiod 2*pi");
    printed("report a.case -o a.tex");
    expect_in(document("a.tex"),
              "No theorem is stated, since the algebra does not cover a model with a period.");
}
END_TEST

START_TEST(long_formulas_keep_within_the_margin)
{
    const char *sum = "0";
    for (int k = 1; k <= 40; k++)
        sum = text("%s + weight^%d/(%d + weight)", sum, k % 3, k);
    save("a.case", text("param weight = 0.01\nx' = %s - x\nperiod 1", sum));
    printed("report a.case -o a.tex");
    expect_in(document("a.tex"), "40 + ");
}
END_TEST

START_TEST(the_case_is_not_overwritten)
{
    save("a.case", "x' = -x");
    refused("report a.case -o ./a.case", "the case itself");
    refused("report a.case -o a.pdf", ".tex or .case");
    refused("report a.case -y x", "needs -x");
    ck_assert_str_eq(contents("a.case"), "x' = -x");
}
END_TEST

/* Every run settles on the infected state, but no Lyapunov function is found for it. */
START_TEST(the_summary_calls_open_what_the_document_does)
{
    const char *summary = printed("report cases/virus.case -o a.tex");
    expect_in(contents("a.tex"), "\\status{open} It was neither proved nor refuted that if");
    expect_in(summary, "\nopen     E_T_I_V attracts everything  true at ");
    ck_assert(!strstr(summary, "\nholds ") && !strstr(summary, "\nundecided "));
}
END_TEST

START_TEST(a_base_and_a_divisor_keep_their_meaning)
{
    save("a.case", "x[i]' = 1 - x[i]*sum(j in 1..2, x[j])^2 for i in 1..2\n"
                   "y' = 1/(1 + y/2e3) - 1e-1^2*y\nperiod 1");
    printed("report a.case -o a.tex");
    const char *paper = document("a.tex");
    expect_in(paper, "(\\sum_{j = 1,\\ldots,2} {x}_{j})^{2}");
    expect_in(paper, "y/\\allowbreak (2\\cdot 10^{3})");
    expect_in(paper, "(1\\cdot 10^{-1})^{2}");
}
END_TEST

START_TEST(a_caption_names_only_what_is_drawn)
{
    const char *const cases[][2] = {{"x' = 1 - x", "Phase lines"},
                                    {"x(t+1) = 1 + x/2", "Cobwebs"},
                                    {"x' = 1 - x(t - 1)", "The delayed state against"},
                                    {"x(t+1) = 1 + y/2\ny(t+1) = x/2", "with the orbits in blue"}};
    for (int k = 0; k < COUNT(cases); k++) {
        save("a.case", cases[k][0]);
        printed("report a.case -o a.tex");
        expect_in(contents("a.tex"), cases[k][1]);
    }
}
END_TEST

START_TEST(a_factor_keeps_its_sign_and_its_place)
{
    const char *const sum = replaced("s + s + s + s", "s", "k + m + k + m + k + m");
    const char *const cases[][2] = {{"k*(-m)", "k\\,(-m)"},
                                    {"k*(-m/k)", "k\\,\\left(-\\frac{m}{k}\\right)"},
                                    {"-(-m)", "-(-m)"},
                                    {"2*.5*(1/3)", "2 \\cdot .5 \\cdot \\frac{1}{3}"},
                                    {"k^(-(m/k)*m)", "{k}^{(-m/\\allowbreak k)\\,m}"},
                                    {"k^(m/-(k*m))", "{k}^{m/\\allowbreak (-k\\,m)}"},
                                    {"(k > 0) = (m > 0)", "(k > 0) = (m > 0)"},
                                    {text("sqrt(%s)^3", sum), text("((%s)^{1/2})^{3}", sum)}};
    const char *model = "param k = 2, m = 3\nperiod 1\nx' = -x";
    for (int k = 0; k < COUNT(cases); k++)
        model = text("%s + u%d", text("u%d = %s\n%s", k, cases[k][0], model), k);
    save("a.case", model);
    printed("report a.case -o a.tex");
    const char *paper = document("a.tex");
    for (int k = 0; k < COUNT(cases); k++)
        expect_in(paper, text("u_{%d} = %s", k, cases[k][1]));
}
END_TEST

START_TEST(a_claim_is_warned_of_as_in_check)
{
    save("a.case", "param a = 1, b = 5\nx' = -x\nclaim \"c\" for a > b, b > 0: a > 5");
    printed("report a.case");
    ck_assert(
        strstr(contents("err"), "a.case:3: an earlier bound takes the case's own value of 'b'"));
}
END_TEST

START_TEST(names_that_look_the_same_are_warned_of)
{
    save("a.case", "param k1 = 1, k_1 = 2, k2 = 3\nx' = k1 - k_1*k2*x");
    for (int k = 0; k < 2; k++) {
        printed(k ? "conditions a.case --latex" : "report a.case -o a.tex");
        ck_assert_str_eq(contents("err"),
                         "hurwitz: warning: 'k1' and 'k_1' look the same in LaTeX; rename one\n");
    }
}
END_TEST

TEST_GROUP(paper)
{
    tcase_add_test(group, the_theorems_of_an_epidemic_are_found_and_kept);
    tcase_add_test(group, ranges_give_the_axes_and_figures_lie_beside_the_document);
    tcase_add_test(group, a_false_theorem_is_not_stated_and_text_stays_text);
    tcase_add_test(group, no_global_theorem_rests_on_a_coordinate);
    tcase_add_test(group, a_conserved_total_is_stated);
    tcase_add_test(group, what_cannot_be_derived_takes_a_line);
    tcase_add_test(group, long_formulas_keep_within_the_margin);
    tcase_add_test(group, the_case_is_not_overwritten);
    tcase_add_test(group, the_summary_calls_open_what_the_document_does);
    tcase_add_test(group, a_base_and_a_divisor_keep_their_meaning);
    tcase_add_test(group, a_caption_names_only_what_is_drawn);
    tcase_add_test(group, a_factor_keeps_its_sign_and_its_place);
    tcase_add_test(group, a_claim_is_warned_of_as_in_check);
    tcase_add_test(group, names_that_look_the_same_are_warned_of);
}
