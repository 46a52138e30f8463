/* Union and difference where one operand is a sorted array of very few words, and the other is a
 * short one of the same lane. Each of the few is searched for, since a merge would cost more to
 * start than that takes in all. An operand with one holder becomes the result. */
#ifndef SETL_SET_FEW_WORDS_H
#define SETL_SET_FEW_WORDS_H

#include "runtime/arch/short_runs.h"
#include "runtime/set/algebra.h"

enum { SHORT_ARRAY_MAX = 48 };

/* For two Objects. */
static inline bool is_few_beside(Value few, Value array)
{
    return as_set(few)->head.count <= FEW_WORDS_MAX &&
           as_set(array)->head.count <= SHORT_ARRAY_MAX && share_lane(as_set(few), as_set(array));
}

/* Such as an edge {u, v}. */
static inline bool is_handful_of_integers(Value set)
{
    return has_form(set, FORM_WORDS) && count_of(set) <= FEW_WORDS_MAX &&
           setl_is_small(as_set(set)->head.members[0]);
}

/* How many of a handful the other set has. */
size_t setl_handful_common(Value handful, Value other);

/* Consumes one that has other holders. */
Value setl_handful_less(Value handful, Value member);

/* Each consumes both. The second gives those of the few that the array has, or those that it lacks.
 */
Value setl_array_with_few(Value array, Value few);
Value setl_few_sifted(Value few, Value array, bool are_wanted);

#endif
