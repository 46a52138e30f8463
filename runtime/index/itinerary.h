/* A loop over a set of keys asks an index for them in rising order, and on a large shelf each
 * answer is then a chain of misses of the cache. Once that order is seen, the keys that will come
 * are listed, and what they need is fetched for many at once. This changes no answer. */
#ifndef SETL_INDEX_ITINERARY_H
#define SETL_INDEX_ITINERARY_H

#include "runtime/index/shelf.h"

typedef struct {
    Value *ranks; /* NULL, or all that the shelf has, in order */
    size_t count, capacity;
    size_t next, fetched; /* offsets in those */
    Value latest;         /* until then: the rank that was last asked for, or 0 */
    size_t rises;         /* in a row */
    bool is_abandoned;
} Itinerary;

/* For a rank that the shelf has. `tuple` is 0, or the source, whose first item has the id
 * `origin` + 1. */
void setl_itinerary_visit(Itinerary *itinerary, const Shelf *shelf, Value rank, Value tuple,
                          int64_t origin);
void setl_itinerary_clear(Itinerary *itinerary);

/* Dense ranks are in order as they stand, and a small shelf stays in the cache. */
static inline bool itinerary_may_help(const Itinerary *itinerary, const Shelf *shelf)
{
    enum { LARGE_SHELF = 1 << 16 };
    return shelf->ranks && shelf->count >= LARGE_SHELF && !itinerary->is_abandoned;
}

#endif
