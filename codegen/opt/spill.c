/* Each call sets the global to om, and on return puts back what it held, so recursion works. That
 * is valid unless a call can end in a fault and an outer call of the same routine then go on: under
 * a trial, or under a C function that calls back. The main program is called only once. */
#include "codegen/opt/spill.h"

static bool can_go_on_after_fault(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        if (function->is_trial)
            return true;
    FOR_EACH (routine, module->program->routines)
        if (routine->linkage == LINK_IMPORTED)
            return true;
    return module->options.recoverable;
}

bool can_spill_variables(const Function *function)
{
    enum { FEWEST_VARIABLES = 200 }; /* fewer cannot cost much */
    return function->routine->locals.count << function->module->options.shrinking >=
               FEWEST_VARIABLES &&
           !function->module->options.debug_info &&
           (function->id == 0 || !can_go_on_after_fault(function->module));
}

static Inst *access_before(Inst *next, Op op, uint32_t global, Inst *value)
{
    Inst *access = ir_inst_new(next->block->function, op, 0, value != NULL, &value);
    access->index = global;
    return ir_insert_before(next, access);
}

/* `end` is NULL if the function never returns. */
static uint32_t add_global(const Variable *variable, Inst *start, Inst *end)
{
    Function *function = start->block->function;
    IrModule *module = function->module;
    uint32_t global = module->globals.count;
    PUSH(module->arena, module->globals,
         (Global){.variable = variable, .slot.type = type_of_kinds(TY_ANY)});
    ir_remark(module, variable->span,
              "the budget for keeping variables in registers ran out, so this is kept as a global");
    if (function->id == 0)
        return global;
    Inst *outer = access_before(start, IR_GET_GLOBAL, global, NULL);
    access_before(start, IR_SET_GLOBAL, global, ir_word(module, SETL_OM));
    if (end)
        access_before(end, IR_SET_GLOBAL, global, outer);
    return global;
}

void spill_variables(Function *function, const bool *is_spilled)
{
    Inst *start = function->blocks.items[0]->first, *end = NULL;
    while (start->op == IR_PARAMETER)
        start = start->next;
    FOR_EACH (block, function->blocks)
        end = block->last->op == IR_RETURN ? block->last : end;

    uint32_t *globals = NEW_ARRAY(function->module->scratch, uint32_t, function->variable_count);
    FOR_EACH (local, function->routine->locals)
        if (is_spilled[local_at])
            globals[local_at] = add_global(local, start, end);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if ((inst->op == IR_GET || inst->op == IR_SET) && is_spilled[inst->index]) {
                inst->op = inst->op == IR_GET ? IR_GET_GLOBAL : IR_SET_GLOBAL;
                inst->index = globals[inst->index];
            }
}
