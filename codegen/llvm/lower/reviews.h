/* Warm code counts down at its calls and at the heads of its outer loops, and now and then lets the
 * JIT review it; protocol.h has the protocol. */
#ifndef SETL_REVIEWS_H
#define SETL_REVIEWS_H

#include "codegen/llvm/lower/lower.h"

void review_call(Lowering *lw);

/* After find_nests, for the nest of `hot_header`. NULL unless the unit is warm. */
Reviews *plan_reviews(Lowering *lw);

/* At the start of any block. */
void review_round(Lowering *lw, const Block *block);

/* Hot code does much better on batches than warm code, so these count. */
void count_batched(Lowering *lw, LLVMValueRef rounds, uint32_t size);

#endif
