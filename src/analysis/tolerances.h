/* The tolerances that several analyses share. Those of one method stand at the head of its file.
 *
 * In both places, a value is a judgement unless its comment derives it. The comment says what
 * it measures, and what limits it. */
#ifndef HZ_ANALYSIS_TOLERANCES_H
#define HZ_ANALYSIS_TOLERANCES_H

/* Newton's method on a steady problem stops at this multiple of the problem's relative accuracy.
 * Much nearer to 1, the steps would be noise before they were small enough. */
static const double HZ_ACCURACY_MARGIN = 10;

/* The corrector's last step on a branch or a curve, in the chart. It leaves room above rounding for
 * an ill-conditioned Jacobian. */
static const double HZ_CORRECTOR_TOLERANCE = 1e-10;

/* Relative tolerances of integration: for one of thousands of runs; for a run whose values are
 * printed; and for one that must close an orbit, where the multipliers magnify its error. */
static const double HZ_BULK_RUN_TOLERANCE = 1e-8, HZ_RUN_TOLERANCE = 1e-11,
                    HZ_SHOOTING_TOLERANCE = 1e-13;

/* The fewest steps in a period of the forcing. From a state near rest, the integrator could
 * otherwise step over a whole season. */
enum { HZ_STEPS_PER_PERIOD = 8 };

/* Two forced orbits or spatial profiles are one within this relative distance. It is well above the
 * error of a bulk search; distinct ones come this close only beside a bifurcation. */
static const double HZ_SAME_STEADY_STATE = 1e-4;

/* A step off a special point, relative to the states: far enough that what vanishes there no longer
 * does, and near enough to keep its scales. */
static const double HZ_STEP_ASIDE = 0.01;

/* The parameters have come to rest at this speed, in fractions of their ranges per unit of arc. The
 * path is then on an asymptote, and its end gives their limit. */
static const double HZ_RESTING_SPEED = 1e-4;

/* On the way to a face, a population vanishes if its logarithm falls at this share of the fastest
 * speed. So x^20 and x still vanish together, while a state that converges does not. */
static const double HZ_VANISHING_SHARE = 0.05;

/* In its unit, the size at which an invader starts on a new family of cycles. It must be rare, so
 * that the resident's cycle is a good guess. */
static const double HZ_FIRST_INVADERS = 1e-5;

/* In radians: a multiplier this near to the real axis is on it. An error e can split a double real
 * one into a pair at an angle of about sqrt(e). */
static const double HZ_REAL_ANGLE = 1e-4;

/* A positive range of a claim is sampled and drawn on a log scale if its ends differ by more than
 * this factor. A linear scale would neglect its lower part. */
static const double HZ_LOG_RANGE_RATIO = 20;

/* In the norm of a path, any number of states together weigh about as much as this many. A large
 * model would otherwise take ever shorter steps. */
enum { HZ_STATES_IN_NORM = 4 };

/* A search visits every piece, so beyond this many a sweep makes fewer searches. */
enum { HZ_MANY_PIECES = 32 };

#endif
