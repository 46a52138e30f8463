/* What the two halves of fusion share. */
#ifndef SETL_FUSE_H
#define SETL_FUSE_H

#include "codegen/ir/ir.h"

/* Tells --explain that the former which this addition belongs to is never built. */
void remark_fused(const Inst *add);

/* The function's control flow must be reducible. */
void fuse_walks(Function *function);

#endif
