/* What a trade of definitions for parameters (trade.h) means for the ranges of the axes. */
#ifndef HZ_ANALYSIS_TRADE_RANGE_H
#define HZ_ANALYSIS_TRADE_RANGE_H

#include "analysis/axis.h"
#include "model/system.h"
#include "structure/inversion.h"

typedef struct {
    const hz_symbol *shown, *varied; /* one and the same for a plain axis */
    hz_interval span;                /* of the values that the varied one may take */
    hz_expr before, after;           /* the variables of the varied and of the shown one */
    hz_expr formula, root;           /* each of those in terms of the other model's variables */
} hz_swap;

typedef struct {
    hz_system system;
    int count;
    hz_swap swaps[2];
    hz_exprs provisos;
    hz_interval *box;
    const hz_swap *failed; /* for this reason: */
    hz_inversion inversion;
} hz_trade;

static inline bool hz_is_traded(const hz_swap *own)
{
    return own->shown != own->varied;
}

static inline int hz_trade_variable(const hz_trade *deal, hz_expr variable)
{
    return deal->system.graph.nodes[variable].variable;
}

/* With this value of its own varied parameter, and the case's value of the other. */
double hz_shown_value(hz_trade *deal, const hz_swap *own, double varied);

/* Its own, or else the image of the varied parameter's unless that holds a pole. Empty for none. */
hz_interval hz_default_range(hz_trade *deal, const hz_swap *own);

/* Refuses ranges that the varied parameters cannot reach. It moves an end off a pole, and warns of
 * that and of a change of sign. */
hz_status hz_settle_ranges(hz_trade *deal, hz_axis *axes, hz_model *traded, hz_error *error);

#endif
