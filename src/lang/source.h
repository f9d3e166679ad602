/* Input files as clean UTF-8, and messages that point into them. */
#ifndef HZ_LANG_SOURCE_H
#define HZ_LANG_SOURCE_H

#include "base/text.h"

typedef struct {
    const char *name;
    const char *text; /* UTF-8; every line ends in \n alone */
} hz_source;

typedef struct {
    const hz_source *source;
    const char *at;
} hz_place;

/* Collects the mistakes of one pass over the input. */
typedef struct {
    hz_arena *arena;
    hz_error *error;
    int mistakes;
    hz_strings warnings;
} hz_log;

/* Reads UTF-8, UTF-16, UTF-32 or Windows-1252, with any line end. NULL after a logged mistake.
 * `from` is the place that asked for the file, if any. */
const hz_source *hz_source_read(hz_log *log, const char *path, hz_place from);
const hz_source *hz_source_decode(hz_log *log, const char *name, const char *bytes, long size);

/* `path` as seen from the folder of `from`. */
const char *hz_source_resolve(hz_arena *arena, const hz_source *from, const char *path);

int hz_place_line(hz_place place);

/* Logs "file:line:column: message", the line, a caret, and the hint unless it is NULL. */
void hz_mistake(hz_log *log, hz_place place, const char *hint, const char *format, ...)
    HZ_PRINTF(4, 5);

/* Adds "file:line: message" to the warnings. */
void hz_warn(hz_log *log, hz_place place, const char *message);

#endif
