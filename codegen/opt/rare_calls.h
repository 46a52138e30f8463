/* The last step of inlining with closures. */
#ifndef SETL_RARE_CALLS_H
#define SETL_RARE_CALLS_H

#include "codegen/ir/ir.h"

void isolate_rare_calls(Function *function);

#endif
