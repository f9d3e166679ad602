/* Maps, cell by cell against closed-form conditions. A region is written as the sorted names of
 * its equilibria, each followed by + if it is stable and - if not. */
#include "harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[96];
} region;

static void add(region *to, bool exists, const char *name, bool stable)
{
    const size_t used = strlen(to->text);
    if (exists)
        snprintf(to->text + used, sizeof to->text - used, "%s%c", name, stable ? '+' : '-');
}

static region cannibalism(double c, double b1, double d, double e)
{
    const double b2 = 1.5, loss = c + d * b2, e1 = (loss - b1) / (b1 * b2);
    const double e2 = (d + (c - b1) * loss / (c * loss * loss + b1 * (c + b2))) / c;
    region r = {"E0-"};
    add(&r, fmin(c, d / e) < b1 && b1 < fmax(c, d / e), "E1",
        loss / (1 + e * b2) < b1 && b1 < d / e);
    add(&r, e < e1, "Estar", c <= b1 || e < e2);
    return r;
}

static region c_above(double d, double e)
{
    return cannibalism(4.4, 2.5, d, e);
}
static region c_equal(double d, double e)
{
    return cannibalism(2.5, 2.5, d, e);
}
static region c_below(double d, double e)
{
    return cannibalism(0.25, 0.48, d, e);
}

static region enrichment(double capacity, double m)
{
    const double x = m < 1 ? m / (1 - m) : INFINITY;
    region r = {"E0-"};
    add(&r, true, "E1", capacity < x);
    add(&r, capacity > x, "Estar", capacity < 1 + 2 * x);
    return r;
}

static region saturating(double level, double h)
{
    const double k = 0.8 * (0.3 - level) + 0.01 * h;
    const double prey = (k + sqrt(k * k + 4 * 5 * 0.01 * 0.01 * 0.8)) / (2 * 0.01 * 0.8);
    const double trace = -0.01 * prey + 0.01 / (0.8 * level) * (0.3 - 0.01 * prey) * (h - 0.8);
    const bool invades = level > 0.01 * (0.05 + 0.3 * h) / (0.3 * 0.8);
    region r = {"P0-"};
    add(&r, true, "P1", !invades);
    add(&r, invades, "Pstar", trace < 0);
    return r;
}

static region isola(double mu, double gamma)
{
    const double loss = mu + gamma, gap = 1 - 4 * loss * loss / mu;
    region r = {""};
    add(&r, gap > 0, "endemic", pow(mu * (1 + sqrt(gap)) / (2 * loss), 2) > gamma);
    add(&r, gap > 0, "endemic", false);
    add(&r, true, "free", true);
    return r;
}

static region seasons(double r0, double theta)
{
    const bool invades = r0 * (1 + (2 * theta - 1) / 3) * 0.3 * 520 / 0.4 > 0.5;
    region r = {"E0-"};
    add(&r, true, "E1", !invades);
    add(&r, invades, "Estar", true);
    return r;
}

static const struct {
    const char *call;
    region (*truth)(double, double);
} MAPS[] = {{"cannibalism.case -x d -y e --grid 300", c_above},
            {"cannibalism.case -x d=0:3 -y e=0:6 --grid 300 --set c=0.25,beta1=0.48", c_below},
            {"cannibalism.case -x d=0:6 -y e=0:3.1 --grid 100 --set c=2.5", c_equal},
            {"holling.case -x K -y m", enrichment},
            {"beddington.case -x r=0.001:10:log -y h=0.01:100:log", saturating},
            {"isola.case -x mu=0:0.3 -y gamma=0:0.08 --grid 250", isola},
            {"lake-seasons.case -x r0=0.0005:0.003 -y theta=0.05:0.95 --grid 30", seasons}};

static int by_text(const void *a, const void *b)
{
    return strcmp(((const region *)a)->text, ((const region *)b)->text);
}

static region reported(json_t *entry)
{
    region parts[8] = {{""}}, whole = {""};
    const int count = length(entry, "equilibria");
    for (int i = 0; i < count; i++) {
        json_t *label = at(entry, text("equilibria/%d", i));
        add(&parts[i], true, word(label, "name"), is(label, "stability", "stable"));
    }
    qsort(parts, (size_t)count, sizeof *parts, by_text);
    for (int i = 0; i < count; i++)
        strncat(whole.text, parts[i].text, sizeof whole.text - strlen(whole.text) - 1);
    return whole;
}

START_TEST(every_cell_is_right)
{
    json_t *map = ASK("map cases/%s", MAPS[_i].call), *xs = at(map, "x/values"),
           *ys = at(map, "y/values");
    region regions[32];
    int judged = 0;
    EACH (entry, at(map, "regions"))
        regions[(int)number(entry, "id")] = reported(entry);
    json_t *cells = at(map, "cells");
    EACH (row, cells)
        EACH (cell, row) {
            const double x = number(json_array_get(xs, cell_index), ""),
                         y = number(json_array_get(ys, row_index), "");
            const region wanted = MAPS[_i].truth(x, y), *got = &regions[(int)number(cell, "")],
                         left = MAPS[_i].truth(x * (1 - 1e-6), y * (1 + 1e-6)),
                         right = MAPS[_i].truth(x * (1 + 1e-6), y * (1 - 1e-6));
            if (by_text(&wanted, &left) || by_text(&wanted, &right))
                continue;
            judged++;
            if (by_text(got, &wanted))
                ck_abort_msg("(%g, %g) is %s, not %s", x, y, got->text, wanted.text);
        }
    ck_assert(10 * judged > 9 * length(xs, "") * length(ys, ""));
    ck_assert(_i != 0 || length(map, "regions") == 5);
}
END_TEST

#define ISOLA "map cases/isola.case -x mu=0:0.3 -y gamma=0:0.08"

START_TEST(threads_change_nothing)
{
    ck_assert(json_equal(ASK(ISOLA " --threads 1"), ASK(ISOLA " --threads 3")));
}
END_TEST

START_TEST(a_checkpoint_resumes_its_own_job_alone)
{
    json_t *whole = ASK(ISOLA);
    ck_assert(json_equal(whole, ASK(ISOLA " --checkpoint saved")));
    ck_assert(shell("head -c $(($(wc -c <saved) / 2)) saved >torn") == 0);
    ck_assert(json_equal(whole, ASK(ISOLA " --checkpoint torn")));
    ck_assert(json_equal(whole, ASK(ISOLA " --checkpoint torn")));
    refused(ISOLA " --grid 100 --checkpoint saved", "not a checkpoint of this job");
}
END_TEST

TEST_GROUP(maps)
{
    tcase_add_loop_test(group, every_cell_is_right, 0, COUNT(MAPS));
    tcase_add_test(group, threads_change_nothing);
    tcase_add_test(group, a_checkpoint_resumes_its_own_job_alone);
}
