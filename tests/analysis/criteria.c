/* The formulas of `conditions` for maps and for delays, evaluated where the roots are known. */
#include "harness.h"

#include <complex.h>
#include <math.h>
#include <string.h>

/* Of an equation, its left side. */
static double value_of(json_t *form, const char *parameters, const char *formula)
{
    const char *equals = strstr(formula, " = ");
    return number(
        equilibria_of(text("param %s\n%swanted = %.*s\ns' = -s", parameters, definitions_of(form),
                           (int)(equals ? (size_t)(equals - formula) : strlen(formula)), formula)),
        "values/wanted");
}

START_TEST(jury_holds_just_when_the_roots_are_in_the_disc)
{
    save("b.case", "param a = -1, b = -1, c = -1, d = -1\nx(t+1) = -a*x - b*y - c*z - d*w\ny(t+1) "
                   "= x\nz(t+1) = y\nw(t+1) = z");
    json_t *form = at(ASK("conditions b.case"), "equilibria/0/short");
    const char *all = "0 < 1";
    int stable = 0;
    EACH (condition, at(form, "stable"))
        all = text("%s and %s", all, word(condition, ""));
    seed(3);
    for (int trial = 0; trial < 30; trial++) {
        const double r = uniform(0.3, 1.2), p = -2 * r * cos(uniform(0, 3.14)), q = r * r,
                     m = uniform(-1.2, 1.2), n = uniform(-1.2, 1.2);
        const bool inside = r < 1 && fabs(m) < 1 && fabs(n) < 1;
        ck_assert(inside ==
                  (value_of(form,
                            text("a = %.17g, b = %.17g, c = %.17g, d = %.17g", p - m - n,
                                 q - p * (m + n) + m * n, p * m * n - q * (m + n), q * m * n),
                            text("if(%s, 1, 0)", all)) == 1));
        stable += inside;
    }
    ck_assert(stable > 5 && stable < 25);
}
END_TEST

/* The parameters are chosen so that z^2 + a z + c + (d z + b) exp(-z tau) has the root i w. */
START_TEST(the_frequency_and_the_phase_are_those_of_a_root)
{
    save("b.case", "param a = 1, c = 1, d = -1, b = -1, tau = 1\nx' = y\ny' = -a*y - c*x - d*y(t - "
                   "tau) - b*x(t - tau)");
    json_t *form = at(ASK("conditions b.case"), "equilibria/0/short"),
           *own = at(form, "characteristic/0");
    seed(4);
    for (int trial = 0; trial < 4; trial++) {
        const double a = uniform(0.1, 2), c = uniform(0.1, 2), w = uniform(0.5, 2),
                     tau = uniform(0.1, 6);
        const double complex q = (w * w - c - I * a * w) * cexp(I * w * tau);
        const char *values = text(
            "a = %.17g, c = %.17g, d = %.17g, b = %.17g, tau = %.17g, omega = %.17g, lambda = 0.5",
            a, c, cimag(q) / w, creal(q), tau, w);
        CLOSE(value_of(form, values, word(own, "frequencies")), 0, 0);
        CLOSE(value_of(form, values, word(own, "cos")), cos(w * tau), 1e-9);
        CLOSE(value_of(form, values, word(own, "sin")), sin(w * tau), 1e-9);
        CLOSE(value_of(form, values, word(own, "equation")),
              0.25 + a / 2 + c + (cimag(q) / w / 2 + creal(q)) * exp(-tau / 2), 1e-9);
    }
    ck_assert(is_null(form, "stable"));
}
END_TEST

START_TEST(one_delayed_state_gets_its_whole_condition)
{
    ck_assert(
        strstr(printed("conditions cases/hutchinson.case"), "stable if     tau < pi/(2*r)\n"));
    json_t *forms = at(ASK("conditions cases/blowflies.case"), "equilibria"),
           *form = at(named(forms, "flies"), "short");
    CLOSE(value_of(form, "P = exp(3), delta = 1", word(form, "characteristic/0/first")),
          acos(-0.5) / sqrt(3), 1e-12);
    ck_assert(boolean(named(forms, "empty"), "short/characteristic/0/harmless"));
    printed("report cases/hutchinson.case -o a.tex");
    ck_assert(strstr(contents("a.tex"), "The characteristic equation in $N$") &&
              !strstr(contents("a.tex"), "Routh"));
}
END_TEST

TEST_GROUP(criteria)
{
    tcase_add_test(group, jury_holds_just_when_the_roots_are_in_the_disc);
    tcase_add_test(group, the_frequency_and_the_phase_are_those_of_a_root);
    tcase_add_test(group, one_delayed_state_gets_its_whole_condition);
}
