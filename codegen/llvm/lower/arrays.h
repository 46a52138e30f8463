/* Reading and writing the items of an array, which is a tuple that is an Object, in any layout.
 * Offsets count from 0 and are doubled, as in REPR_INTEGER. */
#ifndef SETL_ARRAYS_H
#define SETL_ARRAYS_H

#include "codegen/llvm/lower/views.h"

typedef struct {
    LLVMValueRef object, items, length;
    LLVMValueRef layout;  /* an i8, which matches no layout where the array may not be updated */
    unsigned possible;    /* layouts */
    unsigned inlined;     /* those of them that get code of their own */
    Layout likely, first; /* the second is tried before the others */
    Sort sort;            /* of its items, if they are words */
    LLVMValueRef latest;  /* if not NULL, a local that has the item too; see LoopViews.recurrence */
} Array;

/* For an instruction that reads its first operand, the array `word`. */
Array array_to_read(Lowering *lw, const Inst *inst, LLVMValueRef word);

/* Likewise, for one that puts an item of this type into it. It must have one holder, or a view. */
Array array_to_write(Lowering *lw, const Inst *inst, LLVMValueRef word, const Type *item);

LLVMTypeRef item_type(Lowering *lw, Layout layout);
LLVMValueRef flags_of_array(Lowering *lw, LLVMValueRef object);
LLVMValueRef items_of_array(Lowering *lw, LLVMValueRef object);
LLVMValueRef length_of_array(Lowering *lw, LLVMValueRef object);
LLVMValueRef capacity_of_array(Lowering *lw, LLVMValueRef object);
LLVMValueRef item_address(Lowering *lw, Array array, Layout layout, LLVMValueRef offset);

/* The borrowed item, in the working representation of `fetch`. Without a `miss`, it must be of its
 * type. */
LLVMValueRef read_item(Lowering *lw, Array array, LLVMValueRef offset, const Inst *fetch,
                       LLVMBasicBlockRef miss);

/* Gives `value`, held as `repr`, as a raw layout holds it; or goes to `miss` if that cannot. The
 * second also stores it. */
LLVMValueRef raw_item_for(Lowering *lw, Layout layout, LLVMValueRef value, Repr repr,
                          const Type *type, LLVMBasicBlockRef miss);
void write_raw_item(Lowering *lw, Array array, Layout layout, LLVMValueRef offset,
                    LLVMValueRef value, Repr repr, const Type *type, LLVMBasicBlockRef miss);

/* Goes through the inlined layouts, the likely one first:
 *
 *     for (LayoutArm arm = first_arm(array); enter_arm(lw, &arm);)
 *
 * After the loop, code goes on where the array has none of them, unless `arm.is_exhaustive`. */
typedef struct {
    Array array;
    Layout layout;
    unsigned left;
    LLVMBasicBlockRef next;
    bool is_exhaustive;
} LayoutArm;

LayoutArm first_arm(Array array);
bool enter_arm(Lowering *lw, LayoutArm *arm);

#endif
