/* The smooth regimes of a system with kinks. */
#ifndef HZ_STRUCTURE_MODES_H
#define HZ_STRUCTURE_MODES_H

#include "model/system.h"

typedef struct {
    hz_expr *rates;    /* with every min, max, abs and if decided */
    hz_expr condition; /* where those decisions are the right ones */
    hz_exprs margins;  /* one for each kink: zero on it, positive inside the mode */
} hz_mode;

typedef HZ_LIST(hz_mode) hz_modes;

/* With too many regimes there is one mode, which keeps its kinks. */
hz_modes hz_find_modes(hz_system *system);

#endif
