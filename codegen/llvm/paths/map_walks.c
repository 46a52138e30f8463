/* Walking the entries of a map: through a walker that lists them (runtime/set/walker.c), or over
 * the slots of its table (runtime/set/slot_walk.h). */
#include "codegen/llvm/lower/walk_views.h"
#include "codegen/llvm/paths/tables.h"
#include "runtime/set/slot_walk.h"
#include "runtime/value/layout.h"

typedef struct {
    Lowering *lw;
    const Inst *inst;
    LLVMValueRef word, set; /* the first operand, and its address if it is an Object */
    bool is_inline;
} Step;

static LLVMValueRef cursor_operand(const Step *step, size_t index)
{
    return value_as(step->lw, ir_operand(step->inst, index), REPR_WORD);
}

/* The empty set is the only map that is no Object. */
static void go_on_if_plain_map(const Step *step, LLVMBasicBlockRef empty, LLVMBasicBlockRef other)
{
    Lowering *lw = step->lw;
    go_on_if(lw, compare_to(lw, LLVMIntNE, step->word, SETL_EMPTY_SET), empty, true);
    go_on_if(lw, set_has_form(lw, step->set, in_set.forms.map), other, true);
}

/* Two words: a key and a value, or a cursor and its stretch. */
typedef struct {
    LLVMValueRef first, second;
} Parts;

static Parts parts_by_call(const Step *step, SupportId function, Parts position)
{
    Lowering *lw = step->lw;
    LLVMValueRef both =
        call_runtime(lw, function, VALUES(step->word, position.second, position.first));
    return (Parts){LLVMBuildExtractValue(lw->builder, both, 0, ""),
                   LLVMBuildExtractValue(lw->builder, both, 1, "")};
}

/* Walkers */

/* A map that is walked often keeps a walker, until it is next updated. */
static void try_kept_walker(const Step *step, LLVMBasicBlockRef otherwise, Join *join)
{
    Lowering *lw = step->lw;
    LLVMValueRef kept = set_word(lw, step->set, in_set.table.retired);
    go_on_if(lw, compare_to(lw, LLVMIntNE, kept, 0), otherwise, false);
    go_on_if(lw, has_encoding(lw, kept, AS_SET | AS_ARRAY, AS_SET), otherwise, true);
    retain(lw, kept, AS_SET);
    if (step->inst->uses.items[0].moves)
        release(lw, step->word, AS_SET);
    join_add(lw, join, kept);
}

static LLVMValueRef walker_of(const Step *step)
{
    Lowering *lw = step->lw;
    const Inst *inst = step->inst;
    Join join = {0};
    if (step->is_inline) {
        LLVMBasicBlockRef empty = add_block(lw, "empty"), unlisted = add_block(lw, "unlisted");
        go_on_if_plain_map(step, empty, unlisted);
        try_kept_walker(step, unlisted, &join);
        go_on_in(lw, empty);
        join_add(lw, &join, step->word);
        go_on_in(lw, unlisted);
    }
    LLVMValueRef walker =
        inst->index == WALK_PARTLY
            ? call_runtime(lw, RT_MAP_WALK_PARTLY, VALUES(step->word))
            : call_runtime(lw, RT_MAP_WALK,
                           VALUES(step->word, LLVMConstInt(lw->i8, inst->index, false)));
    if (inst->uses.items[0].moves)
        release(lw, step->word, encodings_of_use(inst->uses.items));
    join_add(lw, &join, walker);
    return join_finish(lw, &join);
}

/* A walker's `members` may point outside its window. */
static LLVMValueRef find_listed_entry(const Step *step)
{
    Lowering *lw = step->lw;
    LLVMValueRef offset = binary(lw, LLVMSub, cursor_operand(step, 1), cursor_operand(step, 2));
    LLVMBasicBlockRef spent = add_block(lw, "spent");
    Join join = {0};
    go_on_if(lw,
             compare(lw, LLVMIntULT, LLVMBuildTrunc(lw->builder, offset, lw->i32, ""),
                     set_count(lw, step->set, offsetof(SetHead, ordered))),
             spent, true);
    join_add(lw, &join, NULL);
    go_on_in(lw, spent);
    call_runtime(lw, RT_SET_MEMBER, VALUES(step->word, offset));
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
    return address(lw, set_pointer(lw, step->set, offsetof(SetHead, members)),
                   binary_by(lw, LLVMMul, offset, sizeof(MapEntry)));
}

static Parts listed_entry(const Step *step)
{
    Lowering *lw = step->lw;
    LLVMValueRef entry = take_from_list(lw, step->inst);
    entry = entry ? entry : find_listed_entry(step);
    return (Parts){load(lw, lw->i64, entry, SORT_ITEM),
                   load(lw, lw->i64, field(lw, entry, offsetof(MapEntry, value)), SORT_ITEM)};
}

/* Slots */

/* A larger table that has a list keeps to that. */
static LLVMValueRef has_direct_table(const Step *step)
{
    Lowering *lw = step->lw;
    Join join = {0};
    LLVMBasicBlockRef no = add_block(lw, "no slots");
    go_on_if(lw, has_tag(lw, step->word, 15, 0), no, true);
    go_on_if(lw, set_has_form(lw, step->set, in_set.forms.map), no, true);
    join_add(lw, &join,
             LLVMBuildIsNull(lw->builder, set_pointer(lw, step->set, in_set.table.tags), ""));
    go_on_in(lw, no);
    join_add(lw, &join, LLVMConstNull(lw->i1));
    return join_finish(lw, &join);
}

