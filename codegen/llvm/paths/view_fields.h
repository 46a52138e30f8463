/* Reading the view of a map (runtime/set/map_view.h), and the digits of a key in it. */
#ifndef SETL_VIEW_FIELDS_H
#define SETL_VIEW_FIELDS_H

#include "codegen/llvm/paths/map_view_plan.h"
#include "runtime/set/map_view.h"

static inline LLVMValueRef view_word(Lowering *lw, const PlannedView *view, size_t offset)
{
    return load(lw, lw->i64, field(lw, view->memory, offset), SORT_MAP_VIEW);
}

/* As an operand in memory such a load is free. Before a loop it would take a register, or mostly
 * just be copied to another part of the frame. */
static inline LLVMValueRef in_place(LLVMValueRef load)
{
    LLVMSetVolatile(load, true);
    return load;
}

static inline LLVMValueRef field_word(Lowering *lw, const PlannedView *view, size_t leaf,
                                      size_t offset)
{
    return view_word(lw, view, offsetof(MapView, fields) + leaf * sizeof(ViewField) + offset);
}

static inline bool is_integer_leaf(const PlannedView *view, size_t leaf)
{
    return view->integer_leaves >> leaf & 1;
}

static inline LLVMValueRef digit_from(Lowering *lw, const PlannedView *view, const Key *key,
                                      size_t leaf, LLVMValueRef low, LLVMValueRef shift)
{
    if (is_integer_leaf(view, leaf))
        return binary(lw, LLVMAdd, convert(lw, key->leaves[leaf], REPR_WORD, REPR_INTEGER), low);
    return digit_of(lw, view->signature ? leaf_in_field(lw, key, leaf, low) : key->leaves[0], low,
                    shift);
}

static inline LLVMValueRef digit_in_view(Lowering *lw, const PlannedView *view, const Key *key,
                                         size_t leaf)
{
    LLVMValueRef low = field_word(lw, view, leaf, offsetof(ViewField, low));
    if (view->symbol_leaves >> leaf & 1)
        return leaf ? key->ordinals[leaf] : binary(lw, LLVMSub, key->ordinals[leaf], in_place(low));
    if (is_integer_leaf(view, leaf))
        return digit_from(lw, view, key, leaf, leaf + 1 == view->leaf_count ? in_place(low) : low,
                          NULL);
    return digit_from(lw, view, key, leaf, in_place(low),
                      in_place(field_word(lw, view, leaf, offsetof(ViewField, shift))));
}

static inline LLVMValueRef weight_in_view(Lowering *lw, const PlannedView *view, size_t leaf)
{
    return leaf + 1 < view->leaf_count ? field_word(lw, view, leaf, offsetof(ViewField, weight))
                                       : constant(lw, is_integer_leaf(view, leaf) ? 1 : 2);
}

static inline LLVMValueRef at_offset(Lowering *lw, LLVMValueRef slots, LLVMValueRef offset)
{
    return LLVMBuildGEP2(lw->builder, lw->i32, slots, &offset, 1, "");
}

#endif
