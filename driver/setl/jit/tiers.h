/* Runs a module in tiers: quick code first, optimised code for what turns out to be hot. */
#ifndef SETL_JIT_TIERS_H
#define SETL_JIT_TIERS_H

#include "driver/setl/jit/units.h"

/* Readies the module to run, and gives its main routine; NULL, after a message, if it cannot be
 * linked. Call it on the deep stack. The module's arena must last. */
const SetlRoutine *jit_load(const IrModule *module, const JitOptions *options);

/* What generated code calls; see codegen/llvm/object/unit.h. */
void *setl_tier_enter(TierState *tiers, uint32_t number);
void *setl_tier_loop(TierState *tiers, uint32_t number, uint32_t loop);

#endif
