/* Seeded random members for the property test. Each source leads sets to some form, or to the
 * border between two, and returns an owned value. */
#ifndef SETL_TEST_SET_MEMBERS_H
#define SETL_TEST_SET_MEMBERS_H

#include <stdio.h>

#include "runtime/set/board.h"
#include "runtime/set/from_members.h"
#include "runtime/set/map.h"
#include "runtime/value/integer.h"
#include "test/unit/set_model.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum { WITNESSES = 8, LEAVES = 4 };

typedef Value Source(void);

static uint64_t random_state, round_number, spread, shape, drawn;
static Source *member_source, *key_source, *value_source, *leaves[LEAVES];

/* Objects that go into sets, and must have one holder again when the sets are gone. */
static Value witnesses[WITNESSES];

static uint64_t below(uint64_t bound)
{
    random_state = random_state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (random_state >> 33) % bound;
}

static Value tiny_integer(void)
{
    return setl_small((int64_t)below(below(20) ? 60 : 66));
}

static Value signed_integer(void)
{
    return setl_small(below(20) ? (int64_t)below(30) - 3 : (int64_t)below(70) - 35);
}

static Value dense_integer(void)
{
    return setl_small((int64_t)below(spread) - (round_number % 2 ? 70 : 0));
}

static Value clustered_integer(void)
{
    return setl_small((int64_t)(below(spread) + (below(60) ? 0 : 20 * spread)));
}

static Value sparse_integer(void)
{
    return setl_small(((int64_t)below(spread) - 20) * 4096);
}

static Value extreme_integer(void)
{
    int64_t offset = (int64_t)below(spread) - (below(30) ? 0 : 3);
    return setl_integer(round_number % 2 ? SMALL_MAX - offset : SMALL_MIN + offset);
}

/* Around the width of a wide mask, from a start that varies with the round. */
static Value spanning_integer(void)
{
    static const int64_t starts[] = {
        0, 0, -200, 1000, 1100, INT64_C(64) * INT32_MIN, INT64_C(1) << 37};
    return setl_small(starts[round_number % COUNT_OF(starts)] +
                      (int64_t)below(below(40) ? 440 : 700));
}

/* The alphabet only grows. So the characters come from a pool that is out of order, and that
 * outgrows a mask only after some rounds. */
static Value letter(void)
{
    static uint64_t first_round;
    first_round = first_round ? first_round : round_number;
    uint64_t pool = 8 + (round_number - first_round) / 4;
    return setl_character((unsigned char)('a' + 37 * below(below(2) ? pool : 1 + pool % 50)));
}

static Value word(void)
{
    char text[32];
    int number = (int)below(spread);
    snprintf(text, sizeof text, round_number % 2 && number % 3 ? "a long word %d" : "%d", number);
    return setl_string_from_c(text);
}

enum { SYMBOLS = 24 };

/* Short strings, long ones and characters. */
static Value numbered_symbol(int number)
{
    char text[32];
    snprintf(text, sizeof text, number % 4 ? "%d" : "a long word %d", number);
    return setl_string_from_c(text);
}

static inline void seed_symbols(void)
{
    Value strings[SYMBOLS];
    for (int i = 0; i < SYMBOLS; i++)
        strings[i] = numbered_symbol(i);
    setl_alphabet.may_seed = true;
    setl_alphabet_seed(strings, SYMBOLS);
    members_release(strings, SYMBOLS);
}

static Value symbol(void)
{
    return below(30) ? numbered_symbol((int)below(SYMBOLS + !below(10))) : letter();
}

static Value small_set(void)
{
    return setl_set_of(3, (Value[]){dense_integer(), setl_small((int64_t)below(2)), SETL_OM});
}

/* Of two integers in some rounds and of three in others, as a mask, an array or a wide mask. */
static Value edge(void)
{
    int64_t low = (int64_t)below(spread) - 3, middle = low + 1 + (int64_t)below(70);
    Value members[] = {setl_small(low), setl_small(middle), setl_small(middle + 9)};
    size_t count = below(2000) ? 2 + round_number % 2 : 1;
    return setl_set_from_integers(members, count, below(2) ? USED_AS_BITS : USED_AS_SET);
}

static Value witness(void)
{
    return setl_retain(witnesses[below(WITNESSES)]);
}

/* Consumes the items, and only sometimes packs them. */
static Value tuple_of(size_t count, const Value *items)
{
    if (below(2))
        return setl_tuple_of(count, items);
    Value tuple = unpacked_tuple(items, count);
    members_release(items, count);
    return tuple;
}

static Value point(void)
{
    return tuple_of(2, (Value[]){setl_small((int64_t)below(5) - 2), dense_integer()});
}

/* On a board whose size varies with the round, and now and then just off one of its edges. */
static Value square(void)
{
    int64_t side = round_number % 3 ? 4 + (int64_t)(round_number % 5) : BOARD_ROWS;
    int64_t items[] = {(int64_t)below((uint64_t)side), (int64_t)below((uint64_t)side + 1)};
    if (!below(150))
        items[below(2)] = below(2) ? -1 : BOARD_ROWS + (int64_t)below(12);
    return tuple_of(
        2, (Value[]){setl_small(BOARD_FIRST + items[0]), setl_small(BOARD_FIRST + items[1])});
}

