/* How often each key occurs. Dense integers have a byte each, and a map has the other keys, and
 * what a byte cannot count. Keys are borrowed. */
#ifndef SETL_INDEX_TALLY_H
#define SETL_INDEX_TALLY_H

#include "runtime/set/set.h"

typedef struct {
    uint8_t *counts;
    int64_t least;
    size_t span;
    Value others;
    size_t review_at; /* the size of that at which the bytes may be due to grow */
} Tally;

/* `members` is the size of the container, which bounds the bytes. */
void setl_tally_change(Tally *tally, Value key, bool is_added, size_t members);
void setl_tally_clear(Tally *tally);

static inline uint8_t *tally_byte(const Tally *tally, Value key)
{
    uint64_t offset = (uint64_t)setl_small_value(key) - (uint64_t)tally->least;
    return setl_is_small(key) && offset < tally->span ? tally->counts + offset : NULL;
}

static inline bool tally_has(const Tally *tally, Value key)
{
    const uint8_t *count = tally_byte(tally, key);
    return count ? *count != 0 : setl_map_get(tally->others, key) != SETL_OM;
}

/* Does nothing, and gives false, unless a byte is all that changes. */
static inline bool tally_change_byte(Tally *tally, Value key, bool is_added)
{
    uint8_t *count = tally_byte(tally, key);
    if (!count || *count == UINT8_MAX)
        return false;
    *count += is_added ? 1 : -1;
    return true;
}

#endif
