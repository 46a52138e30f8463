/* Piles: what a loop adds to in place of a set that nothing looks at until the loop has ended. It
 * only lists the members, or the keys and values, as they come. Settling it makes the set at once.
 *
 * Repeats would take up memory without end. So a pile settles early once it is long, or once the
 * Objects on it may be large, and the rest is added to the set. One of pairs instead hands them to
 * its set, and takes more. */
#include "runtime/builtins.h"
#include "runtime/core/machine.h"
#include "runtime/set/fitted.h"
#include "runtime/set/flat.h"
#include "runtime/set/forecast.h"
#include "runtime/set/from_members.h"
#include "runtime/set/grouping.h"
#include "runtime/set/keyed_algebra.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/wide.h"

/* A pile starts in its own cell, since most stay short. */
enum {
    CELL_BYTES = FREE_LIST_MAX * GRANULE_BYTES,
    CELL_WORDS = (CELL_BYTES - sizeof(Set)) / sizeof(Value),
    FIRST_BLOCK_WORDS = 1024,
    GROWTH = 8,
};

#define ALLOWANCE (4 * MEBIBYTE)

static Set *pile_new(Form form, unsigned uses)
{
    Set *pile = setl_object_new(KIND_SET, CELL_BYTES);
    set_form(pile, form);
    pile->head.count = pile->hash = 0;
    pile->head.members = (Value *)(pile + 1);
    pile->capacity = CELL_WORDS;
    pile->pile =
        (Pile){.uses = uses, .settles_at = setl_bytes_taken + ALLOWANCE, .made = SETL_EMPTY_SET};
    return pile;
}

static void free_block(Set *pile)
{
    if (pile->capacity != CELL_WORDS)
        setl_set_free_prefix(pile);
}

static bool is_pile(Value set)
{
    return has_form(set, FORM_PILE) || has_form(set, FORM_PAIR_PILE);
}

static Value set_of_pairs(Value *words, size_t count, unsigned uses)
{
    if (uses & HAS_WHOLE_IMAGES)
        return setl_relation_of_images((MapEntry *)words, count, uses);
    Value record = uses & USED_FOR_IMAGES ? 0 : setl_shaped_by_keys(count, words);
    for (size_t i = 0; record && i < count; i++)
        setl_release(words[2 * i]);
    if (record)
        return record;
    if (!(uses & IS_MAP_IF_LARGE) || count > OWN_MEMBERS)
        return setl_relation_of((MapEntry *)words, count, uses);
    Value set = setl_set_of_few_pairs(words, count);
    if (set)
        return set;
    set = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++)
        set = setl_set_with(set, setl_pair(words[2 * i], words[2 * i + 1]));
    return set;
}

/* Leaves the pile with nothing. */
static Value take_pairs(Set *pile)
{
    Value *words = pile->head.members, made = pile->pile.made;
    size_t count = pile->head.count / 2;
    pile->head.count = 0;
    pile->pile.made = SETL_EMPTY_SET;
    return made == SETL_EMPTY_SET ? set_of_pairs(words, count, pile->pile.uses)
                                  : setl_relation_with(made, (MapEntry *)words, count);
}

static OUT_OF_LINE Value settle(Value value)
{
    Set *pile = set_for_update(value);
    Value *words = pile->head.members;
    size_t count = pile->head.count;
    Value set = !count                       ? SETL_EMPTY_SET
                : form_of(pile) == FORM_PILE ? setl_set_from_members(words, count, pile->pile.uses)
                                             : take_pairs(pile);
    free_block(pile);
    setl_object_free(&pile->head.object);
    return set;
}

/* A search gathers a set of states in each round. So the loose layout that the last such set ended
 * with serves the next from its first member, and its codes are piled. Each member of a set that
 * ends so earns a credit, and each start spends some, since a few members are quicker as they are.
 */
enum { CREDITS_FOR_START = 16, MOST_CREDITS = 512 };

static struct {
    KeyLayout *layout;
    size_t credits;
} states;

static OUT_OF_LINE Value settle_flat(Value set)
{
    set = is_flat_pile(set) ? setl_flat_settle(set) : set;
    KeyLayout *layout = as_set(set)->flat.layout;
    size_t credits = states.credits + count_of(set);
    if (layout->is_snug)
        return set;
    key_layout_retain(layout);
    setl_key_layout_release(states.layout);
    states.layout = layout;
    states.credits = credits < MOST_CREDITS ? credits : MOST_CREDITS;
    return set;
}

Value setl_settle(Value set)
{
    return is_pile(set) ? settle(set) : has_form(set, FORM_FLAT) ? settle_flat(set) : set;
}

static OUT_OF_LINE bool grow(Set *pile, size_t wanted)
{
    size_t size = FIRST_BLOCK_WORDS;
    while (size < wanted)
        size *= GROWTH;
    if (size > BULK_WORDS_MAX)
        return false;
    Value *words = setl_block_new(size * sizeof *words);
    memcpy(words, pile->head.members, pile->head.count * sizeof *words);
    free_block(pile);
    pile->head.members = words;
    pile->capacity = (uint32_t)size;
    return true;
}

