/* Tells from the first lines of a CSV file how it is laid out. */
#ifndef SETL_CSV_LAYOUT_H
#define SETL_CSV_LAYOUT_H

#include "runtime/packages/csv/scan.h"

enum { SAMPLE_LINES = 64 };

/* Text that is followed by a line end, or by a feed's padding. */
typedef struct {
    const char *start, *end;
} CsvSample;

typedef struct {
    const char *header; /* the first row that is no title; NULL if there are no rows */
    bool is_doubtful;   /* the title may be the header, and that row be data */
    size_t width;       /* fields in that row */
    size_t usual_width; /* fields in most of the rows below it, or 0 */
    size_t support;     /* rows from it on that have its width */
} CsvLayout;

CsvLayout setl_csv_layout(CsvSample sample, char separator, bool may_have_title);

/* A comma, a semicolon or a tab; or 0 if the first two suit equally. */
char setl_csv_separator(CsvSample sample, bool may_have_title);

#endif
