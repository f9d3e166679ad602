/* The distinct sets of equilibria met in a map. */
#ifndef HZ_ANALYSIS_REGIONS_H
#define HZ_ANALYSIS_REGIONS_H

#include "analysis/equilibria/equilibrium.h"
#include "model/model.h"

#include <stdint.h>

typedef struct {
    const char *name;
    hz_stability stability;
    const char *kind; /* in a map of attractors, where the name may be ""; otherwise NULL */
} hz_label;

uint64_t hz_label_hash(hz_label label);

typedef struct {
    hz_label *labels; /* by name, then stability */
    int count;
    bool unresolved;
    uint64_t hash; /* the sum of its labels' */
    long cells;
} hz_region;

typedef struct {
    hz_arena arena;
    HZ_LIST(hz_region) list;
} hz_regions;

/* The index of a region equal to this one, added if it is new. This and the next are safe to
 * call from many threads. */
int hz_regions_intern(hz_regions *regions, hz_region region);

hz_region hz_regions_get(hz_regions *regions, int index);

/* The region of a set of equilibria, with `labels` as its storage. */
hz_region hz_region_of(const hz_equilibrium_set *set, hz_label *labels);

/* The same region with only the equilibria of one name, unless that is NULL. */
hz_region hz_region_only(hz_region region, const char *name, hz_label *labels);

/* Their indices, in an order that does not depend on when they were met. */
int *hz_regions_order(hz_arena *arena, const hz_model *model, const hz_regions *regions);

hz_region hz_stable_part(hz_arena *arena, const hz_region *region);

/* "E1 stable; E0, Estar unstable". Names are abbreviated for the model, and then passed through
 * `spell`; either may be NULL. */
const char *hz_region_text(hz_arena *arena, const hz_region *region, const hz_model *abbreviated,
                           const char *(*spell)(hz_arena *, const char *));

#endif
