#include "exact.h"

#include <limits.h>

static const char *NAMES[INPUTS] = {"x", "y", "z", "t", "p", "q"};
static hz_ring common;

static void open_ring(void)
{
    hz_ring_init(&common, arena(), INPUTS, LONG_MAX / 2);
}

static void close_ring(void)
{
    ck_assert(!hz_ring_exhausted(&common));
    hz_ring_clear(&common);
    hz_release_thread_caches();
}

void use_ring(TCase *group)
{
    use_fixtures(group);
    tcase_add_checked_fixture(group, open_ring, close_ring);
}

hz_ring *ring(void)
{
    return &common;
}

hz_poly poly(const char *source)
{
    fmpz_mpoly_struct *a = HZ_NEW(&common.arena, fmpz_mpoly_struct, 1);
    fmpz_mpoly_init(a, common.context);
    HZ_APPEND(&common.arena, common.owned, a);
    ck_assert_msg(fmpz_mpoly_set_str_pretty(a, replaced(source, " ", ""), NAMES, common.context) ==
                      0,
                  "%s", source);
    return a;
}

hz_ratio ratio(const char *top, const char *bottom)
{
    return (hz_ratio){poly(top), poly(bottom)};
}

hz_poly random_poly(int terms, int degree)
{
    fmpz_mpoly_struct *a = (fmpz_mpoly_struct *)poly("0");
    for (int k = 0; k < terms; k++) {
        ulong powers[INPUTS] = {0};
        for (int i = X; i <= Z; i++)
            powers[i] = (ulong)random_integer(0, degree);
        const int coefficient = random_integer(-9, 8);
        fmpz_mpoly_set_coeff_si_ui(a, coefficient ? coefficient : 9, powers, common.context);
    }
    return a;
}

long whole_value(hz_poly a, const long *point)
{
    long sum = 0;
    for (slong k = 0; k < a->length; k++) {
        slong powers[INPUTS];
        long term = fmpz_get_si(a->coeffs + k);
        fmpz_mpoly_get_term_exp_si(powers, a, k, common.context);
        for (int i = 0; i < INPUTS; i++)
            for (slong power = 0; power < powers[i]; power++)
                term *= point[i];
        sum += term;
    }
    return sum;
}

int sign_of(long value)
{
    return value > 0 ? HZ_PLUS : value < 0 ? HZ_MINUS : HZ_NIL;
}

long *random_point(int low, int high)
{
    long *point = NEW(long, INPUTS);
    for (int i = 0; i < INPUTS; i++)
        point[i] = random_integer(low, high);
    return point;
}

hz_assumptions positive_symbols(void)
{
    hz_assumptions given = {.ring = &common, .root = Q};
    for (int i = 0; i < INPUTS; i++) {
        given.known[i] = HZ_POSITIVE;
        given.names[i] = NAMES[i];
    }
    return given;
}

void expect_poly(hz_poly got, const char *wanted)
{
    if (!fmpz_mpoly_equal(got, poly(wanted), common.context))
        ck_abort_msg("%s, not %s", fmpz_mpoly_get_str_pretty(got, NAMES, common.context), wanted);
}

/* In lowest terms, so only the sign of both is free. */
void expect_ratio(hz_ratio got, const char *top, const char *bottom)
{
    const char *sign = fmpz_mpoly_equal(got.bottom, poly(bottom), common.context) ? "" : "-";
    expect_poly(got.top, text("%s(%s)", sign, top));
    expect_poly(got.bottom, text("%s(%s)", sign, bottom));
}
