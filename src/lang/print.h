/* Syntax back to text that the parser reads as the same thing. */
#ifndef HZ_LANG_PRINT_H
#define HZ_LANG_PRINT_H

#include "lang/syntax.h"

const char *hz_tree_text(hz_arena *arena, hz_tree tree);
const char *hz_statement_text(hz_arena *arena, const hz_statement *statement);

#endif
