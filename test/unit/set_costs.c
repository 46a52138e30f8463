/* What sets cost, in terms that do not depend on a clock: copies, bytes, and groups searched. */
#include <assert.h>
#include <gc/gc.h>
#include <stdio.h>

#include "runtime/builtins.h"
#include "runtime/set/form.h"
#include "runtime/set/grouping.h"
#include "runtime/set/map.h"
#include "runtime/set/uses.h"
#include "runtime/value/string.h"

enum { MEMBERS = 20000, MILLION = 1000000 };

static Value scattered(int64_t i)
{
    return setl_small(i * 7919 % 100000007 * 1009);
}

static Value set_of_first(int64_t count, Value (*member)(int64_t))
{
    Value set = SETL_EMPTY_SET;
    for (int64_t i = 0; i < count; i++)
        set = setl_set_with(set, member(i));
    return set;
}

static void report_copies(const char *work)
{
    printf("%s: %llu copies\n", work, (unsigned long long)setl_copy_log.copies);
    setl_copy_log.copies = 0;
}

static void copies_of_sets(void)
{
    Value original = set_of_first(MEMBERS, scattered), set = setl_retain(original);
    set = setl_set_less(setl_set_with(set, scattered(5)), setl_small(-1));
    set = setl_set_union(set, set_of_first(100, scattered));
    report_copies("updates that change nothing");

    for (int64_t i = 1; i < 100; i++)
        set = setl_set_with(set, setl_small(-i));
    report_copies("a run of updates to a shared set");

    set = setl_set_union(set_of_first(100, setl_small), set);
    set = setl_set_difference(set, set_of_first(50, scattered));
    set = setl_set_symmetric_difference(set, set_of_first(80, scattered));
    setl_release(setl_set_intersection(setl_retain(original), set_of_first(9, scattered)));
    report_copies("algebra with a dying or a small operand");
    members_release((Value[]){original, set}, 2);
}

static void copies_of_images(void)
{
    Value map = SETL_EMPTY_SET;
    for (int64_t i = 0; i < MEMBERS; i++) {
        Value key = setl_small(i % 3), image = setl_image(map, key);
        map = setl_drop_image(map, key);
        map = setl_store_image(map, key, setl_set_with(image, scattered(i)));
        setl_release(setl_arb(map));
    }
    report_copies("growing images");
    setl_release(map);
}

/* The map is made from pair objects and makes more, and may have a key with several values. */
static void copies_of_values(const char *work, Value other_image)
{
    Value key = setl_small(1), pair = setl_pair(key, set_of_first(100, scattered));
    Value map = setl_store_image(setl_set_of(1, &pair), setl_small(2), other_image);
    for (int64_t i = 0; i < MEMBERS; i++) {
        setl_release(setl_arb(map));
        Value *place = setl_map_place(map, key);
        *place = setl_set_with(*place, scattered(i));
    }
    report_copies(work);
    setl_release(map);
}

static Value high_bits(int64_t i)
{
    return setl_small(i << 40);
}

static Value multiple_of_fibonacci(int64_t i)
{
    return setl_small(i * 2971215073);
}

static Value grid_point(int64_t i)
{
    return setl_pair(setl_small(i % 128 * 64), setl_small(i / 128 * 64));
}

static Value dense_state(int64_t i)
{
    Value place = setl_pair(setl_small(i / 4000), setl_small(i / 4 % 1000));
    return setl_tuple_of(3, (Value[]){place, setl_boolean(i & 2), setl_small(-(i & 1))});
}

static Value sparse_state(int64_t i)
{
    return setl_tuple_of(4, (Value[]){setl_small(i % 1000 * 7), setl_character('a' + i % 26),
                                      setl_small(i * 31 % 9973), setl_small(i / 1000)});
}

/* Too long for a code, and so hashed item by item. */
static Value row_of_bits(int64_t i)
{
    enum { LENGTH = 70 };
    Value bits[LENGTH];
    for (int at = 0; at < LENGTH; at++)
        bits[at] = setl_small(at < 15 ? i >> at & 1 : 0);
    return setl_tuple_of(LENGTH, bits);
}

static Value subset_by_bits(int64_t i)
{
    Value set = setl_set_with(SETL_EMPTY_SET, setl_small(-MILLION));
    for (int bit = 0; bit < 16; bit++)
        if (i >> bit & 1)
            set = setl_set_with(set, setl_small(1000 * bit));
    return set;
}

