/* Each command's table, JSON and CSV, and the other formats of text, against closed forms. */
#include "cli/models.h"
#include "harness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A table is given with single spaces. Each answer has one number that its JSON must hold. */
static const struct {
    const char *model, *call, *lines[3], *path;
    double value;
} ANSWERS[] = {
    {STOCK, "show", {"N' = r*N*(1 - N/K) - E*N", "init N = 1", "# d(N')/dN = "}, "parameters/K", 8},
    {STOCK,
     "equilibria",
     {"gone: unstable, node", "stock: stable, node\n state N = 4\n eigenvalues -1\n",
      "2 equilibria."},
     "equilibria/1/state/N",
     4},
    {STOCK,
     "map -x r -y E=0:8 --grid 16",
     {"16 by 16 cells", " 12 75% gone stable\n", " 4 25% stock stable; gone unstable\n"},
     "y/values/0",
     0.25},
    {STOCK,
     "sweep -x E",
     {"gone 0 (end of range) 4 (end of range) 2 to 4\n",
      "stock 0 (end of range) 2 (meets a face) 0 to 2\n", "\n2 transcritical "},
     "points/0/p",
     2},
    {STOCK,
     "curves -x r -y E",
     {"\ntranscritical ", "(1, 1) range", "(3, 3) range"},
     "x/range/1",
     3},
    {STOCK,
     "check --samples 20",
     {"ok proved claim \"persists\"", "ok refuted erratum \"always\"", "2 of 2 as stated"},
     "parameters/K",
     8},
    {STOCK,
     "conditions",
     {"stable if E > r\n", "exists if r > E\n", "eigenvalue r - E\n"},
     "equilibria/1/dimension",
     0},
    {STOCK,
     "simulate --until 'ln(9)' --points 2",
     {"t N\n0 1\n", "\n1.098612289 2\n", "\n2.197224577 3\n"},
     "state/N/2",
     3},
    {CIRCLE,
     "portrait",
     {"unstable, focus", "4 + 1i, 4 - 1i", "A cycle of period 1.25663706"},
     "cycles/0/max/x",
     2},
    {CIRCLE,
     "orbit",
     {"periodic orbit: stable\n", "period 1.25663706", " -2 2 "},
     "period",
     2 * M_PI / 5},
    {STOCK,
     "optimize -x E --maximize 'E*N'",
     {"E E*N lies at", "optimum 1 4 interior stock N = 4\n", ""},
     "value",
     4}};

static const char *single_spaced(const char *table)
{
    return strstr(table, "  ") ? single_spaced(replaced(table, "  ", " ")) : table;
}

START_TEST(the_table_and_the_json)
{
    const char *call = ANSWERS[_i].call;
    save("a.case", ANSWERS[_i].model);
    const char *table = single_spaced(printed("%s a.case -o a.json", call));
    for (int k = 0; k < 3; k++)
        ck_assert_msg(strstr(table, ANSWERS[_i].lines[k]), "'%s' is not in\n%.900s",
                      ANSWERS[_i].lines[k], table);
    json_t *result = ASK("%s a.case", call);
    ck_assert(!strcmp(contents("out"), contents("a.json")));
    ck_assert(number(result, "format") == 1);
    ck_assert_str_eq(word(result, "command"), text("%.*s", (int)strcspn(call, " "), call));
    CLOSE(number(result, ANSWERS[_i].path), ANSWERS[_i].value, 1e-8);
}
END_TEST

/* A row as an object, by the names of the header. What reads as a number is one. */
static json_t *read_row(const char *header, const char **at)
{
    json_t *row = json_object();
    for (char separator = ','; separator == ',';) {
        const bool quoted = **at == '"';
        const int size = (int)strcspn(*at + quoted, quoted ? "\"" : ",\n"),
                  name_size = (int)strcspn(header, ",");
        const char *cell = text("%.*s", size, *at + quoted);
        char *rest = NULL;
        const double value = strtod(cell, &rest);
        json_object_set_new(row, text("%.*s", name_size, header),
                            *cell && !*rest ? json_real(value) : json_string(cell));
        *at += size + 2 * quoted;
        separator = *(*at)++;
        header += name_size;
        if (separator != (*header ? *header++ : '\n'))
            ck_abort_msg("a row does not fit the header, after '%s'", cell);
    }
    return row;
}

