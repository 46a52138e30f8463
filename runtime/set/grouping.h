/* Making a map at once, from pairs in any order that may be repeated. */
#ifndef SETL_SET_GROUPING_H
#define SETL_SET_GROUPING_H

#include "runtime/set/set.h"

/* Consumes at least one pair, and uses their slots as scratch. The keys are packed, and nothing is
 * om. It is a plain map if it can be, unless `uses` say that its images are wanted. */
Value setl_relation_of(MapEntry *pairs, size_t count, unsigned uses);

/* Consumes a set and any number of such pairs, and adds those to it. */
MUST_USE Value setl_relation_with(Value set, const MapEntry *pairs, size_t count);

/* As the first, for keys that each have a set of values. None is empty, and the last may be a pile.
 */
Value setl_relation_of_images(MapEntry *images, size_t count, unsigned uses);

#endif
