/* What the classic dialect prints reads back the same: random nested values from a seed, whose
 * strings are made to look like everything else, and with no seed one nested a million deep. */
#include <math.h>

#include "runtime/classic/classic.h"
#include "runtime/value/compare.h"
#include "test/unit/value_check.h"

enum { ROUNDS = 5000, VALUES_PER_ROUND = 3, DEEPEST = 1000000 };

static Value random_string(void)
{
    static const char *const pieces[] = {
        "a",    "T",
        "f",    "om",
        "Nl",   "nult",
        "nulc", "nulb",
        "true", "nℓ",
        "Ω",    "∅",
        "⟨",    "⟩",
        "er",   ".",
        "0",    "1",
        "7",    "b",
        "e",    "+",
        "-",    "#",
        "'",    ",",
        "{",    "}",
        "<",    ">",
        " ",    "\n",
        "\r",   "\t",
        "inf",  "é",
        "\xe2", BYTE_ORDER_MARK,
    };
    Value string = SETL_EMPTY_STRING;
    for (size_t n = choose(5); n > 0; n--) {
        const char *piece = pieces[choose(sizeof pieces / sizeof *pieces)];
        char byte = (char)choose(256);
        string = choose(20) ? setl_string_append(string, piece, strlen(piece))
                            : setl_string_append(string, &byte, 1);
    }
    return string;
}

static Value random_real(void)
{
    static const double edges[] = {0.0, -0.0, 1e15, 1e-5, 5e-324, INFINITY, -INFINITY};
    uint64_t bits = (uint64_t)mrand48() << 32 ^ (uint64_t)mrand48();
    double number;
    memcpy(&number, &bits, sizeof number);
    if (isnan(number) || !choose(4))
        return setl_real(edges[choose(sizeof edges / sizeof *edges)]);
    return setl_real(choose(2) ? number : (double)choose(100000) / 100);
}

static Value random_bits(void)
{
    Value digits = SETL_EMPTY_STRING;
    for (size_t n = choose(12); n > 0; n--)
        digits = setl_string_append(digits, &"01"[choose(2)], 1);
    return setl_classic_bits(digits);
}

static Value random_value(int depth)
{
    Value parts[4];
    size_t count = choose(5), sort = choose(depth ? 12 : 8);
    switch (sort) {
    case 0:
        return choose(3) ? setl_boolean(choose(2)) : SETL_OM;
    case 1:
        return setl_small((int64_t)choose(200) - 100);
    case 2:
        return setl_power(setl_small(mrand48()), setl_small((int64_t)choose(6)));
    case 3:
        return random_real();
    case 4:
        return random_bits();
    case 5:
    case 6:
    case 7:
        return random_string();
    default:
        for (size_t i = 0; i < count; i++)
            parts[i] = random_value(depth - 1);
        return sort % 2 ? setl_set_of(count, parts) : setl_tuple_of(count, parts);
    }
}

/* Consumes `buffer`, and gives it with its pointer moved on. */
static Value expect_next(Value buffer, Value wanted)
{
    Value result = setl_classic_read_from(buffer);
    Value got = setl_apply(result, setl_small(2));
    CHECK(setl_same(got, wanted));
    buffer = setl_store(buffer, setl_small(1), setl_apply(result, setl_small(1)));
    setl_release(got);
    setl_release(result);
    return buffer;
}

static void check_round_trip(size_t count, const Value *values)
{
    Value buffer = setl_pair(setl_small(1), SETL_EMPTY_STRING);
    for (size_t i = 0; i < count; i++)
        buffer = setl_classic_print_to(buffer, values[i]);
    for (size_t i = 0; i < count; i++) {
        buffer = expect_next(buffer, values[i]);
        setl_release(values[i]);
    }
    setl_release(expect_next(buffer, SETL_OM));
}

static void check_all(void *seed)
{
    for (int round = 0; round < ROUNDS; round++) {
        Value values[VALUES_PER_ROUND];
        for (int i = 0; i < VALUES_PER_ROUND; i++)
            values[i] = random_value(4);
        check_round_trip(VALUES_PER_ROUND, values);
    }
    if (*(size_t *)seed)
        return;
    Value deep = SETL_EMPTY_SET;
    for (int i = 0; i < DEEPEST; i++)
        deep = setl_tuple_of(1, &deep);
    check_round_trip(1, &deep);
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_all);
}
