/* Algebra on flat sets, without making their members. */
#ifndef SETL_SET_FLAT_H
#define SETL_SET_FLAT_H

#include "runtime/set/form.h"

/* Are both flat, with codes that mean the same? */
bool setl_flat_alike(Value a, Value b);

/* Consumes two such sets, and applies an operation of set.h to their codes. */
Value setl_flat_combine(Value a, Value b, Value (*operation)(Value, Value));

#endif
