/* Fitted arrays: a few small integers, sorted, in a cell that is only as large as they need.
 *
 * Such a set is no map or relation, and too short to wear out. So only an update changes its form,
 * and that may move it to another cell. */
#ifndef SETL_SET_FITTED_H
#define SETL_SET_FITTED_H

#include "runtime/set/form.h"

enum { FITTED_MAX = 16 };

static inline bool is_fitted(const Set *set)
{
    return set->head.object.granules != sizeof(Set) / GRANULE_BYTES;
}

/* The caller writes the `count` members. */
static ALWAYS_INLINE Set *fitted_new(size_t count, size_t room)
{
    size_t bytes = setl_granules(offsetof(Set, own) + room * sizeof(Value)) * GRANULE_BYTES;
    Set *set = setl_object_new(KIND_SET, bytes);
    set->head.object.flags = FORM_WORDS;
    set->head.ordered = set->head.count = (uint32_t)count;
    set->head.members = set->own;
    set->hash = 0;
    set->capacity = (uint32_t)((bytes - offsetof(Set, own)) / sizeof(Value));
    return set;
}

/* Whether one of up to 8 words is `word`, with no branch on how many there are. */
static ALWAYS_INLINE bool eight_words_have(const Value *words, size_t count, Value word)
{
    bool found = false;
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++)
        found |= words[i * count / 8] == word;
    return found;
}

/* Whether one of up to 16 words is `word`. How many there are is hard to predict, so some are read
 * twice. */
static ALWAYS_INLINE bool few_words_have(const Value *words, size_t count, Value word)
{
    if (count <= 4)
        return (words[0] == word) | (words[(count - 1) / 2] == word) | (words[count / 2] == word) |
               (words[count - 1] == word);
    bool found = false;
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        found |= (words[i] == word) | (words[count - 1 - i] == word);
    if (count <= 8)
        return found;
#pragma GCC unroll 4
    for (size_t i = 4; i < 8; i++)
        found |= (words[i] == word) | (words[count - 1 - i] == word);
    return found;
}

/* The first of these sorted words that is not before `word`, or else the last. There is no branch
 * on them to mispredict. */
static ALWAYS_INLINE const Value *nearest_word(const Value *words, size_t count, Value word)
{
    uint64_t bias = member_bias(word), wanted = word ^ bias;
    size_t low = 0;
    for (size_t half; (half = count / 2) > 0; count -= half)
        low += (words[low + half - 1] ^ bias) < wanted ? half : 0;
    return words + low;
}

/* For a word of the lane of an array that has room, and fewer than 16 members. */
static ALWAYS_INLINE void few_words_add(Set *array, Value member)
{
    size_t count = array->head.count;
    Value *words = array->head.members;
    if (few_words_have(words, count, member))
        return;
    /* Where it belongs is hard to predict, so each word is exchanged for the lesser. */
    uint64_t bias = member_bias(member), carried = member ^ bias;
    for (size_t at = 0; at < count; at++) {
        uint64_t word = words[at] ^ bias;
        words[at] = (word < carried ? word : carried) ^ bias;
        carried = word < carried ? carried : word;
    }
    words[count] = carried ^ bias;
    array->head.ordered = array->head.count = (uint32_t)count + 1;
}

#endif
