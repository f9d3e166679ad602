/* Invariant faces: sets of variables whose rates all vanish while those variables are zero.
 * A face is an array of n flags, true for the variables that are zero on it. In a model with
 * space, a field is zero in all its cells or in none. A face that is invariant only for some
 * parameters is listed too, so each root on it is audited. */
#ifndef HZ_STRUCTURE_FACES_H
#define HZ_STRUCTURE_FACES_H

#include "model/system.h"
#include "structure/limit.h"

typedef struct {
    HZ_LIST(bool *) list; /* the last is the interior, where no variable is held at zero */
    const char *partial;  /* NULL if all are listed; otherwise it says which are */
} hz_faces;

hz_faces hz_find_faces(hz_system *system, const hz_expr *rates, int limit);

/* Whether the rate of `variable` vanishes when it is zero together with those of the face. */
bool hz_face_extends(hz_system *system, const hz_expr *rates, const bool *zero, int variable);

/* The rates on a face, as written wherever they have a value there, and otherwise their limits. */
hz_expr *hz_face_rates(hz_system *system, hz_expr *rates, const bool *zero);

#endif
