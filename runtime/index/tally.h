/* How often each key occurs. Dense integers have a bit each, and once any is repeated, a byte for
 * the repeats. A map has the other keys, and what a byte cannot count. Keys are borrowed. */
#ifndef SETL_INDEX_TALLY_H
#define SETL_INDEX_TALLY_H

#include "runtime/set/set.h"
#include "runtime/value/watch.h"

typedef struct {
    Presence presence; /* its least and its span are multiples of 64 */
    uint8_t *repeats;  /* or NULL */
    Value others;
    size_t review_at; /* the size of that at which the bits may be due to grow */
} Tally;

/* `members` is the size of the container, which bounds the bits. */
void setl_tally_change(Tally *tally, Value key, bool is_added, size_t members);
void setl_tally_clear(Tally *tally);

static inline bool tally_has(const Tally *tally, Value key)
{
    uint64_t offset = setl_presence_offset(&tally->presence, key);
    return offset < tally->presence.span ? setl_is_present(&tally->presence, offset)
                                         : setl_map_get(tally->others, key) != SETL_OM;
}

/* Does nothing, and gives false, unless a bit or a byte is all that changes. */
static inline bool tally_change_at_once(Tally *tally, Value key, bool is_added)
{
    uint64_t offset = setl_presence_offset(&tally->presence, key);
    if (offset >= tally->presence.span)
        return false;
    if (is_added ? !setl_is_present(&tally->presence, offset)
                 : !tally->repeats || !tally->repeats[offset]) {
        tally->presence.words[offset / 64] ^= UINT64_C(1) << offset % 64;
        return true;
    }
    if (!tally->repeats || tally->repeats[offset] == UINT8_MAX)
        return false;
    tally->repeats[offset] += is_added ? 1 : -1;
    return true;
}

#endif
