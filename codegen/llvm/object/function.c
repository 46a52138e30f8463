/* Lowers a function's blocks, with their phis and terminators. */
#include "codegen/llvm/object/function.h"

#include "codegen/analysis/chains.h"
#include "codegen/ir/frames.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/reviews.h"
#include "codegen/llvm/object/picks.h"
#include "codegen/llvm/object/toss_ups.h"
#include "codegen/llvm/object/viewed_loop.h"
#include "codegen/llvm/paths/map_views.h"
#include "frontend/support/table.h"
#include "runtime/value/layout.h"

static size_t scratch_needed(const Function *function)
{
    size_t needed = 1;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            size_t count = inst->op == IR_CALL          ? inst->callee->results.count
                           : inst->op == IR_PHI         ? 0
                           : inst->op == IR_BITS_OF_SET ? FRAME_WORDS
                                                        : inst->uses.count;
            needed = count > needed ? count : needed;
        }
    return needed;
}

static void add_room_for_probes(Lowering *lw)
{
    size_t most = 0;
    FOR_EACH (block, lw->function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_PROBE && inst->uses.count > most)
                most = inst->uses.count;
    if (!most)
        return;
    lw->probe = add_local(lw, LLVMArrayType2(lw->i8, sizeof(Tuple) + most * sizeof(Value)));
    LLVMSetAlignment(lw->probe, GRANULE_BYTES);
}

static void add_debugger_slots(Lowering *lw)
{
    lw->locals = NEW_ARRAY(lw->arena, LLVMValueRef, lw->function->routine->locals.count);
    FOR_EACH (local, lw->function->routine->locals) {
        if (!local->name)
            continue;
        LLVMValueRef slot = lw->locals[local_at] = add_local(lw, lw->i64);
        debug_info_local(lw->debug, lw->builder, local, slot);
        LLVMSetVolatile(LLVMBuildStore(lw->builder, constant(lw, SETL_OM), slot), true);
    }
}

static void begin_body(Lowering *lw, LLVMValueRef code, const Function *function)
{
    begin_code(lw, code, function, function->routine->name);
    lw->starts = NEW_ARRAY(lw->arena, LLVMBasicBlockRef, function->blocks.count);
    lw->values = NEW_ARRAY(lw->arena, LLVMValueRef, function->inst_count);
    lw->homes = NEW_ARRAY(lw->arena, LLVMValueRef, function->inst_count);
    lw->scratch = add_local(lw, LLVMArrayType2(lw->i64, scratch_needed(function)));
    add_room_for_probes(lw);
    lw->nests = NULL;
    lw->reviews = NULL;
    lw->hot_header = NULL;
    if (lw->module->options.debug_info)
        add_debugger_slots(lw);
}

typedef LIST(LLVMValueRef) ValueList;

static ValueList phi_operands(Lowering *lw, const Block *from, const Block *to)
{
    size_t position = to->first->op == IR_PHI ? ir_predecessor_index(to, from) : 0;
    ValueList incoming = {0};
    FOR_EACH_PHI (phi, to) {
        const Use *use = &phi->uses.items[position];
        Repr repr = own_repr(phi);
        PUSH(lw->arena, incoming,
             use->type->kinds ? value_as(lw, use->value, repr)
                              : LLVMGetPoison(type_of_repr(lw, repr)));
    }
    return incoming;
}

/* A phi that has a home is no LLVM phi: each predecessor stores into the home instead. */
static void jump_with(Lowering *lw, const Block *to, ValueList incoming)
{
    size_t count = 0;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    FOR_EACH_PHI (phi, to) {
        if (has_home(lw, phi))
            store(lw, incoming.items[count], home_of(lw, phi), SORT_UNKNOWN);
        else
            LLVMAddIncoming(lw->values[phi->id], &incoming.items[count], &here, 1);
        count++;
    }
    LLVMBuildBr(lw->builder, lw->starts[to->id]);
}

/* Both arms have been done, and end in these blocks. */
static void jump_with_choice(Lowering *lw, LLVMValueRef condition, const Block *first,
                             const Block *second)
{
    const Block *join = first->successors[0];
    ValueList given = phi_operands(lw, first, join), others = phi_operands(lw, second, join);
    FOR_EACH (value, given)
        if (value != others.items[value_at]) {
            given.items[value_at] = choose(lw, condition, value, others.items[value_at]);
            mark_unpredictable(lw, given.items[value_at]);
        }
    tend_map_views(lw, first->last); /* both arms give the join the same maps */
    jump_with(lw, join, given);
}

