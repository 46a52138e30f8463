/* Loading the fields of a flat record, and selecting among those of a loose one. */
#include "codegen/llvm/paths/fields.h"

#include "codegen/ir/range.h"

/* The operands of a PART. One that is marked with a layout has a list and a row in place of fields,
 * and expects their type. */
enum { IS_THERE, KEY, FIRST_FIELD, ROW };

static void lower_field(Lowering *lw, const Inst *inst)
{
    LLVMValueRef slot =
        field(lw, value_as(lw, ir_operand(inst, 1), REPR_PLACE), inst->index * sizeof(Value));
    if (setl_fields_of((Layout)inst->records) == FIELDS_REAL) {
        define_value(lw, inst, load(lw, lw->f64, slot, SORT_RAW_ITEM), REPR_REAL);
        return;
    }
    LLVMValueRef word = load(lw, lw->i64, slot, SORT_ITEM);
    if (inst->op == IR_FIELD && !inst->is_borrowed)
        retain(lw, word, encodings_of(inst->type));
    define_value(lw, inst, word, REPR_WORD);
}

static void lower_is_record(Lowering *lw, const Inst *inst)
{
    const Inst *first = ir_operand(inst, 0);
    LLVMValueRef bits =
        LLVMBuildBitCast(lw->builder, value_as(lw, first, repr_of(first->type)), lw->i64, "");
    define_value(lw, inst, compare_to(lw, LLVMIntNE, bits, inst->word), REPR_BOOLEAN);
}

static void lower_walked_row(Lowering *lw, const Inst *inst)
{
    LLVMValueRef list = operand_word(lw, inst, 0);
    LLVMValueRef offset = binary(lw, LLVMSub, operand_word(lw, inst, 1), operand_word(lw, inst, 2));
    LLVMValueRef row =
        lw->has_fast_paths && !lw->is_cold
            ? row_in_any_layout(lw, array_to_read(lw, inst, list), (Layout)inst->records,
                                doubled(lw, offset))
            : call_runtime(lw, RT_FIELDS_AT, VALUES(list, offset, constant(lw, inst->records)));
    define_value(lw, inst, row, REPR_PLACE);
    if (inst->op == IR_ENTRY)
        define_value(lw, inst->next, binary_by(lw, LLVMShl, binary_by(lw, LLVMAdd, offset, 1), 1),
                     REPR_INTEGER);
}

LLVMValueRef call_with_any_value(Lowering *lw, BuiltinId builtin, LLVMValueRef container,
                                 LLVMValueRef key)
{
    LLVMValueRef words[] = {container, key, constant(lw, SETL_TRUE)};
    size_t count = 0;
    while (builtins[builtin].parameters[count] != PASS_NONE)
        count++;
    return call_function_of(lw, builtin, count, words);
}

/* The fields that a PART chooses from, in a representation that they all have. */
typedef struct {
    Repr repr;
    uint32_t encodings;
    size_t count;
} Choices;

static Choices choices_of(const Inst *part, bool adds_om)
{
    Layout layout = (Layout)part->records;
    if (layout)
        return (Choices){setl_fields_of(layout) == FIELDS_REAL ? REPR_REAL : REPR_WORD,
                         encodings_of(part->expected), setl_record_width(layout)};
    Choices choices = {adds_om ? REPR_WORD : repr_of(ir_operand(part, FIRST_FIELD)->type),
                       adds_om ? AS_OM : 0, part->uses.count - FIRST_FIELD};
    for (const Use *use = &part->uses.items[FIRST_FIELD]; use < part->uses.items + part->uses.count;
         use++) {
        choices.repr = repr_of(use->value->type) == choices.repr ? choices.repr : REPR_WORD;
        choices.encodings |= encodings_of(use->type);
    }
    return choices;
}

static void go_on_unless_settled(Lowering *lw, LLVMValueRef condition, LLVMBasicBlockRef *miss)
{
    if (LLVMIsAConstantInt(condition) && LLVMConstIntGetZExtValue(condition))
        return;
    *miss = *miss ? *miss : add_block(lw, "miss");
    go_on_if(lw, condition, *miss, true);
}

static LLVMValueRef field_in_row(Lowering *lw, const Inst *part, LLVMValueRef key, Repr repr)
{
    LLVMValueRef offset =
        binary_by(lw, LLVMMul, binary_by(lw, LLVMSub, key, setl_small(1)), sizeof(Value) / 2);
    return load(lw, type_of_repr(lw, repr),
                address(lw, value_as(lw, ir_operand(part, ROW), REPR_PLACE), offset),
                repr == REPR_REAL ? SORT_RAW_ITEM : SORT_ITEM);
}

