/* A part takes as parameters the values that its blocks used from outside, and gives as further
 * results those that are used outside. Its value is the number of the exit that it left by, or if
 * it has only one, its first result. Where a result does not exist on the way to that exit it is
 * om, and nothing reads it. */
#include "codegen/opt/outline.h"

#include "codegen/opt/passes.h"

typedef struct {
    Function *function;
    Inst *call;
    BlockList landings; /* one for each exit, on the way to `end` */
    Block *end;
    bool has_spare_value;
} Part;

typedef struct {
    Function *whole;
    Arena *scratch;
    uint32_t first_part; /* the id of its function */
    Part *parts;
    Inst **results;    /* by id: how the whole sees a part's value */
    Inst **parameters; /* by id: how the latest part that needed a value saw it */
} Outliner;

/* Gives the region a first block that has no phis, and one way in, by a jump. */
static void isolate_entry(Arena *scratch, Region *region)
{
    Block *first = region->items[0], *before = first;
    if (cfg_is_cycle_head(first)) {
        FOR_EACH (predecessor, first->predecessors)
            if (!cfg_dominates(first, predecessor))
                before = ir_split_edge(predecessor, predecessor->successors[1] == first);
        PUSH(scratch, *region, first);
    }
    region->items[0] = ir_split_before(ir_first_after_phis(before));
    ir_jump(before, region->items[0]);
}

static Inst *only_operand(const Inst *phi)
{
    FOR_EACH (use, phi->uses)
        if (use.value != ir_operand(phi, 0))
            return NULL;
    return ir_operand(phi, 0);
}

/* Moves the part's edges to `exit`, with their phi operands, to a new block. */
static Block *gather_edges(const Outliner *o, Function *part, Block *exit)
{
    Block *landing = ir_block_new(part);
    FOR_EACH_PHI (phi, exit) {
        Inst *inner = ir_append(landing, ir_inst_new(o->whole, IR_PHI, 0, 0, NULL));
        inner->type = phi->type;
        inner->named = phi->named;
    }
    uint32_t kept = 0;
    FOR_EACH (from, exit->predecessors) {
        Inst *inner = landing->first;
        FOR_EACH_PHI (phi, exit) {
            if (from->function == part)
                ir_add_operand(part, inner, ir_operand(phi, from_at));
            else
                phi->uses.items[kept] = phi->uses.items[from_at];
            inner = inner->next;
        }
        if (from->function == part) {
            from->successors[from->successors[1] == exit] = landing;
            PUSH(part->module->arena, landing->predecessors, from);
        } else {
            exit->predecessors.items[kept++] = from;
        }
    }
    exit->predecessors.count = kept;
    FOR_EACH_PHI (phi, exit)
        phi->uses.count = kept;
    return landing;
}

/* For the edge that is about to be added to `exit`. */
static void feed_exit(const Outliner *o, Block *landing, Block *exit)
{
    Inst *next = landing->first;
    FOR_EACH_PHI (phi, exit) {
        Inst *inner = next, *only = only_operand(inner);
        next = inner->next;
        if (only)
            ir_remove(inner);
        ir_add_operand(o->whole, phi, only ? only : inner);
    }
}

/* Gives the open block that `from` goes on to if the part left by another exit. */
static Block *branch_to_exit(const Part *part, Block *from, Block *exit)
{
    Function *whole = from->function;
    Inst *number = ir_small(whole->module, part->landings.count);
    Inst *test = ir_append(from, ir_builtin_new(whole, BI_EQUAL, 0, OPERANDS(part->call, number)));
    test->type = type_of_kinds(TY_BOOLEAN);
    Block *otherwise = ir_block_new(whole);
    ir_end_block(from, ir_inst_new(whole, IR_BRANCH, 0, 1, &test), exit, otherwise);
    return otherwise;
}

static BlockList exits_of(Arena *scratch, Region region)
{
    BlockList exits = {0};
    FOR_EACH (block, region)
        for (size_t i = 0; i < 2 && block->successors[i]; i++) {
            bool is_new = block->successors[i]->function != block->function;
            FOR_EACH (exit, exits)
                is_new &= exit != block->successors[i];
            if (is_new)
                PUSH(scratch, exits, block->successors[i]);
        }
    return exits;
}

static void add_result(const Part *part, Inst *value)
{
    ir_add_operand(part->function, part->end->last, value);
    PUSH(part->function->module->arena, part->function->results, (Slot){.type = value->type});
}

static Inst *add_phi_at_end(const Part *part)
{
    return ir_insert_before(part->end->last, ir_inst_new(part->function, IR_PHI, 0, 0, NULL));
}

