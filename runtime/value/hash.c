/* Hashing. Each step folds a 128-bit product, so that every bit of a key reaches the whole hash. */
#include <stdlib.h>

#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/hooks.h"
#include "runtime/value/routine.h"
#include "runtime/value/storage.h"
#include "runtime/value/tuple.h"
#include "runtime/value/tuple_hash.h"

__attribute__((noinline)) static uint64_t hash_any_tuple(const Tuple *tuple)
{
    Value packed = setl_tuple_packed(tuple);
    if (packed)
        return setl_hash_word(packed);
    switch (setl_layout_of(tuple)) {
    case LAYOUT_WORDS:
        return hash_items(tuple, tuple->length, LAYOUT_WORDS, false);
    case LAYOUT_INT32:
        return hash_items(tuple, tuple->length, LAYOUT_INT32, true);
    case LAYOUT_INT8:
        return hash_items(tuple, tuple->length, LAYOUT_INT8, true);
    default:
        return hash_items(tuple, tuple->length, setl_layout_of(tuple), false);
    }
}

/* Most keys have only words, and few items. */
__attribute__((noinline)) static uint64_t hash_tuple(const Tuple *tuple)
{
    enum { LONGEST_PACKED = 3 };
    size_t length = tuple->length;
    if (setl_layout_of(tuple) != LAYOUT_WORDS || !length)
        return hash_any_tuple(tuple);
    const Value *items = tuple->items;
    if (length <= LONGEST_PACKED) {
        Value first = items[0], middle = items[length / 2], last = items[length - 1];
        if (setl_is_object(first) || setl_is_object(middle) || setl_is_object(last) ||
            setl_is_small(first & middle & last))
            return hash_any_tuple(tuple);
        return hash_items(tuple, length, LAYOUT_WORDS, true);
    }
    /* One bit or two can show that they are all small integers, or all short strings. */
    Value common = items[length - 1];
    for (size_t i = 0; i + 2 <= length; i += 2)
        common &= items[i] & items[i + 1];
    bool is_plain = setl_is_small(common) || (common & TAG_SHORT_STRING) == TAG_SHORT_STRING;
    return is_plain ? hash_items(tuple, length, LAYOUT_WORDS, true) : hash_any_tuple(tuple);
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

uint64_t setl_digest_of_item(Value object)
{
    Value packed =
        setl_object(object)->kind == KIND_TUPLE ? setl_tuple_packed(setl_as_tuple(object)) : 0;
    return packed ? packed : setl_hash(object);
}
