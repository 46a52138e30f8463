/* Tells the user what the optimiser chose, for --explain. */
#include <stdlib.h>

#include "codegen/builtins/effects.h"
#include "codegen/explain/explain.h"
#include "codegen/ir/cfg.h"

enum { MAX_QUOTED = 40, MAX_ORIGIN_STEPS = 8 };

const char *quoted_source(IrModule *module, Span span, const char *otherwise)
{
    const char *text = module->program->sources->all.items[span.source]->text + span.begin;
    size_t length = span.end - span.begin;
    if (!length || length > MAX_QUOTED || memchr(text, '\n', length))
        return otherwise;
    return arena_format(module->arena, "`%.*s`", (int)length, text);
}

/* `whole` is the record that the slot held before it was taken apart, or NULL. */
static const char *slot_text(Arena *arena, Slot slot, const Type *whole)
{
    return whole ? arena_format(arena, "%s, without building it", type_text(whole, arena))
                 : type_text(slot.type, arena);
}

static void explain_signature(IrModule *module, const Function *function, const char *aside)
{
    const Routine *routine = function->routine;
    Arena *arena = module->arena;
    if (function->id == 0 || function->is_trial || function->is_part || function->task_role)
        return;
    const char *text = arena_format(arena, "`%s`%s", routine->name, aside);
    const Type *const *whole = function->whole_types;
    FOR_EACH (parameter, routine->parameters)
        text = arena_format(arena, "%s%s `%s` as %s%s", text, parameter_at ? "" : " takes",
                            parameter.variable->name,
                            slot_text(arena, function->parameters.items[parameter_at],
                                      whole ? whole[parameter_at + 1] : NULL),
                            parameter_at + 1 < routine->parameters.count ? ";" : ", and");
    ir_remark(module, routine->span,
              arena_format(arena, "%s gives %s", text,
                           slot_text(arena, function->results.items[0], whole ? whole[0] : NULL)));
}

static void explain_global(IrModule *module, const Global *global)
{
    if (global->variable->name && !global->variable->literal && global->slot.type->kinds & ~TY_OM)
        ir_remark(module, global->variable->span,
                  arena_format(module->arena, "routines see `%s` as %s", global->variable->name,
                               type_text(global->slot.type, module->arena)));
}

static unsigned families_in(const Type *type)
{
    static const uint32_t families[] = {TY_INTEGER, TY_REAL,    TY_STRING, TY_TUPLE,
                                        TY_SET,     TY_BOOLEAN, TY_ATOM};
    unsigned count = 0;
    for (size_t i = 0; i < COUNT_OF(families); i++)
        count += type_may_be(type, families[i]);
    return count;
}

/* The operand through which the value came by its mixed type, or NULL if it began there. */
static const Inst *mixed_source(const Inst *value)
{
    if (value->op == IR_RESULT)
        return ir_operand(value, 0);
    bool passes_on = value->op == IR_PHI ||
                     (value->op == IR_BUILTIN && builtins[value->builtin].syntax == SYNTAX_INFIX);
    FOR_EACH (use, value->uses)
        if (passes_on && families_in(use.type) > 1 && use.value->id < value->id)
            return use.value;
    return NULL;
}

static const char *origin_of(IrModule *module, const Inst *value)
{
    for (int steps = 0; steps < MAX_ORIGIN_STEPS && mixed_source(value); steps++)
        value = mixed_source(value);
    if (ir_container_of(value) || value->op == IR_TAKE)
        return "it comes out of a container that may hold several kinds";
    switch (value->op) {
    case IR_PARAMETER:
        return value->block->function->is_open
                   ? "the routine can be called through a value or from outside"
                   : "the routine is given several kinds";
    case IR_PHI:
        return "it is assigned several kinds";
    case IR_CALL:
        return arena_format(module->arena, "`%s` gives several kinds",
                            value->callee->routine->name);
    case IR_CALL_VALUE:
        return "it comes from a call through a value";
    case IR_BUILTIN:
        return arena_format(module->arena, "it comes from %s, whose kind shows only at run time",
                            quoted_source(module, ir_site_span(module, value->site),
                                          builtins[value->builtin].name));
    default:
        return "it is a global that is assigned several kinds";
    }
}

