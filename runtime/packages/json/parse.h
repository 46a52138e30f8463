/* JSON text to values: RFC 8259, and Python's NaN and Infinity. */
#ifndef SETL_JSON_PARSE_H
#define SETL_JSON_PARSE_H

#include "runtime/value/value.h"

enum { JSON_DEPTH_MAX = 10000 };

/* A byte that is not UTF-8 is written as this code point plus itself, as Python does. */
enum { ESCAPED_BYTES = 0xdc00 };

typedef struct {
    const char *at;
    const char *cause; /* NULL for a byte that is not UTF-8 */
} JsonMistake;

/* The text is followed by a line end, and then by as much padding as a feed has. Gives 0 after a
 * mistake. */
Value setl_json_parse(const char *text, const char *end, bool checks_utf8, JsonMistake *mistake);

#endif
