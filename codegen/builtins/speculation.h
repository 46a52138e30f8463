/* What the typed version of a loop assumes about each operation. */
#ifndef SETL_SPECULATION_H
#define SETL_SPECULATION_H

#include "codegen/ir/ir.h"

/* Does it spend so long in the runtime that a typed version of its loop would gain little? */
bool is_heavy(const Inst *inst);

/* `chosen` has, by id, the assumptions of the instructions before it. Numbers that could be
 * integers or reals are taken for integers, unless `prefers_reals`. */
Assumption choose_assumption(const Inst *inst, const Assumption *chosen, bool prefers_reals);

/* May the assumption fail in every round of a correct program, and not just at an edge? */
bool is_only_a_guess(const Inst *inst, Assumption assumption);

/* TY_SMALL or TY_REAL if the operand is likely to be that under the assumption; else 0. */
uint32_t kind_expected(const Inst *inst, Assumption assumption, size_t index, bool is_carried);

#endif
