/* Tuples that mix integers with reals, as one does that starts as zeros and then takes averages. */
#ifndef SETL_MIXED_ITEMS_H
#define SETL_MIXED_ITEMS_H

#include "codegen/opt/loop_plans.h"

/* Lets each fetch that the plan expects a real of take a 32-bit integer too, as a real, where
 * nothing can tell. Its entry in `items` then allows both kinds. */
void admit_integers(const NaturalLoop *loop, const Plan *plan, const InstList *users);

#endif
