/* Passing between quick code and the tiers above, which are both called hot here; protocol.h has
 * the protocol.
 *
 * A nest is a cycle of blocks with all the cycles that it touches: an outermost loop. Quick code
 * keeps in a frame each value that a nest uses or passes between blocks. Hot code for the nest
 * starts at any of its loops' heads with that frame, runs until it leaves the nest, puts back what
 * is needed afterwards, and says by which block it left. So only the loops themselves are
 * optimised. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/llvm/lower/lower.h"

typedef struct {
    uint32_t slot; /* one more than its index in the frame; 0 if it has none */
    bool outlives_nest;
} Kept;

struct Nests {
    const Block **leader;    /* by id: the nest's first block; NULL outside any nest */
    BlockList *exits;        /* by the leader's id */
    BlockList *inner_heads;  /* likewise */
    Kept *kept;              /* by id */
    LLVMValueRef *handovers; /* by the leader's id */
    uint32_t frame_size;
    LLVMValueRef frame;
};

static LLVMValueRef tier_states(Lowering *lw)
{
    return external_data(lw, arena_format(lw->arena, "%stiers", lw->unit->prefix));
}

LLVMValueRef tier_field(Lowering *lw, const Function *function, size_t offset)
{
    return field(lw, tier_states(lw), function->id * sizeof(TierState) + offset);
}

LLVMValueRef numbered_code_from_jit(Lowering *lw, LLVMValueRef id)
{
    if (lw->unit->tier == TIER_QUICK)
        return call_runtime(lw, RT_TIER_ENTER, VALUES(tier_states(lw), id));
    Join join = {0};
    LLVMBasicBlockRef not_hot = add_block(lw, "");
    LLVMValueRef state =
        address(lw, tier_states(lw), binary_by(lw, LLVMMul, widened(lw, id), sizeof(TierState)));
    LLVMValueRef hot =
        load(lw, lw->ptr, field(lw, state, offsetof(TierState, optimised)), SORT_UNKNOWN);
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, hot, ""), not_hot, true);
    join_add(lw, &join, hot);
    go_on_in(lw, not_hot);
    join_add(lw, &join, call_runtime(lw, RT_TIER_ENTER, VALUES(tier_states(lw), id)));
    return join_finish(lw, &join);
}

LLVMValueRef code_from_jit(Lowering *lw, const Function *callee)
{
    return numbered_code_from_jit(lw, LLVMConstInt(lw->i32, callee->id, false));
}

/* In reverse postorder, what reaches a block and is not yet claimed lies on a cycle with it. */
static void claim(const Block **leaders, const Block *leader, const Block *block)
{
    FOR_EACH (predecessor, block->predecessors)
        if (!leaders[predecessor->id] && predecessor->id >= leader->id) {
            leaders[predecessor->id] = leader;
            claim(leaders, leader, predecessor);
        }
}

static const Block **find_leaders(Arena *arena, const Function *function)
{
    const Block **leaders = NEW_ARRAY(arena, const Block *, function->blocks.count);
    FOR_EACH (block, function->blocks)
        if (!leaders[block->id])
            claim(leaders, block, block);
    return leaders;
}

NestSummary *const *unit_nests(const IrModule *module, uint32_t id)
{
    const Function *function = module->functions.items[id];
    const Block **leaders = find_leaders(module->arena, function);
    NestSummary **nests = NEW_ARRAY(module->arena, NestSummary *, function->blocks.count);
    FOR_EACH (block, function->blocks) {
        const Block *leader = leaders[block->id];
        if (!leader)
            continue;
        NestSummary *nest = leader == block ? NEW(module->arena, NestSummary) : nests[leader->id];
        nests[block->id] = nest;
        nest->outermost = leader->id;
        FOR_EACH_INST (inst, block) {
            nest->size += inst->op != IR_JUMP && inst->op != IR_PHI;
            if (inst->op == IR_CALL || inst->op == IR_TRIAL)
                PUSH(module->arena, nest->callees, inst->callee->id);
        }
    }
    return nests;
}

