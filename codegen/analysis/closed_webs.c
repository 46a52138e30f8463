#include "codegen/analysis/closed_webs.h"

/* Those of values are by id. */
typedef struct {
    SetWeb *values, *parameters, *results;
} FunctionWebs;

struct SetWebs {
    FunctionWebs *functions;
    SetWeb *globals;
};

static SetWeb *leader_of(SetWeb *web)
{
    for (; web->leader; web = web->leader)
        if (web->leader->leader)
            web->leader = web->leader->leader;
    return web;
}

SetWeb *web_of(const SetWebs *webs, const Inst *value)
{
    return leader_of(&webs->functions[value->block->function->id].values[value->id]);
}

void join_web(const SetWebs *webs, SetWeb *web, const Inst *value)
{
    web = leader_of(web);
    if (ir_is_constant(value)) {
        web->is_open |= !ir_is_word(value, SETL_OM) && !ir_is_word(value, SETL_EMPTY_SET);
        return;
    }
    SetWeb *other = web_of(webs, value);
    web->is_open |= other->is_open;
    if (other != web)
        other->leader = web;
}

static bool is_plain_call(const Inst *inst)
{
    return inst->op == IR_CALL && !inst->spreads;
}

bool copies_operands(const Inst *inst)
{
    return inst->op == IR_PHI || inst->op == IR_RETURN || inst->op == IR_KEEP ||
           is_plain_call(inst) || ir_op_has(inst, OP_WRITES_SLOT);
}

bool gives_copy(const Inst *inst)
{
    return inst->op == IR_PHI || inst->op == IR_PARAMETER || ir_op_has(inst, OP_READS_SLOT) ||
           is_plain_call(inst->op == IR_RESULT ? ir_operand(inst, 0) : inst);
}

static SetWeb *destination(const SetWebs *webs, const Inst *inst, size_t index)
{
    if (inst->op == IR_CALL)
        return &webs->functions[inst->callee->id].parameters[index];
    if (inst->op == IR_RETURN)
        return &webs->functions[inst->block->function->id].results[index];
    return ir_op_has(inst, OP_WRITES_SLOT) ? &webs->globals[inst->index] : web_of(webs, inst);
}

static SetWeb *source(const SetWebs *webs, const Inst *inst)
{
    const Inst *call = inst->op == IR_RESULT ? ir_operand(inst, 0) : inst;
    if (call->op == IR_CALL)
        return &webs->functions[call->callee->id].results[call == inst ? 0 : inst->index];
    if (inst->op == IR_PARAMETER)
        return &webs->functions[inst->block->function->id].parameters[inst->index];
    return inst->op == IR_PHI ? web_of(webs, inst) : &webs->globals[inst->index];
}

static void open_signature(const SetWebs *webs, const Function *function)
{
    const FunctionWebs *own = &webs->functions[function->id];
    for (size_t i = 0; i < function->parameters.count; i++)
        leader_of(&own->parameters[i])->is_open = true;
    for (size_t i = 0; i < function->results.count; i++)
        leader_of(&own->results[i])->is_open = true;
}

static void follow(const SetWebs *webs, const Inst *inst)
{
    if (copies_operands(inst) && inst->op != IR_KEEP)
        FOR_EACH (use, inst->uses)
            join_web(webs, destination(webs, inst, use_at), use.value);
    if (gives_copy(inst))
        join_web(webs, source(webs, inst), inst);
    if (inst->op == IR_TRIAL || (inst->op == IR_CALL && !is_plain_call(inst)))
        open_signature(webs, inst->callee);
}

SetWebs *find_set_webs(IrModule *module)
{
    Arena *scratch = module->scratch;
    SetWebs *webs = NEW(scratch, SetWebs);
    *webs = (SetWebs){NEW_ARRAY(scratch, FunctionWebs, module->functions.count),
                      NEW_ARRAY(scratch, SetWeb, module->globals.count)};
    FOR_EACH (global, module->globals)
        webs->globals[global_at].is_open = global.role != GLOBAL_VARIABLE ||
                                           module->options.recoverable ||
                                           global.variable->linkage != LINK_PRIVATE;
    FOR_EACH (function, module->functions) {
        webs->functions[function->id] =
            (FunctionWebs){NEW_ARRAY(scratch, SetWeb, function->inst_count),
                           NEW_ARRAY(scratch, SetWeb, function->parameters.count),
                           NEW_ARRAY(scratch, SetWeb, function->results.count)};
        if (function->is_open || function->is_sealed)
            open_signature(webs, function);
    }
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                follow(webs, inst);
    return webs;
}
