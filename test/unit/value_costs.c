/* What operations cost, counted in copies, moves and collisions rather than in time. */
#include <gc/gc.h>

#include "runtime/core/spares.h"
#include "runtime/value/compare.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "test/unit/value_check.h"

enum { STEPS = 100000 };

static Value one_item(void)
{
    return setl_tuple_of(1, &(Value){SETL_TRUE});
}

static Value one_character(void)
{
    return setl_character('x');
}

static uintptr_t first_address(Value sequence)
{
    if (setl_is_object_of(sequence, KIND_TUPLE))
        return (uintptr_t)((const Tuple *)setl_object(sequence))->items;
    return setl_is_object(sequence) ? (uintptr_t)((const StringHead *)setl_object(sequence))->bytes
                                    : 0;
}

/* Elements have moved unless the first is where it was, or next to that. */
static bool has_moved(uintptr_t before, Value sequence)
{
    return first_address(sequence) - before + sizeof(Value) > 2 * sizeof(Value);
}

static void check_both_ends(Value (*one)(void))
{
    Value sequence = one();
    size_t moves = 0;
    uint64_t copies = setl_copy_log.copies;
    for (size_t i = 0; i < 4 * STEPS; i++) {
        uintptr_t before = first_address(sequence);
        if (i < STEPS)
            sequence = i % 2 ? setl_add(sequence, one()) : setl_add(one(), sequence);
        else if (i < 3 * STEPS)
            sequence = i % 2 ? setl_add(sequence, one()) : setl_drop_first(sequence);
        else
            sequence = i % 2 ? setl_drop_last(sequence) : setl_drop_first(sequence);
        moves += has_moved(before, sequence);
    }
    CHECK(moves < 100 && setl_copy_log.copies == copies);
    CHECK(setl_size(sequence) == setl_small(1));
}

/* As a routine that recurses on the tail of its parameter does. */
static void check_shared_tails(Value (*one)(void))
{
    static Value tails[STEPS];
    tails[0] = setl_multiply(one(), setl_small(STEPS));
    size_t moves = 0;
    for (size_t i = 1; i < STEPS; i++) {
        tails[i] = setl_slice(setl_retain(tails[i - 1]), setl_small(2), SETL_ABSENT);
        moves += has_moved(first_address(tails[i - 1]), tails[i]);
    }
    CHECK(moves < 100);

    uint64_t copies = setl_copy_log.copies;
    tails[1] = setl_add(tails[1], one());
    tails[1] = setl_add(tails[1], one());
    CHECK(setl_copy_log.copies == copies + 1);
    CHECK(setl_size(tails[0]) == setl_small(STEPS));
}

/* Likewise for a short list, whose tails are all in its cell until one is changed. */
static void check_short_tails(void)
{
    enum { LENGTH = 20 };
    Value tails[LENGTH + 1] = {setl_tuple_progression(1, 1, LENGTH)};
    for (size_t i = 1; i <= LENGTH; i++) {
        tails[i] = setl_tuple_part(setl_retain(tails[i - 1]), 1, LENGTH - i);
        CHECK(first_address(tails[i]) == first_address(tails[0]) + i * sizeof(int32_t));
    }
    tails[2] = setl_tuple_put(tails[2], 1, setl_small(0));
    tails[LENGTH] = setl_tuple_append(tails[LENGTH], SETL_TRUE);
    CHECK(setl_tuple_item(tails[2], 1) == setl_small(0));
    CHECK(setl_tuple_item(tails[0], 3) == setl_small(4));
    CHECK(setl_tuple_item(tails[3], 0) == setl_small(4));
    CHECK(setl_tuple_length(tails[0]) == LENGTH && setl_tuple_length(tails[LENGTH]) == 1);
}

static void check_steady_memory(void)
{
    GC_word collections = GC_get_gc_no();
    for (int64_t i = 0; i < 10 * STEPS; i++) {
        Value text = setl_multiply(one_character(), setl_small(i % 3000));
        Value big = setl_multiply(setl_small(SMALL_MAX), setl_small(i));
        setl_release(setl_pair(setl_pair(text, big), one_item()));
    }
    CHECK(GC_get_gc_no() <= collections + 1);
}

static Value padded_number(size_t i)
{
    char text[64];
    return setl_string(text, (size_t)snprintf(text, sizeof text, "key %024zu of many", i));
}

static Value grid_point(size_t i)
{
    Value items[4];
    for (size_t place = 0; place < 4; place++)
        items[place] = setl_small((int64_t)(i >> (4 * place) & 15) << 32);
    return setl_tuple_of(4, items);
}

static Value row_of_bits(size_t i)
{
    Value items[16];
    for (size_t place = 0; place < 16; place++)
        items[place] = setl_small((int64_t)(i >> place & 1));
    return setl_tuple_of(16, items);
}

static Value high_multiple(size_t i)
{
    return setl_multiply(setl_small((int64_t)i << 44), setl_small(INT64_C(1) << 60));
}

static Value real_pair(size_t i)
{
    size_t row = i / 256;
    return setl_pair(setl_real((double)row), setl_real((double)(i % 256)));
}

/* As many random keys as slots fill 63% of them, whichever bits of the hash choose the slot. */
static void check_spread(Value (*key)(size_t))
{
    enum { SLOTS = 1 << 16 };
    static bool is_used[SLOTS];
    for (int shift = 0; shift <= 48; shift += 16) {
        memset(is_used, 0, sizeof is_used);
        size_t used = 0;
        for (size_t i = 0; i < SLOTS; i++) {
            Value v = key(i);
            bool *slot = &is_used[setl_hash(v) >> shift & (SLOTS - 1)];
            used += !*slot;
            *slot = true;
            setl_release(v);
        }
        CHECK(used > SLOTS * 60 / 100);
    }
}

/* A large block serves again at about its size, and makes way for one of another. */
static void check_spares(void)
{
    size_t bytes = 40 * MEBIBYTE;
    void *first = setl_bytes_new(bytes);
    setl_bytes_free(first, bytes);
    CHECK(setl_spare_bytes() >= bytes && setl_bytes_new(bytes - MEBIBYTE) == first);
    setl_bytes_free(first, bytes);
    void *other = setl_bytes_new(bytes / 2);
    CHECK(setl_spare_bytes() < bytes / 2);
    setl_bytes_free(other, bytes / 2);
}

static void check_costs(void *unused)
{
    (void)unused;
    check_short_tails();
    check_steady_memory();
    check_both_ends(one_item);
    check_both_ends(one_character);
    check_shared_tails(one_item);
    check_shared_tails(one_character);
    check_spread(padded_number);
    check_spread(grid_point);
    check_spread(row_of_bits);
    check_spread(high_multiple);
    check_spread(real_pair);
    check_spares();
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_costs);
}
