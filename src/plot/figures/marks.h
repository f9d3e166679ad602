/* How each kind of bifurcation is drawn and named, in every figure alike. */
#ifndef HZ_PLOT_MARKS_H
#define HZ_PLOT_MARKS_H

#include "analysis/bifurcation/diagram.h"
#include "plot/page/figure.h"

/* `sign` is that of l1 for a Hopf point. Both add to the legend. */
void hz_mark_bifurcation(hz_figure *figure, hz_panel *panel, hz_bifurcation type, int sign,
                         hz_xy place);
void hz_draw_boundary(hz_figure *figure, hz_panel *panel, hz_bifurcation type, int sign,
                      hz_polyline path);

#endif
