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
