#include "analysis/attractors/catalogue.h"

#include "base/vector.h"

/* About so many points of a cloud are tried against another attractor. */
enum { OVERLAP_PROBES = 40 };

/* Two cycles with a point in common are one if their periods agree to this share. */
static const double SAME_PERIOD = 1e-4;

/* In sorting, maxima that agree to this share leave the order to the next state. */
static const double SAME_MAXIMUM = 1e-4;

int hz_number_at_rest(const hz_attractors *self, const hz_equilibrium *listed)
{
    for (int k = 0; listed && k < self->list.count; k++)
        if (self->list.items[k].listed == listed)
            return k;
    return -1;
}

bool hz_is_irregular(const hz_attractor *attractor)
{
    return attractor->kind == HZ_CHAOS || attractor->kind == HZ_INVARIANT_TORUS;
}

bool hz_lies_on(const hz_attractors *self, const hz_attractor *attractor, const double *point)
{
    return attractor->cloud.count > 0 && !attractor->neutral &&
           hz_distance_from(attractor, self->dynamics, self->scales, point, attractor->reach) <
               attractor->reach;
}

/* Most of the one's cloud is on the other. A rare excursion may be in either alone. */
static bool overlaps(const hz_attractors *self, const hz_attractor *known,
                     const hz_attractor *found)
{
    const int n = self->dynamics->flow.system->n;
    int score = 0, tried = 0;
    for (long at = 0; at < found->cloud.count;
         at += n * (1L + found->cloud.count / n / OVERLAP_PROBES), tried++)
        score += hz_lies_on(self, known, found->cloud.items + at);
    return 2 * score > tried;
}

static bool is_same(const hz_attractors *self, const hz_attractor *known, const hz_attractor *found)
{
    if (found->kind == HZ_UNKNOWN && hz_is_irregular(known))
        return overlaps(self, known, found);
    if (known->kind != found->kind || known->neutral != found->neutral)
        return false;
    if (found->kind >= HZ_UNBOUNDED || found->neutral)
        return true;
    if (known->listed && found->listed)
        return known->listed == found->listed;
    return hz_is_irregular(found) ? overlaps(self, known, found) || overlaps(self, found, known)
                                  : hz_close(known->period, found->period, SAME_PERIOD) &&
                                        hz_lies_on(self, known, found->point);
}

int hz_find_listed(const hz_attractors *self, const hz_attractor *found)
{
    int listed = -1;
    for (int k = 0; k < self->list.count && !self->arena->failed; k++)
        if ((listed < 0 || self->list.items[listed].kind == HZ_UNKNOWN) &&
            is_same(self, &self->list.items[k], found))
            listed = k;
    return listed;
}

/* Its number in the list, or -1 if memory runs out. The entry of a continuum grows to hold it, and
 * an irregular attractor takes the place of an unknown run that lay on it. */
int hz_intern_attractor(hz_attractors *self, hz_attractor found)
{
    const int listed = hz_find_listed(self, &found);
    if (listed >= 0) {
        const hz_attractor *known = &self->list.items[listed];
        for (int i = 0; found.neutral && i < self->dynamics->flow.system->n; i++) {
            known->min[i] = fmin(known->min[i], found.min[i]);
            known->max[i] = fmax(known->max[i], found.max[i]);
        }
        return listed;
    }
    for (int k = 0; hz_is_irregular(&found) && k < self->list.count; k++) {
        hz_attractor *old = &self->list.items[k];
        if (old->kind == HZ_UNKNOWN && overlaps(self, &found, old)) {
            found.starts = old->starts;
            *old = found;
            return k;
        }
    }
    return HZ_PUSH(self->arena, self->list, found) ? self->list.count - 1 : -1;
}

static bool comes_before(int n, const hz_attractor *a, const hz_attractor *b)
{
    if (a->kind != b->kind || !a->max || !b->max)
        return a->kind < b->kind;
    for (int i = 0; i < n; i++)
        if (!hz_close(a->max[i], b->max[i], SAME_MAXIMUM))
            return a->max[i] < b->max[i];
    return false;
}

void hz_sort_attractors(hz_attractors *self)
{
    hz_attractor *items = self->list.items;
    for (int k = 1; k < self->list.count; k++) {
        const hz_attractor own = items[k];
        int at = k;
        for (; at > 0 && comes_before(self->dynamics->flow.system->n, &own, &items[at - 1]); at--)
            items[at] = items[at - 1];
        items[at] = own;
    }
}
