/* Unrolls a hot loop whose rounds are few and known: a short range, or the items of a record, of
 * a constant string or of a constant set. Its index and items become constants, a former becomes a
 * literal, and the loop around it becomes an innermost one.
 *
 * The first rounds are copied in front of the loop, tests and all, which is always valid. Inference
 * then finds that the loop itself is never entered. Walking a tuple or string is the same as
 * indexing it from 1 to its length, since the walk holds it.
 *
 * A few neighbours, as in `[1 max (i - 1)..i + 1]` or a slice with such bounds, are unrolled too.
 * The copies keep their tests, and the bounds show that the loop after them would find its test
 * false. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/subject.h"
#include "codegen/ir/constant_values.h"
#include "codegen/opt/fuse.h"
#include "codegen/opt/records.h"

enum {
    MAX_ROUNDS = 8,
    MAX_NEIGHBOURS = 5,
    MAX_UNROLLED_SIZE = 280,
    MAX_STRAIGHT_SIZE = 900, /* of arithmetic on records, which then need not be built */
    MAX_GROWTH = 1500
};

typedef struct {
    const LoopFacts *facts;
    int64_t rounds;
    Block *entry;    /* which leads nowhere else */
    bool is_at_most; /* it may have fewer rounds */
} Unrolling;

static uint32_t size_of(const NaturalLoop *loop)
{
    uint32_t size = 0;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            size += inst->op != IR_PHI && inst->op != IR_JUMP;
    return size;
}

static bool is_arithmetic(const Inst *inst)
{
    return inst->op == IR_BUILTIN && type_is(inst->type, TY_NUMBER) && ir_is_repeatable(inst);
}

static bool is_straight_on_records(const NaturalLoop *loop)
{
    if (loop->blocks.count != 2)
        return false;
    FOR_EACH_INST (inst, loop->blocks.items[1])
        if (!is_free_on_records(inst) && !is_arithmetic(inst) && inst->op != IR_JUMP &&
            inst->op != IR_ADVANCE && inst->op != IR_RESULT)
            return false;
    return true;
}

/* What the walk would index; for a constant set, the tuple of its members. Where that may be om,
 * the preparation stays for its fault. */
static Use sequence_of(const Walk *walk)
{
    Use walked = walk->extent->uses.items[0], source = walked;
    if (ir_builtin_has(walked.value, PREPARES_WALK))
        source = walked.value->uses.items[0];
    if (type_is(source.type, TY_TUPLE | TY_STRING) || type_is(source.type, TY_TUPLE | TY_OM))
        return (Use){source.value, walked.type, false};
    Inst *members =
        walk->element && walk->element->op == IR_ITEM
            ? ir_constant_in_order(walk->cursor->block->function->module, source.value, MAX_ROUNDS)
            : NULL;
    return members ? (Use){members, members->type, false} : walked;
}

static void turn_into(Inst *inst, BuiltinId builtin, Inst *first, Inst *second)
{
    inst->op = IR_BUILTIN;
    inst->builtin = builtin;
    inst->uses.count = 0;
    ir_add_operand(inst->block->function, inst, first);
    ir_add_operand(inst->block->function, inst, second);
}

static void index_instead(const Walk *walk, Inst *source, int64_t rounds)
{
    Block *header = walk->cursor->block;
    IrModule *module = header->function->module;
    Inst *one = ir_small(module, 1), *element = walk->element;
    loop_set_initial(walk->facts, walk->cursor, one);
    turn_into(ir_operand(header->last, 0), BI_AT_MOST, walk->cursor, ir_small(module, rounds));
    turn_into(walk->advance, BI_ADD, walk->cursor, one);
    if (!element)
        return;
    if (element->next->op == IR_RESULT)
        ir_replace(element->next, walk->cursor);
    turn_into(element, BI_APPLY, source, walk->cursor);
}

static bool takes_growth(const LoopFacts *facts, int64_t rounds, uint32_t *growth)
{
    uint32_t size = (uint32_t)rounds * size_of(facts->loop);
    if (size > (is_straight_on_records(facts->loop) ? MAX_STRAIGHT_SIZE : MAX_UNROLLED_SIZE))
        return false;
    if (*growth + size > MAX_GROWTH) {
        remark_on_budget(ir_sited_from(facts->loop->header), "unrolling");
        return false;
    }
    *growth += size;
    return true;
}

