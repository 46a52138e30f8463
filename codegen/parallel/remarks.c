#include "codegen/parallel/remarks.h"

#include "codegen/parallel/blame.h"

static IrModule *module_of(const Inst *inst)
{
    return inst->block->function->module;
}

static void remark(IrModule *module, uint32_t site, RemarkTopic topic, const char *text)
{
    if (site)
        ir_hint(module, topic, ir_site_span(module, site), text);
}

static void remark_on_site(IrModule *module, uint32_t site, bool is_loop, const char *reason)
{
    remark(module, site, TOPIC_NONE,
           arena_format(module->arena, "%s on one core: %s",
                        is_loop ? "this loop stays" : "this call and the next stay", reason));
}

/* Code that was inlined from further in than `depth` is at the line of its call. */
static const char *line_within(const Inst *inst, uint32_t depth)
{
    IrModule *module = module_of(inst);
    const Inst *sited = inst;
    while (sited && !sited->site)
        sited = sited->next;
    uint32_t site = sited ? sited->site : 0;
    while (site && ir_depth_of_inlining(module, site) > depth)
        site = module->sites.items[site].caller;
    Span span = site ? ir_site_span(module, site) : inst->block->function->routine->span;
    const Source *source = module->program->sources->all.items[span.source];
    long line = source->first_line;
    for (uint32_t i = 0; i < span.begin; i++)
        line += source->text[i] == '\n';
    return arena_format(module->arena, "line %ld", line);
}

static const char *line_of(const Inst *inst)
{
    return line_within(inst, UINT32_MAX);
}

/* The line that names the variable: any routine's for a global, and else the loop's own. */
static const char *line_of_blame(const NaturalLoop *loop, Blame blame)
{
    IrModule *module = module_of(blame.inst);
    bool is_local = blame.variable;
    FOR_EACH (global, module->globals)
        is_local &= global.variable != blame.variable;
    uint32_t depth = ir_depth_of_inlining(module, ir_sited_from(loop->header)->site);
    return line_within(blame.inst, is_local ? depth : UINT32_MAX);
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

static const char *describe_need(IrModule *module, const Variable *variable)
{
    if (!variable || !variable->name)
        return "needs a result of the round before";
    return arena_format(module->arena, "needs %s from the round before", name_of(module, variable));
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
    return describe_need(module, read);
}

void remark_on_split(const Slices *s, const Series *series)
{
    if (s->survey->module->options.explain)
        remark(
            s->survey->module, ir_sited_from(s->rounds.loop->header)->site, TOPIC_SPLIT,
            !series || series->was_loop
                ? "this loop can be split among cores, if it turns out to be long"
                : "this call and the next can be split among cores, if they turn out to be long");
}

static const char *describe_order(const Slices *s)
{
    IrModule *module = s->survey->module;
    Blame blame = blame_for_order(s);
    if (!blame.charge)
        return "its rounds do too little";
    const char *line = line_of_blame(s->rounds.loop, blame),
               *name = name_of(module, blame.variable);
    if (blame.charge == BLAME_RESULT)
        return arena_format(module->arena, "its rounds do little but add to %s, at %s",
                            blame.variable ? name : "its result", line);
    if (blame.charge == BLAME_ELEMENT)
        return arena_format(module->arena, "%s uses an element of %s that another round may store",
                            line, name);
    const char *cause =
        blame.variable ? describe_need(module, blame.variable) : describe_cause(s, blame.inst);
    return arena_format(module->arena, "%s %s, and that leaves too little to do apart", line,
                        cause ? cause : describe_need(module, NULL));
}

static const char *describe_objection(const Slices *s)
{
    const char *cause = is_ordered(s, s->obstacle) ? describe_cause(s, s->obstacle) : NULL;
    return arena_format(s->survey->module->arena, "%s %s%s%s", line_of(s->obstacle),
                        cause ? cause : "", cause ? ", and that " : "", s->objection);
}

void remark_on_refusal(const Slices *s, const Series *series)
{
    remark_on_site(s->survey->module, ir_sited_from(s->rounds.loop->header)->site,
                   !series || series->was_loop,
                   s->objection ? describe_objection(s) : describe_order(s));
}

void remark_on_loop(const NaturalLoop *loop, const char *reason)
{
    IrModule *module = loop->header->function->module;
    if (module->options.explain)
        remark_on_site(module, ir_sited_from(loop->header)->site, true, reason);
}

static const Inst *first_way_out(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        if (block->last->op == IR_BRANCH && (!cfg_loop_has(loop, block->successors[0]) ||
                                             !cfg_loop_has(loop, block->successors[1])))
            return block->last;
    return NULL;
}

void remark_on_unknown_rounds(const NaturalLoop *loop)
{
    IrModule *module = loop->header->function->module;
    const Inst *test = first_way_out(loop);
    Blame blame = test ? blame_for_test(loop, test) : (Blame){0};
    const char *why =
        !test ? "nothing in it ends it"
        : blame.inst && blame.variable
            ? arena_format(module->arena, "it ends by %s, which %s changes",
                           name_of(module, blame.variable), line_of_blame(loop, blame))
            : arena_format(
                  module->arena, "it ends by a test at %s",
                  line_of(ir_is_constant(ir_operand(test, 0)) ? test : ir_operand(test, 0)));
    bool is_own_test = test && test->site && !ir_depth_of_inlining(module, test->site);
    remark_on_site(
        module, (is_own_test ? test : ir_sited_from(loop->header))->site, true,
        arena_format(module->arena, "its rounds cannot be counted before they run: %s", why));
}

void remark_on_chain(const Inst *call, const Variable *needed)
{
    IrModule *module = module_of(call);
    if (module->options.explain)
        remark_on_site(
            module, ir_unrolled_loop_of(call), true,
            arena_format(module->arena, "%s %s", line_of(call), describe_need(module, needed)));
}

void remark_on_uncut(const Series *series, const Inst *obstacle)
{
    IrModule *module = module_of(obstacle);
    if (module->options.explain)
        remark_on_site(module, series->site, series->was_loop,
                       arena_format(module->arena, "%s is in the middle of an update or of a query",
                                    line_of(obstacle)));
}