static bool equilibrium_row(json_t *row)
{
    const bool gone = is(row, "name", "gone");
    return is(row, "stability", gone ? "unstable" : "stable") && is(row, "kind", "node") &&
           number(row, "unstable") == gone && near(number(row, "N"), gone ? 0 : 4, 1e-12);
}

static bool map_row(json_t *row)
{
    return number(row, "region") >= 0 &&
           is(row, "equilibria",
              number(row, "E") < number(row, "r") ? "stock stable; gone unstable" : "gone stable");
}

static bool sweep_row(json_t *row)
{
    const bool gone = is(row, "name", "gone");
    const double effort = number(row, "E");
    return number(row, "branch") == !gone &&
           fabs(number(row, "N") - (gone ? 0 : 8 - 4 * effort)) < 1e-9 &&
           (near(effort, 2, 1e-9) || number(row, "unstable") == (gone && effort < 2));
}

static bool curve_row(json_t *row)
{
    return number(row, "curve") == 0 && is(row, "type", "transcritical") &&
           near(number(row, "E"), number(row, "r"), 1e-9);
}

static bool series_row(json_t *row)
{
    const double start = has(row, "run") && number(row, "run") == 1 ? 8 : 1;
    return near(number(row, "N"), 4 / (1 + (4 / start - 1) * exp(-number(row, "t"))), 1e-8);
}

static bool orbit_row(json_t *row)
{
    const double t = number(row, "t");
    return near(number(row, "x"), 2 + sin(t) - cos(t), 1e-6);
}

static bool yield_row(json_t *row)
{
    const double effort = number(row, "E"), stock = number(row, "N");
    return fabs(stock * (8 - 4 * effort - stock)) < 1e-8 &&
           fabs(number(row, "value") - effort * stock) < 1e-9;
}

/* No effort until the stock has grown to 3, and then the effort that holds it there. The control
 * is a feedback of high gain, which spreads the switch over a thin layer. */
static bool approach_row(json_t *row)
{
    const double t = number(row, "t"), effort = number(row, "E"),
                 stock = fmin(3, 8 / (1 + 7 * exp(-2 * t)));
    return near(number(row, "value"), effort * number(row, "N"), 1e-12) &&
           (fabs(t - log(4.2) / 2) < 1e-3 ||
            (near(number(row, "N"), stock, 1e-6) && near(effort, stock < 3 ? 0 : 1.25, 1e-6)));
}

/* The largest value of one column tells that no part is missing. */
static const struct {
    const char *model, *call, *header;
    bool (*is_right)(json_t *row);
    int least_rows;
    const char *column;
    double largest;
} SHEETS[] = {
    {STOCK, "equilibria", "name,stability,kind,unstable,N", equilibrium_row, 2, "N", 4},
    {STOCK, "map -x r -y E --grid 4", "r,E,region,equilibria", map_row, 16, "E", 3.5},
    {STOCK, "sweep -x E", "branch,name,E,unstable,N", sweep_row, 20, "N", 8},
    {STOCK, "curves -x r -y E", "curve,type,name,r,E", curve_row, 10, "r", 3},
    {STOCK, "simulate --until 2 --points 8", "t,N", series_row, 9, "t", 2},
    {STOCK, "simulate --until 2 --points 8 --from N=1 --from N=8", "run,t,N", series_row, 18, "N",
     8},
    {"period 2*pi\nx' = 2 + 2*sin(t) - x\ninit x = 5\n", "orbit", "t,x", orbit_row, 20, "t",
     2 * M_PI},
    {STOCK, "optimize -x E --maximize 'E*N'", "unstable,E,value,N", yield_row, 20, "N", 8},
    {STOCK, "optimize -x E --maximize 'E*N' --discount 0.5 --until 2", "t,E,value,N", approach_row,
     10, "t", 2}};

