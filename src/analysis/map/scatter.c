#include "analysis/map/scatter.h"

#include "base/vector.h"

/* At least, unless the grid has fewer. */
enum { SCATTERED_CELLS = 4096 };

/* Steps that fill the square evenly: 1/r and 1/r^2, where r^3 = r + 1. */
static const double STEP_X = 0.7548776662466927, STEP_Y = 0.5698402909980532;

int hz_scattered_in_column(int grid)
{
    return hz_min(grid, (SCATTERED_CELLS + grid - 1) / grid);
}

hz_cell hz_scattered_cell(int grid, int column, int k)
{
    return (hz_cell){
        column, (int)((k + hz_fraction(column * HZ_GOLDEN)) * grid / hz_scattered_in_column(grid))};
}

hz_cell hz_spread_cell(int grid, int index, int count)
{
    const int each = hz_scattered_in_column(grid);
    return count >= each * grid
               ? hz_scattered_cell(grid, index / each, index % each)
               : hz_scattered_cell(grid, (int)(hz_fraction(0.5 + index * STEP_X) * grid),
                                   (int)(hz_fraction(0.5 + index * STEP_Y) * each));
}
