#include "runtime/packages/csv/scan.h"

#include "runtime/arch/byte_match.h"
#include "runtime/core/memory.h"
#include "runtime/library/ascii.h"
#include "runtime/packages/reader.h"

enum { CONTROL_Z = 0x1a };

static bool grow_fields(CsvRow *row)
{
    if (row->capacity >= CSV_FIELDS_MAX)
        return false;
    size_t capacity = row->capacity ? 2 * row->capacity : 16;
    CsvField *fields = setl_bytes_new(capacity * sizeof *fields);
    if (row->count)
        memcpy(fields, row->fields, row->count * sizeof *fields);
    row->fields = fields;
    row->capacity = capacity;
    return true;
}

static inline const char *field_end(const char *at, char separator)
{
    for (;; at += MATCHED_BYTES) {
        const uint8_t *bytes = (const uint8_t *)at;
        unsigned ends = setl_match_bytes(bytes, (uint8_t)separator) |
                        setl_match_bytes(bytes, '\n') | setl_match_bytes(bytes, '\r');
        if (LIKELY(ends))
            return at + __builtin_ctz(ends);
    }
}

static const char *skip_blanks(const char *at, char separator)
{
    while ((*at == ' ' || *at == '\t') && *at != separator)
        at++;
    return at;
}

CsvField setl_csv_trimmed(CsvField field)
{
    for (; field.length && ascii_is_space(*field.bytes); field.length--)
        field.bytes++;
    while (field.length && ascii_is_space(field.bytes[field.length - 1]))
        field.length--;
    return field;
}

/* Gives the place after the closing quote, or NULL if there is none. */
static const char *scan_quoted(CsvField *field, const char *quote, const char *end)
{
    *field = (CsvField){.bytes = quote + 1, .is_quoted = true};
    for (const char *at = quote + 1; (at = memchr(at, '"', (size_t)(end - at))); at += 2) {
        if (at[1] != '"') {
            field->length = (uint32_t)(at - field->bytes);
            return at + 1;
        }
        field->has_quotes = true;
    }
    return NULL;
}

static RowState scan_fields(CsvRow *row, CsvStyle style, const char *at, const char *end)
{
    row->is_plain = true;
    for (row->count = 0;; at++) {
        if (UNLIKELY(row->count == row->capacity) && !grow_fields(row))
            return ROW_TOO_WIDE;
        CsvField *field = &row->fields[row->count++];
        const char *start = style.trims ? skip_blanks(at, style.separator) : at;
        if (*start == '"') {
            row->is_plain = false;
            if (!(at = scan_quoted(field, start, end)))
                return ROW_UNCLOSED_QUOTE;
            at = skip_blanks(at, style.separator);
        } else {
            at = field_end(start, style.separator);
            *field = (CsvField){.bytes = start, .length = (uint32_t)(at - start)};
            if (style.trims)
                *field = setl_csv_trimmed(*field);
        }
        if (*at != style.separator) {
            row->end = at;
            return *at == '\n' || *at == '\r' ? ROW_WHOLE : ROW_TEXT_AFTER_QUOTE;
        }
    }
}

RowState setl_csv_scan(CsvRow *row, CsvStyle style, const char *at, const char *end, bool is_final)
{
    RowState state = scan_fields(row, style, at, end);
    if (state != ROW_WHOLE)
        row->end = setl_line_end(at);
    if ((state == ROW_UNCLOSED_QUOTE && !is_final) || !is_whole_line_end(row->end, end, is_final))
        return ROW_UNFINISHED;
    return state;
}

/* DOS ended a file with Ctrl-Z. */
bool setl_csv_is_empty(const CsvRow *row)
{
    if (!row->is_plain)
        return false;
    for (size_t i = 0; i < row->count; i++) {
        CsvField field = setl_csv_trimmed(row->fields[i]);
        if (field.length > 1 || (field.length && *field.bytes != CONTROL_Z))
            return false;
    }
    return true;
}

bool setl_csv_is_number(const char *bytes, size_t length)
{
    bool has_digit = false, allows_sign = true;
    for (size_t i = 0; i < length; i++) {
        char c = bytes[i];
        bool is_exponent = has_digit && (c == 'e' || c == 'E') && i + 1 < length;
        if (!ascii_is_digit(c) && c != '.' && c != ',' && !is_exponent &&
            !(allows_sign && (c == '+' || c == '-')))
            return false;
        has_digit |= ascii_is_digit(c);
        allows_sign = is_exponent;
    }
    return has_digit;
}

bool setl_csv_is_formula(const char *bytes, size_t length)
{
    for (; length && *bytes == '\''; length--)
        bytes++;
    return length && *bytes && strchr("=+-@\t\r", *bytes) && !setl_csv_is_number(bytes, length);
}
