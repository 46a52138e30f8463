#include "runtime/set/few_words.h"

#include "runtime/set/fitted.h"

/* Writes those of the few that are in the array, or those that are not, and gives how many. `out`
 * may be where they are. */
static ALWAYS_INLINE size_t sift(const Set *few, const Set *array, bool are_wanted, Value *out)
{
    WordRun asked = run_of(few), held = run_of(array);
    size_t count = 0;
    for (size_t i = 0; i < asked.count; i++) {
        Value word = out[count] = asked.words[i];
        count += (*nearest_word(held.words, held.count, word) == word) == are_wanted;
    }
    return count;
}

Value setl_few_sifted(Value few, Value array, bool are_wanted)
{
    Set *result = is_shared(few) ? setl_array_new(FEW_WORDS_MAX) : set_for_update(few);
    size_t count = sift(as_set(few), as_set(array), are_wanted, result->head.members);
    if (result != as_set(few))
        setl_release(few);
    setl_release(array);
    return setl_array_finish_words(result, count);
}

/* Consumes the array. A copy has room to grow, as it is likely to. */
static Set *with_room(Value array, size_t count)
{
    const Set *old = as_set(array);
    if (!is_shared(array) && count <= old->capacity)
        return set_for_update(array);
    Set *copy = setl_array_new(count <= OWN_MEMBERS ? count : 2 * count);
    memcpy(copy->head.members, old->head.members, old->head.count * sizeof(Value));
    setl_release(array);
    return copy;
}

Value setl_array_with_few(Value array, Value few)
{
    Value added[FEW_WORDS_MAX];
    size_t left = sift(as_set(few), as_set(array), false, added), kept = as_set(array)->head.count;
    size_t count = kept + left;
    setl_release(few);
    if (!left)
        return array;
    Set *result = with_room(array, count);
    Value *words = result->head.members;
    uint64_t bias = member_bias(added[0]);
    for (; left; left--) {
        for (; kept && (words[kept - 1] ^ bias) > (added[left - 1] ^ bias); kept--)
            words[kept - 1 + left] = words[kept - 1];
        words[kept - 1 + left] = added[left - 1];
    }
    return setl_array_finish_words(result, count);
}
