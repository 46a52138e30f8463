/* A small recursive routine may do so little in a call that looks at the clock, and ways round its
 * rounds, would slow it by a sixth. So its series are given to a *twin*, and the routine itself
 * only begins with one comparison. It passes its call on to the twin if that is the highest on the
 * stack since the last beat, as the next call of each level that has lasted is.
 *
 * Either may take any call, since they do the same. The call of the twin has no site, so a fault
 * does not show it. */
#include "codegen/parallel/series.h"

enum { LARGEST_TWIN = 1000 }; /* in instructions */

/* A twin's loops get no tasks, so none may be a nest or make a long call. */
static bool suits_twin(const Survey *survey, const Function *function)
{
    if (function->inst_count > LARGEST_TWIN || function->is_trial || function->is_part)
        return false;
    uint32_t calls = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (block->loop && (block->loop->parent ||
                                (touches_of_call(survey, inst) && is_open_ended(survey, inst))))
                return false;
            calls += may_be_round(survey, inst) && is_recursive_call(survey, inst);
        }
    return calls > 1;
}

/* Until it is adopted it has the function's id, by which the survey knows it. */
Function *twin_or_self(const Survey *survey, Function *function)
{
    if (!suits_twin(survey, function))
        return function;
    Function *twin = ir_clone_function(function);
    function->module->functions.count--;
    twin->id = function->id;
    twin->task_role = OFFERS_TASK;
    FOR_EACH (block, function->blocks)
        twin->blocks.items[block_at]->heat = block->heat;
    cfg_analyse(twin);
    return twin;
}

/* One that is not used may have been dropped. */
static Inst *parameter_of(Function *function, uint32_t index)
{
    Block *entry = function->blocks.items[0];
    FOR_EACH_INST (inst, entry)
        if (inst->op == IR_PARAMETER && inst->index == index)
            return inst;
    Inst *parameter = ir_inst_new(function, IR_PARAMETER, 0, 0, NULL);
    parameter->index = index;
    parameter->type = function->parameters.items[index].type;
    return ir_insert_before(entry->first, parameter);
}

/* The twin will do it again, with the parameters as they were. */
static bool can_do_twice(const Inst *inst)
{
    return inst->op == IR_PARAMETER ||
           (ir_is_repeatable(inst) && !type_may_be(inst->type, TY_CONTAINER)) ||
           inst->op == IR_PEEK_GLOBAL;
}

static bool has_call(const Block *top)
{
    FOR_EACH_INST (inst, top)
        if (inst->op == IR_CALL || inst->op == IR_CALL_VALUE)
            return true;
    for (const Block *block = top->first_dominated; block; block = block->next_dominated)
        if (has_call(block))
            return true;
    return false;
}

/* It comes after the tests for base cases, which then need no frame. */
static Inst *place_of_comparison(Block *block)
{
    for (Inst *inst = block->first; inst != block->last; inst = inst->next)
        if (!can_do_twice(inst))
            return inst;
    Block *arm = NULL;
    for (Block *below = block->first_dominated; below; below = below->next_dominated)
        if (has_call(below)) {
            if (arm || below->predecessors.count > 1 || below->loop)
                return block->last;
            arm = below;
        }
    return arm ? place_of_comparison(arm) : block->last;
}

/* The twin's results are the function's own, and so have their types. */
static void pass_on(Assembler *a, Function *twin)
{
    Inst *result = put(a, IR_CALL, 0, 0, NULL);
    for (uint32_t i = 0; i < twin->parameters.count; i++)
        ir_add_operand(a->function, result, parameter_of(a->function, i));
    result->callee = twin;
    for (uint32_t i = 1; i < twin->results.count; i++)
        put(a, IR_RESULT, i, 1, &result);
    InstList results = {0};
    FOR_EACH (slot, twin->results) {
        PUSH(twin->module->scratch, results, put_known(a, result, slot.type));
        result = result->next;
    }
    put_return(a, results);
}

void adopt_twin(Function *twin, uint32_t task)
{
    IrModule *module = twin->module;
    Function *function = module->functions.items[twin->id];
    twin->id = module->functions.count;
    PUSH(module->arena, module->functions, twin);
    Inst *next = place_of_comparison(function->blocks.items[0]);
    note_rewrite_at(module, REWRITE_TWIN, ir_site_span(module, module->tasks.items[task].site));
    Assembler a = {function, next->block};
    Block *plain = ir_split_before(next);
    Inst *depth = put(&a, IR_DEPTH, 0, 0, NULL);
    put_require(&a,
                module->options.splits_always ? put(&a, IR_IS_IMPATIENT, task, 0, NULL)
                                              : put(&a, IR_IS_ABOVE_MARK, task, 1, &depth),
                plain);
    put(&a, IR_SET_MARK, task, 1, &depth);
    pass_on(&a, twin);
    function->has_stale_types = true;
}
