#include "plot/figures/marks.h"

static const struct {
    const char *letters, *words;
    hz_shape shape;
    hz_dash dash;
    double width;
    hz_colour colour; /* of its curve */
} STYLES[] = {
    [HZ_FOLD] = {"F", "fold", HZ_TRIANGLE, HZ_DASH_DOT, 0.9, HZ_BLACK},
    [HZ_TRANSCRITICAL] = {"T", "transcritical", HZ_SQUARE, HZ_SOLID, 0.6, HZ_BLACK},
    [HZ_PITCHFORK] = {"P", "pitchfork", HZ_DIAMOND, HZ_LONG_DASH, 0.7, HZ_BLACK},
    [HZ_BRANCH_POINT] = {"B", "branch point", HZ_WEDGE, HZ_LONG_DASH, 0.4, HZ_BLACK},
    [HZ_HOPF] = {"H", "Hopf", HZ_CIRCLE, HZ_SOLID, 1.5, HZ_BLACK},
    [HZ_BORDER] = {"K", "border collision", HZ_CROSS, HZ_DASH_DOT_DOT, 0.7, HZ_BLACK},
    [HZ_ESCAPE] = {"", "escape to infinity", HZ_CROSS, HZ_DOTTED, 0.7, HZ_BLACK},
    [HZ_SINGULAR] = {"S", "singular point", HZ_STAR, HZ_DASH_DOT_DOT, 1.1, HZ_BLACK},
    [HZ_CYCLE_FOLD] = {"FC", "fold of cycles", HZ_WEDGE, HZ_DASH_DOT, 1.1, HZ_BLUE},
    [HZ_PERIOD_DOUBLING] = {"PD", "period doubling", HZ_DIAMOND, HZ_LONG_DASH, 1, HZ_GREEN},
    [HZ_TORUS] = {"NS", "torus", HZ_STAR, HZ_DASH_DOT_DOT, 1, HZ_PURPLE},
    [HZ_CONNECTION] = {"C", "connection", HZ_CROSS, HZ_SOLID, 1, HZ_RED},
    [HZ_BOGDANOV_TAKENS] = {"BT", "Bogdanov–Takens", HZ_SQUARE, HZ_SOLID, 0, HZ_BLACK},
    [HZ_CUSP] = {"CP", "cusp", HZ_TRIANGLE, HZ_SOLID, 0, HZ_BLACK},
    [HZ_BAUTIN] = {"GH", "Bautin", HZ_CIRCLE, HZ_SOLID, 0, HZ_BLACK},
    [HZ_ZERO_HOPF] = {"ZH", "zero-Hopf", HZ_DIAMOND, HZ_SOLID, 0, HZ_BLACK},
    [HZ_DOUBLE_HOPF] = {"HH", "double Hopf", HZ_STAR, HZ_SOLID, 0, HZ_BLACK}};

static const char *words_for(hz_figure *figure, hz_bifurcation type, int sign)
{
    return type == HZ_HOPF ? hz_format(&figure->arena, "%s Hopf", hz_criticality_name(sign))
                           : STYLES[type].words;
}

void hz_mark_bifurcation(hz_figure *figure, hz_panel *panel, hz_bifurcation type, int sign,
                         hz_xy place)
{
    const bool hopf = type == HZ_HOPF;
    const hz_look look = hz_mark_look(STYLES[type].shape, hopf && sign == 0 ? HZ_GREY : HZ_BLACK,
                                      hopf ? sign > 0 : type >= HZ_CYCLE_FOLD);
    hz_figure_point(figure, panel, look, place, STYLES[type].letters);
    hz_figure_explain(
        figure, look,
        hz_format(&figure->arena, "%s: %s", STYLES[type].letters, words_for(figure, type, sign)));
}

void hz_draw_boundary(hz_figure *figure, hz_panel *panel, hz_bifurcation type, int sign,
                      hz_polyline path)
{
    const hz_look look = hz_line_look(STYLES[type].colour, STYLES[type].width,
                                      type != HZ_HOPF || sign < 0 ? STYLES[type].dash
                                      : sign > 0                  ? HZ_DASHED
                                                                  : HZ_DOTTED);
    hz_figure_add(figure, panel, look, path, NULL);
    hz_figure_explain(figure, look, words_for(figure, type, sign));
}
