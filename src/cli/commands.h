/* The commands, each in a file of its own under commands/. */
#ifndef HZ_CLI_COMMANDS_H
#define HZ_CLI_COMMANDS_H

#include "cli/output.h"
#include "cli/ticker.h"
#include "report/report.h"

extern const hz_command HZ_SHOW, HZ_EQUILIBRIA, HZ_MAP, HZ_SWEEP, HZ_CURVES, HZ_SIMULATE,
    HZ_PORTRAIT, HZ_ORBIT, HZ_ATTRACTORS, HZ_CHECK, HZ_CONDITIONS, HZ_OPTIMIZE, HZ_SENSITIVITY,
    HZ_REPORT, HZ_RUN;

#endif
