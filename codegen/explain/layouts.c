/* Tells how tuples are expected to hold their items, and where one may have to widen. */
#include "codegen/analysis/views.h"
#include "codegen/builtins/descriptor.h"
#include "codegen/builtins/expected_layout.h"
#include "codegen/explain/explain.h"

/* The variable that an element is, or is a part of; or NULL. */
static const Variable *variable_of(const Inst *value, unsigned *depth)
{
    enum { MAX_STEPS = 8 };
    for (int steps = 0; steps < MAX_STEPS && !value->named && value->uses.count; steps++) {
        *depth += ir_builtin_has(value, SELECTS) || value->op == IR_TAKE;
        value = ir_operand(value, 0);
    }
    return value->named && value->named->name ? value->named : NULL;
}

static void explain_layout(IrModule *module, const Inst *access)
{
    unsigned depth = 0;
    const Variable *variable = variable_of(ir_operand(access, 0), &depth);
    Layout layout = expected_layout(access);
    if (variable && setl_layout_has_records(layout))
        ir_hint(module, TOPIC_LAYOUT, variable->span,
                arena_format(module->arena, "%s`%s` %s records of %zu %s side by side",
                             depth ? "the rows of " : "", variable->name, depth ? "keep" : "keeps",
                             setl_record_width(layout),
                             setl_fields_of(layout) == FIELDS_REAL ? "raw reals" : "words"));
    else if (variable && layout != LAYOUT_WORDS)
        ir_hint(module, TOPIC_LAYOUT, variable->span,
                arena_format(module->arena, "%s`%s` %s laid out as raw %s",
                             depth ? "the rows of " : "", variable->name, depth ? "are" : "is",
                             layout_name(layout)));
}

/* The tuple may have had a raw layout that cannot hold what it is given. */
static void explain_widening(IrModule *module, const Inst *update)
{
    const Type *tuple = ir_operand_type(update, 0);
    const Type *given = ir_operand_type(update, ir_builtin_has(update, APPENDS) ? 1 : 2);
    unsigned lost = possible_layouts(tuple) & ~layouts_holding(given);
    if (!type_may_be(type_item(tuple), TY_REAL))
        lost &= ~layout_bit(LAYOUT_REALS);
    if (tuple->width || type_may_be(type_item(tuple), TY_ATOM) || !lost ||
        lost == layout_bit(LAYOUT_INT8))
        return;
    Layout layout = lost & layout_bit(LAYOUT_INT32) ? LAYOUT_INT32 : (Layout)__builtin_ctz(lost);
    bool gives_reals = layout == LAYOUT_INT32 && type_may_be(given, TY_REAL);
    if (gives_reals && update->proposed == LAYOUT_REALS)
        return;
    ir_remark(module, ir_site_span(module, update->site),
              arena_format(module->arena, "this widens a tuple of %s to %s, since it stores %s",
                           layout_name(layout),
                           layout_name(gives_reals ? LAYOUT_REALS : LAYOUT_WORDS),
                           type_text(given, module->arena)));
}

static void explain_views(IrModule *module, const NaturalLoop *loop)
{
    const LoopViews *views = find_views(loop->header, module->arena);
    if (views && views->has_raw_version)
        ir_remark(module, ir_site_span(module, views->place->site),
                  "this loop tests the layouts, holders and bounds of its tuples before it starts");
}

void explain_layouts(Function *function)
{
    IrModule *module = function->module;
    FOR_EACH (loop, function->loops)
        explain_views(module, loop);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            bool updates = ir_builtin_has(inst, STORES | APPENDS);
            if ((!updates && !ir_builtin_has(inst, SELECTS) && inst->op != IR_ITEM) ||
                !type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM))
                continue;
            explain_layout(module, inst);
            if (updates && !inst->is_cold && !inst->records)
                explain_widening(module, inst);
        }
}
