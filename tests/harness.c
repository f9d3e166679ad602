#include "harness.h"

#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each test is a process of its own. */
static hz_arena arena;
static json_t *answers;
static char scratch[64];
static uint64_t random_state;

hz_arena *test_arena(void)
{
    return &arena;
}

static const char *format_text(const char *format, va_list arguments)
{
    static char buffer[1 << 16];
    if (vsnprintf(buffer, sizeof buffer, format, arguments) >= (int)sizeof buffer)
        ck_abort_msg("too long: %.200s", buffer);
    return hz_format(&arena, "%s", buffer);
}

const char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *result = format_text(format, arguments);
    va_end(arguments);
    return result;
}

const char *replaced(const char *whole, const char *from, const char *to)
{
    const char *found = strstr(whole, from);
    return found ? text("%.*s%s%s", (int)(found - whole), whole, to,
                        replaced(found + strlen(from), from, to))
                 : whole;
}

long file_size(const char *path)
{
    struct stat status = {0};
    ck_assert_msg(stat(path, &status) == 0, "%s is missing", path);
    return (long)status.st_size;
}

const char *contents(const char *path)
{
    const long size = file_size(path);
    FILE *file = fopen(path, "rb");
    char *bytes = HZ_NEW(&arena, char, size + 1);
    ck_assert(fread(bytes, 1, (size_t)size, file) == (size_t)size);
    fclose(file);
    return bytes;
}

void save(const char *path, const char *content)
{
    FILE *file = fopen(path, "wb");
    ck_assert(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

int shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_text(format, arguments);
    va_end(arguments);
    const int status = system(text("(%s\n) >out 2>err </dev/null", command));
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *printed(const char *format, ...)
{
    va_list list;
    va_start(list, format);
    const char *arguments = format_text(format, list);
    va_end(list);
    const int status = shell("hurwitz %s", arguments);
    ck_assert_msg(status == 0, "%s: exit %d: %.900s", arguments, status, contents("err"));
    return contents("out");
}

json_t *ask_for(int status, const char *arguments)
{
    const int got = shell("hurwitz %s --json", arguments);
    ck_assert_msg(got == status, "%s: exit %d: %.900s", arguments, got, contents("err"));
    json_t *result = json_loads(contents("out"), JSON_DECODE_INT_AS_REAL, NULL);
    ck_assert_msg(result, "%s: not JSON", arguments);
    json_array_append_new(answers, result);
    return result;
}

void refused(const char *arguments, const char *words)
{
    const int status = shell("hurwitz %s", arguments);
    ck_assert_msg(status == 2 && strstr(contents("err"), words),
                  "%s: exit %d, without '%s': %.900s", arguments, status, words, contents("err"));
}

/* NULL if only the last step leads nowhere. */
static json_t *follow(json_t *root, const char *path, const char *rest)
{
    if (!root)
        ck_abort_msg("nothing is on the way to '%s'", path);
    if (*rest == '\0')
        return root;
    const size_t size = strcspn(rest, "/");
    char *end = NULL;
    const long index = strtol(rest, &end, 10);
    json_t *child = NULL;
    if (json_is_array(root) && end == rest + size)
        child =
            json_array_get(root, (size_t)(index < 0 ? index + (long)json_array_size(root) : index));
    else if (json_is_object(root))
        child = json_object_get(root, text("%.*s", (int)size, rest));
    else
        ck_abort_msg("'%s' does not fit the types on its way, at '%s'", path, rest);
    return rest[size] ? follow(child, path, rest + size + 1) : child;
}

bool has(json_t *root, const char *path)
{
    return follow(root, path, path) != NULL;
}

json_t *at(json_t *root, const char *path)
{
    json_t *value = follow(root, path, path);
    if (!value)
        ck_abort_msg("no %s", path);
    return value;
}

static json_t *typed(json_t *value, bool right, const char *path, const char *type)
{
    if (!right)
        ck_abort_msg("'%s' is not %s: %.200s", path, type, json_dumps(value, JSON_ENCODE_ANY));
    return value;
}

double number(json_t *root, const char *path)
{
    json_t *value = at(root, path);
    return json_number_value(typed(value, json_is_number(value), path, "a number"));
}

const char *word(json_t *root, const char *path)
{
    json_t *value = at(root, path);
    return json_string_value(typed(value, json_is_string(value), path, "a string"));
}

bool boolean(json_t *root, const char *path)
{
    json_t *value = at(root, path);
    return json_is_true(typed(value, json_is_boolean(value), path, "true or false"));
}

bool is_null(json_t *root, const char *path)
{
    return json_is_null(at(root, path));
}

int length(json_t *root, const char *path)
{
    json_t *value = at(root, path);
    return (int)json_array_size(typed(value, json_is_array(value), path, "an array"));
}

json_t *filled(json_t *list, const char *description)
{
    if (length(list, "") == 0)
        ck_abort_msg("%s is empty", description);
    return list;
}

int count_of(json_t *list, const char *key, const char *wanted)
{
    int count = 0;
    for (int i = 0; i < length(list, ""); i++)
        count += is(json_array_get(list, (size_t)i), key, wanted);
    return count;
}

bool is(json_t *root, const char *path, const char *wanted)
{
    return strcmp(word(root, path), wanted) == 0;
}

json_t *named(json_t *list, const char *name)
{
    EACH (item, list)
        if (is(item, "name", name))
            return item;
    ck_abort_msg("nothing is named %s", name);
    return NULL;
}

bool near(double got, double wanted, double tolerance)
{
    return fabs(got - wanted) <= (wanted == 0 ? 1e-10 : tolerance * fabs(wanted));
}

static bool has_state(json_t *equilibrium, const double *wanted)
{
    const char *name;
    json_t *value, *state = at(equilibrium, "state");
    bool same = true;
    typed(state, json_object_size(state) > 0 && json_object_size(state) <= MOST_STATES, "state",
          "an object of a few states");
    json_object_foreach (state, name, value) {
        same &= *wanted == 0 ? number(value, "") == 0 : near(number(value, ""), *wanted, 1e-8);
        wanted++;
    }
    return same;
}

void expect_equilibria(json_t *result, const expected_equilibrium *expected)
{
    int count = 0;
    for (; expected[count].stability; count++) {
        int hits = 0;
        EACH (found, at(result, "equilibria"))
            hits += has_state(found, expected[count].state) &&
                    is(found, "stability", expected[count].stability);
        ck_assert_msg(hits == 1, "equilibrium %d is found %d times", count, hits);
    }
    ck_assert_int_eq(length(result, "equilibria"), count);
}

void expect_points(json_t *result, const char *types, double tolerance,
                   const expected_point *expected)
{
    unsigned matched = 0;
    int count = 0, seen = 0;
    while (expected[count].type)
        count++;
    for (int i = 0; i < length(result, "points"); i++) {
        json_t *point = at(result, text("points/%d", i));
        if (types && !strstr(text(" %s ", types), text(" %s ", word(point, "type"))))
            continue;
        int k = 0;
        while (k < count && (matched >> k & 1 || !is(point, "type", expected[k].type) ||
                             !near(number(point, "p"), expected[k].p, tolerance)))
            k++;
        ck_assert_msg(k < count, "unexpected %s at %.14g", word(point, "type"), number(point, "p"));
        matched |= 1U << k;
        seen++;
    }
    ck_assert_int_eq(seen, count);
}

json_t *point_near(json_t *result, double p)
{
    EACH (point, at(result, "points"))
        if (near(number(point, "p"), p, 1e-6))
            return point;
    ck_abort_msg("no point at %g", p);
    return NULL;
}

const char *definitions_of(json_t *form)
{
    const char *lines = "";
    for (int k = 0; k < length(form, "let"); k++)
        lines = text("%s%s = %s\n", lines, word(form, text("let/%d/0", k)),
                     word(form, text("let/%d/1", k)));
    return lines;
}

void seed(int value)
{
    random_state = 0x9E3779B97F4A7C15U * (uint64_t)(value + 1);
}

double uniform(double low, double high)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(random_state >> 11), -53);
}

