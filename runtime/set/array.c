/* Sorted arrays: the form of small sets, of those built in order, and of what merging gives.
 *
 * A large array keeps account of the time that searches and insertions cost it, and becomes a table
 * once that would have paid for the change. */
#include "runtime/set/array_search.h"
#include "runtime/set/forecast.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/sort.h"
#include "runtime/set/wide.h"

enum {
    /* Up to this many words are searched by a plain scan, and wear nothing. */
    SCAN_MAX = FITTED_MAX,
    WEAR_OF_FEW_RECORDS = 3,
    WEAR_PER_MEMBER = 6,
    WEAR_OF_WORD_SEARCH = 16,
    WEAR_OF_SEARCH = 60,
    MOVES_PER_WEAR = 8,
    /* Taking the first member is cheaper here than anywhere else. */
    WEAR_REFUND = 40,
};

/* The word that a short array last lacked. If that is added next, the set is likely to be one of
 * those seen so far, and to be searched before each addition. */
static Value last_missed;

static bool is_spilled(const Set *set)
{
    return set->head.members != set->own;
}

static void set_count(Set *set, size_t count)
{
    set->head.ordered = set->head.count = (uint32_t)count;
}

static void free_spill(const Spill *spill)
{
    setl_block_free(spill->block, spill->size * sizeof(Value));
}

static ALWAYS_INLINE void reserve(Set *set, size_t capacity)
{
    if (capacity <= OWN_MEMBERS) {
        set->head.members = set->own;
        set->capacity = OWN_MEMBERS;
        return;
    }
    set->head.members = setl_block_new(capacity * sizeof(Value));
    set->spill = (Spill){.block = set->head.members, .size = (uint32_t)capacity};
    set->capacity = (uint32_t)capacity;
}

Set *setl_array_new(size_t capacity)
{
    Set *set = set_new(FORM_ARRAY);
    reserve(set, capacity);
    return set;
}

Value *setl_array_start(Set *set, Form form)
{
    size_t count = set->head.count;
    reserve(set, count < OWN_MEMBERS ? count : count + OWN_MEMBERS / 2);
    set->head.object.flags = (uint8_t)form;
    set_count(set, count);
    return set->head.members;
}

Value setl_array_single(Value member)
{
    Set *set = set_new(member_lane(member) == LANE_NONE ? FORM_ARRAY : FORM_WORDS);
    reserve(set, 1);
    set->own[0] = member;
    set_count(set, 1);
    return setl_from_object(set);
}

Value setl_mask_to_walk(Value mask)
{
    bool has_objects = setl_is_letters(mask) && mask & setl_alphabet.long_symbols;
    Set *set = set_new(has_objects ? FORM_ARRAY : FORM_WORDS);
    reserve(set, mask_count(mask));
    set_count(set, mask_spell(mask, set->head.members));
    if (has_objects)
        members_retain(set->head.members, set->head.count);
    return setl_from_object(set);
}

Value setl_array_from_mask(Value mask, Value member)
{
    return setl_array_form.with(as_set(setl_mask_to_walk(mask)), member);
}

/* Changing form */

static bool become_bitset(Set *set)
{
    size_t count = set->head.count;
    const Value *members = set->head.members;
    if (!is_spilled(set) || !setl_is_small(members[0] & members[count - 1]))
        return false;
    int64_t low = setl_small_value(members[0]), high = setl_small_value(members[count - 1]);
    if (!setl_bitset_suits(low, high, count))
        return false;
    Spill spill = set->spill;
    setl_bitset_init(set, low, high);
    for (size_t i = 0; i < count; i++)
        bitset_mark(&set->bits, setl_small_value(members[i]));
    setl_wide_adopt(set);
    free_spill(&spill);
    return true;
}

static void become_hashed(Set *set)
{
    Spill spill = set->spill;
    setl_hashed_init(set, set->head.members, set->head.count);
    free_spill(&spill);
}

/* For an array that has had its day. Its members may be on loan, unless it is being updated. */
static void retire(Set *set, bool is_updated)
{
    Value last = set->head.members[set->head.count - 1];
    uint8_t forecast = set->spill.forecast;
    if (become_bitset(set) || setl_board_adopt(set))
        return;
    if (!setl_flat_convert(set, last, form_of(set) == FORM_ARRAY, !is_updated)) {
        if (is_updated)
            become_hashed(set);
        else
            setl_hashed_init_in_order(set, set->spill.block, set->spill.size);
    }
    set_follow_forecast(set, forecast);
}

