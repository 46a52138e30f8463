#include "codegen/llvm/paths/map_rows.h"

#include "codegen/llvm/paths/view_fields.h"

/* The JIT's code for a nest may start anywhere in it, so a row is closed until it has been found.
 */
void add_row(Lowering *lw, PlannedRow *row)
{
    LLVMValueRef *parts[] = {&row->is_open, &row->slots, &row->low,
                             &row->limit,   &row->shift, &row->weight};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        LLVMTypeRef type = parts[i] == &row->slots ? lw->ptr : lw->i64;
        *parts[i] = add_local(lw, type);
        store(lw, LLVMConstNull(type), *parts[i], SORT_MAP_VIEW);
    }
}

static LLVMValueRef row_word(Lowering *lw, LLVMValueRef part)
{
    return load(lw, lw->i64, part, SORT_MAP_VIEW);
}

/* Frozen, or LLVM would take it apart again, and make a branch of a choice. */
static void keep_in_row(Lowering *lw, LLVMValueRef part, LLVMValueRef value)
{
    store(lw, LLVMBuildFreeze(lw->builder, value, ""), part, SORT_MAP_VIEW);
}

/* A fixed leaf that is out of range leaves the row no slots. One that is not as planned gives any
 * row, since the access misses first. An integer indexes the row as it is. */
void find_row(Lowering *lw, const PlannedView *view, const PlannedRow *row)
{
    LLVMValueRef low = field_word(lw, view, row->leaf, offsetof(ViewField, low)),
                 limit = field_word(lw, view, row->leaf, offsetof(ViewField, limit)),
                 weight = weight_in_view(lw, view, row->leaf), offset = constant(lw, 0);
    bool is_integer = is_integer_leaf(view, row->leaf);
    if (is_integer)
        offset = binary(lw, LLVMMul, low, weight);
    for (size_t i = 0; i < view->leaf_count; i++) {
        if (i == row->leaf)
            continue;
        const Use *item = &row->key->value->uses.items[i];
        Key key = {.use = row->key};
        key.leaves[i] = value_as(lw, item->value, REPR_WORD);
        key.leaf_encodings[i] = encodings_of_use(item);
        LLVMValueRef digit = digit_in_view(lw, view, &key, i);
        LLVMValueRef fits = compare(lw, LLVMIntULT, digit,
                                    in_place(field_word(lw, view, i, offsetof(ViewField, limit))));
        limit = choose(lw, fits, limit, constant(lw, 0));
        offset =
            binary(lw, LLVMAdd, offset, binary(lw, LLVMMul, digit, weight_in_view(lw, view, i)));
    }
    LLVMValueRef slots = load(lw, lw->ptr, view->memory, SORT_MAP_VIEW);
    keep_in_row(lw, row->is_open, LLVMBuildPtrToInt(lw->builder, slots, lw->i64, ""));
    keep_in_row(lw, row->slots, at_offset(lw, slots, offset));
    keep_in_row(lw, row->low, low);
    keep_in_row(lw, row->limit, limit);
    keep_in_row(lw, row->shift, field_word(lw, view, row->leaf, offsetof(ViewField, shift)));
    keep_in_row(lw, row->weight, weight);
}

LLVMValueRef row_is_open(Lowering *lw, const PlannedRow *row)
{
    return compare_to(lw, LLVMIntNE, row_word(lw, row->is_open), 0);
}

/* As it was before it was tagged, if that has just been done. */
static LLVMValueRef integer_of(Lowering *lw, LLVMValueRef word)
{
    bool is_tagging = LLVMGetInstructionOpcode(word) == LLVMOr && LLVMGetIsDisjoint(word) &&
                      LLVMGetOperand(word, 1) == constant(lw, 1);
    return is_tagging ? LLVMGetOperand(word, 0) : convert(lw, word, REPR_WORD, REPR_INTEGER);
}

/* An integer that would be doubled just for this is left as it is, and the row is halved. */
LLVMValueRef slot_in_row(Lowering *lw, const PlannedView *view, const PlannedRow *row,
                         const Key *key, LLVMBasicBlockRef outside)
{
    bool is_integer = is_integer_leaf(view, row->leaf);
    LLVMValueRef low = row_word(lw, row->low), limit = row_word(lw, row->limit);
    LLVMValueRef index = is_integer
                             ? integer_of(lw, key->leaves[row->leaf])
                             : digit_from(lw, view, key, row->leaf, low, row_word(lw, row->shift));
    bool is_halved = is_integer && halves_freely(index);
    if (is_halved) {
        index = halved(lw, index);
        low = halved(lw, low);
        limit = halved(lw, limit);
    }
    LLVMValueRef digit = is_integer ? binary(lw, LLVMAdd, index, low) : index;
    go_on_if(lw, compare(lw, LLVMIntULT, digit, limit), outside, true);
    LLVMValueRef weight = row->leaf + 1 == view->leaf_count ? weight_in_view(lw, view, row->leaf)
                                                            : row_word(lw, row->weight);
    LLVMValueRef offset = binary(lw, LLVMMul, index, weight);
    return LLVMBuildGEP2(lw->builder, is_halved ? lw->i64 : lw->i32,
                         load(lw, lw->ptr, row->slots, SORT_MAP_VIEW), &offset, 1, "");
}
