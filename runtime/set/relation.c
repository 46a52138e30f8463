/* Images in the classic dialect, where members are tuples of any length and others are passed over.
 *
 * A set of pairs is simply a map, and one of longer tuples of one length is nested. Any other set
 * that is applied becomes hashed and gains an index: a map from each head to the remainders of the
 * members that begin with it. An image in the index is a set like any other, so applying it in turn
 * indexes the next component. */
#include "runtime/builtins.h"
#include "runtime/set/fitted.h"
#include "runtime/set/nested.h"
#include "runtime/set/numbered.h"
#include "runtime/set/operands.h"
#include "runtime/set/shaped.h"
#include "runtime/set/wide.h"

/* Heads and remainders */

Value setl_relation_join(const Value *front, size_t front_count, const Value *back,
                         size_t back_count)
{
    size_t count = front_count + back_count;
    Value few[3] = {0};
    for (size_t i = 0; i < count && i < 3; i++)
        few[i] = i < front_count ? front[i] : back[i - front_count];
    Value tuple = setl_tuple_pack(few, count);
    if (tuple)
        return tuple;
    tuple = setl_tuple_new(count);
    for (size_t i = 0; i < count; i++)
        tuple =
            setl_tuple_push(tuple, setl_retain(i < front_count ? front[i] : back[i - front_count]));
    return tuple;
}

static bool view_long_tuple(Value v, TupleView *view)
{
    if (setl_kind(v) != KIND_TUPLE)
        return false;
    setl_tuple_view(v, view);
    return view->length >= 2;
}

bool setl_relation_split(Value member, Value *head, Value *remainder)
{
    if ((member & 0xff) == TAG_TRIPLE) {
        *head = setl_packed_item(member, 0);
        *remainder =
            setl_tuple_pack((Value[]){setl_packed_item(member, 1), setl_packed_item(member, 2)}, 2);
        return true;
    }
    TupleView tuple;
    if (!view_long_tuple(member, &tuple) || tuple.items[0] == SETL_OM)
        return false;
    *head = member_packed(tuple.items[0]);
    *remainder = tuple.length == 2 ? setl_retain(tuple.items[1])
                                   : setl_relation_join(tuple.items + 1, tuple.length - 1, NULL, 0);
    return true;
}

/* Adds to `found` the members of `set` with this head and remainder: a pair, a flat tuple, or
 * both. */
static Value find_spellings(Value found, Value set, Value head, Value remainder)
{
    TupleView rest;
    Value spellings[] = {
        member_join(head, remainder),
        view_long_tuple(remainder, &rest) ? setl_relation_join(&head, 1, rest.items, rest.length)
                                          : SETL_OM,
    };
    for (size_t i = 0; i < 2; i++)
        if (setl_set_has(set, spellings[i]))
            found = setl_set_with(found, spellings[i]);
        else
            setl_release(spellings[i]);
    return found;
}

/* The index */

void setl_index_add(Set *set, Value member)
{
    Value head, remainder;
    if (setl_relation_split(member, &head, &remainder))
        set->keyed.index = setl_map_add(set->keyed.index, head, remainder);
}

void setl_index_remove(Set *set, Value member)
{
    Value head, remainder;
    if (!setl_relation_split(member, &head, &remainder))
        return;
    Value twins = find_spellings(SETL_EMPTY_SET, setl_from_object(set), head, remainder);
    if (twins == SETL_EMPTY_SET) {
        Value pair = member_join(head, remainder);
        set->keyed.index = setl_set_less(setl_set_unshare(set->keyed.index), pair);
        setl_release(pair);
    }
    setl_release(twins);
    setl_release(remainder);
}

static bool is_indexed(const Set *set)
{
    return form_of(set) == FORM_HASHED && set->keyed.index;
}

static void build_index(Set *set)
{
    if (form_of(set) == FORM_QUEUE)
        setl_queue_to_array(set);
    Value retired = 0;
    if (form_of(set) == FORM_NUMBERED) {
        retired = set->numbered.retired;
        set->numbered.retired = 0;
        setl_numbered_to_array(set);
    }
    if (form_of(set) == FORM_FLAT) {
        setl_flat_to_hashed(set);
    } else if (is_array(set)) {
        Set array = *set;
        bool is_in_cell = set->head.members == set->own;
        if (is_in_cell)
            array.head.members = array.own;
        members_retain(array.head.members, array.head.count);
        setl_hashed_init(set, array.head.members, array.head.count);
        setl_array_form.clear(&array);
    }
    set->keyed.index = SETL_EMPTY_SET;
    for (Cursor at = {0}; table_next(&set->keyed.table, &at);)
        setl_index_add(set, at.key);
    if (retired) /* the index changes only with the set */
        as_set(set->keyed.index)->keyed.retired = retired;
}