static ALWAYS_INLINE bool may_have_bit(Value member)
{
    return setl_is_small(member) || setl_is_short_string(member) ||
           setl_is_object_of(member, KIND_STRING);
}

/* The canonical set for an array that may fit a mask. */
static ALWAYS_INLINE Value settle(Set *set)
{
    if (set->head.count && !may_have_bit(set->head.members[0]))
        return setl_from_object(set);
    Value mask = set->head.count <= MASK_WIDTH ? SETL_EMPTY_SET : 0;
    for (size_t i = set->head.count; mask && i-- > 0;)
        mask = mask_with(mask, set->head.members[i]);
    return mask ? set_replace(set, mask) : setl_from_object(set);
}

/* Moves the members to the cell, or to a block of `size` with `front` free slots before them. */
static void relocate(Set *set, size_t size, size_t front)
{
    size_t count = set->head.count;
    const Value *members = set->head.members;
    Spill old = is_spilled(set) ? set->spill : (Spill){0};
    Value *block = size > OWN_MEMBERS ? setl_block_new(size * sizeof(Value)) : set->own;
    set->head.members = memcpy(block + front, members, count * sizeof(Value));
    set->capacity = size > OWN_MEMBERS ? (uint32_t)(size - front) : OWN_MEMBERS;
    if (size > OWN_MEMBERS)
        set->spill = (Spill){.block = block, .size = (uint32_t)size, .wear = old.wear};
    if (size > old.size)
        setl_memory_outgrow(old.block, old.size * sizeof(Value));
    if (old.block)
        free_spill(&old);
}

static bool has_much_room(const Set *array, size_t count)
{
    return is_spilled(array) && count < array->capacity / 4;
}

static OUT_OF_LINE Value finish(Set *array, size_t count)
{
    set_count(array, count);
    Value set = settle(array);
    if (!setl_is_object(set) || setl_board_adopt(array) || !is_spilled(array) ||
        (count > OWN_MEMBERS && become_bitset(array)))
        return set;
    if (has_much_room(array, count))
        relocate(array, count, 0);
    return set;
}

Value setl_array_finish_words(Set *array, size_t count)
{
    array->head.object.flags = FORM_WORDS;
    /* Triples are no bits of any sort. */
    if (!count || (uint8_t)array->head.members[0] != TAG_TRIPLE || has_much_room(array, count))
        return finish(array, count);
    set_count(array, count);
    return setl_from_object(array);
}

Value setl_array_finish(Set *array, size_t count)
{
    bool are_words = count > 0 && members_share_lane(array->head.members, count);
    array->head.object.flags = are_words ? FORM_WORDS : FORM_ARRAY;
    return finish(array, count);
}

Value setl_array_finish_unsorted(Set *array, size_t count)
{
    if (count <= MASK_WIDTH) {
        setl_members_sort(array->head.members, count);
        return setl_array_finish_words(array, count);
    }
    set_count(array, count);
    become_hashed(array);
    return setl_from_object(array);
}

/* Searching */

/* Accounts for a search and `moves` members moved. True if the array has had its day. */
static bool wears_out(Set *set, size_t moves)
{
    bool are_words = form_of(set) == FORM_WORDS;
    if (set->head.count <= (are_words ? SCAN_MAX : OWN_MEMBERS))
        return false;
    bool are_few_records =
        set->head.count <= FEW_RECORDS && setl_is_object_of(set->head.members[0], KIND_TUPLE);
    set->spill.wear += are_words         ? WEAR_OF_WORD_SEARCH
                       : are_few_records ? WEAR_OF_FEW_RECORDS
                                         : WEAR_OF_SEARCH;
    set->spill.wear += (int64_t)(moves / MOVES_PER_WEAR);
    return set->spill.wear > (int64_t)set->head.count * WEAR_PER_MEMBER;
}

static bool array_has(Set *set, Value member)
{
    size_t count = set->head.count, at;
    if (count <= SCAN_MAX && !setl_is_object(member)) {
        bool is_found = few_words_have(set->head.members, count, member);
        last_missed = is_found ? 0 : member;
        return is_found;
    }
    if (form_of(set) == FORM_WORDS && !array_has_lane(set, member))
        return false;
    bool found = count <= SCAN_MAX && setl_is_object_of(member, KIND_STRING)
                     ? setl_string_offset_among(member, set->head.members, count) < count
                     : array_search(set, member, &at);
    if (wears_out(set, 0))
        retire(set, false);
    return found;
}

/* Updating */

