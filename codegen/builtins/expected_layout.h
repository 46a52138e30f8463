/* The layout that an instruction expects of the tuple that it reads or updates. */
#ifndef SETL_EXPECTED_LAYOUT_H
#define SETL_EXPECTED_LAYOUT_H

#include "codegen/ir/ir.h"
#include "codegen/ir/layouts.h"

Layout expected_layout(const Inst *access);

/* Likewise, of a list of such items that it reads or makes. */
Layout expected_layout_of_list(const Inst *inst, const Type *item);

/* Likewise, of a tuple of this type that it searches. */
Layout expected_layout_of(const Inst *inst, const Type *tuple);

#endif
