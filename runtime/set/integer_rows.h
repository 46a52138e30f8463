/* Keys that are rows of four or more integers, such as counts, a board or a permutation. A search
 * codes one at every step, so they have short ways to and from their codes. */
#ifndef SETL_SET_INTEGER_ROWS_H
#define SETL_SET_INTEGER_ROWS_H

#include "runtime/set/key_layout.h"

/* For a new layout whose fields and region are final. It does nothing unless its keys are such. */
void setl_integer_rows_prepare(KeyLayout *layout);

/* As setl_key_encode and setl_key_decode, for a layout with a `row_length`. The second needs
 * `row_bits` too. */
Value setl_integer_row_encode(const KeyLayout *layout, Value key);
Value setl_integer_row_decode(const KeyLayout *layout, Value code);

#endif
