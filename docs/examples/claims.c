/* The verdict on each claim of a case.
 * Usage: claims CASE */
#include <hurwitz/claims.h>

#include <stdio.h>

static const char *const WORDS[] = {[HZ_PROVED] = "proved",
                                    [HZ_HOLDS] = "holds",
                                    [HZ_REFUTED] = "refuted",
                                    [HZ_VACUOUS] = "vacuous",
                                    [HZ_UNDECIDED] = "undecided"};

int main(int argc, char **argv)
{
    hz_error error = {0};
    hz_model *model = NULL;
    hz_claims *claims = NULL;
    if (argc != 2)
        return 2;
    if (hz_model_load(argv[1], NULL, &model, &error) == HZ_OK &&
        hz_claims_check(model, NULL, 0, 0, &claims, &error) == HZ_OK)
        for (int i = 0; i < hz_claims_count(claims); i++)
            printf("%s: %s\n", hz_claims_name(claims, i), WORDS[hz_claims_verdict(claims, i)]);
    fputs(error.message, stderr);
    hz_claims_free(claims);
    hz_model_free(model);
    return error.status != HZ_OK;
}
