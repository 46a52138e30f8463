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
    return is_plain ? hash_items(tuple, tuple->length, LAYOUT_WORDS, true) : hash_any_tuple(tuple);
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