static bool has_no_head(Value member, void *unused)
{
    TupleView tuple;
    (void)unused;
    return !view_long_tuple(member, &tuple) || tuple.items[0] == SETL_OM;
}

/* The map from heads to remainders, borrowed, or NULL if it is empty. */
static Set *remainders_of(Value set)
{
    Set *own = as_set(set);
    if (!setl_is_object(set) || (is_bits(own) && !is_board(set)) ||
        (is_array(own) && is_fitted(own)) ||
        (is_numbered(set) && setl_set_each(set, has_no_head, NULL)))
        return NULL;
    if (form_of(own) != FORM_NESTED && !is_indexed(own)) {
        if (is_map(own) || setl_map_convert(own))
            return own;
        if (!setl_nested_convert(own))
            build_index(own);
    }
    if (form_of(own) == FORM_NESTED)
        return as_set(own->nested.images);
    return setl_is_object(own->keyed.index) ? as_set(own->keyed.index) : NULL;
}

/* Whether the operations of map.h apply to the set itself. */
static bool is_plain_map(Value set)
{
    return set == SETL_EMPTY_SET || (setl_is_object(set) && remainders_of(set) == as_set(set));
}

/* Reading */

static Value image_of(Value set, Value key)
{
    Set *map = remainders_of(set);
    return map ? setl_map_image(map, member_packed(key)) : SETL_EMPTY_SET;
}

static Value image_along(Value set, const Value *keys, size_t count)
{
    Value image = setl_retain(set);
    for (size_t i = 0; i < count; i++) {
        Value next = image_of(image, keys[i]);
        setl_release(image);
        image = next;
    }
    return image;
}

Value setl_relation_get(Value set, Value key)
{
    if (becomes_shaped(set))
        return setl_retain(shaped_value(set, key));
    Set *map = remainders_of(set);
    return map ? setl_retain(setl_map_value(map, member_packed(key))) : SETL_OM;
}

Value setl_classic_image(Value set, Value key)
{
    require_set(0, set, "an image");
    return image_of(set, key);
}

Value setl_classic_image_path(Value set, Value path)
{
    require_set(0, set, "an image");
    TupleView keys;
    setl_tuple_view(path, &keys);
    /* A path has two keys or more, unless it ended in om. */
    return keys.length < 2 ? SETL_EMPTY_SET : image_along(set, keys.items, keys.length);
}

Value setl_classic_apply_path(Value set, Value path)
{
    require_set(0, set, "a subscript of several parts");
    TupleView keys;
    setl_tuple_view(path, &keys);
    if (keys.length < 2)
        return SETL_OM;
    if (has_form(set, FORM_NESTED) && keys.length == 2) {
        const Value *image = map_find(remainders_of(set), member_packed(keys.items[0]));
        return image ? setl_relation_get(*image, keys.items[1]) : SETL_OM;
    }
    Value image = image_along(set, keys.items, keys.length - 1);
    Value value = setl_relation_get(image, keys.items[keys.length - 1]);
    setl_release(image);
    return value;
}

Value setl_classic_image_of_set(Value set, Value keys)
{
    require_set(0, set, "an image");
    require_set(1, keys, "an image in square brackets");
    Value result = SETL_EMPTY_SET;
    for (size_t i = 0, count = count_of(keys); i < count; i++)
        result = setl_set_union(result, image_of(set, setl_set_member(keys, i)));
    return result;
}

/* Updating */

/* The members of `set` that an image along these keys reaches. */
static Value members_along(Value set, const Value *keys, size_t count)
{
    Value remainders = image_of(set, keys[0]), members = SETL_EMPTY_SET;
    if (count > 1) {
        Value image = remainders;
        remainders = members_along(image, keys + 1, count - 1);
        setl_release(image);
    }
    for (size_t i = 0, found = count_of(remainders); i < found; i++)
        members = find_spellings(members, set, keys[0], setl_set_member(remainders, i));
    setl_release(remainders);
    return members;
}

