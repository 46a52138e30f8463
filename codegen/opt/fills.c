/* `t(i) := x` becomes an append where a loop fills a new tuple from its end, so that the tuple is
 * typed, laid out and reserved like that of a former.
 *
 * It is valid if the tuple starts with `first - 1` items, the counter goes up by one from `first`,
 * the store is the only change that reaches the next round, and `x` is not om. Then each round
 * begins with `#t = i - 1`.
 *
 * `t with:= x` becomes such an append too, where the loop does nothing else with the new tuple. */
#include "codegen/analysis/formers.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

/* Negative if it is not known. */
static int64_t known_length(const Inst *tuple)
{
    const Type *type = tuple->type;
    if (tuple->op == IR_TUPLE && !tuple->uses.count)
        return 0;
    bool is_whole = type_is(type, TY_TUPLE) && type->width &&
                    !type_may_be(type_part(type, type->width - 1), TY_OM);
    return is_whole ? (int64_t)type->width : -1;
}

static void append_if_at_end(const LoopFacts *facts, const Counter *counter, const Inst *tuple)
{
    Inst *store = loop_next(facts, tuple);
    int64_t length = known_length(loop_initial(facts, tuple));
    if (length < 0 || !ir_is_word(counter->first, setl_small(length + 1)) || !store ||
        !ir_is_builtin(store, BI_STORE) || ir_operand(store, 0) != tuple ||
        ir_operand(store, 1) != counter->value || type_may_be(ir_operand_type(store, 2), TY_OM))
        return;
    note_rewrite(REWRITE_FILL, store);
    store->builtin = BI_PUSH;
    store->uses.items[1] = store->uses.items[2];
    store->uses.count = 2;
    store->block->function->has_stale_types = true;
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
    TotalFinder finder = total_finder(function, list_users(function), is_append);
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Counter counter;
        if (facts->entry && find_counter(facts, &counter) && counter.step > 0)
            FOR_EACH_PHI (phi, loop->header)
                append_if_at_end(facts, &counter, phi);
        FOR_EACH_PHI (phi, loop->header)
            if (facts->entry)
                push_if_only_filled(&finder, facts, phi);
    }
}
