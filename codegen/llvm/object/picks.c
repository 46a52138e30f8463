/* An item is stored whichever way the test goes, so nothing may rest on what the test tells about
 * it: all goes by the types of values, and not by those of their uses. */
#include "codegen/llvm/object/picks.h"

#include "codegen/analysis/loops.h"
#include "codegen/builtins/expected_layout.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/object/toss_ups.h"
#include "codegen/llvm/paths/fields.h"
#include "codegen/llvm/paths/map_views.h"
#include "codegen/llvm/paths/tables.h"
#include "runtime/value/items.h"

static bool surely_packs(const Inst *literal)
{
    size_t count = literal->uses.count;
    int64_t bias = INT64_C(1) << ((count == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS) - 1);
    if (literal->op != IR_TUPLE || literal->index || (count != 2 && count != 3))
        return false;
    FOR_EACH (item, literal->uses)
        if (!type_is(item.value->type, TY_SMALL) ||
            !range_is_inside(item.value->type->range, (Range){-bias, bias - 1}))
            return false;
    return true;
}

static bool has_plain_fields(const Inst *append)
{
    bool are_raw = setl_fields_of((Layout)append->records) == FIELDS_REAL;
    for (size_t i = leading_operands(append); i < append->uses.count; i++) {
        const Type *type = ir_operand(append, i)->type;
        if (are_raw ? !type_is(type, TY_REAL) : type_is_counted(type))
            return false;
    }
    return true;
}

static bool is_step_of(const PickArm *arm, const Inst *value)
{
    for (const Inst *const *step = arm->steps; *step; step++)
        if (*step == value)
            return true;
    return false;
}

/* An item whose count comes along would have to be released if it is not kept. */
static bool is_plain_append(const PickArm *arm, const Inst *append)
{
    if (!ir_builtin_has(append, APPENDS) || append->is_cold || !append->uses.items[0].moves ||
        !type_is(ir_operand(append, 0)->type, TY_TUPLE))
        return false;
    FOR_EACH (use, append->uses)
        if (is_step_of(arm, use.value))
            return use_at == 1 && use.value->op == IR_TUPLE;
    return append->records ? has_plain_fields(append) : !append->uses.items[1].moves;
}

/* A guard's other way is not needed, since the branch itself remains for all else. */
static bool read_arm(const Block *first, PickArm *arm)
{
    *arm = (PickArm){0};
    size_t steps = 0;
    const Inst *inst = first->first;
    for (; inst->op != IR_JUMP; inst = inst->next) {
        if (inst->op == IR_GUARD)
            inst = inst->block->successors[0]->first;
        if (!arm->append && is_plain_append(arm, inst))
            arm->append = inst;
        else if (steps + 1 < COUNT_OF(arm->steps) && (is_plain_sum(inst) || surely_packs(inst)))
            arm->steps[steps++] = inst;
        else
            return false;
    }
    arm->last = end_of_arm(inst->block);
    return first->predecessors.count == 1;
}

static const Inst *given_to(const Inst *phi, const PickArm *arm)
{
    const Inst *value = ir_operand(phi, ir_predecessor_index(phi->block, arm->last));
    return arm->append && value == arm->append ? ir_operand(value, 0) : value;
}

static bool can_choose_for(const Inst *phi, const Pick *pick)
{
    const Inst *first = given_to(phi, &pick->arms[0]), *second = given_to(phi, &pick->arms[1]);
    return ir_same_value(first, second) ||
           (type_is(phi->type, TY_SMALL) && type_is(first->type, TY_SMALL) &&
            type_is(second->type, TY_SMALL));
}

/* A comparison of counters, as in `k /= i`, mostly goes one way. */
static bool is_foreseeable(const Inst *test, const NaturalLoop *loop)
{
    if (!loop || test->op != IR_BUILTIN || !descriptor_of(test->builtin)->holds_if)
        return false;
    FOR_EACH (use, test->uses)
        if (!loop_is_invariant(loop, use.value) && !loop_carries(loop, use.value) &&
            (use.value->op != IR_RESULT || ir_operand(use.value, 0)->op != IR_ENTRY))
            return false;
    return true;
}

static bool share_a_tuple(const Pick *pick)
{
    const Inst *first = pick->arms[0].append, *second = pick->arms[1].append;
    return first && second && ir_operand(first, 0) == ir_operand(second, 0);
}

bool find_pick(const Block *block, Pick *pick)
{
    PickArm *arms = pick->arms;
    if (block->last->op != IR_BRANCH || !read_arm(block->successors[0], &arms[0]) ||
        !read_arm(block->successors[1], &arms[1]) || (!arms[0].append && !arms[1].append))
        return false;
    const Block *join = arms[0].last->successors[0];
    if (join != arms[1].last->successors[0] || arms[0].last == arms[1].last ||
        join->loop != block->loop || is_foreseeable(ir_operand(block->last, 0), block->loop))
        return false;
    FOR_EACH_PHI (phi, join)
        if (!can_choose_for(phi, pick))
            return false;
    return !share_a_tuple(pick) ||
           expected_layout(arms[0].append) == expected_layout(arms[1].append);
}

