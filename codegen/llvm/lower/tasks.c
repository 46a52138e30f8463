/* A module's table of tasks, and the looks that a loop takes at the clock. */
#include "codegen/llvm/lower/tasks.h"

#include "codegen/llvm/lower/linkage.h"
#include "runtime/parallel/task.h"

static LLVMTypeRef task_type(Lowering *lw)
{
    LLVMTypeRef fields[] = {lw->i64, lw->i64, lw->i64, lw->ptr, lw->ptr, lw->ptr, lw->i32,
                            lw->i32, lw->i32, lw->i32, lw->i64, lw->ptr, lw->i64};
    _Static_assert(sizeof(SetlTask) == 11 * sizeof(Value), "a field is missing here");
    return LLVMStructTypeInContext(lw->context, fields, COUNT_OF(fields), false);
}

static LLVMValueRef task_table(Lowering *lw)
{
    const char *symbol = arena_format(lw->arena, "%stasks", lw->unit->prefix);
    LLVMValueRef table = LLVMGetNamedGlobal(lw->llvm, symbol);
    if (!table) {
        table =
            LLVMAddGlobal(lw->llvm, LLVMArrayType2(task_type(lw), lw->module->tasks.count), symbol);
        keep_within_module(lw, table);
    }
    return table;
}

static LLVMValueRef slot_list(Lowering *lw, const Task *task)
{
    LLVMValueRef *slots = NEW_ARRAY(lw->arena, LLVMValueRef, task->slots.count);
    FOR_EACH (global, task->slots)
        slots[global_at] = global_slot(lw, global);
    return private_constant(lw, LLVMConstArray2(lw->ptr, slots, task->slots.count));
}

static LLVMValueRef code_of(Lowering *lw, const Function *run)
{
    if (!run || lw->unit->tier != TIER_WHOLE)
        return LLVMConstNull(lw->ptr);
    return lw->functions[run->id] ? lw->functions[run->id] : declare_function(lw, run);
}

LLVMValueRef define_tasks(Lowering *lw)
{
    if (!lw->module->tasks.count)
        return LLVMConstNull(lw->ptr);
    LLVMValueRef *rows = NEW_ARRAY(lw->arena, LLVMValueRef, lw->module->tasks.count);
    FOR_EACH (task, lw->module->tasks) {
        LLVMValueRef fields[] = {constant(lw, SETL_FIRST_PATIENCE),
                                 constant(lw, 0),
                                 constant(lw, 0),
                                 code_of(lw, task.run),
                                 module_descriptor(lw),
                                 LLVMConstNull(lw->ptr),
                                 LLVMConstInt(lw->i32, task.site, false),
                                 LLVMConstInt(lw->i32, task.flags, false),
                                 LLVMConstInt(lw->i32, task.work, false),
                                 LLVMConstInt(lw->i32, task.run ? task.run->id : 0, false),
                                 constant(lw, (uint64_t)task.step),
                                 slot_list(lw, &task),
                                 constant(lw, task.slots.count)};
        rows[task_at] = LLVMConstStructInContext(lw->context, fields, COUNT_OF(fields), false);
    }
    LLVMSetInitializer(task_table(lw),
                       LLVMConstArray2(task_type(lw), rows, lw->module->tasks.count));
    return task_table(lw);
}

void start_tasks(Lowering *lw, LLVMValueRef is_new)
{
    if (!lw->module->tasks.count)
        return;
    LLVMBasicBlockRef after = add_block(lw, "");
    go_on_if(lw, is_new, after, false);
    call_runtime(lw, RT_TASKS_START, VALUES(module_descriptor(lw)));
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, after);
}

static LLVMValueRef task_at(Lowering *lw, uint32_t number)
{
    return field(lw, task_table(lw), number * sizeof(SetlTask));
}

static LLVMValueRef load_afresh(Lowering *lw, LLVMTypeRef type, LLVMValueRef pointer)
{
    LLVMValueRef value = load(lw, type, pointer, SORT_FREE_LIST);
    LLVMSetVolatile(value, true);
    return value;
}

static LLVMValueRef read_clock(Lowering *lw)
{
    return load_afresh(lw, lw->i64, runtime_data(lw, RT_TICKS));
}

static bool has_alarm(const Lowering *lw, const Inst *step)
{
    return lw->module->tasks.items[step->index].flags & TASK_HAS_ALARM;
}

static LLVMValueRef alarm_of(Lowering *lw, const Inst *step)
{
    return field(lw, task_at(lw, step->index), offsetof(SetlTask, alarm));
}

static LLVMValueRef deadline(Lowering *lw, const Inst *inst)
{
    LLVMValueRef task = task_at(lw, inst->index);
    if (!has_alarm(lw, inst))
        return binary(lw, LLVMAdd, operand_word(lw, inst, 0),
                      load(lw, lw->i64, task, SORT_UNKNOWN));
    store(lw, load_afresh(lw, lw->i64, field(lw, task, offsetof(SetlTask, first_alarm))),
          alarm_of(lw, inst), SORT_FREE_LIST);
    return constant(lw, 0);
}

