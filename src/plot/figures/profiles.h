/* The steady states of a model with space, and the dispersion relations of the uniform ones. */
#ifndef HZ_PLOT_PROFILES_H
#define HZ_PLOT_PROFILES_H

#include "analysis/equilibria/equilibria.h"
#include "plot/page/figure.h"

void hz_plot_profiles(hz_figure *figure, const hz_equilibria *result);

#endif
