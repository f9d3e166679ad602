/* How a model with delays or in discrete time moves. A system's rates then only say where it rests:
 * they are f(x, x), or F(x) - x.
 *
 * The tapes read the system's inputs, and then the lags. */
#ifndef HZ_MODEL_MOTION_H
#define HZ_MODEL_MOTION_H

#include "model/pattern.h"
#include "model/system.h"

/* Beyond so many states the derivatives are not made, and the model can only be simulated. */
enum { HZ_MAX_MOTION_STATES = 40 };

struct hz_motion {
    int n, inputs;
    bool discrete;
    hz_lags lags;
    int width;        /* the states and the lags */
    hz_expr *right;   /* the equations' right sides */
    hz_expr *slopes;  /* their derivatives by those, n rows of `width`; or NULL */
    bool *per_capita; /* by state: it is positive and a factor of its rate, which `rates` divides
                         out */
    hz_tape rates, delays, jacobian;
    hz_tape history;       /* `init`, if that depends on time; otherwise it has no outputs */
    hz_tape *by_parameter; /* of a map */
};

/* Part of hz_system_lower. NULL if memory runs out. */
const hz_motion *hz_lower_motion(hz_system *system);

/* Replaces each lag in the expressions by its state. */
void hz_put_at_rest(hz_system *system, int count, hz_expr *exprs);

/* A copy of the slopes, at rest. NULL if memory runs out. */
hz_expr *hz_slopes_at_rest(hz_system *system);

/* The sets of states that act on one another, now or later. `acts` flags the slopes that are not
 * zero, and `follows` those of the states by one another on the level set. */
hz_block_order hz_motion_blocks(const hz_motion *self, const bool *acts, const bool *follows,
                                hz_arena *arena);

/* The state of a column. */
static inline int hz_motion_state(const hz_motion *self, int column)
{
    return column < self->n ? column : self->lags.items[column - self->n].state;
}

#endif
