/* Blocks and orders of patterns whose structure is known, with their rows shuffled. */
#include "fixtures.h"

#include "model/pattern.h"

#include <stdlib.h>

enum { N = 90, PART = 30 };

/* Node k of the graph is row 37 k mod N. */
static int row_of(int node)
{
    return 37 * node % N;
}

static hz_pattern shuffled(bool (*joined)(int, int))
{
    const hz_pattern pattern = {N, NEW(int, N + 1), NEW(int, N *N)};
    bool *dense = NEW(bool, N *N);
    for (int k = 0; k < N * N; k++)
        dense[row_of(k / N) * N + row_of(k % N)] = joined(k / N, k % N);
    for (int k = 0, count = 0; k < N * N; k++) {
        if (dense[k])
            pattern.columns[count++] = k % N;
        pattern.starts[k / N + 1] = count;
    }
    return pattern;
}

static int *places_in(hz_block_order order)
{
    int *place = NEW(int, N);
    for (int k = 0; k < N; k++)
        place[order.members[k]] = k;
    return place;
}

static bool in_driven_chains(int i, int j)
{
    return (abs(i - j) == 1 && i / PART == j / PART) || j == i + PART;
}

static bool in_ring_with_hub(int i, int j)
{
    return i == 0 || j == 0 || j == i % (N - 1) + 1;
}

START_TEST(chains_that_drive_each_other_are_blocks)
{
    const hz_pattern pattern = shuffled(in_driven_chains);
    const hz_block_order order = hz_narrow_blocks(arena(), &pattern);
    const int *place = places_in(order);
    ck_assert(order.count == 3 && order.starts[1] == PART && order.starts[2] == 2 * PART);
    for (int k = 0; k < N; k++) {
        ck_assert_int_eq(place[row_of(k)] / PART, k / PART);
        ck_assert(k % PART == 0 || abs(place[row_of(k)] - place[row_of(k - 1)]) == 1);
    }
}
END_TEST

START_TEST(a_hub_comes_last_and_a_ring_is_narrow)
{
    const hz_pattern pattern = shuffled(in_ring_with_hub);
    const hz_block_order order = hz_narrow_blocks(arena(), &pattern);
    const int *place = places_in(order);
    ck_assert(order.count == 1 && place[0] == N - 1);
    for (int k = 1; k < N; k++)
        ck_assert_int_le(abs(place[row_of(k)] - place[row_of(k % (N - 1) + 1)]), 2);
}
END_TEST

TEST_GROUP(model_pattern)
{
    use_fixtures(group);
    tcase_add_test(group, chains_that_drive_each_other_are_blocks);
    tcase_add_test(group, a_hub_comes_last_and_a_ring_is_narrow);
}
