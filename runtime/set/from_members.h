/* Making a set at once, from members in any order that may be repeated. With all of them at hand,
 * it gets its last form and size from the start. `uses` are as in uses.h. */
#ifndef SETL_SET_FROM_MEMBERS_H
#define SETL_SET_FROM_MEMBERS_H

#include "runtime/set/uses.h"
#include "runtime/value/value.h"

/* So many words are dealt with at once, which keeps them in the cache. */
enum { BULK_WORDS_MAX = 1 << 16 };

/* Each takes at least one member, and uses their slots as scratch. The first consumes them, and
 * none is om. The second is for small integers. */
Value setl_set_from_members(Value *members, size_t count, unsigned uses);
Value setl_set_from_integers(Value *members, size_t count, size_t uses);

/* The set of up to eight pairs such as `[cost, [x, y]]`, given as their items in turn; or 0 unless
 * those are words of one lane on each side, and the pairs differ and are not packed. */
Value setl_set_of_few_pairs(const Value *items, size_t count);

#endif
