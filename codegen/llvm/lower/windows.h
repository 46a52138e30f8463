/* Slices that are walked where they lie. */
#ifndef SETL_LOWER_WINDOWS_H
#define SETL_LOWER_WINDOWS_H

#include "codegen/llvm/lower/lower.h"

/* Defines a WINDOW and its results. */
void lower_window(Lowering *lw, const Inst *inst);

#endif
