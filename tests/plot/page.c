/* Every command that draws obeys the options of style, and paints the same in each format. */
#include "cli/models.h"
#include "plot/chart.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *model, *call;
    int panels;
} FIGURES[] = {{FIELD, "equilibria", 2},
               {STOCK, "map -x r -y E --grid 8", 1},
               {STOCK, "sweep -x E", 1},
               {STOCK, "curves -x r -y E", 1},
               {STOCK, "check --claim always --samples 20", 1},
               {STOCK, "simulate --until 5 --from N=1 --from N=8", 1},
               {STOCK, "portrait", 1},
               {CIRCLE, "orbit", 1},
               {STOCK, "optimize -x E --maximize 'E*N'", 1}};

enum { ZLIB_HEADER = 2 };

typedef struct {
    int width, height;
    unsigned char *rows; /* each is a byte for its filter, and three a pixel */
} image;

static long big_endian(const char *bytes)
{
    const unsigned char *b = (const unsigned char *)bytes;
    return (long)b[0] << 24 | b[1] << 16 | b[2] << 8 | b[3];
}

/* gzip inflates a zlib stream if given its own header; it then objects only to the checksum. */
static FILE *start_inflating(void)
{
    FILE *file = fopen("deflated", "wb");
    ck_assert(file && fwrite("\x1f\x8b\x08\0\0\0\0\0\0\x03", 1, 10, file) == 10);
    return file;
}

static const char *finish_inflating(FILE *file)
{
    ck_assert(fputs("size", file) >= 0 && fclose(file) == 0);
    shell("gzip -dc <deflated >inflated");
    return contents("inflated");
}

static int predicted(int filter, int left, int up, int corner)
{
    const int a = abs(up - corner), b = abs(left - corner), c = abs(left + up - 2 * corner);
    const int paeth = a <= b && a <= c ? left : b <= c ? up : corner;
    return (const int[]){0, left, up, (left + up) / 2, paeth}[filter];
}

static image read_png(const char *path)
{
    const char *bytes = contents(path), *end = bytes + file_size(path);
    ck_assert(!strncmp(bytes, "\x89PNG", 4) && bytes[24] == 8 && bytes[25] == 2);
    ck_assert(!strncmp(end - 8, "IEND", 4));
    image png = {(int)big_endian(bytes + 16), (int)big_endian(bytes + 20), NULL};
    FILE *file = start_inflating();
    long header = ZLIB_HEADER;
    for (const char *chunk = bytes + 8; chunk < end; chunk += 12 + big_endian(chunk))
        if (!strncmp(chunk + 4, "IDAT", 4)) {
            fwrite(chunk + 8 + header, 1, (size_t)(big_endian(chunk) - header), file);
            header = 0;
        }
    png.rows = (unsigned char *)finish_inflating(file);
    const int stride = 1 + 3 * png.width;
    ck_assert_int_eq(file_size("inflated"), stride * png.height);
    for (int y = 0; y < png.height; y++) {
        unsigned char *row = png.rows + y * stride;
        for (int i = 1; i < stride; i++)
            row[i] += predicted(row[0], i > 3 ? row[i - 3] : 0, y ? row[i - stride] : 0,
                                y && i > 3 ? row[i - stride - 3] : 0);
    }
    return png;
}

