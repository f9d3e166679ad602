#include "lang/xpp/reader.h"

#include "base/limits.h"
#include "lang/xpp/formula.h"

#include <string.h>
#include <strings.h>

/* A statement whose formula is read once every name is known. */
typedef struct {
    hz_statement statement;
    hz_xpp_line line; /* its text ends with the formula */
    const char *formula;
    int number;
    bool output;  /* an `aux` */
    bool history; /* x(0)=... */
} draft;

typedef struct {
    hz_xpp_scope scope;
    hz_arena *arena;
    HZ_LIST(draft) drafts;
    int counts[HZ_XPP_ROLES];
    const hz_xpp_line *line;
    int number;
    const char *total;
    bool stepped, discrete_method; /* some equation is x(t+1)=...; the last meth is discrete */
} reader;

static void refuse(const reader *read, const char *what)
{
    hz_mistake(read->scope.log, read->line->place, "Hurwitz takes differential equations and maps",
               "%s is not supported", what);
}

static void declare(reader *read, const char *name, hz_xpp_role role)
{
    if (hz_xpp_find(&read->scope, name))
        return;
    const bool reserved =
        !strcasecmp(name, "not") || hz_operator_level(hz_xpp_lower_case(read->arena, name));
    hz_names_put(read->arena, &read->scope.index, hz_xpp_lower_case(read->arena, name),
                 read->scope.names.count);
    HZ_APPEND(read->arena, read->scope.names,
              ((hz_xpp_name){reserved ? hz_format(read->arena, "%s_", name) : name, read->number,
                             read->counts[role]++, role}));
}

static draft *add_draft(reader *read, hz_statement_kind kind, const char *name, const char *formula)
{
    const draft item = {.statement = {.kind = kind, .place = read->line->place, .name = name},
                        .line = *read->line,
                        .formula = formula,
                        .number = read->number};
    if (kind == HZ_STATEMENT_RATE)
        declare(read, name, HZ_XPP_STATE);
    return HZ_PUSH(read->arena, read->drafts, item) ? &read->drafts.items[read->drafts.count - 1]
                                                    : NULL;
}

/* Takes the next "name" or "name = value" of a list that commas or blanks divide. */
static bool next_item(hz_arena *arena, const char **position, const char **name, const char **value)
{
    const char *at = *position + strspn(*position, " ,");
    const int length = (int)strcspn(at, " ,=");
    *name = hz_format(arena, "%.*s", length, at);
    *value = "0";
    at += length;
    at += strspn(at, " ");
    if (*at == '=') {
        at += 1 + strspn(at + 1, " ");
        *value = hz_format(arena, "%.*s", (int)strcspn(at, " ,"), at);
        at += strcspn(at, " ,");
    }
    const bool moved = at > *position + strspn(*position, " ,");
    *position = at;
    return moved;
}

static bool is_name(const char *text)
{
    return *text && !text[hz_xpp_name_length(text)];
}

static void read_list(reader *read, hz_statement_kind kind, const char *at)
{
    for (const char *name = NULL, *value = NULL; next_item(read->arena, &at, &name, &value);) {
        const char *end = NULL;
        const int sign = *value == '-' || *value == '+';
        if (!strcasecmp(value + sign, "inf") || !strcasecmp(value + sign, "infinity"))
            value = hz_format(read->arena, "%.*s%s", sign, value, HZ_ENDLESS);
        hz_parse_double(value, &end);
        if (!is_name(name)) {
            hz_mistake(read->scope.log, read->line->place, "write a=1, b=0.5, with decimal points",
                       "'%.40s' is not a name", name);
            return;
        }
        if (*end)
            hz_warn(read->scope.log, read->line->place,
                    hz_format(read->arena,
                              "XPPAUT would read only the first number of '%.40s'; Hurwitz "
                              "takes the whole formula",
                              value));
        if (kind != HZ_STATEMENT_INIT)
            declare(read, name, HZ_XPP_CONSTANT);
        draft *item = add_draft(read, kind, name, value);
        if (item)
            item->line.text = value;
    }
}

