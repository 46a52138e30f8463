#ifndef SETL_LOWER_TASKS_H
#define SETL_LOWER_TASKS_H

#include "codegen/llvm/lower/lower.h"

/* Gives the SetlModule's `tasks`. */
LLVMValueRef define_tasks(Lowering *lw);

/* Tells the scheduler of them, if the module has only now been started. */
void start_tasks(Lowering *lw, LLVMValueRef is_new);

/* For the instructions from IR_TASK to IR_LESS_CURSOR. */
void lower_task_step(Lowering *lw, const Inst *inst);

#endif
