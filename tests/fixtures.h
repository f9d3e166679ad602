/* What the tests of single modules share. Whatever these return lasts until the end of the test. */
#ifndef TESTS_FIXTURES_H
#define TESTS_FIXTURES_H

#include "harness.h"

#include "base/vector.h"
#include "model/system.h"

/* A group that calls any of the functions below needs this. */
void use_fixtures(TCase *group);

hz_arena *arena(void);
#define NEW(type, count) HZ_NEW(arena(), type, count)

/* From the text of a case, with all of its parameters varying. */
hz_system *system_of(const char *model);

/* Formulas in the states x, y and z, time, and the parameters p and q share one graph. */
enum { X, Y, Z, T, P, Q, INPUTS };
hz_graph *graph(void);
hz_expr formula(const char *source);
hz_expr condition(const char *source);
hz_tape tape_of(const char *source);
double value_at(hz_expr expr, const double *point);

/* From `low` to `high`, both included. */
int random_integer(int low, int high);
double *random_vector(int n, double low, double high);

/* A random matrix by rows, and its inverse, with a condition number below 2. */
void random_basis(int n, double *basis, double *inverse);
double *matrix_product(int n, const double *a, const double *b);

/* To an absolute tolerance. */
#define WITHIN(got, wanted, tolerance)                                                             \
    ck_assert_msg(fabs((got) - (wanted)) <= (tolerance), "%s is %.17g, not %.17g", #got,           \
                  (double)(got), (double)(wanted))

#endif