static void lower_toss_up(Lowering *lw, const Inst *branch)
{
    Block *const *arms = branch->block->successors;
    LLVMValueRef condition = value_as(lw, ir_operand(branch, 0), REPR_BOOLEAN);
    for (size_t i = 0; i < 2; i++)
        for (const Inst *inst = arms[i]->first; inst->next; inst = inst->next)
            lower_instruction(lw, inst);
    note_rewrite(REWRITE_TOSS_UP, ir_operand(branch, 0));
    jump_with_choice(lw, condition, end_of_arm(arms[0]), end_of_arm(arms[1]));
}

/* Code goes on where the branch has to be made after all. */
static void try_picking(Lowering *lw, const Inst *branch)
{
    Pick pick;
    if (!lw->has_fast_paths || lw->is_cold || !find_pick(branch->block, &pick))
        return;
    LLVMValueRef condition = value_as(lw, ir_operand(branch, 0), REPR_BOOLEAN);
    LLVMBasicBlockRef otherwise = add_block(lw, "branch");
    note_rewrite(REWRITE_PICK, pick.arms[!pick.arms[0].append].append);
    lower_arms_of_pick(lw, &pick, condition, otherwise);
    jump_with_choice(lw, condition, pick.arms[0].last, pick.arms[1].last);
    go_on_in(lw, otherwise);
}

/* A choice would make each round wait for the last one's fetch. LLVM leaves a lopsided branch. */
static void lower_contest(Lowering *lw, const Inst *branch)
{
    Block *const *arms = branch->block->successors;
    bool keeps_if = arm_that_keeps_best(branch->block) == arms[0];
    LLVMValueRef condition = value_as(lw, ir_operand(branch, 0), REPR_BOOLEAN);
    note_rewrite(REWRITE_KEEP_BEST, ir_operand(branch, 0));
    go_on_if(lw, keeps_if ? condition : negation(lw, condition), lw->starts[arms[keeps_if]->id],
             true);
    LLVMBuildBr(lw->builder, lw->starts[arms[!keeps_if]->id]);
}

static void lower_return(Lowering *lw, const Inst *inst)
{
    LLVMValueRef first = NULL;
    FOR_EACH (result, lw->function->results) {
        Repr repr = repr_in_calls(result.type);
        LLVMValueRef value = repr == REPR_WORD ? operand_word(lw, inst, result_at)
                                               : value_as(lw, ir_operand(inst, result_at), repr);
        if (result_at == 0)
            first = value;
        else
            store(lw, value, field(lw, LLVMGetLastParam(lw->code), (result_at - 1) * sizeof(Value)),
                  SORT_UNKNOWN);
    }
    LLVMBuildRet(lw->builder, first);
}

static bool is_outside(const Lowering *lw, const Block *block)
{
    return lw->hot_header && !in_same_nest(lw->nests, block, lw->hot_header);
}

/* The general way is always right, and is taken where there is no code for the speculative one. */
static bool is_left_out(const Lowering *lw, const Block *from, size_t successor)
{
    if (from->last->op == IR_SPECULATE)
        return successor == (lw->has_fast_paths ? 1 : 0);
    return from->last->op == IR_GUARD && successor == 0 &&
           (!lw->has_fast_paths || is_outside(lw, from->successors[0]));
}

static void lower_branch(Lowering *lw, const Inst *inst)
{
    Block *const *successors = inst->block->successors;
    const Inst *condition = ir_operand(inst, 0);
    go_on_if(lw, value_as(lw, condition, REPR_BOOLEAN), lw->starts[successors[1]->id],
             condition->op == IR_FITS);
    LLVMBuildBr(lw->builder, lw->starts[successors[0]->id]);
}

/* A test whose key came before never holds. Each later test is lowered too, since hot code may
 * hand back to it. */
static void lower_chain(Lowering *lw, Chain chain)
{
    enum { MANY_ARMS = 24 }; /* else each start of a loop would do the invariant work of them all */
    if (chain.count >= MANY_ARMS && chain.items[0]->loop)
        let_invariants_sink(lw);
    uint32_t count = 1;
    while (count < chain.count && !is_outside(lw, chain.items[count]))
        count++;
    LLVMValueRef jump =
        LLVMBuildSwitch(lw->builder, value_as(lw, chain_subject(chain.items[0])->value, REPR_WORD),
                        lw->starts[chain.items[count - 1]->successors[1]->id], count);
    Table seen = {0};
    for (uint32_t i = 0; i < count; i++) {
        Inst *key = chain_key(chain.items[i]);
        if (table_find(&seen, (const char *)&key->word, sizeof key->word))
            continue;
        table_store(lw->arena, &seen, (const char *)&key->word, sizeof key->word, key);
        LLVMAddCase(jump, constant(lw, key->word), lw->starts[chain.items[i]->successors[0]->id]);
    }
}

