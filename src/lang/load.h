/* A file and all that it includes, as one list of statements. */
#ifndef HZ_LANG_LOAD_H
#define HZ_LANG_LOAD_H

#include "lang/syntax.h"

/* A file reached twice by different routes is read once. */
hz_statements hz_load_statements(hz_log *log, const hz_source *source);

#endif
