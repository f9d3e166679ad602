/* A derivation in symbols: the passage from the graph to a ring, for any rates.
 *
 * The ring's spare generators stand for the parts that are not rational, and for named quantities.
 * Each step renews the allowance, so that one which fails costs only its own result. */
#ifndef HZ_ANALYSIS_SYMBOLS_H
#define HZ_ANALYSIS_SYMBOLS_H

#include "algebra/memo.h"
#include "algebra/premises.h"
#include "algebra/ratio_matrix.h"
#include "algebra/shorthand.h"
#include "analysis/exact/symbolic.h"
#include "lang/abbreviate.h"
#include "structure/generation.h"

/* A part such as exp(a) or a^b. It counts as one more symbol, so an identity found with it holds.
 */
typedef struct {
    int generator;
    hz_op op;
    hz_ratio a, b;
    hz_expr expr;
    uint64_t inputs; /* a bit for each state and parameter in it, by generator */
} hz_atom;

/* exp(-lambda delay) */
typedef struct {
    hz_expr delay;
    int generator;
} hz_exponential;

/* It points into itself. */
typedef struct {
    hz_system *system;
    hz_arena *arena;
    hz_pieces pieces;
    hz_ring ring;
    hz_memo memo;
    long step;           /* the allowance of one */
    long spent;          /* by all so far */
    long budget;         /* for all, or 0 for no limit */
    hz_symbolic setting; /* in which a state that cannot be negative is positive */
    hz_premises assumed;
    hz_shorthand shorthand;
    HZ_LIST(hz_atom) atoms;
    hz_ratios converted; /* by node */
    int next[2];         /* the first free generator of open sign, and the first positive one */
    int first_positive;
    bool closed; /* no more atoms may be made */

    /* Only for the short forms of conditions.h. */
    struct hz_conditions *result;
    hz_rate_split split;
    hz_ratio meanings[HZ_MAX_GENERATORS]; /* of the aliases */
    hz_lets definitions;                  /* the case's, and the reproduction numbers */
    const struct hz_place_of_rest *writing_at;
    HZ_LIST(hz_exponential) exponentials;
    int reproductions; /* the blocks that have one */
    int subject;       /* its generator, or -1 */
} hz_derivation;

/* Needs `system`. The parameters are positive until their `known` is changed, which must be done
 * before `assumed` is set. So many spare generators are for positive things. */
void hz_open_symbols(hz_derivation *work, int spare, int positive, long step);
void hz_close_symbols(hz_derivation *work);
void hz_renew(hz_derivation *work);

/* A spare generator; or -1 if there is none left. */
int hz_new_generator(hz_derivation *work, hz_tree tree, bool positive);

/* From now on a variable of the graph that is no input of the system converts to a new generator,
 * which is returned; or -1. */
int hz_add_symbol(hz_derivation *work, hz_expr variable, hz_tree tree, bool positive);

/* It exhausts the ring if the formula has no value, or no generator is left for it. */
hz_ratio hz_convert(hz_derivation *work, hz_expr expr);

hz_expr hz_to_expr(hz_derivation *work, hz_ratio a); /* it holds no alias */

bool hz_involves(const hz_derivation *work, hz_ratio a, int generator);
bool hz_involves_states(const hz_derivation *work, hz_ratio a);
bool hz_is_inside_atom(const hz_derivation *work, hz_ratio a, int generator);

/* Through the atoms too. */
hz_ratio hz_partial(hz_derivation *work, hz_ratio a, int generator);

#endif
