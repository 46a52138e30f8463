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

static OUT_OF_LINE Value *search_in_full(const Table *table, Value key, uint64_t digest)
{
    return table->width == MAP_WIDTH ? table_search(table, key, digest, MAP_WIDTH, is_same_object)
                                     : table_search(table, key, digest, SET_WIDTH, is_same_object);
}

/* The first candidate nearly always settles it, and that takes no call. `is_surely_same` may say no
 * for any key that it is not made for. */
static ALWAYS_INLINE Value *search(const Table *table, Value key, uint64_t digest,
                                   KeyTest *is_surely_same)
{
    Probe probe = probe_start(table, digest);
    unsigned values = table->width - 1U;
    __builtin_prefetch(table->slots + ((probe.group + probe.preferred) << values));
    const uint8_t *group = table->tags + probe.group;
    unsigned hits = group_match(group, probe.tag);
    if (hits) {
        Value *slot = table->slots + ((probe.group + (unsigned)__builtin_ctz(hits)) << values);
        if (LIKELY(is_surely_same(*slot, key)))
            return slot + values;
    } else if (LIKELY(group_match(group, SLOT_EMPTY))) {
        return NULL;
    }
    return search_in_full(table, key, digest);
}

/* Of at least a word. */
static ALWAYS_INLINE bool are_same_bytes(const char *a, const char *b, size_t count)
{
    size_t last = count - sizeof(Value);
    uint64_t differences =
        (text_word(a) ^ text_word(b)) | (text_word(a + last) ^ text_word(b + last));
    for (size_t at = sizeof(Value); at < last; at += sizeof(Value))
        differences |= text_word(a + at) ^ text_word(b + at);
    return !differences;
}

static ALWAYS_INLINE bool has_same_text(Value found, Value wanted)
{
    const StringHead *a = (const StringHead *)setl_object(found),
                     *b = (const StringHead *)setl_object(wanted);
    return found == wanted || (setl_is_object_of(found, KIND_STRING) && a->length == b->length &&
                               are_same_bytes(a->bytes, b->bytes, b->length));
}

static ALWAYS_INLINE bool has_same_bytes(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    Layout layout = setl_layout_of(b);
    size_t bytes = b->length * setl_layout_bytes(layout);
    return found == wanted ||
           (setl_is_object_of(found, KIND_TUPLE) && a->length == b->length &&
            setl_layout_of(a) == layout && bytes >= sizeof(Value) &&
            are_same_bytes((const char *)a->items, (const char *)b->items, bytes));
}

static OUT_OF_LINE Value *find_string(const Table *table, Value key, uint64_t digest)
{
    return search(table, key, digest, has_same_text);
}

static OUT_OF_LINE Value *find_tuple(const Table *table, Value key, uint64_t digest)
{
    return search(table, key, digest, has_same_bytes);
}

Value *setl_table_find_object(const Table *table, Value key, uint64_t digest)
{
    if (!table->tags)
        return NULL;
    return setl_object(key)->kind == KIND_STRING  ? find_string(table, key, digest)
           : setl_object(key)->kind == KIND_TUPLE ? find_tuple(table, key, digest)
                                                  : search_in_full(table, key, digest);
}

static OUT_OF_LINE Value *look_up_string(const Table *table, Value key)
{
    const StringHead *text = (const StringHead *)setl_object(key);
    return search(table, key, digest_of_bytes(text->bytes, text->length, text->length),
                  has_same_text);
}

/* Two names, or a name and a number, mostly take too many bits for a code. */
static ALWAYS_INLINE bool is_name_or_word(Value item)
{
    return !setl_is_object(item) || setl_object(item)->kind == KIND_STRING;
}

static ALWAYS_INLINE bool is_named_pair(const Tuple *pair)
{
    if (pair->length != 2 || setl_layout_of(pair) != LAYOUT_WORDS)
        return false;
    Value first = pair->items[0], second = pair->items[1];
    return !setl_is_small(first & second) && is_name_or_word(first) && is_name_or_word(second);
}

static ALWAYS_INLINE bool is_same_name(Value found, Value wanted)
{
    return LIKELY(found == wanted) || (setl_is_object(wanted) && has_same_text(found, wanted));
}

static ALWAYS_INLINE bool is_same_named_pair(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    return setl_is_object_of(found, KIND_TUPLE) && a->length == 2 &&
           setl_layout_of(a) == LAYOUT_WORDS && is_same_name(a->items[0], b->items[0]) &&
           is_same_name(a->items[1], b->items[1]);
}

static ALWAYS_INLINE uint64_t digest_of_name(Value name)
{
    const StringHead *text = (const StringHead *)setl_object(name);
    return setl_is_object(name) ? digest_of_bytes(text->bytes, text->length, text->length) : name;
}

static OUT_OF_LINE Value *look_up_named_pair(const Table *table, Value key)
{
    const Value *names = ((const Tuple *)setl_object(key))->items;
    const Tuple digests = {.items = (Value[]){digest_of_name(names[0]), digest_of_name(names[1])}};
    return search(table, key, digest_of_items(&digests, 2, LAYOUT_WORDS, true), is_same_named_pair);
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

static OUT_OF_LINE Value *look_up_list(const Table *table, Value key)
{
    return search(table, key, setl_digest(key), has_same_bytes);
}

Value *setl_table_look_up(const Table *table, Value key)
{
    const Tuple *tuple = (const Tuple *)setl_object(key);
    if (!table->tags)
        return look_up_any(table, key);
    if (tuple->object.kind == KIND_STRING)
        return look_up_string(table, key);
    if (tuple->object.kind == KIND_SET)
        return look_up_set(table, key);
    if (tuple->object.kind != KIND_TUPLE)
        return look_up_any(table, key);
    return tuple->length >= ROW_LENGTH_MIN ? look_up_list(table, key)
           : is_named_pair(tuple)          ? look_up_named_pair(table, key)
                                           : look_up_any(table, key);
}