static void read_options(reader *read, const char *at)
{
    for (const char *key = NULL, *value = NULL; next_item(read->arena, &at, &key, &value);) {
        if (!strncasecmp(key, "meth", 4))
            read->discrete_method = (*value | 0x20) == 'd' || hz_same(value, "0");
        else if (!strcasecmp(key, "t0") && hz_parse_double(value, NULL) != 0)
            hz_warn(read->scope.log, read->line->place, "t0 is ignored: time starts at 0");
        else if (!strcasecmp(key, "total") && hz_parse_double(value, NULL) > 0)
            read->total =
                hz_format(read->arena, "%s", hz_shortest(hz_parse_double(value, NULL)).text);
    }
}

static void read_output(reader *read, const char *at)
{
    const char *equals = strchr(at, '=');
    char *name = hz_substring(read->arena, at, (long)strcspn(at, " ="));
    for (char *dot = name; dot && *dot; dot++)
        *dot = (char)(hz_xpp_name_length((char[]){'a', *dot, 0}) == 2 ? *dot : '_');
    if (!name || !hz_xpp_name_length(name)) {
        hz_mistake(read->scope.log, read->line->place, NULL, "write aux name=formula");
    } else if (!equals) {
        hz_warn(read->scope.log, read->line->place, "an aux with no formula is passed over");
    } else {
        const draft item = {.statement = {.kind = HZ_STATEMENT_DEFINITION,
                                          .place = read->line->place,
                                          .name = name},
                            .line = *read->line,
                            .formula = equals + 1,
                            .number = -1,
                            .output = true};
        HZ_APPEND(read->arena, read->drafts, item);
    }
}

/* XPPAUT knows a keyword by its first letter or two. */
static void read_keyword(reader *read, const char *word, const char *rest)
{
    static const char *const BEYOND[] = {"wiener",  "markov",   "global", "table",
                                         "special", "volterra", "export", "solve"};
    for (int i = 0; i < HZ_COUNT(BEYOND); i++)
        if (!strncasecmp(word, BEYOND[i], word[0] == 's' || word[0] == 'e' ? 2 : 1)) {
            refuse(read, hz_format(read->arena, "'%s'", BEYOND[i]));
            return;
        }
    if (strchr("pin", *word))
        read_list(read,
                  *word == 'p'   ? HZ_STATEMENT_PARAM
                  : *word == 'i' ? HZ_STATEMENT_INIT
                                 : HZ_STATEMENT_DEFINITION,
                  rest);
    else if (hz_starts_with(word, "au"))
        read_output(read, rest);
    else if (*word != 'b' && *word != 'o' &&
             !hz_starts_with(word, "se")) /* boundary conditions, `only`, `options`, `set` */
        hz_mistake(read->scope.log, read->line->place,
                   "the statements are par, init, number, aux, set, bndry and done",
                   "'%.40s' is not a statement", word);
}

/* t+1, with any blanks. */
static bool is_next_step(const char *at)
{
    for (const char *wanted = "t+1"; *wanted; wanted++, at++) {
        at += strspn(at, " ");
        if (strncasecmp(at, wanted, 1) != 0)
            return false;
    }
    return !at[strspn(at, " ")];
}

static void read_function(reader *read, const char *name, const char *inside, const char *formula)
{
    hz_trees formals = {0};
    const char *list = hz_format(read->arena, "%.*s", (int)strcspn(inside, ")"), inside);
    const bool start = hz_parse_double(list, NULL) == 0 && list[strspn(list, " 0.")] == '\0';
    for (const char *at = list, *formal = NULL, *unused = NULL;
         !start && next_item(read->arena, &at, &formal, &unused);)
        HZ_APPEND(read->arena, formals,
                  hz_tree_leaf(read->arena, is_name(formal) ? HZ_SYNTAX_NAME : HZ_SYNTAX_STRING,
                               read->line->place, formal));
    if (is_next_step(list)) {
        read->stepped = true;
        add_draft(read, HZ_STATEMENT_RATE, name, formula);
        return;
    }
    if (!start && strstr(list, ", "))
        hz_warn(read->scope.log, read->line->place,
                "XPPAUT would not bind an argument that follows a blank; Hurwitz does, so results "
                "may differ");
    if (!start)
        declare(read, name, HZ_XPP_OTHER);
    draft *item =
        add_draft(read, start ? HZ_STATEMENT_INIT : HZ_STATEMENT_DEFINITION, name, formula);
    if (item) {
        item->statement.arguments = formals;
        item->history = start;
        item->number = -1;
    }
}

