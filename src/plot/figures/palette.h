/* Hues that say what attracts, the same in every figure of a model; and names as figures show them.
 */
#ifndef HZ_PLOT_PALETTE_H
#define HZ_PLOT_PALETTE_H

#include "analysis/attractors/attractor.h"
#include "analysis/map/regions.h"
#include "plot/page/figure.h"

typedef struct {
    hz_colour area, line;
} hz_hue;

/* Two names that would share a hue in one figure are parted, while there are hues to spare. */
hz_hue hz_equilibrium_hue(hz_figure *figure, const char *name);
hz_hue hz_attractor_hue(hz_attractor_kind kind);

/* Mixed with white by this share; or with black, if it is negative. */
hz_colour hz_tint(hz_colour colour, double share);

/* The hue of what is stable in the region. With several, it is their mean, and is hatched; with
 * none it is grey. Regions with the same stable members are the shades 0 to `shades` - 1 of it. */
hz_look hz_region_look(hz_figure *figure, const hz_region *region, int shade, int shades);

const char *hz_equilibrium_label(hz_figure *figure, const char *name);

#endif