static LLVMValueRef has_slots(const Step *step)
{
    if (step->inst->index == SLOTS_BY_KEY)
        return has_direct_table(step);
    Lowering *lw = step->lw;
    Join join = {0};
    if (step->is_inline) {
        LLVMBasicBlockRef no = add_block(lw, "no slots"), large = add_block(lw, "large");
        go_on_if_plain_map(step, no, no);
        go_on_if(lw,
                 LLVMBuildIsNull(lw->builder, set_pointer(lw, step->set, in_set.table.tags), ""),
                 no, false);
        LLVMValueRef size = set_size(lw, step->set, in_set.table.size);
        go_on_if(lw, compare_to(lw, LLVMIntULT, size, STRETCH_SLOTS), large, false);
        join_add(lw, &join, LLVMConstInt(lw->i1, true, false));
        go_on_in(lw, no);
        join_add(lw, &join, LLVMConstNull(lw->i1));
        go_on_in(lw, large);
        if (step->inst->index == SLOTS_TO_WALK)
            go_on_if(lw,
                     compare_to(lw, LLVMIntEQ, set_word(lw, step->set, in_set.table.retired), 0),
                     no, false);
    }
    LLVMValueRef offers =
        call_runtime(lw, RT_MAP_OFFERS_SLOTS, VALUES(step->word, constant(lw, step->inst->index)));
    join_add(lw, &join, compare_to(lw, LLVMIntNE, offers, 0));
    return join_finish(lw, &join);
}

static Parts position_of(const Step *step)
{
    if (step->inst->uses.count == 1)
        return (Parts){constant(step->lw, 0), constant(step->lw, -(uint64_t)STRETCH_SLOTS)};
    return (Parts){cursor_operand(step, 2), cursor_operand(step, 1)};
}

static Parts next_slot(const Step *step, Parts at)
{
    Lowering *lw = step->lw;
    LLVMValueRef rest = binary(lw, LLVMAnd, at.first, binary_by(lw, LLVMSub, at.first, 1));
    LLVMBasicBlockRef before = LLVMGetInsertBlock(lw->builder), again = add_block(lw, "stretch"),
                      end = add_block(lw, "end");
    Join cursors = {0};
    go_on_if(lw, compare_to(lw, LLVMIntNE, rest, 0), again, true);
    join_add(lw, &cursors, rest);

    go_on_in(lw, again);
    LLVMValueRef last = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMValueRef stretch = binary_by(lw, LLVMAdd, last, STRETCH_SLOTS),
                 size = set_size(lw, step->set, in_set.table.size);
    go_on_if(lw, compare(lw, LLVMIntULT, stretch, size), end, false);
    LLVMValueRef bits = load(lw, lw->i64, word_of_bits(lw, step->set, stretch), SORT_LENGTH);
    LLVMAddIncoming(last, (LLVMValueRef[]){at.second, stretch},
                    (LLVMBasicBlockRef[]){before, LLVMGetInsertBlock(lw->builder)}, 2);
    go_on_if(lw, compare_to(lw, LLVMIntNE, bits, 0), again, false);
    join_add(lw, &cursors, bits);

    go_on_in(lw, end);
    join_add(lw, &cursors, constant(lw, 0));
    Parts next = {.first = join_finish(lw, &cursors)};
    next.second = LLVMBuildPhi(lw->builder, lw->i64, "");
    LLVMAddIncoming(next.second, (LLVMValueRef[]){at.second, stretch, stretch}, cursors.blocks, 3);
    return next;
}

static Parts entry_in_slot(const Step *step, Parts at)
{
    Lowering *lw = step->lw;
    LLVMValueRef slot = binary(lw, LLVMAdd, at.second, lowest_bit(lw, at.first));
    LLVMValueRef shift = type_is(step->inst->next->type, TY_INTEGER)
                             ? constant(lw, 1)
                             : widened(lw, set_byte(lw, step->set, in_set.table.shift));
    LLVMValueRef slots = set_pointer(lw, step->set, in_set.table.slots);
    return (Parts){binary(lw, LLVMAdd, set_word(lw, step->set, in_set.table.first_key),
                          binary(lw, LLVMShl, slot, shift)),
                   load(lw, lw->i64, word_at(lw, slots, slot), SORT_ITEM)};
}

static void lower_next_slot(const Step *step)
{
    Parts at = position_of(step);
    Parts next = step->is_inline ? next_slot(step, at) : parts_by_call(step, RT_NEXT_SLOT, at);
    define_value(step->lw, step->inst, next.first, REPR_WORD);
    define_value(step->lw, step->inst->next, next.second, REPR_WORD);
}

static void lower_entry(const Step *step)
{
    Parts entry = step->inst->has_flat_entries ? listed_entry(step)
                  : step->is_inline            ? entry_in_slot(step, position_of(step))
                                    : parts_by_call(step, RT_ENTRY_IN_SLOT, position_of(step));
    define_element(step->lw, step->inst, entry.second, REPR_WORD);
    define_element(step->lw, step->inst->next, entry.first, REPR_WORD);
}

void lower_map_walk(Lowering *lw, const Inst *inst)
{
    LLVMValueRef word = operand_word(lw, inst, 0);
    Step step = {lw, inst, word, object_of(lw, word), lw->has_fast_paths && !lw->is_cold};
    if (inst->op == IR_WALKER)
        define_value(lw, inst, walker_of(&step), REPR_WORD);
    else if (inst->op == IR_HAS_SLOTS)
        define_value(lw, inst, has_slots(&step), REPR_BOOLEAN);
    else
        (inst->op == IR_NEXT_SLOT ? lower_next_slot : lower_entry)(&step);
}
