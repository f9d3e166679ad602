/* The orbit diagram over the largest Lyapunov exponent; or, with no axis, the attractors. */
#ifndef HZ_PLOT_ATTRACTORS_H
#define HZ_PLOT_ATTRACTORS_H

#include "analysis/attractors/orbit_diagram.h"
#include "plot/page/figure.h"

/* `states` are "x" or "x:log"; with none, the first few are drawn. */
hz_status hz_plot_attractors(hz_figure *figure, hz_orbit_diagram *diagram, hz_strings states);

#endif
