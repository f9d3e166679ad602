#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

hz_status hz_fail(hz_error *error, hz_status status, const char *format, ...)
{
    size_t used = strlen(error->message);
    if (error->status == HZ_OK)
        error->status = status;
    if (used + 2 >= sizeof error->message)
        return status;
    if (used > 0)
        error->message[used++] = '\n';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    return status;
}

hz_status hz_out_of_memory(hz_error *error)
{
    return hz_fail(error, HZ_NO_MEMORY, "out of memory");
}
