/* Reading parcels. It runs on trial, since memory may run out. */
#include "runtime/builtins.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/packages/pile.h"
#include "runtime/parallel/parcel.h"
#include "runtime/parallel/plain_sets.h"
#include "runtime/set/records.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/exotic.h"
#include "runtime/value/items.h"
#include "runtime/value/routine.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

typedef struct {
    const uint64_t *at;
    const SetlModule *module;
    Pile numbered, parts;
} Unpacker;

static Value take_labelled(Unpacker *u, uint64_t label);

static inline Value take_value(Unpacker *u)
{
    uint64_t word = *u->at++;
    return setl_is_object(word) ? take_labelled(u, word) : word;
}

static const void *take_bytes(Unpacker *u, size_t length)
{
    const uint64_t *words = u->at;
    u->at += setl_words_for(length);
    return words;
}

static const Value *take_parts(Unpacker *u, size_t count)
{
    for (size_t i = 0; i < count; i++)
        setl_pile_push(&u->parts, take_value(u));
    return setl_pile_take(&u->parts, count);
}

static Value take_tuple(Unpacker *u, Layout layout, size_t length)
{
    Value v = setl_tuple_new_in(layout, length);
    Tuple *tuple = (Tuple *)setl_object(v);
    size_t bytes = length * setl_layout_bytes(layout);
    if (!setl_layout_is_scanned(layout))
        memcpy(tuple->items, take_bytes(u, bytes), bytes);
    else
        for (size_t i = 0; i < bytes / sizeof(Value); i++)
            tuple->items[i] = take_value(u);
    tuple->length = (uint32_t)length;
    return v;
}

static Value take_revised(Unpacker *u, size_t length)
{
    Value earlier = u->numbered.values[*u->at++], v = setl_tuple_new(length);
    Tuple *tuple = (Tuple *)setl_object(v);
    for (size_t i = 0; i < length; i++) {
        Value item = take_value(u);
        tuple->items[i] = item == AS_BEFORE ? setl_retain(setl_tuple_item(earlier, i)) : item;
    }
    tuple->length = (uint32_t)length;
    return v;
}

static Value take_relation(Unpacker *u, size_t keys)
{
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < keys; i++) {
        Value key = take_value(u);
        map = setl_store_image(map, key, take_value(u));
        setl_release(key);
    }
    return map;
}

static Value take_integer(Unpacker *u, size_t limbs, bool is_negative)
{
    BigInteger *big = setl_big_new(limbs);
    memcpy(big->limbs, take_bytes(u, limbs * sizeof(mp_limb_t)), limbs * sizeof(mp_limb_t));
    return setl_big_finish(big, limbs, is_negative);
}

static Value take_real(Unpacker *u)
{
    double number;
    memcpy(&number, u->at++, sizeof number);
    return setl_real(number);
}

static uintptr_t address_at(const Unpacker *u, uintptr_t distance)
{
    return (uintptr_t)u->module + distance;
}

static Value take_closure(Unpacker *u)
{
    Closure sent;
    memcpy(&sent, take_bytes(u, sizeof sent), sizeof sent);
    sent.routine.entry = (SetlEntry *)address_at(u, (uintptr_t)sent.routine.entry);
    sent.routine.name = (const char *)address_at(u, (uintptr_t)sent.routine.name);
    sent.routine.arity += (uint32_t)sent.count;
    return setl_closure(setl_from_object(&sent), take_value(u), setl_small((int64_t)sent.count));
}

static Value take_contents(Unpacker *u, unsigned tag, size_t count)
{
    switch (tag) {
    case LABEL_EARLIER:
        return setl_retain(u->numbered.values[count]);
    case LABEL_REAL:
        return take_real(u);
    case LABEL_POSITIVE:
    case LABEL_NEGATIVE:
        return take_integer(u, count, tag == LABEL_NEGATIVE);
    case LABEL_STRING:
        return setl_string(take_bytes(u, count), count);
    case LABEL_SET:
        return setl_set_of(count, take_parts(u, count));
    case LABEL_REVISED:
        return take_revised(u, count);
    case LABEL_PLAIN:
        return setl_plain_set(&u->at);
    case LABEL_MAP:
        return setl_map_of(count, take_parts(u, 2 * count));
    case LABEL_RELATION:
        return take_relation(u, count);
    case LABEL_BITS:
    case LABEL_USER:
        return setl_wrap(tag == LABEL_BITS ? KIND_BITS : KIND_USER, (int64_t)count, take_value(u));
    case LABEL_ROUTINE:
        return setl_retain(address_at(u, *u->at++));
    case LABEL_CLOSURE:
        return take_closure(u);
    default:
        return take_tuple(u, (Layout)(tag - LABEL_TUPLE), count);
    }
}

static Value take_labelled(Unpacker *u, uint64_t label)
{
    if (!setl_stack_has_room(__builtin_frame_address(0)))
        setl_fault("this value nests too deeply");
    bool is_shared = label >> LABEL_SHARED_SHIFT & 1;
    size_t number = u->numbered.count;
    if (is_shared)
        setl_pile_push(&u->numbered, SETL_OM);
    Value v =
        take_contents(u, label >> LABEL_TAG_SHIFT & LABEL_TAG_MASK, label >> LABEL_COUNT_SHIFT);
    if (is_shared)
        u->numbered.values[number] = setl_retain(v);
    return v;
}

static Value unpack(size_t known_count, Value *arguments)
{
    Unpacker *u = (Unpacker *)arguments[0];
    for (size_t i = 0; i < known_count; i++)
        setl_pile_push(&u->numbered, setl_retain(setl_tuple_item(arguments[1], i)));
    return take_value(u);
}

Value setl_unpack(const uint64_t *words, Common common)
{
    Unpacker u = {.at = words, .module = common.module};
    setl_pile_start(&u.numbered);
    setl_pile_start(&u.parts);
    Value v = setl_call_on_trial(unpack, setl_tuple_length(common.known),
                                 (Value[]){(Value)&u, common.known});
    setl_pile_discard(&u.numbered);
    setl_pile_discard(&u.parts);
    return v;
}
