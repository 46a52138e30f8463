/* All that this room needs from those above it, which define it. */
#ifndef SETL_OPERATORS_HOOKS_H
#define SETL_OPERATORS_HOOKS_H

#include "runtime/value/value.h"

/* Strings subscripted by patterns: s(p), s(p..q) and assignment to them. A bound is a string, an
 * integer or absent. The stores consume `string`, and need a replacement that is a string. */
Value setl_pattern_apply(Value string, Value pattern);
Value setl_pattern_slice(Value string, Value from, Value to);
MUST_USE Value setl_pattern_store(Value string, Value pattern, Value replacement);
MUST_USE Value setl_pattern_store_slice(Value string, Value from, Value to, Value replacement);

#endif