/* Of a tuple without holes, so that only its end may cut the slice short. */
static Inst *slice_walked_by(const Walk *walk, const InstList *users)
{
    Inst *slice = walk->iterable;
    if (!walk->element || walk->element->op != IR_ITEM || users[slice->id].count != 3)
        return NULL;
    if (ir_is_builtin(slice, BI_ITERABLE) && !ir_is_constant(slice = ir_operand(slice, 0)) &&
        users[slice->id].count != 1)
        return NULL;
    if (!ir_is_builtin(slice, BI_SLICE) || slice->block != walk->facts->entry)
        return NULL;
    const Type *tuple = ir_operand_type(slice, 0);
    bool is_plain = type_is(tuple, TY_TUPLE | TY_OM) && !type_may_be(type_item(tuple), TY_OM) &&
                    type_is(ir_operand_type(slice, 1), TY_INTEGER) &&
                    type_is(ir_operand_type(slice, 2), TY_INTEGER);
    return is_plain && !may_update_inputs(walk) ? slice : NULL;
}

static Inst *add_after(Inst *previous, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst =
        ir_builtin_new(previous->block->function, builtin, previous->site, count, operands);
    inst->type = type_of_kinds(TY_INTEGER);
    return ir_insert_after(previous, inst);
}

/* What is left of the slice is the check of its bounds. */
static void index_slice(const Walk *walk, Inst *slice)
{
    Block *header = walk->cursor->block;
    IrModule *module = header->function->module;
    Inst *tuple = ir_operand(slice, 0), *size = add_after(slice, BI_SIZE, 1, &tuple);
    Inst *last = add_after(size, BI_MIN, OPERANDS(size, ir_operand(slice, 2)));
    slice->builtin = BI_SLICE_END;
    loop_set_initial(walk->facts, walk->cursor, ir_operand(slice, 1));
    turn_into(ir_operand(header->last, 0), BI_AT_MOST, walk->cursor, last);
    turn_into(walk->advance, BI_ADD, walk->cursor, ir_small(module, 1));
    turn_into(walk->element, BI_APPLY, tuple, walk->cursor);
    ir_remove(walk->extent);
    if (walk->iterable != slice)
        ir_remove(walk->iterable);
}

/* Gives the most rounds, or 0 unless it is to be unrolled. */
static int64_t prepare_neighbours(const LoopFacts *facts, const InstList *users, uint32_t *growth)
{
    Walk walk;
    Counter counter;
    Inst *slice = find_walk(facts, users, &walk) ? slice_walked_by(&walk, users) : NULL;
    int64_t span = INT64_MAX;
    if (slice)
        span = greatest_difference(ir_operand(slice, 2), ir_operand(slice, 1));
    else if (find_counter(facts, &counter))
        span = counter.step > 0 ? greatest_difference(counter.last, counter.first)
                                : greatest_difference(counter.first, counter.last);
    if (span < 0 || span >= MAX_NEIGHBOURS || !takes_growth(facts, span + 1, growth))
        return 0;
    note_rewrite(REWRITE_UNROLL_NEIGHBOURS, slice ? slice : counter.test);
    if (slice)
        index_slice(&walk, slice);
    return span + 1;
}

/* Gives 0 unless it is to be unrolled, and then makes it a counted loop. */
static int64_t prepare(const LoopFacts *facts, const InstList *users, uint32_t *growth)
{
    Walk walk;
    bool is_walk = find_any_walk(facts, users, &walk);
    Use sequence = is_walk ? sequence_of(&walk) : (Use){0};
    bool is_listed = is_walk && type_is(walk.iterable->type, TY_SET) && sequence.type->width;
    int64_t rounds = is_listed ? sequence.type->width : known_rounds(facts, users);
    if (rounds < 1 || rounds > MAX_ROUNDS || !takes_growth(facts, rounds, growth))
        return 0;
    note_rewrite(REWRITE_UNROLL, ir_operand(facts->loop->header->last, 0));
    if (is_walk)
        index_instead(&walk, sequence.value, rounds);
    return rounds;
}

