/* A field over time and space, in bands of colour. */
#ifndef HZ_PLOT_RELIEF_H
#define HZ_PLOT_RELIEF_H

#include "analysis/dynamics/trajectory.h"
#include "plot/page/figure.h"

/* Adds a panel. */
void hz_draw_relief(hz_figure *figure, const hz_system *system, const hz_trajectory *run,
                    int field);

#endif
