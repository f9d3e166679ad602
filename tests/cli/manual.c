/* The README and the tutorial are run as they are printed. A block fenced as "case" is saved
 * under the name in its first line. In one fenced as "console", each "$ " line must succeed and
 * print the lines below it; "..." stands for lines left out. */
#include "harness.h"

#include <string.h>

static const char *const PAGES[] = {"README.md", "docs/tutorial.md"};

static const char *first_line(const char *at)
{
    return text("%.*s", (int)strcspn(at, "\n"), at);
}

static int run_console(const char *block)
{
    const char *output = "";
    int commands = 0;
    for (const char *next = block; *next; next = strchr(next, '\n') + 1) {
        const char *line = first_line(next);
        if (!strncmp(line, "$ ", 2)) {
            ck_assert_msg(shell("%s", replaced(line + 2, "./hurwitz", "hurwitz")) == 0,
                          "%s: %.900s", line, contents("err"));
            output = contents("out");
            commands++;
        } else if (!strstr(line, "...")) {
            ck_assert_msg(strstr(output, line), "not printed: %s", line);
        }
    }
    return commands;
}

START_TEST(the_commands_print_what_is_shown)
{
    int commands = 0;
    for (const char *fence = strstr(contents(text(TOP_SOURCE "/%s", PAGES[_i])), "\n```"); fence;) {
        const char *start = strchr(fence + 1, '\n') + 1, *end = strstr(start, "\n```");
        const char *kind = first_line(fence + 4),
                   *block = text("%.*s\n", (int)(end - start), start);
        if (!strcmp(kind, "case"))
            save(first_line(block + 2), block);
        if (!strcmp(kind, "console"))
            commands += run_console(block);
        fence = strstr(end + 4, "\n```");
    }
    ck_assert_int_gt(commands, 0);
}
END_TEST

START_TEST(every_option_is_in_the_man_page)
{
    ck_assert(
        shell(
            "for c in $(hurwitz --help | awk '/^  [a-z]/ {print $1}'); do hurwitz $c --help; done |"
            "awk '/^  --/ {print substr($1, 2)}' | sort -u >options; test -s options &&"
            "while read -r o; do grep -q -e \"Fl $o\" '" TOP_SOURCE
            "/man/hurwitz.1' || echo \"$o\"; done <options") == 0);
    ck_assert_str_eq(contents("out"), "");
}
END_TEST

TEST_GROUP(manual)
{
    tcase_add_loop_test(group, the_commands_print_what_is_shown, 0, COUNT(PAGES));
    tcase_add_test(group, every_option_is_in_the_man_page);
}
