/* Keeps a real in the vector registers on its way from a word in memory, and back to one. */
#ifndef SETL_REAL_WORDS_H
#define SETL_REAL_WORDS_H

#include "codegen/llvm/lower/lower.h"

/* For a unit that LLVM's passes have finished with. They would undo it. */
void convert_reals_in_vectors(Lowering *lw);

#endif
