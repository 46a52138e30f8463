#ifndef SETL_PARALLEL_SUBSETS_H
#define SETL_PARALLEL_SUBSETS_H

#include "runtime/parallel/task.h"

/* How far a loop has come, given its latest subset or om, and the operands of `npow`, or that of
 * `pow` and om. It is in a round, so those are sound. None are left if they are too many to count.
 */
SetlPace setl_pace_of_subsets(Value latest, Value left, Value right);

#endif
