/* The stability of the equilibria of a model with delays, from its characteristic roots. */
#ifndef HZ_ANALYSIS_DELAYED_H
#define HZ_ANALYSIS_DELAYED_H

#include "analysis/equilibria/steady_problem.h"

/* The rightmost roots that a branch watches, within its face and across it. */
enum { HZ_WATCHED_ROOTS = 64 };

/* For the table of kinds. */
void hz_classify_delayed(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);
void hz_describe_delayed(const hz_search *search, hz_arena *arena, hz_equilibrium *equilibrium);
hz_steady_problem *hz_delayed_problem(const hz_search *search, int piece, hz_effort effort,
                                      hz_arena *arena);

#endif