static LLVMValueRef chosen_field(Lowering *lw, const Inst *part, Choices choices,
                                 LLVMBasicBlockRef *miss)
{
    if (choices.count == 1)
        return value_as(lw, ir_operand(part, FIRST_FIELD), choices.repr);
    const Use *key = &part->uses.items[KEY];
    LLVMValueRef word = value_as(lw, key->value, REPR_WORD);
    go_on_unless_settled(lw, has_encoding(lw, word, encodings_of_use(key), AS_SMALL), miss);
    Range used = range_meet(key->type->range, (Range){1, (int64_t)choices.count});
    if (!range_is_inside(key->type->range, used))
        go_on_unless_settled(lw,
                             compare_to(lw, LLVMIntULT, binary_by(lw, LLVMSub, word, setl_small(1)),
                                        2 * choices.count),
                             miss);
    if (part->records)
        return field_in_row(lw, part, word, choices.repr);
    LLVMValueRef chosen = LLVMGetPoison(type_of_repr(lw, choices.repr));
    for (int64_t index = used.low; index <= used.high; index++) {
        LLVMValueRef own = value_as(lw, ir_operand(part, KEY + (size_t)index), choices.repr);
        chosen = index == used.low
                     ? own
                     : choose(lw, compare_to(lw, LLVMIntEQ, word, setl_small(index)), own, chosen);
    }
    return chosen;
}

/* The built-in faults, or gives om for an index past the end. A pair will do for the record. */
static void miss_field(Lowering *lw, const Inst *part, Join *join)
{
    if (part->assumes) {
        LLVMBuildBr(lw->builder, way_out_of(lw, part));
        return;
    }
    LLVMValueRef record = choose(lw, value_as(lw, ir_operand(part, IS_THERE), REPR_BOOLEAN),
                                 constant(lw, TAG_PAIR), constant(lw, SETL_OM));
    call_with_any_value(lw, part->builtin, record, value_as(lw, ir_operand(part, KEY), REPR_WORD));
    if (part->uses.count > FIRST_FIELD + 1 && type_may_be(part->type, TY_OM))
        join_add(lw, join, constant(lw, SETL_OM));
    else
        LLVMBuildUnreachable(lw->builder);
}

static void lower_part(Lowering *lw, const Inst *part)
{
    LLVMBasicBlockRef miss = NULL;
    LLVMValueRef is_there = value_as(lw, ir_operand(part, IS_THERE), REPR_BOOLEAN);
    bool adds_om = part->builtin == BI_COMPONENT &&
                   !ir_is_word(ir_operand(part, IS_THERE), SETL_TRUE) &&
                   (!part->assumes || type_may_be(part->type, TY_OM));
    Repr repr = working_repr(part);
    Choices choices = choices_of(part, adds_om);
    choices.repr = repr == REPR_NUMBER ? repr : choices.repr;
    if (!adds_om)
        go_on_unless_settled(lw, is_there, &miss);
    LLVMValueRef value = chosen_field(lw, part, choices, &miss);
    if (adds_om)
        value = choose(lw, is_there, value,
                       convert(lw, constant(lw, SETL_OM), REPR_WORD, choices.repr));
    if (part->assumes && choices.encodings & ~encodings_of(part->type))
        go_on_unless_settled(lw,
                             has_encoding(lw, convert(lw, value, choices.repr, REPR_WORD),
                                          choices.encodings, encodings_of(part->type)),
                             &miss);
    if (choices.repr == REPR_WORD)
        retain(lw, value, encodings_of(part->type));
    Join join = {0};
    join_add(lw, &join, convert(lw, value, choices.repr, repr));
    if (miss) {
        go_on_in(lw, miss);
        miss_field(lw, part, &join);
    }
    define_value(lw, part, join_finish(lw, &join), repr);
}

void lower_on_fields(Lowering *lw, const Inst *inst)
{
    if (inst->op == IR_PART)
        lower_part(lw, inst);
    else if (inst->op == IR_IS_RECORD)
        lower_is_record(lw, inst);
    else if (inst->op == IR_ITEM || inst->op == IR_ENTRY)
        lower_walked_row(lw, inst);
    else
        lower_field(lw, inst);
}
