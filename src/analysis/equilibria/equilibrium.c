#include "analysis/equilibria/equilibrium.h"

const char *hz_stability_name(hz_stability stability)
{
    return stability == HZ_STABLE ? "stable" : stability == HZ_UNSTABLE ? "unstable" : "marginal";
}

const char *hz_equilibrium_kind_name(hz_equilibrium_kind kind)
{
    static const char *const NAMES[] = {[HZ_NODE] = "node",
                                        [HZ_FOCUS] = "focus",
                                        [HZ_SADDLE] = "saddle",
                                        [HZ_CENTER] = "center",
                                        [HZ_DEGENERATE] = "degenerate"};
    return NAMES[kind];
}

void hz_judge_spectrum(hz_equilibrium *equilibrium)
{
    int right = 0, left = 0, imaginary = 0;
    bool turning = false;
    hz_sort_spectrum(equilibrium->order, equilibrium->eigenvalues);
    for (int k = 0; k < equilibrium->order; k++) {
        const hz_eigenvalue value = equilibrium->eigenvalues[k];
        const bool complex_value = hz_is_complex(equilibrium, value);
        right += hz_side(value) > 0;
        left += hz_side(value) < 0;
        imaginary += hz_side(value) == 0 && complex_value;
        turning |= complex_value;
    }
    const int neutral = equilibrium->order - right - left;
    equilibrium->unstable = right;
    equilibrium->stability = hz_stability_of(right, neutral > 0 || equilibrium->singular);
    if (neutral > imaginary || equilibrium->singular || equilibrium->dimension > 0 ||
        (imaginary > 0 && right > 0))
        equilibrium->kind = HZ_DEGENERATE;
    else
        equilibrium->kind = imaginary > 0           ? HZ_CENTER
                            : right > 0 && left > 0 ? HZ_SADDLE
                            : turning               ? HZ_FOCUS
                                                    : HZ_NODE;
}

void hz_drop_nearest(int count, hz_eigenvalue *values, double target)
{
    int nearest = 0;
    for (int k = 1; k < count; k++)
        if (hypot(values[k].re - target, values[k].im) <
            hypot(values[nearest].re - target, values[nearest].im))
            nearest = k;
    for (int k = nearest; k + 1 < count; k++)
        values[k] = values[k + 1];
}
