#include "plot/figures/palette.h"

#include "analysis/equilibria/naming.h"
#include "base/vector.h"

#include <string.h>

/* The areas are mostly of Paul Tol's "light" scheme, which is designed for colour-blind readers. */
static const hz_hue EQUILIBRIA[HZ_HUES] = {
    {0x77AADD, HZ_BLUE},  {0x44BB99, HZ_GREEN}, {0xEEDD88, 0x997700}, {0xFFAABB, 0xBB3366},
    {0xBBCC33, 0x667700}, {0xBB99DD, 0x6633AA}, {0xCCA080, 0x774411}, {0x66CCDD, 0x1188AA}};
static const hz_hue KINDS[] = {
    [HZ_EQUILIBRIUM] = {0x77AADD, HZ_BLACK},     [HZ_CYCLE] = {0xFF9955, 0xDD6600},
    [HZ_INVARIANT_TORUS] = {0xDD6677, 0xBB3366}, [HZ_CHAOS] = {0xAA77BB, 0x662288},
    [HZ_UNBOUNDED] = {0xB4B4B4, HZ_BLACK},       [HZ_UNKNOWN] = {0xEAEAEA, HZ_GREY}};
static const hz_colour NEUTRAL = 0xB4B4B4;

/* Shades are this far apart, within a span that ends at the palest. */
static const double SHADE_STEP = 0.45, SHADE_SPAN = 0.9, PALEST = 0.72;

hz_hue hz_equilibrium_hue(hz_figure *figure, const char *name)
{
    const unsigned wish = hz_name_number(figure->model, name);
    for (unsigned k = 0; k < HZ_HUES; k++) {
        const char **owner = &figure->hue_owners[(wish + k) % HZ_HUES];
        if (!*owner)
            *owner = hz_format(&figure->arena, "%s", name);
        if (hz_same(*owner, name))
            return EQUILIBRIA[(wish + k) % HZ_HUES];
    }
    return EQUILIBRIA[wish % HZ_HUES];
}

hz_hue hz_attractor_hue(hz_attractor_kind kind)
{
    return KINDS[kind];
}

static hz_colour mixed(hz_colour a, hz_colour b, double share)
{
    hz_colour colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |= (hz_colour)lround((1 - share) * (a >> shift & 255) + share * (b >> shift & 255))
                  << shift;
    return colour;
}

hz_colour hz_tint(hz_colour colour, double share)
{
    return mixed(colour, share < 0 ? HZ_BLACK : 0xFFFFFF, fabs(share));
}

/* An attractor on a face is a paler one of its kind. */
static hz_colour colour_of(hz_figure *figure, const hz_label *label)
{
    hz_attractor_kind kind = HZ_EQUILIBRIUM;
    while (label->kind && !hz_same(label->kind, hz_attractor_kind_name(kind)))
        kind++;
    return *label->name && !strchr(label->name, ' ')
               ? hz_equilibrium_hue(figure, label->name).area
               : hz_tint(KINDS[kind].area, *label->name && kind != HZ_UNKNOWN ? SHADE_STEP : 0);
}

hz_look hz_region_look(hz_figure *figure, const hz_region *region, int shade, int shades)
{
    hz_colour colour = NEUTRAL;
    int stable = 0;
    for (const hz_label *label = region->labels; label < region->labels + region->count; label++)
        if (label->stability == HZ_STABLE)
            colour = mixed(colour, colour_of(figure, label), 1.0 / ++stable);
    const double step = fmin(SHADE_STEP, (stable ? SHADE_SPAN : PALEST) / hz_max(1, shades - 1)),
                 first = fmin(stable ? 0 : PALEST, PALEST - step * (shades - 1));
    return (hz_look){.kind = HZ_AREA,
                     .colour = hz_tint(colour, first + step * shade),
                     .hatch = hz_min(hz_max(stable - 1, 0), 3)};
}

const char *hz_equilibrium_label(hz_figure *figure, const char *name)
{
    return hz_typeset_name(
        &figure->arena,
        figure->style.full_names ? name : hz_short_name(&figure->arena, figure->model, name));
}
