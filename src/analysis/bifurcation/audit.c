#include "analysis/bifurcation/audit.h"

#include "base/vector.h"

/* As fractions of the range: the least reversal that counts, and how near to a special point or to
 * the end of a branch a count is not trusted. */
static const double WAVER = 1e-7, MARGIN = 1e-5;

/* Within this fraction of a special point, two branches may look alike. */
static const double NEAR_CROSSING = 0.01;

/* A branch is compared with the others at the ends of so many equal parts. */
enum { OVERLAP_SAMPLES = 12 };

static double fraction_of(const hz_diagram *diagram, double p)
{
    return hz_axis_fraction(&diagram->line.axis, p);
}

static bool is_listed(const hz_diagram *diagram, double fraction, double reach)
{
    HZ_EACH (const hz_special_point, point, diagram->points)
        if (fabs(fraction_of(diagram, point->p) - fraction) <= reach)
            return true;
    return false;
}

static void audit_counts(hz_explorer *explorer, hz_diagram *diagram, const hz_branch *branch)
{
    const hz_branch_point *points = branch->points.items, *clear = NULL;
    for (int at = 1; at + 1 < branch->points.count; at++) {
        if (points[at].special)
            clear = NULL;
        if (points[at].special || points[at].marginal)
            continue;
        if (clear && clear->unstable != points[at].unstable)
            hz_diagram_add_gap(
                explorer, diagram,
                hz_format(&explorer->system.arena,
                          "the stability of %s changes at a point that could not be located",
                          branch->name),
                clear->p);
        clear = &points[at];
    }
}

static void audit_turns(hz_explorer *explorer, hz_diagram *diagram, const hz_branch *branch)
{
    const hz_branch_point *extreme = branch->points.items;
    double heading = 0;
    HZ_EACH (const hz_branch_point, point, branch->points) {
        const double advance = fraction_of(diagram, point->p) - fraction_of(diagram, extreme->p);
        if (advance * heading <= 0 && fabs(advance) < WAVER)
            continue;
        if (advance * heading < 0 && !is_listed(diagram, fraction_of(diagram, extreme->p), WAVER))
            hz_diagram_add_gap(explorer, diagram,
                               hz_format(&explorer->system.arena,
                                         "%s turns at a point that could not be told",
                                         branch->name),
                               extreme->p);
        heading = advance;
        extreme = point;
    }
}

/* How often the piece's branches cross the value; -1 if one of them ends too near to it. */
static int crossings(const hz_diagram *diagram, int piece, double fraction)
{
    const double p = hz_axis_value(&diagram->line.axis, fraction);
    int count = 0;
    HZ_EACH (const hz_branch, branch, diagram->branches)
        for (int at = 0; branch->piece == piece && at < branch->points.count; at++) {
            const hz_branch_point *point = &branch->points.items[at];
            if ((at == 0 || at + 1 == branch->points.count) &&
                fabs(fraction_of(diagram, point->p) - fraction) < MARGIN)
                return -1;
            count += at > 0 && (point[-1].p < p) != (point->p < p);
        }
    return count;
}

static void audit_tally(hz_explorer *explorer, hz_diagram *diagram, const hz_tally *tally)
{
    for (int piece = 0; piece < explorer->search.pieces.list.count; piece++) {
        const int count = crossings(diagram, piece, tally->fraction);
        if (count >= 0 &&
            (count < tally->counts[piece] || (count > tally->counts[piece] && tally->exhaustive)))
            hz_diagram_add_gap(explorer, diagram,
                               count < tally->counts[piece]
                                   ? "the search finds an equilibrium that is on no branch"
                                   : "the branches hold more equilibria than the search finds",
                               hz_axis_value(&diagram->line.axis, tally->fraction));
    }
}

static bool shares_point(const hz_branch *branch, const hz_branch_point *point)
{
    bool alike = false;
    for (int at = 1; at < branch->points.count; at++) {
        const hz_branch_point *own = &branch->points.items[at];
        alike |= (own[-1].p < point->p) != (own->p < point->p) && own->unstable == point->unstable;
    }
    return alike && !point->marginal &&
           hz_branch_passes(branch->problem, &branch->path, point->point);
}

/* Where two branches cross at a small angle, a path may leave on the wrong one. */
static void audit_overlap(hz_explorer *explorer, hz_diagram *diagram, const hz_branch *branch)
{
    for (const hz_branch *other = diagram->branches.items; other < branch; other++) {
        int shared = 0;
        for (int k = 1; other->piece == branch->piece && k < OVERLAP_SAMPLES; k++) {
            const hz_branch_point *point =
                &branch->points.items[branch->points.count * k / OVERLAP_SAMPLES];
            if (!is_listed(diagram, fraction_of(diagram, point->p), NEAR_CROSSING) &&
                shares_point(other, point) && ++shared == 2)
                hz_diagram_add_gap(explorer, diagram, "two branches overlap", point->p);
        }
    }
}

void hz_audit_diagram(hz_explorer *explorer, hz_diagram *diagram, hz_tallies tallies)
{
    HZ_EACH (const hz_branch, branch, diagram->branches) {
        audit_counts(explorer, diagram, branch);
        audit_turns(explorer, diagram, branch);
        if (diagram->completeness > HZ_EXHAUSTIVE)
            audit_overlap(explorer, diagram, branch);
    }
    for (int k = 0; k < tallies.count && diagram->gaps.count == 0; k++)
        if (!is_listed(diagram, tallies.items[k].fraction, MARGIN))
            audit_tally(explorer, diagram, &tallies.items[k]);
}
