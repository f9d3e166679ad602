#include "base/vector.h"
#include "cli/cluster.h"
#include "cli/commands.h"

#include <string.h>

static const hz_option OPTIONS[] = {
    {"dir", "DIR", "the folder for the files that the lines write (the current one)"},
    {NULL, NULL, NULL}};

typedef HZ_LIST(char *) words;

/* Splits at blanks outside quotes, as a shell does, but expands nothing. */
static void split_words(hz_arena *arena, const char *line, words *list)
{
    while (*(line += strspn(line, " \t"))) {
        hz_text word = {.arena = arena};
        for (char quote = 0; *line && (quote || !strchr(" \t", *line)); line++) {
            if (*line == quote || (!quote && strchr("\"'", *line)))
                quote = (char)(quote ? 0 : *line);
            else
                hz_text_add(&word, "%c", *line);
        }
        HZ_APPEND(arena, *list, hz_substring(arena, hz_text_string(&word), word.length));
    }
}

static char *copy(hz_call *call, const char *text)
{
    return hz_substring(&call->arena, text, (long)strlen(text));
}

/* The line's own options, then the call's, so that those prevail; then the case. */
static void carry_out(hz_call *call, const char *path, const hz_statement *line)
{
    words list = {0};
    split_words(&call->arena, line->name, &list);
    HZ_EACH (const hz_setting, setting, call->settings)
        if (setting->option != OPTIONS)
            HZ_APPEND(&call->arena, list,
                      copy(call, hz_format(&call->arena, "--%s=%s", setting->option->name,
                                           setting->value)));
    HZ_APPEND(&call->arena, list, copy(call, "--"));
    HZ_APPEND(&call->arena, list, copy(call, path));
    if (!HZ_PUSH(&call->arena, list, NULL) || hz_same(list.items[0], "run")) {
        hz_fail(&call->error, HZ_BAD_INPUT, "%s:%d: a run line cannot run others", path,
                hz_place_line(line->place));
        return;
    }
    hz_tell("%s:%d: run %s\n", path, hz_place_line(line->place), line->name);
    hz_ticker_stop(); /* the line's command has its own */
    const int status = hz_invoke(list.count - 1, list.items, hz_call_value(call, "dir"));
    hz_ticker_start(call->command->name);
    call->exit_status = status == HZ_EXIT_BAD_INPUT || call->exit_status == HZ_EXIT_BAD_INPUT
                            ? HZ_EXIT_BAD_INPUT
                            : hz_max(status, call->exit_status);
}

static void run(hz_call *call)
{
    int lines = 0;
    for (int i = 0; i < call->cases.count; i++) {
        hz_model *model = hz_call_load(call, call->cases.items[i], NULL);
        for (int k = 0; model && k < model->statements.count; k++) {
            const hz_statement *statement = &model->statements.items[k];
            if (statement->kind == HZ_STATEMENT_RUN && !statement->included) {
                carry_out(call, call->cases.items[i], statement);
                lines++;
            }
        }
        hz_model_free(model);
    }
    if (lines == 0 && hz_call_ok(call))
        hz_fail(&call->error, HZ_BAD_INPUT,
                "%s has no run line\n    hint: write one as in: run map -x d -y e -o ed.pdf",
                call->cases.items[0]);
}

const hz_command HZ_RUN = {"run",
                           "Carry out the cases' own run lines",
                           "cases/cannibalism.case --dir plots",
                           HZ_MANY_CASES | HZ_SHARED,
                           OPTIONS,
                           run};
