/* A grouped chain is first outlined as one part, which settles the values that pass. Its groups are
 * then dealt out to parts, each with its own copy of the way to the return. */
#include "codegen/opt/switchboards.h"

#include "codegen/analysis/chains.h"
#include "codegen/opt/outline.h"
#include "codegen/opt/passes.h"

enum { MOST_RESULTS = 16 }; /* every part gives all, also those that it leaves as they are */

/* The choosers end in a block that is never reached. NULL after the last. */
static Block *next_chooser(const Block *chooser)
{
    return chooser->successors[1]->last->op == IR_BRANCH ? chooser->successors[1] : NULL;
}

/* Outlining */

static void add_dominated(Region *region, Block *block, bool *is_taken)
{
    if (block->last->op == IR_RETURN)
        return;
    is_taken[block->id] = true;
    PUSH(block->function->module->scratch, *region, block);
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        add_dominated(region, child, is_taken);
}

static Region region_of_chain(Block *first, bool *is_taken)
{
    Region region = {0};
    for (Block *chooser = first; chooser; chooser = next_chooser(chooser)) {
        is_taken[chooser->id] = true;
        PUSH(first->function->module->scratch, region, chooser);
        add_dominated(&region, chooser->successors[0], is_taken);
        if (!next_chooser(chooser))
            add_dominated(&region, chooser->successors[1], is_taken);
    }
    return region;
}

static bool uses_outer_place(const Block *block, const Block *first)
{
    FOR_EACH_INST (inst, block)
        FOR_EACH (use, inst->uses)
            if (use.value->op == IR_PLACE && !cfg_dominates(first, use.value->block))
                return true;
    return false;
}

/* `is_taken` marks no block outside the region that the region leads to. */
static bool can_be_switchboard(Region region, const bool *is_taken)
{
    const Block *exits[MOST_EXITS];
    size_t count = 0, results = 0;
    FOR_EACH (block, region) {
        if (uses_outer_place(block, region.items[0]))
            return false;
        for (size_t i = 0; i < 2 && block->successors[i]; i++) {
            const Block *next = block->successors[i];
            bool is_known = is_taken[next->id] && cfg_dominates(region.items[0], next);
            for (size_t j = 0; j < count; j++)
                is_known |= exits[j] == next;
            if (is_known)
                continue;
            if (count == MOST_EXITS)
                return false;
            exits[count++] = next;
            results += ir_first_after_phis(next)->id - next->first->id;
        }
    }
    return count && results <= MOST_RESULTS;
}

/* Dealing */

typedef struct {
    Function *board, *part;
    Inst **parameters; /* the part's, by index */
    Inst **incoming;   /* by id: what a phi on the way to the return gets on the way in hand */
} Dealer;

/* A block that returns a phi for each result. */
static Block *new_end(Function *function)
{
    Block *end = ir_block_new(function);
    Inst *last = ir_end_block(end, ir_inst_new(function, IR_RETURN, 0, 0, NULL), NULL, NULL);
    FOR_EACH (result, function->results) {
        Inst *phi = ir_insert_before(last, ir_inst_new(function, IR_PHI, 0, 0, NULL));
        phi->type = result.type;
        ir_add_operand(function, last, phi);
    }
    return end;
}

/* Leads an edge to a new open block instead. Its old end is not told. */
static Block *divert(Block *from, size_t successor)
{
    Block *block = from->successors[successor] = ir_block_new(from->function);
    PUSH(from->function->module->arena, block->predecessors, from);
    return block;
}

static Inst *in_part(const Dealer *d, Inst *value)
{
    if (ir_is_constant(value) || value->block->function != d->board)
        return value;
    return value->op == IR_PARAMETER ? d->parameters[value->index] : d->incoming[value->id];
}

/* What the groups share has only phis and jumps, and no cycle. */
static void lead_to_end(const Dealer *d, Block *block, size_t successor, Block *end)
{
    const Block *from = block;
    for (const Block *to = block->successors[successor]; to; from = to, to = to->successors[0])
        FOR_EACH_PHI (phi, to)
            d->incoming[phi->id] = in_part(d, ir_operand(phi, ir_predecessor_index(to, from)));
    Inst *phi = end->first;
    FOR_EACH (use, from->last->uses) {
        ir_add_operand(d->part, phi, in_part(d, use.value));
        phi = phi->next;
    }
    ir_jump(divert(block, successor), end);
}

static void move_dominated(Function *part, Block *block)
{
    block->function = part;
    PUSH(part->module->arena, part->blocks, block);
    for (Block *child = block->first_dominated; child; child = child->next_dominated)
        move_dominated(part, child);
}

static Block *begin_part(Dealer *d)
{
    Arena *arena = d->board->module->arena;
    Function *part = d->part = ir_function_new(d->board->module, d->board->routine);
    part->is_part = true;
    FOR_EACH (slot, d->board->parameters)
        PUSH(arena, part->parameters, slot);
    FOR_EACH (slot, d->board->results)
        PUSH(arena, part->results, slot);
    Block *entry = ir_block_new(part);
    FOR_EACH_INST (inst, d->board->blocks.items[0])
        if (inst->op == IR_PARAMETER) {
            Inst *own = ir_append(entry, ir_inst_new(part, IR_PARAMETER, 0, 0, NULL));
            own->index = inst->index;
            own->type = inst->type;
            own->named = inst->named;
            d->parameters[inst->index] = own;
        }
    return entry;
}