static void explain_dynamic(IrModule *module, const Inst *inst)
{
    if (inst->op != IR_BUILTIN || inst->assumes || inst->is_cold ||
        !(builtins[inst->builtin].effects & FX_FAULTS) ||
        builtins[inst->builtin].effects & FX_WRITES)
        return;
    FOR_EACH (use, inst->uses) {
        Span span = ir_operand_span(module, inst->site, use_at);
        bool is_inspected = use_at == 0 || builtins[inst->builtin].syntax == SYNTAX_INFIX;
        if (is_inspected && families_in(use.type) > 1 && !(use_at == 1 && inst->builtin == BI_WITH))
            ir_remark(module, span,
                      arena_format(module->arena, "%s stays dynamic, as %s: %s",
                                   quoted_source(module, span, "this"),
                                   type_text(use.type, module->arena),
                                   origin_of(module, use.value)));
    }
}

static const char *raw_forms_in(const NaturalLoop *loop)
{
    static const char *const phrases[] = {
        NULL,
        "raw integers",
        "raw reals",
        "raw integers and reals",
        "masks",
        "raw integers and masks",
        "raw reals and masks",
        "raw integers, raw reals and masks",
    };
    unsigned found = 0;
    FOR_EACH (block, loop->blocks)
        for (const Inst *inst = block->first; inst && block->loop == loop; inst = inst->next) {
            if (inst->op != IR_BUILTIN || inst->is_cold)
                continue;
            found |= (inst->type->kinds == TY_SMALL) | (inst->type->kinds == TY_REAL) << 1;
            FOR_EACH (use, inst->uses)
                found |= (type_is(use.type, TY_SET | TY_OM) && type_may_be(use.type, TY_SET) &&
                          !type_is_counted(use.type))
                         << 2;
        }
    return phrases[found];
}

static void explain_loop(IrModule *module, const NaturalLoop *loop)
{
    const char *forms = raw_forms_in(loop);
    bool is_typed_copy = loop->parent && loop->parent->header->last->op == IR_SPECULATE;
    if (forms && loop->header->last->op != IR_SPECULATE)
        ir_remark(
            module, ir_site_span(module, loop->header->last->site),
            arena_format(module->arena, "this loop runs on %s%s", forms,
                         is_typed_copy ? ", and falls back on general code if a check fails" : ""));
}

static void explain_function(IrModule *module, Function *function)
{
    explain_signature(module, function,
                      function->original ? ", in a copy for some of its calls," : "");
    FOR_EACH (loop, function->loops)
        explain_loop(module, loop);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (block->loop)
                explain_dynamic(module, inst);
    explain_copies(function);
    explain_layouts(function);
    explain_set_layouts(function);
}

static int by_place(const void *left, const void *right)
{
    const Remark *a = left, *b = right;
    if (a->span.source != b->span.source)
        return a->span.source < b->span.source ? -1 : 1;
    if (a->span.begin != b->span.begin)
        return a->span.begin < b->span.begin ? -1 : 1;
    return strcmp(a->text, b->text);
}

static void explain_inlined(IrModule *module, const IrModule *without_inlining)
{
    bool *has_code = NEW_ARRAY(module->arena, bool, module->program->routines.count);
    FOR_EACH (function, module->functions)
        has_code[function->routine->index] = true;
    FOR_EACH (function, without_inlining->functions)
        if (!has_code[function->routine->index])
            explain_signature(module, function, ", which is inlined,");
}

void explain(IrModule *module, const IrModule *without_inlining, Diagnostics *diagnostics)
{
    explain_inlined(module, without_inlining);
    FOR_EACH (global, module->globals)
        explain_global(module, &global);
    FOR_EACH (function, module->functions)
        if (!function->task_role)
            explain_function(module, function);
    if (module->remarks.count)
        qsort(module->remarks.items, module->remarks.count, sizeof(Remark), by_place);
    FOR_EACH (remark, module->remarks)
        if (!remark_at || by_place(&remark, &module->remarks.items[remark_at - 1]))
            diagnose_remark(diagnostics, remark.topic, remark.span, remark.text);
}
