/* An SBML file of level 2 or 3 as the statements of a case. */
#ifndef HZ_LANG_SBML_READER_H
#define HZ_LANG_SBML_READER_H

#include "lang/syntax.h"

void hz_parse_sbml(hz_log *log, const hz_source *source, hz_statements *statements);

#endif
