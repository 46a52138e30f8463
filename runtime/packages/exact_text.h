/* Text that loses nothing: reals with just enough digits, and values as a program would write them.
 */
#ifndef SETL_PACKAGES_EXACT_TEXT_H
#define SETL_PACKAGES_EXACT_TEXT_H

#include "runtime/library/draft.h"

/* As Python's `repr`: 2.0, 0.1, 1e+16, inf, nan. */
void setl_draft_add_real(Draft *draft, double number);

/* Strings are always quoted, reals are exact, and items are separated by commas. It stops with
 * "..." soon after the draft has `limit` bytes. */
void setl_draft_add_literal(Draft *draft, Value v, size_t limit);

/* The real nearest to digits * 10 ** exponent. False if that needs a slower method. */
bool setl_real_from_decimal(uint64_t digits, int64_t exponent, double *number);

#endif
