/* Lowers one instruction that is neither a phi nor a terminator. */
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/numbers.h"
#include "codegen/llvm/lower/tasks.h"
#include "codegen/llvm/lower/walk_views.h"
#include "codegen/llvm/lower/windows.h"
#include "codegen/llvm/paths/fields.h"
#include "codegen/llvm/paths/loose_sets.h"
#include "runtime/value/routine.h"

static LLVMValueRef fits(Lowering *lw, const Inst *inst)
{
    const Use *use = &inst->uses.items[0];
    Repr repr = working_repr(use->value);
    LLVMValueRef word = word_of_like_kind(lw, value_as(lw, use->value, repr), repr), is_held;
    if (type_is_mixture(inst->expected)) {
        number_of_word(lw, word, use->type, type_may_be(inst->expected, TY_OM), &is_held);
        return is_held;
    }
    Range range = inst->expected->range;
    LLVMValueRef has_kind =
        has_encoding(lw, word, encodings_of_use(use), encodings_of(inst->expected) & ~AS_OBJECT);
    if (range_is_empty(range) || range_is_inside(RANGE_SMALL, range))
        return has_kind;
    LLVMValueRef from_low = binary_by(lw, LLVMSub, word, setl_small(range.low));
    return binary(
        lw, LLVMAnd, has_kind,
        compare_to(lw, LLVMIntULE, from_low, setl_small(range.high) - setl_small(range.low)));
}

static void poll(Lowering *lw)
{
    LLVMValueRef flag = load(lw, lw->i32, runtime_data(lw, RT_INTERRUPTED), SORT_UNKNOWN);
    LLVMSetVolatile(flag, true);
    LLVMBasicBlockRef interrupted = add_block(lw, "interrupted");
    go_on_if(lw, compare_to(lw, LLVMIntEQ, flag, 0), interrupted, true);
    LLVMBasicBlockRef after = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, interrupted);
    call_runtime(lw, RT_INTERRUPT, 0, NULL);
    LLVMBuildUnreachable(lw->builder);
    go_on_in(lw, after);
}

static void lower_global(Lowering *lw, const Inst *inst)
{
    LLVMValueRef slot = global_slot(lw, inst->index);
    if (!ir_has_result(inst)) {
        store(lw, operand_word(lw, inst, 0), slot, SORT_ROOT);
        return;
    }
    LLVMValueRef word = load(lw, lw->i64, slot, SORT_ROOT);
    if (inst->op == IR_FETCH_GLOBAL)
        retain(lw, word, encodings_of(inst->type));
    define_value(lw, inst, word, REPR_WORD);
}

static void lower_parameter(Lowering *lw, const Inst *inst)
{
    define_value(lw, inst, LLVMGetParam(lw->code, inst->index),
                 repr_in_calls(lw->function->parameters.items[inst->index].type));
}

static void lower_counting(Lowering *lw, const Inst *inst)
{
    const Use *use = &inst->uses.items[0];
    LLVMValueRef word = value_as(lw, use->value, REPR_WORD);
    if (inst->op == IR_RETAIN)
        retain(lw, word, encodings_of_use(use));
    else
        release_typed(lw, word, encodings_of_use(use), use->type);
}

/* For instructions that are one call with their operands as words. */
static void lower_as_call(Lowering *lw, const Inst *inst, SupportId function)
{
    LLVMValueRef words[2];
    for (size_t i = 0; i < inst->uses.count; i++)
        words[i] = operand_word(lw, inst, i);
    define_value(lw, inst, call_runtime(lw, function, inst->uses.count, words), REPR_WORD);
}

static void define_truth(Lowering *lw, const Inst *inst, LLVMValueRef number)
{
    define_value(lw, inst, compare_to(lw, LLVMIntNE, number, 0), REPR_BOOLEAN);
}

static LLVMValueRef field_of_routine(Lowering *lw, const Inst *value, size_t offset)
{
    LLVMValueRef routine = object_of(lw, value_as(lw, value, REPR_WORD));
    return load(lw, lw->i64, field(lw, routine, offset), SORT_POINTER);
}

/* Each routine has a name of its own, and a closure points to that of its code. */
static LLVMValueRef runs(Lowering *lw, const Inst *inst)
{
    LLVMValueRef name = field_of_routine(lw, ir_operand(inst, 0), offsetof(SetlRoutine, name));
    return compare(lw, LLVMIntEQ, name,
                   field_of_routine(lw, ir_operand(inst, 1), offsetof(SetlRoutine, name)));
}

static LLVMValueRef captured(Lowering *lw, const Inst *inst)
{
    LLVMValueRef tuple = field_of_routine(lw, ir_operand(inst, 0), offsetof(Closure, captured));
    if (!inst->is_borrowed)
        retain(lw, tuple, encodings_of(inst->type));
    return tuple;
}

static void lower_step_of_walk(Lowering *lw, const Inst *inst)
{
    if (inst->has_flat_entries ||
        (inst->op == IR_ENTRY && !inst->records && inst->index == ENTRY_IN_SLOT))
        lower_map_walk(lw, inst);
    else
        (inst->records ? lower_on_fields : lower_iteration)(lw, inst);
}