static unsigned pixel(image png, const drawing *page, point place)
{
    const int x = (int)(place.x / page->width * png.width),
              y = (int)((1 - place.y / page->height) * png.height);
    const unsigned char *rgb = png.rows + y * (1 + 3 * png.width) + 1 + 3 * x;
    return (unsigned)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

/* Ink under the lines, but for the few that marks cover; and none at the corner of the page. */
static void expect_same_png(const chart *figure, double dpi)
{
    const image png = read_png("a.png");
    int lines = 0, inked = 0;
    ck_assert_double_eq_tol(png.width, figure->page.width * dpi / 72, 1);
    ck_assert_double_eq_tol(png.height, figure->page.height * dpi / 72, 1);
    HZ_EACH (const panel, p, figure->panels)
        HZ_EACH (const segment, line, p->lines) {
            const point middle = {(line->from.x + line->to.x) / 2, (line->from.y + line->to.y) / 2};
            inked += pixel(png, &figure->page, middle) != 0xFFFFFF;
            lines++;
        }
    ck_assert_msg(inked > 0.9 * lines, "%d of %d lines are in the PNG", inked, lines);
    ck_assert_uint_eq(pixel(png, &figure->page, (point){1, 1}), 0xFFFFFF);
}

/* Where the words first stand in a file, which may hold zeros. */
static long find(const char *path, const char *words)
{
    const char *bytes = contents(path);
    const long size = file_size(path);
    long at = 0;
    while (at < size && strncmp(bytes + at, words, strlen(words)) != 0)
        at++;
    ck_assert_msg(at < size, "%s lacks '%s'", path, words);
    return at;
}

/* cairo has the same operators in PDF and PostScript: S strokes a path, and B fills it too. */
static void expect_same_paths(const drawing *page, const char *program)
{
    int paths = 0, painted = 0;
    HZ_EACH (const shape, one, page->shapes)
        paths += one->kind != TEXT;
    for (const char *at = program; *at && at[1]; at++)
        painted += strchr(" \n", at[0]) && strchr("SB", at[1]) && at[2] && strchr(" \n", at[2]);
    ck_assert_int_eq(painted, paths);
}

static void expect_same_eps_and_pdf(const drawing *page)
{
    ck_assert(!strncmp(contents("a.eps"), "%!PS", 4) && !strncmp(contents("a.pdf"), "%PDF", 4));
    find("a.eps", text("%%%%BoundingBox: 0 0 %g %g\n", page->width, page->height));
    find("a.eps", "%%EOF");
    expect_same_paths(page, contents("a.eps") + find("a.eps", "%%EndPageSetup"));
    find("a.pdf", "%%EOF");
    const long start = find("a.pdf", "stream\n") + (long)strlen("stream\n") + ZLIB_HEADER;
    FILE *file = start_inflating();
    fwrite(contents("a.pdf") + start, 1, (size_t)(find("a.pdf", "\nendstream") - start), file);
    expect_same_paths(page, finish_inflating(file));
}

START_TEST(style_and_formats)
{
    const chart figure = drawn(FIGURES[_i].model,
                               text("%s --size 7x4in --font sans --font-size 11 --dpi 100 --grey "
                                    "--legend right --title Above --xlabel Along --ylabel Up "
                                    "--region-labels -o a.png -o a.eps -o a.pdf",
                                    FIGURES[_i].call),
                               FIGURES[_i].panels);
    ck_assert(figure.page.width == 7 * 72 && figure.page.height == 4 * 72);
    expect_words(figure.page.shapes.items[0].words, "Above");
    CLOSE(figure.page.shapes.items[0].size, 11.0 / 9, 0.02);
    HZ_EACH (const panel, p, figure.panels)
        expect_axes(p, "Along", "Up");
    HZ_EACH (const shape, one, figure.page.shapes)
        if (one->colour != 0x010101 * (one->colour & 255))
            ck_abort_msg("%06x is not grey", one->colour);
    ck_assert(figure.legend.count > 0);
    HZ_EACH (const legend_entry, entry, figure.legend)
        ck_assert_double_gt(entry->sample->low.x, figure.panels.items[0].frame->high.x);
    expect_same_png(&figure, 100);
    expect_same_eps_and_pdf(&figure.page);
}
END_TEST

START_TEST(the_default_style)
{
    const chart figure = drawn(STOCK, "map -x r -y E --grid 8 -o a.png", 1);
    const image png = read_png("a.png");
    const panel *p = figure.panels.items;
    ck_assert_double_eq_tol(figure.page.width, 120 * 72 / 25.4, 0.5);
    ck_assert_double_eq_tol(png.width, figure.page.width * 300 / 72, 1);
    ck_assert(p->labels.count == 0 && p->areas.count == 2 && figure.legend.count == 3);
    HZ_EACH (const legend_entry, entry, figure.legend)
        ck_assert_double_lt(entry->sample->high.y, p->frame->low.y);
    for (int i = 0; i < 2; i++) {
        const shape *area = p->areas.items[i];
        ck_assert_uint_ne(area->colour, 0x010101 * (area->colour & 255));
        ck_assert_uint_eq(pixel(png, &figure.page, centre_of(area)), area->colour);
    }
}
END_TEST

static const struct {
    const char *size;
    double millimetres;
} WIDTHS[] = {{"single", 85}, {"double", 175}, {"100mm", 100}, {"15x9cm", 150}};

START_TEST(a_bare_figure_of_each_width)
{
    const chart figure =
        drawn(STOCK, text("sweep -x E --size %s --title '' --legend none", WIDTHS[_i].size), 1);
    ck_assert_double_eq_tol(figure.page.width, WIDTHS[_i].millimetres * 72 / 25.4, 0.5);
    expect_words(figure.heading, "r = 2, K = 8");
    ck_assert_int_eq(figure.legend.count, 0);
}
END_TEST

/* The letters of one font are not read by the specimen of the other. */
START_TEST(the_fonts_differ)
{
    save("a.case", STOCK);
    printed("sweep a.case -x E --font sans -o a.svg");
    ck_assert_str_ne(read_svg("a.svg", "serif").shapes.items[0].words, "Stock");
}
END_TEST

TEST_GROUP(plot_page)
{
    tcase_add_loop_test(group, style_and_formats, 0, COUNT(FIGURES));
    tcase_add_test(group, the_default_style);
    tcase_add_loop_test(group, a_bare_figure_of_each_width, 0, COUNT(WIDTHS));
    tcase_add_test(group, the_fonts_differ);
}
