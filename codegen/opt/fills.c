/* `t(i) := x` becomes an append where a loop fills a new tuple from its end, so that the tuple is
 * typed, laid out and reserved like that of a former.
 *
 * It is valid if the tuple starts with `first - 1` items, the counter goes up by one from `first`,
 * the store is the only change that reaches the next round, and `x` is not om. Then each round
 * begins with `#t = i - 1`. Where the types leave om open, a plain loop tests both in each round,
 * and keeps the store as cold code.
 *
 * `t with:= x` becomes such an append too, where the loop does nothing else with the new tuple. */
#include "codegen/analysis/formers.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/speculation.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/records.h"

/* Unless it ends in om. Negative if it is not known. */
static int64_t full_length(const Inst *tuple)
{
    if (tuple->op == IR_TUPLE && !tuple->uses.count)
        return 0;
    return type_is(tuple->type, TY_TUPLE) && tuple->type->width ? (int64_t)tuple->type->width : -1;
}

/* The one that makes the tuple of the next round, if it is at the end but for om; or NULL. */
static Inst *store_at_end(const LoopFacts *facts, const Counter *counter, const Inst *tuple)
{
    Inst *store = loop_next(facts, tuple);
    int64_t length = full_length(loop_initial(facts, tuple));
    bool is_at_end = length >= 0 && ir_is_word(counter->first, setl_small(length + 1)) && store &&
                     ir_is_builtin(store, BI_STORE) && ir_operand(store, 0) == tuple &&
                     ir_operand(store, 1) == counter->value;
    return is_at_end ? store : NULL;
}

static bool may_meet_om(const LoopFacts *facts, const Inst *store)
{
    const Type *start = loop_initial(facts, ir_operand(store, 0))->type;
    return type_may_be(ir_operand_type(store, 2), TY_OM) ||
           (start->width && type_may_be(type_part(start, start->width - 1), TY_OM));
}

static void make_append(Inst *store)
{
    store->builtin = BI_PUSH;
    store->uses.items[1] = store->uses.items[2];
    store->uses.count = 2;
    store->block->function->has_stale_types = true;
}

/* Any other loop may be unrolled or split, and the tests would hinder that. */
static bool is_long_and_plain(const LoopFacts *facts, const InstList *users)
{
    enum { FEW = 16 };
    int64_t rounds = known_rounds(facts, users);
    FOR_EACH (block, facts->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_heavy(inst))
                return false;
    return !facts->loop->has_inner && !facts->entry->function->is_watched &&
           (!rounds || rounds > FEW);
}

static void leave_for(Block *cold, Inst *next, BuiltinId builtin, size_t count, const Use *operands)
{
    Inst *test = test_before(next, builtin, count, operands);
    Block *head = next->block, *rest = ir_split_before(next), *out = ir_block_new(head->function);
    ir_end_block(head, ir_inst_new(head->function, IR_BRANCH, next->site, 1, &test), out, rest);
    ir_jump(out, cold);
}

static Use integer_before(Inst *next, BuiltinId builtin, size_t count, const Use *operands)
{
    Inst *inst = test_before(next, builtin, count, operands);
    inst->type = type_of_kinds(TY_INTEGER);
    return (Use){inst, inst->type, false};
}

/* The store itself becomes the phi, so that its users stay as they are. */
static void append_if_at_end(Inst *store)
{
    Function *function = store->block->function;
    const Use *operands = store->uses.items;
    Inst *one = ir_small(function->module, 1);
    Inst *append = test_before(store, BI_STORE, store->uses.count, operands);
    Inst *other = test_before(store, BI_STORE, store->uses.count, operands);
    Block *cold = ir_block_new(function);
    append->type = other->type = store->type;
    other->is_cold = true;
    ir_remove(other);
    ir_append(cold, other);
    if (type_may_be(operands[2].type, TY_OM))
        leave_for(cold, append, BI_IS_OM, 1, &operands[2]);
    Use length = integer_before(append, BI_SIZE, 1, &operands[0]);
    Use end = integer_before(append, BI_ADD, 2, (Use[]){length, {one, one->type, false}});
    leave_for(cold, append, BI_NOT_EQUAL, 2, (Use[]){end, operands[1]});
    make_append(append);
    Block *join = ir_split_before(store);
    ir_jump(append->block, join);
    ir_jump(cold, join);
    store->op = IR_PHI;
    store->builtin = BI_NONE;
    store->uses.count = 2;
    ir_set_operand(store, 0, append);
    ir_set_operand(store, 1, other);
}

static void fill_from_end(const LoopFacts *facts, const InstList *users, const Counter *counter,
                          InstList *doubtful)
{
    FOR_EACH_PHI (phi, facts->loop->header) {
        Inst *store = store_at_end(facts, counter, phi);
        if (store && !may_meet_om(facts, store)) {
            note_rewrite(REWRITE_FILL, store);
            make_append(store);
        } else if (store && is_long_and_plain(facts, users)) {
            note_rewrite(REWRITE_LIKELY_FILL, store);
            PUSH(phi->block->function->module->scratch, *doubtful, store);
        }
    }
}

static bool is_append(const Inst *inst)
{
    return ir_is_builtin(inst, BI_WITH) && type_is(ir_operand_type(inst, 0), TY_TUPLE) &&
           !type_may_be(ir_operand_type(inst, 1), TY_OM);
}

static void push_if_only_filled(const TotalFinder *finder, const LoopFacts *facts, Inst *tuple)
{
    Total total;
    if (!is_empty_collection(loop_initial(facts, tuple)) ||
        !find_total(finder, facts, tuple, &total))
        return;
    FOR_EACH (update, total.updates) {
        note_rewrite(REWRITE_WITH_AS_PUSH, update);
        update->builtin = BI_PUSH;
    }
}

void fill_by_appending(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const LoopFacts *all = analyse_loops(function);
    const InstList *users = list_users(function);
    TotalFinder finder = total_finder(function, users, is_append);
    InstList doubtful = {0};
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Counter counter;
        if (facts->entry && find_counter(facts, &counter) && counter.step > 0)
            fill_from_end(facts, users, &counter, &doubtful);
        FOR_EACH_PHI (phi, loop->header)
            if (facts->entry)
                push_if_only_filled(&finder, facts, phi);
    }
    FOR_EACH (store, doubtful)
        append_if_at_end(store);
    if (doubtful.count)
        cfg_analyse(function);
}
