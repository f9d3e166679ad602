/* Standard output and the files of -o. A file is written under a temporary name, and renamed into
 * place only when whole. */
#ifndef HZ_CLI_OUTPUT_H
#define HZ_CLI_OUTPUT_H

#include "cli/call.h"

typedef struct {
    int next;
    hz_file_format format;
    const char *path; /* NULL for standard output */
    FILE *file;
    bool hides_ticker;
    bool written; /* the command sets this */
} hz_output;

/* Removes the file being written, if there is one. A signal handler may call it. */
void hz_discard_temporary(void);

/* Refuses, before any long work, a file that could not be written or drawn. */
void hz_check_outputs(hz_call *call);
bool hz_wants_figure(hz_call *call);
bool hz_wants_json(hz_call *call);

/* The first file of this format, or NULL. */
const char *hz_output_named(hz_call *call, hz_file_format format);

/* Finishes the previous output and opens the next: the files, then standard output.
 *     for (hz_output out = {0}; hz_next_output(call, &out);) out.written = ...; */
bool hz_next_output(hz_call *call, hz_output *out);

/* The same for a command that draws: it writes the figure's files itself, and passes over them. */
bool hz_next_report(hz_call *call, hz_figure *figure, hz_output *out);

/* The two halves of hz_next_output, for a command that prints as it goes. */
bool hz_next_file(hz_call *call, hz_output *out);
hz_output hz_standard_output(hz_file_format format);

/* For a file named by another option. */
bool hz_open_output(hz_call *call, const char *path, hz_output *out);
void hz_close_output(hz_call *call, hz_output *out);

/* Sets up the figure of the call's model, if all is well and one is wanted. */
bool hz_begin_figure(hz_call *call, hz_figure *figure, hz_strings varying);
bool hz_write_figure(hz_call *call, hz_figure *figure, const hz_output *out);

static inline bool hz_is_figure(hz_file_format format)
{
    return format >= HZ_PDF;
}

#endif