static void read_definition(reader *read, const char *name, const char *formula)
{
    declare(read, name, *read->line->text == '!' ? HZ_XPP_CONSTANT : HZ_XPP_FIXED);
    add_draft(read, HZ_STATEMENT_DEFINITION, name, formula);
}

static void read_line(reader *read)
{
    const char *text = read->line->text, *start = text + (*text == '!'),
               *equals = strchr(text, '=');
    const int length = hz_xpp_name_length(start);
    const char *name = hz_format(read->arena, "%.*s", length, start),
               *rest = start + length + strspn(start + length, " ");
    if (*text == '@')
        read_options(read, text + 1);
    else if (*text == '0')
        refuse(read, "an algebraic constraint (0=)");
    else if (length > 0 && start[length] == ' ' && !strchr("='/", *rest) &&
             (*rest != '(' || (*text | 0x20) == 'b'))
        read_keyword(read, hz_xpp_lower_case(read->arena, name), rest);
    else if (length > 0 && equals &&
             (*rest == '\'' ||
              (!strncasecmp(rest, "/dt", 3) && length > 1 && (*name | 0x20) == 'd')))
        add_draft(read, HZ_STATEMENT_RATE, name + (*rest == '/'), equals + 1);
    else if (length > 0 && equals && *rest == '(')
        read_function(read, name, rest + 1, equals + 1);
    else if (length > 0 && *rest == '=')
        read_definition(read, name, equals + 1);
    else
        hz_mistake(read->scope.log, read->line->place, "write x'=formula, name=formula or par a=1",
                   "this line is not understood");
}

/* A state, a fixed quantity or t. */
static bool has_changing_name(const reader *read, hz_tree tree)
{
    const hz_xpp_name *own = hz_xpp_find(&read->scope, tree->text);
    bool found =
        own ? own->role == HZ_XPP_STATE || own->role == HZ_XPP_FIXED : hz_same(tree->text, "t");
    for (int k = 0; k < tree->count && !found; k++)
        found = has_changing_name(read, tree->items[k]);
    return found;
}

/* An `aux` only names an output. One that repeats a name gets a suffix, or goes if it says nothing.
 */
static void finish_draft(reader *read, draft *item, hz_statements *statements)
{
    hz_statement *statement = &item->statement;
    statement->next =
        (read->stepped || read->discrete_method) && statement->kind == HZ_STATEMENT_RATE;
    const bool ordered = statement->kind == HZ_STATEMENT_DEFINITION && *item->line.text != '!';
    statement->value = hz_xpp_formula(&read->scope, &item->line, item->formula,
                                      statement->arguments, ordered ? item->number : -1);
    if (!statement->value)
        return;
    if (*item->line.text == '!' && has_changing_name(read, statement->value))
        hz_warn(read->scope.log, statement->place,
                "XPPAUT would work this out once, before a run; Hurwitz keeps it current");
    const hz_xpp_name *known = hz_xpp_find(&read->scope, statement->name);
    if (item->output && known && statement->value->kind == HZ_SYNTAX_NAME &&
        hz_same(statement->value->text, known->spelling))
        return;
    while (item->output &&
           (hz_xpp_find(&read->scope, statement->name) || !strcasecmp(statement->name, "t") ||
            !strcasecmp(statement->name, "pi")) &&
           !read->arena->failed)
        statement->name = hz_format(read->arena, "%s_aux", statement->name);
    if (item->output)
        declare(read, statement->name, HZ_XPP_OTHER);
    else if (known)
        statement->name = known->spelling;
    if (statement->kind == HZ_STATEMENT_INIT && (!known || known->role != HZ_XPP_STATE))
        hz_warn(read->scope.log, statement->place,
                hz_format(read->arena,
                          "'%.40s' is not a state variable, so its starting value is ignored",
                          statement->name));
    else
        HZ_APPEND(read->arena, *statements, *statement);
}

