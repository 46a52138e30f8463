/* Hashed sets: the form of many members of any kind. The ordered prefix is the table's order. */
#include "runtime/set/forecast.h"
#include "runtime/value/widening.h"

void setl_hashed_init_with_room(Set *set, const Value *members, size_t count, size_t room)
{
    Table table;
    setl_table_init(&table, room, SET_WIDTH);
    for (size_t i = 0; i < count; i++) {
        table.has_object_keys |= setl_is_object(members[i]);
        table_claim(&table, members[i], key_digest(members[i]), SET_WIDTH);
    }
    set_form(set, FORM_HASHED);
    set->keyed = (Keyed){.table = table};
}

void setl_hashed_init(Set *set, const Value *members, size_t count)
{
    setl_hashed_init_with_room(set, members, count, count + count / 4 + 1);
}

void setl_hashed_init_in_order(Set *set, Value *block, size_t block_size)
{
    Value *members = set->head.members;
    size_t count = set->head.count;
    Order *order = setl_order_adopt(block, block_size, members, count);
    members_retain(members, count);
    setl_hashed_init(set, members, count);
    set->keyed.order = order;
    set->head.members = members;
    set->head.ordered = (uint32_t)count;
}

static bool list_member(Value member, void *next)
{
    *(*(Value **)next)++ = setl_retain(member);
    return true;
}

Value setl_hashed_with_stranger(Set *set, Value member)
{
    size_t count = set->head.count;
    setl_note_widening(is_map(set) ? "map to general set" : "nested relation to general set");
    Value *members = setl_block_new(count * sizeof *members), *next = members;
    setl_set_each(setl_from_object(set), list_member, (void *)&next);
    setl_set_clear(set);
    setl_hashed_init(set, members, count);
    setl_block_free(members, count * sizeof *members);
    return setl_hashed_form.with(set, member);
}

static void hashed_clear(Set *set)
{
    if (set->keyed.table.forecast)
        setl_forecast_learn_set(set, set->keyed.table.forecast);
    setl_order_free(set->keyed.order);
    setl_table_clear(&set->keyed.table);
    if (set->keyed.index)
        setl_release(set->keyed.index);
}

static void show_order(Set *set)
{
    const Order *order = set->keyed.order;
    set->head.members = order ? order->run : NULL;
    set->head.ordered = order ? order->ready : 0;
}

static bool hashed_has(Set *set, Value member)
{
    const Table *table = &set->keyed.table;
    return (setl_is_object(member) ? setl_table_look_up(table, member)
                                   : table_find_word(table, member, SET_WIDTH)) != NULL;
}

/* Most tables show by any one member that they are too sparse for bits. */
static bool may_be_dense(const Set *set, Value newcomer)
{
    Cursor at = {0};
    table_next(&set->keyed.table, &at);
    int64_t a = setl_small_value(newcomer), b = setl_small_value(at.key);
    return setl_is_small(newcomer & at.key) &&
           setl_bitset_suits(a < b ? a : b, a < b ? b : a, set->head.count);
}

/* Tried whenever the table is full, so that the rebuild it replaces pays for the look. */
static bool become_bitset(Set *set, Value newcomer)
{
    int64_t low, high, n = setl_small_value(newcomer);
    if (!may_be_dense(set, newcomer) || !setl_table_bounds(&set->keyed.table, &low, &high))
        return false;
    low = n < low ? n : low;
    high = n > high ? n : high;
    if (!setl_bitset_suits(low, high, set->head.count))
        return false;
    Set old = *set;
    setl_bitset_init(set, low, high);
    for (Cursor at = {0}; table_next(&old.keyed.table, &at);)
        bitset_mark(&set->bits, setl_small_value(at.key));
    hashed_clear(&old);
    return true;
}

/* For a full table. The set may take another form, or stay as it is and grow when it is added to.
 */
static void prepare_to_grow(Set *set, Value member, uint8_t forecast)
{
    Keyed *keyed = &set->keyed;
    keyed->table.forecast = 0;
    if (!become_bitset(set, member) && !keyed->index &&
        !setl_forecast_leap_set(set, member, forecast))
        setl_flat_convert(set, member, keyed->table.has_object_keys, false);
    set_follow_forecast(set, forecast);
}

static OUT_OF_LINE Value add_absent(Set *set, Value member, uint64_t digest)
{
    Keyed *keyed = &set->keyed;
    if (keyed->table.room == 0)
        prepare_to_grow(set, member, forecast_of_line(__builtin_return_address(0)));
    if (form_of(set) != FORM_HASHED)
        return setl_set_with(setl_from_object(set), member);
    if (keyed->order) {
        setl_order_add(&keyed->order, &keyed->table, member);
        show_order(set);
    }
    setl_table_add(&keyed->table, member, digest, NULL);
    set->head.count++;
    if (keyed->index)
        setl_index_add(set, member);
    return setl_from_object(set);
}

static OUT_OF_LINE Value with_object(Set *set, Value member)
{
    uint64_t digest = key_digest(member);
    if (!setl_table_find_object(&set->keyed.table, member, digest))
        return add_absent(set, member, digest);
    setl_release(member);
    return setl_from_object(set);
}

static Value hashed_with(Set *set, Value member)
{
    Keyed *keyed = &set->keyed;
    keyed->table.walks = 0;
    if (setl_is_object(member))
        return with_object(set, member);
    if (table_find_word(&keyed->table, member, SET_WIDTH))
        return setl_from_object(set);
    if (keyed->table.room == 0 || keyed->order || keyed->index)
        return add_absent(set, member, member);
    table_claim(&keyed->table, member, member, SET_WIDTH);
    set->head.count++;
    return setl_from_object(set);
}

static Value settle(Set *set)
{
    Value mask = set->head.count <= MASK_WIDTH ? SETL_EMPTY_SET : 0;
    for (Cursor at = {0}; mask && table_next(&set->keyed.table, &at);)
        mask = mask_with(mask, at.key);
    return mask ? set_replace(set, mask) : setl_from_object(set);
}

static Value hashed_less(Set *set, Value member)
{
    Keyed *keyed = &set->keyed;
    Value *place = table_find(&keyed->table, member, key_digest(member), SET_WIDTH);
    if (!place)
        return setl_from_object(set);
    Value removed = setl_retain(*place);
    keyed->table.walks = 0;
    if (keyed->order) {
        setl_order_remove(&keyed->order, &keyed->table, removed);
        show_order(set);
    }
    setl_table_remove(&keyed->table, place);
    set->head.count--;
    if (keyed->index)
        setl_index_remove(set, removed);
    setl_release(removed);
    return settle(set);
}

static Value hashed_reach(Set *set, size_t index)
{
    Value member = order_key(&set->keyed.order, &set->keyed.table, index);
    show_order(set);
    return member;
}

static bool hashed_each(Set *set, Visit *visit, void *context)
{
    const Table table = set->keyed.table;
    for (Cursor at = {0}; table_next(&table, &at);)
        if (!visit(at.key, context))
            return false;
    return true;
}

static void hashed_copy(Set *copy, const Set *set)
{
    Value index = set->keyed.index;
    copy->keyed = (Keyed){.index = index ? setl_retain(index) : 0};
    setl_table_copy(&copy->keyed.table, &set->keyed.table, SET_WIDTH);
    copy->keyed.table.forecast = 0;
}

const FormOperations setl_hashed_form = {
    .has = hashed_has,
    .with = hashed_with,
    .less = hashed_less,
    .reach = hashed_reach,
    .each = hashed_each,
    .copy = hashed_copy,
    .clear = hashed_clear,
};
