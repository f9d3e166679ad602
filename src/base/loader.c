#include "base/loader.h"

#include <dlfcn.h>
#include <string.h>

hz_status hz_load_library(const char *file, const char *purpose, const hz_import *imports,
                          hz_error *error)
{
    /* Global, as if it were linked, for the sake of its own plug-ins. */
    void *library = dlopen(file, RTLD_LAZY | RTLD_GLOBAL), *address = library;
    for (const hz_import *import = imports; address && import->name; import++) {
        address = dlsym(library, import->name);
        memcpy(import->pointer, &address, sizeof address);
    }
    if (address)
        return HZ_OK;
    return hz_fail(error, HZ_IO_FAILED,
                   "cannot load %s, which is needed for %s: %s\n    hint: install it, or name its "
                   "folder in LD_LIBRARY_PATH",
                   file, purpose, dlerror());
}
