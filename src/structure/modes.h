/* The smooth regimes of a system with kinks and jumps.
 *
 * Where the rates jump from f- to f+ across h = 0, with speeds L- and L+ along grad h, there is one
 * more mode for motion on the surface (Filippov). Its rates are
 *
 *     f- + (s + h) (f+ - f-),   with s = L- / (L- - L+) between 0 and 1.
 *
 * They are Filippov's on the surface, and make h' = (L+ - L-) h off it. So its equilibria are just
 * the sliding ones, and have one more eigenvalue, whose sign says whether the surface attracts. */
#ifndef HZ_STRUCTURE_MODES_H
#define HZ_STRUCTURE_MODES_H

#include "model/system.h"

typedef struct {
    hz_expr *rates;              /* with every min, max, abs and if decided */
    hz_expr condition;           /* where those decisions are the right ones */
    hz_exprs margins;            /* one for each kink: zero on it, positive inside the mode */
    hz_ints jumps;               /* by margin: the rates may be discontinuous there */
    hz_expr surface, attraction; /* h and L+ - L- if the mode slides; otherwise zero */
} hz_mode;

typedef struct {
    hz_mode *items;
    int count, capacity;
    /* h for each jump, and L too where L+ = L-. No mode holds the rest points where two of these
     * vanish. */
    hz_exprs jumps;
    bool unsplit; /* some jump is in a floor, or there are too many regimes */
} hz_modes;

/* With too many regimes there is one mode, which keeps its kinks. */
hz_modes hz_find_modes(hz_system *system);

static inline bool hz_slides(const hz_mode *mode)
{
    return mode->surface != HZ_ZERO;
}

#endif
