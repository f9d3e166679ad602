/* One invocation of a command: its options, its model, and its outcome. */
#ifndef HZ_CLI_CALL_H
#define HZ_CLI_CALL_H

#include "analysis/parallel.h"
#include "plot/page/figure.h"

enum { HZ_EXIT_DONE = 0, HZ_EXIT_CLAIM = 1, HZ_EXIT_BAD_INPUT = 2, HZ_EXIT_INCOMPLETE = 3 };

/* The bounds of a time or a rate given as an option. Products of a few stay within a double. */
static const double HZ_LEAST_OPTION = 1e-100, HZ_LARGEST_OPTION = 1e100;

typedef struct hz_call hz_call;

/* Declared once, for both parsing and help. A name of one letter is a short option. */
typedef struct {
    const char *name, *argument, *help;
} hz_option;

enum {
    HZ_WRITES_JSON = 1,
    HZ_WRITES_CSV = 2,
    HZ_DRAWS = 4,
    HZ_MANY_CASES = 8,
    HZ_SHARED = 16,      /* by the processes of a cluster */
    HZ_WRITES_PAPER = 32 /* LaTeX with its figures, and a case */
};

typedef struct {
    const char *name, *summary, *example;
    int traits;
    const hz_option *options; /* its own, ended by a NULL name */
    void (*run)(hz_call *call);
} hz_command;

typedef struct {
    const hz_option *option;
    const char *value;
} hz_setting;

struct hz_call {
    const hz_command *command;
    hz_arena arena;
    hz_strings cases;
    HZ_LIST(hz_setting) settings;
    const char *directory; /* for relative outputs, or NULL */
    hz_style style;
    hz_parallel parallel;
    hz_model *model;              /* of the one case */
    HZ_LIST(hz_model *) replaced; /* by models that point into them */
    hz_error error;               /* a failure here ends the call */
    int exit_status;
};

/* argv[0] is the command's name. Prints any error, and returns the exit status. */
int hz_invoke(int argc, char **argv, const char *directory);

/* The last value given, "" for a flag, or NULL. */
const char *hz_call_value(const hz_call *call, const char *option);
hz_strings hz_call_values(hz_call *call, const char *option);

/* These set the call's error where the option is missing or wrong. */
const char *hz_call_require(hz_call *call, const char *option);
double hz_call_number(hz_call *call, const char *option, double fallback, double low, double high);
int hz_call_integer(hz_call *call, const char *option, int fallback, int low, int high);
bool hz_call_axis(hz_call *call, hz_axis *axis);

/* From -x, and -y if there are two. Where --vary trades a definition for a parameter, *model is
 * replaced by the one that the axes belong to, and the call frees the old one. */
bool hz_call_axes(hz_call *call, hz_model **model, int count, hz_axis *axes);

/* The comma-separated items of a value; and of all the values of an option. */
hz_strings hz_call_split(hz_call *call, const char *list);
hz_strings hz_call_items(hz_call *call, const char *option);

bool hz_is_override(const hz_option *option);

/* With the call's overrides, then `also_set` unless it is NULL. NULL after an error. */
hz_model *hz_call_load(hz_call *call, const char *path, const char *also_set);

/* Names something that the numerics left undone. */
void hz_call_gap(hz_call *call, const char *gap);
void hz_call_gaps(hz_call *call, hz_strings gaps);

static inline bool hz_call_ok(const hz_call *call)
{
    return call->error.status == HZ_OK;
}

void hz_tell_warnings(hz_strings warnings);

#endif