static size_t shorter_side(const Set *set, size_t at)
{
    return at < set->head.count - at ? at : set->head.count - at;
}

static Value after_update(Set *set, size_t moves)
{
    if (wears_out(set, moves))
        retire(set, true);
    return setl_from_object(set);
}

/* Opens a slot at `at` by moving the shorter side. True if that took a new block. */
static bool open_slot(Set *set, size_t at)
{
    size_t count = set->head.count;
    bool forward = count <= SCAN_MAX || at >= count / 2;
    bool is_full = forward ? count == set->capacity : set->head.members == set->spill.block;
    if (is_full) {
        size_t front = !forward ? count / 2 : at < count ? count / 4 : 0;
        relocate(set, 2 * count + 2, count <= SCAN_MAX ? 0 : front);
    }
    Value *members = set->head.members;
    if (!forward) {
        set->head.members = memmove(members - 1, members, at * sizeof(Value));
        set->capacity++;
    } else if (at < count) {
        memmove(members + at + 1, members + at, (count - at) * sizeof(Value));
    }
    set_count(set, count + 1);
    return is_full;
}

/* Pairs that need objects are cheaper as a map, which is what they nearly always are. But two
 * reals are more often a point, and two tuples of words, or one and a board, a state. A map would
 * give each first one a set. */
static bool suits_map(Value member)
{
    Value key, value;
    if (!setl_is_object(member) || !member_split(member, &key, &value) ||
        setl_kind(key) == KIND_REAL)
        return false;
    bool has_board = setl_is_object_of(value, KIND_SET) && is_board(value);
    return !setl_is_packed_tuple(key) || !(has_board || setl_is_packed_tuple(member_packed(value)));
}

/* Consumes an array of integers, and gives them in `cell`. */
static Set *move_to(Set *cell, Set *old)
{
    for (size_t i = 0; i < old->head.count; i++)
        cell->head.members[i] = old->head.members[i];
    cell->head.object.flags = FORM_WORDS;
    set_count(cell, old->head.count);
    setl_object_free(&old->head.object);
    return cell;
}

/* For one that is full. More than OWN_MEMBERS are better off as a wide mask if that has base 0. */
static bool grows_fitted(const Set *set, Value member)
{
    size_t count = set->head.count;
    return setl_is_small(member) && array_has_lane(set, member) && !is_spilled(set) &&
           count < FITTED_MAX &&
           (count < OWN_MEMBERS || setl_small_value(set->head.members[count - 1]) >= WIDE_BITS);
}

/* For words that are to be searched. Pairs and dense integers soon become bits. */
static bool suits_table(const Set *set, Value member)
{
    const Value *words = set->head.members;
    size_t count = set->head.count;
    if (!setl_is_small(member))
        return (uint8_t)member != TAG_PAIR;
    return !setl_bitset_suits(setl_small_value(words[0]), setl_small_value(words[count - 1]),
                              count);
}

/* Consumes an array of words, and spares the set the forms and sizes that it would soon outgrow. */
static Value table_for_more(Set *array, uint8_t forecast)
{
    enum { GROWTH = 3 };
    Set *set = set_new(FORM_HASHED);
    size_t count = set->head.count = array->head.count;
    setl_hashed_init_with_room(set, array->head.members, count, GROWTH * count);
    set_follow_forecast(set, forecast);
    setl_set_destroy(setl_from_object(array));
    return setl_from_object(set);
}

static OUT_OF_LINE Value insert(Set *set, Value member)
{
    if (grows_fitted(set, member)) {
        size_t count = set->head.count;
        if (!few_words_have(set->head.members, count, member)) {
            size_t room = count < OWN_MEMBERS     ? 2 * count
                          : member == last_missed ? FITTED_MAX
                                                  : count + 1;
            set = move_to(fitted_new(count, room), set);
            few_words_add(set, member);
        }
        return setl_from_object(set);
    }
    uint8_t forecast = forecast_of_line(__builtin_return_address(0));
    if (set->head.count == set->capacity && set->head.count >= OWN_MEMBERS &&
        !setl_is_small(member) && !is_fitted(set) && setl_forecast_leap_set(set, member, forecast))
        return setl_set_with(setl_from_object(set), member);
    if (member == last_missed && set->head.count == SCAN_MAX && array_has_lane(set, member) &&
        suits_table(set, member))
        return setl_set_with(table_for_more(set, forecast), member);
    if (is_fitted(set))
        set = move_to(setl_array_new(set->head.count), set);
    size_t at = set->head.count;
    bool is_last = member_before(set->head.members[at - 1], member);
    if (!is_last && array_search(set, member, &at)) {
        setl_release(member);
        return after_update(set, 0);
    }
    if (!array_has_lane(set, member))
        set->head.object.flags = FORM_ARRAY;
    bool has_grown = open_slot(set, at);
    set->head.members[at] = member;
    if (is_spilled(set))
        set->spill.forecast = forecast;
    if (has_grown && set->head.count == OWN_MEMBERS + 1 && suits_map(member) &&
        setl_map_convert_in_update(set))
        return setl_from_object(set);
    if ((has_grown && become_bitset(set)) || is_last)
        return setl_from_object(set);
    return after_update(set, shorter_side(set, at));
}

