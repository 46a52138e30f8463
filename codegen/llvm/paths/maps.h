/* What the paths of plain, nested and shaped maps share. */
#ifndef SETL_PATHS_MAPS_H
#define SETL_PATHS_MAPS_H

#include "codegen/llvm/paths/tables.h"

bool is_likely_map(const Path *p);

/* Misses unless the first operand is a set of this form, and gives its Object. */
LLVMValueRef guard_form(Path *p, unsigned form);

LLVMValueRef is_present(Lowering *lw, Entry entry);

/* May the third operand be stored in the first, where that lies? */
bool may_store_value(const Path *p);

/* Stores the third operand. The sets in `outer` count the map's pairs among their own. */
bool store_at_entry(Path *p, LLVMValueRef map, Entry entry, const Type *values,
                    const LLVMValueRef *outer, size_t outer_count);

/* Of a TAKE or a PUT: misses if it has a place, or if its key or the value to be put is om. */
void guard_no_place(Path *p);

#endif
