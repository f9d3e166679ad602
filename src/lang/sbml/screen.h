/* What is checked of an SBML file's text before libSBML sees it. */
#ifndef HZ_LANG_SBML_SCREEN_H
#define HZ_LANG_SBML_SCREEN_H

#include "lang/source.h"

/* The text to hand over, with the same lines; NULL after a logged mistake. */
const char *hz_screen_xml(hz_log *log, const hz_source *source);

#endif
