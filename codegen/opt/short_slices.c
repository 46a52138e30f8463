/* A slice of a few items that is only a key, or is only taken apart, becomes the literal of those
 * items, as in `rule(row(i..i + 2))`. That is then a record, and is mostly not built.
 *
 * The two are the same even where the slice passes the end or ends in a hole, since a literal does
 * not end in om either. The check of the bounds stays, and after it no item can fault. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/joins.h"

enum { MAX_KEY_ITEMS = 4 };

/* 0 unless it is known, and few. */
static int64_t width_of(const Inst *slice)
{
    const Type *from = ir_operand_type(slice, 1), *to = ir_operand_type(slice, 2);
    if (!type_is(from, TY_INTEGER | TY_OM) || !type_is(to, TY_INTEGER | TY_OM))
        return 0;
    int64_t first = 0, last = 0;
    bool is_fixed = type_is_constant(from, &first) && type_is_constant(to, &last);
    if (!is_fixed) {
        first = 0;
        if (without_offset(ir_operand(slice, 1), &first) !=
            without_offset(ir_operand(slice, 2), &last))
            return 0;
    }
    return last > first && last - first < MAX_KEY_ITEMS ? last - first + 1 : 0;
}

static bool takes_as_record(const Inst *user, const Inst *slice)
{
    if (ir_is_builtin(user, BI_COMPONENT))
        return true;
    unsigned keyed = user->op == IR_BUILTIN         ? descriptor_of(user->builtin)->keyed
                     : ir_op_has(user, OP_IN_PLACE) ? SECOND_OPERAND
                                                    : 0;
    size_t key = keyed == SECOND_OPERAND;
    return keyed && ir_operand(user, key) == slice &&
           type_is(ir_operand_type(user, !key), TY_SET | TY_OM);
}

static bool is_only_a_record(const Inst *slice, InstList users)
{
    FOR_EACH (user, users)
        if (!takes_as_record(user, slice))
            return false;
    return true;
}

static Inst *builtin_after(Inst *previous, BuiltinId builtin, const Type *type, Inst *a, Inst *b)
{
    Inst *inst = ir_builtin_new(previous->block->function, builtin, previous->site, OPERANDS(a, b));
    inst->type = type;
    return ir_insert_after(previous, inst);
}

static void spell_out(Inst *slice, int64_t width, InstList users)
{
    Function *function = slice->block->function;
    Inst *literal = ir_inst_new(function, IR_TUPLE, slice->site, 0, NULL), *last = slice;
    const Type *item = type_with_om(type_item(slice->type));
    note_rewrite(REWRITE_SLICE_AS_RECORD, slice);
    for (int64_t i = 0; i < width; i++) {
        Inst *index = ir_operand(slice, 1);
        if (i)
            last = index = builtin_after(last, BI_ADD, type_of_kinds(TY_INTEGER), index,
                                         ir_small(function->module, i));
        last = builtin_after(last, BI_APPLY, item, ir_operand(slice, 0), index);
        ir_add_operand(function, literal, last);
    }
    literal->type = slice->type;
    ir_insert_after(last, literal);
    FOR_EACH (user, users)
        FOR_EACH (use, user->uses)
            if (use.value == slice)
                ir_set_operand(user, use_at, literal);
    leave_only_check(slice);
}

void make_records_of_slices(Function *function)
{
    InstList slices = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_builtin(inst, BI_SLICE) && !inst->is_cold &&
                type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM) && width_of(inst))
                PUSH(function->module->scratch, slices, inst);
    if (!slices.count)
        return;
    const InstList *users = list_users(function);
    FOR_EACH (slice, slices)
        if (is_only_a_record(slice, users[slice->id]))
            spell_out(slice, width_of(slice), users[slice->id]);
    cfg_analyse(function);
}
