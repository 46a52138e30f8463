/* Finding, storing and dropping records that lie side by side. */
#include "codegen/llvm/paths/fields.h"
#include "codegen/llvm/paths/tuples.h"

static Layout layout_for(const Inst *inst)
{
    return (Layout)inst->records;
}

static bool has_raw_fields(const Inst *inst)
{
    return setl_fields_of(layout_for(inst)) == FIELDS_REAL;
}

static bool is_given_record(const Inst *inst)
{
    return inst->op == IR_PUT || ir_builtin_has(inst, STORES | APPENDS);
}

size_t leading_operands(const Inst *inst)
{
    return !is_given_record(inst) ? inst->uses.count : ir_builtin_has(inst, APPENDS) ? 2 : 3;
}

static LLVMValueRef has_layout(Lowering *lw, Array array, Layout layout)
{
    return array.possible == layout_bit(layout) ? LLVMConstInt(lw->i1, true, false)
                                                : compare_to(lw, LLVMIntEQ, array.layout, layout);
}

static LLVMValueRef row_at(Lowering *lw, Array array, Layout layout, LLVMValueRef offset)
{
    return address(lw, array.items, binary_by(lw, LLVMMul, offset, setl_layout_bytes(layout) / 2));
}

LLVMValueRef row_in_any_layout(Lowering *lw, Array array, Layout layout, LLVMValueRef offset)
{
    if (array.possible == layout_bit(layout))
        return row_at(lw, array, layout, offset);
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "cells");
    go_on_if(lw, has_layout(lw, array, layout), other, true);
    join_add(lw, &join, row_at(lw, array, layout, offset));
    go_on_in(lw, other);
    LLVMValueRef tuple = LLVMBuildPtrToInt(lw->builder, array.object, lw->i64, "");
    join_add(
        lw, &join,
        call_runtime(lw, RT_FIELDS_AT, VALUES(tuple, halved(lw, offset), constant(lw, layout))));
    return join_finish(lw, &join);
}

bool record_row(Path *p)
{
    Lowering *lw = p->lw;
    bool is_at_end = p->count == 1;
    if (is_at_end ? !may_have(p, 0, AS_ARRAY) : !may_index_array(p))
        return false;
    Array array = guard_array(p);
    if (is_at_end)
        guard(p, compare_to(lw, LLVMIntNE, array.length, 0));
    LLVMValueRef offset = !is_at_end                     ? guard_offset(p, array)
                          : p->inst->builtin == BI_FROME ? offset_from_end(lw, array, 1)
                                                         : constant(lw, 0);
    return yield(p, row_in_any_layout(lw, array, layout_for(p->inst), offset), REPR_PLACE);
}

bool record_place(Path *p)
{
    if (!may_index_array(p))
        return false;
    p->operands[0].encodings &= ~AS_PACKED; /* it has been unshared */
    Array array = guard_array(p);
    guard(p, has_layout(p->lw, array, layout_for(p->inst)));
    return yield(p, row_at(p->lw, array, layout_for(p->inst), guard_offset(p, array)), REPR_PLACE);
}

static LLVMValueRef guard_has_place(Path *p)
{
    const Inst *place = ir_operand(p->inst, p->inst->uses.count - 1);
    LLVMValueRef row = value_as(p->lw, place, REPR_PLACE);
    if (!place->assumes)
        guard(p, LLVMBuildIsNotNull(p->lw->builder, row, ""));
    return row;
}

bool record_take(Path *p)
{
    return yield(p, guard_has_place(p), REPR_PLACE);
}

static LLVMValueRef field_slot(Lowering *lw, LLVMValueRef row, size_t index)
{
    return field(lw, row, index * sizeof(Value));
}

