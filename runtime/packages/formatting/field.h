/* One value under one of Python's format specifications. */
#ifndef SETL_FORMATTING_FIELD_H
#define SETL_FORMATTING_FIELD_H

#include "runtime/library/draft.h"

/* Gives NULL, or why the specification does not suit the value. */
const char *setl_format_field(Draft *out, Value v, const char *specification, const char *end);

/* Reads digits, if there are any. Gives -1 for none, and stops growing past FORMAT_WIDTH_MAX. */
int64_t setl_format_number(const char **at, const char *end);

enum { FORMAT_WIDTH_MAX = 10000000 };

#endif
