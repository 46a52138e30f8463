/* Which keys a direct table has slots for. A field with a span of 0 says that it had better be
 * hashed. */
#ifndef SETL_SET_DIRECT_KEYS_H
#define SETL_SET_DIRECT_KEYS_H

#include "runtime/set/table.h"

/* For a map's first key. */
KeyField setl_direct_keys_around(Value key);

/* For the keys of a table that has no room for `key`, with that and some slack. */
KeyField setl_direct_keys_with(const Table *table, Value key, const KeyLayout *layout);

#endif
