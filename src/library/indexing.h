/* The public functions take any index, so each goes through this. */
#ifndef HZ_LIBRARY_INDEXING_H
#define HZ_LIBRARY_INDEXING_H

#include <stdbool.h>
#include <stddef.h>

static inline bool hz_is_index(int index, int count)
{
    return index >= 0 && index < count;
}

/* The address of a list's item, or NULL. */
#define HZ_ITEM(list, index) (hz_is_index(index, (list).count) ? &(list).items[index] : NULL)

#endif
