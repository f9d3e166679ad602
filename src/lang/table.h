/* Tables of numbers as spreadsheets save them. */
#ifndef HZ_LANG_TABLE_H
#define HZ_LANG_TABLE_H

#include "lang/syntax.h"

/* A list of rows, each a list of numbers; a plain list if there is one row or one column.
 * Titles, a header row and a column of row labels are dropped. NULL after a mistake. */
hz_tree hz_parse_table(hz_log *log, const hz_source *source);

#endif
