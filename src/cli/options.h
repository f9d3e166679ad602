/* The command line: the options common to commands, parsing, and help. */
#ifndef HZ_CLI_OPTIONS_H
#define HZ_CLI_OPTIONS_H

#include "cli/call.h"

/* Fills the call's cases, settings, style and threads. */
void hz_parse_arguments(hz_call *call, int argc, char **argv);

void hz_print_command_help(const hz_command *command);

#endif
