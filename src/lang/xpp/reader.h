/* An XPPAUT .ode file as the statements of a case. */
#ifndef HZ_LANG_XPP_READER_H
#define HZ_LANG_XPP_READER_H

#include "lang/syntax.h"

void hz_parse_xpp(hz_log *log, const hz_source *source, hz_statements *statements);

#endif
