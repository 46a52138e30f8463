/* The checksum turns away what was damaged. Even so nothing is trusted: parts go on a pile as they
 * are read, so no count is allocated before its bytes have been seen. Each function that reads a
 * value gives 0 if it is malformed. */
#include "runtime/builtins.h"
#include "runtime/operators/atoms.h"
#include "runtime/packages/feed.h"
#include "runtime/packages/pile.h"
#include "runtime/packages/storage/format.h"
#include "runtime/set/records.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/exotic.h"

enum { ATOM_BITS = 55, FIRST_USER_KIND = 1001 };

typedef struct {
    const char *at, *end;
    size_t depth;
    uint64_t origin;
    uint64_t atoms_before;
    Pile parts, strings;
} Decoder;

/* From [origin, number] to the atom of this run that stands for it. */
static Value foreign_atoms = SETL_EMPTY_SET;

static inline bool has_bytes(const Decoder *d, size_t count)
{
    return count <= (size_t)(d->end - d->at);
}

static inline bool read_integer(Decoder *d, int64_t *n)
{
    size_t bytes = (uint8_t)*d->at;
    if (bytes > sizeof *n || !has_bytes(d, 1 + bytes))
        return false;
    unsigned unused = (unsigned)(64 - 8 * bytes);
    *n = bytes ? (int64_t)(load_little(d->at + 1, sizeof *n) << unused) >> unused : 0;
    d->at += 1 + bytes;
    return true;
}

static Value read_other(Decoder *d);

static inline Value read_value(Decoder *d)
{
    int64_t n;
    if (!read_integer(d, &n))
        return read_other(d);
    return LIKELY(n >= SMALL_MIN && n <= SMALL_MAX) ? setl_small(n) : setl_integer(n);
}

static Value read_real(Decoder *d)
{
    double number;
    if (!has_bytes(d, sizeof number))
        return 0;
    uint64_t bits = load_little(d->at, sizeof bits);
    memcpy(&number, &bits, sizeof number);
    d->at += sizeof number;
    return setl_real(setl_unsigned_nan(number));
}

static Value read_big(Decoder *d, size_t bytes, bool is_negative)
{
    size_t limbs = bytes / sizeof(mp_limb_t) + 1;
    BigInteger *big = setl_big_new(limbs);
    for (size_t i = 0; i < limbs; i++) {
        size_t taken = i + 1 < limbs ? sizeof(mp_limb_t) : bytes % sizeof(mp_limb_t);
        big->limbs[i] = load_little(d->at, taken);
        d->at += taken;
    }
    return setl_big_finish(big, limbs, is_negative);
}

static Value read_string(Decoder *d, size_t length)
{
    if (!has_bytes(d, length))
        return 0;
    d->at += length;
    return feed_string(d->at - length, length);
}

/* Another run's atoms become new ones, in the same order. They keep their numbers if this run has
 * made none. */
__attribute__((noinline)) static Value atom_for(const Decoder *d, uint64_t number)
{
    if (!number)
        return SETL_JSON_NULL;
    if (d->origin == setl_storage_origin())
        return number <= setl_last_atom ? setl_atom(number) : 0;
    if ((number + d->atoms_before) >> ATOM_BITS)
        return 0;
    Value name = setl_pair(setl_integer((int64_t)d->origin), setl_small((int64_t)number));
    Value atom = setl_map_get(foreign_atoms, name);
    if (atom == SETL_OM) {
        number += d->atoms_before;
        setl_last_atom = number > setl_last_atom ? number : setl_last_atom;
        foreign_atoms = setl_map_put(foreign_atoms, name, atom = setl_atom(number));
    }
    setl_release(name);
    return atom;
}

static inline bool read_parts(Decoder *d, size_t count, bool allows_om)
{
    for (size_t i = 0; i < count; i++) {
        Value part = read_value(d);
        if (!part || (part == SETL_OM && (!allows_om || i + 1 == count)))
            return false;
        setl_pile_push(&d->parts, part);
    }
    return true;
}

static Value read_set(Decoder *d, size_t count)
{
    return read_parts(d, count, false) ? setl_set_of(count, setl_pile_take(&d->parts, count)) : 0;
}

static Value read_relation(Decoder *d, size_t keys)
{
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < keys; i++) {
        Value key = read_value(d), image;
        int64_t count;
        if (!key || key == SETL_OM || !read_integer(d, &count) || count < 1 ||
            !(image = read_set(d, (size_t)count)))
            return 0;
        map = setl_store_image(map, key, image);
        setl_release(key);
    }
    return map;
}