/* Neither arithmetic nor a record can give the mark of a hole. */
static LLVMValueRef first_raw_field(Lowering *lw, const Inst *value)
{
    LLVMValueRef real = value_as(lw, value, REPR_REAL);
    if (ir_builtin_has(value, REUSES_EITHER) || value->op == IR_FIELD)
        return real;
    LLVMValueRef bits = LLVMBuildBitCast(lw->builder, real, lw->i64, "");
    return choose(lw, compare_to(lw, LLVMIntEQ, bits, HOLE_AMONG_REALS),
                  constant(lw, HOLE_AMONG_REALS_QUIETED), bits);
}

static bool is_still_in_place(const Inst *put, const Inst *value, size_t index)
{
    if (put->op != IR_PUT || (value->op != IR_FIELD && value->op != IR_TAKE_FIELD))
        return false;
    const Inst *row = ir_operand(value, 1);
    return value->index == index && row->op == IR_TAKE &&
           ir_operand(row, 2) == ir_operand(put, put->uses.count - 1);
}

void given_fields(Lowering *lw, const Inst *inst, LLVMValueRef *fields)
{
    size_t first = leading_operands(inst);
    for (size_t i = 0; i < setl_record_width(layout_for(inst)); i++) {
        const Inst *value = ir_operand(inst, first + i);
        fields[i] = !has_raw_fields(inst) ? operand_word(lw, inst, first + i)
                    : i                   ? value_as(lw, value, REPR_REAL)
                                          : first_raw_field(lw, value);
    }
}

/* All are worked out first, so that neighbours can move together. */
static void write_fields(Path *p, LLVMValueRef row)
{
    Lowering *lw = p->lw;
    const Inst *inst = p->inst;
    size_t width = setl_record_width(layout_for(inst));
    LLVMValueRef fields[RECORD_WIDTH_MAX];
    given_fields(lw, inst, fields);
    for (size_t i = 0; i < width; i++)
        if (!is_still_in_place(inst, ir_operand(inst, p->count + i), i))
            store(lw, fields[i], field_slot(lw, row, i),
                  has_raw_fields(inst) ? SORT_RAW_ITEM : SORT_ITEM);
}

static bool may_be_given_record(const Path *p)
{
    return !ir_is_word(ir_operand(p->inst, p->count - 1), SETL_FALSE);
}

static void guard_is_there(Path *p)
{
    guard(p, p->operands[p->count - 1].value);
}

