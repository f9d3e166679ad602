/* Results as tables for people, JSON and CSV. A writer returns false if it could not finish;
 * errors of the stream itself are left in its error flag, and a lack of memory in the arena. */
#ifndef HZ_REPORT_REPORT_H
#define HZ_REPORT_REPORT_H

#include "analysis/attractors/basins.h"
#include "analysis/attractors/orbit_diagram.h"
#include "analysis/bifurcation/curves.h"
#include "analysis/claims/check.h"
#include "analysis/dynamics/portrait.h"
#include "analysis/exact/conditions.h"
#include "analysis/map/map.h"
#include "analysis/optimum/optimum.h"
#include "analysis/sensitivity/sensitivity.h"
#include "report/format.h"

#include <stdio.h>

/* `system` has all the scalar parameters varying. */
bool hz_report_model(hz_system *system, hz_file_format format, FILE *out);
bool hz_report_equilibria(hz_arena *arena, const hz_equilibria *result, hz_file_format format,
                          FILE *out);
bool hz_report_map(hz_arena *arena, const hz_map *map, hz_file_format format, FILE *out);
bool hz_report_sweep(hz_arena *arena, const hz_sweep *sweep, hz_file_format format, FILE *out);
bool hz_report_curves(hz_arena *arena, const hz_curves *curves, hz_file_format format, FILE *out);

typedef struct {
    const char *text;
    hz_tape tape;
} hz_named_tape;

typedef HZ_LIST(hz_named_tape) hz_formulas;

bool hz_report_trajectories(hz_arena *arena, const hz_model *model, hz_trajectories runs,
                            const hz_formulas *formulas, hz_file_format format, FILE *out);
bool hz_report_omega_limit(hz_arena *arena, const hz_model *model, const hz_omega_limit *limit,
                           hz_file_format format, FILE *out);

/* `basins` may be NULL. */
bool hz_report_portrait(hz_arena *arena, const hz_portrait *portrait, const hz_basins *basins,
                        hz_file_format format, FILE *out);

bool hz_report_attractors(hz_arena *arena, const hz_orbit_diagram *diagram, hz_file_format format,
                          FILE *out);

/* "equilibrium E1", or "cycle without z". */
const char *hz_attractor_words(hz_arena *arena, const hz_attractor *attractor);

bool hz_report_sensitivity(hz_arena *arena, const hz_sensitivity *result, hz_file_format format,
                           FILE *out);
bool hz_report_optimum(hz_arena *arena, hz_optimum *result, hz_file_format format, FILE *out);
bool hz_report_conditions(hz_arena *arena, const hz_conditions *result, hz_file_format format,
                          FILE *out);

/* The equations of a root i omega, as the conditions and the paper both state them. */
typedef struct {
    hz_tree cosine, sine; /* cos(omega*delay) = ..., and likewise */
    hz_tree first;        /* delay = ...; NULL if the least has no closed form */
} hz_critical_delays;

hz_critical_delays hz_critical_delays_of(hz_arena *arena, const hz_delay_equation *equation);

/* "0, 2 or 4" */
const char *hz_root_counts_text(hz_arena *arena, const hz_root_count *count);

/* `options` are the call's own overrides, to repeat in the command that reproduces a refutation. */
bool hz_report_claims(hz_arena *arena, hz_claim_results results, const char *options,
                      hz_file_format format, FILE *out);

/* One part of that, for which the later results need no verdict yet. Not for JUnit. */
bool hz_report_claim(hz_arena *arena, hz_claim_results results, int index, const char *options,
                     hz_file_format format, FILE *out);

/* How it was proved, where it fails, or at how many points it holds. */
const char *hz_verdict_summary(hz_arena *arena, const hz_claim_result *result);

const char *hz_omega_limit_words(hz_arena *arena, const hz_model *model,
                                 const hz_omega_limit *limit);

/* Adds a line to a text report if the search for equilibria was not exhaustive. */
void hz_warn_if_sampled(hz_arena *arena, const hz_search *search, hz_completeness completeness,
                        FILE *out);

/* The rightmost few, for people; as multipliers if the period is not 0. */
const char *hz_eigenvalues_text(hz_arena *arena, const hz_equilibrium *equilibrium, double period);

#endif
