/* Rows of integers have one code, one hash and one place in a table, whichever layout holds them.
 */
#include "runtime/set/map.h"
#include "runtime/value/items.h"
#include "test/unit/value_check.h"

enum { ROWS = 200, LONGEST = 70 };

static const Layout layouts[] = {LAYOUT_WORDS, LAYOUT_INT8, LAYOUT_INT32, LAYOUT_REALS};

/* It stays in words if the layout does not hold its items. */
static Value row_in(Layout layout, const Value *items, size_t length)
{
    Value row = setl_tuple_new(length);
    for (size_t i = 0; i < length; i++)
        row = setl_tuple_push(row, items[i]);
    return layout == LAYOUT_WORDS ? row : setl_tuple_lay_out(row, layout);
}

static void check_key(Value map, const Value *items, size_t length)
{
    Value model = row_in(LAYOUT_WORDS, items, length);
    const KeyLayout *keys = as_set(map)->keyed.layout;
    for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
        Value row = row_in(layouts[i], items, length);
        CHECK(setl_hash(row) == setl_hash(model) && setl_same(setl_map_get(map, row), model));
        Value decoded = keys ? setl_key_decode(keys, setl_key_encode(keys, row)) : setl_retain(row);
        CHECK(setl_same(decoded, model));
        row = setl_tuple_put(row, choose(length), setl_small(SMALL_MAX));
        CHECK(setl_map_get(map, row) == SETL_OM);
        members_release((Value[]){row, decoded}, 2);
    }
    setl_release(model);
}

/* Each row is its own value. */
static Value map_of_rows(size_t length, int64_t least, size_t span, Layout layout)
{
    static Value items[ROWS][LONGEST];
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < ROWS; i++) {
        for (size_t at = 0; at < length; at++)
            items[i][at] = setl_small(least + (int64_t)choose(span));
        Value row = row_in(layout, items[i], length);
        map = setl_map_set_value(map, member_packed(row), row);
    }
    for (size_t i = 0; i < ROWS; i++)
        check_key(map, items[i], length);
    return map;
}

static void check_rows(void)
{
    static const int64_t leasts[] = {0, -2, INT8_MAX - 1, INT32_MAX - 1, INT32_MIN - INT64_C(1)};
    for (size_t length = 1; length <= LONGEST; length += 1 + length / 20)
        for (size_t i = 0; i < sizeof leasts / sizeof *leasts; i++)
            setl_release(
                map_of_rows(length, leasts[i], 2 + choose(2) * choose(300), layouts[choose(3)]));
}

static bool gets_plain_layout(size_t length, int64_t least, size_t span)
{
    Value map = map_of_rows(length, least, span, LAYOUT_INT32);
    const KeyLayout *layout = as_set(map)->keyed.layout;
    bool is_plain = layout && layout->plain_length == length;
    setl_release(map);
    return is_plain;
}

static Value sparse_row(int64_t i)
{
    Value items[] = {setl_small(i % 997), setl_small(i % 991), setl_small(i % 983),
                     setl_small(i / 9)};
    return setl_tuple_of(4, items);
}

/* A set that takes over a layout has no review until it is larger than one that was given it. */
static void check_reviews(void)
{
    Value large = SETL_EMPTY_SET;
    for (int64_t i = 0; i < 5000; i++)
        large = setl_set_with(large, sparse_row(i * 37));
    KeyLayout *layout = as_set(large)->flat.layout;
    CHECK(has_form(large, FORM_FLAT) && layout->suited >= 2500 && layout->suited <= 5000);
    Value first = sparse_row(0), code = setl_key_encode(layout, first);
    Value small = setl_flat_new(layout, setl_set_with(SETL_EMPTY_SET, code));
    CHECK(as_set(small)->flat.review_at == 2 * layout->suited);
    members_release((Value[]){large, small, first}, 3);
}

static void check_all(void *unused)
{
    (void)unused;
    check_rows();
    CHECK(gets_plain_layout(6, 0, 1024) && gets_plain_layout(15, 0, 16));
    CHECK(!gets_plain_layout(6, -1, 100) && !gets_plain_layout(6, 1000, 100));
    check_reviews();
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_all);
}
