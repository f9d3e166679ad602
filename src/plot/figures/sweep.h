/* The bifurcation diagram. */
#ifndef HZ_PLOT_SWEEP_H
#define HZ_PLOT_SWEEP_H

#include "analysis/bifurcation/sweep.h"
#include "plot/page/figure.h"

typedef struct {
    hz_strings quantities; /* a panel for each: a formula, with ":log" if wanted */
    bool eigenvalues, hurwitz, period;
    const char *only; /* the name of the branches to draw, or NULL */
} hz_sweep_view;

/* With nothing chosen there is a panel for each state. */
hz_status hz_plot_sweep(hz_figure *figure, hz_sweep *sweep, const hz_sweep_view *view);

#endif