/* A few squares of a region that grows slowly, in any form that can hold them. */
static Value board(void)
{
    uint64_t rows = 2 + (round_number % 2 ? drawn++ / 150 % 9 : 1);
    uint64_t columns = 2 + round_number % 7 * (round_number % 3 ? 1 : 3);
    Value set = SETL_EMPTY_SET;
    for (uint64_t left = below(below(300) ? 2 + round_number % 4 : 9); left; left--) {
        Value items[] = {setl_small((int64_t)below(rows)), setl_small((int64_t)below(columns))};
        set = setl_set_with(set, below(2000) ? tuple_of(2, items) : square());
    }
    if (setl_is_object(set) && !below(500))
        setl_map_convert(as_set(set));
    Value stranger = setl_small(0);
    return below(20) ? set : setl_set_less(setl_set_with(set, stranger), stranger);
}

static Value real(void)
{
    return setl_real((double)below(spread) * (below(2) ? 0.5 : 1e200));
}

static Value truth(void)
{
    return setl_boolean(below(2));
}

static Value digit(void)
{
    return setl_small((int64_t)below(3) - 1);
}

/* Its range creeps outward at both ends, and now and then leaps. */
static Value drifting_integer(void)
{
    int64_t reach = 2 + (int64_t)(drawn++ / 40), n = (int64_t)below((uint64_t)reach) - reach / 3;
    return setl_small(below(400) ? n : n * (INT64_C(1) << below(50)));
}

static Value few_letters(void)
{
    Value letters = setl_set_with(SETL_EMPTY_SET, setl_character((unsigned char)('a' + below(3))));
    letters = setl_set_with(letters, setl_character((unsigned char)('b' + below(4))));
    return below(3) ? letters : SETL_EMPTY_SET;
}

static Value few_digits(void)
{
    int64_t least = below(100) ? 2 : (int64_t)below(3) - 1;
    return setl_set_of(
        2, (Value[]){setl_small(least + (int64_t)below(3)), setl_small((int64_t)below(4) + 3)});
}

static Value short_word(void)
{
    char text[] = {(char)('a' + below(3)), (char)('a' + below(3))};
    return setl_string(text, below(200) ? 2 : below(2));
}

static Value atom(void)
{
    return (below(9) << 8) + TAG_ATOM;
}

static Source *const leaf_sources[] = {
    digit,      digit,  truth,  drifting_integer, drifting_integer, few_letters,     few_digits,
    short_word, letter, atom,   dense_integer,    tiny_integer,     extreme_integer, board,
    board,      symbol, symbol,
};

static Value anything(void);

static Value leaf(size_t position)
{
    return below(3000) ? leaves[position]() : below(4) ? anything() : SETL_OM;
}

/* Tuples of one shape in a round, which have flat keys until a stranger comes. */
static Value state(void)
{
    Value items[LEAVES];
    size_t length = 1 + (shape + !below(3000)) % LEAVES;
    for (size_t i = 0; i < length; i++)
        items[i] = i == length - 1 ? leaves[i]() : leaf(i);
    if (length > 2 && shape / LEAVES % 2) {
        items[length - 2] = tuple_of(2, items + length - 2);
        length--;
    }
    if (length > 2 && shape / LEAVES / 2) {
        items[1] = tuple_of(2, items);
        return tuple_of(length - 1, items + 1);
    }
    return tuple_of(length, items);
}

static Value anything(void)
{
    static Source *const sources[] = {tiny_integer, letter, word, small_set, witness, point, real};
    return sources[below(COUNT_OF(sources))]();
}

static Value pair(void)
{
    return tuple_of(2, (Value[]){key_source(), value_source()});
}

static Value mostly_pair(void)
{
    return below(200) ? pair() : anything();
}

static Value classic_member(void)
{
    if (below(3) == 0)
        return tuple_of(2, (Value[]){key_source(), pair()});
    return below(3) ? tuple_of(3, (Value[]){key_source(), key_source(), value_source()})
                    : mostly_pair();
}

static Value triple(void)
{
    return below(500) ? tuple_of(3, (Value[]){key_source(), key_source(), value_source()})
                      : classic_member();
}

static Source *const plain_sources[] = {
    tiny_integer,
    signed_integer,
    dense_integer,
    clustered_integer,
    sparse_integer,
    extreme_integer,
    letter,
    word,
    small_set,
    witness,
    point,
    anything,
    truth,
    few_digits,
    drifting_integer,
    spanning_integer,
    spanning_integer,
    letter,
    square,
    square,
    symbol,
    edge,
    board,
};

static Source *const tuple_sources[] = {pair, pair, mostly_pair, classic_member, triple, square};

static void choose_members(bool are_tuples)
{
    static const uint64_t spreads[] = {6, 40, 100, 400, 3000};
    spread = spreads[below(COUNT_OF(spreads))];
    shape = below(4 * LEAVES);
    drawn = 0;
    for (size_t i = 0; i < LEAVES; i++)
        leaves[i] = leaf_sources[below(COUNT_OF(leaf_sources))];
    key_source = below(2) ? state : plain_sources[below(COUNT_OF(plain_sources))];
    value_source = plain_sources[below(COUNT_OF(plain_sources))];
    member_source = are_tuples ? tuple_sources[below(COUNT_OF(tuple_sources))] : key_source;
}

#endif