static void make_part(Dealer *d, Block *group)
{
    Block *entry = begin_part(d);
    group->predecessors.count = 0;
    ir_jump(entry, group);
    move_dominated(d->part, group);
    uint32_t count = d->part->blocks.count;
    Block *end = new_end(d->part);
    for (uint32_t at = 1; at < count; at++) {
        Block *block = d->part->blocks.items[at];
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                inst->uses.items[use_at].value = in_part(d, use.value);
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (block->successors[i]->function != d->part)
                lead_to_end(d, block, i, end);
    }
}

static void call_part(Function *part, Block *chooser, Block *end)
{
    Function *board = chooser->function;
    Block *calling = divert(chooser, 0);
    Inst *call = ir_append(calling, ir_inst_new(board, IR_CALL, 0, 0, NULL)), *phi = end->first;
    call->callee = part;
    call->index = (uint32_t)setl_small_value(chain_key(chooser)->word);
    FOR_EACH_INST (inst, board->blocks.items[0])
        if (inst->op == IR_PARAMETER)
            ir_add_operand(board, call, inst);
    FOR_EACH (slot, board->results) {
        Inst *result = call;
        if (slot_at) {
            result = ir_append(calling, ir_inst_new(board, IR_RESULT, 0, 1, &call));
            result->index = slot_at;
        }
        result->type = slot.type;
        ir_add_operand(board, phi, result);
        phi = phi->next;
    }
    ir_jump(calling, end);
}

static void deal_out(Function *board)
{
    IrModule *module = board->module;
    Dealer d = {board, .parameters = NEW_ARRAY(module->scratch, Inst *, board->parameters.count),
                .incoming = NEW_ARRAY(module->scratch, Inst *, board->inst_count)};
    Block *first = board->blocks.items[0], *end = new_end(board);
    uint32_t first_part = module->functions.count;
    note_rewrite(REWRITE_SWITCHBOARD, first->last);
    board->selector = chain_subject(first)->value->index;
    board->is_switchboard = true;
    for (Block *chooser = first; chooser; chooser = next_chooser(chooser)) {
        make_part(&d, chooser->successors[0]);
        call_part(d.part, chooser, end);
    }
    drop_moved_blocks(board);
    tidy_flow(board);
    for (uint32_t id = first_part; id < module->functions.count; id++)
        tidy_flow(module->functions.items[id]);
}

/* A chain within an arm of another is left to that one's part. */
void make_switchboards(Function *function, BlockList choosers)
{
    IrModule *module = function->module;
    bool *is_taken = NEW_ARRAY(module->scratch, bool, function->blocks.count);
    Regions regions = {0};
    FOR_EACH (first, choosers) {
        Region region = is_taken[first->id] ? (Region){0} : region_of_chain(first, is_taken);
        if (can_be_switchboard(region, is_taken))
            PUSH(module->scratch, regions, region);
    }
    uint32_t first_board = module->functions.count;
    if (regions.count)
        outline_regions(function, regions);
    for (uint32_t i = 0; i < regions.count; i++)
        deal_out(module->functions.items[first_board + i]);
}

/* Connecting */

/* A constant in place of a parameter or a result is the value that it would have had. */
static bool only_hands_on(const Function *board)
{
    static const bool is_idle[] = {
        [IR_PARAMETER] = true, [IR_PHI] = true,        [IR_CALL] = true, [IR_RESULT] = true,
        [IR_RETAIN] = true,    [IR_RELEASE] = true,    [IR_JUMP] = true, [IR_BRANCH] = true,
        [IR_RETURN] = true,    [IR_UNREACHABLE] = true};
    FOR_EACH (block, board->blocks)
        FOR_EACH_INST (inst, block) {
            if (!ir_is_builtin(inst, BI_EQUAL) &&
                (inst->op >= COUNT_OF(is_idle) || !is_idle[inst->op]))
                return false;
            if (inst->op == IR_CALL && (inst->uses.count != board->parameters.count ||
                                        inst->callee->results.count != board->results.count))
                return false;
        }
    return true;
}

static void list_parts(Function *board)
{
    FOR_EACH (block, board->blocks)
        FOR_EACH_INST (call, block)
            if (call->op == IR_CALL) {
                while (board->parts.count <= call->index) /* a gap is never chosen */
                    PUSH(board->module->arena, board->parts, call->callee);
                board->parts.items[call->index] = call->callee;
            }
}

/* A slot's type now only says how the value is passed. */
static void widen_slots(Function *function, const Function *other)
{
    FOR_EACH (slot, other->parameters)
        function->parameters.items[slot_at].type =
            type_join(function->parameters.items[slot_at].type, slot.type);
    FOR_EACH (slot, other->results)
        function->results.items[slot_at].type =
            type_join(function->results.items[slot_at].type, slot.type);
}

void connect_switchboards(IrModule *module)
{
    FOR_EACH (board, module->functions) {
        if (board->is_switchboard && only_hands_on(board))
            list_parts(board);
        FOR_EACH (part, board->parts)
            widen_slots(board, part);
        FOR_EACH (part, board->parts)
            widen_slots(part, board);
    }
}
