/* Searching a table for a key that is an Object. */
#include "runtime/set/table.h"
#include "runtime/set/wide.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple_hash.h"

static ALWAYS_INLINE bool is_same_string(Value found, Value wanted)
{
    if (found == wanted)
        return true;
    const StringHead *a = (const StringHead *)setl_object(found),
                     *b = (const StringHead *)setl_object(wanted);
    return setl_is_object_of(found, KIND_STRING) && a->length == b->length &&
           same_text(a->bytes, b->bytes, b->length);
}

static ALWAYS_INLINE bool are_same_words(const Value *a, const Value *b, size_t count)
{
    Value differences = 0;
    for (size_t i = 0; i < count; i++)
        differences |= a[i] ^ b[i];
    return !differences;
}

/* Keys that hash alike are mostly the same word for word. */
static ALWAYS_INLINE bool is_same_tuple(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    if (!setl_is_object_of(found, KIND_TUPLE) || a->length != b->length)
        return member_same(found, wanted);
    if (setl_layout_of(a) != LAYOUT_WORDS || setl_layout_of(b) != LAYOUT_WORDS)
        return setl_same(found, wanted);
    return are_same_words(a->items, b->items, a->length) || setl_same(found, wanted);
}

static ALWAYS_INLINE bool is_same_set(Value found, Value wanted)
{
    if (!setl_is_object_of(found, KIND_SET))
        return false;
    const Set *a = as_set(found), *b = as_set(wanted);
    if (form_of(a) == FORM_WORDS && form_of(b) == FORM_WORDS && a->head.count == b->head.count)
        return are_same_words(a->head.members, b->head.members, a->head.count);
    return lined_up(found, wanted) ? wide_masks_match(as_wide(found), as_wide(wanted))
                                   : setl_set_same(found, wanted);
}

static ALWAYS_INLINE bool is_same_object(Value found, Value wanted)
{
    switch (setl_object(wanted)->kind) {
    case KIND_STRING:
        return is_same_string(found, wanted);
    case KIND_TUPLE:
        return is_same_tuple(found, wanted);
    case KIND_SET:
        return is_same_set(found, wanted);
    default:
        return member_same(found, wanted);
    }
}

Value *setl_table_find_object(const Table *table, Value key, uint64_t digest)
{
    return table->tags ? table_search(table, key, digest, table->width, is_same_object) : NULL;
}

static OUT_OF_LINE Value *look_up_string(const Table *table, Value key)
{
    const StringHead *text = (const StringHead *)setl_object(key);
    return table_search(table, key, hash_bytes(text->bytes, text->length, text->length),
                        table->width, is_same_string);
}

/* Two names, or a name and a number, mostly take too many bits for a code. They have no other
 * spelling, and no other layout holds them. */
static ALWAYS_INLINE bool is_named_pair(const Tuple *pair)
{
    if (pair->object.kind != KIND_TUPLE || pair->length != 2 ||
        setl_layout_of(pair) != LAYOUT_WORDS)
        return false;
    Value first = pair->items[0], second = pair->items[1];
    return setl_is_short_string(first) ? setl_is_short_string(second) || setl_is_small(second)
                                       : setl_is_small(first) && setl_is_short_string(second);
}

static ALWAYS_INLINE bool is_same_named_pair(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    return setl_is_object_of(found, KIND_TUPLE) && a->length == 2 &&
           setl_layout_of(a) == LAYOUT_WORDS && a->items[0] == b->items[0] &&
           a->items[1] == b->items[1];
}

static OUT_OF_LINE Value *look_up_named_pair(const Table *table, Value key)
{
    uint64_t digest = hash_items((const Tuple *)setl_object(key), 2, LAYOUT_WORDS, true);
    return table_search(table, key, digest, table->width, is_same_named_pair);
}

static OUT_OF_LINE Value *look_up_set(const Table *table, Value key)
{
    return table_search(table, key, setl_set_hash(key), table->width, is_same_set);
}

static OUT_OF_LINE Value *look_up_any(const Table *table, Value key)
{
    key = member_packed(key);
    if (!table->tags)
        return setl_is_object(key) ? NULL : table_find_direct(table, key);
    return table_find(table, key, key_digest(key), table->width);
}

Value *setl_table_look_up(const Table *table, Value key)
{
    if (!table->tags)
        return look_up_any(table, key);
    if (setl_object(key)->kind == KIND_STRING)
        return look_up_string(table, key);
    if (setl_object(key)->kind == KIND_SET)
        return look_up_set(table, key);
    return is_named_pair((const Tuple *)setl_object(key)) ? look_up_named_pair(table, key)
                                                          : look_up_any(table, key);
}
