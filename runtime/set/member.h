/* Members and keys as sets store them, and the quick ways to compare them.
 *
 * A stored member is packed if it can be. So one that is not an Object is the same only as its own
 * word, and words of one lane order as numbers do. */
#ifndef SETL_SET_MEMBER_H
#define SETL_SET_MEMBER_H

#include "runtime/arch/spelling.h"
#include "runtime/set/alphabet.h"
#include "runtime/value/compare.h"
#include "runtime/value/tuple.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define OUT_OF_LINE __attribute__((noinline))

/* The stored spelling of `v`, borrowed from it. */
static inline Value member_packed(Value v)
{
    if (!setl_is_object_of(v, KIND_TUPLE))
        return v;
    Value word = setl_tuple_packed((const Tuple *)setl_object(v));
    return word ? word : v;
}

/* Likewise, but consumes `v`. */
static inline Value member_take(Value v)
{
    Value member = member_packed(v);
    if (member != v)
        setl_release(v);
    return member;
}

enum { LANE_NONE = 0, LANE_INTEGERS = 1 };

/* Small integers, short strings, atoms, packed pairs and packed triples each have a lane. */
static ALWAYS_INLINE unsigned member_lane(Value v)
{
    if (setl_is_small(v))
        return LANE_INTEGERS;
    if (setl_is_packed_tuple(v) || (v & 0xff) == TAG_ATOM)
        return v & 0xff;
    return setl_is_short_string(v) ? TAG_SHORT_STRING : LANE_NONE;
}

/* Words in the lane of `v` order as unsigned numbers after an exclusive or with this. */
static inline uint64_t member_bias(Value v)
{
    return v << 63;
}

/* The low bits that all words in the lane of `v` have alike; 0 if it has none. */
static ALWAYS_INLINE uint64_t lane_bits(Value v)
{
    unsigned lane = member_lane(v);
    return lane == TAG_SHORT_STRING ? 0x1f : lane <= LANE_INTEGERS ? lane : 0xff;
}

static inline bool members_share_lane(const Value *members, size_t count)
{
    uint64_t bits = lane_bits(members[0]);
    return bits && !(words_spread(members, count, members[0]) & bits);
}

/* For two like masks: by size, and then by the lowest bit that differs. That is MASK_SIGNED if just
 * one has a negative member. */
static ALWAYS_INLINE bool mask_before(Value a, Value b)
{
    int growth = __builtin_popcountll(b >> MASK_BIAS) - __builtin_popcountll(a >> MASK_BIAS);
    uint64_t differing = a ^ b;
    return (growth > 0) | ((growth == 0) & ((a & differing & -differing) != 0));
}

/* Both are of integers, or both of letters whose bits are in order. */
static ALWAYS_INLINE bool are_like_masks(Value a, Value b)
{
    return (setl_is_mask(a) && setl_is_mask(b)) ||
           (setl_is_letters(a) && setl_is_letters(b) && !((a | b) & setl_alphabet.strays));
}

static ALWAYS_INLINE const Tuple *as_record(Value v)
{
    const Tuple *tuple = (const Tuple *)setl_object(v);
    return tuple->object.kind == KIND_TUPLE && !tuple->object.flags && tuple->length ? tuple : NULL;
}

/* The words of a record, or of a set that is a sorted array of words. Two of one kind and length
 * order as those do. */
typedef struct {
    uint64_t sort; /* its kind and length, or 0 if it is neither */
    const Value *items;
} Row;

_Static_assert(offsetof(Tuple, length) == offsetof(SetHead, ordered) &&
                   offsetof(Tuple, items) == offsetof(SetHead, members) && !SET_IS_WORDS,
               "one row serves both");

static ALWAYS_INLINE Row row_of(Value object)
{
    const Object *head = setl_object(object);
    uint32_t length;
    const Value *items;
    if ((head->kind != KIND_TUPLE && head->kind != KIND_SET) || head->flags)
        return (Row){0};
    memcpy(&length, (const char *)head + offsetof(Tuple, length), sizeof length);
    memcpy((void *)&items, (const char *)head + offsetof(Tuple, items), sizeof items);
    return (Row){length ? (uint64_t)head->kind << 32 | length : 0, items};
}

#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

