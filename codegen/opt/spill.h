/* Keeping a routine's variables in globals, where they would need too many phis. */
#ifndef SETL_SPILL_H
#define SETL_SPILL_H

#include "codegen/ir/ir.h"

/* Its routine's own, that is; not the compiler's. */
bool can_spill_variables(const Function *function);

/* `is_spilled` is by variable. The function must not be in SSA form yet. */
void spill_variables(Function *function, const bool *is_spilled);

#endif
