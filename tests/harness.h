/* Runs the program as a user would, in a scratch folder that holds a link to cases/. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "base/arena.h"

#include <check.h>
#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#define COUNT(array) HZ_COUNT(array)
#define PRINTF(format, first) __attribute__((__format__(printf, format, first)))

/* What these return lasts until the end of the test. */
hz_arena *test_arena(void);
const char *text(const char *format, ...) PRINTF(1, 2);
const char *replaced(const char *whole, const char *from, const char *to);
const char *contents(const char *path);
long file_size(const char *path);
void save(const char *path, const char *content);

/* Returns the exit status. The streams are left in the files "out" and "err". */
int shell(const char *format, ...) PRINTF(1, 2);

/* The output of `hurwitz ARGUMENTS`, which must end with status 0. */
const char *printed(const char *format, ...) PRINTF(1, 2);

/* The JSON of `hurwitz ARGUMENTS`, which must end with that status, or with 0. */
json_t *ask_for(int status, const char *arguments);
#define ASK(...) ask_for(0, text(__VA_ARGS__))

/* Saves the model as a.case, and asks for its equilibria. */
json_t *equilibria_of(const char *model);

/* The call must end with status 2, and a message that holds the words. */
void refused(const char *arguments, const char *words);

/* Paths are keys and indices joined by "/"; "" is the root. A negative index counts from the end.
 * The test fails if the path leads nowhere, or to a value of another type. */
json_t *at(json_t *root, const char *path);
double number(json_t *root, const char *path);
const char *word(json_t *root, const char *path);
bool boolean(json_t *root, const char *path);
bool is_null(json_t *root, const char *path);
int length(json_t *root, const char *path);
bool is(json_t *root, const char *path, const char *wanted);
json_t *named(json_t *list, const char *name);

/* Only the last step of the path may be missing. */
bool has(json_t *root, const char *path);

/* How many items have this word at the key. The list may be empty. */
int count_of(json_t *list, const char *key, const char *wanted);

/* The list is evaluated once, and must be an array with items: a loop over none checks nothing. */
json_t *filled(json_t *list, const char *description);
#define EACH(item, list)                                                                           \
    for (json_t *item##_list = filled(list, #list); item##_list; item##_list = NULL)               \
        for (size_t item##_index = 0; item##_index < json_array_size(item##_list); item##_index++) \
            for (json_t * (item) = json_array_get(item##_list, item##_index); (item); (item) = NULL)

/* Relative, or to 1e-10 where zero is wanted. */
bool near(double got, double wanted, double tolerance);
#define CLOSE(got, wanted, tolerance)                                                              \
    ck_assert_msg(near(got, wanted, tolerance), "%s is %.15g, not %.15g", #got, (double)(got),     \
                  (double)(wanted))

enum { MOST_STATES = 8 };

typedef struct {
    const char *stability;
    double state[MOST_STATES];
} expected_equilibrium;

typedef struct {
    const char *type;
    double p;
} expected_point;

/* Exactly these, in any order. The lists end with a null name. */
void expect_equilibria(json_t *result, const expected_equilibrium *expected);
#define EQUILIBRIA(result, ...)                                                                    \
    expect_equilibria(result, (const expected_equilibrium[]){__VA_ARGS__, {0}})

/* Exactly these among the points whose type is in `types`, or among all if that is NULL. */
void expect_points(json_t *result, const char *types, double tolerance,
                   const expected_point *expected);
#define POINTS(result, types, tolerance, ...)                                                      \
    expect_points(result, types, tolerance, (const expected_point[]){__VA_ARGS__, {0}})
json_t *point_near(json_t *result, double p);

/* Part of a model in x and y: in polar form r' = g r, and the angle turns at the rate 1. The rest
 * defines g, and may use r2 = r^2. */
#define CIRCLES "r2 = x^2 + y^2\nx' = g*x - y\ny' = x + g*y\n"

/* The `let` of a short form of `conditions`, as the definitions of a case. */
const char *definitions_of(json_t *form);

/* The size of a sample or of a model. The sanitizers look at the paths taken, for which less is
 * enough. */
#define SIZE(usual, sanitized) (HZ_SANITIZED ? (sanitized) : (usual))

/* A repeatable stream of random numbers. */
void seed(int value);
double uniform(double low, double high);

/* The tests of one file: TEST_GROUP(name) { tcase_add_test(group, ...); }. It registers itself. */
#define TEST_GROUP(name)                                                                           \
    static void fill_##name(TCase *group);                                                         \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        fill_##name(new_group(#name));                                                             \
    }                                                                                              \
    static void fill_##name(TCase *group)

TCase *new_group(const char *name);
Suite *whole_suite(void);

/* NULL past the last. */
const char *group_name(int index);

#endif
