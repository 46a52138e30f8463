#ifndef SETL_FRONTS_H
#define SETL_FRONTS_H

#include "codegen/ir/ir.h"

/* A small function that does what this recursive one does: it answers the base cases itself, and
 * calls it for all others. NULL if there is no such case, or no recursion. */
const Function *front_of(Function *function);

#endif