static void lower_copies_back(Lowering *lw, const Inst *inst)
{
    define_truth(lw, inst,
                 call_runtime(lw, RT_COPIES_BACK,
                              VALUES(operand_word(lw, inst, 0), constant(lw, inst->index))));
}

static void lower_refresh(Lowering *lw, const Inst *inst)
{
    call_runtime(lw, RT_FILL_PLACE,
                 VALUES(value_as(lw, ir_operand(inst, 0), REPR_PLACE), operand_word(lw, inst, 1)));
}

static void lower_for_debugger(Lowering *lw, const Inst *inst)
{
    LLVMValueRef access = inst->op == IR_SHOW
                              ? LLVMBuildStore(lw->builder, operand_word(lw, inst, 0),
                                               lw->locals[inst->variable->index])
                              : LLVMBuildLoad2(lw->builder, lw->i64, lw->scratch, "");
    LLVMSetVolatile(access, true);
}

void lower_instruction(Lowering *lw, const Inst *inst)
{
    if (lower_shaped_walk(lw, inst))
        return;
    switch (inst->op) {
    case IR_PARAMETER:
        lower_parameter(lw, inst);
        break;
    case IR_PEEK_GLOBAL:
    case IR_FETCH_GLOBAL:
    case IR_TAKE_GLOBAL:
    case IR_PUT_GLOBAL:
    case IR_LEND_GLOBAL:
        lower_global(lw, inst);
        break;
    case IR_BUILTIN:
    case IR_TUPLE:
    case IR_NEW_SET:
    case IR_PLACE:
    case IR_TAKE:
    case IR_PUT:
        lower_with_paths(lw, inst);
        break;
    case IR_PROBE:
        if (!ir_is_unbuilt(inst))
            lower_with_paths(lw, inst);
        break;
    case IR_CALL:
        lower_call(lw, inst);
        break;
    case IR_CALL_VALUE:
    case IR_TRIAL:
        lower_call_through_value(lw, inst);
        break;
    case IR_COPIES_BACK:
        lower_copies_back(lw, inst);
        break;
    case IR_RUNS:
        define_value(lw, inst, runs(lw, inst), REPR_BOOLEAN);
        break;
    case IR_CAPTURED:
        define_value(lw, inst, captured(lw, inst), REPR_WORD);
        break;
    case IR_FITS:
        define_value(lw, inst, fits(lw, inst), REPR_BOOLEAN);
        break;
    case IR_WINDOW:
        lower_window(lw, inst);
        break;
    case IR_MORE:
        define_value(lw, inst, has_more(lw, inst), REPR_BOOLEAN);
        break;
    case IR_WALKER:
    case IR_EXTENT:
    case IR_ITEM:
    case IR_ENTRY:
    case IR_ADVANCE:
        lower_step_of_walk(lw, inst);
        break;
    case IR_HAS_SLOTS:
    case IR_NEXT_SLOT:
        lower_map_walk(lw, inst);
        break;
    case IR_FIELD:
    case IR_TAKE_FIELD:
    case IR_IS_RECORD:
    case IR_PART:
        lower_on_fields(lw, inst);
        break;
    case IR_BITS:
        lower_bit_step(lw, inst);
        break;
    case IR_BITS_OF_SET:
        lower_bits_of_set(lw, inst);
        break;
    case IR_SET_OF_BITS:
        lower_set_of_bits(lw, inst);
        break;
    case IR_REFRESH:
        lower_refresh(lw, inst);
        break;
    case IR_DETACH:
        lower_as_call(lw, inst,
                      builtin_has(inst->builtin, STORES_IMAGE) ? RT_DETACH_IMAGE : RT_DETACH);
        break;
    case IR_RETAIN:
    case IR_RELEASE:
        lower_counting(lw, inst);
        break;
    case IR_DISMANTLE:
        lower_dismantling(lw, inst);
        break;
    case IR_SHOW:
    case IR_STEP:
        lower_for_debugger(lw, inst);
        break;
    case IR_POLL:
        poll(lw);
        break;
    case IR_START:
        define_truth(lw, inst, call_runtime(lw, RT_MODULE_START, VALUES(module_descriptor(lw))));
        start_tasks(lw, value_as(lw, inst, REPR_BOOLEAN));
        break;
    case IR_TASK:
    case IR_CLOCK:
    case IR_DEADLINE:
    case IR_IS_DUE:
    case IR_IS_IMPATIENT:
    case IR_HAS_LASTED:
    case IR_DEPTH:
    case IR_IS_ABOVE_MARK:
    case IR_SET_MARK:
    case IR_IS_RECALLED:
    case IR_STRIP_END:
    case IR_LESS_CURSOR:
        lower_task_step(lw, inst);
        break;
    default: /* a RESULT is defined with its instruction, and a KEEP needs no code */
        break;
    }
}
