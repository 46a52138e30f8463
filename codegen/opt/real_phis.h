/* What peeling may leave to real_phis.c. */
#ifndef SETL_REAL_PHIS_H
#define SETL_REAL_PHIS_H

#include "codegen/ir/ir.h"

/* Does it give the same with a real in place of the om or integer that this operand starts from? */
bool takes_stand_in(const Inst *user, size_t index, bool starts_from_om);

#endif