/* For so many more words. False if the pile should settle instead. */
static ALWAYS_INLINE bool make_room(Set *pile, size_t count, bool is_for_objects)
{
    if (is_for_objects && setl_bytes_taken > pile->pile.settles_at)
        return false;
    return pile->head.count + count <= pile->capacity || grow(pile, pile->head.count + count);
}

static Set *pile_of_mask(Value mask, unsigned uses)
{
    Set *pile = pile_new(FORM_PILE, uses);
    make_room(pile, mask_count(mask), false);
    pile->head.count = (uint32_t)mask_spell(mask, pile->head.members);
    return pile;
}

static Value pile_with(Set *pile, Value member)
{
    if (!make_room(pile, 1, setl_is_object(member)))
        return setl_set_with(settle(setl_from_object(pile)), member);
    pile->head.members[pile->head.count++] = member;
    return setl_from_object(pile);
}

/* Consumes a first member that is an Object. Codes are sorted sooner than hashed, and a set of
 * states is mostly walked and united, not searched. */
static OUT_OF_LINE Value start_states(Value member)
{
    Value code = setl_key_encode(states.layout, member);
    if (code == NO_CODE)
        return setl_set_with(SETL_EMPTY_SET, member);
    states.credits -= CREDITS_FOR_START;
    setl_release(member);
    return setl_flat_new(states.layout, pile_with(pile_new(FORM_PILE, USED_IN_ORDER), code));
}

/* Letters have bits. Boards, and tuples that are Objects, find their layout only as a set grows. */
static bool starts_pile(Value set, Value member)
{
    return setl_is_mask(set) && !is_character(member) && !symbol_bit(member) &&
           !setl_is_object_of(member, KIND_TUPLE) &&
           !(setl_is_object_of(member, KIND_SET) && is_board(member)) && !mask_with(set, member);
}

/* Squares are marked on a board as they come. A line whose board has had to become a pile starts
 * with a pile for the next so many times. */
static uint8_t piles_due[UINT8_MAX + 1], line_of_last_board;

static bool starts_board(Value set, Value member, uint8_t line)
{
    if (set != SETL_EMPTY_SET || square_place(member) >= WIDE_BITS)
        return false;
    if (piles_due[line]) {
        piles_due[line]--;
        return false;
    }
    line_of_last_board = line;
    return true;
}

static bool pile_square(Value square, void *pile)
{
    SetHead *head = pile;
    head->members[head->count++] = square;
    return true;
}

/* Consumes the board. */
static OUT_OF_LINE Set *pile_of_board(Value board, unsigned uses)
{
    Set *pile = pile_new(FORM_PILE, uses);
    make_room(pile, count_of(board), false);
    setl_set_each(board, pile_square, pile);
    setl_release(board);
    piles_due[line_of_last_board] = UINT8_MAX;
    return pile;
}

Value setl_set_gather(Value set, Value member, size_t uses)
{
    if (set == SETL_EMPTY_SET && (uint8_t)member == TAG_TRIPLE)
        return pile_with(pile_new(FORM_PILE, (unsigned)uses), member);
    if (member == SETL_OM)
        return set;
    if (has_form(set, FORM_PILE) && !is_shared(set))
        return pile_with(as_set(set), member);
    member = member_take(member);
    if (starts_board(set, member, forecast_of_line(__builtin_return_address(0))))
        return setl_board_of_one(member);
    if (is_board(set) && square_place(member) >= WIDE_BITS)
        return pile_with(pile_of_board(set, (unsigned)uses), member);
    if (set == SETL_EMPTY_SET && states.credits >= CREDITS_FOR_START &&
        setl_is_object_of(member, KIND_TUPLE))
        return start_states(member);
    if (!starts_pile(set, member))
        return setl_set_with(set, member);
    return pile_with(pile_of_mask(set, (unsigned)uses), member);
}

/* Whole sets */

/* The words of `more`, if they lie side by side or are a few bits; or NULL. */
static ALWAYS_INLINE const Value *words_of(Value more, Value *spelled)
{
    if (has_form(more, FORM_WORDS))
        return as_set(more)->head.members;
    if (!setl_is_mask(more))
        return count_of(more) <= FITTED_MAX && setl_set_lists_words(more)
                   ? as_set(more)->head.members
                   : NULL;
    mask_spell(more, spelled);
    return spelled;
}

/* Most have a few, which are copied with no branch on how many. */
static ALWAYS_INLINE void pile_up(Set *pile, const Value *words, size_t count)
{
    enum { FEW = 8 };
    Value *end = pile->head.members + pile->head.count;
    pile->head.count += (uint32_t)count;
    if (count > FEW) {
        memcpy(end, words, count * sizeof *words);
        return;
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < FEW; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): there is at least one */
        end[i * count / FEW] = words[i * count / FEW];
}

