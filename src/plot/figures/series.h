/* Figures against time and against space. */
#ifndef HZ_PLOT_SERIES_H
#define HZ_PLOT_SERIES_H

#include "analysis/dynamics/portrait.h"
#include "plot/page/figure.h"

/* A panel for each formula. With none, states of like size share one, unless several runs are to be
 * compared; with space, each field gets a space-time plot. */
hz_status hz_plot_trajectories(hz_figure *figure, hz_system *system, hz_trajectories runs,
                               hz_strings quantities);

/* "x" or "x:log": sets up its scale and compiles it. */
hz_scale_spec hz_quantity_scale(hz_figure *figure, hz_system *system, const char *text,
                                hz_tape *tape);

/* The formulas asked for, or else the first few states. */
hz_strings hz_quantities_or_states(hz_figure *figure, const hz_model *model, hz_strings quantities);

/* The formula of -y, with or without its ":log". */
hz_tape hz_quantity_tape(hz_system *system, const char *text);

#endif
