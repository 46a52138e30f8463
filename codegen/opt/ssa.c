/* Turns variables into SSA values, by Cytron's method. One that is read before it is set is om.
 *
 * The compiler's own variables must be set on every path before they are read. */
#include "codegen/opt/passes.h"

typedef struct {
    BlockList setters;
    Block *scope;     /* dominates every access */
    const Type *type; /* of its reads, if one of them looks past its own block */
    const Variable *named;
    Inst *current;
} VariableInfo;

typedef struct {
    VariableInfo *variable;
    Inst *value;
} Shadowed;

typedef struct {
    Function *function;
    Arena *scratch;
    VariableInfo *variables;
    uint32_t first_new_id; /* phis from here on stand for the variable at their `index` */
    Inst *om;
    LIST(Shadowed) shadowed;
} Promotion;

static void note_access(Promotion *p, Block *block, const Inst *inst)
{
    VariableInfo *variable = &p->variables[inst->index];
    BlockList *setters = &variable->setters;
    bool is_set_here = setters->count && setters->items[setters->count - 1] == block;
    if (inst->op == IR_SET && !is_set_here)
        PUSH(p->scratch, *setters, block);
    if (inst->op == IR_GET && !is_set_here)
        variable->type = inst->type;
    if (inst->op == IR_GET && inst->named && !variable->named)
        variable->named = inst->named;

    /* The compiler's own variables are set before they are read, so they need no phi outside the
     * code that uses them. A user's may carry a value round an enclosing loop. */
    if (inst->index < p->function->routine->locals.count)
        block = p->function->blocks.items[0];
    if (!variable->scope)
        variable->scope = block;
    while (!cfg_dominates(variable->scope, block))
        variable->scope = variable->scope->dominator;
}

static BlockList *dominance_frontiers(const Promotion *p)
{
    BlockList *frontiers = NEW_ARRAY(p->scratch, BlockList, p->function->blocks.count);
    FOR_EACH (join, p->function->blocks)
        FOR_EACH (predecessor, join->predecessors)
            for (Block *block = predecessor; block != join->dominator; block = block->dominator) {
                BlockList *frontier = &frontiers[block->id];
                if (frontier->count && frontier->items[frontier->count - 1] == join)
                    break;
                PUSH(p->scratch, *frontier, join);
            }
    return frontiers;
}

static void add_phi(Promotion *p, Block *block, uint32_t variable)
{
    Inst *phi = ir_inst_new(p->function, IR_PHI, 0, 0, NULL);
    phi->index = variable;
    phi->named = p->variables[variable].named;
    phi->type = p->variables[variable].type;
    for (size_t i = 0; i < block->predecessors.count; i++)
        ir_add_operand(p->function, phi, p->om);
    ir_insert_before(block->first, phi);
}

static void place_phis(Promotion *p)
{
    BlockList *frontiers = dominance_frontiers(p);
    VariableInfo **last_placed = NEW_ARRAY(p->scratch, VariableInfo *, p->function->blocks.count);
    for (uint32_t index = 0; index < p->function->variable_count; index++) {
        VariableInfo *variable = &p->variables[index];
        if (!variable->type)
            continue;
        FOR_EACH (setter, variable->setters)
            FOR_EACH (join, frontiers[setter->id]) {
                if (last_placed[join->id] == variable || join == variable->scope ||
                    !cfg_dominates(variable->scope, join))
                    continue;
                last_placed[join->id] = variable;
                add_phi(p, join, index);
                PUSH(p->scratch, variable->setters, join);
            }
    }
}

static void assign(Promotion *p, uint32_t index, Inst *value)
{
    VariableInfo *variable = &p->variables[index];
    PUSH(p->scratch, p->shadowed, (Shadowed){variable, variable->current});
    variable->current = value;
}

static Inst *current_value(const Promotion *p, uint32_t index)
{
    return p->variables[index].current ? p->variables[index].current : p->om;
}

static void fill_phis(const Promotion *p, const Block *from, const Block *to)
{
    if (!to || to->first->op != IR_PHI)
        return;
    size_t position = ir_predecessor_index(to, from);
    FOR_EACH_PHI (phi, to)
        if (phi->id >= p->first_new_id)
            ir_set_operand(phi, position, current_value(p, phi->index));
}

static void rename_in(Promotion *p, Block *block)
{
    uint32_t mark = p->shadowed.count;
    FOR_EACH_INST (inst, block) {
        if (inst->op == IR_PHI && inst->id >= p->first_new_id) {
            assign(p, inst->index, inst);
        } else if (inst->op == IR_GET) {
            ir_replace(inst, current_value(p, inst->index));
        } else if (inst->op == IR_SET) {
            ir_resolve_operands(inst);
            assign(p, inst->index, ir_operand(inst, 0));
            ir_remove(inst);
        }
    }
    fill_phis(p, block, block->successors[0]);
    fill_phis(p, block, block->successors[1]);
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        rename_in(p, child);
    while (p->shadowed.count > mark) {
        Shadowed old = p->shadowed.items[--p->shadowed.count];
        old.variable->current = old.value;
    }
}

void build_ssa(Function *function)
{
    Arena *scratch = function->module->scratch;
    cfg_analyse(function);
    Promotion p = {function, scratch, NEW_ARRAY(scratch, VariableInfo, function->variable_count),
                   function->inst_count, .om = ir_word(function->module, SETL_OM)};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_GET || inst->op == IR_SET)
                note_access(&p, block, inst);
    place_phis(&p);
    rename_in(&p, function->blocks.items[0]);
    ir_resolve(function);
    function->variable_count = function->routine->locals.count;
    tidy_flow(function);
}
