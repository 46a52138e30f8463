#include "codegen/llvm/lower/windows.h"

#include "codegen/llvm/lower/arrays.h"

enum { ITERABLE, EXTENT, CURSOR, PARTS };

static bool is_left_out(const Inst *window, size_t index)
{
    return ir_is_word(ir_operand(window, index), SETL_ABSENT);
}

static bool may_be_on_array(const Inst *window)
{
    for (size_t i = 1; i < window->uses.count; i++)
        if (!is_left_out(window, i) && !type_may_be(ir_operand_type(window, i), TY_SMALL))
            return false;
    return encodings_of_use(&window->uses.items[0]) & AS_ARRAY;
}

/* Plain, and at least `least`; or else it goes to `other`. */
static LLVMValueRef bound_of(Lowering *lw, const Use *use, int64_t least, LLVMBasicBlockRef other)
{
    LLVMValueRef word = value_as(lw, use->value, REPR_WORD);
    go_on_if(lw, has_encoding(lw, word, encodings_of_use(use), AS_SMALL), other, true);
    LLVMValueRef bound = halved(lw, value_as(lw, use->value, REPR_INTEGER));
    if (use->type->range.low < least)
        go_on_if(lw, compare_to(lw, LLVMIntSGE, bound, (uint64_t)least), other, true);
    return bound;
}

/* A slice does not end in a hole, and a raw layout has none. */
static LLVMValueRef end_of_slice(Lowering *lw, const Inst *window, LLVMValueRef object,
                                 LLVMBasicBlockRef other)
{
    LLVMValueRef length = length_of_array(lw, object);
    if (is_left_out(window, 2))
        return length;
    if (type_may_be(type_item(ir_operand_type(window, 0)), TY_OM)) {
        LLVMValueRef flags =
            load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
        LLVMValueRef past_words =
            binary_by(lw, LLVMSub, binary_by(lw, LLVMAnd, flags, TUPLE_LAYOUT_MASK), 1);
        go_on_if(lw, compare_to(lw, LLVMIntULT, past_words, LAYOUT_COUNT - 1), other, false);
    }
    return call_intrinsic(lw, "llvm.umin",
                          VALUES(length, bound_of(lw, &window->uses.items[2], 0, other)));
}

static void open_on_array(Lowering *lw, const Inst *window, Join *parts)
{
    LLVMBasicBlockRef other = add_block(lw, "");
    LLVMValueRef source = value_as(lw, ir_operand(window, 0), REPR_WORD);
    go_on_if(lw, has_encoding(lw, source, encodings_of_use(&window->uses.items[0]), AS_ARRAY),
             other, true);
    LLVMValueRef start =
        is_left_out(window, 1)
            ? constant(lw, 0)
            : binary_by(lw, LLVMSub, bound_of(lw, &window->uses.items[1], 1, other), 1);
    LLVMValueRef end = end_of_slice(lw, window, object_of(lw, source), other);
    LLVMValueRef count = call_intrinsic(lw, "llvm.usub.sat", VALUES(end, start));
    if (!window->is_borrowed)
        retain(lw, source, AS_ARRAY);
    join_add(lw, &parts[ITERABLE], source);
    join_add(lw, &parts[EXTENT], end);
    join_add(lw, &parts[CURSOR], count);
    go_on_in(lw, other);
}

void lower_window(Lowering *lw, const Inst *inst)
{
    Join parts[PARTS] = {0};
    if (lw->has_fast_paths && !lw->is_cold && may_be_on_array(inst))
        open_on_array(lw, inst, parts);
    LLVMValueRef words[] = {operand_word(lw, inst, 0), operand_word(lw, inst, 1),
                            operand_word(lw, inst, 2), lw->scratch};
    LLVMValueRef walked = call_runtime(lw, RT_WALK_SLICE, COUNT_OF(words), words);
    if (inst->is_borrowed)
        release(lw, walked, AS_ARRAY);
    join_add(lw, &parts[ITERABLE], walked);
    for (size_t i = EXTENT; i < PARTS; i++)
        join_add(lw, &parts[i], load(lw, lw->i64, scratch_slot(lw, i - 1), SORT_UNKNOWN));
    LLVMValueRef values[PARTS] = {join_finish(lw, &parts[ITERABLE])};
    for (size_t i = EXTENT; i < PARTS; i++) {
        values[i] = parts[i].values[0];
        if (parts[i].count == 1)
            continue;
        values[i] = LLVMBuildPhi(lw->builder, lw->i64, "");
        LLVMAddIncoming(values[i], parts[i].values, parts[i].blocks, parts[i].count);
    }
    define_value(lw, inst, values[ITERABLE], REPR_WORD);
    for (const Inst *result = inst->next; result->op == IR_RESULT; result = result->next)
        define_value(lw, result, values[result->index], REPR_WORD);
}
