/* Calls through values whose routines are few, and what that leaves of the routines' openness. */
#ifndef SETL_VALUE_CALLS_H
#define SETL_VALUE_CALLS_H

#include "codegen/ir/ir.h"

/* Makes plain calls of those that have at most so many targets. False if there was none. */
bool call_known_targets(IrModule *module, uint32_t most);

/* Lets each routine that is no longer called as a value be typed by its calls, like any other. */
void close_routines(IrModule *module);

#endif
