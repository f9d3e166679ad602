/* Phase lines, phase planes, projections and views in three dimensions. */
#ifndef HZ_PLOT_PORTRAIT_H
#define HZ_PLOT_PORTRAIT_H

#include "analysis/attractors/basins.h"
#include "plot/page/figure.h"

/* `basins` may be NULL. */
void hz_plot_portrait(hz_figure *figure, const hz_portrait *portrait, const hz_basins *basins);

#endif
