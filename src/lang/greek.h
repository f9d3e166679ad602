/* Names as mathematics: Greek letters and their spelled-out forms, subscripts and stars. */
#ifndef HZ_LANG_GREEK_H
#define HZ_LANG_GREEK_H

#include "base/arena.h"

/* "beta" for β and its look-alikes; NULL for a character that is not Greek. */
const char *hz_greek_name(unsigned code);

/* The letter, in UTF-8, spelled by the first `length` bytes of `name`; or NULL. */
const char *hz_greek_letter(const char *name, int length);

/* How a name is set in print: beta1, gamma_G, N[2], E_x_y and Estar. */
typedef struct {
    const char *base;
    hz_strings subscripts;
    bool starred;
} hz_name_parts;

hz_name_parts hz_split_name(hz_arena *arena, const char *name);

#endif
