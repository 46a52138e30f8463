/* Hashing. Each step folds a 128-bit product, so that every bit of a key reaches the whole hash. */
#include <stdlib.h>

#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/hooks.h"
#include "runtime/value/routine.h"
#include "runtime/value/storage.h"
#include "runtime/value/tuple.h"
#include "runtime/value/tuple_hash.h"

#define OUT_OF_LINE __attribute__((noinline))

OUT_OF_LINE static uint64_t digest_of_any_tuple(const Tuple *tuple)
{
    Layout layout = setl_layout_of(tuple);
    uint64_t digest = setl_tuple_packed(tuple);
    bool may_be_row = layout == LAYOUT_REALS && tuple->length >= ROW_LENGTH_MIN &&
                      setl_is_disguised(setl_bits_at(tuple->items, 0));
    if (digest || (may_be_row && digest_of_row(tuple, LAYOUT_REALS, &digest)))
        return digest;
    return layout == LAYOUT_WORDS ? digest_of_items(tuple, tuple->length, LAYOUT_WORDS, false)
                                  : digest_of_items(tuple, tuple->length, layout, false);
}

/* Most keys have only words, and few items. */
OUT_OF_LINE static uint64_t digest_of_words(const Tuple *tuple)
{
    size_t length = tuple->length;
    const Value *items = tuple->items;
    if (!length)
        return digest_of_items(tuple, 0, LAYOUT_WORDS, true);
    Value first = items[0], middle = items[length / 2], last = items[length - 1];
    bool may_be_integers = setl_is_small(first & middle & last);
    if (length < ROW_LENGTH_MIN)
        return may_be_integers || setl_is_object(first) || setl_is_object(middle) ||
                       setl_is_object(last)
                   ? digest_of_any_tuple(tuple)
                   : digest_of_items(tuple, length, LAYOUT_WORDS, true);
    uint64_t digest;
    if (may_be_integers && digest_of_row(tuple, LAYOUT_WORDS, &digest))
        return digest;
    /* One bit or two can show that they are all small integers, or all short strings. */
    Value common = last;
    for (size_t i = 0; i + 2 <= length; i += 2)
        common &= items[i] & items[i + 1];
    bool is_plain = setl_is_small(common) || (common & TAG_SHORT_STRING) == TAG_SHORT_STRING;
    return is_plain ? digest_of_items(tuple, length, LAYOUT_WORDS, true)
                    : digest_of_any_tuple(tuple);
}

__attribute__((always_inline)) static inline uint64_t digest_of_integers(const Tuple *tuple,
                                                                         Layout layout)
{
    uint64_t digest = 0;
    size_t length = tuple->length;
    if (length >= ROW_LENGTH_MIN) {
        digest_of_row(tuple, layout, &digest);
        return digest;
    }
    if (length < 2)
        return digest_of_items(tuple, length, layout, true);
    Value items[] = {setl_item_load(tuple->items, layout, 0),
                     setl_item_load(tuple->items, layout, 1),
                     setl_item_load(tuple->items, layout, length - 1)};
    digest = length == 2 ? setl_tuple_pack(items, 2) : setl_tuple_pack(items, 3);
    return digest ? digest : digest_of_any_tuple(tuple);
}

OUT_OF_LINE static uint64_t digest_of_tuple(const Tuple *tuple)
{
    switch (setl_layout_of(tuple)) {
    case LAYOUT_WORDS:
        return digest_of_words(tuple);
    case LAYOUT_INT32:
        return digest_of_integers(tuple, LAYOUT_INT32);
    case LAYOUT_INT8:
        return digest_of_integers(tuple, LAYOUT_INT8);
    default:
        return digest_of_any_tuple(tuple);
    }
}

OUT_OF_LINE static uint64_t digest_of_other(Value v)
{
    switch (setl_object(v)->kind) {
    case KIND_SET:
        return setl_set_kind.hash(v);
    case KIND_INTEGER: {
        const BigInteger *big = setl_as_big(v);
        size_t length = (size_t)abs(big->size) * sizeof(mp_limb_t);
        return digest_of_bytes((const char *)big->limbs, length, (uint64_t)big->size);
    }
    case KIND_REAL:
        return setl_real_word(setl_real_value(v));
    case KIND_ROUTINE:
        return setl_hash(setl_captured_by(v)) + ((const SetlRoutine *)setl_object(v))->order;
    default:
        return setl_hash(setl_wrapper(v)->inner) + (uint64_t)setl_wrapper(v)->code;
    }
}

uint64_t setl_digest(Value object)
{
    if (setl_object(object)->kind == KIND_TUPLE)
        return digest_of_tuple(setl_as_tuple(object));
    const StringHead *string = (const StringHead *)setl_object(object);
    return string->object.kind == KIND_STRING
               ? digest_of_bytes(string->bytes, string->length, string->length)
               : digest_of_other(object);
}

uint64_t setl_hash(Value v)
{
    return setl_hash_word(setl_is_object(v) ? setl_digest(v) : v);
}
