/* Snug layouts for many packed pairs or triples at once, with no key taken apart by a call. */
#ifndef SETL_SET_PACKED_KEYS_H
#define SETL_SET_PACKED_KEYS_H

#include "runtime/set/key_layout.h"

/* Replaces `count` keys, which lie `stride` words apart, with their codes, and gives the layout.
 * Gives NULL and changes nothing if they are few, are not all packed alike, or would span more than
 * `limit` codes. */
KeyLayout *setl_code_packed_keys(Value *keys, size_t count, size_t stride, uint64_t limit);

#endif