/* An index is dear enough that only a query of a few members would notice the way round it. */
static bool leads_to_index(const Block *block)
{
    FOR_EACH_INST (inst, block)
        if (ir_is_builtin(inst, BI_QUERY_ASK) || ir_is_builtin(inst, BI_QUERY))
            return true;
    return false;
}

static bool hardly_holds(const Inst *branch)
{
    const Inst *condition = ir_operand(branch, 0);
    return condition->op == IR_IS_DUE || condition->op == IR_IS_IMPATIENT ||
           condition->op == IR_HAS_LASTED || condition->op == IR_IS_ABOVE_MARK ||
           condition->op == IR_IS_RECALLED || ir_is_builtin(condition, BI_IS_LARGE) ||
           (ir_is_builtin(condition, BI_AT_LEAST) && leads_to_index(branch->block->successors[0]));
}

/* A general body hardly runs, but its invariants would be worked out at each start of the loop. */
static void lower_jump(Lowering *lw, const Block *from, const Block *to)
{
    jump_with(lw, to, phi_operands(lw, from, to));
    if (to->last->op == IR_SPECULATE && to->loop && cfg_loop_has(to->loop, from))
        keep_invariants_within(lw, LLVMGetLastInstruction(LLVMGetInsertBlock(lw->builder)));
}

static void lower_terminator(Lowering *lw, const Inst *inst, Chain chain)
{
    Block *const *successors = inst->block->successors;
    if (inst->op == IR_RETURN) {
        lower_return(lw, inst);
    } else if (inst->op == IR_UNREACHABLE) {
        call_intrinsic(lw, "llvm.trap", 0, NULL);
        LLVMBuildUnreachable(lw->builder);
    } else if (chain.count) {
        lower_chain(lw, chain);
    } else if (inst->op == IR_BRANCH && ir_operand(inst, 0)->op == IR_FITS) {
        lower_branch(lw, inst);
    } else if (inst->op == IR_BRANCH && hardly_holds(inst)) {
        go_on_if(lw, negation(lw, value_as(lw, ir_operand(inst, 0), REPR_BOOLEAN)),
                 lw->starts[successors[0]->id], true);
        LLVMBuildBr(lw->builder, lw->starts[successors[1]->id]);
    } else if (lw->has_fast_paths && !lw->is_cold && ends_in_toss_up(inst->block)) {
        lower_toss_up(lw, inst);
    } else if (lw->has_fast_paths && arm_that_keeps_best(inst->block)) {
        lower_contest(lw, inst);
    } else if (inst->op == IR_BRANCH) {
        try_picking(lw, inst);
        LLVMBuildCondBr(lw->builder, value_as(lw, ir_operand(inst, 0), REPR_BOOLEAN),
                        lw->starts[successors[0]->id], lw->starts[successors[1]->id]);
    } else {
        lower_jump(lw, inst->block, successors[is_left_out(lw, inst->block, 0)]);
    }
}

/* The time of LLVM's fast register allocator grows with the square of a block's length. */
static void cut_long_block(Lowering *lw, const Inst *inst)
{
    enum { LONGEST_PLAIN_BLOCK = 256 };
    if (lw->has_fast_paths || (inst->id - inst->block->first->id + 1) % LONGEST_PLAIN_BLOCK)
        return;
    LLVMBasicBlockRef rest = add_block(lw, "");
    LLVMBuildBr(lw->builder, rest);
    go_on_in(lw, rest);
}

/* Code that runs once gains nothing from fast paths. */
static bool goes_without_fast_paths(const Lowering *lw, const Block *block)
{
    const Function *function = block->function;
    return (function->is_plain && lw->unit->tier == TIER_WHOLE) ||
           (!block->loop && block->heat <= 1 && (function->id == 0 || function->is_part));
}

