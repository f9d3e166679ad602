/* A cycle with two kinks. On the unit circle theta' = 1 + max(x, 0), so the right half takes the
 * time 2 and the left half pi. */
#include "problems.h"

#include "numeric/pins.h"

enum { INTERVALS = 24 };

static hz_collocation kinked_scheme(void)
{
    return hz_collocation_new(arena(), hopf_field(2, 1, NULL), INTERVALS);
}

/* The breaks that have pins, which must be two. */
static const int *pins_of(const hz_mesh *mesh)
{
    hz_ints pins = {0};
    for (int j = 0; j < mesh->intervals; j++)
        if (mesh->pins[j])
            HZ_APPEND(arena(), pins, j);
    ck_assert_int_eq(pins.count, 2);
    return pins.items;
}

static void pin_circle(const hz_collocation *scheme, double angle)
{
    const hz_mesh even = hz_mesh_new(arena(), 2, INTERVALS);
    hz_place_pins(scheme, &even, circle_on(&even, 1, angle, 1));
}

START_TEST(pins_go_on_the_crossings)
{
    const hz_collocation scheme = kinked_scheme();
    CLOSE(hz_unpinned_arc(&scheme, circle_on(&scheme.mesh, 1, 0.1, 1)), 0.5, 1e-7);
    pin_circle(&scheme, 0.1);
    const int *pins = pins_of(&scheme.mesh);
    CLOSE(scheme.mesh.breaks[pins[0]], 0.25 - 0.05 / HZ_PI, 1e-7);
    CLOSE(scheme.mesh.breaks[pins[1]], 0.75 - 0.05 / HZ_PI, 1e-7);
    ck_assert(hz_unpinned_arc(&scheme, circle_on(&scheme.mesh, 1, 0.1, 1)) == 0);
}
END_TEST

START_TEST(pins_restore_the_accuracy)
{
    const hz_collocation plain = kinked_scheme(), pinned = kinked_scheme();
    const int period = hz_collocation_size(&plain) - 2;
    pin_circle(&pinned, 0.1);
    double *rough = circle_on(&plain.mesh, 1, 0.1, 1), *z = circle_on(&pinned.mesh, 1, 0.1, 1);
    converge(hz_collocation_solve, &plain, rough);
    converge(hz_pinned_solve, &pinned, z);
    ck_assert(!near(exp(rough[period]), 2 + HZ_PI, 1e-6));
    CLOSE(exp(z[period]), 2 + HZ_PI, 1e-9);
    const int *pins = pins_of(&pinned.mesh);
    CLOSE(pinned.mesh.breaks[pins[1]] - pinned.mesh.breaks[pins[0]], HZ_PI / (2 + HZ_PI), 1e-9);
    for (int k = 0; k < 2; k++)
        WITHIN(z[hz_mesh_offset(&pinned.mesh, pins[k], 0)], 0, 1e-12);
}
END_TEST

START_TEST(the_origin_moves_clear_of_a_crossing)
{
    const hz_collocation scheme = kinked_scheme();
    const int turn = hz_clear_origin(&scheme, circle_on(&scheme.mesh, 1, 1.5, 1));
    ck_assert(fabs(cos(1.5 + 2 * HZ_PI * turn / INTERVALS)) > 0.9);
    ck_assert_int_eq(hz_clear_origin(&scheme, circle_on(&scheme.mesh, 1, 0.1, 1)), 0);
}
END_TEST

/* The circle is moved left until only this depth of it is across, midway between two nodes. */
static double arc_at_depth(double depth)
{
    const hz_collocation scheme = kinked_scheme();
    const int nodes = hz_mesh_nodes(&scheme.mesh);
    double *z = circle_on(&scheme.mesh, 1, HZ_PI + HZ_PI / nodes, 1);
    for (int at = 0; at < 2 * nodes; at += 2)
        z[at] -= 1 - depth;
    return hz_unpinned_arc(&scheme, z);
}

START_TEST(a_graze_is_no_crossing)
{
    CLOSE(arc_at_depth(1e-4), acos(1 - 1e-4) / HZ_PI, 1e-3);
    ck_assert(arc_at_depth(1e-6) == 0);
}
END_TEST

TEST_GROUP(numeric_pins)
{
    use_fixtures(group);
    tcase_add_test(group, pins_go_on_the_crossings);
    tcase_add_test(group, pins_restore_the_accuracy);
    tcase_add_test(group, a_graze_is_no_crossing);
    tcase_add_test(group, the_origin_moves_clear_of_a_crossing);
}
