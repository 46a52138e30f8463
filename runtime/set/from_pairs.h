/* Making a large map at once. */
#ifndef SETL_SET_FROM_PAIRS_H
#define SETL_SET_FROM_PAIRS_H

#include "runtime/set/set.h"

/* Each consumes the keys and values, none of which is om. In the first, a repeated key keeps its
 * last value. The second keeps them all, and is quickest if equal keys are one word. */
Value setl_map_from_pairs(size_t count, const MapEntry *pairs);
Value setl_relation_from_pairs(size_t count, const MapEntry *pairs);

#endif