static bool is_bit_string(Value v, size_t length)
{
    return setl_holds_string(v) && setl_string_length(v) == length &&
           strspn(setl_string_to_c(v), "01") == length;
}

static Value read_wrapped(Decoder *d, SavedTag tag, size_t code)
{
    Value inner = read_value(d);
    if (!inner || (tag == SAVED_BITS ? !is_bit_string(inner, code)
                                     : code < FIRST_USER_KIND || code > INT32_MAX ||
                                           setl_kind(inner) == KIND_USER))
        return 0;
    return setl_wrap(tag == SAVED_BITS ? KIND_BITS : KIND_USER, (int64_t)code, inner);
}

static Value read_container(Decoder *d, SavedTag tag, size_t count)
{
    switch (tag) {
    case SAVED_TUPLE:
        return read_parts(d, count, true) ? setl_pile_take_tuple(&d->parts, count) : 0;
    case SAVED_SET:
        return read_set(d, count);
    case SAVED_MAP:
        return read_parts(d, 2 * count, false)
                   ? setl_map_of(count, setl_pile_take(&d->parts, 2 * count))
                   : 0;
    case SAVED_RELATION:
        return read_relation(d, count);
    default:
        return read_wrapped(d, tag, count);
    }
}

/* For the tags that a number follows. */
static Value read_counted(Decoder *d, SavedTag tag, size_t count)
{
    Value v = 0;
    if (tag == SAVED_POSITIVE || tag == SAVED_NEGATIVE)
        return has_bytes(d, count) ? read_big(d, count, tag == SAVED_NEGATIVE) : 0;
    if (tag == SAVED_ATOM)
        return atom_for(d, count);
    if (tag == SAVED_EARLIER_STRING)
        return count < d->strings.count ? setl_retain(d->strings.values[count]) : 0;
    if (tag == SAVED_STRING) {
        if ((v = read_string(d, count)))
            setl_pile_push(&d->strings, setl_retain(v));
        return v;
    }
    if (++d->depth <= STORAGE_DEPTH_MAX)
        v = read_container(d, tag, count);
    d->depth--;
    return v;
}

static Value read_other(Decoder *d)
{
    if (!has_bytes(d, 1))
        return 0;
    SavedTag tag = (uint8_t)*d->at++;
    if (tag >= SAVED_SHORT_STRING && tag <= SAVED_SHORT_STRING + SHORT_STRING_MAX)
        return read_string(d, tag - SAVED_SHORT_STRING);
    if (tag == SAVED_REAL)
        return read_real(d);
    if (tag >= SAVED_OM && tag <= SAVED_TRUE)
        return tag == SAVED_OM ? SETL_OM : setl_boolean(tag == SAVED_TRUE);
    int64_t count;
    if (tag < SAVED_OM || tag > SAVED_KIND || !read_integer(d, &count) || count < 0)
        return 0;
    return read_counted(d, tag, (size_t)count);
}

static const char *check_header(const char *file, size_t length)
{
    if (!length)
        return "it is empty, so it holds no saved value";
    if (memcmp(file, STORAGE_MAGIC, length < AT_VERSION ? length : AT_VERSION) != 0)
        return "it was not written by save, or has been converted as if it were text";
    if (length < HEADER_BYTES)
        return setl_worded("it is cut short, after %zu bytes", length);
    size_t version = load_little(file + AT_VERSION, 4), stated = load_little(file + AT_LENGTH, 8);
    if (version != STORAGE_VERSION)
        return setl_worded("it is in format %zu, and this release reads only format %d", version,
                           STORAGE_VERSION);
    if (stated != length)
        return setl_worded("it is %s: it has %zu bytes, and should have %zu",
                           length < stated ? "cut short" : "damaged", length, stated);
    if (setl_crc32(file + AT_LENGTH, length - AT_LENGTH) != load_little(file + AT_CHECKSUM, 4))
        return "it is damaged: its checksum is wrong";
    return NULL;
}

Value setl_storage_decode(const char *file, size_t length, const char **cause)
{
    if ((*cause = check_header(file, length)))
        return 0;
    Decoder d = {.at = file + HEADER_BYTES,
                 .end = file + length,
                 .origin = load_little(file + AT_ORIGIN, 8),
                 .atoms_before = setl_last_atom};
    setl_pile_start(&d.parts);
    setl_pile_start(&d.strings);
    Value v = read_value(&d);
    setl_pile_discard(&d.parts);
    setl_pile_discard(&d.strings);
    if (v && d.at == d.end)
        return v;
    *cause = setl_worded("it is damaged: what it holds is malformed near byte %td", d.at - file);
    return 0;
}
