/* XPPAUT's formulas, with its precedence, as trees of the case language. */
#ifndef HZ_LANG_XPP_FORMULA_H
#define HZ_LANG_XPP_FORMULA_H

#include "base/names.h"
#include "lang/syntax.h"
#include "lang/xpp/lines.h"

/* XPPAUT keeps the names of each role in a row, along which shift() counts. */
typedef enum {
    HZ_XPP_STATE,
    HZ_XPP_CONSTANT, /* par, number and !name= */
    HZ_XPP_FIXED,    /* name=, worked out in the order of the lines */
    HZ_XPP_OTHER,    /* a function or an output */
    HZ_XPP_ROLES
} hz_xpp_role;

typedef struct {
    const char *spelling; /* as first declared */
    int line;             /* its number among the logical lines */
    int position;         /* among the names of its role */
    hz_xpp_role role;
} hz_xpp_name;

typedef struct {
    hz_log *log;
    hz_names index; /* by lower-case name */
    HZ_LIST(hz_xpp_name) names;
    long work;
    bool delayed; /* some formula has a delay */
} hz_xpp_scope;

const hz_xpp_name *hz_xpp_find(const hz_xpp_scope *scope, const char *name);
const char *hz_xpp_lower_case(hz_arena *arena, const char *name);

/* The length of the name at `at`, or 0. */
int hz_xpp_name_length(const char *at);

/* The formula from `at` to the end of the line; NULL after a mistake. `formals` shadow all else.
 * A definition on line number `number` is warned about definitions that it uses before their line;
 * pass -1 for none. */
hz_tree hz_xpp_formula(hz_xpp_scope *scope, const hz_xpp_line *line, const char *at,
                       hz_trees formals, int number);

#endif
