/* The optimiser's part in catching faults. */
#ifndef SETL_CATCHING_H
#define SETL_CATCHING_H

#include "codegen/ir/ir.h"

/* Sets `is_watched`, before the globals are placed. */
void find_watched_functions(IrModule *module);

/* May this show its operand to a handler? */
bool ir_is_watch(const Inst *inst);

/* To be called before an update gives way to code that does not consume its operands. A handler
 * may still have the old value, which the update alone has kept alive. */
void keep_operands_for_handler(Inst *update);

/* late_watches.c */
void watch_after_loops(Function *function);

/* After ownership has been placed. */
void count_for_handlers(Function *function);

#endif
