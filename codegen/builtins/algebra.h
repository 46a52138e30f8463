/* The operations on two sets, as the parts of them that each keeps. */
#ifndef SETL_BUILTINS_ALGEBRA_H
#define SETL_BUILTINS_ALGEBRA_H

#include "codegen/ir/ir.h"
#include "runtime/arch/bit_loops.h"

typedef struct {
    Keep keep; /* 0 for any other instruction */
    enum { GIVES_SET, GIVES_COUNT, GIVES_EMPTINESS } gives;
} Algebra;

/* What a built-in does if its operands are sets. */
Algebra algebra_of(const Inst *inst);

#endif