/* Too far apart for codes. */
static Value edge_of_grid(int64_t i)
{
    enum { SPACING = 30, ROW = 128 };
    int64_t from = i / 2 + 1, to = from + (i % 2 ? ROW : 1);
    return setl_set_of(2, (Value[]){setl_small(from << SPACING), setl_small(to << SPACING)});
}

/* A table keyed by this pattern is filled in the order of another, which is the hardest order. */
static void report_spread(const char *pattern, Value (*key)(int64_t))
{
    Value first = SETL_EMPTY_SET, second = SETL_EMPTY_SET;
    for (int64_t i = 0; i < MEMBERS; i++)
        first = setl_map_put(first, key(i), SETL_TRUE);
    Value entries = setl_map_walk(first, false);
    for (size_t i = 0; i < MEMBERS / 2; i++) {
        if (i >= as_set(entries)->head.ordered)
            setl_set_member(entries, i);
        second = setl_map_put(second, as_set(entries)->head.members[2 * i], SETL_TRUE);
    }

    const Table *table = &as_set(second)->keyed.table;
    assert(table->tags);
    size_t extra_groups = 0;
    for (Cursor at = {0}; table_next(table, &at);) {
        size_t slot = (size_t)(at.place - table->slots) / MAP_WIDTH;
        Probe probe = probe_start(table, key_digest(at.key));
        for (; probe.group != slot - slot % GROUP_SLOTS; probe_next(table, &probe))
            extra_groups++;
    }
    printf("%s: %s\n", pattern, extra_groups < table->used / 16 ? "spread evenly" : "clustered");
}

/* Gives how many tables it took. Every map of this function comes from one line. */
static OUT_OF_LINE size_t fill_and_drop_map(int64_t count, size_t *last_size)
{
    Value map = SETL_EMPTY_SET;
    size_t tables = 0;
    *last_size = 0;
    for (int64_t i = 0; i < count; i++) {
        map = setl_map_put(map, setl_small(i), SETL_TRUE);
        tables += as_set(map)->keyed.table.size != *last_size;
        *last_size = as_set(map)->keyed.table.size;
    }
    setl_release(map);
    return tables;
}

/* Likewise every map of this one. */
static OUT_OF_LINE Value with_states(Value map, int64_t count)
{
    for (int64_t i = (int64_t)count_of(map); i < count; i++) {
        Value key = sparse_state(i);
        map = setl_map_put(map, key, SETL_TRUE);
        setl_release(key);
    }
    return map;
}

/* The second map of each round is begun before the first dies, and grows on after that. */
static void report_overlapping_maps(void)
{
    enum { ROUNDS = 4, HALF = 250 };
    size_t first_size = 0;
    for (int round = 0; round < ROUNDS; round++) {
        Value old = with_states(SETL_EMPTY_SET, 2 * HALF), map = with_states(SETL_EMPTY_SET, 1);
        first_size = as_set(map)->keyed.table.size;
        map = with_states(map, HALF);
        setl_release(old);
        setl_release(with_states(map, 2 * HALF));
    }
    printf("coded maps that overlap: %s\n", first_size > 2 * HALF ? "start large" : "grow again");
}

/* A dozen keys so far apart, which rise. Gives how many tables they took. */
static OUT_OF_LINE size_t fill_and_drop_few(int64_t spacing, bool *is_direct)
{
    Value map = SETL_EMPTY_SET;
    size_t tables = 0, size = 0;
    for (int64_t i = 0; i < 12; i++) {
        map = setl_map_put(map, setl_small(i * spacing), SETL_TRUE);
        tables += as_set(map)->keyed.table.size != size;
        size = as_set(map)->keyed.table.size;
    }
    *is_direct = !as_set(map)->keyed.table.tags;
    setl_release(map);
    return tables;
}

static void report_few_keys(const char *keys, int64_t spacing)
{
    enum { ROUNDS = 200 };
    bool is_direct;
    size_t grown = 0;
    for (int round = 0; round < ROUNDS; round++)
        grown += fill_and_drop_few(spacing, &is_direct) > 1;
    printf("maps of %s keys: %s, and %s\n", keys, is_direct ? "direct" : "hashed",
           grown < ROUNDS / 20 ? "seldom grow" : "grow again");
}

