/* Spreads the roots of an atlas over its window, sideways as well as up.
 *
 * Roots are flooded along the edges of a lattice. An edge whose ends still differ is bisected. At
 * the boundary the roots are asked for their partners, which are flooded in turn. */
#ifndef HZ_ANALYSIS_LATTICE_H
#define HZ_ANALYSIS_LATTICE_H

#include "analysis/map/atlas.h"

typedef struct {
    int ends[2];
    int seen[2]; /* the number of roots at each end when they were last exchanged, or -1 */
    int splits;
    bool examined;
} hz_edge;

typedef struct {
    hz_atlas *atlas;
    HZ_LIST(hz_edge) edges;
    int searched; /* an opaque station before this one has had its global search */
    hz_arena arena, scratch;
} hz_lattice;

/* Gives an empty atlas the corners of its squares, with what elimination finds there. */
void hz_lattice_open(hz_lattice *self, hz_atlas *atlas);
void hz_lattice_close(hz_lattice *self);

/* Adds the station, joins it to the corners of its square, and floods. */
void hz_lattice_plant(hz_lattice *self, const hz_station *station);

/* Until every station is witnessed, and every edge examined. */
void hz_lattice_settle(hz_lattice *self);

/* The station of a gathering, in the scratch arena. A global search witnesses it; the second makes
 * one only if that is needed. */
hz_station hz_lattice_judge(hz_lattice *self, const hz_gathering *gathering, bool global);
hz_station hz_lattice_witnessed(hz_lattice *self, const hz_gathering *gathering);

#endif
