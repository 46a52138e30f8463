/* Lowers a typed loop that has views: once for any layouts, and perhaps again as its raw version.
 */
#ifndef SETL_VIEWED_LOOP_H
#define SETL_VIEWED_LOOP_H

#include "codegen/llvm/lower/views.h"

/* How to lower the blocks of the function in hand. */
typedef struct {
    bool (*is_own)(const Lowering *lw, const Block *block); /* it gets code in this unit */
    void (*add_phis)(Lowering *lw, const Block *block);
    void (*lower)(Lowering *lw, const Block *block, const void *context);
    const void *context;
} BlockLowering;

/* Lowers every block of the loop's region that `is_own`. */
void lower_viewed_loop(Lowering *lw, const LoopViews *loop, const BlockLowering *blocks);

#endif
