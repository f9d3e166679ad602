/* The growth rate of each spatial mode around a uniform state of a uniform medium. */
#ifndef HZ_ANALYSIS_DISPERSION_H
#define HZ_ANALYSIS_DISPERSION_H

#include "analysis/equilibria/equilibrium.h"
#include "base/geometry.h"
#include "model/system.h"

/* Points are (wavenumber, largest real part). There are none where the notion does not apply. */
typedef struct {
    hz_polyline curve;
    hz_polyline modes; /* cos(m pi s / length), for m = 0, 1, ... */
    hz_ints turing;    /* the modes that grow although the uniform one decays */
} hz_dispersion;

hz_dispersion hz_find_dispersion(hz_system *system, const hz_equilibrium *equilibrium);

#endif