uint32_t unit_round_work(const IrModule *module, uint32_t id, uint32_t loop)
{
    const Block *header = module->functions.items[id]->blocks.items[loop];
    bool is_natural = header->loop && header->loop->header == header;
    return is_natural ? work_of_one_pass(header->function, header->loop, module->arena)
                      : header->last->id - header->first->id + 1;
}

bool leads_nest(const Nests *nests, const Block *block)
{
    return nests->leader[block->id] == block;
}

bool in_same_nest(const Nests *nests, const Block *a, const Block *b)
{
    return nests->leader[a->id] == nests->leader[b->id];
}

static bool leaves_a_nest(const Nests *nests, const Block *block)
{
    if (block->predecessors.count != 1 || block->first->assumes)
        return false;
    const Block *from = block->predecessors.items[0];
    return nests->leader[from->id] && !in_same_nest(nests, from, block);
}

bool leaves_quick_nest(const Lowering *lw, const Block *block)
{
    const Nests *nests = lw->nests;
    return leaves_a_nest(nests, block) &&
           lw->starts[nests->leader[block->predecessors.items[0]->id]->id];
}

static void keep(Nests *nests, const Inst *value)
{
    if (!nests->kept[value->id].slot)
        nests->kept[value->id].slot = ++nests->frame_size;
}

static void keep_operands(Nests *nests, const Inst *inst)
{
    if (inst->op == IR_PHI && nests->leader[inst->block->id])
        keep(nests, inst);
    FOR_EACH (use, inst->uses) {
        const Block *user = block_of_use(inst, use_at), *maker = use.value->block;
        if (!maker || maker == user || (!nests->leader[user->id] && !nests->leader[maker->id]))
            continue;
        keep(nests, use.value);
        nests->kept[use.value->id].outlives_nest |= !in_same_nest(nests, user, maker);
    }
}

Nests *find_nests(Lowering *lw, const Function *function)
{
    Nests *nests = NEW(lw->arena, Nests);
    nests->leader = find_leaders(lw->arena, function);
    nests->exits = NEW_ARRAY(lw->arena, BlockList, function->blocks.count);
    nests->inner_heads = NEW_ARRAY(lw->arena, BlockList, function->blocks.count);
    nests->kept = NEW_ARRAY(lw->arena, Kept, function->inst_count);
    FOR_EACH (block, function->blocks) {
        if (leaves_a_nest(nests, block))
            PUSH(lw->arena, nests->exits[nests->leader[block->predecessors.items[0]->id]->id],
                 block);
        if (!function->is_irreducible && block->loop && block->loop->header == block &&
            block->loop->parent)
            PUSH(lw->arena, nests->inner_heads[nests->leader[block->id]->id], block);
        FOR_EACH_INST (inst, block)
            keep_operands(nests, inst);
    }
    return nests;
}

static LLVMValueRef frame_slot(Lowering *lw, const Inst *value)
{
    return field(lw, lw->nests->frame, (lw->nests->kept[value->id].slot - 1) * sizeof(Value));
}

void make_quick_frame(Lowering *lw)
{
    lw->nests->handovers = NEW_ARRAY(lw->arena, LLVMValueRef, lw->function->blocks.count);
    lw->nests->frame = add_local(lw, LLVMArrayType2(lw->i64, lw->nests->frame_size + 1));
}

bool has_home(const Lowering *lw, const Inst *value)
{
    if (lw->unit->tier == TIER_QUICK)
        return lw->nests && lw->nests->kept[value->id].slot;
    return lw->homes[value->id];
}

LLVMValueRef home_of(Lowering *lw, const Inst *value)
{
    return lw->unit->tier == TIER_QUICK ? frame_slot(lw, value) : lw->homes[value->id];
}

static void add_cases(Lowering *lw, LLVMValueRef jump, BlockList blocks)
{
    FOR_EACH (block, blocks)
        if (lw->starts[block->id])
            LLVMAddCase(jump, constant(lw, block->id), lw->starts[block->id]);
}

/* Ends the current block, by going to where hot code stopped: an exit, or the head of a loop. */
static void go_on_after_hot_code(Lowering *lw, const Block *leader, LLVMValueRef stop)
{
    LLVMValueRef jump = LLVMBuildSwitch(lw->builder, stop, lw->starts[leader->id], 1);
    add_cases(lw, jump, lw->nests->exits[leader->id]);
    add_cases(lw, jump, lw->nests->inner_heads[leader->id]);
}

