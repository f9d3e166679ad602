/* The equilibrium problem cut into smooth, square pieces: one for each face of each regime.
 *
 * On a piece, a rate with its own variable as a factor is divided by it, and a conserved total
 * stands in for the rate that it makes redundant. */
#ifndef HZ_STRUCTURE_PIECES_H
#define HZ_STRUCTURE_PIECES_H

#include "structure/regimes.h"
#include "structure/totals.h"

/* A matrix of at least HZ_LEAST_SPARSE_ORDER has a sparse form as well. In a system that is
 * `search_only`, one above this order has no other. */
enum { HZ_MAX_DENSE_ORDER = 300 };

/* An irreducible diagonal block of the Jacobian on the level set; valid at equilibria only. */
typedef struct {
    int size;
    hz_expr *entries;   /* by rows */
    bool transverse;    /* it holds invasion rates: those of the variables that are zero */
    bool discrete;      /* it is M - I, for the Jacobian M of a map */
    const int *members; /* its states; NULL for the attraction of a surface */
    hz_sparse_matrix sparse;
} hz_jacobian_block;

typedef struct {
    const hz_regime *regime;
    const bool *zero;
    bool *divided;  /* by state: it cannot be zero here, since that is a face of its own */
    hz_expr *rates; /* all n, as hz_face_rates gives them */
    int size;
    int *free;          /* the states that are not zero */
    hz_expr *equations; /* size of them */
    hz_expr *slopes;    /* their derivatives by the free states, by rows */
    hz_sparse_matrix sparse_slopes;
    hz_exprs implied; /* further equations that follow from those, or rule the piece out */
    HZ_LIST(hz_jacobian_block) blocks;
    const hz_expr *level; /* hz_level_slopes: with a motion, or if forced with totals */
    bool singular;        /* the rates are not smooth on this face */
    hz_expr regular;      /* except under this condition, as x^p is for p > 1 */
    bool conservative;    /* the flow on the face preserves a volume, so nothing on it attracts */
    int dimension; /* above 0 if the piece pins a continuum, whose own piece is the next (pinning.h)
                    */
} hz_piece;

typedef struct {
    hz_regimes regimes;
    hz_laws laws;
    HZ_LIST(hz_piece) list;
    const char *partial; /* NULL if every face is listed; otherwise it says which are */
} hz_pieces;

hz_pieces hz_find_pieces(hz_system *system);

/* a[0..size] of the monic polynomial whose roots lie to the left just when the block is stable. */
void hz_stability_polynomial(hz_graph *graph, const hz_jacobian_block *block, hz_expr *a);

/* Whether a root of the piece with these zeros belongs to a smaller face, which has its own piece.
 */
bool hz_on_smaller_face(const hz_pieces *pieces, const hz_piece *piece, int n, const bool *zero);

#endif
