/* Makes functions of the arms of a huge routine's branches. An arm that never runs then costs no
 * machine code, and no later stage meets a function too large for it. Faults do not show the call.
 */
#include "codegen/opt/passes.h"

enum { HUGE_SIZE = 5000, MIN_ARM_SIZE = 8, MAX_ARM_SIZE = 2500 };

typedef struct {
    Block *first, *exit;
    BlockList blocks;
} Region;

typedef LIST(Region) Regions;

/* Gives false if the blocks that `block` dominates do not all leave by one exit. */
static bool gather_blocks(Region *arm, Block *block)
{
    PUSH(block->function->module->scratch, arm->blocks, block);
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        Block *next = block->successors[i];
        if (cfg_dominates(arm->first, next))
            continue;
        if (arm->exit && arm->exit != next)
            return false;
        arm->exit = next;
    }
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        if (!gather_blocks(arm, child))
            return false;
    return block->last->op != IR_RETURN;
}

static void find_arms(Block *block, const uint32_t *sizes, Regions *arms)
{
    Region arm = {.first = block};
    bool is_arm = block->predecessors.count == 1 && block->predecessors.items[0]->successors[1];
    if (sizes[block->id] < MIN_ARM_SIZE)
        return;
    if (is_arm && sizes[block->id] <= MAX_ARM_SIZE && gather_blocks(&arm, block) && arm.exit) {
        PUSH(block->function->module->scratch, *arms, arm);
        return;
    }
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        find_arms(child, sizes, arms);
}

typedef struct {
    const Region *arm;
    Function *part;
    Inst *call;
} Outliner;

/* The value as the new function sees it: one from outside the arm becomes a parameter. */
static Inst *seen_inside(const Outliner *o, Inst *value)
{
    if (ir_is_constant(value) || value->block->function == o->part)
        return value;
    Block *entry = o->part->blocks.items[0];
    FOR_EACH_INST (parameter, entry)
        if (parameter->op == IR_PARAMETER && ir_operand(o->call, parameter->index) == value)
            return parameter;
    Inst *parameter = ir_insert_before(entry->last, ir_inst_new(o->part, IR_PARAMETER, 0, 0, NULL));
    parameter->index = o->call->uses.count;
    parameter->type = value->type;
    parameter->named = value->named;
    ir_add_operand(o->part, o->call, value);
    PUSH(o->part->module->arena, o->part->parameters, (Slot){.type = value->type});
    return parameter;
}

static void add_result(Function *part, Inst *end, Inst *value)
{
    ir_add_operand(part, end, value);
    PUSH(part->module->arena, part->results, (Slot){.type = value->type});
}

/* What the arm gave to each of the exit's phis, the call gives now. */
static void return_to_exit(const Outliner *o, Block *calling)
{
    Block *exit = o->arm->exit, *last = ir_block_new(o->part);
    Inst *end = ir_inst_new(o->part, IR_RETURN, 0, 0, NULL);
    add_result(o->part, end, ir_word(o->part->module, SETL_OM));
    FOR_EACH_PHI (phi, exit) {
        Inst *inner = ir_append(last, ir_inst_new(o->part, IR_PHI, 0, 0, NULL));
        inner->type = phi->type;
        FOR_EACH (block, o->arm->blocks)
            if (block->successors[0] == exit || block->successors[1] == exit)
                ir_add_operand(o->part, inner, ir_operand(phi, ir_predecessor_index(exit, block)));
        Inst *result =
            ir_append(calling, ir_inst_new(calling->function, IR_RESULT, 0, 1, &o->call));
        result->index = end->uses.count;
        result->type = phi->type;
        add_result(o->part, end, inner);
        ir_add_operand(calling->function, phi, result);
    }
    ir_jump(calling, exit);
    ir_end_block(last, end, NULL, NULL);
    FOR_EACH (block, o->arm->blocks) {
        Block *successors[] = {block->successors[0], block->successors[1]};
        if (successors[0] != exit && successors[1] != exit)
            continue;
        ir_remove_edge(block, exit);
        successors[successors[1] == exit] = last;
        memcpy((void *)block->successors, (void *)successors, sizeof successors);
        PUSH(o->part->module->arena, last->predecessors, block);
    }
}

static void outline(Function *function, const Region *arm)
{
    IrModule *module = function->module;
    Outliner o = {arm, ir_function_new(module, function->routine),
                  ir_inst_new(function, IR_CALL, 0, 0, NULL)};
    o.part->is_part = true;
    o.call->callee = o.part;
    Block *branching = arm->first->predecessors.items[0];
    Block *calling = ir_split_edge(branching, branching->successors[1] == arm->first);
    ir_reopen_block(calling);
    ir_append(calling, o.call);
    ir_jump(ir_block_new(o.part), arm->first);

    FOR_EACH (block, arm->blocks) {
        block->function = o.part;
        PUSH(module->arena, o.part->blocks, block);
    }
    return_to_exit(&o, calling);
    FOR_EACH (block, o.part->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                inst->uses.items[use_at].value = seen_inside(&o, use.value);
    cfg_analyse(o.part);
    tidy_flow(o.part);
}

static void outline_arms_of(Function *function)
{
    uint32_t *sizes = NEW_ARRAY(function->module->scratch, uint32_t, function->blocks.count);
    for (size_t id = function->blocks.count; --id;) {
        const Block *block = function->blocks.items[id];
        sizes[id] += block->last->id - block->first->id;
        sizes[block->dominator->id] += sizes[id];
    }
    Regions arms = {0};
    find_arms(function->blocks.items[0], sizes, &arms);
    FOR_EACH (arm, arms)
        outline(function, &arm);

    uint32_t kept = 0;
    FOR_EACH (block, function->blocks)
        if (block->function == function)
            function->blocks.items[kept++] = block;
    function->blocks.count = kept;
    tidy_flow(function);
}

void outline_arms(IrModule *module)
{
    for (uint32_t id = 0, count = module->functions.count; id < count; id++)
        if (module->functions.items[id]->inst_count > HUGE_SIZE)
            outline_arms_of(module->functions.items[id]);
}
