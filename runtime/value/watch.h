/* What updates owe to the indexes of runtime/index, which defines all this.
 *
 * An index has a holder on each container that it depends on, so no update can change one unseen:
 * at worst it makes a copy, which has no index. These hooks only save that copy, and the index. */
#ifndef SETL_VALUE_WATCH_H
#define SETL_VALUE_WATCH_H

#include "runtime/value/value.h"

/* A container with fewer members is scanned. No set that fits a word has so many. */
enum { INDEXED_SIZE_MIN = 64 };

extern size_t setl_watch_count;
bool setl_has_watch(Value container);

/* A bit for each integer of a stretch. */
typedef struct {
    uint64_t *words;
    int64_t least;
    size_t span;
} Presence;

/* Not below the span, if it has no bit for the key. */
static inline uint64_t setl_presence_offset(const Presence *presence, Value key)
{
    return setl_is_small(key) ? (uint64_t)setl_small_value(key) - (uint64_t)presence->least
                              : UINT64_MAX;
}

static inline bool setl_is_present(const Presence *presence, uint64_t offset)
{
    return presence->words[offset / 64] >> offset % 64 & 1;
}

/* Which integers are in the tuple, or the map's range, that was last searched. Any change to an
 * index or to a watched container ends it, unless that keeps it up. */
typedef struct {
    Value container; /* or 0 */
    Presence presence;
    struct Index *sole; /* its index, if no other depends on the container; else NULL */
} RecentTally;

extern RecentTally setl_recent_tally;

/* False if it cannot tell. */
static inline bool setl_recent_search(Value container, Value wanted, bool *is_found)
{
    const RecentTally *recent = &setl_recent_tally;
    uint64_t offset = setl_presence_offset(&recent->presence, wanted);
    if (container != recent->container || offset >= recent->presence.span)
        return false;
    *is_found = setl_is_present(&recent->presence, offset);
    return true;
}

/* Is it shared only because indexes depend on it? */
static inline bool setl_is_watched(Value v)
{
    return UNLIKELY(setl_watch_count) && setl_is_object(v) && setl_object(v)->holders == 2 &&
           (v == setl_recent_tally.container || setl_has_watch(v));
}

void setl_drop_indexes_of(Value container);

/* Before a change that indexes cannot follow. */
static inline void setl_unwatch(Value v)
{
    if (setl_is_watched(v))
        setl_drop_indexes_of(v);
}

/* For when the meaning of an operator changes. */
void setl_drop_all_indexes(void);

/* Each acts on a watched container as the function that it is named after, or is given, would. */
typedef Value KeyedUpdate(Value map, Value key, Value value);
MUST_USE Value setl_watched_with(Value set, Value member);
MUST_USE Value setl_watched_less(Value set, Value member);
MUST_USE Value setl_watched_union(Value set, Value other);
MUST_USE Value setl_watched_difference(Value set, Value other);
MUST_USE Value setl_watched_store(Value map, Value key, Value value, KeyedUpdate *store);
MUST_USE Value setl_watched_put(Value tuple, size_t offset, Value item);
MUST_USE Value setl_watched_drop(Value tuple, bool is_first);

/* `wanted in tuple` for a long one, or om if that takes a scan, whose length the caller reports. */
Value setl_indexed_in_tuple(Value tuple, Value wanted);
void setl_tuple_was_scanned(size_t count);

#endif
