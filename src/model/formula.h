/* Graph expressions back to syntax, for printing. */
#ifndef HZ_MODEL_FORMULA_H
#define HZ_MODEL_FORMULA_H

#include "model/system.h"

/* In the case language; NULL if the formula is too long to be of use, or has a variable that
 * is not among the system's inputs. */
hz_tree hz_formula_tree(hz_system *system, hz_expr expr);
const char *hz_formula_text(hz_system *system, hz_expr expr);

#endif
