/* The documented limits (hurwitz-case(5)). Each refusal says "limit". */
#ifndef HZ_BASE_LIMITS_H
#define HZ_BASE_LIMITS_H

enum {
    HZ_MAX_FILE_BYTES = 16 << 20,
    HZ_MAX_NESTING = 200,     /* brackets inside brackets */
    HZ_MAX_TREE_DEPTH = 2000, /* operations in a row, through definitions too */
    HZ_MAX_INCLUDE_DEPTH = 32,
    HZ_MAX_FILES = 1000,
    HZ_MAX_EXPANSION = 10000000, /* terms visited while expanding functions and families */
    HZ_MAX_NODES = 8000000,
    HZ_MAX_STATES = 2000,    /* without `space` */
    HZ_MAX_UNKNOWNS = 20000, /* variables times cells */
    HZ_MAX_PARAMETERS = 10000,
    HZ_MAX_GRID = 20000,
    HZ_MAX_THREADS = 1024,
    HZ_MAX_REPORTED_MISTAKES = 10
};

#endif
