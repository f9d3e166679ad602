/* The list of commands, and the course of one call from its words to its exit status. */
#include "cli/cluster.h"
#include "cli/commands.h"
#include "cli/fatal.h"
#include "cli/options.h"
#include "report/table.h"

#include <stdlib.h>

static const hz_command *const COMMANDS[] = {
    &HZ_SHOW,       &HZ_EQUILIBRIA, &HZ_MAP,         &HZ_SWEEP,    &HZ_CURVES,
    &HZ_CHECK,      &HZ_CONDITIONS, &HZ_SIMULATE,    &HZ_PORTRAIT, &HZ_ORBIT,
    &HZ_ATTRACTORS, &HZ_OPTIMIZE,   &HZ_SENSITIVITY, &HZ_REPORT,   &HZ_RUN};

static void print_overview(FILE *out)
{
    HZ_SCRATCH(local, NULL);
    hz_table table = {.arena = &local, .columns = 2};
    fputs("Usage: hurwitz COMMAND CASE [options]\n\nStability and bifurcations of the model in "
          "a case file.\n\n",
          out);
    for (int i = 0; i < HZ_COUNT(COMMANDS); i++)
        hz_table_row(&table, COMMANDS[i]->name, COMMANDS[i]->summary);
    hz_table_print(&table, "  ", out);
    fputs("\n'hurwitz COMMAND --help' gives the options and an example; 'man hurwitz-case' the "
          "case language.\n",
          out);
}

static void carry_out(hz_call *call)
{
    const hz_command *command = call->command;
    const bool many = command->traits & HZ_MANY_CASES;
    if (call->cases.count == 0 || (call->cases.count > 1 && !many)) {
        hz_fail(&call->error, HZ_BAD_INPUT,
                "%s takes %s case file, and was given %d\n    example: hurwitz %s %s",
                command->name, many ? "at least one" : "one", call->cases.count, command->name,
                command->example);
        return;
    }
    if (hz_is_silent() && !(command->traits & HZ_SHARED))
        return;
    call->parallel.threads = hz_affordable_threads(hz_cluster_threads(call->parallel.threads));
    hz_ticker_start(command->name);
    hz_check_outputs(call);
    if (hz_call_ok(call) && !many)
        call->model = hz_call_load(call, call->cases.items[0], NULL);
    if (hz_call_ok(call))
        command->run(call);
    hz_model_free(call->model);
    HZ_EACH (hz_model *const, model, call->replaced)
        hz_model_free(*model);
    hz_ticker_stop();
}

static int exit_status_of(const hz_call *call)
{
    if (hz_call_ok(call))
        return call->exit_status;
    const bool incomplete =
        call->error.status == HZ_UNRESOLVED || call->error.status == HZ_NO_MEMORY;
    return incomplete ? HZ_EXIT_INCOMPLETE : HZ_EXIT_BAD_INPUT;
}

int hz_invoke(int argc, char **argv, const char *directory)
{
    hz_call call = {.directory = directory};
    for (int i = 0; i < HZ_COUNT(COMMANDS); i++)
        call.command = hz_same(COMMANDS[i]->name, argv[0]) ? COMMANDS[i] : call.command;
    if (!call.command) {
        hz_tell("hurwitz: there is no command '%s'\n\n", argv[0]);
        if (!hz_is_silent())
            print_overview(stderr);
        return HZ_EXIT_BAD_INPUT;
    }
    hz_parse_arguments(&call, argc, argv);
    if (hz_call_ok(&call) && hz_call_value(&call, "help"))
        hz_print_command_help(call.command);
    else if (hz_call_ok(&call))
        carry_out(&call);
    if (call.arena.failed) { /* any other message may only be its effect */
        call.error = (hz_error){0};
        hz_out_of_memory(&call.error);
    }
    hz_arena_free(&call.arena);
    const int status = exit_status_of(&call);
    hz_meet_cluster(hz_call_ok(&call) ? NULL : call.error.message, status);
    if (!hz_call_ok(&call))
        hz_tell("hurwitz: %s\n", call.error.message);
    return status;
}

static int dispatch(int argc, char **argv)
{
    int status = HZ_EXIT_DONE;
    if (argc < 2) {
        if (!hz_is_silent())
            print_overview(stderr);
        return HZ_EXIT_BAD_INPUT;
    }
    if (hz_same(argv[1], "--help") || hz_same(argv[1], "-h") || hz_same(argv[1], "help"))
        print_overview(stdout);
    else if (hz_same(argv[1], "--version"))
        puts("hurwitz " PACKAGE_VERSION);
    else
        status = hz_invoke(argc - 1, argv + 1, NULL);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != HZ_EXIT_BAD_INPUT) {
        perror("hurwitz: cannot write standard output");
        status = HZ_EXIT_BAD_INPUT;
    }
    return status;
}

int main(int argc, char **argv)
{
    hz_guard_process();
    /* Times and Helvetica shapes, unless the user has chosen others. */
    setenv(HZ_SERIF_VARIABLE, "Liberation Serif,Times New Roman,serif", 0);
    setenv(HZ_SANS_VARIABLE, "Liberation Sans,Arial,sans", 0);
    hz_cluster();
    const int status = hz_leave_cluster(dispatch(argc, argv));
    hz_release_process();
    return status;
}
