/* The prototype of all that generated code refers to besides the built-ins, from its row in
 * support.def. It is declared beside the headers that explain it, so that a row which disagrees
 * with its function fails the build. */
#ifndef SETL_SUPPORT_H
#define SETL_SUPPORT_H

#include "runtime/abi/module.h"
#include "runtime/core/memory.h"
#include "runtime/include/setl.h"
#include "runtime/set/alphabet.h"
#include "runtime/set/board_keys.h"
#include "runtime/set/frames.h"
#include "runtime/set/map_view.h"
#include "runtime/set/set.h"
#include "runtime/set/slot_walk.h"
#include "runtime/set/sparse.h"
#include "runtime/set/wide_layout.h"
#include "runtime/value/matrix.h"
#include "runtime/value/pieces.h"
#include "runtime/value/tuple.h"

struct TierState;

/* Then the cursor of its walk is the bits that are left, and not their count. */
static inline bool setl_walks_by_bits(Value iterable)
{
    return setl_is_mask(iterable) || setl_is_letters(iterable);
}

#define SUPPORT(id, result, parameters, symbol) result symbol parameters;
#define SUPPORT_DATA(id, type, symbol) extern __typeof__(type)(symbol);
#include "runtime/abi/support.def"
#undef SUPPORT
#undef SUPPORT_DATA

#endif
