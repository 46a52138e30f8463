/* Walking a shaped map over its slots; see runtime/set/slot_walk.h. */
#include "codegen/llvm/paths/tables.h"
#include "runtime/set/map_shape.h"
#include "runtime/set/slot_walk.h"
#include "runtime/value/layout.h"

static LLVMValueRef is_shaped(Lowering *lw, LLVMValueRef word)
{
    return set_has_form(lw, object_of(lw, word), SET_IS_SHAPED);
}

static LLVMValueRef shape_of(Lowering *lw, LLVMValueRef word)
{
    return set_pointer(lw, object_of(lw, word), offsetof(ShapedMap, shape));
}

static LLVMValueRef has_slots(Lowering *lw, LLVMValueRef word)
{
    Join join = {0};
    LLVMBasicBlockRef empty = add_block(lw, "empty");
    go_on_if(lw, has_tag(lw, word, 15, 0), empty, true);
    join_add(lw, &join, is_shaped(lw, word));
    go_on_in(lw, empty);
    join_add(lw, &join, LLVMConstNull(lw->i1));
    return join_finish(lw, &join);
}

static LLVMValueRef call_for_shape(Lowering *lw, SupportId function, LLVMValueRef word,
                                   LLVMValueRef cursor)
{
    return call_runtime(lw, function, VALUES(word, constant(lw, STRETCH_OF_SHAPE), cursor));
}

/* A record mostly has all the keys of its shape. */
static LLVMValueRef first_cursor(Lowering *lw, LLVMValueRef word, bool is_inline)
{
    Join join = {0};
    if (is_inline) {
        LLVMBasicBlockRef sparse = add_block(lw, "sparse");
        go_on_if(lw, is_shaped(lw, word), sparse, true);
        LLVMValueRef count =
            widened(lw, set_count(lw, object_of(lw, word), offsetof(SetHead, count)));
        LLVMValueRef slots = set_byte(lw, shape_of(lw, word), offsetof(MapShape, count));
        go_on_if(lw, compare(lw, LLVMIntEQ, count, widened(lw, slots)), sparse, false);
        join_add(lw, &join, binary_by(lw, LLVMSub, binary(lw, LLVMShl, constant(lw, 1), count), 1));
        go_on_in(lw, sparse);
    }
    LLVMValueRef both = call_for_shape(lw, RT_NEXT_SLOT, word, constant(lw, 0));
    join_add(lw, &join, LLVMBuildExtractValue(lw->builder, both, 0, ""));
    return join_finish(lw, &join);
}

static void lower_entry(Lowering *lw, const Inst *inst, LLVMValueRef word, LLVMValueRef cursor,
                        bool is_inline)
{
    Join values = {0};
    LLVMValueRef keys[2];
    if (is_inline) {
        LLVMBasicBlockRef table = add_block(lw, "table");
        go_on_if(lw, is_shaped(lw, word), table, true);
        LLVMValueRef at = lowest_bit(lw, cursor);
        LLVMValueRef names = field(lw, shape_of(lw, word), offsetof(MapShape, keys[1]));
        LLVMValueRef slots = field(lw, object_of(lw, word), offsetof(ShapedMap, values));
        keys[0] = load(lw, lw->i64, word_at(lw, names, at), SORT_KIND);
        join_add(lw, &values, load(lw, lw->i64, word_at(lw, slots, at), SORT_ITEM));
        go_on_in(lw, table);
    }
    LLVMValueRef both = call_for_shape(lw, RT_ENTRY_IN_SLOT, word, cursor);
    keys[is_inline] = LLVMBuildExtractValue(lw->builder, both, 0, "");
    join_add(lw, &values, LLVMBuildExtractValue(lw->builder, both, 1, ""));
    LLVMValueRef value = join_finish(lw, &values);
    LLVMValueRef key = join_beside(lw, &values, keys);
    define_element(lw, inst, value, REPR_WORD);
    define_element(lw, inst->next, key, REPR_WORD);
}

static bool is_step(const Inst *inst)
{
    if (inst->op == IR_ENTRY)
        return !inst->has_flat_entries && !inst->records && inst->index == ENTRY_IN_SHAPE;
    return (inst->op == IR_HAS_SLOTS || inst->op == IR_NEXT_SLOT) && inst->index == SLOTS_OF_SHAPE;
}

bool lower_shaped_walk(Lowering *lw, const Inst *inst)
{
    if (!is_step(inst))
        return false;
    bool is_inline = lw->has_fast_paths && !lw->is_cold;
    LLVMValueRef word = operand_word(lw, inst, 0);
    LLVMValueRef cursor =
        inst->uses.count > 1 ? value_as(lw, ir_operand(inst, 2), REPR_WORD) : NULL;
    if (inst->op == IR_HAS_SLOTS) {
        define_value(lw, inst, has_slots(lw, word), REPR_BOOLEAN);
    } else if (inst->op == IR_ENTRY) {
        lower_entry(lw, inst, word, cursor, is_inline);
    } else {
        define_value(lw, inst,
                     cursor ? binary(lw, LLVMAnd, cursor, binary_by(lw, LLVMSub, cursor, 1))
                            : first_cursor(lw, word, is_inline),
                     REPR_WORD);
        define_value(lw, inst->next, constant(lw, STRETCH_OF_SHAPE), REPR_WORD);
    }
    return true;
}