/* So many fields take a larger cell, and a set can move to that only while it is updated. */
static Value shaped_if_named(Set *set)
{
    Value map = setl_shaped_of_pairs(set->head.count, set->head.members);
    return map ? set_replace(set, map) : setl_from_object(set);
}

/* For one in its cell that has room, and no lane. */
static Value insert_among_few(Set *set, Value member)
{
    Stretch stretch = stretch_by_first_item(set, member);
    size_t count = set->head.count, at = stretch.high;
    int order = 1;
    while (at > stretch.low && (order = member_order(member, set->own[at - 1])) < 0)
        at--;
    if (order == 0) {
        setl_release(member);
        return setl_from_object(set);
    }
#pragma GCC unroll 8
    for (size_t i = OWN_MEMBERS - 1; i > 0; i--)
        set->own[i] = set->own[i - (i > at)];
    set->own[at] = member;
    set_count(set, count + 1);
    return count + 1 == OWN_MEMBERS ? shaped_if_named(set) : setl_from_object(set);
}

static Value array_with(Set *set, Value member)
{
    size_t count = set->head.count;
    if (form_of(set) == FORM_ARRAY && !is_spilled(set) && count < OWN_MEMBERS)
        return insert_among_few(set, member);
    if (count == set->capacity || count >= SCAN_MAX || !array_has_lane(set, member))
        return insert(set, member);
    few_words_add(set, member);
    return setl_from_object(set);
}

static ALWAYS_INLINE void close_slot(Set *set, size_t at)
{
    Value *members = set->head.members;
    size_t count = set->head.count - 1;
    if (is_spilled(set) && at < count - at) {
        if (at > 0)
            memmove(members + 1, members, at * sizeof(Value));
        set->head.members++;
        set->capacity--;
    } else if (!is_spilled(set) && !is_fitted(set)) {
#pragma GCC unroll 8
        for (size_t i = 0; i < OWN_MEMBERS - 1; i++)
            members[i] = members[i + (i >= at)];
    } else {
        memmove(members + at, members + at + 1, (count - at) * sizeof(Value));
    }
    set_count(set, count);
}

static ALWAYS_INLINE Value remove_at(Set *set, size_t at)
{
    Value removed = set->head.members[at];
    close_slot(set, at);
    setl_release(removed);
    Value result = settle(set);
    if (!setl_is_object(result) || !is_spilled(set))
        return result;
    if (at > 0)
        return after_update(set, shorter_side(set, at));
    set->spill.wear = set->spill.wear > WEAR_REFUND ? set->spill.wear - WEAR_REFUND : 0;
    return result;
}

static Value array_less(Set *set, Value member)
{
    size_t at = 0;
    if (set->head.members[0] != member && !array_search(set, member, &at))
        return after_update(set, 0);
    return remove_at(set, at);
}

Value setl_array_less_first(Set *set)
{
    return remove_at(set, 0);
}

static bool array_each(Set *set, Visit *visit, void *context)
{
    for (size_t i = 0; i < set->head.count; i++)
        if (!visit(set->head.members[i], context))
            return false;
    return true;
}

static void array_copy(Set *copy, const Set *set)
{
    size_t count = set->head.count;
    memcpy(setl_array_start(copy, form_of(set)), set->head.members, count * sizeof(Value));
    if (form_of(set) != FORM_WORDS)
        members_retain(set->head.members, count);
}

static void array_clear(Set *set)
{
    if (form_of(set) != FORM_WORDS)
        members_release(set->head.members, set->head.count);
    if (is_spilled(set))
        free_spill(&set->spill);
}

/* An array needs no `reach`: all its members are always in order. */
const FormOperations setl_array_form = {
    .has = array_has,
    .with = array_with,
    .less = array_less,
    .each = array_each,
    .copy = array_copy,
    .clear = array_clear,
};