/* Gives how many members it had when it ceased to be an array. */
static OUT_OF_LINE size_t fill_and_drop_set(Value (*member)(int64_t))
{
    enum { COUNT = 61, STEP = 17 };
    Value set = SETL_EMPTY_SET;
    size_t in_array = 0;
    for (int64_t i = 0; i < COUNT; i++) {
        set = setl_set_with(set, member(i * STEP % COUNT));
        in_array += is_array(as_set(set));
    }
    setl_release(set);
    return in_array;
}

static Value pair_of_pairs(int64_t i)
{
    return setl_pair(setl_pair(setl_small(i), setl_small(i % 7)),
                     setl_pair(setl_small(i % 5), setl_small(1)));
}

static void report_sets_like_the_last(const char *members, Value (*member)(int64_t))
{
    size_t first = fill_and_drop_set(member);
    fill_and_drop_set(member);
    printf("a set of %s like the last: %s\n", members,
           first > OWN_MEMBERS && fill_and_drop_set(member) == OWN_MEMBERS ? "leaps from its cell"
                                                                           : "wears out again");
}

static OUT_OF_LINE size_t fill_and_empty_map(void)
{
    enum { COUNT = 20 };
    Value map = SETL_EMPTY_SET;
    size_t first_size = 0;
    for (int64_t i = 1; i <= COUNT; i++) {
        map = setl_map_put(map, scattered(i), SETL_TRUE);
        first_size = i == 1 ? as_set(map)->keyed.table.size : first_size;
    }
    for (int64_t i = 1; i <= COUNT; i++)
        map = setl_lessf(map, scattered(i));
    return first_size;
}

/* Gives how many layouts it took. Each map has other letters. */
static OUT_OF_LINE size_t fill_and_drop_letters(int64_t round)
{
    Value map = SETL_EMPTY_SET;
    const KeyLayout *last = NULL;
    size_t layouts = 0;
    for (int64_t i = round; i < round + 12; i++) {
        Value key = setl_pair(setl_character('a' + i * 7 % 26), setl_character('a' + i * i % 23));
        map = setl_map_put(map, key, SETL_TRUE);
        layouts += as_set(map)->keyed.layout != last;
        last = as_set(map)->keyed.layout;
        setl_release(key);
    }
    /* A dying tuple's cell is on its list already, so nothing may be allocated. */
    Value name = setl_string_from_c("a long name");
    setl_release(setl_pair(setl_retain(name), map));
    assert(setl_object(name)->holders == 1);
    setl_release(name);
    return layouts;
}

static void report_scattered_codes(void)
{
    enum { ROUNDS = 200 };
    size_t changed = 0;
    for (int round = 0; round < ROUNDS; round++)
        changed += fill_and_drop_letters(round) > 1;
    printf("maps of scattered codes: %s\n",
           changed < ROUNDS / 10 ? "share a layout" : "are laid out again");
}

static bool is_made_direct(int64_t spacing)
{
    enum { COUNT = 100 };
    MapEntry pairs[COUNT];
    for (int64_t i = 0; i < COUNT; i++)
        pairs[i] = (MapEntry){setl_small(i * spacing), SETL_TRUE};
    Value map = setl_relation_of(pairs, COUNT, USED_FOR_VALUES);
    bool is_direct = !as_set(map)->keyed.table.tags;
    setl_release(map);
    return is_direct;
}

static void report_sparse_formers(void)
{
    bool first = is_made_direct(100), last = first;
    for (int round = 0; round < 1000; round++)
        last = is_made_direct(100);
    printf("sparse maps made at once: first %s, later %s, dense ones still %s\n",
           first ? "direct" : "hashed", last ? "direct" : "hashed",
           is_made_direct(10) ? "direct" : "hashed");
}

static Value put_at_pair(Value map, int64_t x, int64_t y)
{
    return setl_map_set_value(map, setl_pair(setl_small(x), setl_small(y)), SETL_TRUE);
}

static void report_table(const char *work, Value map)
{
    printf("%s: %s\n", work, as_set(map)->keyed.table.tags ? "hashed" : "direct");
}

static void report_sprawl(void)
{
    enum { SIDE = 160, BAND = 3 };
    Value map = SETL_EMPTY_SET;
    for (int64_t x = 0; x < SIDE; x++)
        for (int64_t y = x; y < x + BAND; y++)
            map = put_at_pair(map, x, y);
    report_table("a band that keeps growing", map);
    for (int64_t x = 0; x < SIDE; x++)
        for (int64_t y = 0; y < SIDE; y++)
            map = put_at_pair(map, x, y);
    report_table("the square around it", map);
    setl_release(map);
}