bool record_put(Path *p)
{
    if (!may_be_given_record(p))
        return false;
    LLVMValueRef row = guard_has_place(p);
    guard_is_there(p);
    write_fields(p, row);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* The fields that hold something, in a record that is about to be lost. */
typedef struct {
    LLVMValueRef words[RECORD_WIDTH_MAX];
    const Type *record;
} Holdings;

static Holdings holdings_at(Path *p, LLVMValueRef row)
{
    Holdings held = {.record = type_only(type_item(p->operands[0].type), TY_TUPLE)};
    for (size_t i = 0; i < held.record->width; i++)
        if (type_is_counted(type_part(held.record, i)))
            held.words[i] = load(p->lw, p->lw->i64, field_slot(p->lw, row, i), SORT_ITEM);
    return held;
}

/* A hole has om, and a detached record `true`. */
static void release_holdings(Lowering *lw, const Holdings *held)
{
    for (size_t i = 0; i < RECORD_WIDTH_MAX; i++)
        if (held->words[i])
            release_typed(lw, held->words[i], encodings_of(type_part(held->record, i)) | AS_BOOLEAN,
                          type_part(held->record, i));
}

static bool may_update(const Path *p)
{
    return may_have(p, 0, AS_ARRAY) && p->operands[0].is_owned;
}

static Array guard_own_records(Path *p)
{
    Array array = guard_array_for(p, 0);
    guard(p, has_layout(p->lw, array, layout_for(p->inst)));
    return array;
}

bool record_store(Path *p)
{
    if (!may_update(p) || !may_index_array(p) || !may_be_given_record(p))
        return false;
    Array array = guard_own_records(p);
    LLVMValueRef row = row_at(p->lw, array, layout_for(p->inst), guard_offset(p, array));
    guard_is_there(p);
    Holdings old = holdings_at(p, row);
    write_fields(p, row);
    release_holdings(p->lw, &old);
    return yield(p, take_word(p, 0), REPR_WORD);
}

static bool yield_longer(Path *p, Array array)
{
    Lowering *lw = p->lw;
    guard_room(p, array);
    guard_is_there(p);
    write_fields(p, row_at(lw, array, layout_for(p->inst), offset_from_end(lw, array, 0)));
    set_length(lw, array, LLVMAdd);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool record_append(Path *p)
{
    return may_update(p) && may_be_given_record(p) && yield_longer(p, guard_own_records(p));
}

/* `t(#t + 1) := x`, as a heap grows. */
bool record_store_at_end(Path *p)
{
    if (!may_update(p) || !may_index_array(p) || !may_be_given_record(p) || p->inst->is_in_range ||
        access_here(p->lw, p->inst).is_settled)
        return false;
    Array array = guard_own_records(p);
    guard(p, compare(p->lw, LLVMIntEQ, binary_by(p->lw, LLVMSub, guard_small(p, 1), 2),
                     doubled(p->lw, array.length)));
    return yield_longer(p, array);
}

static void guard_no_hole(Path *p, LLVMValueRef row)
{
    Lowering *lw = p->lw;
    LLVMValueRef first =
        load(lw, lw->i64, row, has_raw_fields(p->inst) ? SORT_RAW_ITEM : SORT_ITEM);
    guard(p, compare_to(lw, LLVMIntNE, first, setl_hole_mark(layout_for(p->inst))));
}

static bool trim_records(Path *p)
{
    Lowering *lw = p->lw;
    Array array = guard_array(p);
    guard(p, has_layout(lw, array, layout_for(p->inst)));
    guard(p, compare_to(lw, LLVMIntNE, array.length, 0));
    guard_no_hole(p, row_at(lw, array, layout_for(p->inst), offset_from_end(lw, array, 1)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* Holes before the last record would have to go with it. */
static void guard_no_hole_before(Path *p, Array array, LLVMValueRef last)
{
    Lowering *lw = p->lw;
    Layout layout = layout_for(p->inst);
    LLVMValueRef before = choose(lw, compare_to(lw, LLVMIntEQ, array.length, 1), last,
                                 row_at(lw, array, layout, offset_from_end(lw, array, 2)));
    guard_no_hole(p, before);
}

bool record_drop(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_update(p))
        return false;
    if (p->inst->builtin == BI_TRIM)
        return trim_records(p);
    Layout layout = layout_for(p->inst);
    bool is_first = p->inst->builtin == BI_DROP_FIRST;
    Array array = guard_own_records(p);
    guard(p, negation(lw, has_tag(lw, array.length,
                                  is_first ? STORAGE_CHECK_PERIOD - 1 : UINT32_MAX, 0)));
    LLVMValueRef row =
        is_first ? array.items : row_at(lw, array, layout, offset_from_end(lw, array, 1));
    if (!is_first && type_may_be(type_item(p->operands[0].type), TY_OM))
        guard_no_hole_before(p, array, row);
    Holdings dropped = holdings_at(p, row);
    if (is_first)
        skip_first(lw, array, constant(lw, setl_layout_bytes(layout)));
    set_length(lw, array, LLVMSub);
    release_holdings(lw, &dropped);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* The paths of an instruction, and what it calls if they miss */

static PathId first_path(const Inst *inst)
{
    if (inst->op == IR_PLACE || inst->op == IR_TAKE)
        return inst->op == IR_PLACE ? PATH_RECORD_PLACE : PATH_RECORD_TAKE;
    if (is_given_record(inst))
        return inst->op == IR_PUT              ? PATH_RECORD_PUT
               : ir_builtin_has(inst, APPENDS) ? PATH_RECORD_APPEND
                                               : PATH_RECORD_STORE;
    if (type_is(inst->type, TY_PLACE))
        return PATH_RECORD_ROW;
    return inst->builtin == BI_UNSHARE ? PATH_UNIQUE_CONTAINER : PATH_RECORD_DROP;
}

const FastPath *paths_on_records(const Lowering *lw, const Inst *inst)
{
    FastPath *paths = NEW_ARRAY(lw->arena, FastPath, 3);
    paths[0].id = first_path(inst);
    paths[1].id = paths[0].id == PATH_RECORD_STORE ? PATH_RECORD_STORE_AT_END : PATH_NONE;
    return paths;
}

/* Each built-in has its own words for that. */
static void fault_on_om(Lowering *lw, const Inst *inst, LLVMValueRef tuple, LLVMValueRef key)
{
    if (!type_may_be(ir_operand_type(inst, 0), TY_OM) || inst->builtin == BI_COMPONENT)
        return;
    LLVMBasicBlockRef is_om = add_block(lw, "om");
    go_on_if(lw, compare_to(lw, LLVMIntNE, tuple, SETL_OM), is_om, true);
    LLVMBasicBlockRef after = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, is_om);
    call_with_any_value(lw, inst->builtin, tuple, key);
    LLVMBuildUnreachable(lw->builder);
    go_on_in(lw, after);
}

static LLVMValueRef call_with_record(Lowering *lw, const Inst *inst, LLVMValueRef tuple,
                                     LLVMValueRef key)
{
    size_t first = leading_operands(inst);
    LLVMValueRef layout = constant(lw, inst->records);
    LLVMValueRef is_there = value_as(lw, ir_operand(inst, first - 1), REPR_BOOLEAN);
    store(lw, choose(lw, is_there, constant(lw, SETL_TRUE), constant(lw, SETL_OM)), lw->scratch,
          SORT_UNKNOWN);
    for (size_t i = 0; i < setl_record_width(layout_for(inst)); i++)
        store(lw, operand_word(lw, inst, first + i), scratch_slot(lw, 1 + i), SORT_UNKNOWN);
    if (ir_builtin_has(inst, APPENDS))
        return call_runtime(lw, RT_FIELDS_APPEND,
                            VALUES(tuple, LLVMConstInt(lw->i8, inst->builtin == BI_PUSH, false),
                                   layout, lw->scratch));
    LLVMValueRef place = inst->op == IR_PUT
                             ? value_as(lw, ir_operand(inst, inst->uses.count - 1), REPR_PLACE)
                             : LLVMConstNull(lw->ptr);
    return call_runtime(lw, RT_FIELDS_STORE, VALUES(tuple, key, layout, lw->scratch, place));
}

LLVMValueRef call_on_records(Lowering *lw, const Inst *inst)
{
    bool gives_row = type_is(inst->type, TY_PLACE);
    if (!gives_row && !is_given_record(inst))
        return inst->builtin == BI_UNSHARE
                   ? call_runtime(lw, RT_FIELDS_UNSHARE, VALUES(operand_word(lw, inst, 0)))
                   : call_own_function(lw, inst, 1);
    size_t count = inst->uses.count > 1 && !ir_builtin_has(inst, APPENDS) ? 2 : 1;
    LLVMValueRef words[] = {
        operand_word(lw, inst, 0),
        count > 1 ? operand_word(lw, inst, 1)
                  : constant(lw, inst->builtin == BI_FROME ? SETL_ABSENT : setl_small(1)),
        constant(lw, inst->records)};
    if (inst->op != IR_PLACE)
        fault_on_om(lw, inst, words[0], words[1]);
    SupportId finder = inst->op == IR_PLACE  ? RT_FIELDS_PLACE
                       : inst->op == IR_TAKE ? RT_FIELDS_TAKE
                                             : RT_FIELDS_FETCH;
    LLVMValueRef result = gives_row ? call_runtime(lw, finder, COUNT_OF(words), words)
                                    : call_with_record(lw, inst, words[0], words[1]);
    for (size_t i = 0; i < count; i++)
        if (inst->uses.items[i].moves && !ir_consumes(inst, i))
            release(lw, words[i], encodings_of_use(&inst->uses.items[i]));
    return result;
}
