/* Libraries that are loaded only by the runs that need them, since each one slows start-up.
 *
 * HZ_ON_DEMAND in configure.ac finds the name of a library's file. Its user lists the functions
 * once, as a macro that applies its argument to each, and gets a table of them from that list:
 *     #define FUNCTIONS(F) F(cos) F(sin)
 *     struct { FUNCTIONS(HZ_POINTER_TO) } table;
 *     #define IMPORT(function) HZ_IMPORT(table, function)
 *     hz_load_library(M_LIBRARY, "waves", (hz_import[]){FUNCTIONS(IMPORT){0}}, error); */
#ifndef HZ_BASE_LOADER_H
#define HZ_BASE_LOADER_H

#include "base/error.h"

typedef struct {
    const char *name;
    void *pointer; /* the address of a pointer to a function */
} hz_import;

/* The type is that in the library's header, and the name is the one left after its macros. */
#define HZ_POINTER_TO(function) __typeof__(function) *(function);
#define HZ_IMPORT(table, function) {HZ_QUOTED(function), &(table).function},
#define HZ_QUOTED(name) #name

/* Sets each pointer, up to a NULL name, from the library or from those that it needs. The library
 * stays until the process ends, so a second call is cheap. `purpose` is for the message. */
hz_status hz_load_library(const char *file, const char *purpose, const hz_import *imports,
                          hz_error *error);

#endif