static void report_small_grid(const char *work, int64_t spacing, bool is_walked)
{
    Value map = SETL_EMPTY_SET;
    for (int64_t i = 0; i < 60; i++) {
        map = put_at_pair(map, i % 8 * spacing, i / 8 * spacing);
        if (is_walked)
            setl_release(setl_map_walk(map, true));
    }
    report_table(work, map);
    setl_release(map);
}

static Value distant_pair(int64_t i)
{
    return setl_pair(setl_small(i * 1000), setl_small(i));
}

static void report_walks_of_array(void)
{
    Value pairs = set_of_first(30, distant_pair);
    for (int walk = 1; walk <= 2; walk++) {
        setl_release(setl_map_walk(pairs, true));
        printf("pairs after walk %d: %s\n", walk, is_array(as_set(pairs)) ? "array" : "map");
    }
    setl_release(pairs);
}

static void report_forecasts(void)
{
    size_t size, first = fill_and_drop_map(MEMBERS, &size);
    size_t second = fill_and_drop_map(MEMBERS, &size);
    printf("a map like the last: %s\n", 2 * second < first ? "leaps" : "grows again");
    fill_and_drop_map(10, &size);
    printf("a small map after a large one: %s\n", size < 100 ? "small" : "large");
    report_overlapping_maps();
    report_few_keys("sparse", 100);
    report_few_keys("dense", 3);
    report_sets_like_the_last("records", pair_of_pairs);
    fill_and_empty_map();
    printf("a map after one that was emptied: %s\n",
           fill_and_empty_map() > GROUP_SLOTS ? "starts large" : "grows again");
}

static size_t bytes_in_use(void)
{
    GC_gcollect();
    return setl_memory_in_use();
}

static void report_memory(const char *members, Value (*member)(int64_t), size_t bytes_allowed)
{
    size_t before = bytes_in_use();
    Value set = set_of_first(MILLION, member);
    if (form_of(as_set(set)) == FORM_HASHED)
        setl_set_member(set, MILLION - 1);
    bool fits = bytes_in_use() <= before + bytes_allowed * MILLION;
    printf("%s: %s %zu bytes each\n", members, fits ? "within" : "over", bytes_allowed);
    setl_release(set);
}

/* Their leaves are small integers, but the keys are Objects, which a walker must release. */
static void check_walk_of_board_keys(void)
{
    Value map = SETL_EMPTY_SET;
    for (int64_t i = 0; i < 200; i++) {
        Value squares = setl_set_with(SETL_EMPTY_SET, setl_pair(setl_small(0), setl_small(i % 2)));
        Value key = setl_pair(squares, setl_small(i / 2));
        map = setl_map_put(map, key, SETL_TRUE);
        setl_release(key);
    }
    const Keyed *keyed = &as_set(map)->keyed;
    assert(keyed->layout && keyed->layout->region.leaves && !keyed->table.tags);
    Value walker = setl_map_walk(map, false), key = setl_retain(setl_set_member(walker, 0));
    setl_release(walker);
    assert(setl_object(key)->holders == 1);
    members_release((Value[]){key, map}, 2);
}

int main(void)
{
    setl_memory_start();
    report_memory("a million dense integers", setl_small, 1);
    report_memory("a million sparse integers, and their order", scattered, 32);
    report_memory("a million dense states", dense_state, 1);
    report_memory("a million sparse states", sparse_state, 20);

    copies_of_sets();
    copies_of_images();
    copies_of_values("growing a value", SETL_EMPTY_SET);
    copies_of_values("growing a value beside an image", set_of_first(2, scattered));

    check_walk_of_board_keys();
    report_forecasts();
    report_scattered_codes();
    report_sparse_formers();
    report_walks_of_array();
    report_sprawl();
    report_small_grid("a small grid", 1, false);
    report_small_grid("a small grid that is walked in order", 1, true);
    report_small_grid("a sparse one", 20, true);

    report_spread("high bits", high_bits);
    report_spread("multiples of a Fibonacci number", multiple_of_fibonacci);
    report_spread("grid points", grid_point);
    report_spread("rows of bits", row_of_bits);
    report_spread("subsets", subset_by_bits);
    report_spread("edges", edge_of_grid);
    return 0;
}
