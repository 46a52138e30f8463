/* Algebra on sets that are made of other sets, without making their members. */
#ifndef SETL_SET_KEYED_ALGEBRA_H
#define SETL_SET_KEYED_ALGEBRA_H

#include "runtime/set/algebra.h"

/* Each consumes both operands, unless it gives 0. Flat sets need layouts that agree. */
Value setl_flat_sets_combine(Keep keep, Value a, Value b);
Value setl_multimaps_combine(Keep keep, Value a, Value b);

static inline Value combine_keyed(Keep keep, Value a, Value b)
{
    if (has_form(a, FORM_MULTIMAP) && has_form(b, FORM_MULTIMAP))
        return setl_multimaps_combine(keep, a, b);
    return has_form(a, FORM_FLAT) && has_form(b, FORM_FLAT) ? setl_flat_sets_combine(keep, a, b)
                                                            : 0;
}

#endif
