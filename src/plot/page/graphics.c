#include "plot/page/graphics.h"

#include "base/text.h"

enum { MAX_DEVICES = 100 };

/* PLplot exits the process when asked for a device that it lacks. */
static bool has_device(const hz_graphics *graphics)
{
    const char *menus[MAX_DEVICES], *names[MAX_DEVICES], **menu_list = menus, **name_list = names;
    int count = MAX_DEVICES;
    graphics->plgDevs(&menu_list, &name_list, &count);
    for (int i = 0; i < count; i++)
        if (hz_same(names[i], HZ_PLPLOT_DEVICE))
            return true;
    return false;
}

#define IMPORT(function) HZ_IMPORT(*graphics, function)

hz_status hz_graphics_load(hz_graphics *graphics, hz_error *error)
{
    const hz_import plplot[] = {HZ_PLPLOT_FUNCTIONS(IMPORT){0}},
                    pangocairo[] = {HZ_PANGOCAIRO_FUNCTIONS(IMPORT){0}};
    if (hz_load_library(HZ_PLPLOT_LIBRARY, "figures", plplot, error) != HZ_OK ||
        hz_load_library(HZ_PANGOCAIRO_LIBRARY, "figures", pangocairo, error) != HZ_OK)
        return HZ_IO_FAILED;
    if (!has_device(graphics))
        return hz_fail(error, HZ_IO_FAILED,
                       "PLplot has no %s device; install its cairo driver (plplot-driver-cairo)",
                       HZ_PLPLOT_DEVICE);
    return HZ_OK;
}
