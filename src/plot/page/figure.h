/* A figure as data: panels of lines, areas and marks, and a legend. hz_figure_write lays it out. */
#ifndef HZ_PLOT_FIGURE_H
#define HZ_PLOT_FIGURE_H

#include "analysis/axis.h"
#include "plot/page/canvas.h"

typedef enum { HZ_LEGEND_BELOW, HZ_LEGEND_RIGHT, HZ_LEGEND_NONE } hz_legend_place;

/* In points, by default. */
enum { HZ_FONT_SIZE = 9 };

/* The user's choices. Zero is the default of each. */
typedef struct {
    double width, height; /* in millimetres */
    double font_size, dpi;
    bool sans, grey, region_labels, full_names, no_parameters;
    const char *title, *x_label, *y_label;
    hz_legend_place legend;
} hz_style;

typedef enum {
    HZ_SOLID,
    HZ_DASHED,
    HZ_DOTTED,
    HZ_DASH_DOT,
    HZ_LONG_DASH,
    HZ_DASH_DOT_DOT,
    HZ_DASH_COUNT
} hz_dash;
typedef enum {
    HZ_CIRCLE,
    HZ_SQUARE,
    HZ_TRIANGLE,
    HZ_DIAMOND,
    HZ_WEDGE,
    HZ_STAR,
    HZ_CROSS
} hz_shape;

typedef enum {
    HZ_AREA,  /* a polygon */
    HZ_ARROW, /* from the first point in the direction of the second, at a fixed length */
    HZ_BAND,  /* a line that lies under the others */
    HZ_LINE,
    HZ_DOTS, /* one at each point, as wide as a line would be */
    HZ_MARK, /* one point */
    HZ_WORD  /* only a label, at one point */
} hz_item_kind;

typedef struct {
    hz_item_kind kind;
    hz_colour colour;
    double width; /* a line of none only carries its label */
    hz_dash dash;
    hz_shape shape;
    bool hollow; /* a mark */
    bool arrow;  /* a line has a head part of the way along; a word stands off, and points */
    int hatch;   /* an area; 0 for none */
    int side;    /* a word stands just left (-1) or right (1) of its point; with 0 it may move */
} hz_look;

typedef struct {
    hz_look look;
    hz_polyline points; /* in the panel's units */
    const char *label;  /* typeset, or NULL; put where it covers least */
} hz_item;

typedef struct {
    const char *label;
    double low, high; /* equal: fit the items */
    bool log;
} hz_scale_spec;

typedef struct {
    hz_scale_spec x, y;
    const char *caption;
    bool bare;       /* no frame and no ticks */
    hz_strings rows; /* names that stand at y = 0, -1, -2, ... in place of numbers */
    HZ_LIST(hz_item) items;
} hz_panel;

typedef struct {
    hz_look look;
    const char *text;
} hz_legend_entry;

enum { HZ_HUES = 8 };

typedef struct {
    hz_arena arena;
    hz_style style;
    const hz_model *model;
    const char *hue_owners[HZ_HUES]; /* the equilibria that have taken each */
    const char *title, *note;        /* typeset */
    HZ_LIST(hz_panel) panels;
    int columns;   /* of panels; 0 is one */
    double aspect; /* a panel's height over its width; 0 for the default */
    HZ_LIST(hz_legend_entry) legend;
    hz_panel spare; /* stands in when memory runs out */
} hz_figure;

#define HZ_BLACK 0x000000U
#define HZ_GREY 0x8A8A8AU
#define HZ_BLUE 0x004488U
#define HZ_RED 0xBB3311U
#define HZ_GREEN 0x117733U
#define HZ_PURPLE 0x882288U

/* Takes the title from the model, and notes the parameters that are not in `varying`. */
void hz_figure_init(hz_figure *figure, const hz_style *style, const hz_model *model,
                    hz_strings varying);
void hz_figure_free(hz_figure *figure);

/* Valid until the next panel is added. */
hz_panel *hz_figure_panel(hz_figure *figure, hz_scale_spec x, hz_scale_spec y);
hz_scale_spec hz_scale_of_axis(hz_figure *figure, const hz_axis *axis);
hz_scale_spec hz_scale_named(hz_figure *figure, const char *formula);

void hz_figure_add(hz_figure *figure, hz_panel *panel, hz_look look, hz_polyline points,
                   const char *label);
void hz_figure_point(hz_figure *figure, hz_panel *panel, hz_look look, hz_xy point,
                     const char *label);

void hz_figure_segment(hz_figure *figure, hz_panel *panel, hz_look look, hz_xy from, hz_xy to);

/* A faint line at y = 0, between these values of x. */
void hz_figure_zero_line(hz_figure *figure, hz_panel *panel, double from, double to);

/* Adds a legend entry, unless one has this text. */
void hz_figure_explain(hz_figure *figure, hz_look look, const char *text);

hz_look hz_line_look(hz_colour colour, double width, hz_dash dash);
hz_look hz_mark_look(hz_shape shape, hz_colour colour, bool hollow);

/* The look of the index-th of several lines, distinct to the colour-blind; and of areas in grey. */
hz_look hz_series_look(int index);
hz_look hz_grey_area_look(int index);

hz_status hz_figure_write(hz_figure *figure, hz_file_format format, FILE *out, hz_error *error);

#endif
