/* Splits CSV text into rows and fields. */
#ifndef SETL_CSV_SCAN_H
#define SETL_CSV_SCAN_H

#include "runtime/library/draft.h"

typedef struct {
    char separator;
    bool trims; /* blanks around a field are no part of it */
} CsvStyle;

/* Without its quotes, but any inside are still doubled. */
typedef struct {
    const char *bytes;
    uint32_t length;
    bool is_quoted, has_quotes;
} CsvField;

typedef enum {
    ROW_WHOLE,
    ROW_UNFINISHED, /* it may go on after the text */
    ROW_UNCLOSED_QUOTE,
    ROW_TEXT_AFTER_QUOTE,
    ROW_TOO_WIDE,
} RowState;

enum { CSV_FIELDS_MAX = 1 << 20 };

/* Starts as zeros, and is used for one row after another. */
typedef struct {
    CsvField *fields;
    size_t count, capacity;
    const char *end; /* where its line end begins */
    bool is_plain;   /* no field is quoted, so it is one line */
} CsvRow;

/* The text is padded as a feed's is. A row that is broken is taken to end with its first line. */
RowState setl_csv_scan(CsvRow *row, CsvStyle style, const char *at, const char *end, bool is_final);

/* Whether no field is quoted or holds more than blanks. */
bool setl_csv_is_empty(const CsvRow *row);

CsvField setl_csv_trimmed(CsvField field);

/* Whether a spreadsheet would run this text, with any apostrophes before it, as a formula. */
bool setl_csv_is_formula(const char *bytes, size_t length);

/* Whether it is digits with a sign, points, commas or an exponent. */
bool setl_csv_is_number(const char *bytes, size_t length);

#endif
