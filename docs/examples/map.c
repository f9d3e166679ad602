/* A small map in letters: the number of stable equilibria, or ? where that is not known.
 * Usage: map CASE X Y */
#include <hurwitz/map.h>

#include <stdio.h>

enum { GRID = 8 };

static int letter(const hz_map *map, int region)
{
    int stable = 0;
    for (int i = 0; i < hz_map_region_size(map, region); i++)
        stable += hz_map_region_stability(map, region, i) == HZ_STABLE;
    return hz_map_region_size(map, region) < 0 ? '?' : '0' + stable;
}

int main(int argc, char **argv)
{
    hz_error error = {0};
    hz_model *model = NULL;
    hz_map *map = NULL;
    if (argc != 4)
        return 2;
    if (hz_model_load(argv[1], NULL, &model, &error) == HZ_OK &&
        hz_map_find(model, argv[2], argv[3], GRID, 0, &map, &error) == HZ_OK)
        for (int row = GRID - 1; row >= 0; row--) {
            for (int column = 0; column < GRID; column++)
                putchar(letter(map, hz_map_cell(map, column, row)));
            putchar('\n');
        }
    fputs(error.message, stderr);
    hz_map_free(map);
    hz_model_free(model);
    return error.status != HZ_OK;
}