static void enter_scratch(void)
{
    snprintf(scratch, sizeof scratch, "/tmp/hurwitz-test-XXXXXX");
    ck_assert(mkdtemp(scratch) && chdir(scratch) == 0 &&
              symlink(TOP_SOURCE "/cases", "cases") == 0);
    setenv("PATH", text("%s:%s", TOP_BUILD, getenv("PATH")), 1);
    setenv("OMP_STACKSIZE", "128K", 0); /* the smallest default in use, which is musl's */
    answers = json_array();
}

static void leave_scratch(void)
{
    ck_assert_int_eq(system(text("rm -r %s", scratch)), 0);
    json_decref(answers);
    hz_arena_free(&arena);
}

Suite *whole_suite(void)
{
    static Suite *suite;
    return suite ? suite : (suite = suite_create("hurwitz"));
}

enum { MOST_GROUPS = 500 };
static const char *group_names[MOST_GROUPS];
static int groups;

const char *group_name(int index)
{
    return index < groups ? group_names[index] : NULL;
}

TCase *new_group(const char *name)
{
    if (groups == MOST_GROUPS)
        abort();
    group_names[groups++] = name;
    TCase *group = tcase_create(name);
    tcase_add_checked_fixture(group, enter_scratch, leave_scratch);
    tcase_set_timeout(group, 600); /* against a hang; nothing here tests speed */
    suite_add_tcase(whole_suite(), group);
    return group;
}

json_t *equilibria_of(const char *model)
{
    save("a.case", model);
    return ASK("equilibria a.case");
}
