/* Flat sets that are being gathered (pile.c). The codes of such a set are a pile, and its count
 * means nothing. It is only added to, copied or destroyed until it is settled. */
#ifndef SETL_SET_FLAT_H
#define SETL_SET_FLAT_H

#include "runtime/set/form.h"

static inline bool is_flat_pile(Value set)
{
    return has_form(set, FORM_FLAT) && has_form(as_set(set)->flat.codes, FORM_PILE);
}

/* Consumes such a set. */
Value setl_flat_settle(Value set);

#endif
