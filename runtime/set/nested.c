/* Nested sets: the form of a classic relation whose members all have one length, of three or more,
 * and no holes. It is a multimap from each first item to the set of what follows it. Each of those
 * sets becomes a map or is nested in turn once it is applied, so `f(a, b)` is two look-ups. */
#include "runtime/set/nested.h"

static inline bool has_length(Value member, size_t length)
{
    if (setl_kind(member) != KIND_TUPLE || setl_tuple_length(member) != length)
        return false;
    for (size_t i = 0; setl_is_object(member) && i < length; i++)
        if (setl_tuple_item(member, i) == SETL_OM)
            return false;
    return true;
}

static Set *images_of(const Set *set)
{
    return as_set(set->nested.images);
}

static void forget_members(Set *set)
{
    members_release(set->head.members, set->head.ordered);
    set->head.ordered = 0;
    set->nested.listed = (Position){0};
    if (set->nested.retired)
        setl_release(set->nested.retired);
    set->nested.retired = 0;
}

static void nested_clear(Set *set)
{
    forget_members(set);
    setl_set_free_prefix(set);
    setl_release(set->nested.images);
}

/* Takes over the multimap that an update has left. */
static Value with_images(Set *set, Value images)
{
    set->nested.images = images;
    set->head.count = (uint32_t)count_of(images);
    if (UNLIKELY(set->head.ordered || set->nested.retired))
        forget_members(set);
    return set->head.count ? setl_from_object(set) : set_replace(set, SETL_EMPTY_SET);
}

static bool add_member(Value member, void *context)
{
    Nested *nested = context;
    Value head = 0, remainder = 0;
    setl_relation_split(member, &head, &remainder);
    nested->images = setl_map_add(nested->images, head, remainder);
    return true;
}

static bool has_common_length(Value member, void *context)
{
    Nested *nested = context;
    if (!nested->length && setl_kind(member) == KIND_TUPLE)
        nested->length = (uint32_t)setl_tuple_length(member);
    return nested->length >= NESTED_LENGTH_MIN && has_length(member, nested->length);
}

bool setl_nested_convert(Set *set)
{
    Nested nested = {.images = SETL_EMPTY_SET};
    if (!setl_set_each(setl_from_object(set), has_common_length, &nested))
        return false;
    setl_set_each(setl_from_object(set), add_member, &nested);
    nested.retired = setl_set_retire_members(set);
    setl_set_clear(set);
    set_form(set, FORM_NESTED);
    set->nested = nested;
    return true;
}

static Set *nested_new(size_t length)
{
    Set *set = set_new(FORM_NESTED);
    set->nested = (Nested){.images = SETL_EMPTY_SET, .length = (uint32_t)length};
    return set;
}

Value setl_nested_store(Value relation, const Value *keys, size_t count, Value content,
                        Store *store)
{
    if (count == 1)
        return store(relation, member_packed(keys[0]), content);
    Set *set = relation == SETL_EMPTY_SET ? nested_new(count + 1) : set_for_update(relation);
    Value head = member_packed(keys[0]), images = setl_set_unshare(set->nested.images);
    Value *place = setl_is_object(images) ? setl_map_lend_image(images, head) : NULL;
    if (!place) {
        Value image = setl_nested_store(SETL_EMPTY_SET, keys + 1, count - 1, content, store);
        return with_images(set, setl_map_set_image(images, head, image));
    }
    size_t before = count_of(*place);
    if (count > 2 && !has_form(*place, FORM_NESTED))
        setl_nested_convert(as_set(*place));
    else if (count == 2 && !is_map(as_set(*place)))
        setl_map_convert(as_set(*place));
    *place = setl_nested_store(*place, keys + 1, count - 1, content, store);
    as_set(images)->head.count += (uint32_t)(count_of(*place) - before);
    if (*place == SETL_EMPTY_SET)
        images = setl_map_set_image(images, head, SETL_EMPTY_SET);
    return with_images(set, images);
}

/* A nested set as a set of tuples */

static bool nested_has(Set *set, Value member)
{
    Value head, remainder;
    if (!has_length(member, set->nested.length) || !setl_relation_split(member, &head, &remainder))
        return false;
    bool found = setl_map_has_pair(images_of(set), head, remainder);
    setl_release(remainder);
    return found;
}

static Value nested_with(Set *set, Value member)
{
    if (!has_length(member, set->nested.length))
        return setl_hashed_with_stranger(set, member);
    add_member(member, &set->nested);
    setl_release(member);
    return with_images(set, set->nested.images);
}

static Value nested_less(Set *set, Value member)
{
    Value head, remainder;
    if (!has_length(member, set->nested.length) || !setl_relation_split(member, &head, &remainder))
        return setl_from_object(set);
    Value pair = member_join(head, remainder);
    Value images = setl_set_less(setl_set_unshare(set->nested.images), pair);
    members_release((Value[]){pair, remainder}, 2);
    return with_images(set, images);
}

static Value join(Value head, Value remainder)
{
    TupleView rest;
    setl_tuple_view(remainder, &rest);
    return setl_relation_join(&head, 1, rest.items, rest.length);
}

static Value nested_reach(Set *set, size_t index)
{
    return setl_map_extend_prefix(set, index, images_of(set), &set->nested.listed, join);
}

static bool nested_each(Set *set, Visit *visit, void *context)
{
    return setl_map_each_joined(images_of(set), join, visit, context);
}

static void nested_copy(Set *copy, const Set *set)
{
    copy->nested =
        (Nested){.images = setl_set_copy(set->nested.images), .length = set->nested.length};
}

const FormOperations setl_nested_form = {
    .has = nested_has,
    .with = nested_with,
    .less = nested_less,
    .reach = nested_reach,
    .each = nested_each,
    .copy = nested_copy,
    .clear = nested_clear,
};
