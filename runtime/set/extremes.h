/* The ends of a set, for `min/` and `max/`. */
#ifndef SETL_SET_EXTREMES_H
#define SETL_SET_EXTREMES_H

#include "runtime/set/form.h"

/* The least or the greatest member, owned, if `v` is a set that has it at hand; else om. */
Value setl_extreme_at_hand(Value v, bool is_greatest);

/* Likewise, for a queue that has it among the members that tie at one end. With an answer it tells
 * how many it has looked at. */
Value setl_extreme_among_ties(Value v, bool is_greatest, size_t *seen);

/* The table that was last asked for an extreme that it did not have at hand, inverted so as not to
 * keep it alive. If it loses a member next, it is likely to be a queue by priority. */
extern Value setl_asked_for_extreme;

#endif
