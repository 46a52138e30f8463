#include "codegen/parallel/assembler.h"

Assembler begin_function(const Function *around, TaskRole role)
{
    Function *function = ir_function_new(around->module, around->routine);
    function->task_role = role;
    function->variable_count = around->routine->locals.count;
    return (Assembler){function, ir_block_new(function)};
}

Inst *put_parameter(Assembler *a)
{
    Function *function = a->function;
    Block *entry = function->blocks.items[0];
    Inst *parameter = ir_inst_new(function, IR_PARAMETER, 0, 0, NULL);
    parameter->index = function->parameters.count;
    PUSH(function->module->arena, function->parameters, (Slot){.type = parameter->type});
    return entry->first ? ir_insert_before(entry->first, parameter) : ir_append(entry, parameter);
}

void put_return(Assembler *a, InstList results)
{
    Function *function = a->function;
    ir_end_block(a->block, ir_inst_new(function, IR_RETURN, 0, results.count, results.items), NULL,
                 NULL);
    while (function->results.count < results.count)
        PUSH(function->module->arena, function->results, (Slot){.type = type_of_kinds(TY_ANY)});
}

Inst *put(Assembler *a, Op op, uint32_t index, size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(a->function, op, 0, count, operands);
    inst->index = index;
    return ir_append(a->block, inst);
}

Inst *put_builtin(Assembler *a, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst = put(a, IR_BUILTIN, 0, count, operands);
    inst->builtin = builtin;
    inst->type = type_of_column(builtins[builtin].result);
    return inst;
}

Inst *put_typed(Assembler *a, BuiltinId builtin, const Type *type, size_t count,
                Inst *const *operands)
{
    Inst *inst = put_builtin(a, builtin, count, operands);
    inst->expected = inst->type = type;
    return inst;
}

Inst *put_known(Assembler *a, Inst *value, const Type *type)
{
    return put_typed(a, BI_KNOWN, type, 1, &value);
}

Inst *put_copy(Assembler *a, const Inst *original)
{
    Inst *copy = ir_inst_new(a->function, original->op, 0, 0, NULL), blank = *copy;
    *copy = *original;
    copy->id = blank.id;
    copy->uses = blank.uses;
    return ir_append(a->block, copy);
}

uint32_t new_variable(Assembler *a, Inst *initial)
{
    return ir_add_variable(a->block, initial);
}

Inst *put_get(Assembler *a, uint32_t variable)
{
    return ir_append(a->block, ir_new_get(a->function, variable, NULL));
}

void put_set(Assembler *a, uint32_t variable, Inst *value)
{
    ir_append(a->block, ir_new_set(a->function, variable, value));
}

void put_jump(Assembler *a, Block *to)
{
    ir_jump(a->block, to);
}

void put_branch(Assembler *a, Inst *condition, Block *then, Block *otherwise)
{
    ir_end_block(a->block, ir_inst_new(a->function, IR_BRANCH, 0, 1, &condition), then, otherwise);
}

void put_require(Assembler *a, Inst *condition, Block *otherwise)
{
    Block *next = ir_block_new(a->function);
    put_branch(a, condition, next, otherwise);
    a->block = next;
}

Block *put_label(Assembler *a)
{
    Block *next = ir_block_new(a->function);
    put_jump(a, next);
    return a->block = next;
}

Inst *put_stepped(Assembler *a, Inst *start, Inst *rounds, int64_t step)
{
    Inst *distance =
        step == 1 ? rounds : put_builtin(a, BI_MULTIPLY, OPERANDS(rounds, small_in(a, step)));
    Inst *sum = put_builtin(a, BI_ADD, OPERANDS(start, distance));
    sum->is_cold = true;
    distance->is_cold |= distance != rounds;
    return sum;
}

Inst *put_stridden(Assembler *a, const Inst *stride, Inst *start, Inst *rounds, Inst *step)
{
    Inst *distance = put_builtin(a, BI_MULTIPLY, OPERANDS(rounds, step));
    Inst *end = put_builtin(a, stride->builtin == BI_SUBTRACT ? BI_SUBTRACT : BI_ADD,
                            OPERANDS(start, distance));
    end->is_cold = distance->is_cold = true;
    return end;
}
