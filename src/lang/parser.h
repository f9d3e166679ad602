/* Case-language text to statements. Mistakes go to the log, and parsing goes on at the next line.
 */
#ifndef HZ_LANG_PARSER_H
#define HZ_LANG_PARSER_H

#include "lang/syntax.h"

void hz_parse_case(hz_log *log, const hz_source *source, hz_statements *statements);

/* The text of a command-line option, read as what follows `keyword` in a case file. */
void hz_parse_option(hz_log *log, const char *option, const char *keyword, const char *text,
                     hz_statements *statements);

/* One expression given to an option; NULL after a mistake. */
hz_tree hz_parse_formula(hz_log *log, const char *option, const char *text);

#endif
