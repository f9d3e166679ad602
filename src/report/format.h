/* What an output can be. The figures come last, from HZ_PDF on. */
#ifndef HZ_REPORT_FORMAT_H
#define HZ_REPORT_FORMAT_H

typedef enum {
    HZ_TEXT,
    HZ_JSON,
    HZ_CSV,
    HZ_TAP,
    HZ_JUNIT,
    HZ_LATEX,
    HZ_CASE,
    HZ_PDF,
    HZ_SVG,
    HZ_EPS,
    HZ_PNG
} hz_file_format;

#endif