static LLVMValueRef is_due(Lowering *lw, const Inst *inst)
{
    if (!has_alarm(lw, inst))
        return compare(lw, LLVMIntSGE, read_clock(lw), operand_word(lw, inst, 0));
    LLVMValueRef alarm = load_afresh(lw, lw->i64, alarm_of(lw, inst));
    return compare_to(lw, LLVMIntNE, binary_by(lw, LLVMAnd, alarm, ALARM_RINGS), 0);
}

/* Our own code generators do not know the intrinsic, which spares the frame a slot. */
static LLVMValueRef place_in_frame(Lowering *lw)
{
    static const char name[] = "llvm.frameaddress";
    if (lw->unit->tier == TIER_QUICK || lw->unit->tier == TIER_WARM)
        return add_local(lw, lw->i64);
    LLVMValueRef code = LLVMGetIntrinsicDeclaration(
        lw->llvm, LLVMLookupIntrinsicID(name, strlen(name)), &lw->ptr, 1);
    return LLVMBuildCall2(lw->builder, LLVMGlobalGetValueType(code), code,
                          (LLVMValueRef[]){LLVMConstNull(lw->i32)}, 1, "");
}

/* With no patience, the next call at this depth is above it too. */
static void set_mark(Lowering *lw, const Inst *inst)
{
    LLVMValueRef patience = load_afresh(lw, lw->i64, task_at(lw, inst->index));
    LLVMValueRef below = binary_by(lw, LLVMSub, operand_word(lw, inst, 0), 1);
    store(lw, binary(lw, LLVMAdd, below, patience), alarm_of(lw, inst), SORT_FREE_LIST);
}

/* A mask is one strip. */
static LLVMValueRef end_of_strip(Lowering *lw, const Inst *inst)
{
    LLVMValueRef cursor = operand_word(lw, inst, 1);
    LLVMValueRef is_mask = has_encoding(lw, operand_word(lw, inst, 0),
                                        encodings_of_use(&inst->uses.items[0]), AS_ANY_MASK);
    LLVMValueRef is_last =
        binary(lw, LLVMOr, is_mask, compare_to(lw, LLVMIntULE, cursor, inst->index));
    return choose(lw, is_last, constant(lw, 0), binary_by(lw, LLVMSub, cursor, inst->index));
}

void lower_task_step(Lowering *lw, const Inst *inst)
{
    switch (inst->op) {
    case IR_TASK:
        define_value(lw, inst,
                     LLVMBuildPtrToInt(lw->builder, task_at(lw, inst->index), lw->i64, ""),
                     REPR_WORD);
        break;
    case IR_CLOCK:
        define_value(lw, inst, has_alarm(lw, inst) ? constant(lw, 0) : read_clock(lw), REPR_WORD);
        break;
    case IR_DEADLINE:
        define_value(lw, inst, deadline(lw, inst), REPR_WORD);
        break;
    case IR_IS_DUE:
        define_value(lw, inst, is_due(lw, inst), REPR_BOOLEAN);
        break;
    case IR_IS_IMPATIENT:
        define_value(
            lw, inst,
            compare_to(lw, LLVMIntEQ, load_afresh(lw, lw->i64, task_at(lw, inst->index)), 0),
            REPR_BOOLEAN);
        break;
    case IR_HAS_LASTED:
        define_value(lw, inst, compare(lw, LLVMIntNE, read_clock(lw), operand_word(lw, inst, 0)),
                     REPR_BOOLEAN);
        break;
    case IR_DEPTH:
        define_value(lw, inst, LLVMBuildPtrToInt(lw->builder, place_in_frame(lw), lw->i64, ""),
                     REPR_WORD);
        break;
    case IR_IS_ABOVE_MARK:
        define_value(lw, inst,
                     compare(lw, LLVMIntUGT, operand_word(lw, inst, 0),
                             load_afresh(lw, lw->i64, alarm_of(lw, inst))),
                     REPR_BOOLEAN);
        break;
    case IR_SET_MARK:
        set_mark(lw, inst);
        break;
    case IR_IS_RECALLED:
        define_value(lw, inst,
                     compare_to(lw, LLVMIntNE,
                                load_afresh(lw, lw->i32, runtime_data(lw, RT_CHUNK_IS_DUE)), 0),
                     REPR_BOOLEAN);
        break;
    case IR_STRIP_END:
        define_value(lw, inst, end_of_strip(lw, inst), REPR_WORD);
        break;
    default:
        define_value(lw, inst,
                     binary(lw, LLVMSub, operand_word(lw, inst, 0), operand_word(lw, inst, 1)),
                     REPR_WORD);
    }
}
