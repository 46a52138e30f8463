/* What an instruction does besides giving its result, as far as its operands' types tell. */
#ifndef SETL_EFFECTS_H
#define SETL_EFFECTS_H

#include "codegen/builtins/descriptor.h"

/* Does it take over the count of its operand at `index`? */
bool ir_consumes(const Inst *inst, size_t index);

/* The standard built-in that `inst` acts as on operands of its types, else its own. */
BuiltinId ir_standard_builtin(const Inst *inst);

/* Running out of memory does not count. */
bool ir_may_fault(const Inst *inst);

/* Do the same operands always give the same outcome, with no effect but perhaps a fault? */
bool ir_is_repeatable(const Inst *inst);

/* Can it be left out if its result is not used? */
bool ir_is_removable(const Inst *inst);

/* The container that keeps the result alive, if the result is one of its elements; else NULL. */
Inst *ir_container_of(const Inst *inst);

/* The container, if this selects at a constant index, which is given from 0; or NULL. */
Inst *ir_record_of(const Inst *inst, size_t *index);

#endif