/* As setl_order, with no call for the commonest items of a record. */
static ALWAYS_INLINE int item_order(Value a, Value b)
{
    if (setl_is_small(a & b))
        return ORDER_OF((int64_t)a, (int64_t)b);
    if ((uint8_t)a == (uint8_t)b && setl_is_packed_tuple(a))
        return ORDER_OF(a, b);
    if (setl_is_short_string(a) && setl_is_short_string(b))
        return ORDER_OF(a, b);
    if ((a ^ b) == (SETL_FALSE ^ SETL_TRUE) && (a | b) == SETL_TRUE)
        return ORDER_OF(a, b);
    if (are_like_masks(a, b))
        return mask_before(b, a) - mask_before(a, b);
    bool are_real = (a & 3) == TAG_REAL && (b & 3) == TAG_REAL;
    int order = are_real ? ORDER_OF(setl_real_value(a), setl_real_value(b)) : 0;
    return order ? order : setl_order(a, b);
}

/* Of two Objects. Records, as in a queue by priority, are the commonest. */
static inline int object_order(Value a, Value b)
{
    Row left = row_of(a), right = row_of(b);
    if (!left.sort || left.sort != right.sort)
        return setl_order(a, b);
    int order = 0;
    for (size_t i = 0; i < (uint32_t)left.sort && !order; i++)
        order = left.items[i] == right.items[i] ? 0 : item_order(left.items[i], right.items[i]);
    return order;
}

static inline int member_order(Value a, Value b)
{
    return setl_is_object(a | b) ? object_order(a, b) : item_order(a, b);
}

/* Records in a queue mostly differ in a first number, and then which comes first takes no branch.
 */
static ALWAYS_INLINE bool object_before(Value a, Value b)
{
    Row left = row_of(a), right = row_of(b);
    if (!left.sort || left.sort != right.sort)
        return setl_order(a, b) < 0;
    Value x = left.items[0], y = right.items[0];
    if (setl_is_small(x & y) && x != y)
        return (int64_t)x < (int64_t)y;
    if ((x & 3) == TAG_REAL && (y & 3) == TAG_REAL &&
        __builtin_islessgreater(setl_real_value(x), setl_real_value(y)))
        return setl_real_value(x) < setl_real_value(y);
    return object_order(a, b) < 0;
}

static ALWAYS_INLINE bool member_before(Value a, Value b)
{
    if (setl_is_small(a & b))
        return (int64_t)a < (int64_t)b;
    if (setl_is_object(a | b))
        return object_before(a, b);
    return are_like_masks(a, b) ? mask_before(a, b) : item_order(a, b) < 0;
}

static inline bool member_same(Value a, Value b)
{
    return a == b || (setl_is_object(a | b) && setl_same(a, b));
}

/* An Object's first items often lie in the next cache line. */
static inline void member_prefetch(Value member)
{
    enum { FIRST_ITEMS_END = 47 };
    if (!setl_is_object(member))
        return;
    __builtin_prefetch(setl_object(member));
    __builtin_prefetch((const char *)setl_object(member) + FIRST_ITEMS_END);
}

static inline void members_retain(const Value *members, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_retain(members[i]);
}

static inline void members_release(const Value *members, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_release(members[i]);
}

static inline Value pair_item(Value packed, int index)
{
    uint64_t field = packed << (index * PAIR_ITEM_BITS) >> (64 - PAIR_ITEM_BITS);
    return setl_small((int64_t)field - (INT64_C(1) << (PAIR_ITEM_BITS - 1)));
}

/* Whether `v` can belong to a map. If so, gives its two parts, borrowed. */
static ALWAYS_INLINE bool member_split(Value v, Value *key, Value *value)
{
    if ((v & 0xff) == TAG_PAIR) {
        *key = pair_item(v, 0);
        *value = pair_item(v, 1);
        return true;
    }
    if (!setl_is_object_of(v, KIND_TUPLE) || setl_tuple_length(v) != 2 ||
        setl_tuple_item(v, 0) == SETL_OM)
        return false;
    *key = member_packed(setl_tuple_item(v, 0));
    *value = setl_tuple_item(v, 1);
    return true;
}

/* The owned pair of two borrowed values. */
static inline Value member_join(Value key, Value value)
{
    Value word = setl_tuple_pack((Value[]){key, value}, 2);
    return word ? word : setl_pair(setl_retain(key), setl_retain(value));
}

#endif
