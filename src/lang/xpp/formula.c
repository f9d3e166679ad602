#include "lang/xpp/formula.h"

#include "base/limits.h"
#include "lang/lexer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LOOSEST, PRODUCT, TIGHTEST, ATOM };

/* Calls of the parser for one file, since sums inside sums multiply them. */
enum { MAX_WORK = 2000000 };

/* Keeps the counter of a sum well inside a long. */
static const double MAX_SUM_START = 1e6;

typedef struct {
    hz_xpp_scope *scope;
    hz_arena *arena;
    const hz_xpp_line *line;
    const char *at;
    hz_trees formals;
    int number, depth;
    hz_tree counter; /* the value of i' inside a sum */
    bool failed;
} parser;

static hz_tree parse_level(parser *in, int level);

const char *hz_xpp_lower_case(hz_arena *arena, const char *name)
{
    char *copy = hz_substring(arena, name, (long)strlen(name));
    for (char *at = copy; at && *at; at++)
        *at = (char)(*at >= 'A' && *at <= 'Z' ? *at | 0x20 : *at);
    return copy ? copy : "";
}

const hz_xpp_name *hz_xpp_find(const hz_xpp_scope *scope, const char *name)
{
    const int index = hz_names_find(&scope->index, hz_xpp_lower_case(scope->log->arena, name));
    return index < 0 ? NULL : &scope->names.items[index];
}

