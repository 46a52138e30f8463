/* Makes one step of `a(i..j) = b(k..l)` on strings, where either side may also be any whole value.
 * No slice is made. That pays where a loop slides along one string. A slice of another string in
 * each round, or one that is compared with a short string, is mostly a word, and better made as
 * one.
 *
 * As for a join, each slice must have no other use, and leaves a check of its operands in its
 * place. Its source then lives longer, so there must be no update in between. */
#include "codegen/analysis/loops.h"
#include "codegen/opt/joins.h"

static bool is_spared_slice(const Inst *test, size_t side, const uint32_t *use_counts)
{
    const Inst *slice = ir_operand(test, side);
    return is_slice_by_index(slice) && type_is(slice->type, TY_STRING) &&
           use_counts[slice->id] == 1 && test->block->loop &&
           loop_is_invariant(test->block->loop, ir_operand(slice, 0)) &&
           can_wait_for(slice, test, test->uses.items, test->uses.count);
}

static void add_side(Inst *step, Use side, bool is_spared)
{
    Function *function = step->block->function;
    IrModule *module = function->module;
    if (!is_spared) {
        PUSH(module->arena, step->uses, side);
        ir_add_operand(function, step, ir_word(module, SETL_ABSENT));
        ir_add_operand(function, step, ir_word(module, SETL_ABSENT));
        return;
    }
    leave_only_check(side.value);
    PUSH(module->arena, step->uses, source_of(side.value));
    PUSH(module->arena, step->uses, side.value->uses.items[1]);
    ir_add_operand(function, step, side.value);
}

bool compare_parts(Inst *test, const uint32_t *use_counts)
{
    if (!ir_is_builtin(test, BI_EQUAL) && !ir_is_builtin(test, BI_NOT_EQUAL))
        return false;
    if (!ir_operand_type(test, 0)->has_long_strings || !ir_operand_type(test, 1)->has_long_strings)
        return false;
    bool spares[] = {is_spared_slice(test, 0, use_counts), is_spared_slice(test, 1, use_counts)};
    if (!spares[0] && !spares[1])
        return false;
    note_rewrite(REWRITE_COMPARE_PARTS, test);
    Use sides[] = {test->uses.items[0], test->uses.items[1]};
    test->builtin = test->builtin == BI_EQUAL ? BI_EQUAL_PARTS : BI_UNEQUAL_PARTS;
    test->uses.count = 0;
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        add_side(test, sides[i], spares[i]);
    return true;
}
