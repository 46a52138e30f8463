/* Making a short tuple from runs of items that are not counted, with no call.
 *
 * The cell is filled from its end, by moves of one size that end where their run does. So a move
 * may spill over the front of its run, but only onto runs that come later, or onto the head, which
 * is stored last. It reads as far beyond its source, and a guard keeps that within the page. */
#ifndef SETL_RUNS_H
#define SETL_RUNS_H

#include "codegen/llvm/lower/arrays.h"
#include "codegen/llvm/paths/strings.h"

typedef struct {
    LLVMValueRef length;
    LLVMValueRef from; /* the address of its first item; NULL if it repeats `item` */
    LLVMValueRef item; /* as the layout holds it */
    bool is_reversed;
} Run;

/* The most bytes of items, where the runtime would copy them too, and where it might not. */
enum { COPIED_RUNS_MAX = 256, AVOIDABLE_RUNS_MAX = 128 };

/* The layout that the result is expected to have; LAYOUT_COUNT if it is not made from runs. */
Layout layout_of_runs(const Path *p);

/* Each guards that the layout suits: a part of an array, an operand's items, or the operand. */
Run guard_part_run(Path *p, Layout layout, LLVMValueRef array, Stretch part, bool is_reversed);
Run guard_whole_run(Path *p, Layout layout, size_t index, bool is_reversed);
Run guard_item_run(Path *p, Layout layout, size_t index);

bool yield_runs(Path *p, Layout layout, const Run *runs, size_t count, size_t most_bytes);

/* For vectors that reach beyond the items. The guard is that so many bytes before the address, a
 * power of two, lie in its page. */
void guard_reach_back(Path *p, LLVMValueRef address, uint64_t bytes);
LLVMValueRef address_outside(Lowering *lw, LLVMValueRef pointer, LLVMValueRef offset);
LLVMValueRef load_anywhere(Lowering *lw, LLVMTypeRef type, LLVMValueRef from);

#endif