Value setl_set_gather_all(Value set, Value more)
{
    Value spelled[MASK_WIDTH];
    if (more == SETL_EMPTY_SET)
        return set;
    /* Larger ones are better shared, or merged. */
    if (setl_is_mask(set) && has_form(more, FORM_WORDS) && count_of(more) <= FITTED_MAX)
        set = setl_from_object(pile_of_mask(set, USED_AS_BITS));
    const Value *words = has_form(set, FORM_PILE) ? words_of(more, spelled) : NULL;
    if (!words || is_shared(set) || !make_room(as_set(set), count_of(more), false))
        return setl_set_union(setl_settle(set), more);
    pile_up(as_set(set), words, count_of(more));
    setl_release(more);
    return set;
}

/* Pairs */

Value setl_set_gather_pair(Value set, Value key, Value value, size_t uses)
{
    key = member_take(key);
    if (set == SETL_EMPTY_SET)
        set = setl_from_object(pile_new(FORM_PAIR_PILE, (unsigned)uses));
    if (!has_form(set, FORM_PAIR_PILE))
        return setl_relation_with(set, &(MapEntry){key, value}, 1);
    Set *pile = set_for_update(set);
    bool has_objects = setl_is_object(key) || setl_is_object(value);
    if (pile->head.count && !make_room(pile, 2, has_objects)) {
        pile->pile.made = take_pairs(pile);
        pile->pile.settles_at = setl_bytes_taken + ALLOWANCE;
    }
    pile->head.members[pile->head.count++] = key;
    pile->head.members[pile->head.count++] = value;
    return setl_from_object(pile);
}

static Value pair_pile_with(Set *pile, Value member)
{
    Value key, value, set = setl_from_object(pile);
    if (!member_split(member, &key, &value))
        return setl_set_with(settle(set), member);
    set = setl_set_gather_pair(set, setl_retain(key), setl_retain(value), pile->pile.uses);
    setl_release(member);
    return set;
}

/* Whole images. A pile of those has keys and sets in turn, and its last set may be a pile too. */

static bool has_few_words(Value set)
{
    return has_form(set, FORM_WORDS) && count_of(set) <= FITTED_MAX;
}

static OUT_OF_LINE Value with_next_image(Set *pile, Value key, Value values)
{
    Value set = setl_from_object(pile), *end = pile->head.members + pile->head.count;
    if (pile->head.count)
        end[-1] = setl_settle(end[-1]);
    if (key == SETL_OM || !make_room(pile, 2, pile->head.count))
        return setl_set_with_image(settle(set), key, values);
    pile->head.members[pile->head.count++] = setl_retain(member_packed(key));
    pile->head.members[pile->head.count++] = values;
    return set;
}

/* The images that a key gets mostly come one after another. */
Value setl_with_pairs(Value set, Value key, Value values, Value uses)
{
    if (values == SETL_EMPTY_SET)
        return set;
    if (set == SETL_EMPTY_SET && setl_small_value(uses) & HAS_WHOLE_IMAGES)
        return with_next_image(pile_new(FORM_PAIR_PILE, (unsigned)setl_small_value(uses)), key,
                               values);
    if (!has_form(set, FORM_PAIR_PILE))
        return setl_set_with_image(set, key, values);
    Set *pile = set_for_update(set);
    Value *end = pile->head.members + pile->head.count, image = end[-1];
    if (end[-2] != key)
        return with_next_image(pile, key, values);
    end[-1] = SETL_EMPTY_SET;
    if (has_few_words(image))
        image = setl_set_gather_all(SETL_EMPTY_SET, image);
    end[-1] = setl_set_gather_all(image, values);
    return setl_from_object(pile);
}

/* All that can be asked of a pile is whether adding a member may be skipped. */
static bool surely_has(Set *pile, Value member)
{
    return form_of(pile) == FORM_PILE && pile->head.members[0] == member;
}

static void pile_copy(Set *copy, const Set *pile)
{
    size_t count = pile->head.count;
    setl_set_reserve_prefix(copy,
                            pile->capacity == CELL_WORDS ? FIRST_BLOCK_WORDS : pile->capacity);
    members_retain(memcpy(copy->head.members, pile->head.members, count * sizeof(Value)), count);
    copy->pile = pile->pile;
    setl_retain(copy->pile.made);
}

static void pile_clear(Set *pile)
{
    members_release(pile->head.members, pile->head.count);
    setl_release(pile->pile.made);
    free_block(pile);
}

static Value with_by_form(Set *pile, Value member)
{
    return form_of(pile) == FORM_PILE ? pile_with(pile, member) : pair_pile_with(pile, member);
}

const FormOperations setl_pile_form = {
    .has = surely_has,
    .with = with_by_form,
    .copy = pile_copy,
    .clear = pile_clear,
};
