/* Where Krawczyk's test fails at Newton's limit x, let v be the Jacobian's weakest direction. If
 * roots are also found near x + t v, for a t of each sign, then x is on a continuum. Otherwise it
 * is a multiple root, enclosed by the least t at which f(x + t v) and f(x - t v) are surely not
 * zero. */
#include "numeric/candidates.h"

#include "base/vector.h"
#include "numeric/tolerances.h"

/* Newton reaches a continuum quadratically; it only creeps towards an asymptote. */
enum { QUICK_STEPS = 20 };

/* A continuum must show at both these distances along the null direction, in the unknowns' units.
 * They are judgements: well outside the blur of a multiple root, and short of a change of sign.
 * Newton may move such a start by less than the share STAYS of its distance. */
static const double PROBE_AHEAD = 0.05, PROBE_BEHIND = -0.3, STAYS = 0.5;

/* The radius of a continuum's point, in units in the last place. No proof gives one, so it is a
 * judgement of what Newton in least squares attains. */
static const double CONTINUUM_ULPS = 1e5;

/* The blur of a root of multiplicity k is about eps^(1/k), in the unknowns' units. It is sought
 * among the powers of two from the first of these, below sqrt(eps), to short of the second. */
enum { FINEST_BLUR = -30, COARSEST_BLUR = -3 };

/* The enclosure is this multiple of the blur. An unknown that the null direction hardly moves still
 * gets the share SIDEWAYS of it, relative to its size. Both are judgements. */
static const double BLUR_MARGIN = 8, SIDEWAYS = 0.01;

/* A root with no proof is believed only up to the first size, and a positive one only down to the
 * second: beyond them Newton is more likely creeping to infinity or to a face. An unknown below
 * NEAR_ZERO may stand for a multiple root at zero. All three are absolute, and judgements. */
static const double LARGEST_UNPROVED = 1e9, SMALLEST_UNPROVED = 1e-7, NEAR_ZERO = 1e-4;

static void displace(const hz_equations *equations, const double *point, const double *direction,
                     double distance, double *moved)
{
    hz_copy(equations->inputs, point, moved);
    for (int j = 0; j < equations->size; j++)
        moved[equations->unknowns[j]] += distance * direction[j];
}

/* Whether Newton, from well along the null direction, stays there and does not come back. */
static bool extends(const hz_newton *newton, const double *point, const double *direction,
                    double distance)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    double *moved = HZ_NEW(&local, double, equations->inputs),
           *start = HZ_NEW(&local, double, equations->inputs);
    if (local.failed)
        return false;
    displace(equations, point, direction, distance, start);
    hz_copy(equations->inputs, start, moved);
    const int steps = hz_newton_solve(newton, moved);
    return steps >= 0 && steps <= QUICK_STEPS &&
           hz_distance(equations->inputs, moved, start) <
               STAYS * hz_distance(equations->inputs, point, start);
}

/* A multiple root is known only as far as rounding hides the residual along the null direction. */
static bool enclose_multiple(const hz_newton *newton, const double *point, const double *direction,
                             hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    double *ahead = HZ_NEW(&local, double, equations->inputs),
           *behind = HZ_NEW(&local, double, equations->inputs);
    if (local.failed)
        return false;
    for (int exponent = FINEST_BLUR; exponent < COARSEST_BLUR; exponent++) {
        const double distance = ldexp(1, exponent);
        displace(equations, point, direction, distance, ahead);
        displace(equations, point, direction, -distance, behind);
        if (hz_newton_residual_vanishes(newton, ahead) ||
            hz_newton_residual_vanishes(newton, behind))
            continue;
        for (int j = 0; j < equations->size; j++) {
            const int at = equations->unknowns[j];
            box[at] = hz_around(point[at], BLUR_MARGIN * distance *
                                               (fabs(direction[j]) + SIDEWAYS * fabs(point[at])));
        }
        return true;
    }
    return false;
}