START_TEST(every_row_of_a_csv_is_right)
{
    const char *header = SHEETS[_i].header;
    save("a.case", SHEETS[_i].model);
    printed("%s a.case -o a.csv", SHEETS[_i].call);
    const char *at = contents("a.csv");
    ck_assert_str_eq(text("%.*s", (int)strcspn(at, "\n"), at), header);
    double largest = -INFINITY;
    int rows = 0;
    for (at += strlen(header) + 1; *at; rows++) {
        const char *start = at;
        json_t *row = read_row(header, &at);
        if (!SHEETS[_i].is_right(row))
            ck_abort_msg("a wrong row: %.*s", (int)(at - start), start);
        largest = fmax(largest, number(row, SHEETS[_i].column));
        json_decref(row);
    }
    ck_assert_int_ge(rows, SHEETS[_i].least_rows);
    CLOSE(largest, SHEETS[_i].largest, 1e-9);
}
END_TEST

/* The entry of the Jacobian is read back as the value of an equilibrium. */
START_TEST(show_gives_the_jacobian_and_a_case_that_means_the_same)
{
    save("a.case", STOCK);
    json_t *shown = ASK("show a.case");
    ck_assert(length(shown, "variables") == 1 && is(shown, "variables/0", "N"));
    EQUILIBRIA(equilibria_of(printed("show a.case")), {"unstable", {0}}, {"stable", {4}});
    EQUILIBRIA(equilibria_of(text("param r = 3, K = 5, E = 7, N = 2\nv' = %s - v\nw' = %s - w\n",
                                  word(shown, "rates/N"), word(shown, "jacobian/0/0"))),
               {"stable", {3 * 2 * (1 - 0.4) - 14, 3 * (1 - 0.8) - 7}});
}
END_TEST

START_TEST(latex_is_a_whole_document)
{
    save("a.case", STOCK);
    const char *document = printed("conditions a.case --latex");
    int depth = 0, dollars = 0;
    ck_assert(strstr(document, "\\documentclass") == document &&
              strstr(document, "\\end{document}"));
    ck_assert(strstr(document, "N^{*} = \\frac{K\\,(r - E)}{r}$") && strstr(document, "E > r$"));
    for (const char *at = document; *at && depth >= 0; at++) {
        depth +=
            (*at == '{') - (*at == '}') + !strncmp(at, "\\begin", 6) - !strncmp(at, "\\end", 4);
        dollars += *at == '$';
    }
    ck_assert(depth == 0 && dollars % 2 == 0);
}
END_TEST

START_TEST(a_format_that_a_command_lacks_is_refused)
{
    const char *const calls[] = {"show a.case -o a.csv", "conditions a.case -o a.svg",
                                 "check a.case -o a.csv", "portrait a.case -o a.csv"};
    save("a.case", STOCK);
    for (int i = 0; i < COUNT(calls); i++)
        refused(calls[i], ".json");
    ck_assert(shell("test ! -e a.csv && test ! -e a.svg") == 0);
}
END_TEST

/* x = 0 is stable just where a is within 1e-7 of 1. */
START_TEST(the_ends_of_a_narrow_range_are_told_apart)
{
    save("a.case", "param a = 0\nx' = ((a - 1)^2 - 1e-14)*x\n");
    const char *table = single_spaced(printed("sweep a.case -x a=0.9999996:1.0000004"));
    ck_assert_msg(
        strstr(table,
               "E_0 0.9999996 (end of range) 1.0000004 (end of range) 0.9999999 to 1.0000001\n"),
        "%.900s", table);
}
END_TEST

START_TEST(a_constant_period_is_no_range)
{
    save("a.case", replaced(CIRCLE, "(1 + q)", "1"));
    ck_assert(strstr(printed("sweep a.case -x m --cycles"), " 6.28319 at both ends "));
}
END_TEST

START_TEST(panels_are_refused_where_one_map_fits)
{
    const char *const outputs[] = {"--json", "-o a.JSON", "-o a.Csv", "--checkpoint saved"};
    save("a.case", STOCK);
    for (int i = 0; i < COUNT(outputs); i++)
        refused(text("map a.case -x r -y E --panels K=1,2 %s", outputs[i]), "one value at a time");
}
END_TEST

