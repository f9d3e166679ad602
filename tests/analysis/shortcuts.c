/* What spares a claim's searches: the pieces that its names cannot lie on, and carried roots. */
#include "fixtures.h"

#include "analysis/claims/anchors.h"
#include "analysis/claims/check.h"

static hz_claim *claim_of(const char *source, hz_model **model)
{
    static hz_error error;
    hz_claim_results results = {0};
    ck_assert_msg(hz_model_parse("m", source, NULL, model, &error) == HZ_OK &&
                      hz_compile_claims(arena(), *model, NULL, &results, &error) == HZ_OK,
                  "%s", error.message);
    return &results.items[0]->claim;
}

/* At rest I = k E, so I = 0 leaves E = 0, unless k may be zero. */
START_TEST(zeros_spread_only_along_positive_rates)
{
    hz_model *model = NULL;
    hz_claim *claim = claim_of(
        text("param k = 1\nS' = 1 - S - 3*S*(I + E)\nE' = 3*S*(I + E) - (k + 1)*E\nI' = k*E - I\n"
             "domain nonnegative\nequilibrium free: I = 0\nclaim \"c\" for k in [%d, 2]: "
             "stable(free)\n",
             _i),
        &model);
    int interior = 0;
    for (int i = 0; i < claim->search.pieces.list.count; i++) {
        const bool solved = !claim->pieces || claim->pieces[i];
        const int size = claim->search.pieces.list.items[i].size;
        interior += size == 3 && solved;
        ck_assert(size != 1 || solved);
    }
    ck_assert_int_eq(interior, _i == 0);
    hz_claim_free(claim);
    hz_model_free(model);
}
END_TEST

/* With u = exp(x), the roots are those of u^3 - 6 u^2 + 11 u - 6 = p. For |p| < 2/sqrt(27) there
 * are three, and the anchor has only the middle one. */
START_TEST(a_carried_root_brings_its_partners)
{
    hz_model *model = NULL;
    hz_claim *claim = claim_of("param p = 0\nx' = p - (exp(x) - 1)*(exp(x) - 2)*(exp(x) - 3)\n"
                               "claim \"c\" for p in [-1, 1]: count() > 0\n",
                               &model);
    hz_known_root middle = {0, (double[]){log(2), 0, 0}};
    hz_anchor anchor = {.unit = {0.5}, .roots = {&middle, 1, 0}};
    double unit = 0.68, p = 0;
    hz_claim_values(claim, &unit, &p);
    const hz_known_roots roots = hz_carry_roots(claim, (hz_anchors){&anchor, 1, 0}, &unit, arena());
    ck_assert_int_ge(roots.count, 2);
    for (int k = 1; k <= 2; k++) {
        const double wanted =
            log(2 + 2 / sqrt(3) * cos((acos(p * sqrt(27) / 2) + 2 * HZ_PI * k) / 3));
        int matches = 0;
        HZ_EACH (const hz_known_root, root, roots)
            matches += near(root->point[0], wanted, 1e-9);
        ck_assert_int_eq(matches, 1);
    }
    hz_claim_free(claim);
    hz_model_free(model);
}
END_TEST

TEST_GROUP(claim_shortcuts)
{
    use_fixtures(group);
    tcase_add_loop_test(group, zeros_spread_only_along_positive_rates, 0, 2);
    tcase_add_test(group, a_carried_root_brings_its_partners);
}
