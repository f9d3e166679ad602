/* The logical lines of an XPPAUT file: joined, with #include followed and arrays written out. */
#ifndef HZ_LANG_XPP_LINES_H
#define HZ_LANG_XPP_LINES_H

#include "lang/source.h"

typedef struct {
    const char *text; /* with no comment, and no blank at either end */
    hz_place place;
} hz_xpp_line;

typedef HZ_LIST(hz_xpp_line) hz_xpp_lines;

/* `preface` receives the comments that open the file. */
hz_xpp_lines hz_xpp_read_lines(hz_log *log, const hz_source *source, hz_xpp_lines *preface);

/* The place of a character of the line, where the line stands in the file as it is. */
hz_place hz_xpp_place(const hz_xpp_line *line, const char *at);

#endif
