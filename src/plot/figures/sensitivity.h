/* Bars of the elasticities, and beside them of the partial rank correlations. */
#ifndef HZ_PLOT_SENSITIVITY_H
#define HZ_PLOT_SENSITIVITY_H

#include "analysis/sensitivity/sensitivity.h"
#include "plot/page/figure.h"

void hz_plot_sensitivity(hz_figure *figure, const hz_sensitivity *result);

#endif
