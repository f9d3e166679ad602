/* Branch and prune, on systems all of whose roots are known. */
#include "problems.h"

#include "numeric/prune.h"

static const long EFFORT = 10000000;

static hz_prune_problem problem_of(const char *first, const char *second, bool positive)
{
    const hz_equations *equations = equations_of(first, second, positive);
    return (hz_prune_problem){*equations, equations->values, .equalities = 2, .smooth = true};
}

static hz_roots search(hz_prune_problem problem, hz_interval side, long effort)
{
    return hz_prune(arena(), &problem, (hz_interval[]){side, side}, (double[]){1, 1}, effort);
}

static void expect_root(hz_roots roots, double x, double y)
{
    int hits = 0;
    HZ_EACH (const hz_root, root, roots.list)
        hits += hz_contains(root->box[X], x) && hz_contains(root->box[Y], y) &&
                hz_width(root->box[X]) < 1e-9 * fabs(x);
    ck_assert_msg(hits == 1, "%g, %g is found %d times", x, y, hits);
}

/* The critical points of Himmelblau's function: four minima, four saddles and a maximum. */
START_TEST(himmelblau)
{
    const hz_roots roots = search(
        problem_of("2*x*(x^2 + y - 11) + x + y^2 - 7", "x^2 + y - 11 + 2*y*(x + y^2 - 7)", false),
        (hz_interval){-6, 6}, EFFORT);
    ck_assert_int_eq(roots.completeness, HZ_PROVED_COMPLETE);
    ck_assert_int_eq(roots.list.count, 9);
    expect_root(roots, 3, 2);
}
END_TEST

START_TEST(a_lattice_of_roots)
{
    const hz_roots roots =
        search(problem_of("sin(pi*x)", "cos(pi*(x + y))", false), (hz_interval){0.7, 4.3}, EFFORT);
    ck_assert(roots.completeness == HZ_PROVED_COMPLETE && roots.list.count == 12);
    for (int x = 1; x <= 4; x++)
        for (int y = 1; y <= 3; y++)
            expect_root(roots, x, y + 0.5);
}
END_TEST

START_TEST(prescribed_roots_over_sixty_decades)
{
    seed(0);
    for (int trial = 0; trial < 10; trial++) {
        const int small = random_integer(-100, -1), large = random_integer(1, 100);
        const hz_roots roots =
            search(problem_of(text("(x - 2^%d)*(x - 2^%d)", small, large), "x*y - 3", true),
                   (hz_interval){0, INFINITY}, EFFORT);
        ck_assert(roots.completeness <= HZ_EXHAUSTIVE && roots.list.count == 2);
        expect_root(roots, ldexp(1, small), ldexp(3, -small));
        expect_root(roots, ldexp(1, large), ldexp(3, -large));
    }
}
END_TEST

START_TEST(a_near_miss_is_proved_to_have_no_root)
{
    const hz_roots roots =
        search(problem_of("x^2 + y^2 - 2", "x + y - 2.000001", false), HZ_ENTIRE, EFFORT);
    ck_assert(roots.completeness == HZ_PROVED_COMPLETE && roots.list.count == 0);
}
END_TEST

START_TEST(an_affine_system)
{
    hz_prune_problem problem = problem_of("x + 2*y - 1", "3*x + 4*y - 5", false);
    problem.affine = true;
    const hz_roots roots = search(problem, HZ_ENTIRE, EFFORT);
    ck_assert(roots.completeness == HZ_PROVED_COMPLETE && roots.list.count == 1);
    expect_root(roots, 3, -1);
}
END_TEST

START_TEST(too_little_effort_is_admitted)
{
    ck_assert_int_eq(
        search(problem_of("sin(x)", "cos(x + y)", false), (hz_interval){1, 20}, 100).completeness,
        HZ_SAMPLED);
}
END_TEST

TEST_GROUP(numeric_prune)
{
    use_fixtures(group);
    tcase_add_test(group, himmelblau);
    tcase_add_test(group, a_lattice_of_roots);
    tcase_add_test(group, prescribed_roots_over_sixty_decades);
    tcase_add_test(group, a_near_miss_is_proved_to_have_no_root);
    tcase_add_test(group, an_affine_system);
    tcase_add_test(group, too_little_effort_is_admitted);
}
