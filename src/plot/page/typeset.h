/* Text for figures: UTF-8 with control characters for italics, subscripts and superscripts. */
#ifndef HZ_PLOT_TYPESET_H
#define HZ_PLOT_TYPESET_H

#include "model/model.h"

#define HZ_ITALIC "\001"
#define HZ_UPRIGHT "\002"
#define HZ_SUB "\003"
#define HZ_SUPER "\004"
#define HZ_BASELINE "\005"
#define HZ_TIE "\u00A0" /* a space where no line breaks */

/* beta1 as β₁, gamma_G with a subscript, Estar as E*. */
const char *hz_typeset_name(hz_arena *arena, const char *name);
const char *hz_typeset_number(hz_arena *arena, double value, int digits);
const char *hz_typeset_scientific(hz_arena *arena, double value, int digits);
const char *hz_typeset_formula(hz_arena *arena, const char *formula);

/* "c = 4.4, β₁ = 2.5": the scalar parameters, but for those named in `varying`. */
const char *hz_typeset_parameters(hz_arena *arena, const hz_model *model, hz_strings varying);

/* A stretch of one style. */
typedef struct {
    char text[256];
    bool italic;
    int level; /* -1 below the line, 1 above */
} hz_span;

/* Reads the next span, whose style continues from the one passed in. False at the end. */
bool hz_next_span(const char **at, hz_span *span);

#endif
