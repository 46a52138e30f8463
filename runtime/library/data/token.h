/* The values that are written as one token, other than quoted strings. */
#ifndef SETL_LIBRARY_TOKEN_H
#define SETL_LIBRARY_TOKEN_H

#include "runtime/value/value.h"

/* Each gives 0 if the text, which is not empty, spells no such value. */
Value setl_number_spelled(const char *text, size_t length);
Value setl_token_value(const char *text, size_t length);

#endif
