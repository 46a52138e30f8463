/* Takes bounds checks out of typed loops.
 *
 * Where a loop counts by one and in every round indexes a tuple by the counter plus an invariant,
 * its limit is clamped so that the index stays in range. If rounds remain when the clamped limit is
 * reached, the general body takes over, as after any failed guard.
 *
 * That is valid if the tuple cannot get shorter in the loop, the index cannot overflow, and the
 * general body can start a round with just the values that the header has. */
#include "codegen/analysis/loops.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

/* Sums of a few of these fit in a word. */
#define RANGE_MODEST ((Range){-(INT64_C(1) << 60), INT64_C(1) << 60})

enum { MAX_CHAIN = 12 };

typedef struct {
    NaturalLoop *loop;
    Block *entry;
    Inst *counter, *test;
    int64_t step;
    Block *fallback; /* a failed guard's block that starts the round anew in the general body */
} CountedLoop;

static bool is_invariant(const CountedLoop *counted, const Inst *value)
{
    return ir_is_constant(value) || !cfg_loop_has(counted->loop, value->block);
}

static bool is_modest(const Type *type)
{
    return type_is(type, TY_SMALL) && range_is_inside(type->range, RANGE_MODEST);
}

static bool find_counter(CountedLoop *counted)
{
    Block *header = counted->loop->header;
    if (header->last->op != IR_BRANCH || header->predecessors.count != 2)
        return false;
    Inst *test = counted->test = ir_operand(header->last, 0);
    bool rises = ir_is_builtin(test, BI_AT_MOST);
    if ((!rises && !ir_is_builtin(test, BI_AT_LEAST)) || test != ir_first_after_phis(header) ||
        test->next != header->last)
        return false;
    Inst *counter = counted->counter = ir_operand(test, 0);
    if (counter->op != IR_PHI || counter->block != header || !is_modest(counter->type) ||
        !is_invariant(counted, ir_operand(test, 1)) || !type_is(ir_operand_type(test, 1), TY_SMALL))
        return false;
    const Inst *next = ir_operand(counter, !ir_predecessor_index(header, counted->entry));
    counted->step = rises ? 1 : -1;
    return ir_is_builtin(next, BI_ADD) && ir_operand(next, 0) == counter &&
           ir_is_word(ir_operand(next, 1), setl_small(counted->step));
}

static bool find_fallback(CountedLoop *counted)
{
    const Block *body = counted->loop->header->successors[0];
    if (body->last->op != IR_GUARD || body->predecessors.count != 1 ||
        !cfg_loop_has(counted->loop, body))
        return false;
    FOR_EACH_INST (inst, body)
        if (inst->next && !ir_is_removable(inst))
            return false;
    Block *failed = counted->fallback = body->successors[1];
    if (failed->first->op != IR_JUMP)
        return false;
    const Block *resume = failed->successors[0];
    FOR_EACH_PHI (phi, resume)
        if (ir_operand(phi, ir_predecessor_index(resume, failed))->block == body)
            return false;
    return resume->predecessors.count > 1;
}

static bool is_store(const Inst *inst)
{
    return ir_builtin_has(inst, STORES);
}

static bool may_lengthen(const Inst *inst)
{
    return ir_builtin_has(inst, APPENDS) || (is_store(inst) && !inst->is_in_range);
}

/* The tuple before the loop that is as long as this one; or NULL. Typed updates never shorten, and
 * the length of one that grows would stop the loop again and again. */
static Inst *tuple_on_entry(const CountedLoop *counted, Inst *tuple)
{
    Block *header = counted->loop->header;
    size_t entry = ir_predecessor_index(header, counted->entry);
    const Inst *carried = NULL;
    for (int steps = 0; steps < MAX_CHAIN; steps++) {
        if (is_invariant(counted, tuple))
            return carried ? NULL : tuple;
        if (tuple == carried)
            return ir_operand(tuple, entry);
        bool keeps_length =
            tuple->op == IR_PUT
                ? ir_operand(tuple, 3)->assumes && !type_may_be(ir_operand_type(tuple, 2), TY_OM)
                : tuple->assumes == ASSUME_TUPLE && ir_consumes(tuple, 0) && !may_lengthen(tuple);
        if (tuple->op == IR_PHI && tuple->block == header && !carried)
            carried = tuple;
        else if (!keeps_length)
            return NULL;
        tuple = ir_operand(tuple, tuple == carried ? !entry : 0);
    }
    return NULL;
}

/* An index as counter + plus - minus. */
typedef struct {
    Use plus, minus;
} Offset;

