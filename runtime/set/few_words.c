#include "runtime/set/few_words.h"

#include "runtime/set/from_members.h"
#include "runtime/set/image_updates.h"

static ALWAYS_INLINE unsigned absent_of(Value few, Value array)
{
    return setl_few_absent(run_of(as_set(few)), run_of(as_set(array)),
                           member_bias(as_set(few)->head.members[0]));
}

/* For an array of words. */
static ALWAYS_INLINE void let_go(Value array)
{
    Set *set = as_set(array);
    if (is_shared(array))
        set->head.object.holders--;
    else if (set->head.members == set->own)
        setl_object_free(&set->head.object);
    else
        setl_set_destroy(array);
}

size_t setl_handful_common(Value handful, Value other)
{
    const SetHead *few = &as_set(handful)->head;
    size_t common = 0;
    for (size_t i = 0; i < few->count; i++)
        common += set_has_quickly(other, few->members[i]);
    return common;
}

Value setl_handful_less(Value handful, Value member)
{
    const SetHead *few = &as_set(handful)->head;
    Value kept[FEW_WORDS_MAX] = {0};
    size_t count = 0;
    for (size_t i = 0; i < few->count; i++) {
        kept[count] = few->members[i];
        count += few->members[i] != member;
    }
    if (count == few->count)
        return handful;
    setl_note_copy(KIND_SET, few->count);
    setl_object(handful)->holders--;
    if (!count)
        return SETL_EMPTY_SET;
    if (!is_above_masks(kept[count - 1]))
        return setl_set_from_integers(kept, count, USED_IN_ORDER);
    Set *rest = fitted_new(count, FEW_WORDS_MAX);
    for (size_t i = 0; i < FEW_WORDS_MAX; i++)
        rest->own[i] = kept[i];
    return setl_from_object(rest);
}

Value setl_few_sifted(Value few, Value array, bool are_wanted)
{
    WordRun asked = run_of(as_set(few));
    unsigned all = (1U << asked.count) - 1, kept = absent_of(few, array) ^ (are_wanted ? all : 0);
    let_go(array);
    if (kept == all)
        return few;
    if (!kept) {
        let_go(few);
        return SETL_EMPTY_SET;
    }
    Set *result = is_shared(few) ? setl_array_new(FEW_WORDS_MAX) : set_for_update(few);
    size_t count = 0;
    for (; kept; kept &= kept - 1)
        result->head.members[count++] = asked.words[__builtin_ctz(kept)];
    if (result != as_set(few))
        let_go(few);
    return setl_array_finish_words(result, count);
}

/* Consumes the array. A copy has room to grow, as it is likely to. */
static OUT_OF_LINE Set *copy_with_room(Value array, size_t count)
{
    enum { LEAST_SPILL = 32 };
    const Set *old = as_set(array);
    size_t room = count <= OWN_MEMBERS ? count : 2 * count < LEAST_SPILL ? LEAST_SPILL : 2 * count;
    Set *copy = setl_array_new(room);
    memcpy(copy->head.members, old->head.members, old->head.count * sizeof(Value));
    let_go(array);
    return copy;
}

Value setl_array_with_few(Value array, Value few)
{
    unsigned added = absent_of(few, array);
    if (added) {
        size_t old = count_of(array), count = old + (size_t)__builtin_popcount(added);
        bool has_room = !is_shared(array) && count <= as_set(array)->capacity;
        Set *result = has_room ? set_for_update(array) : copy_with_room(array, count);
        const Value *words = as_set(few)->head.members;
        setl_few_insert(words, added, result->head.members, old, member_bias(words[0]));
        result->head.ordered = result->head.count = (uint32_t)count;
        /* It fitted no mask, so only a new one may be better off in another form. */
        array = has_room ? array : setl_array_finish_words(result, count);
    }
    let_go(few);
    return array;
}
