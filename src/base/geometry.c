#include "base/geometry.h"

#include "base/vector.h"

/* Liang and Barsky. */
bool hz_clip_segment(hz_rectangle frame, hz_xy *from, hz_xy *to)
{
    const hz_xy start = *from, along = {to->x - from->x, to->y - from->y};
    const double outward[] = {-along.x, along.x, -along.y, along.y};
    const double room[] = {start.x - frame.left, frame.right - start.x, start.y - frame.bottom,
                           frame.top - start.y};
    double enter = 0, leave = 1;
    for (int side = 0; side < 4; side++) {
        if (!isfinite(outward[side]) || (outward[side] == 0 && room[side] < 0))
            return false;
        if (outward[side] < 0)
            enter = fmax(enter, room[side] / outward[side]);
        else if (outward[side] > 0)
            leave = fmin(leave, room[side] / outward[side]);
    }
    if (enter > 0)
        *from = (hz_xy){start.x + enter * along.x, start.y + enter * along.y};
    if (leave < 1)
        *to = (hz_xy){start.x + leave * along.x, start.y + leave * along.y};
    return enter <= leave;
}

double hz_distance_to_segment(hz_xy point, hz_xy from, hz_xy to)
{
    const double dx = to.x - from.x, dy = to.y - from.y, square = dx * dx + dy * dy;
    const double along =
        square > 0 ? hz_clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / square, 0, 1)
                   : 0;
    return hypot(point.x - from.x - along * dx, point.y - from.y - along * dy);
}

/* Writes the points after `first` that stay, up to `last`, from index *kept on. Writing never
 * overtakes reading. */
static void simplify_between(hz_xy *points, hz_xy start, int first, int last, double tolerance,
                             int *kept)
{
    int farthest = -1;
    double greatest = tolerance;
    for (int i = first + 1; i < last; i++) {
        const double distance = hz_distance_to_segment(points[i], start, points[last]);
        if (distance > greatest) {
            greatest = distance;
            farthest = i;
        }
    }
    if (farthest < 0) {
        points[(*kept)++] = points[last];
        return;
    }
    const hz_xy corner = points[farthest];
    simplify_between(points, start, first, farthest, tolerance, kept);
    simplify_between(points, corner, farthest, last, tolerance, kept);
}

void hz_simplify_path(hz_polyline *path, double tolerance)
{
    enum { STRETCH = 1000 }; /* bounds the recursion */
    int kept = hz_min(path->count, 1);
    for (int first = 0; first + 1 < path->count; first += STRETCH)
        simplify_between(path->items, path->items[kept - 1], first,
                         hz_min(first + STRETCH, path->count - 1), tolerance, &kept);
    path->count = kept;
}

void hz_path_crossings(hz_arena *arena, hz_polyline path, double x, bool swapped,
                       hz_doubles *crossings)
{
    for (int i = 1; i < path.count; i++) {
        const hz_xy p = path.items[i - 1], q = path.items[i];
        const hz_xy a = swapped ? (hz_xy){p.y, p.x} : p, b = swapped ? (hz_xy){q.y, q.x} : q;
        if ((a.x <= x) != (b.x <= x))
            HZ_APPEND(arena, *crossings, a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x));
    }
}
