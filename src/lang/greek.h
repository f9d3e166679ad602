/* Greek letters and their spelled-out names, which mean the same in a case file. */
#ifndef HZ_LANG_GREEK_H
#define HZ_LANG_GREEK_H

/* "beta" for β and its look-alikes; NULL for a character that is not Greek. */
const char *hz_greek_name(unsigned code);

/* The letter, in UTF-8, spelled by the first `length` bytes of `name`; or NULL. */
const char *hz_greek_letter(const char *name, int length);

#endif
