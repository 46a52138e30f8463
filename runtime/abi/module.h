/* Starting a compiled program or package, and calling routine values. */
#ifndef SETL_MODULE_H
#define SETL_MODULE_H

#include "runtime/core/fault.h"
#include "runtime/core/sites.h"
#include "runtime/value/routine.h"

/* A module's main routine calls this first, and returns at once if it gives false: the module has
 * been started before. Registers the roots and the code map, and builds the constants. */
bool setl_module_start(SetlModule *module);

/* Checks that `routine` is one, that it takes `count` arguments and, inside setl_trial, that it
 * has no effects; then calls its entry. */
Value setl_call_value(Value routine, size_t count, Value *arguments);

/* Calls `entry`, and gives true only if that returns true without a fault. */
Value setl_trial(SetlEntry *entry, size_t count, Value *arguments);

#endif