/* The cycle has the radius sqrt(p), and the radial exponent -2p. */
START_TEST(attractors_and_cycles_as_text)
{
    save("a.case", "param p = 0.25\ng = p - r2\n" CIRCLES);
    ck_assert(
        strstr(printed("attractors a.case"), "period     6.283185307\n  exponents  0, -0.5\n"));
    printed("sweep a.case -x p=-1:1 --cycles --at 0.25 -o a.csv");
    for (int upper = 0; upper < 2; upper++) {
        const char *head = text("cycle %s of E_0,0.25,0,", upper ? "max" : "min"),
                   *row = strstr(contents("a.csv"), head);
        ck_assert(row);
        CLOSE(strtod(row + strlen(head), NULL), upper ? 0.5 : -0.5, 1e-7);
    }
}
END_TEST

/* The fixed point flips at r = 3/4. At r = 2 the map is the tent's image, with the exponent ln 2.
 */
START_TEST(the_stretches_of_an_orbit_diagram_as_text)
{
    save("a.case", "param r = 2\nx(t+1) = 1 - r*x^2\ndomain -1 <= x <= 1\ninit x = 0.1");
    ck_assert(strstr(printed("attractors a.case -x r=0.25:1.25 --grid 4"),
                     "0.375   0.625  equilibrium E_x\n0.875   1.125  cycle of period 2\n"));
    const char *exponent = strstr(printed("attractors a.case"), "exponents");
    ck_assert(exponent && strstr(exponent, " +- "));
    CLOSE(strtod(exponent + strlen("exponents"), NULL), log(2), 1e-3);
}
END_TEST

/* The basins meet on x = 0; and the signs of a - b x + c x^2 - x^3 change three times. */
START_TEST(basins_and_counts_of_roots_as_text)
{
    save("a.case", "x' = x - x^3\ny' = -y\nequilibrium left: x < 0");
    const char *row =
        strstr(printed("portrait a.case -x x=-1:3 -y y=-1:1 --basins"), "equilibrium left");
    ck_assert(row);
    CLOSE(strtod(row + strlen("equilibrium left"), NULL), 25, 0.01);
    save("a.case", "param a = 1, b = 1, c = 1\nx' = a - b*x + c*x^2 - x^3\ndomain nonnegative");
    ck_assert(strstr(printed("conditions a.case"), "1 or 3 positive roots x"));
}
END_TEST

/* To six digits its ends are 1 and 1.00001, which is the whole axis. */
START_TEST(a_narrow_range_is_not_widened_by_rounding)
{
    save("a.case", "param a = 1\nx' = (a - 1.0000049)*(a - 1.0000051)*x\n");
    const char *table = printed("sweep a.case -x a=1:1.00001");
    ck_assert_msg(strstr(table, "1.0000049 to 1.0000051\n"), "%.900s", table);
}
END_TEST

START_TEST(a_block_is_set_as_a_matrix)
{
    save("a.case", "param a = 1, b = 2, c = 3, d = 4\nx' = b*y - a*x\ny' = -c*x - d*y");
    const char *document =
        replaced(replaced(printed("conditions a.case --latex"), " ", ""), "\n", "");
    ck_assert_msg(strstr(document, "-a&b\\\\[1ex]-c&-d"), "%.1500s", document);
}
END_TEST

TEST_GROUP(formats)
{
    tcase_add_loop_test(group, the_table_and_the_json, 0, COUNT(ANSWERS));
    tcase_add_loop_test(group, every_row_of_a_csv_is_right, 0, COUNT(SHEETS));
    tcase_add_test(group, show_gives_the_jacobian_and_a_case_that_means_the_same);
    tcase_add_test(group, latex_is_a_whole_document);
    tcase_add_test(group, a_format_that_a_command_lacks_is_refused);
    tcase_add_test(group, the_ends_of_a_narrow_range_are_told_apart);
    tcase_add_test(group, a_constant_period_is_no_range);
    tcase_add_test(group, panels_are_refused_where_one_map_fits);
    tcase_add_test(group, attractors_and_cycles_as_text);
    tcase_add_test(group, the_stretches_of_an_orbit_diagram_as_text);
    tcase_add_test(group, basins_and_counts_of_roots_as_text);
    tcase_add_test(group, a_narrow_range_is_not_widened_by_rounding);
    tcase_add_test(group, a_block_is_set_as_a_matrix);
}
