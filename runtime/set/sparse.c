#include "runtime/set/sparse.h"

#include "runtime/set/image_updates.h"

static OUT_OF_LINE Value with_in_mask(Value mask, Value member)
{
    size_t count = mask_count(mask);
    if (count >= OWN_MEMBERS || !setl_is_small(member) || !is_above_masks(member))
        return setl_set_with(mask, member);
    Set *array = fitted_new(count + 1, OWN_MEMBERS);
    array->own[mask_spell(mask, array->own)] = member;
    return setl_from_object(array);
}

Value setl_set_with_sparse(Value set, Value member)
{
    if (setl_is_mask(set))
        return with_in_mask(set, member);
    return is_own_set(set) && add_to_few_words(as_set(set), member) ? set
                                                                    : setl_set_with(set, member);
}

bool setl_image_stand_in(Value map, Value key)
{
    if (!setl_is_object_of(map, KIND_SET) || !has_form(map, FORM_MULTIMAP) || key == SETL_OM)
        return false;
    Value *place = setl_map_lend_image(map, member_packed(key));
    if (!place || !map_holds_image(as_set(map), place))
        return !place;
    Value image = *place;
    as_set(map)->head.count -= (uint32_t)count_of(image) - 1;
    *place = mask_with(SETL_EMPTY_SET, setl_small(0));
    setl_release(image);
    return true;
}
