/* Hashing. Each step folds a 128-bit product, so that every bit of a key reaches the whole hash. */
#include <stdlib.h>

#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/hooks.h"
#include "runtime/value/routine.h"
#include "runtime/value/storage.h"
#include "runtime/value/text_hash.h"
#include "runtime/value/tuple.h"

/* An Object or a packed tuple could be the same as another word. */
static inline uint64_t item_digest(const Tuple *tuple, Layout layout, size_t offset, bool is_plain)
{
    Value item = setl_item_load(tuple->items, layout, offset);
    return is_plain || !(setl_is_object(item) || setl_is_packed_tuple(item)) ? item
                                                                             : setl_hash(item);
}

/* Each step takes four items, and only one of its products waits for the step before. */
__attribute__((always_inline)) static inline uint64_t hash_items(const Tuple *tuple, Layout layout,
                                                                 bool is_plain)
{
    uint64_t state = absorb(ROOT_3, tuple->length);
    size_t i = 0;
    for (; i + 4 <= tuple->length; i += 4) {
        uint64_t front = fold(item_digest(tuple, layout, i, is_plain) ^ ROOT_3,
                              item_digest(tuple, layout, i + 1, is_plain) ^ ROOT_5);
        uint64_t back = fold(item_digest(tuple, layout, i + 2, is_plain) ^ ROOT_7,
                             item_digest(tuple, layout, i + 3, is_plain) ^ ROOT_3);
        state = fold(state ^ front, back ^ ROOT_5);
    }
    if (i + 2 <= tuple->length)
        state = fold(item_digest(tuple, layout, i, is_plain) ^ ROOT_5,
                     item_digest(tuple, layout, i + 1, is_plain) ^ state);
    if (tuple->length % 2)
        state = absorb(state, item_digest(tuple, layout, tuple->length - 1, is_plain));
    return setl_hash_word(state);
}

__attribute__((noinline)) static uint64_t hash_any_tuple(const Tuple *tuple)
{
    Value packed = setl_tuple_packed(tuple);
    if (packed)
        return setl_hash_word(packed);
    switch (setl_layout_of(tuple)) {
    case LAYOUT_WORDS:
        return hash_items(tuple, LAYOUT_WORDS, false);
    case LAYOUT_INT32:
        return hash_items(tuple, LAYOUT_INT32, true);
    case LAYOUT_INT8:
        return hash_items(tuple, LAYOUT_INT8, true);
    default:
        return hash_items(tuple, setl_layout_of(tuple), false);
    }
}

/* Most keys are all small integers or all short strings, which one bit or two can show. */
__attribute__((noinline)) static uint64_t hash_tuple(const Tuple *tuple)
{
    enum { LONGEST_PACKED = 3 };
    size_t length = tuple->length;
    if (setl_layout_of(tuple) != LAYOUT_WORDS || !length)
        return hash_any_tuple(tuple);
    Value common = tuple->items[length - 1];
    for (size_t i = 0; i + 2 <= length; i += 2)
        common &= tuple->items[i] & tuple->items[i + 1];
    bool is_plain = setl_is_small(common) ? length > LONGEST_PACKED
                                          : (common & TAG_SHORT_STRING) == TAG_SHORT_STRING;
    return is_plain ? hash_items(tuple, LAYOUT_WORDS, true) : hash_any_tuple(tuple);
}

__attribute__((noinline)) static uint64_t hash_object(Value v)
{
    switch (setl_object(v)->kind) {
    case KIND_SET:
        return setl_set_kind.hash(v);
    case KIND_INTEGER: {
        const BigInteger *big = setl_as_big(v);
        size_t length = (size_t)abs(big->size) * sizeof(mp_limb_t);
        return hash_bytes((const char *)big->limbs, length, (uint64_t)big->size);
    }
    case KIND_REAL:
        return setl_hash_word(setl_real_word(setl_real_value(v)));
    case KIND_ROUTINE:
        return setl_hash_word(setl_hash(setl_captured_by(v)) +
                              ((const SetlRoutine *)setl_object(v))->order);
    default:
        return setl_hash_word(setl_hash(setl_wrapper(v)->inner) + (uint64_t)setl_wrapper(v)->code);
    }
}

uint64_t setl_hash(Value v)
{
    if (!setl_is_object(v))
        return setl_hash_word(v);
    if (setl_object(v)->kind == KIND_TUPLE)
        return hash_tuple(setl_as_tuple(v));
    const StringHead *string = (const StringHead *)setl_object(v);
    return string->object.kind == KIND_STRING
               ? hash_bytes(string->bytes, string->length, string->length)
               : hash_object(v);
}
