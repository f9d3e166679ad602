#ifndef HZ_BASE_ERROR_H
#define HZ_BASE_ERROR_H

#include <hurwitz/error.h>

#define HZ_PRINTF(at, first) __attribute__((format(printf, at, first)))

/* Appends a line to the error's message and returns `status`. */
hz_status hz_fail(hz_error *error, hz_status status, const char *format, ...) HZ_PRINTF(3, 4);

hz_status hz_out_of_memory(hz_error *error);

#endif