/* Can a store of `added` members along so many keys be left to the nested form? */
static bool nests_along(Value set, size_t count, size_t added)
{
    if (count + 1 < NESTED_LENGTH_MIN || count_of(set) + added > SET_COUNT_MAX)
        return false;
    if (set == SETL_EMPTY_SET)
        return true;
    remainders_of(set);
    return has_form(set, FORM_NESTED) && as_set(set)->nested.length == count + 1;
}

/* Consumes `set`. */
static Value clear_along(Value set, const Value *keys, size_t count)
{
    if (nests_along(set, count, 0))
        return setl_nested_store(set, keys, count, SETL_OM, setl_map_set_value);
    Value reached = members_along(set, keys, count);
    for (size_t i = 0, found = count_of(reached); i < found; i++)
        set = setl_set_less(set, setl_set_member(reached, i));
    setl_release(reached);
    return set;
}

/* Consumes `set` and `value`. */
static Value put_along(Value set, const Value *keys, size_t count, Value value)
{
    if (nests_along(set, count, 1))
        return setl_nested_store(set, keys, count, value, setl_map_set_value);
    set = clear_along(set, keys, count);
    if (value != SETL_OM)
        set = setl_set_with(set, setl_relation_join(keys, count, &value, 1));
    setl_release(value);
    return set;
}

/* Consumes `set` and `image`. */
static Value store_along(Value set, const Value *keys, size_t count, Value image)
{
    if (nests_along(set, count, count_of(image)))
        return setl_nested_store(set, keys, count, image, setl_map_set_image);
    set = clear_along(set, keys, count);
    for (size_t i = 0, added = count_of(image); i < added; i++) {
        Value value = setl_set_member(image, i);
        set = setl_set_with(set, setl_relation_join(keys, count, &value, 1));
    }
    setl_release(image);
    return set;
}

static Value store_image(Value set, Value key, Value image)
{
    return is_plain_map(set) ? setl_map_set_image(set, member_packed(key), image)
                             : store_along(set, &key, 1, image);
}

static void require_key(Value key)
{
    if (key == SETL_OM)
        setl_fault_operand(1, key, "nothing can be stored under om");
}

static void require_path(Value path, TupleView *keys)
{
    setl_tuple_view(path, keys);
    bool has_om = keys->length < 2;
    for (size_t i = 0; i < keys->length; i++)
        has_om |= keys->items[i] == SETL_OM;
    if (has_om)
        setl_fault("one of these subscripts is om, and nothing can be stored under om");
}

Value setl_relation_put(Value set, Value key, Value value)
{
    require_key(key);
    return is_shaped(set) || is_plain_map(set) ? setl_map_put(set, key, value)
                                               : put_along(set, &key, 1, value);
}

Value setl_classic_store_image(Value set, Value key, Value image)
{
    require_set(0, set, "an image");
    require_key(key);
    require_set(2, image, "storing an image");
    return store_image(set, key, image);
}

Value setl_classic_store_image_path(Value set, Value path, Value image)
{
    TupleView keys;
    require_set(0, set, "an image");
    require_path(path, &keys);
    require_set(2, image, "storing an image");
    return store_along(set, keys.items, keys.length, image);
}

Value setl_classic_store_path(Value set, Value path, Value value)
{
    TupleView keys;
    require_set(0, set, "a subscript of several parts");
    require_path(path, &keys);
    return put_along(set, keys.items, keys.length, value);
}

/* The value may be part of a member, so it comes out of the set to be changed, and keeps its hash
 * for going back. */
Value setl_classic_move_at_path(Value set, Value path, Value member, Value is_in)
{
    TupleView keys;
    setl_tuple_view(path, &keys);
    Value value = setl_classic_apply_path(set, path);
    set = clear_along(set, keys.items, keys.length);
    if (setl_boolean(setl_set_has(value, member)) != is_in)
        value = setl_set_toggle(value, member);
    return put_along(set, keys.items, keys.length, value);
}

Value setl_classic_lesf(Value set, Value key)
{
    require_set(0, set, "lesf");
    return store_image(set, key, SETL_EMPTY_SET);
}

Value setl_drop_image(Value set, Value key)
{
    return is_set(set) ? store_image(set, key, SETL_EMPTY_SET) : set;
}
