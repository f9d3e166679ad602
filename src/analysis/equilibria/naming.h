/* The name of an equilibrium: the case's own, or E_ and its non-zero variables, as in E_x_y. */
#ifndef HZ_ANALYSIS_NAMING_H
#define HZ_ANALYSIS_NAMING_H

#include "analysis/equilibria/ties.h"
#include "structure/pieces.h"

/* The conditions of the case's `equilibrium` statements. */
hz_tests hz_compile_names(hz_system *system);

/* The first declared name whose condition surely holds, or NULL. */
const char *hz_declared_name(const hz_model *model, const hz_interval *truths);

/* `zero` has a flag for each variable. */
const char *hz_default_name(const hz_model *model, hz_arena *arena, const bool *zero);

/* Either of those, for a point known only to the accuracy of the box: a comparison that this leaves
 * open counts as a tie. A field meets a condition by its mean. */
const char *hz_name_of(const hz_system *system, const hz_tests *names, hz_arena *arena,
                       const hz_interval *box);

/* False only if no equilibrium of the piece can have this name. */
bool hz_may_be_named(const hz_system *system, const hz_tests *names, const hz_piece *piece,
                     const char *name);

/* Whether an equilibrium of the model can have this name. */
bool hz_is_equilibrium_name(const hz_model *model, const char *name);

/* The same for an option's value, which may be NULL, with a message if it cannot. */
hz_status hz_check_equilibrium_name(const hz_model *model, const char *name, hz_error *error);

/* For print: a default name that lists many states, as E_all, E_no_R or E_1_3_4_7. Any other as it
 * is. */
const char *hz_short_name(hz_arena *arena, const hz_model *model, const char *name);

/* A small number that the model alone fixes: the declared names from the last, which is usually the
 * interior one; then the others, by their absent states as binary digits. */
unsigned hz_name_number(const hz_model *model, const char *name);

/* For sorting: declared names in their order, then the others, shortest first. */
int hz_compare_names(const hz_model *model, const char *a, const char *b);

#endif
