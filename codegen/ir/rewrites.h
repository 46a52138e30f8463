/* The names of rewrites, so that tests can tell which ones a program reaches.
 *
 * If SETL_TRACE_REWRITES names a file, each rewrite that is made adds a line to it: its name, and
 * the line of the source that it was made for, or 0. */
#ifndef SETL_REWRITES_H
#define SETL_REWRITES_H

#include "codegen/ir/ir.h"

typedef enum {
#define REWRITE(id, name) REWRITE_##id,
#include "codegen/ir/rewrites.def"
#undef REWRITE
} Rewrite;

void note_rewrite_at(const IrModule *module, Rewrite rewrite, Span span);

/* `inst` must still be in its block. */
static inline void note_rewrite(Rewrite rewrite, const Inst *inst)
{
    const IrModule *module = inst->block->function->module;
    note_rewrite_at(module, rewrite, ir_site_span(module, inst->site));
}

#endif
