/* Makes one branch of `a in s and b notin t`, or of the like with `or` or nested `if`s, where the
 * types show that the sets are bits. Each test then costs less than a mispredicted branch.
 *
 * The second test and what leads to it now run whatever the first gave. That is valid since they
 * are silent, and not because of anything that the first had shown. Only an index relies on the
 * bounds that a test gives to an integer or a square, so it must have had none from these. The
 * types of the rest are inferred afresh. */
#include "codegen/analysis/filters.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"
#include "runtime/set/wide_layout.h"

enum { MOST_JOINED = 4, MOST_WORK = 8, DEEPEST_INDEX = 3 };

static bool is_within(const Type *type, int64_t low, int64_t high)
{
    return type_is(type, TY_SMALL) && range_is_inside(type->range, (Range){low, high});
}

/* Inference rounds bounds outward, so a board may seem a little larger than it is. */
static bool holds_bits(const Type *set)
{
    enum { FAR = 32 };
    const Type *member = type_member(set);
    if (type_is(member, TY_TUPLE) && member->width == 2)
        return is_within(type_part(member, 0), -FAR, FAR) &&
               is_within(type_part(member, 1), -FAR, FAR);
    return is_within(member, MASK_BIAS - MASK_SIGNED_BIAS, WIDE_BITS - 1);
}

/* The test that the block ends by branching on; or NULL. */
static Inst *bit_test_of(const Block *block)
{
    Inst *test = block->last->op == IR_BRANCH ? ir_operand(block->last, 0) : NULL;
    if (!test || !ir_is_membership(test))
        return NULL;
    const Type *set = ir_operand_type(test, 1);
    return test->block == block && type_is(set, TY_SET) && holds_bits(set) ? test : NULL;
}

static const Type *type_before(const Inst *test, const Inst *value)
{
    FOR_EACH (tested, test->uses)
        if (tested.value == value)
            return tested.type;
    return value->type;
}

static bool gains_only_bounds(const Inst *test, Use use)
{
    const Type *before = type_before(test, use.value);
    return before == use.type || type_is(before, TY_INTEGER) ||
           (type_is(before, TY_TUPLE) && before->width == 2 &&
            type_is(type_item(before), TY_INTEGER));
}

/* Has it gained nothing by this test or a later one, nor has anything that it is made from? */
static bool gains_nothing(const Inst *test, Use use, int depth)
{
    if (type_before(test, use.value) != use.type)
        return false;
    if (ir_is_constant(use.value) || cfg_dominates(use.value->block, test->block))
        return true;
    FOR_EACH (source, use.value->uses)
        if (!depth || !gains_nothing(test, source, depth - 1))
            return false;
    return true;
}

/* A pair is made in a word, and an item is only borrowed. */
static bool is_quick(const Inst *inst)
{
    if (inst->op == IR_TUPLE)
        return inst->uses.count == 2 && !type_is_counted(type_item(inst->type));
    if (inst->op != IR_BUILTIN)
        return false;
    if (ir_container_of(inst))
        return type_is(ir_operand_type(inst, 0), TY_TUPLE);
    return (inst->builtin == BI_ADD || inst->builtin == BI_SUBTRACT ||
            inst->builtin == BI_NEGATE) &&
           type_is(inst->type, TY_INTEGER);
}

/* The tests that have been joined so far. */
typedef struct {
    const Inst *first, *last;
} Run;

static bool can_run_early(const Block *block, Run run, const Inst *own_test)
{
    size_t work = 0;
    for (const Inst *inst = block->first; inst != block->last; inst = inst->next) {
        if (++work > MOST_WORK || !ir_is_removable(inst) || (inst != own_test && !is_quick(inst)))
            return false;
        if (ir_container_of(inst) && inst->uses.count > 1 &&
            !gains_nothing(run.first, inst->uses.items[1], DEEPEST_INDEX))
            return false;
        FOR_EACH (use, inst->uses)
            if (!gains_only_bounds(run.last, use))
                return false;
    }
    return true;
}

static Inst *put_logic(Block *block, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst = ir_builtin_new(block->function, builtin, block->last->site, count, operands);
    inst->type = type_of_kinds(TY_BOOLEAN);
    return ir_insert_before(block->last, inst);
}

/* The edge of `first` other than `onward` does what the edge `shared` of the second does. */
static void join(Block *first, size_t onward, size_t shared)
{
    Block *second = first->successors[onward];
    Inst *earlier = ir_operand(first->last, 0), *later = ir_operand(second->last, 0);
    note_rewrite(REWRITE_JOIN_TESTS, later);
    if (onward == shared)
        earlier = put_logic(second, BI_NOT, 1, &earlier);
    ir_set_operand(second->last, 0,
                   put_logic(second, shared ? BI_AND : BI_OR, OPERANDS(earlier, later)));
    ir_end_with_jump(first, second);
}

/* Gives the block that has the joined test, or NULL. */
static Block *join_with_next(Block *first, Run *run)
{
    for (size_t onward = 0; onward < 2; onward++) {
        Block *second = first->successors[onward];
        Inst *own = second->predecessors.count == 1 ? bit_test_of(second) : NULL;
        if (!own || !can_run_early(second, *run, own))
            continue;
        for (size_t shared = 0; shared < 2; shared++)
            if (edges_agree(first, !onward, second, shared)) {
                join(first, onward, shared);
                run->last = own;
                return second;
            }
    }
    return NULL;
}

void join_bit_tests(Function *function)
{
    bool has_changed = false;
    FOR_EACH (block, function->blocks) {
        Inst *test = bit_test_of(block);
        Run run = {test, test};
        Block *last = test ? block : NULL;
        for (int count = 1; last && count < MOST_JOINED; count++)
            has_changed |= (last = join_with_next(last, &run)) != NULL;
    }
    if (!has_changed)
        return;
    tidy_flow(function);
    function->has_stale_types = true;
}
