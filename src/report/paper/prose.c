/* Text for LaTeX. Whatever a user wrote stays text, in the fonts that every installation has. */
#include "analysis/equilibria/naming.h"
#include "lang/greek.h"
#include "lang/parser.h"
#include "report/paper/writer.h"

#include <ctype.h>
#include <string.h>

/* In characters: a longer word may break. */
enum { LONGEST_WORD = 24 };

/* Latin letters and punctuation, but for those that Computer Modern cannot make. */
static bool is_typeset(unsigned code)
{
    static const unsigned MISSING[] = {
        0xD0,  0xD7,  0xDE,  0xF0,  0xF7,  0xFE,  0x104, 0x105, 0x110, 0x111, 0x118, 0x119, 0x126,
        0x127, 0x12E, 0x12F, 0x138, 0x13F, 0x140, 0x149, 0x14A, 0x14B, 0x166, 0x167, 0x172, 0x173};
    for (int k = 0; k < HZ_COUNT(MISSING); k++)
        if (code == MISSING[k])
            return false;
    return (code >= ' ' && code < 0x7F) || (code >= 0xC0 && code < 0x17F) || code == 0x2013 ||
           code == 0x2014 || code == 0x2018 || code == 0x2019 || code == 0x201C || code == 0x201D;
}

static void add_character(hz_text *text, unsigned code, const char *bytes, int length)
{
    if (code < 0x80 && strchr("#%&_{}", (int)code))
        hz_text_add(text, "\\%c", (char)code);
    else if (code < 0x80 && strchr("$\\^~<>|\"`", (int)code))
        hz_text_add(text, "\\texttt{\\char%u}", code);
    else if (code == '[' || code == ']' ||
             code == '*') /* they would be read as arguments after \\ */
        hz_text_add(text, "{%c}", (char)code);
    else if (hz_greek_name(code))
        hz_text_add(text, "$%s$", hz_latex_name(text->arena, hz_greek_name(code)));
    else if (is_typeset(code))
        hz_text_add(text, "%.*s", length, bytes);
    else
        hz_text_add(text, "{[U+%04X]}\\allowbreak{}", code);
}

const char *hz_latex_text(hz_arena *arena, const char *text)
{
    hz_text result = {.arena = arena};
    int unbroken = 0;
    for (const char *at = hz_valid_text(arena, text); *at;) {
        const char *start = at;
        const unsigned code = hz_utf8_next(&at);
        unbroken = code == ' ' ? 0 : unbroken + 1;
        hz_text_add(&result, "%s", unbroken > LONGEST_WORD ? "\\allowbreak{}" : "");
        add_character(&result, code, start, (int)(at - start));
    }
    return hz_text_string(&result);
}

/* No more than tell it from its neighbours, so that 1e9 is not written out. */
static int digits_needed(double value, int most)
{
    enum { PLAIN_DIGITS = 5 };
    int digits = most < PLAIN_DIGITS ? most : PLAIN_DIGITS;
    while (digits < most && hz_parse_double(hz_rounded(value, digits).text, NULL) != value)
        digits++;
    return digits;
}

const char *hz_latex_number(hz_arena *arena, double value, int digits)
{
    if (!isfinite(value))
        return "\\textrm{--}";
    const char *size =
        hz_format(arena, "%s", hz_rounded(fabs(value), digits_needed(value, digits)).text);
    return hz_format(arena, "%s%s", value < 0 ? "-" : "",
                     hz_latex_inline(arena, hz_number_tree(arena, size), NULL));
}

/* A name that is a word, such as "endemic", becomes a subscript. */
const char *hz_latex_equilibrium(const hz_writer *self, const char *name)
{
    name = hz_short_name(self->arena, self->study->model, name);
    const char *base = hz_split_name(self->arena, name).base;
    return strlen(base) > 2 && !hz_greek_letter(base, (int)strlen(base))
               ? hz_format(self->arena, "E_{\\textnormal{%s}}", hz_latex_text(self->arena, name))
               : hz_latex_name(self->arena, name);
}

bool hz_write_failure(const hz_writer *self, const char *what, const hz_error *error)
{
    const char *line = hz_format(self->arena, "%.*s", (int)strcspn(error->message, "\n"),
                                 error->message),
               *cause = strstr(line, ": ");
    if (error->status != HZ_OK)
        fprintf(self->out, "%s: %s.\n\n", what,
                hz_latex_text(self->arena,
                              cause && hz_starts_with(line, self->study->model->source->name)
                                  ? cause + 2
                                  : line));
    return error->status != HZ_OK;
}

