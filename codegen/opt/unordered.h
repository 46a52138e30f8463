#ifndef SETL_UNORDERED_H
#define SETL_UNORDERED_H

#include "codegen/analysis/induction.h"
#include "codegen/builtins/descriptor.h"

/* Has the steps of the walk go through a new walker. */
void use_walker(Function *function, const Walk *walk, WalkOrder order);

#endif
