/* Calling closures. */
#ifndef SETL_ABI_CLOSURE_H
#define SETL_ABI_CLOSURE_H

#include "runtime/value/routine.h"

/* Consumes the arguments, whose count has been checked. */
Value setl_call_closure(const Closure *closure, size_t count, const Value *arguments);

#endif