/* Lowering */

/* An append that nothing can stop any more. */
typedef struct {
    const Inst *append; /* NULL if there is none */
    Array array;
    LLVMValueRef parts[RECORD_WIDTH_MAX]; /* the item or its fields, as the layout holds them */
    uint32_t encodings;                   /* of an item that is to be retained */
} Ready;

static Array guard_room_in(Lowering *lw, const Inst *append, LLVMBasicBlockRef otherwise)
{
    const Inst *tuple = ir_operand(append, 0);
    LLVMValueRef word = value_as(lw, tuple, REPR_WORD);
    if (!access_here(lw, append).container) {
        go_on_if(lw, has_encoding(lw, word, encodings_of(tuple->type), AS_ARRAY), otherwise, true);
        go_on_if(lw, has_one_holder(lw, object_of(lw, word)), otherwise, true);
    }
    Array array = array_to_write(lw, append, word, ir_operand_type(append, 1));
    if (array.possible != layout_bit(array.likely))
        go_on_if(lw, compare_to(lw, LLVMIntEQ, array.layout, array.likely), otherwise, true);
    go_on_if(lw, compare(lw, LLVMIntULT, array.length, capacity_of_array(lw, array.object)),
             otherwise, true);
    return array;
}

static Ready make_ready(Lowering *lw, const PickArm *arm, LLVMBasicBlockRef otherwise)
{
    for (const Inst *const *step = arm->steps; *step; step++)
        lower_instruction(lw, *step);
    if (!arm->append)
        return (Ready){0};
    tend_map_views(lw, arm->append); /* a map that is appended gains a holder */
    Ready ready = {arm->append, .array = guard_room_in(lw, arm->append, otherwise)};
    const Inst *item = ir_operand(arm->append, 1);
    Repr repr = working_repr(item);
    if (arm->append->records) {
        go_on_if(lw, value_as(lw, item, REPR_BOOLEAN), otherwise, true);
        given_fields(lw, arm->append, ready.parts);
    } else if (ready.array.likely != LAYOUT_WORDS) {
        ready.parts[0] = raw_item_for(lw, ready.array.likely, value_as(lw, item, repr), repr,
                                      item->type, otherwise);
    } else {
        ready.parts[0] = value_as(lw, item, REPR_WORD);
        ready.encodings = is_step_of(arm, item) ? AS_PACKED : encodings_of(item->type);
        if (ready.encodings & AS_OM)
            go_on_if(lw, compare_to(lw, LLVMIntNE, ready.parts[0], SETL_OM), otherwise, true);
    }
    return ready;
}

/* The condition is NULL if the item is kept in any case. */
static void append_if(Lowering *lw, const Ready *ready, LLVMValueRef condition)
{
    Array array = ready->array;
    LLVMValueRef slot = address(
        lw, array.items, binary_by(lw, LLVMMul, array.length, setl_layout_bytes(array.likely)));
    for (size_t i = 0; i < RECORD_WIDTH_MAX && ready->parts[i]; i++)
        store(lw, ready->parts[i], field(lw, slot, i * sizeof(Value)),
              setl_layout_is_scanned(array.likely) ? SORT_ITEM : SORT_RAW_ITEM);
    retain_if(lw, condition, ready->parts[0], ready->encodings);
    LLVMValueRef length =
        binary(lw, LLVMAdd, array.length, condition ? widened(lw, condition) : constant(lw, 1));
    store(lw, LLVMBuildTrunc(lw->builder, length, lw->i32, ""),
          field(lw, array.object, offsetof(Tuple, length)), SORT_LENGTH);
}

/* A raw real may come as its bits. */
static void merge_into_first(Lowering *lw, Ready *ready, LLVMValueRef test)
{
    for (size_t i = 0; i < RECORD_WIDTH_MAX && ready->parts[i]; i++) {
        LLVMValueRef other =
            LLVMBuildBitCast(lw->builder, ready[1].parts[i], LLVMTypeOf(ready->parts[i]), "");
        ready->parts[i] = choose(lw, test, ready->parts[i], other);
        mark_unpredictable(lw, ready->parts[i]);
    }
    ready->encodings |= ready[1].encodings;
}

void lower_arms_of_pick(Lowering *lw, const Pick *pick, LLVMValueRef test,
                        LLVMBasicBlockRef otherwise)
{
    Ready ready[2];
    for (size_t i = 0; i < 2; i++)
        ready[i] = make_ready(lw, &pick->arms[i], otherwise);
    if (share_a_tuple(pick)) {
        merge_into_first(lw, ready, test);
        append_if(lw, ready, NULL);
    }
    for (size_t i = 0; i < 2; i++) {
        const Inst *append = ready[i].append;
        if (append && !share_a_tuple(pick))
            append_if(lw, &ready[i], i ? negation(lw, test) : test);
        if (append)
            define_value(lw, append, value_as(lw, ir_operand(append, 0), REPR_WORD), REPR_WORD);
    }
}
