/* The steps by which a loop consults an index. */
#ifndef SETL_BUILTINS_QUERIES_H
#define SETL_BUILTINS_QUERIES_H

#include "codegen/ir/ir.h"

/* Such a step must keep its place, but it cannot fault, and a program cannot see its effects. */
bool ir_consults_index(const Inst *inst);

/* Is it reached only when a query has found too few members to ask an index? */
bool ir_begins_walk_of_few(const Block *block);

/* May it give the operand an index, which is a holder, although its row shows no effect? */
bool ir_may_index(const Inst *inst, size_t operand);

#endif