static hz_tree parsed(const hz_writer *self, const char *text)
{
    hz_error error = {0};
    return hz_parse_formula(&(hz_log){.arena = self->arena, .error = &error}, "step", text);
}

static bool is_relation(const char *word)
{
    return *word && strspn(word, "<=>") == strlen(word);
}

static bool is_operator(const char *word)
{
    return is_relation(word) || hz_same(word, "+") || hz_same(word, "-");
}

/* "a" and "A" are articles unless an operator stands beside them. */
static bool is_operand(const hz_writer *self, const char *word, bool by_operator)
{
    const size_t length = strlen(word),
                 letters = strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (letters == length)
        return length == 1 ? by_operator || tolower((unsigned char)*word) != 'a'
                           : hz_greek_letter(word, (int)length) ||
                                 hz_model_symbol(self->study->model, word);
    return word[length - 1] == '\''
               ? hz_model_symbol(self->study->model,
                                 hz_format(self->arena, "%.*s", (int)length - 1, word)) != NULL
               : !(letters > 2 && word[letters] == '-') && parsed(self, word);
}

/* Up to a blank outside brackets. Any punctuation at its end is put in `tail`. */
static const char *next_word(hz_arena *arena, const char **at, const char **tail)
{
    const char *start = *at + strspn(*at, " "), *end = start;
    for (int depth = 0; *end && (depth > 0 || *end != ' '); end++)
        depth += (*end == '(' || *end == '[') - (*end == ')' || *end == ']');
    *at = end;
    while (end > start && strchr(".,;:", end[-1]))
        end--;
    *tail = hz_format(arena, "%.*s", (int)(*at - end), end);
    return hz_format(arena, "%.*s", (int)(end - start), start);
}

typedef struct {
    const hz_writer *writer;
    hz_text done, formula, side; /* the last is still in the language of cases */
} prose;

static void end_side(prose *self)
{
    hz_arena *arena = self->writer->arena;
    const char *text = hz_text_string(&self->side);
    const bool prime = *text && text[strlen(text) - 1] == '\'';
    hz_tree tree =
        *text ? parsed(self->writer, hz_format(arena, "%.*s", (int)strlen(text) - prime, text))
              : NULL;
    if (*text)
        hz_text_add(&self->formula,
                    !tree   ? "\\textrm{%s}"
                    : prime ? "%s'"
                            : "%s",
                    tree ? hz_latex_inline(arena, tree, NULL) : hz_latex_text(arena, text));
    self->side = (hz_text){.arena = arena};
}

static void end_formula(prose *self)
{
    end_side(self);
    if (self->formula.length > 0)
        hz_text_add(&self->done, "%s$%s$", self->done.length ? " " : "",
                    hz_text_string(&self->formula));
    self->formula = (hz_text){.arena = self->writer->arena};
}

static bool names_an_equilibrium(const hz_writer *self, const char *word)
{
    HZ_EACH (const hz_short_form, form, self->study->conditions.forms)
        if (hz_same(form->name, word))
            return true;
    return false;
}

const char *hz_latex_prose(const hz_writer *self, const char *text)
{
    hz_arena *arena = self->arena;
    prose line = {self, {.arena = arena}, {.arena = arena}, {.arena = arena}};
    bool after_operator = false;
    for (const char *tail = "", *ahead = NULL, *unused = NULL;
         text[strspn(text, " ")] && !arena->failed;) {
        const char *word = next_word(arena, &text, &tail);
        ahead = text;
        const bool sign = is_operator(word), named = names_an_equilibrium(self, word),
                   operand =
                       !sign && !named && *word &&
                       is_operand(self, word,
                                  after_operator || is_operator(next_word(arena, &ahead, &unused)));
        if (!sign && !(operand && after_operator))
            end_formula(&line);
        if (is_relation(word)) {
            end_side(&line);
            hz_text_add(&line.formula, " %s ",
                        hz_same(word, "<=")   ? "\\le"
                        : hz_same(word, ">=") ? "\\ge"
                                              : word);
        } else if (sign || operand) {
            hz_text_add(&line.side, " %s", word);
        } else {
            hz_text_add(&line.done, named ? "%s$%s$" : "%s%s", line.done.length ? " " : "",
                        named                                 ? hz_latex_equilibrium(self, word)
                        : hz_same(word, "Poincare-Bendixson") ? "Poincar\\'e--Bendixson"
                                                              : hz_latex_text(arena, word));
        }
        after_operator = sign;
        if (*tail)
            end_formula(&line);
        hz_text_add(&line.done, "%s", tail);
    }
    end_formula(&line);
    return hz_text_string(&line.done);
}