/* Their rounds may yet be split among cores; see ir_unrolled_loop_of. */
static void mark_calls(const NaturalLoop *loop)
{
    uint32_t site = ir_sited_from(loop->header)->site;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_CALL_VALUE || (inst->op == IR_CALL && !inst->callee->is_part))
                inst->index = site;
}

static void copy_rounds(Unrolling unrolling)
{
    const NaturalLoop *loop = unrolling.facts->loop;
    Block *next = loop->header;
    for (int64_t round = 0; round < unrolling.rounds; round++) {
        Block *copy = ir_clone_blocks(next->function, &loop->blocks).blocks[loop->header->id];
        ir_send_back_edges_to(copy, next);
        next = copy;
    }
    ir_end_with_jump(unrolling.entry, next);
    if (unrolling.is_at_most)
        ir_end_with_jump(loop->header, loop->header->successors[1]);
}

void unroll_loops(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    Arena *scratch = function->module->scratch;
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    LIST(Unrolling) chosen = {0};
    uint32_t growth = 0;
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        if (loop->has_inner || !facts->entry || facts->entry->heat < LEAST_GUESSED_HEAT)
            continue;
        int64_t rounds = prepare(facts, users, &growth);
        int64_t most = rounds ? rounds : prepare_neighbours(facts, users, &growth);
        if (most)
            PUSH(scratch, chosen, (Unrolling){facts, most, facts->entry, !rounds});
    }
    if (!chosen.count)
        return;

    ir_resolve(function);
    for (Unrolling *each = chosen.items; each < chosen.items + chosen.count; each++)
        if (each->entry->successors[1])
            each->entry =
                ir_split_edge(each->entry, each->entry->successors[1] == each->facts->loop->header);
    bool *is_marked = NEW_ARRAY(scratch, bool, function->blocks.count);
    FOR_EACH (each, chosen) {
        mark_calls(each.facts->loop);
        FOR_EACH (block, each.facts->loop->blocks)
            is_marked[block->id] = true;
    }
    demote_to_variables(function, is_marked);
    FOR_EACH (each, chosen)
        copy_rounds(each);
    build_ssa(function);
    function->has_stale_types = true;
}

static bool is_only_indexed(const Inst *preparation, InstList users)
{
    FOR_EACH (user, users)
        if (!ir_builtin_has(user, SELECTS) || ir_operand(user, 1) == preparation)
            return false;
    return true;
}

static void leave_only_fault(Inst *preparation)
{
    IrModule *module = preparation->block->function->module;
    Inst *om = ir_word(module, SETL_OM), *tuple = ir_operand(preparation, 0);
    Use tested[] = {preparation->uses.items[0], {om, om->type, false}};
    Inst *is_there = test_before(preparation, BI_NOT_EQUAL, 2, tested);
    Inst *check = ir_inst_new(preparation->block->function, IR_PART, preparation->site,
                              OPERANDS(is_there, ir_small(module, 1), is_there));
    check->builtin = preparation->builtin;
    check->type = is_there->type;
    note_rewrite(REWRITE_DROP_PREPARATION, preparation);
    ir_insert_before(preparation, check);
    ir_replace(preparation, tuple);
}

/* Preparing a walk gives a packed tuple a cell, and needs a loose record whole. Once the walk is
 * unrolled, all that matters of that is its fault on om. */
void drop_preparations(Function *function)
{
    const InstList *users = NULL;
    InstList idle = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!ir_builtin_has(inst, PREPARES_WALK) || inst->builtin == BI_REVERSIBLE ||
                !inst->type->width || !type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM))
                continue;
            users = users ? users : list_users(function);
            if (is_only_indexed(inst, users[inst->id]))
                PUSH(function->module->scratch, idle, inst);
        }
    FOR_EACH (preparation, idle)
        leave_only_fault(preparation);
    if (!idle.count)
        return;
    ir_resolve(function);
    cfg_analyse(function);
}