/* XPPAUT starts at zero unless told otherwise. */
static void ensure_start(const reader *read, hz_statements *statements)
{
    const hz_statement *rate = NULL;
    HZ_EACH (const hz_statement, statement, *statements) {
        if (statement->kind == HZ_STATEMENT_INIT)
            return;
        rate = !rate && statement->kind == HZ_STATEMENT_RATE ? statement : rate;
    }
    if (!rate)
        return;
    const hz_statement zero = {.kind = HZ_STATEMENT_INIT,
                               .place = rate->place,
                               .name = rate->name,
                               .value =
                                   hz_tree_leaf(read->arena, HZ_SYNTAX_NUMBER, rate->place, "0")};
    HZ_APPEND(read->arena, *statements, zero);
}

/* The last that the file gives, or NULL. */
static const draft *start_of(const reader *read, const char *state, bool only_history)
{
    const draft *last = NULL;
    HZ_EACH (const draft, item, read->drafts)
        if (item->statement.kind == HZ_STATEMENT_INIT && (item->history || !only_history) &&
            hz_same(item->statement.name, state))
            last = item;
    return last;
}

/* XPPAUT takes the history from x(0)=... alone, and zero without it. The present is from that or
 * from `init`, whichever is later. */
static void add_histories(const reader *read, hz_statements *statements)
{
    hz_arena *arena = read->arena;
    HZ_EACH (hz_statement, own, *statements) {
        const draft *now = own->kind == HZ_STATEMENT_INIT ? start_of(read, own->name, false) : NULL;
        if (!now || now->history)
            continue;
        const draft *past = start_of(read, own->name, true);
        hz_tree zero = hz_tree_leaf(arena, HZ_SYNTAX_NUMBER, own->place, "0"),
                before = hz_tree_binary(arena, own->place, "<",
                                        hz_tree_leaf(arena, HZ_SYNTAX_NAME, own->place, "t"), zero);
        own->value = hz_tree_new(
            arena, HZ_SYNTAX_CALL, own->place, "if", 3,
            (hz_tree[]){before, past ? past->statement.value : zero, now->statement.value});
    }
}

/* Of x(0)=exp(t), XPPAUT takes the history from the formula, but the start from its digits. */
static void warn_of_starts(const reader *read)
{
    HZ_EACH (const draft, item, read->drafts) {
        const char *end = "";
        if (item->history)
            hz_parse_double(item->formula + strspn(item->formula, " "), &end);
        if (*end && item == start_of(read, item->statement.name, false))
            hz_warn(read->scope.log, item->statement.place,
                    "XPPAUT would start from the number that begins this formula, or from 0; "
                    "Hurwitz takes the whole formula");
    }
}

void hz_parse_xpp(hz_log *log, const hz_source *source, hz_statements *statements)
{
    reader read = {.scope = {.log = log}, .arena = log->arena};
    hz_xpp_lines preface = {0};
    const hz_xpp_lines lines = hz_xpp_read_lines(log, source, &preface);
    HZ_EACH (const hz_xpp_line, comment, preface)
        HZ_APPEND(log->arena, *statements,
                  ((hz_statement){.kind = HZ_STATEMENT_COMMENT,
                                  .place = comment->place,
                                  .name = comment->text}));
    for (; read.number < lines.count && log->mistakes < HZ_MAX_REPORTED_MISTAKES &&
           !log->arena->failed;
         read.number++) {
        read.line = &lines.items[read.number];
        read_line(&read);
    }
    for (int i = 0;
         i < read.drafts.count && log->mistakes < HZ_MAX_REPORTED_MISTAKES && !log->arena->failed;
         i++)
        finish_draft(&read, &read.drafts.items[i], statements);
    if (log->mistakes == 0)
        warn_of_starts(&read);
    if (read.scope.delayed && log->mistakes == 0 && !log->arena->failed)
        add_histories(&read, statements);
    ensure_start(&read, statements);
    if (read.total)
        HZ_APPEND(
            log->arena, *statements,
            ((hz_statement){.kind = HZ_STATEMENT_RUN,
                            .place = {source, source->text},
                            .name = hz_format(log->arena, "simulate --until %s", read.total)}));
}