static void lower_block(Lowering *lw, const Block *block, Chain chain)
{
    go_on_in(lw, lw->starts[block->id]);
    if (lw->unit->tier == TIER_QUICK && cfg_is_cycle_head(block))
        count_round(lw, block);
    review_round(lw, block);
    for (const Inst *inst = ir_first_after_phis(block); inst; inst = inst->next) {
        if (inst->site || ir_may_fault(inst))
            debug_info_locate(lw->debug, lw->builder, inst->site);
        lw->is_cold = inst->is_cold || goes_without_fast_paths(lw, block);
        cut_long_block(lw, inst);
        tend_map_views(lw, inst);
        if (inst->next)
            lower_instruction(lw, inst);
        else
            lower_terminator(lw, inst, chain);
    }
}

/* Makes the LLVM blocks for what can be reached from `block`. */
static void add_blocks(Lowering *lw, const Block *block)
{
    if (lw->starts[block->id])
        return;
    lw->starts[block->id] = add_block(lw, "");
    if (is_outside(lw, block))
        return;
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        if (!is_left_out(lw, block, i))
            add_blocks(lw, block->successors[i]);
}

static void add_phis(Lowering *lw, const Block *block)
{
    LLVMPositionBuilderAtEnd(lw->builder, lw->starts[block->id]);
    FOR_EACH_PHI (phi, block)
        if (!has_home(lw, phi))
            lw->values[phi->id] = LLVMBuildPhi(lw->builder, type_of_repr(lw, own_repr(phi)), "");
}

/* By id: the chain that the block starts, if that can be one jump. */
static const Chain *find_jumps(Lowering *lw)
{
    Chain *jumps = NEW_ARRAY(lw->arena, Chain, lw->function->blocks.count);
    Chains chains = find_chains(lw->function, lw->arena, SHORTEST_JUMP);
    FOR_EACH (chain, chains)
        if (chain_is_on_small_integers(chain))
            jumps[chain.items[0]->id] = chain;
    return jumps;
}

static bool is_own(const Lowering *lw, const Block *block)
{
    return lw->starts[block->id] && !is_outside(lw, block);
}

static void lower_with_jumps(Lowering *lw, const Block *block, const void *jumps)
{
    lower_block(lw, block, ((const Chain *)jumps)[block->id]);
}

/* Marks the blocks that it has lowered. */
static void lower_if_viewed(Lowering *lw, const Block *header, const Chain *jumps, bool *is_done)
{
    bool is_wanted = lw->has_fast_paths && !goes_without_fast_paths(lw, header);
    const LoopViews *loop = is_wanted ? find_views(header, lw->arena) : NULL;
    if (!loop)
        return;
    lower_viewed_loop(lw, loop, &(BlockLowering){is_own, add_phis, lower_with_jumps, jumps});
    FOR_EACH (block, loop->region)
        is_done[block->id] = true;
}

static void lower_blocks(Lowering *lw, const Block *first)
{
    const Chain *jumps = find_jumps(lw);
    begin_map_views(lw);
    LLVMBuildBr(lw->builder, lw->starts[first->id]);
    FOR_EACH (block, lw->function->blocks)
        if (lw->starts[block->id])
            add_phis(lw, block);
    bool *is_done = NEW_ARRAY(lw->arena, bool, lw->function->blocks.count);
    FOR_EACH (block, lw->function->blocks) {
        if (!lw->starts[block->id])
            continue;
        if (is_outside(lw, block)) {
            leave_nest(lw, lw->hot_header, block);
            continue;
        }
        lower_if_viewed(lw, block, jumps, is_done);
        if (!is_done[block->id])
            lower_block(lw, block, jumps[block->id]);
    }
}

void lower_function(Lowering *lw, const Function *function)
{
    begin_body(lw, lw->functions[function->id], function);
    review_call(lw);
    add_blocks(lw, function->blocks.items[0]);
    if (lw->unit->tier == TIER_QUICK && (function->loops.count || function->is_irreducible)) {
        lw->nests = find_nests(lw, function);
        make_quick_frame(lw);
        FOR_EACH (block, function->blocks)
            if (leaves_quick_nest(lw, block))
                add_blocks(lw, block);
    }
    lower_blocks(lw, function->blocks.items[0]);
}

void lower_loop_entry(Lowering *lw, const Function *function, const Block *header)
{
    LLVMTypeRef type = LLVMFunctionType(lw->i64, &lw->ptr, 1, false);
    begin_body(lw,
               declare_code(lw, unit_loop_symbol(lw->arena, lw->unit, function->routine->name),
                            type, false),
               function);
    lw->nests = find_nests(lw, function);
    lw->hot_header = header;
    lw->reviews = plan_reviews(lw);
    enter_nest(lw, header);
    add_blocks(lw, header);
    lower_blocks(lw, header);
}
