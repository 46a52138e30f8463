/* Turns variables into SSA values, by Cytron's method. One that is read before it is set is om.
 *
 * The compiler's own variables must be set on every path before they are read.
 *
 * Thousands of variables that meet at one wide join would need phis by the million. Those that the
 * budget has no room for become globals, in a routine for which spill.c says that they can. */
#include "codegen/opt/passes.h"
#include "codegen/opt/spill.h"

/* In operands of phis. */
enum { FREE_OPERANDS = 64, OPERANDS_PER_SETTER = 8, SPARE_OPERANDS = 50000 };

typedef struct {
    BlockList setters;
    Block *scope;     /* dominates every access */
    const Type *type; /* of its reads, if one of them looks past its own block */
    const Variable *named;
    bool is_cache;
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
    uint32_t spillable; /* the variables before this one */
    bool *is_spilled;   /* by variable; NULL if none is */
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
    variable->is_cache |= inst->is_cache;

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
    FOR_EACH_BLOCK (join, p->function)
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
    phi->is_cache = p->variables[variable].is_cache;
    phi->type = p->variables[variable].type;
    for (size_t i = 0; i < block->predecessors.count; i++)
        ir_add_operand(p->function, phi, p->om);
    ir_insert_before(block->first, phi);
}

/* Adds to the variable's setters the joins that need a phi, and gives their operands. Stops once
 * those are more than `most`. */
static uint64_t find_joins(Promotion *p, VariableInfo *variable, const BlockList *frontiers,
                           VariableInfo **last_placed, uint64_t most)
{
    uint64_t operands = 0;
    FOR_EACH (setter, variable->setters)
        FOR_EACH (join, frontiers[setter->id]) {
            if (last_placed[join->id] == variable || join == variable->scope ||
                !cfg_dominates(variable->scope, join))
                continue;
            last_placed[join->id] = variable;
            PUSH(p->scratch, variable->setters, join);
            operands += join->predecessors.count;
            if (operands > most)
                return operands;
        }
    return operands;
}

static void place_phis(Promotion *p)
{
    Function *function = p->function;
    BlockList *frontiers = dominance_frontiers(p);
    VariableInfo **last_placed = NEW_ARRAY(p->scratch, VariableInfo *, function->blocks.count);
    unsigned shrinking = function->module->options.shrinking;
    uint64_t spare = SPARE_OPERANDS >> shrinking;
    for (uint32_t index = 0; index < function->variable_count; index++) {
        VariableInfo *variable = &p->variables[index];
        if (!variable->type)
            continue;
        uint32_t first_join = variable->setters.count;
        uint64_t earned = (FREE_OPERANDS + (uint64_t)first_join * OPERANDS_PER_SETTER) >> shrinking;
        uint64_t most = index < p->spillable ? earned + spare : UINT64_MAX;
        uint64_t operands = find_joins(p, variable, frontiers, last_placed, most);
        if (operands > most) {
            if (!p->is_spilled)
                p->is_spilled = NEW_ARRAY(p->scratch, bool, function->variable_count);
            p->is_spilled[index] = true;
            spare = 0;
            continue;
        }
        if (operands > earned && most != UINT64_MAX)
            spare -= operands - earned;
        for (uint32_t i = first_join; i < variable->setters.count; i++)
            add_phi(p, variable->setters.items[i], index);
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
        } else {
            ir_resolve_operands(inst);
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

static void promote(Function *function, uint32_t spillable)
{
    Arena *scratch = function->module->scratch;
    Promotion p = {function,
                   scratch,
                   NEW_ARRAY(scratch, VariableInfo, function->variable_count),
                   function->inst_count,
                   .om = ir_word(function->module, SETL_OM),
                   .spillable = spillable};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_GET || inst->op == IR_SET)
                note_access(&p, block, inst);
    place_phis(&p);
    if (p.is_spilled)
        spill_variables(function, p.is_spilled);
    rename_in(&p, function->blocks.items[0]);
    function->variable_count = function->routine->locals.count;
}

/* Only here are the variables the routine's own, and globals not yet placed. The code is at
 * its largest, so no walk over it is made that can be spared. */
void build_first_ssa(Function *function)
{
    cfg_analyse_blocks(function);
    promote(function, can_spill_variables(function) ? function->routine->locals.count : 0);
    tidy_and_compact(function);
}

void build_ssa(Function *function)
{
    cfg_analyse(function);
    promote(function, 0);
    tidy_flow(function);
}
