/* How often code may run, judged before it does. Budgets go to the hottest code by this. */
#ifndef SETL_HEAT_H
#define SETL_HEAT_H

#include "codegen/ir/ir.h"

/* Less heat than this is more than a guess: no unknown loop or recursion leads to the code. */
enum { LEAST_GUESSED_HEAT = 100 };

/* Sets the heat of each block that can be called: the times that it runs if every branch goes its
 * way. A function's is that of its hottest block. The functions must be analysed. */
void estimate_heat(IrModule *module);

/* In scratch memory. Of two that are as hot, the smaller is first. */
FunctionList hottest_functions_first(const IrModule *module);

/* Likewise, by the heat of their blocks. Those that are as hot keep their order. */
InstList sorted_hottest_first(IrModule *module, InstList insts);

/* Tells --explain that the budget for something ran out before this instruction, if it can be hot.
 */
void remark_on_budget(const Inst *inst, const char *purpose);

/* About how many instructions one call runs, or one round of `loop` if that is given, with a single
 * round of each loop inside. Arms that exclude each other do not all count. */
uint32_t work_of_one_pass(const Function *function, const NaturalLoop *loop, Arena *arena);

#endif
