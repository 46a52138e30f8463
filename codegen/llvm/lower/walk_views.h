/* The walk of a set, in the typed loop that it drives.
 *
 * That loop has a version for masks and one for Objects, so no round asks which it has. The second
 * goes by addresses: of the next element, of the end of those that are listed, and of where the
 * last would be. At the end of the list it *refills*: it has more listed, and looks again. Only the
 * runtime can move the list of a set that is live, so each call ends the list at once. */
#ifndef SETL_LOWER_WALK_VIEWS_H
#define SETL_LOWER_WALK_VIEWS_H

#include "codegen/llvm/lower/lower.h"

/* Those that the steps of a walk of this type must be ready for. */
uint32_t encodings_of_rounds(const Type *iterable);

/* These are for the version for Objects: before it, at the head of each round, and for the refill.
 * The empty set may come to it if it has no version for masks. */
void open_walk(Lowering *lw, bool may_be_empty);
LLVMValueRef cursor_by_addresses(Lowering *lw);
void refill_walk(Lowering *lw);

/* The truth of any MORE. That version's own may go to the refill instead. */
LLVMValueRef has_more(Lowering *lw, const Inst *more);

/* The address of that version's own ITEM or ENTRY; NULL for any other. */
LLVMValueRef take_from_list(Lowering *lw, const Inst *element);

/* Those of `encodings` that the first operand of a walk's step may have in this version. */
uint32_t encodings_in_version(const Lowering *lw, const Inst *step, uint32_t encodings);

#endif
