/* What the two halves of fusion share. */
#ifndef SETL_FUSE_H
#define SETL_FUSE_H

#include "codegen/analysis/induction.h"

/* Tells --explain that the former which this addition belongs to is never built. */
void remark_fused(const Inst *add);

/* The function's control flow must be reducible. */
void fuse_walks(Function *function);

/* Fusion holds the source's inputs all through the walk, so an update of one would copy it. */
bool may_update_inputs(const Walk *walk);

#endif
