/* The instructions that work on the fields of flat records; opt/flat_records.h explains them. */
#ifndef SETL_FIELDS_H
#define SETL_FIELDS_H

#include "codegen/llvm/lower/arrays.h"
#include "codegen/llvm/paths/path.h"

/* For an instruction that is marked with a layout of records. */
const FastPath *paths_on_records(const Lowering *lw, const Inst *inst);
LLVMValueRef call_on_records(Lowering *lw, const Inst *inst);

/* Its operands before the fields. */
size_t leading_operands(const Inst *inst);

/* Those fields as they are stored, with counts of their own. */
void given_fields(Lowering *lw, const Inst *inst, LLVMValueRef *fields);

/* The fields of the record at a doubled offset, which is in range. */
LLVMValueRef row_in_any_layout(Lowering *lw, Array array, Layout layout, LLVMValueRef offset);

/* Calls a built-in on a container and a key, as far as it takes those, for the sake of its fault.
 */
LLVMValueRef call_with_any_value(Lowering *lw, BuiltinId builtin, LLVMValueRef container,
                                 LLVMValueRef key);

/* A FIELD, TAKE_FIELD, IS_RECORD or PART; or a marked ITEM or ENTRY. */
void lower_on_fields(Lowering *lw, const Inst *inst);

#endif
