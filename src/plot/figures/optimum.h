/* The figure of `optimize`. */
#ifndef HZ_PLOT_OPTIMUM_H
#define HZ_PLOT_OPTIMUM_H

#include "analysis/optimum/optimum.h"
#include "plot/page/figure.h"

/* The approach if there is one; otherwise the objective against the control. */
hz_status hz_plot_optimum(hz_figure *figure, hz_optimum *result);

#endif
