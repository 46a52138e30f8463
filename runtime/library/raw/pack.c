/* Numbers as the bytes that C holds them in. */
#include <inttypes.h>

#include "runtime/library/arguments.h"
#include "runtime/library/draft.h"
#include "runtime/value/integer.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a narrow integer starts a wide one");

static void unpack_bytes(const char *who, Value string, void *number, size_t size)
{
    StringView text;
    setl_need_string(who, 0, string, &text);
    if (text.length != size)
        setl_fault_operand(0, string, "%s needs a string of %zu bytes", who, size);
    memcpy(number, text.bytes, size);
}

static Value pack_signed(const char *who, Value integer, size_t size)
{
    int64_t most = INT64_MAX >> (64 - 8 * size);
    int64_t n = setl_need_between(who, 0, integer, -most - 1, most);
    return setl_string((const char *)&n, size);
}

static Value pack_unsigned(const char *who, Value integer, size_t size)
{
    setl_need_integer(who, 0, integer);
    IntegerView view;
    mpz_srcptr wide = setl_integer_view(integer, &view);
    uint64_t n = mpz_get_ui(wide), most = UINT64_MAX >> (64 - 8 * size);
    if (!mpz_fits_ulong_p(wide) || n > most)
        setl_fault_operand(0, integer, "%s needs an integer from 0 to %" PRIu64, who, most);
    return setl_string((const char *)&n, size);
}

static Value unpack_signed(const char *who, Value string, size_t size)
{
    uint64_t bits = 0, unused = 64 - 8 * size;
    unpack_bytes(who, string, &bits, size);
    return setl_integer((int64_t)(bits << unused) >> unused);
}

static Value unpack_unsigned(const char *who, Value string, size_t size)
{
    mp_limb_t limb = 0;
    unpack_bytes(who, string, &limb, size);
    mpz_t n;
    return setl_integer_from_mpz(mpz_roinit_n(n, &limb, 1));
}

#define INTEGER_FORMAT(name, signedness, type)                             \
    Value setl_pack_##name(Value integer)                                  \
    {                                                                      \
        return pack_##signedness("pack_" #name, integer, sizeof(type));    \
    }                                                                      \
    Value setl_unpack_##name(Value string)                                 \
    {                                                                      \
        return unpack_##signedness("unpack_" #name, string, sizeof(type)); \
    }

INTEGER_FORMAT(short, signed, short)
INTEGER_FORMAT(int, signed, int)
INTEGER_FORMAT(long, signed, long)
INTEGER_FORMAT(long_long, signed, long long)
INTEGER_FORMAT(unsigned_short, unsigned, short)
INTEGER_FORMAT(unsigned_int, unsigned, int)
INTEGER_FORMAT(unsigned_long, unsigned, long)
INTEGER_FORMAT(unsigned_long_long, unsigned, long long)

#define REAL_FORMAT(name, type)                                        \
    Value setl_pack_##name(Value x)                                    \
    {                                                                  \
        type number = (type)setl_need_number("pack_" #name, 0, x);     \
        return setl_string((const char *)&number, sizeof number);      \
    }                                                                  \
    Value setl_unpack_##name(Value string)                             \
    {                                                                  \
        type number;                                                   \
        unpack_bytes("unpack_" #name, string, &number, sizeof number); \
        return setl_real(setl_undisguisable(number));                  \
    }

REAL_FORMAT(float, float)
REAL_FORMAT(double, double)
REAL_FORMAT(real, double)

/* An integer of any size is its count of limbs, with its sign, and then the limbs. */
Value setl_pack_integer(Value integer)
{
    setl_need_integer("pack_integer", 0, integer);
    IntegerView view;
    mpz_srcptr n = setl_integer_view(integer, &view);
    int64_t count = mpz_sgn(n) * (int64_t)mpz_size(n);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add(&draft, (const char *)&count, sizeof count);
    setl_draft_add(&draft, (const char *)mpz_limbs_read(n), mpz_size(n) * sizeof(mp_limb_t));
    return setl_draft_finish(&draft);
}

Value setl_unpack_integer(Value string)
{
    StringView text;
    setl_need_string("unpack_integer", 0, string, &text);
    int64_t count = 0;
    if (text.length >= sizeof count)
        memcpy(&count, text.bytes, sizeof count);
    int64_t limbs = (int64_t)(text.length / sizeof(mp_limb_t)) - 1;
    if (limbs < 0 || text.length % sizeof(mp_limb_t) || (count != limbs && count != -limbs))
        setl_fault_operand(0, string, "unpack_integer needs a string made by pack_integer");
    mpz_t n;
    mpz_init(n);
    mpz_import(n, (size_t)limbs, -1, sizeof(mp_limb_t), 0, 0, text.bytes + sizeof count);
    if (count < 0)
        mpz_neg(n, n);
    Value integer = setl_integer_from_mpz(n);
    mpz_clear(n);
    return integer;
}
