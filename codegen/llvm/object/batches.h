/* Lowers the loop that does a raw loop's rounds in batches; see analysis/lanes.h. */
#ifndef SETL_BATCHES_H
#define SETL_BATCHES_H

#include "codegen/analysis/lanes.h"
#include "codegen/llvm/lower/views.h"

/* Runs batches until one is given up, or too few raw rounds are left. The header's phis then have
 * their values for the next round. Gives whether any batch was done. */
LLVMValueRef run_batches(Lowering *lw, const Batch *batch, RawRounds rounds);

#endif