/* The phi of the hot code to run. All the loops of a nest share the block that runs it. */
static LLVMValueRef handover_of(Lowering *lw, const Block *leader)
{
    LLVMValueRef *hot = &lw->nests->handovers[leader->id];
    if (*hot)
        return *hot;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, add_block(lw, ""));
    *hot = LLVMBuildPhi(lw->builder, lw->ptr, "");
    go_on_after_hot_code(lw, leader, call_code(lw, *hot, lw->i64, 1, &lw->nests->frame));
    go_on_in(lw, here);
    return *hot;
}

/* The call has a place, for a signal that comes while the JIT is at work. */
LLVMValueRef call_about_loop(Lowering *lw, SupportId function, uint32_t loop)
{
    const Block *head = lw->function->blocks.items[loop == NO_LOOP ? 0 : loop];
    debug_info_locate(lw->debug, lw->builder, ir_sited_from(head)->site);
    LLVMValueRef answer =
        call_runtime(lw, function,
                     VALUES(tier_states(lw), LLVMConstInt(lw->i32, lw->function->id, false),
                            LLVMConstInt(lw->i32, loop, false)));
    debug_info_locate(lw->debug, lw->builder, 0); /* a call of other tiers' code is no frame */
    return answer;
}

/* The JIT does the counting, since a call is the least code to compile. */
void count_round(Lowering *lw, const Block *header)
{
    LLVMValueRef hot = call_about_loop(lw, RT_TIER_LOOP, header->id);
    LLVMValueRef handover = handover_of(lw, lw->nests->leader[header->id]);
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    LLVMAddIncoming(handover, &hot, &here, 1);
    go_on_if(lw, LLVMBuildIsNull(lw->builder, hot, ""), LLVMGetInstructionParent(handover), false);
}

/* Whether it may be in use when hot code starts at `header`. */
static bool exists_at(const Inst *value, const Block *header)
{
    return value->block == header ? value->op == IR_PHI : cfg_dominates(value->block, header);
}

/* A value that has more than one source gets a local, which LLVM keeps in a register. Those are
 * few, since each costs it a search of the whole function. */
static void take_from_frame(Lowering *lw, const Inst *value, const Block *header)
{
    if (ir_is_constant(value) || !lw->nests->kept[value->id].slot || lw->homes[value->id] ||
        lw->values[value->id])
        return;
    LLVMTypeRef type = type_of_repr(lw, own_repr(value));
    if (!in_same_nest(lw->nests, value->block, header)) {
        lw->values[value->id] = load(lw, type, frame_slot(lw, value), SORT_UNKNOWN);
    } else if (exists_at(value, header)) {
        lw->homes[value->id] = add_local(lw, type);
        store(lw, load(lw, type, frame_slot(lw, value), SORT_UNKNOWN), lw->homes[value->id],
              SORT_UNKNOWN);
    } else if (lw->nests->kept[value->id].outlives_nest) {
        lw->homes[value->id] = add_local(lw, type);
    }
}

void enter_nest(Lowering *lw, const Block *header)
{
    lw->nests->frame = LLVMGetParam(lw->code, 0);
    FOR_EACH (block, lw->function->blocks)
        for (const Inst *inst = block->first; inst && in_same_nest(lw->nests, block, header);
             inst = inst->next) {
            take_from_frame(lw, inst, header);
            FOR_EACH (use, inst->uses)
                take_from_frame(lw, use.value, header);
        }
}

void put_in_frame(Lowering *lw, const Inst *value)
{
    store(lw, value_as(lw, value, own_repr(value)), frame_slot(lw, value), SORT_UNKNOWN);
}

void leave_nest(Lowering *lw, const Block *header, const Block *exit)
{
    go_on_in(lw, lw->starts[exit->id]);
    for (const Block *block = exit->dominator; block; block = block->dominator)
        for (const Inst *inst = block->first; inst && in_same_nest(lw->nests, block, header);
             inst = inst->next)
            if (lw->nests->kept[inst->id].outlives_nest)
                put_in_frame(lw, inst);
    LLVMBuildRet(lw->builder, constant(lw, exit->id));
}
