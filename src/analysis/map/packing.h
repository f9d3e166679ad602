/* Finished columns of a map as one line of text, for other processes and for checkpoints:
 *     COMPLETENESS REGIONS { LABELS { NAME STABILITY } } { REGION LENGTH }
 * LABELS is -1 for the unresolved region. The runs go up each column in turn. */
#ifndef HZ_ANALYSIS_PACKING_H
#define HZ_ANALYSIS_PACKING_H

#include "analysis/map/columns.h"

hz_task_result hz_pack_columns(const hz_map *map, hz_regions *regions, int first, int count,
                               hz_completeness completeness);

/* False if the text is not such a line for that many columns. */
bool hz_unpack_columns(const hz_map *map, hz_regions *regions, int first, int count,
                       const char *text, hz_completeness *completeness);

#endif
