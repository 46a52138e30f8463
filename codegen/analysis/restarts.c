/* Tuples that are no views, such as the rows of `m(k)(j)` as k runs, mostly have the expected
 * layout too, and pairs of integers are mostly packed. Until a round has left a trace, the raw
 * version can take that for granted: on any other layout, the version for any layouts starts the
 * round again. */
#include "codegen/analysis/view_finder.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/expected_layout.h"

static bool changes_counts(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (use.moves && type_is_counted(type_only(use.type, inst->assumes ? ~TY_BIG : TY_ANY)))
            return true;
    return !inst->is_borrowed && type_is_counted(inst->type);
}

static bool leaves_no_trace(const LoopViews *views, const Inst *inst)
{
    Access access = *access_entry(views, inst);
    switch (inst->op) {
    case IR_PLACE:
    case IR_TAKE:
    case IR_PUT:
        return access.row;
    case IR_ITEM:
    case IR_ENTRY:
    case IR_RESULT:
    case IR_PROBE:
    case IR_FIELD:
    case IR_IS_RECORD:
    case IR_PART:
        return !changes_counts(inst);
    case IR_BUILTIN:
        if (inst->builtin == BI_UNSHARE)
            return access.container;
        return ir_is_repeatable(inst) && !changes_counts(inst);
    case IR_PHI:
    case IR_KEEP:
        return true;
    default:
        return op_info[inst->op].traits & (OP_PURE | OP_ENDS);
    }
}

static bool has_choice_of_layouts(const Inst *inst)
{
    if (inst->op != IR_ITEM && inst->op != IR_ENTRY && !ir_is_builtin(inst, BI_COMPONENT) &&
        !ir_builtin_has(inst, SELECTS) &&
        !(ir_builtin_has(inst, STORES) && inst->uses.items[0].moves))
        return false;
    const Type *tuple = ir_operand_type(inst, 0);
    unsigned possible = possible_layouts(tuple), expected = layout_bit(expected_layout(inst));
    return type_is(tuple, TY_TUPLE | TY_OM) && type_may_be(tuple, TY_ARRAY) && !inst->is_cold &&
           !inst->records && possible & expected && possible != expected;
}

static bool selects_from_pair(const Inst *inst)
{
    size_t index;
    return ir_record_of(inst, &index) && index < 2 && type_may_be(inst->type, TY_SMALL) &&
           type_is_mostly_packed_pair(ir_operand_type(inst, 0));
}

bool find_restarts(const LoopViews *views, Arena *arena)
{
    const NaturalLoop *loop = views->loop;
    bool *ends_clean = NEW_ARRAY(arena, bool, views->id_count), has_any = false;
    FOR_EACH (block, loop->blocks) {
        bool is_clean = true;
        FOR_EACH (from, block->predecessors)
            is_clean &= block == loop->header || ends_clean[from->last->id - views->first_id];
        FOR_EACH_INST (inst, block) {
            Access *access = access_entry(views, inst);
            access->restarts = is_clean && !access->container && has_choice_of_layouts(inst);
            access->is_on_packed_pair = access->restarts && selects_from_pair(inst);
            has_any |= access->restarts;
            is_clean = is_clean && leaves_no_trace(views, inst);
        }
        ends_clean[block->last->id - views->first_id] = is_clean;
    }
    return has_any;
}
