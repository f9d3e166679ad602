/* Entities need a document type, so with none no other file is ever opened, and no text expands.
 * libSBML recurses over elements, and makes a chain of the terms of a sum; both are bounded here.
 */
#include "lang/sbml/screen.h"

#include "base/limits.h"

#include <string.h>

/* They change what the core of a model means. */
static const char *const PACKAGES[] = {"comp", "fbc", "qual", "multi", "spatial", "arrays", "dyn"};

typedef struct {
    int depth;
    int chain[HZ_MAX_NESTING +
              1]; /* by depth: the elements so far that lead down to it, in a formula */
    int formula;  /* the depth of <math>, or 0 */
} nesting;

/* Past the tag that starts here. */
static const char *end_of_tag(const char *at)
{
    const char *close = hz_starts_with(at, "<!--")        ? "-->"
                        : hz_starts_with(at, "<![CDATA[") ? "]]>"
                        : at[1] == '?'                    ? "?>"
                                                          : NULL;
    if (close)
        return strstr(at + 2, close) ? strstr(at + 2, close) + strlen(close) : at + strlen(at);
    for (at += strcspn(at, "\"'>"); *at && *at != '>'; at += strcspn(at, "\"'>"))
        at = strchr(at + 1, *at) ? strchr(at + 1, *at) + 1 : at + strlen(at);
    return at + (*at != 0);
}

static bool is_named(const char *tag, const char *name)
{
    const size_t length = strcspn(++tag, " \t\n/>"), wanted = strlen(name);
    return length >= wanted && !strncmp(tag + length - wanted, name, wanted) &&
           (length == wanted || tag[length - wanted - 1] == ':');
}

static void refuse_packages(hz_log *log, hz_place place, const char *end)
{
    const char *tag = hz_substring(log->arena, place.at, end - place.at);
    for (int k = 0; tag && k < HZ_COUNT(PACKAGES); k++)
        if (strstr(tag, hz_format(log->arena, "/%s/version", PACKAGES[k])))
            hz_mistake(log, place, k == 0 ? "flatten the model first" : NULL,
                       "the SBML package '%s' is not supported", PACKAGES[k]);
}

static void enter(hz_log *log, hz_place place, const char *end, nesting *nest)
{
    if (nest->depth == 0)
        refuse_packages(log, place, end);
    nest->chain[nest->depth] += nest->formula > 0;
    if (nest->depth == HZ_MAX_NESTING || nest->chain[nest->depth] > HZ_MAX_TREE_DEPTH) {
        hz_mistake(log, place, NULL,
                   "this is past the limit of %d nested elements, or %d terms in a row",
                   HZ_MAX_NESTING, HZ_MAX_TREE_DEPTH);
    } else if (end[-2] != '/') {
        nest->depth++;
        nest->chain[nest->depth] = nest->formula ? nest->chain[nest->depth - 1] : 0;
        nest->formula = !nest->formula && is_named(place.at, "math") ? nest->depth : nest->formula;
    }
}

/* The text is UTF-8 by now, whatever its declaration says. */
static const char *redeclared(hz_arena *arena, const char *text)
{
    hz_text result = {.arena = arena};
    const char *first = text + strspn(text, " \t\n"),
               *rest = hz_starts_with(first, "<?xml") ? end_of_tag(first) : text;
    hz_text_add(&result, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    for (const char *at = text; at < rest; at++)
        hz_text_add(&result, "%s", *at == '\n' ? "\n" : "");
    hz_text_add(&result, "%s", rest);
    return hz_text_string(&result);
}

const char *hz_screen_xml(hz_log *log, const hz_source *source)
{
    const int mistakes = log->mistakes;
    const char *type = strstr(source->text, "<!DOCTYPE");
    nesting nest = {0};
    if (type)
        hz_mistake(log, (hz_place){source, type}, "SBML needs none; remove it",
                   "a document type is not read, since its entities could open other files");
    for (const char *at = strchr(source->text, '<'), *end = NULL; at && log->mistakes == mistakes;
         at = strchr(end, '<')) {
        end = end_of_tag(at);
        if (at[1] == '/') {
            nest.formula = nest.formula == nest.depth ? 0 : nest.formula;
            nest.depth -= nest.depth > 0;
        } else if (at[1] != '!' && at[1] != '?' && end > at + 2) {
            enter(log, (hz_place){source, at}, end, &nest);
        }
    }
    return log->mistakes == mistakes ? redeclared(log->arena, source->text) : NULL;
}
