/* A system with its varying parameters as rational functions of symbols of known sign, and its
 * equilibria in closed form.
 *
 * The ring's generators are the n states, one symbol for each varying parameter, a root, and
 * any spare ones. */
#ifndef HZ_ANALYSIS_SYMBOLIC_H
#define HZ_ANALYSIS_SYMBOLIC_H

#include "algebra/signs.h"
#include "algebra/triangular.h"
#include "structure/pieces.h"

typedef struct {
    hz_system *system;
    hz_assumptions given;
    hz_ratio values[HZ_MAX_GENERATORS]; /* by varying parameter */
} hz_symbolic;

/* Starts with each parameter as its own positive symbol. */
void hz_symbolic_init(hz_symbolic *setting, hz_system *system, hz_ring *ring, int spare,
                      long allowance);

/* Why exact algebra cannot take the system's equilibria; NULL if it can. */
const char *hz_exact_obstacle(hz_system *system, const hz_pieces *pieces);

/* Whether hz_solve_piece gives just its equilibria. */
bool hz_is_solvable(hz_system *system, const hz_piece *piece);

typedef struct {
    const hz_piece *piece;
    hz_ratio *states;
    hz_poly radicand; /* or NULL */
    bool conjugate; /* the second root of its quadratic, which is the first if the radicand is 0 */
    hz_polys defining; /* the equations of states with no closed form, which stay symbols */
    int free;          /* states that no equation fixes */
    HZ_LIST(hz_ratio) nonzero;
} hz_solution;

typedef struct {
    HZ_LIST(hz_solution) list;
    hz_polys guards; /* the list is complete wherever none of these vanishes */
} hz_solutions;

hz_solutions hz_solve_piece(const hz_symbolic *setting, const hz_piece *piece);

/* Its two steps. `postponed` is as in triangular.h. */
hz_decomposition hz_decompose_piece(const hz_symbolic *setting, const hz_piece *piece,
                                    uint64_t postponed);
void hz_solve_chain(const hz_symbolic *setting, const hz_piece *piece, const hz_chain *chain,
                    hz_solutions *solutions);

/* Rational expressions of the graph, at these states. */
void hz_symbolic_ratios(const hz_symbolic *setting, const hz_ratio *states, int count,
                        const hz_expr *exprs, hz_ratio *out, hz_polys *poles);

#endif
