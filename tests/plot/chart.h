/* A figure as its reader sees it. The axes are scaled by the numbers at their ticks, and colours
 * and marks mean what the legend says, so nothing depends on palette, font or layout. */
#ifndef TESTS_PLOT_CHART_H
#define TESTS_PLOT_CHART_H

#include "plot/svg.h"

/* A value v is drawn at origin + unit*v, or at origin + unit*log(v). */
typedef struct {
    double origin, unit;
    bool log;
    const char *label;
} scale;

typedef struct {
    point from, to;
    bool expected;
} segment;

typedef struct {
    const shape *sample; /* its first shape */
    const char *words;
} legend_entry;

typedef HZ_LIST(const shape *) shape_list;
typedef HZ_LIST(legend_entry) legend_entries;

typedef struct {
    const shape *frame;
    scale x, y;
    const char *caption;
    HZ_LIST(segment) lines, arrows;
    shape_list areas, marks, labels;
    legend_entries legend; /* the figure's */
} panel;

typedef struct {
    drawing page;
    const char *heading; /* the title and the fixed parameters */
    HZ_LIST(panel) panels;
    legend_entries legend;
} chart;

/* Saves the model as a.case, and reads the figure of `hurwitz CALL a.case`. It must have so many
 * panels. */
chart drawn(const char *model, const char *call, int panels);

point on_page(const panel *p, point value);
point centre_of(const shape *polygon);

/* Spaces do not count. */
void expect_words(const char *got, const char *wanted);
void expect_axes(const panel *p, const char *x_label, const char *y_label);

/* Exactly these entries, in any order. */
void expect_legend(const chart *figure, const char *const *wanted);
#define LEGEND(figure, ...) expect_legend(figure, (const char *const[]){__VA_ARGS__, NULL})

/* The legend's words for the colour at a place on the page. */
const char *area_at(const panel *p, point place);
void expect_area(const panel *p, double x, double y, const char *words);

/* A mark, which the legend explains by these words. */
void expect_mark(const panel *p, double x, double y, const char *words);

typedef point curve(double s);
#define CURVE(name, x, y)                                                                          \
    static point name(double s)                                                                    \
    {                                                                                              \
        return (point){x, y};                                                                      \
    }

typedef enum { SOLID, BROKEN } line_style;

/* The part of the curve that is in the frame is drawn all along, in that style. */
void expect_line(panel *p, line_style style, curve *line, double from, double to);
void expect_level(panel *p, line_style style, double y, double from, double to);
void expect_no_other_line(const panel *p);

#endif
