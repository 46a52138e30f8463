#include "codegen/parallel/remarks.h"

static void remark(const NaturalLoop *loop, RemarkTopic topic, const char *text)
{
    IrModule *module = loop->header->function->module;
    uint32_t site = module->options.explain ? ir_sited_from(loop->header)->site : 0;
    if (site)
        ir_hint(module, topic, ir_site_span(module, site), text);
}

static const char *line_of(const Inst *inst)
{
    IrModule *module = inst->block->function->module;
    const Inst *sited = inst;
    while (sited && !sited->site)
        sited = sited->next;
    Span span = sited ? ir_site_span(module, sited->site) : inst->block->function->routine->span;
    const Source *source = module->program->sources->all.items[span.source];
    long line = source->first_line;
    for (uint32_t i = 0; i < span.begin; i++)
        line += source->text[i] == '\n';
    return arena_format(module->arena, "line %ld", line);
}

static const char *name_of(IrModule *module, const Variable *variable)
{
    return variable && variable->name ? arena_format(module->arena, "`%s`", variable->name)
                                      : "a value";
}

static const char *describe_effect(IrModule *module, const Inst *effect)
{
    if (effect->op == IR_BUILTIN)
        return arena_format(module->arena, "uses `%s`", builtins[effect->builtin].name);
    if (effect->op == IR_START)
        return "starts a package";
    return arena_format(module->arena, "changes %s",
                        name_of(module, module->globals.items[effect->index].variable));
}

static const char *describe_call(const Slices *s, const Inst *call, const Touches *callee)
{
    IrModule *module = s->survey->module;
    const char *name = call->op == IR_CALL
                           ? arena_format(module->arena, "`%s`", call->callee->routine->name)
                           : "a routine";
    if (callee->is_unknown)
        return "calls a routine that may do anything";
    if (callee->effect)
        return arena_format(module->arena, "calls %s, which %s", name,
                            describe_effect(module, callee->effect));
    FOR_EACH_GLOBAL(global, s->survey, callee->reads)
    if (has_global(s->touches.writes, global))
        return arena_format(module->arena, "calls %s, which reads %s while the loop changes it",
                            name, name_of(module, module->globals.items[global].variable));
    return NULL;
}

/* Why the instruction is ordered, or NULL. */
static const char *describe_cause(const Slices *s, const Inst *cause)
{
    IrModule *module = s->survey->module;
    const Touches *callee = touches_of_call(s->survey, cause);
    const char *of_call = callee ? describe_call(s, cause, callee) : NULL;
    if (of_call)
        return of_call;
    if (has_effect(s->survey, cause) || cause->op == IR_LEND_GLOBAL)
        return describe_effect(module, cause);
    const Variable *read = cause->op == IR_PHI ? cause->named : NULL;
    bool is_carried = cause->op == IR_PHI || cause->op == IR_FETCH_GLOBAL;
    if (cause->op == IR_FETCH_GLOBAL)
        read = module->globals.items[cause->index].variable;
    FOR_EACH (use, cause->uses)
        if (!read && is_ordered(s, use.value)) {
            read = use.value->named;
            is_carried = true;
        }
    if (!is_carried)
        return NULL;
    return arena_format(module->arena, "needs %s from the round before", name_of(module, read));
}

void remark_on_split(const Slices *s)
{
    remark(s->rounds.loop, TOPIC_SPLIT,
           "this loop can be split among cores, if it turns out to be long");
}

void remark_on_refusal(const Slices *s)
{
    Arena *arena = s->survey->module->arena;
    if (!s->obstacle) {
        remark(s->rounds.loop, TOPIC_NONE,
               "this loop stays on one core: its rounds do little but add to their results");
        return;
    }
    const char *cause = is_ordered(s, s->obstacle) ? describe_cause(s, s->obstacle) : NULL;
    const char *rest = s->objection ? s->objection : "leaves too little to do apart";
    remark(s->rounds.loop, TOPIC_NONE,
           arena_format(arena, "this loop stays on one core: %s %s%s%s", line_of(s->obstacle),
                        cause ? cause : "", cause ? ", and that " : "", rest));
}

void remark_on_unknown_rounds(const NaturalLoop *loop)
{
    remark(loop, TOPIC_NONE,
           "this loop stays on one core: its rounds cannot be counted before they run");
}
