/* Lets long loops run on many cores. slices.h says when that is valid. */
#ifndef SETL_PARALLEL_H
#define SETL_PARALLEL_H

#include "codegen/ir/ir.h"

/* last_values.c: spares outer loops what their inner ones only assign. It comes first. */
void assign_after_loops(Function *function);

/* The module must have fresh types and heat, and no typed loops yet. */
void make_tasks(IrModule *module);

#endif
