/* The constant maps that generated code searches by a table of its own. */
#ifndef SETL_CONSTANT_TABLES_H
#define SETL_CONSTANT_TABLES_H

#include "codegen/ir/constant_values.h"
#include "codegen/llvm/lower/lower.h"

/* The pairs of such a map, which a unit decodes once; NULL for any other value. */
const WordTable *listed_pairs(Lowering *lw, const Inst *map);

#endif
