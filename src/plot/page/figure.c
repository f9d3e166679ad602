#include "plot/page/figure.h"

void hz_figure_init(hz_figure *figure, const hz_style *style, const hz_model *model,
                    hz_strings varying)
{
    *figure = (hz_figure){.style = *style, .model = model};
    const char *title = style->title ? style->title : model->title;
    figure->title = title ? hz_valid_text(&figure->arena, title) : NULL;
    figure->note =
        style->no_parameters ? NULL : hz_typeset_parameters(&figure->arena, model, varying);
}

void hz_figure_free(hz_figure *figure)
{
    hz_arena_free(&figure->arena);
}

hz_panel *hz_figure_panel(hz_figure *figure, hz_scale_spec x, hz_scale_spec y)
{
    if (figure->style.x_label)
        x.label = hz_valid_text(&figure->arena, figure->style.x_label);
    if (figure->style.y_label)
        y.label = hz_valid_text(&figure->arena, figure->style.y_label);
    return HZ_PUSH(&figure->arena, figure->panels, ((hz_panel){.x = x, .y = y}))
               ? &figure->panels.items[figure->panels.count - 1]
               : &figure->spare;
}

hz_scale_spec hz_scale_of_axis(hz_figure *figure, const hz_axis *axis)
{
    return (hz_scale_spec){hz_typeset_name(&figure->arena, axis->parameter->name), axis->low,
                           axis->high, axis->log};
}

hz_scale_spec hz_scale_named(hz_figure *figure, const char *formula)
{
    return (hz_scale_spec){.label = hz_typeset_formula(&figure->arena, formula)};
}

void hz_figure_add(hz_figure *figure, hz_panel *panel, hz_look look, hz_polyline points,
                   const char *label)
{
    if (points.count > 0)
        HZ_APPEND(&figure->arena, panel->items, ((hz_item){look, points, label}));
}

void hz_figure_point(hz_figure *figure, hz_panel *panel, hz_look look, hz_xy point,
                     const char *label)
{
    hz_polyline path = {0};
    HZ_APPEND(&figure->arena, path, point);
    hz_figure_add(figure, panel, look, path, label);
}

void hz_figure_segment(hz_figure *figure, hz_panel *panel, hz_look look, hz_xy from, hz_xy to)
{
    hz_polyline path = {0};
    HZ_APPEND(&figure->arena, path, from);
    HZ_APPEND(&figure->arena, path, to);
    hz_figure_add(figure, panel, look, path, NULL);
}

void hz_figure_zero_line(hz_figure *figure, hz_panel *panel, double from, double to)
{
    hz_figure_segment(figure, panel, hz_line_look(HZ_GREY, 0.4, HZ_SOLID), (hz_xy){from, 0},
                      (hz_xy){to, 0});
}

void hz_figure_explain(hz_figure *figure, hz_look look, const char *text)
{
    HZ_EACH (const hz_legend_entry, entry, figure->legend)
        if (hz_same(entry->text, text))
            return;
    HZ_APPEND(&figure->arena, figure->legend, ((hz_legend_entry){look, text}));
}

hz_look hz_line_look(hz_colour colour, double width, hz_dash dash)
{
    return (hz_look){.kind = HZ_LINE, .colour = colour, .width = width, .dash = dash};
}

hz_look hz_mark_look(hz_shape shape, hz_colour colour, bool hollow)
{
    return (hz_look){.kind = HZ_MARK, .colour = colour, .shape = shape, .hollow = hollow};
}

hz_look hz_series_look(int index)
{
    static const hz_colour COLOURS[] = {HZ_BLUE,  HZ_RED,   HZ_GREEN, HZ_PURPLE,
                                        0x997700, 0x33AACC, HZ_BLACK};
    return hz_line_look(COLOURS[index % HZ_COUNT(COLOURS)], 1, (hz_dash)(index % HZ_DASH_COUNT));
}

hz_look hz_grey_area_look(int index)
{
    static const hz_colour GREYS[] = {0xFFFFFF, 0xDDDDDD, 0xB4B4B4};
    return (hz_look){.kind = HZ_AREA,
                     .colour = GREYS[index % HZ_COUNT(GREYS)],
                     .hatch = index < HZ_COUNT(GREYS) ? 0 : 1 + (index - HZ_COUNT(GREYS)) % 5};
}
