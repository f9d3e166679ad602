/* cairo writes one element a line. Its properties are in a style attribute before version 1.18,
 * and are attributes of their own from then on. */
#include "plot/svg.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *id;
    shape outline;
    char letter;
    bool vertical;
    double size;
} glyph;

typedef HZ_LIST(glyph) glyphs;

/* Outlines are rounded to 1/64 point, and letters with as many nodes differ by far more. */
static const double MISFIT = 0.04;

static const char *property(const char *element, const char *name)
{
    for (const char *at = element; (at = strstr(at + 1, name));) {
        const char *end = at + strlen(name);
        if (strchr(" \";", at[-1]) && (*end == ':' || *end == '=')) {
            end += *end == ':' ? 1 : 2;
            return text("%.*s", (int)strcspn(end, ";\""), end);
        }
    }
    return "";
}

/* Reads the next number, past whatever else comes first. */
static bool next_number(const char **at, double *value)
{
    char *end = NULL;
    *at += strcspn(*at, "-0123456789");
    *value = strtod(*at, &end);
    const bool found = end > *at;
    *at = end;
    return found;
}

static void add_point(shape *to, point p)
{
    const bool first = to->points.count == 0;
    to->low = first ? p : (point){fmin(to->low.x, p.x), fmin(to->low.y, p.y)};
    to->high = first ? p : (point){fmax(to->high.x, p.x), fmax(to->high.y, p.y)};
    HZ_APPEND(test_arena(), to->points, p);
}

static shape read_path(const char *element, double height)
{
    const bool hollow = !strcmp(property(element, "fill"), "none");
    const char *matrix = property(element, "transform"), *nodes = property(element, "d"),
               *colour = property(element, hollow ? "stroke" : "fill");
    shape path = {.kind = hollow ? STROKE : FILL};
    double m[6] = {1, 0, 0, 1, 0, 0}, x = 0, y = 0;
    for (int i = 0; i < 6 && next_number(&matrix, &x); i++)
        m[i] = x;
    while (next_number(&colour, &x))
        path.colour = path.colour << 8 | (unsigned)lround(2.55 * x);
    while (next_number(&nodes, &x) && next_number(&nodes, &y))
        add_point(&path,
                  (point){m[0] * x + m[2] * y + m[4], height - (m[1] * x + m[3] * y + m[5])});
    return path;
}

/* The relative distance of one outline from c times another, for the best c of this direction. */
static double misfit(const shape *seen, const shape *known, double complex direction, double *scale)
{
    double across = 0, seen_norm = 0, known_norm = 0;
    for (int i = 0; i < seen->points.count; i++) {
        const point a = seen->points.items[i], b = known->points.items[i];
        across += creal((a.x - a.y * I) * direction * (b.x + b.y * I));
        seen_norm += a.x * a.x + a.y * a.y;
        known_norm += b.x * b.x + b.y * b.y;
    }
    *scale = across / known_norm;
    return across > 0 ? sqrt(fabs(1 - across * across / (seen_norm * known_norm))) : 1;
}

static void recognise(glyph *seen, glyphs specimen)
{
    double best = MISFIT, scale = 0;
    seen->letter = '?';
    HZ_EACH (const glyph, known, specimen)
        for (int turned = 0;
             turned < 2 && known->outline.points.count == seen->outline.points.count; turned++) {
            const double error = misfit(&seen->outline, &known->outline, turned ? I : 1, &scale);
            if (error < best) {
                best = error;
                *seen = (glyph){seen->id, seen->outline, known->letter, turned, scale};
            }
        }
}

static const char *next_line(const char **at)
{
    const char *line = text("%.*s", (int)strcspn(*at, "\n"), *at);
    *at += strlen(line) + ((*at)[strlen(line)] == '\n');
    return line;
}

/* The glyphs that have an outline. Leaves *at past the definitions. */
static glyphs read_glyphs(const char **at)
{
    glyphs list = {0};
    for (const char *line = "", *id = ""; **at && !strstr(line, "</defs>");) {
        line = next_line(at);
        id = *property(line, "id") ? property(line, "id") : id;
        if (*property(line, "d"))
            HZ_APPEND(test_arena(), list, ((glyph){.id = id, .outline = read_path(line, 0)}));
    }
    return list;
}

static const glyph *glyph_used(glyphs list, const char *line)
{
    const char *link = property(line, "xlink:href");
    HZ_EACH (const glyph, one, list)
        if (*link && !strcmp(one->id, link + 1))
            return one;
    return NULL;
}

/* The title shows the upright letters, and the subscripts of a parameter the italic ones. A ~
 * stands for the minus sign, which is read as a hyphen. */
static glyphs read_specimen(const char *font)
{
    static const char UPRIGHT[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHJKLMNOPQRSTUVWXYZ"
                                  "0123456789.,:;()=/*+'-~",
                      ITALIC[] = "E_H_K_N_a_b_k_m_r_s_t_u_w_x_y_z";
    const char *title = "", *letters = text("%sE%s", replaced(UPRIGHT, "~", "-"),
                                            replaced(ITALIC + 2, "_", ","));
    for (const char *letter = UPRIGHT; *letter; letter++) /* apart, against ligatures */
        title = text("%s %c", title, *letter);
    save("specimen.case", text("title \"%s\"\nparam %s = 1\nx' = -%s*x\ninit x = 1\n",
                               replaced(replaced(title, "'", "′"), "~", "−"), ITALIC, ITALIC));
    printed("simulate specimen.case --until 1 --size double --font %s -o specimen.svg", font);
    const char *at = contents("specimen.svg");
    const glyphs all = read_glyphs(&at);
    glyphs specimen = {0};
    while (*at && *letters) {
        const glyph *used = glyph_used(all, next_line(&at));
        if (used)
            HZ_APPEND(test_arena(), specimen,
                      ((glyph){.outline = used->outline, .letter = *letters++}));
    }
    ck_assert_str_eq(letters, "");
    return specimen;
}

static void add_letter(shape *to, const glyph *letter, point start)
{
    add_point(to, start);
    to->words = text("%s%c", to->words, letter->letter);
    to->vertical |= letter->vertical;
    to->size = fmax(to->size, letter->size);
}

drawing read_svg(const char *path, const char *font)
{
    const glyphs specimen = font ? read_specimen(font) : (glyphs){0};
    const char *at = contents(path);
    ck_assert_msg(strstr(at, "<svg ") && strstr(at, "</svg>"), "%s is no whole SVG", path);
    drawing page = {.width = strtod(property(at, "width"), NULL),
                    .height = strtod(property(at, "height"), NULL)};
    const glyphs all = read_glyphs(&at);
    HZ_EACH (glyph, one, all)
        recognise(one, specimen);
    shape span = {.kind = TEXT, .words = ""};
    while (*at) {
        const char *line = next_line(&at);
        const glyph *letter = glyph_used(all, line);
        if (letter) {
            add_letter(&span, letter,
                       (point){strtod(property(line, "x"), NULL),
                               page.height - strtod(property(line, "y"), NULL)});
        } else if (strstr(line, "</g>") && span.points.count > 0) {
            HZ_APPEND(test_arena(), page.shapes, span);
            span = (shape){.kind = TEXT, .words = ""};
        } else if (*property(line, "d")) {
            HZ_APPEND(test_arena(), page.shapes, read_path(line, page.height));
        }
    }
    return page;
}
