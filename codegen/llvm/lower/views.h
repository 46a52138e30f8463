/* The views of a typed loop, in registers; analysis/views.h says what they are. */
#ifndef SETL_LOWER_VIEWS_H
#define SETL_LOWER_VIEWS_H

#include "codegen/analysis/views.h"
#include "codegen/llvm/lower/lower.h"

/* What is no array is seen as an empty one with no room, so that each access to it misses. A text
 * has only a word, items and a length; a short one is copied to the frame. */
typedef struct {
    LLVMValueRef word; /* om for a row that is not there */
    LLVMValueRef object, items, length, layout;
    LLVMValueRef own_layout; /* matches no layout unless the array may be updated */
    LLVMValueRef place;      /* of a row */
} OpenView;

struct OpenViews {
    const LoopViews *loop;
    OpenView *views;              /* by number */
    bool is_raw;                  /* the raw version is being lowered */
    LLVMValueRef latest;          /* a local for the item of its recurrence, if it has one */
    LLVMBasicBlockRef restart;    /* of its round, in the other version */
    uint32_t walked;              /* the encodings of its set in this version; 0 if any will do */
    LLVMValueRef next, past_last; /* locals, if that is an Object; see walk_views.h */
    LLVMBasicBlockRef refill;     /* of its list, before the round starts again */
};

/* The raw version may run the rounds in which the counter is between `low` and `high`. These are
 * plain numbers and may cross. Either is NULL if there is no such bound. */
typedef struct {
    LLVMValueRef is_possible, low, high;
} RawRounds;

/* Before the loop, when its phis have their first values. */
OpenViews *open_views(Lowering *lw, const LoopViews *loop);
RawRounds raw_rounds(Lowering *lw, const OpenViews *open);

/* Before the first raw round, whose counter must be within its bounds. */
void begin_recurrence(Lowering *lw, OpenViews *open);

/* The value of an affine expression where the pacer is 0, as in REPR_INTEGER. */
LLVMValueRef invariant_part(Lowering *lw, const LoopViews *loop, const Inst *value);
LLVMValueRef is_in_view(Lowering *lw, const OpenView *view, LLVMValueRef offset); /* doubled */

/* All of it is missing outside such a loop, and what is for the raw version outside that. */
Access access_here(const Lowering *lw, const Inst *inst);

/* The type of an operand, which may be narrower in the raw version. */
const Type *type_here(const Lowering *lw, const Use *use);

static inline const OpenView *opened(const Lowering *lw, const View *view)
{
    return &lw->views->views[view->number];
}

#endif
