/* Whether a root of a piece is an equilibrium of the model, and under what name.
 *
 * The root is audited against the rates as the user wrote them and against the totals, neither of
 * which the solvers use in that form. */
#ifndef HZ_ANALYSIS_ADMISSION_H
#define HZ_ANALYSIS_ADMISSION_H

#include "analysis/equilibria/search.h"

/* The domain, the regime's condition, the names, then for each margin whether it is at least zero
 * and whether it is above. */
hz_tests hz_compile_admission(hz_system *system, const hz_regime *regime);

/* From HZ_ADMITTED on, the root has a name. */
typedef enum {
    HZ_REFUSED,
    HZ_OUT_OF_DOMAIN,
    HZ_ADMITTED,
    HZ_BEYOND_KINK, /* it is on one, but the rates there belong to another regime */
    HZ_UNSOUND      /* it would be admitted, but fails the audit */
} hz_admission;

typedef struct {
    hz_admission admission;
    const char *name;
    bool on_kink, on_jump;
    bool certain;      /* no tie was assumed without proof */
    const char *fault; /* of an unsound root, in words */
} hz_root_verdict;

/* With `settle`, the box is that of one root, and comparisons that it leaves open are settled. */
hz_root_verdict hz_judge_root(const hz_search *search, const hz_piece_plan *plan,
                              const hz_interval *box, bool settle, hz_arena *arena);

/* On a line, two neighbouring equilibria cannot both be stable, or both unstable. Returns what is
 * wrong with the list, in words, or NULL. */
const char *hz_audit_alternation(const hz_search *search, const hz_equilibrium_set *set,
                                 hz_arena *arena);

/* Whether some output is surely not zero in the box. */
bool hz_is_contradicted(const hz_tape *tape, const hz_interval *box);

#endif
