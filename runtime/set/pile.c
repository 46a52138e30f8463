/* Piles: what a loop adds to in place of a set that nothing looks at until the loop has ended. It
 * only lists the members, or the keys and values, as they come. Settling it makes the set at once.
 *
 * Repeats would take up memory without end. So a pile settles early once it is long, or once the
 * Objects on it may be large, and the rest is added to the set. */
#include "runtime/builtins.h"
#include "runtime/core/machine.h"
#include "runtime/set/from_members.h"
#include "runtime/set/grouping.h"
#include "runtime/set/map.h"

enum {
    FIRST_WORDS = 128,
    GROWTH = 8,
    /* An array of fewer members is as quick to add to, and one of more has been settled. */
    PILED_MIN = 4,
    PILED_MAX = 32,
};

#define ALLOWANCE (4 * MEBIBYTE)

static Set *pile_new(Form form, unsigned uses)
{
    Set *pile = set_new(form);
    pile->head.members = setl_block_new(FIRST_WORDS * sizeof(Value));
    pile->capacity = FIRST_WORDS;
    pile->pile = (Pile){.uses = uses, .settles_at = setl_bytes_taken + ALLOWANCE};
    return pile;
}

static bool is_pile(Value set)
{
    return has_form(set, FORM_PILE) || has_form(set, FORM_PAIR_PILE);
}

static Value set_of_pairs(Value *words, size_t count, unsigned uses)
{
    if (!(uses & IS_MAP_IF_LARGE) || count > OWN_MEMBERS)
        return setl_relation_of((MapEntry *)words, count, uses);
    Value set = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++)
        set = setl_set_with(set, setl_pair(words[2 * i], words[2 * i + 1]));
    return set;
}

static OUT_OF_LINE Value settle(Value value)
{
    Set *pile = set_for_update(value);
    Value *words = pile->head.members;
    size_t count = pile->head.count;
    Value set = form_of(pile) == FORM_PILE ? setl_set_from_members(words, count, pile->pile.uses)
                                           : set_of_pairs(words, count / 2, pile->pile.uses);
    setl_set_free_prefix(pile);
    setl_object_free(&pile->head.object);
    return set;
}

Value setl_settle(Value set)
{
    return is_pile(set) ? settle(set) : set;
}

/* False if the pile should settle instead. */
static bool make_room(Set *pile, bool is_for_objects)
{
    if (is_for_objects && setl_bytes_taken > pile->pile.settles_at)
        return false;
    size_t size = pile->capacity;
    if (pile->head.count < size)
        return true;
    if (size >= BULK_WORDS_MAX)
        return false;
    Value *words = setl_block_new(GROWTH * size * sizeof *words);
    memcpy(words, pile->head.members, size * sizeof *words);
    setl_set_free_prefix(pile);
    pile->head.members = words;
    pile->capacity = (uint32_t)(GROWTH * size);
    return true;
}

static Value pile_with(Set *pile, Value member)
{
    if (!make_room(pile, setl_is_object(member)))
        return setl_set_with(settle(setl_from_object(pile)), member);
    pile->head.members[pile->head.count++] = member;
    return setl_from_object(pile);
}

static bool suits_pile(const Set *array)
{
    return array->head.count - PILED_MIN <= PILED_MAX - PILED_MIN &&
           !setl_is_object_of(array->head.members[0], KIND_TUPLE);
}

Value setl_set_gather(Value set, Value member, size_t uses)
{
    if (has_form(set, FORM_PILE) && !is_shared(set) && member != SETL_OM)
        return pile_with(as_set(set), member);
    set = setl_set_with(set, member);
    const Set *array = as_set(set);
    if (!setl_is_object(set) || !is_array(array) || !suits_pile(array))
        return set;
    Set *pile = pile_new(FORM_PILE, (unsigned)uses);
    size_t count = pile->head.count = array->head.count;
    members_retain(memcpy(pile->head.members, array->head.members, count * sizeof(Value)), count);
    setl_release(set);
    return setl_from_object(pile);
}

/* Pairs */

static Value add_to_settled(Value set, Value key, Value value)
{
    if (!setl_is_object(set) || !is_map(as_set(set)))
        return setl_set_with(set, setl_pair(key, value));
    set = setl_map_add(set, key, value);
    setl_release(key);
    return set;
}

Value setl_set_gather_pair(Value set, Value key, Value value, size_t uses)
{
    key = member_take(key);
    if (set == SETL_EMPTY_SET)
        set = setl_from_object(pile_new(FORM_PAIR_PILE, (unsigned)uses));
    if (!has_form(set, FORM_PAIR_PILE))
        return add_to_settled(set, key, value);
    Set *pile = set_for_update(set);
    bool has_objects = setl_is_object(key) || setl_is_object(value);
    if (pile->head.count && !make_room(pile, has_objects))
        return add_to_settled(settle(setl_from_object(pile)), key, value);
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

/* All that can be asked of a pile is whether adding a member may be skipped. */
static bool surely_has(Set *pile, Value member)
{
    return form_of(pile) == FORM_PILE && pile->head.members[0] == member;
}

static void pile_copy(Set *copy, const Set *pile)
{
    size_t count = pile->head.count;
    setl_set_reserve_prefix(copy, pile->capacity);
    members_retain(memcpy(copy->head.members, pile->head.members, count * sizeof(Value)), count);
    copy->pile = pile->pile;
}

static void pile_clear(Set *pile)
{
    members_release(pile->head.members, pile->head.count);
    setl_set_free_prefix(pile);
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