static bool find_offset(const CountedLoop *counted, const Inst *index, Offset *offset)
{
    if (index == counted->counter)
        return true;
    bool adds = ir_is_builtin(index, BI_ADD);
    if (!adds && !ir_is_builtin(index, BI_SUBTRACT))
        return false;
    size_t varying = adds && is_invariant(counted, ir_operand(index, 0));
    Use fixed = index->uses.items[!varying], *part = adds ? &offset->plus : &offset->minus;
    if (!is_invariant(counted, fixed.value) || !is_modest(fixed.type) ||
        !ir_is_word(part->value, setl_small(0)))
        return false;
    *part = fixed;
    return find_offset(counted, ir_operand(index, varying), offset);
}

static bool was_read_before(const NaturalLoop *loop, const Inst *store)
{
    for (const Block *block = store->block; block && block->loop == loop; block = block->dominator)
        if (block->first->assumes == ASSUME_TUPLE &&
            builtin_store_of(block->first->builtin) == store->builtin &&
            ir_operand(block->first, 0) == ir_operand(store, 0) &&
            ir_operand(block->first, 1) == ir_operand(store, 1))
            return true;
    return false;
}

static bool indexes_every_round(const CountedLoop *counted, const Inst *inst)
{
    const Block *header = counted->loop->header;
    const Block *latch = header->predecessors.items[!ir_predecessor_index(header, counted->entry)];
    return inst->assumes == ASSUME_TUPLE && inst->uses.count > 1 && !is_store(inst) &&
           !ir_builtin_has(inst, APPENDS) && !ir_operand_type(inst, 0)->width &&
           cfg_dominates(inst->block, latch);
}

/* Gives the new limit, which is `limit` itself if the access cannot be covered. */
static Inst *clamp_for(const CountedLoop *counted, Inst *access, Inst *limit)
{
    Function *function = counted->entry->function;
    Inst *zero = ir_small(function->module, 0),
         *tuple = tuple_on_entry(counted, ir_operand(access, 0));
    Offset offset = {{zero, zero->type, false}, {zero, zero->type, false}};
    if (!tuple || !find_offset(counted, ir_operand(access, 1), &offset))
        return limit;
    Inst *first =
        ir_operand(counted->counter, ir_predecessor_index(counted->loop->header, counted->entry));
    Inst *clamp = ir_inst_new(function, IR_CLAMP, 0,
                              OPERANDS(tuple, limit, first, offset.plus.value, offset.minus.value));
    clamp->index = counted->step > 0;
    clamp->type = type_of_kinds(TY_SMALL);
    note_rewrite(REWRITE_CLAMP, access);
    access->is_in_range = true;
    return ir_insert_before(counted->entry->last, clamp);
}

/* The old test moves to the way out, where it tells the end of the loop from the clamp. */
static void test_against(const CountedLoop *counted, Inst *limit)
{
    Function *function = counted->entry->function;
    Block *header = counted->loop->header, *way_out = ir_split_edge(header, 1);
    Inst *test =
        ir_insert_before(counted->test, ir_inst_new(function, IR_BUILTIN, counted->test->site,
                                                    OPERANDS(counted->counter, limit)));
    test->builtin = counted->test->builtin;
    test->type = counted->test->type;
    ir_set_operand(header->last, 0, test);
    ir_remove(counted->test);
    ir_insert_before(way_out->last, counted->test);

    Block *exit = ir_split_before(way_out->last);
    ir_end_block(way_out, ir_inst_new(function, IR_BRANCH, 0, 1, &counted->test), counted->fallback,
                 exit);
}

static bool clamp_loop(NaturalLoop *loop, const uint32_t *use_counts)
{
    CountedLoop counted = {.loop = loop, .entry = loop_entry(loop)};
    if (loop->has_inner || !counted.entry || !find_counter(&counted) ||
        use_counts[counted.test->id] != 1 || !find_fallback(&counted))
        return false;
    Inst *last = ir_operand(counted.test, 1), *limit = last;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (indexes_every_round(&counted, inst))
                limit = clamp_for(&counted, inst, limit);
    if (limit != last)
        test_against(&counted, limit);
    return limit != last;
}

void hoist_bounds_checks(Function *function)
{
    const uint32_t *use_counts = function->loops.count ? ir_count_uses(function) : NULL;
    bool changed = false;
    FOR_EACH (block, function->blocks)
        if (block->first->assumes && is_store(block->first) &&
            was_read_before(block->loop, block->first)) {
            note_rewrite(REWRITE_STORE_IN_RANGE, block->first);
            block->first->is_in_range = true;
        }
    FOR_EACH (loop, function->loops)
        changed |= clamp_loop(loop, use_counts);
    if (changed)
        cfg_analyse(function);
}