int hz_xpp_name_length(const char *at)
{
    return hz_is_digit((unsigned char)*at)
               ? 0
               : (int)strspn(at, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
}

static hz_place here(const parser *in)
{
    return hz_xpp_place(in->line, in->at);
}

static hz_tree fail(parser *in, const char *hint, const char *message)
{
    if (!in->failed)
        hz_mistake(in->scope->log, here(in), hint, "%s", message);
    in->failed = true;
    return NULL;
}

static bool accept(parser *in, const char *text)
{
    in->at += strspn(in->at, " ");
    const bool found = !in->failed && !strncasecmp(in->at, text, strlen(text));
    in->at += found ? strlen(text) : 0;
    return found;
}

static hz_tree node(const parser *in, hz_syntax_kind kind, const char *text, int count,
                    const hz_tree *items)
{
    return hz_tree_new(in->arena, kind, in->line->place, text, count, items);
}

static hz_tree join(const parser *in, hz_tree left, const char *sign, hz_tree right)
{
    return hz_tree_binary(in->arena, in->line->place, sign, left, right);
}

static hz_tree whole_number(const parser *in, long value)
{
    return node(in, HZ_SYNTAX_NUMBER, hz_format(in->arena, "%ld", value), 0, NULL);
}

static bool expect_closer(parser *in)
{
    if (accept(in, ")"))
        return true;
    fail(in, "a product needs its sign, and each '(' its ')'", "expected an operator or ')'");
    return false;
}

static hz_tree bracketed(parser *in)
{
    hz_tree inner = accept(in, "(") ? parse_level(in, LOOSEST) : fail(in, NULL, "expected '('");
    return inner && expect_closer(in) ? inner : NULL;
}

/* The value of a tree of numbers alone, or NaN. */
static double constant_of(hz_tree tree)
{
    if (tree->kind == HZ_SYNTAX_NUMBER)
        return hz_parse_double(tree->text, NULL);
    const double a = tree->count > 0 ? constant_of(tree->items[0]) : NAN,
                 b = tree->count == 2 ? constant_of(tree->items[1]) : NAN;
    if (tree->kind == HZ_SYNTAX_UNARY)
        return hz_same(tree->text, "-") ? -a : NAN;
    return hz_same(tree->text, "+")   ? a + b
           : hz_same(tree->text, "-") ? a - b
           : hz_same(tree->text, "*") ? a * b
                                      : NAN;
}

static hz_tree parse_if(parser *in)
{
    hz_tree parts[3] = {bracketed(in), NULL, NULL};
    parts[1] = accept(in, "then") ? bracketed(in) : NULL;
    parts[2] = accept(in, "else") ? bracketed(in) : fail(in, NULL, "write if(c)then(a)else(b)");
    return node(in, HZ_SYNTAX_CALL, "if", 3, parts);
}

/* sum(a,b)of(term): the term is read once for each value of i'. */
static hz_tree expand_sum(parser *in, hz_trees ends)
{
    const double first = ends.count == 2 ? constant_of(ends.items[0]) : NAN,
                 last = ends.count == 2 ? constant_of(ends.items[1]) : NAN;
    if (!(fabs(first) < MAX_SUM_START && first <= last && last - first < HZ_MAX_TREE_DEPTH) ||
        !accept(in, "of"))
        return fail(in, "write sum(1,3)of(i'), with numbers as its ends",
                    "this sum is not understood, or is past the limit of 2000 terms");
    const char *body = in->at;
    hz_tree outer = in->counter, total = NULL;
    for (long i = (long)first; i <= (long)last && !in->failed; i++) {
        in->at = body;
        in->counter = whole_number(in, i);
        hz_tree term = bracketed(in);
        total = total ? join(in, total, "+", term) : term;
    }
    in->counter = outer;
    return total;
}

/* The name that is the first of two arguments, or NULL. */
static const hz_xpp_name *subject_of(const parser *in, hz_trees arguments)
{
    return arguments.count == 2 && arguments.items[0]->kind == HZ_SYNTAX_NAME
               ? hz_xpp_find(in->scope, arguments.items[0]->text)
               : NULL;
}

static hz_tree shifted_name(parser *in, hz_trees arguments)
{
    const hz_xpp_name *base = subject_of(in, arguments);
    const double wanted = base ? base->position + constant_of(arguments.items[1]) : NAN;
    HZ_EACH (const hz_xpp_name, name, in->scope->names)
        if (base && name->role == base->role && name->position == wanted)
            return node(in, HZ_SYNTAX_NAME, name->spelling, 0, NULL);
    return fail(in, "it takes a name and a fixed number", "this shift leads to no name");
}

static hz_tree delayed_state(parser *in, hz_trees arguments)
{
    const hz_xpp_name *state = subject_of(in, arguments);
    if (!state || state->role != HZ_XPP_STATE)
        return fail(in, "write delay(x,tau)", "only a state can be delayed");
    in->scope->delayed = true;
    hz_tree moment = join(in, node(in, HZ_SYNTAX_NAME, "t", 0, NULL), "-", arguments.items[1]);
    return node(in, HZ_SYNTAX_CALL, state->spelling, 1, &moment);
}

static hz_tree built_in(parser *in, const char *name, hz_trees arguments)
{
    static const char *const BEYOND[] = {"del_shft", "ran",     "normal",  "poisson", "int",
                                         "besselj",  "bessely", "besseli", "erf",     "erfc",
                                         "lgamma",   "ishift",  "set",     "hom_bcs"};
    for (int i = 0; i < HZ_COUNT(BEYOND); i++)
        if (hz_same(name, BEYOND[i]))
            return fail(in, "Hurwitz takes deterministic models in elementary functions",
                        hz_format(in->arena, "'%s' is not supported", name));
    if (hz_same(name, "sum"))
        return expand_sum(in, arguments);
    if (hz_same(name, "shift"))
        return shifted_name(in, arguments);
    if (hz_same(name, "delay"))
        return delayed_state(in, arguments);
    if (hz_same(name, "heav") && arguments.count == 1)
        return node(in, HZ_SYNTAX_CALL, "if", 3,
                    (hz_tree[]){join(in, arguments.items[0], ">=", whole_number(in, 0)),
                                whole_number(in, 1), whole_number(in, 0)});
    return node(in, HZ_SYNTAX_CALL, hz_same(name, "flr") ? "floor" : name, arguments.count,
                arguments.items);
}

static hz_tree parse_call(parser *in, const char *name)
{
    const hz_xpp_name *own = hz_xpp_find(in->scope, name);
    hz_trees arguments = {0};
    accept(in, "(");
    do {
        hz_tree argument = parse_level(in, LOOSEST);
        if (!argument || !HZ_PUSH(in->arena, arguments, argument))
            return NULL;
    } while (accept(in, ","));
    if (!expect_closer(in))
        return NULL;
    return own ? node(in, HZ_SYNTAX_CALL, own->spelling, arguments.count, arguments.items)
               : built_in(in, hz_xpp_lower_case(in->arena, name), arguments);
}

static hz_tree parse_name(parser *in)
{
    const char *name = hz_format(in->arena, "%.*s", hz_xpp_name_length(in->at), in->at);
    const hz_place place = here(in);
    in->at += strlen(name);
    if (in->counter && !strcasecmp(name, "i") && accept(in, "'"))
        return in->counter;
    if (*in->at == '{' || (*in->at == '[' && !strcasecmp(name, "int")))
        return fail(in, "Hurwitz takes differential equations and maps",
                    "a Volterra integral is not supported");
    if (in->at[strspn(in->at, " ")] == '(')
        return strcasecmp(name, "if") ? parse_call(in, name) : parse_if(in);
    HZ_EACH (const hz_tree, formal, in->formals)
        if (!strcasecmp((*formal)->text, name))
            return *formal;
    const hz_xpp_name *own = hz_xpp_find(in->scope, name);
    if (own && own->role == HZ_XPP_FIXED && in->number >= 0 && own->line > in->number)
        hz_warn(in->scope->log, place,
                hz_format(in->arena,
                          "'%s' is used before its line; XPPAUT would take a stale value, and "
                          "Hurwitz takes the current one",
                          name));
    return hz_tree_leaf(in->arena, HZ_SYNTAX_NAME, place,
                        own ? own->spelling : hz_xpp_lower_case(in->arena, name));
}

/* `not` is an operator, which binds as a minus sign does: not(a)<b is not(a<b). */
static const char *accept_prefix(parser *in)
{
    if (accept(in, "-"))
        return "-";
    const bool is_word =
        hz_xpp_name_length(in->at) == (int)strlen("not") && !hz_xpp_find(in->scope, "not");
    return is_word && accept(in, "not") ? "not" : NULL;
}

static hz_tree parse_atom(parser *in)
{
    const char *prefix = accept_prefix(in);
    if (prefix) {
        hz_tree operand = parse_level(in, TIGHTEST);
        return node(in, HZ_SYNTAX_UNARY, prefix, 1, &operand);
    }
    if (accept(in, "+"))
        return parse_level(in, TIGHTEST);
    if (*in->at == '(')
        return bracketed(in);
    if (hz_xpp_name_length(in->at) > 0)
        return parse_name(in);
    const hz_token token = hz_lex(in->arena, in->at);
    if (token.kind != HZ_TOKEN_NUMBER)
        return fail(in, NULL, "expected a number, a name or '('");
    in->at = token.end;
    return node(in, HZ_SYNTAX_NUMBER, token.text, 0, NULL);
}

static const char *accept_operator(parser *in, int level)
{
    static const struct {
        const char *typed, *meant;
        int level;
    } OPERATORS[] = {{"**", "^", TIGHTEST},  {"^", "^", TIGHTEST},  {"<=", "<=", TIGHTEST},
                     {">=", ">=", TIGHTEST}, {"==", "=", TIGHTEST}, {"!=", "!=", TIGHTEST},
                     {"<", "<", TIGHTEST},   {">", ">", TIGHTEST},  {"*", "*", PRODUCT},
                     {"/", "/", PRODUCT},    {"&", "and", PRODUCT}, {"+", "+", LOOSEST},
                     {"-", "-", LOOSEST},    {"|", "or", LOOSEST}};
    for (int i = 0; i < HZ_COUNT(OPERATORS); i++)
        if (OPERATORS[i].level == level && accept(in, OPERATORS[i].typed))
            return OPERATORS[i].meant;
    return NULL;
}

/* A comparison that the text does not bracket, as in 2*x>4. */
static bool is_bare_comparison(hz_tree operand, const char *start, const char *end)
{
    start += strspn(start, " ");
    while (end > start && end[-1] == ' ')
        end--;
    return hz_tree_level(operand) == HZ_LEVEL_COMPARE && !(*start == '(' && end[-1] == ')');
}

static hz_tree parse_level(parser *in, int level)
{
    if (++in->depth > 4 * HZ_MAX_NESTING || ++in->scope->work > MAX_WORK)
        return fail(in, NULL, "this formula is past the limit of nesting or of length");
    const char *start = in->at;
    hz_tree left = level == ATOM ? parse_atom(in) : parse_level(in, level + 1);
    const char *end = in->at;
    for (int count = 0; left && level < ATOM; count++) {
        const char *sign = accept_operator(in, level), *second = in->at;
        if (!sign)
            break;
        hz_tree right = parse_level(in, level + 1);
        const bool chained = level == TIGHTEST && count > 0;
        const bool compares = level < TIGHTEST && right &&
                              ((count == 0 && is_bare_comparison(left, start, end)) ||
                               is_bare_comparison(right, second, in->at));
        if (right && hz_operator_level(sign) >= HZ_LEVEL_SUM && (chained || compares))
            hz_warn(in->scope->log, in->line->place,
                    "read as XPPAUT does: ^ and comparisons bind tightest and to the left, so "
                    "2^3^2 is 64 and 2*3>4 is 0; brackets would settle it");
        left = join(in, left, sign, right);
        if (left && left->depth > HZ_MAX_TREE_DEPTH)
            left = fail(in, NULL, "this formula is past the limit of 2000 operations in a row");
    }
    in->depth--;
    return left;
}

hz_tree hz_xpp_formula(hz_xpp_scope *scope, const hz_xpp_line *line, const char *at,
                       hz_trees formals, int number)
{
    parser in = {.scope = scope,
                 .arena = scope->log->arena,
                 .line = line,
                 .at = at,
                 .formals = formals,
                 .number = number};
    hz_tree tree = parse_level(&in, LOOSEST);
    if (!tree || in.at[strspn(in.at, " ")])
        return fail(&in, "a product needs its sign, and a decimal a point",
                    "expected an operator or the end of the line");
    return tree;
}
