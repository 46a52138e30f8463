/* A value is spelled from the top bit down, until the word is full. Each part is a byte that gives
 * its kind and its size, and then its digits, its items or its members. No spelling begins another,
 * so the first bit in which two differ belongs to the first part that does. A part that cannot be
 * spelled so ends the word. */
#include "runtime/set/abridge.h"

#include "runtime/set/form.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"

enum { CODE_WIDTH = 8, COUNT_WIDTH = 32, MEMBERS_MAX = 40, ITEMS_MAX = 64 };

/* In canonical order. */
enum {
    CODE_ATOM,
    CODE_FALSE,
    CODE_TRUE,
    CODE_BIG_NEGATIVE,
    CODE_ZERO = CODE_BIG_NEGATIVE + 64, /* a small integer is as far from this as it has digits */
    CODE_BIG = CODE_ZERO + 64,
    CODE_OM,
    CODE_REAL,
    CODE_ROUTINE,
    CODE_SET,
    CODE_STRING = CODE_SET + MEMBERS_MAX + 1,
    CODE_TUPLE,
    CODE_OTHER = CODE_TUPLE + ITEMS_MAX + 1,
};

_Static_assert(CODE_OTHER < 1 << CODE_WIDTH, "a code is a byte");

typedef struct {
    uint64_t word;
    int used; /* bits, which may be more than it has */
} Spelled;

static ALWAYS_INLINE bool is_full(Spelled so_far)
{
    return so_far.used >= 64;
}

/* `bits` starts at the top of its word. */
static ALWAYS_INLINE Spelled with_bits(Spelled so_far, uint64_t bits, int width)
{
    return (Spelled){so_far.word | bits >> so_far.used, so_far.used + width};
}

static ALWAYS_INLINE uint64_t coded(uint64_t code, uint64_t rest)
{
    return code << (64 - CODE_WIDTH) | rest >> CODE_WIDTH;
}

static ALWAYS_INLINE Spelled with_code(Spelled so_far, uint64_t code)
{
    return with_bits(so_far, coded(code, 0), CODE_WIDTH);
}

static ALWAYS_INLINE Spelled ended_by(Spelled so_far, uint64_t code, uint64_t rest)
{
    return with_bits(so_far, coded(code, rest), 64);
}

/* Its leading digit goes without saying. Those of a negative one are inverted. */
static ALWAYS_INLINE Spelled with_small(Spelled so_far, Value integer)
{
    int64_t n = setl_small_value(integer), sign = n >> 63;
    int zeros = __builtin_clzll((uint64_t)((n ^ sign) - sign) << 1 | 1), length = 63 - zeros;
    uint64_t digits = (uint64_t)(n + sign) << zeros << 2;
    return with_bits(so_far, coded((uint64_t)(CODE_ZERO + (length ^ sign) - sign), digits),
                     CODE_WIDTH + length - (length > 0));
}

static uint64_t rank_of_real(Value real)
{
    double number = setl_unsigned_nan(setl_real_value(real));
    uint64_t word;
    memcpy(&word, &number, sizeof word);
    return word >> 63 ? ~word : word | UINT64_C(1) << 63;
}

static uint64_t first_bytes(Value string)
{
    uint64_t front = string & ~UINT64_C(0xff);
    if (!setl_is_object(string))
        return front;
    memcpy(&front, ((const StringHead *)setl_object(string))->bytes, sizeof front);
    return __builtin_bswap64(front);
}

static Spelled with_any(Spelled so_far, Value v);

static ALWAYS_INLINE Spelled with_value(Spelled so_far, Value v)
{
    return setl_is_small(v) ? with_small(so_far, v) : with_any(so_far, v);
}

/* A set or a tuple of `size` parts. Sizes below `most` have codes of their own, from `code` on. */
static ALWAYS_INLINE Spelled with_parts(Spelled so_far, Value whole, size_t size,
                                        Value (*part_at)(Value, size_t), uint64_t code, size_t most)
{
    if (size >= most)
        return ended_by(so_far, code + most, size << COUNT_WIDTH);
    so_far = with_code(so_far, code + size);
    for (size_t i = 0; i < size && !is_full(so_far); i++)
        so_far = with_value(so_far, part_at(whole, i));
    return so_far;
}

/* A large one might have to be sorted to find its first members. Nor are those worth finding for
 * the last few bits. */
static ALWAYS_INLINE Spelled with_set(Spelled so_far, Value set)
{
    size_t count = count_of(set);
    return count < MEMBERS_MAX && so_far.used > 64 - 3 * CODE_WIDTH
               ? ended_by(so_far, CODE_SET + count, 0)
               : with_parts(so_far, set, count, setl_set_member, CODE_SET, MEMBERS_MAX);
}

static Spelled with_any(Spelled so_far, Value v)
{
    switch (setl_kind(v)) {
    case KIND_ATOM:
        return ended_by(so_far, CODE_ATOM, v);
    case KIND_BOOLEAN:
        return with_code(so_far, v == SETL_TRUE ? CODE_TRUE : CODE_FALSE);
    case KIND_INTEGER:
        return ended_by(so_far, setl_number_value(v) < 0 ? CODE_BIG_NEGATIVE : CODE_BIG, 0);
    case KIND_OM:
        return with_code(so_far, CODE_OM);
    case KIND_REAL:
        return ended_by(so_far, CODE_REAL, rank_of_real(v));
    case KIND_ROUTINE:
        return ended_by(so_far, CODE_ROUTINE, 0);
    case KIND_SET:
        return with_set(so_far, v);
    case KIND_STRING:
        return ended_by(so_far, CODE_STRING, first_bytes(v));
    case KIND_TUPLE:
        return with_parts(so_far, v, setl_tuple_length(v), setl_tuple_item, CODE_TUPLE, ITEMS_MAX);
    default:
        return ended_by(so_far, CODE_OTHER, 0);
    }
}

uint64_t setl_abridged(Value v)
{
    return with_value((Spelled){0}, v).word;
}
