/* Tests, adds and removes one member of an image f{a1, ..., an}, in time that does not depend on
 * the image's size.
 *
 * The remainder r follows the key a in two tuples: <a, r>, and the flat <a> + r if r is a tuple of
 * two or more. So only a few members of f can put a given value in the image; we try each shape. */
#include "runtime/classic/classic.h"

/* Consumes `remainder`, a tuple. */
static Value prefixed(Value key, Value remainder)
{
    Value head = setl_tuple_push(setl_tuple_new(1), setl_retain(key));
    TupleView view;
    setl_tuple_view(remainder, &view);
    for (size_t i = 0; i < view.length; i++)
        head = setl_tuple_push(head, setl_retain(view.items[i]));
    setl_release(remainder);
    return setl_tuple_trim(head);
}

static bool is_long_tuple(Value v)
{
    return setl_kind(v) == KIND_TUPLE && setl_small_value(setl_size(v)) >= 2;
}

/* A member of `set` that leaves `remainder` after the keys, or 0. Consumes `remainder`. */
static Value find_member(Value set, size_t count, const Value *keys, Value remainder)
{
    if (!count) {
        if (setl_set_has(set, remainder))
            return remainder;
        setl_release(remainder);
        return 0;
    }
    Value key = keys[count - 1], found = 0;
    if (is_long_tuple(remainder))
        found = find_member(set, count - 1, keys, prefixed(key, setl_retain(remainder)));
    if (!found)
        return find_member(set, count - 1, keys, setl_pair(setl_retain(key), remainder));
    setl_release(remainder);
    return found;
}

static bool has_om(size_t count, const Value *keys)
{
    while (count && keys[count - 1] != SETL_OM)
        count--;
    return count;
}

static Value source_of(Value element, Value set, size_t count, const Value *keys)
{
    if (setl_kind(set) != KIND_SET)
        setl_fault_operand(1, set, "only a set has images");
    return element == SETL_OM || has_om(count, keys)
               ? 0
               : find_member(set, count, keys, setl_retain(element));
}

Value setl_classic_in_image(Value element, Value set, size_t count, const Value *keys)
{
    Value member = source_of(element, set, count, keys);
    if (member)
        setl_release(member);
    return setl_boolean(member);
}

Value setl_classic_image_insert(Value element, Value set, size_t count, const Value *keys)
{
    if (setl_classic_in_image(element, set, count, keys) == SETL_TRUE)
        return set;
    if (element == SETL_OM)
        setl_fault_operand(0, element, "a set cannot hold om");
    if (has_om(count, keys))
        setl_fault("a key of this image is om, but nothing can be stored under om");
    Value member = setl_pair(setl_retain(keys[count - 1]), setl_retain(element));
    while (--count)
        member = prefixed(keys[count - 1], member);
    return setl_set_with(set, member);
}

Value setl_classic_image_remove(Value element, Value set, size_t count, const Value *keys)
{
    for (Value member; (member = source_of(element, set, count, keys)); setl_release(member))
        set = setl_set_less(set, member);
    return set;
}

Value setl_classic_only(Value set)
{
    return setl_set_count(set) == 1 ? setl_retain(setl_set_member(set, 0)) : SETL_OM;
}
