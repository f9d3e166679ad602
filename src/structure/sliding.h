/* Motion held on switching surfaces (Filippov), as one more smooth regime.
 *
 * Where the rates jump from f to f + d across h = 0, the flow may be held by the mixture f + s d
 * whose share s, between 0 and 1, keeps h at zero. The regime's rates are
 *
 *     f + (s + h) d.
 *
 * They are Filippov's on the surface, and make h' = (grad h . d) h off it. So its equilibria are
 * just the sliding ones. If the jump first shows in the r-th derivative of h, then s keeps that at
 * zero, and the r - 1 before it vanish too. Where two surfaces meet there are two shares. */
#ifndef HZ_STRUCTURE_SLIDING_H
#define HZ_STRUCTURE_SLIDING_H

#include "structure/regimes.h"

/* The derivative of a function of the states along the rates; zero if those are NULL. */
hz_expr hz_speed_of(hz_system *system, hz_expr function, const hz_expr *rates);

/* Each of these returns a regime with no rates if it cannot be written down. */

/* Between the rates where h is negative and those where it is positive. */
hz_regime hz_slide_on_wall(hz_system *system, hz_expr h, const hz_expr *lower,
                           const hz_expr *upper);

/* Bit k of an index of `quadrants` says that h[k] is positive. The four rates must span a triangle
 * or a parallelogram: otherwise Filippov's motion is not unique. */
hz_regime hz_slide_in_corner(hz_system *system, const hz_expr *h, const hz_expr *const *quadrants);

/* Between two values of a floor in the rates, on any of its steps. */
hz_regime hz_slide_on_step(hz_system *system, const hz_expr *rates, hz_expr floor);

/* Zero on the steps of a floor, and positive between them. */
hz_expr hz_step_margin(hz_system *system, hz_expr floor);

#endif
