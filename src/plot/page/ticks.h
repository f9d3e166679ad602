/* Ranges and round tick values for an axis. */
#ifndef HZ_PLOT_TICKS_H
#define HZ_PLOT_TICKS_H

#include "plot/page/figure.h"

typedef struct {
    double value;
    const char *text; /* NULL for a minor tick */
} hz_tick;

typedef HZ_LIST(hz_tick) hz_ticks;

/* With at most about `most` labels. */
hz_ticks hz_choose_ticks(hz_arena *arena, const hz_scale_spec *scale, int most);

/* The range with a margin round it, but none below zero for what is never negative; left open if it
 * is empty. */
void hz_scale_to_range(hz_scale_spec *scale, double low, double high);

/* Gives a range to each of the panel's scales that has none. */
void hz_fit_scales(hz_panel *panel);

double hz_scale_fraction(const hz_scale_spec *scale, double value);

/* 1, 2 or 5 times a power of ten, and at least `least`. */
double hz_round_step(double least);

#endif
