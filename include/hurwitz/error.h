/* How every libhurwitz function reports failure. The library never prints or exits, with one
 * exception: FLINT and GMP, which do its exact algebra, print and abort if their own memory runs
 * out. A program that must end otherwise can give them allocators, with
 * __flint_set_memory_functions and mp_set_memory_functions.
 *
 * Call it from a thread with 2 MB of stack or more. A call leaves no cache behind in its thread. */
#ifndef HURWITZ_ERROR_H
#define HURWITZ_ERROR_H

#if defined(__GNUC__)
#define HZ_PUBLIC __attribute__((visibility("default")))
#else
#define HZ_PUBLIC
#endif

typedef enum {
    HZ_OK = 0,
    HZ_BAD_INPUT = 1, /* a mistake in a file or an argument, or a documented limit passed */
    HZ_NO_MEMORY = 2,
    HZ_IO_FAILED = 3,
    HZ_UNRESOLVED = 4 /* the numerics could give no result */
} hz_status;

/* Zero it before use. Failures accumulate in `message`; `status` is that of the first. */
typedef struct {
    hz_status status;
    char message[4096];
} hz_error;

#endif
