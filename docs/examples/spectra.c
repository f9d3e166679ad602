/* The eigenvalues and the Hurwitz determinants of each equilibrium.
 * Usage: spectra CASE */
#include <hurwitz/equilibria.h>

#include <stdio.h>

static void show(const hz_equilibria *found, int i)
{
    const int order = hz_equilibria_eigenvalue_count(found, i);
    printf("%s:", hz_equilibria_name(found, i));
    for (int k = 0; k < order; k++)
        printf(" %.6g%+.6gi", hz_equilibria_eigenvalue_real(found, i, k),
               hz_equilibria_eigenvalue_imag(found, i, k));
    for (int k = 1; k <= order; k++)
        printf(" H%d=%.6g", k, hz_equilibria_hurwitz(found, i, k));
    printf("\n");
}

int main(int argc, char **argv)
{
    hz_error error = {0};
    hz_model *model = NULL;
    hz_equilibria *found = NULL;
    if (argc != 2)
        return 2;
    if (hz_model_load(argv[1], NULL, &model, &error) == HZ_OK &&
        hz_equilibria_find(model, &found, &error) == HZ_OK)
        for (int i = 0; i < hz_equilibria_count(found); i++)
            show(found, i);
    fputs(error.message, stderr);
    hz_equilibria_free(found);
    hz_model_free(model);
    return error.status != HZ_OK;
}