/* Returns the dimension of the set of roots through the point, or -1 if it is only noise. */
static int explain_singular(const hz_newton *newton, const double *point, int steps,
                            hz_interval *box)
{
    const hz_equations *equations = newton->equations;
    HZ_SCRATCH(local, newton->arena);
    double *direction = HZ_NEW(&local, double, (long)equations->size * equations->size);
    if (local.failed)
        return -1;
    const int nullity = hz_newton_null_space(newton, point, direction);
    if (nullity == 0 || steps > QUICK_STEPS || !extends(newton, point, direction, PROBE_AHEAD) ||
        !extends(newton, point, direction, PROBE_BEHIND))
        return enclose_multiple(newton, point, direction, box) ? 0 : -1;
    for (int j = 0; j < equations->size; j++)
        box[equations->unknowns[j]] =
            hz_widen(point[equations->unknowns[j]], point[equations->unknowns[j]], CONTINUUM_ULPS);
    return nullity;
}

/* Far out, terms swamp each other or underflow, and a vanishing residual means nothing. */
static bool is_moderate(const hz_harvest *harvest, const double *point)
{
    const hz_equations *equations = harvest->newton.equations;
    HZ_SCRATCH(local, harvest->arena);
    hz_interval *box = HZ_NEW(&local, hz_interval, equations->inputs);
    if (local.failed)
        return false;
    for (int i = 0; i < equations->inputs; i++)
        box[i] = hz_widen(point[i], point[i], HZ_ROUNDING_ULPS);
    for (int j = 0; j < equations->size; j++) {
        const int at = equations->unknowns[j];
        if (fabs(point[at]) > LARGEST_UNPROVED ||
            (equations->positive[at] && point[at] < SMALLEST_UNPROVED))
            return false;
    }
    /* Next to zero, a multiple root rightly loses its terms. */
    for (int j = 0; j < equations->size; j++)
        if (fabs(point[equations->unknowns[j]]) < NEAR_ZERO)
            box[equations->unknowns[j]] = hz_point(0);
    return !hz_swamps(&equations->values, box, harvest->work);
}

static const hz_interval *known_root(const hz_harvest *harvest, const hz_interval *box)
{
    HZ_EACH (const hz_root, root, harvest->roots.list)
        if (hz_boxes_meet(harvest->newton.equations->inputs, root->box, box))
            return root->box;
    return NULL;
}

/* Most starts end at a root that has been proved already, and need no second proof. */
static const hz_interval *proved_root_at(const hz_harvest *harvest, const double *point)
{
    const hz_equations *equations = harvest->newton.equations;
    HZ_EACH (const hz_root, root, harvest->roots.list) {
        bool inside = !harvest->unproved;
        for (int j = 0; inside && j < equations->size; j++)
            inside = hz_contains(root->box[equations->unknowns[j]], point[equations->unknowns[j]]);
        if (inside)
            return root->box;
    }
    return NULL;
}

const hz_interval *hz_harvest_from(hz_harvest *harvest, const double *start)
{
    const hz_equations *equations = harvest->newton.equations;
    HZ_SCRATCH(local, harvest->arena);
    double *point = HZ_NEW(&local, double, equations->inputs);
    hz_interval *box = HZ_NEW(&local, hz_interval, equations->inputs);
    if (local.failed)
        return NULL;
    hz_copy(equations->inputs, start, point);
    const int steps = hz_newton_solve(&harvest->newton, point);
    const hz_interval *proved = steps < 0 ? NULL : proved_root_at(harvest, point);
    if (steps < 0 || proved)
        return proved;
    for (int i = 0; i < equations->inputs; i++)
        box[i] = harvest->bounds[i];
    int dimension = 0;
    const bool simple = hz_newton_certify(&harvest->newton, point, box);
    if (!simple) {
        dimension = harvest->continuum || !is_moderate(harvest, point)
                        ? -1
                        : explain_singular(&harvest->newton, point, steps, box);
        harvest->roots.completeness = hz_weaker(harvest->roots.completeness, HZ_EXHAUSTIVE);
    }
    if (dimension < 0 || !hz_boxes_meet(equations->inputs, box, harvest->bounds))
        return NULL;
    const hz_interval *known = known_root(harvest, box);
    if (known)
        return known;
    const hz_root root = {HZ_COPY(harvest->arena, box, equations->inputs), dimension};
    harvest->unproved |= !simple;
    harvest->continuum |= dimension > 0;
    HZ_APPEND(harvest->arena, harvest->roots.list, root);
    return root.box;
}
