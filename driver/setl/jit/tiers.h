/* Runs a module in tiers: quick code first, optimised code for what turns out to be hot. */
#ifndef SETL_JIT_TIERS_H
#define SETL_JIT_TIERS_H

#include "driver/setl/jit/units.h"
#include "runtime/abi/support.h" /* the setl_tier functions, which tiers.c defines */

/* Readies the module to run, and gives its main routine; NULL, after a message, if it cannot be
 * linked. Call it on the deep stack. The module's arena must last. */
const SetlRoutine *jit_load_module(JitModule *module, const JitOptions *options);

static inline const SetlRoutine *jit_load(const IrModule *ir, const JitOptions *options)
{
    return jit_load_module(jit_module_of(ir), options);
}

#endif
