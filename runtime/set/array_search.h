/* Finding a member's place in a sorted array. */
#ifndef SETL_SET_ARRAY_SEARCH_H
#define SETL_SET_ARRAY_SEARCH_H

#include "runtime/set/fitted.h"

/* Up to this many Objects are searched so quickly that only many searches repay a layout. */
enum { FEW_RECORDS = 24 };

typedef struct {
    size_t low, high;
} Stretch;

/* The members that begin as `member` does, if all are rows like it; or else all of them. No
 * branch depends on their items. */
static ALWAYS_INLINE Stretch stretch_by_first_item(const Set *set, Value member)
{
    Stretch all = {0, set->head.count}, alike = {0, 0};
    Row wanted = setl_is_object(member) ? row_of(member) : (Row){0};
    uint64_t lane = wanted.sort ? lane_bits(wanted.items[0]) : 0;
    if (!lane || all.high > FEW_RECORDS)
        return all;
    Value first = wanted.items[0];
    uint64_t bias = member_bias(first), differing = 0;
    for (size_t i = 0; i < all.high; i++) {
        Row other = setl_is_object(set->head.members[i]) ? row_of(set->head.members[i]) : (Row){0};
        if (other.sort != wanted.sort)
            return all;
        differing |= other.items[0] ^ first;
        alike.low += (other.items[0] ^ bias) < (first ^ bias);
        alike.high += (other.items[0] ^ bias) <= (first ^ bias);
    }
    return differing & lane ? all : alike;
}

/* Whether `member` is present, and where it is or would be. */
static inline bool array_search(const Set *set, Value member, size_t *at)
{
    const Value *members = set->head.members;
    if (array_has_lane(set, member)) {
        const Value *nearest = nearest_word(members, set->head.count, member);
        uint64_t bias = member_bias(member);
        *at = (size_t)(nearest - members) + ((*nearest ^ bias) < (member ^ bias));
        return *nearest == member;
    }
    Stretch stretch = stretch_by_first_item(set, member);
    size_t low = stretch.low, high = stretch.high;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = member_order(members[middle], member);
        if (order == 0) {
            *at = middle;
            return true;
        }
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *at = low;
    return false;
}

#endif
