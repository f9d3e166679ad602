/* The bifurcations along one parameter.
 * Usage: sweep CASE AXIS */
#include <hurwitz/sweep.h>

#include <stdio.h>

static void show(const hz_sweep *sweep)
{
    for (int i = 0; i < hz_sweep_point_count(sweep); i++) {
        const char *direction = hz_sweep_point_direction(sweep, i);
        printf("%.9g %s %s\n", hz_sweep_point_parameter(sweep, i), hz_sweep_point_type(sweep, i),
               direction ? direction : "");
    }
    for (int i = 0; hz_sweep_gap(sweep, i); i++)
        printf("left undone: %s\n", hz_sweep_gap(sweep, i));
}

int main(int argc, char **argv)
{
    hz_error error = {0};
    hz_model *model = NULL;
    hz_sweep *sweep = NULL;
    if (argc != 3)
        return 2;
    if (hz_model_load(argv[1], NULL, &model, &error) == HZ_OK &&
        hz_sweep_find(model, argv[2], &sweep, &error) == HZ_OK)
        show(sweep);
    fputs(error.message, stderr);
    hz_sweep_free(sweep);
    hz_model_free(model);
    return error.status != HZ_OK;
}