static void link_exits(const Outliner *o, Part *part, BlockList exits)
{
    Block *from = part->call->block;
    Inst *number = add_phi_at_end(part);
    add_result(part, number);
    part->has_spare_value = exits.count == 1;
    FOR_EACH (exit, exits) {
        Block *landing = gather_edges(o, part->function, exit);
        feed_exit(o, landing, exit);
        ir_jump(landing, part->end);
        PUSH(o->scratch, part->landings, landing);
        ir_add_operand(part->function, number, ir_small(o->whole->module, part->landings.count));
        if (exit_at + 1 < exits.count)
            from = branch_to_exit(part, from, exit);
        else
            ir_jump(from, exit);
    }
}

/* Leaves the part and the whole using each other's values directly. */
static void move_blocks(const Outliner *o, Part *part, Region region)
{
    IrModule *module = o->whole->module;
    Function *function = part->function = ir_function_new(module, o->whole->routine);
    function->is_part = true;
    Block *calling = region.items[0]->predecessors.items[0];
    ir_reopen_block(calling);
    part->call = ir_append(calling, ir_inst_new(o->whole, IR_CALL, 0, 0, NULL));
    part->call->callee = function;
    ir_jump(ir_block_new(function), region.items[0]);
    FOR_EACH (block, region) {
        block->function = function;
        PUSH(module->arena, function->blocks, block);
    }
    part->end = ir_block_new(function);
    ir_end_block(part->end, ir_inst_new(function, IR_RETURN, 0, 0, NULL), NULL, NULL);
    link_exits(o, part, exits_of(o->scratch, region));
}

/* A landing is newer than the dominators, so only its own phis are known to lie in it. */
static bool exists_at(const Inst *value, const Block *landing)
{
    if (!value->block->dominator)
        return value->block == landing;
    FOR_EACH (from, landing->predecessors)
        if (!cfg_dominates(value->block, from))
            return false;
    return true;
}

/* Gives what the whole gets. */
static Inst *give_back(Part *part, Inst *value)
{
    if (part->has_spare_value) {
        part->has_spare_value = false;
        ir_set_operand(part->end->last, 0, value);
        part->function->results.items[0].type = value->type;
        return part->call;
    }
    Inst *result = ir_inst_new(part->call->block->function, IR_RESULT, 0, 1, &part->call);
    result->index = part->function->results.count;
    add_result(part, value);
    return ir_insert_after(part->call, result);
}

static Inst *result_for(const Outliner *o, Inst *value)
{
    if (o->results[value->id])
        return o->results[value->id];
    Part *part = &o->parts[value->block->function->id - o->first_part];
    Inst *phi = add_phi_at_end(part);
    FOR_EACH (landing, part->landings)
        ir_add_operand(part->function, phi,
                       exists_at(value, landing) ? value : ir_word(o->whole->module, SETL_OM));
    phi->type = value->type;
    Inst *result = o->results[value->id] = give_back(part, phi);
    result->type = value->type;
    result->named = value->named;
    return result;
}

static Inst *parameter_for(const Outliner *o, const Part *part, Inst *value)
{
    Function *function = part->function;
    Inst *parameter = o->parameters[value->id];
    if (parameter && parameter->block->function == function)
        return parameter;
    parameter = ir_inst_new(function, IR_PARAMETER, 0, 0, NULL);
    parameter->index = function->parameters.count;
    parameter->type = value->type;
    parameter->named = value->named;
    PUSH(function->module->arena, function->parameters, (Slot){.type = value->type});
    ir_add_operand(o->whole, part->call,
                   value->block->function == o->whole ? value : result_for(o, value));
    return o->parameters[value->id] = ir_insert_before(function->blocks.items[0]->last, parameter);
}

/* `part` is NULL for the whole. */
static void pass_values(const Outliner *o, const Part *part)
{
    const Function *function = part ? part->function : o->whole;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (!ir_is_constant(use.value) && use.value->block->function != function)
                    inst->uses.items[use_at].value =
                        part ? parameter_for(o, part, use.value) : result_for(o, use.value);
}

void drop_moved_blocks(Function *whole)
{
    uint32_t kept = 0;
    FOR_EACH (block, whole->blocks)
        if (block->function == whole)
            whole->blocks.items[kept++] = block;
    whole->blocks.count = kept;
}

void outline_regions(Function *function, Regions regions)
{
    Arena *scratch = function->module->scratch;
    Outliner o = {function, scratch, function->module->functions.count,
                  .parts = NEW_ARRAY(scratch, Part, regions.count)};
    for (uint32_t i = regions.count; i--;) /* so that each finds its predecessors as analysed */
        isolate_entry(scratch, &regions.items[i]);
    cfg_analyse_blocks(function);
    FOR_EACH (region, regions)
        move_blocks(&o, &o.parts[region_at], region);
    drop_moved_blocks(function);

    o.results = NEW_ARRAY(scratch, Inst *, function->inst_count);
    o.parameters = NEW_ARRAY(scratch, Inst *, function->inst_count);
    pass_values(&o, NULL);
    for (uint32_t i = 0; i < regions.count; i++)
        pass_values(&o, &o.parts[i]);
    for (uint32_t i = 0; i < regions.count; i++)
        tidy_flow(o.parts[i].function);
    tidy_flow(function);
}
