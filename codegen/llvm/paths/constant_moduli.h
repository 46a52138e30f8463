/* Residues by a constant, of operands whose range is known. */
#ifndef SETL_CONSTANT_MODULI_H
#define SETL_CONSTANT_MODULI_H

#include "codegen/llvm/paths/path.h"

/* The first operand, which is small and is held as `twice`, modulo a `modulus` of at least 2, as a
 * plain number. Gives NULL, having emitted nothing, if its range is too wide. */
LLVMValueRef residue_by_fraction(Path *p, LLVMValueRef twice, int64_t modulus);

#endif
