#include "lang/greek.h"

#include "base/text.h"

#include <string.h>

/* The usual form of a letter comes first; the micro sign and other variants follow. */
static const struct {
    const char *letter, *name;
} LETTERS[] = {
    {"α", "alpha"},   {"β", "beta"},  {"γ", "gamma"},     {"δ", "delta"}, {"ε", "epsilon"},
    {"ζ", "zeta"},    {"η", "eta"},   {"θ", "theta"},     {"ι", "iota"},  {"κ", "kappa"},
    {"λ", "lambda"},  {"μ", "mu"},    {"ν", "nu"},        {"ξ", "xi"},    {"ο", "omicron"},
    {"π", "pi"},      {"ρ", "rho"},   {"σ", "sigma"},     {"τ", "tau"},   {"υ", "upsilon"},
    {"φ", "phi"},     {"χ", "chi"},   {"ψ", "psi"},       {"ω", "omega"}, {"Γ", "Gamma"},
    {"Δ", "Delta"},   {"Θ", "Theta"}, {"Λ", "Lambda"},    {"Ξ", "Xi"},    {"Π", "Pi"},
    {"Σ", "Sigma"},   {"Φ", "Phi"},   {"Ψ", "Psi"},       {"Ω", "Omega"}, {"\u00B5", "mu"},
    {"ϵ", "epsilon"}, {"ϑ", "theta"}, {"ϕ", "phi"},       {"ϱ", "rho"},   {"ς", "sigma"},
    {"ϰ", "kappa"},   {"∆", "Delta"}, {"\u2126", "Omega"}};

const char *hz_greek_name(unsigned code)
{
    for (int i = 0; code > 0x7F && i < HZ_COUNT(LETTERS); i++) {
        const char *letter = LETTERS[i].letter;
        if (hz_utf8_next(&letter) == code)
            return LETTERS[i].name;
    }
    return NULL;
}

const char *hz_greek_letter(const char *name, int length)
{
    for (int i = 0; i < HZ_COUNT(LETTERS); i++)
        if ((int)strlen(LETTERS[i].name) == length && hz_starts_with(name, LETTERS[i].name))
            return LETTERS[i].letter;
    return NULL;
}

hz_name_parts hz_split_name(hz_arena *arena, const char *name)
{
    const size_t length = strlen(name);
    hz_name_parts parts = {.starred = length > 4 && hz_same(name + length - 4, "star")};
    const char *rest = hz_format(arena, "%.*s", (int)length - 4 * parts.starred, name);
    const int base = *rest ? 1 + (int)strcspn(rest + 1, "_[0123456789") : 0;
    parts.base = hz_format(arena, "%.*s", base, rest);
    for (rest += base; *(rest += strspn(rest, "_[], ")); rest += strcspn(rest, "_[], "))
        HZ_APPEND(arena, parts.subscripts,
                  hz_format(arena, "%.*s", (int)strcspn(rest, "_[], "), rest));
    return parts;
}
