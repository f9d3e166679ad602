/* Signs by the inequality of the arithmetic and geometric means. */
#ifndef HZ_ALGEBRA_MEANS_H
#define HZ_ALGEBRA_MEANS_H

#include "algebra/ring.h"

/* As hz_poly_signs, but a term of the wrong sign may be outweighed by two whose geometric mean it
 * is, as in 1 - q + q^2. */
int hz_signs_by_means(hz_ring *ring, hz_poly a, const hz_known_sign *known);

#endif
