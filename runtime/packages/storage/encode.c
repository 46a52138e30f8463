/* The bytes depend only on the value, and not on how it is held: sets go in canonical order. */
#include "runtime/operators/atoms.h"
#include "runtime/packages/storage/format.h"
#include "runtime/set/records.h"
#include "runtime/set/set.h"
#include "runtime/value/compare.h"
#include "runtime/value/exotic.h"
#include "runtime/value/fault.h"
#include "runtime/value/integer.h"
#include "runtime/value/tuple.h"

typedef struct {
    Draft *file;
    Value strings; /* from each long string so far to its number */
    size_t depth;
    bool has_atoms;
} Encoder;

/* A tag, and the low `bytes` of a word. */
static inline void add_word(Encoder *e, unsigned tag, uint64_t word, size_t bytes)
{
    char *out = setl_draft_extend(e->file, 1 + sizeof word);
    *out = (char)tag;
    store_little(out + 1, word, sizeof word);
    e->file->length -= sizeof word - bytes;
}

static inline void add_integer(Encoder *e, int64_t n)
{
    size_t bytes = n ? (size_t)(71 - __builtin_clrsbll(n)) / 8 : 0;
    add_word(e, SAVED_INTEGER + (unsigned)bytes, (uint64_t)n, bytes);
}

static void add_counted(Encoder *e, SavedTag tag, size_t count)
{
    add_word(e, tag, 0, 0);
    add_integer(e, (int64_t)count);
}

__attribute__((noinline)) static void add_big(Encoder *e, Value integer)
{
    int64_t n;
    if (setl_integer_to_int64(integer, &n)) {
        add_integer(e, n);
        return;
    }
    IntegerView view;
    mpz_srcptr number = setl_integer_view(integer, &view);
    size_t bytes = (mpz_sizeinbase(number, 2) + 7) / 8;
    add_counted(e, mpz_sgn(number) < 0 ? SAVED_NEGATIVE : SAVED_POSITIVE, bytes);
    mpz_export(setl_draft_extend(e->file, bytes), NULL, -1, 1, 0, 0, number);
}

static void add_real(Encoder *e, Value real)
{
    double number = setl_unsigned_nan(setl_real_value(real));
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    add_word(e, SAVED_REAL, bits, sizeof bits);
}

__attribute__((noinline)) static void add_string(Encoder *e, Value string)
{
    StringView text;
    setl_string_view(string, &text);
    if (text.length <= SHORT_STRING_MAX) {
        add_word(e, SAVED_SHORT_STRING + (unsigned)text.length, load_little(text.bytes, 8),
                 text.length);
        return;
    }
    Value number = setl_map_get(e->strings, string);
    if (number != SETL_OM) {
        add_counted(e, SAVED_EARLIER_STRING, (size_t)setl_small_value(number));
        return;
    }
    e->strings = setl_map_put(e->strings, string, setl_small((int64_t)setl_set_count(e->strings)));
    add_counted(e, SAVED_STRING, text.length);
    setl_draft_add(e->file, text.bytes, text.length);
}

static void add_other(Encoder *e, Value v);

static inline void add_value(Encoder *e, Value v)
{
    if (setl_is_small(v))
        add_integer(e, setl_small_value(v));
    else
        add_other(e, v);
}

static void add_members(Encoder *e, Value set, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_value(e, setl_set_member(set, i));
}

static void add_map(Encoder *e, Value map, size_t keys)
{
    bool is_single = keys == setl_set_count(map);
    add_counted(e, is_single ? SAVED_MAP : SAVED_RELATION, keys);
    for (size_t i = 0; i < keys; i++) {
        MapGroup group = setl_map_group(map, i);
        add_value(e, group.key);
        setl_release(group.key);
        if (!is_single)
            add_integer(e, (int64_t)group.count);
        if (group.count == 1)
            add_value(e, group.image);
        else
            add_members(e, group.image, group.count);
    }
}

/* The first item of a member that can belong to a map, or else om. */
static inline Value key_at(Value set, size_t index)
{
    Value member = setl_set_member(set, index);
    bool is_pair = setl_kind(member) == KIND_TUPLE && setl_tuple_length(member) == 2;
    return is_pair ? setl_tuple_item(member, 0) : SETL_OM;
}

