/* Single points of a claim: whether one of the first fails, and a counterexample in few digits. */
#include "analysis/claims/falsify.h"

/* The draws of a first look. */
enum { FIRST_LOOK = 16 };

static bool still_fails(const hz_claim *claim, const double *values)
{
    hz_arena scratch = {.owner = &claim->system.arena};
    const bool fails = hz_try_claim(claim, values, HZ_PERSIST, &scratch).outcome == HZ_FAILED;
    hz_arena_free(&scratch);
    return fails;
}

static void shorten_value(const hz_claim *claim, double *values, int j)
{
    const double exact = values[j];
    for (int digits = 1; digits < DBL_DECIMAL_DIG; digits++) {
        values[j] = hz_parse_double(hz_rounded(exact, digits).text, NULL);
        if (values[j] == exact || still_fails(claim, values))
            return;
    }
    values[j] = exact;
}

/* Twice, since rounding a later value may make room for an earlier one. */
void hz_shorten_counterexample(const hz_claim *claim, double *values)
{
    for (int pass = 0; pass < 2; pass++)
        for (int j = 0; j < hz_parameter_count(&claim->system); j++)
            shorten_value(claim, values, j);
}

bool hz_fails_at_once(const hz_claim *claim)
{
    double unit[HZ_MAX_BOUND], values[HZ_MAX_BOUND];
    bool fails = false;
    for (int k = 1; k <= (hz_parameter_count(&claim->system) > 0 ? FIRST_LOOK : 1) && !fails; k++) {
        hz_kronecker_point(claim, k, unit);
        hz_claim_values(claim, unit, values);
        fails = still_fails(claim, values);
    }
    return fails;
}
