/* The cells at which a map looks for equilibria that touch no others, as on an isola. Each column
 * has as many, evenly spaced and shifted by the golden ratio from one column to the next. */
#ifndef HZ_ANALYSIS_SCATTER_H
#define HZ_ANALYSIS_SCATTER_H

#include "base/geometry.h"

typedef struct {
    int column, row;
} hz_cell;

/* Its centre, in the unit square. */
static inline hz_xy hz_cell_place(int grid, hz_cell cell)
{
    return (hz_xy){(cell.column + 0.5) / grid, (cell.row + 0.5) / grid};
}

int hz_scattered_in_column(int grid);
hz_cell hz_scattered_cell(int grid, int column, int k);

/* Number `index` of `count` of those cells, spread over the window. */
hz_cell hz_spread_cell(int grid, int index, int count);

#endif