static size_t end_of_group(Value set, size_t start, size_t count)
{
    Value key = key_at(set, start);
    for (start++; start < count; start++) {
        Value other = key_at(set, start);
        if (other != key && !setl_same(other, key))
            break;
    }
    return start;
}

/* 0 unless the set is a map. */
static size_t count_keys(Value set, size_t count)
{
    size_t keys = 0;
    for (size_t i = 0; i < count; i = end_of_group(set, i, count), keys++)
        if (key_at(set, i) == SETL_OM)
            return 0;
    return keys;
}

/* As add_map, for one that is held as its pairs. */
static void add_pairs(Encoder *e, Value set, size_t count, size_t keys)
{
    add_counted(e, keys == count ? SAVED_MAP : SAVED_RELATION, keys);
    for (size_t i = 0; i < count;) {
        size_t end = keys == count ? i + 1 : end_of_group(set, i, count);
        add_value(e, key_at(set, i));
        if (keys != count)
            add_integer(e, (int64_t)(end - i));
        for (; i < end; i++)
            add_value(e, setl_tuple_item(setl_set_member(set, i), 1));
    }
}

static void add_set(Encoder *e, Value set)
{
    size_t count = setl_set_count(set), keys = setl_map_key_count(set);
    if (keys) {
        add_map(e, set, keys);
    } else if ((keys = count_keys(set, count))) {
        add_pairs(e, set, count, keys);
    } else {
        add_counted(e, SAVED_SET, count);
        add_members(e, set, count);
    }
}

static void add_container(Encoder *e, Value v, Kind kind)
{
    if (++e->depth > STORAGE_DEPTH_MAX)
        setl_fault("save cannot keep a value that nests more than %d deep", STORAGE_DEPTH_MAX);
    if (kind == KIND_SET) {
        add_set(e, v);
    } else if (kind == KIND_TUPLE) {
        size_t length = setl_tuple_length(v);
        add_counted(e, SAVED_TUPLE, length);
        for (size_t i = 0; i < length; i++)
            add_value(e, setl_tuple_item(v, i));
    } else {
        add_counted(e, kind == KIND_BITS ? SAVED_BITS : SAVED_KIND, (size_t)setl_wrapper(v)->code);
        add_value(e, setl_wrapper(v)->inner);
    }
    e->depth--;
}

static void add_other(Encoder *e, Value v)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_STRING) {
        add_string(e, v);
    } else if (kind == KIND_REAL) {
        add_real(e, v);
    } else if (kind == KIND_INTEGER) {
        add_big(e, v);
    } else if (kind == KIND_OM || kind == KIND_BOOLEAN) {
        add_word(e, v == SETL_OM ? SAVED_OM : v == SETL_TRUE ? SAVED_TRUE : SAVED_FALSE, 0, 0);
    } else if (kind == KIND_ATOM) {
        e->has_atoms |= v != SETL_JSON_NULL;
        add_counted(e, SAVED_ATOM, setl_atom_number(v));
    } else if (kind == KIND_ROUTINE) {
        setl_fault("save cannot keep a routine, and this value %s one", e->depth ? "holds" : "is");
    } else {
        add_container(e, v, kind);
    }
}

void setl_storage_encode(Draft *file, Value v)
{
    Encoder e = {.file = file, .strings = SETL_EMPTY_SET};
    memcpy(setl_draft_extend(file, HEADER_BYTES), STORAGE_MAGIC, AT_VERSION);
    add_value(&e, v);
    setl_release(e.strings);
    store_little(file->bytes + AT_VERSION, STORAGE_VERSION, 4);
    store_little(file->bytes + AT_LENGTH, file->length, 8);
    store_little(file->bytes + AT_ORIGIN, e.has_atoms ? setl_storage_origin() : 0, 8);
    store_little(file->bytes + AT_CHECKSUM,
                 setl_crc32(file->bytes + AT_LENGTH, file->length - AT_LENGTH), 4);
}
