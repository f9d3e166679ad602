/* What is stable as one parameter takes the values 1, 2, 3 and 4.
 * Usage: parameters CASE PARAMETER */
#include <hurwitz/equilibria.h>

#include <stdio.h>

static void show(const hz_model *model, const char *name, double value, hz_error *error)
{
    hz_model *changed = NULL;
    hz_equilibria *found = NULL;
    if (hz_model_with(model, 1, &name, &value, &changed, error) == HZ_OK &&
        hz_equilibria_find(changed, &found, error) == HZ_OK)
        for (int i = 0; i < hz_equilibria_count(found); i++)
            if (hz_equilibria_stability(found, i) == HZ_STABLE)
                printf("%s = %g: %s\n", name, value, hz_equilibria_name(found, i));
    hz_equilibria_free(found);
    hz_model_free(changed);
}

int main(int argc, char **argv)
{
    hz_error error = {0};
    hz_model *model = NULL;

    if (argc != 3)
        return 2;
    if (hz_model_load(argv[1], NULL, &model, &error) == HZ_OK)
        for (int value = 1; value <= 4 && error.status == HZ_OK; value++)
            show(model, argv[2], value, &error);
    fputs(error.message, stderr);

    hz_model_free(model);
    return error.status != HZ_OK;
}
