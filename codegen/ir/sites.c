/* The places in the source that instructions come from. */
#include "codegen/ir/ir.h"

uint32_t ir_add_name(IrModule *module, const char *name)
{
    uint32_t offset = module->names.count;
    do
        PUSH(module->arena, module->names, *name);
    while (*name++);
    return offset;
}

static uint32_t add(IrModule *module, SetlSite site)
{
    PUSH(module->arena, module->sites, site);
    return module->sites.count - 1;
}

uint32_t ir_add_site(IrModule *module, uint32_t name, Span whole, size_t count,
                     const Span *operands)
{
    SetlSite site = {.source = whole.source, .routine = name, .whole = {whole.begin, whole.end}};
    for (size_t i = 0; i < count && i < SITE_OPERANDS; i++)
        if (operands[i].source == whole.source)
            site.operands[i] = (SetlExtent){operands[i].begin, operands[i].end};
    return add(module, site);
}

uint32_t ir_inlined_site(IrModule *module, uint32_t site, uint32_t call)
{
    if (!site)
        return 0;
    SetlSite copy = module->sites.items[site];
    copy.caller = copy.caller ? ir_inlined_site(module, copy.caller, call) : call;
    return add(module, copy);
}

uint32_t ir_depth_of_inlining(const IrModule *module, uint32_t site)
{
    uint32_t depth = 0;
    while ((site = module->sites.items[site].caller))
        depth++;
    return depth;
}

/* A loop's test, unless that has no place or was inlined from further in than some of its code. */
const Inst *ir_sited_from(const Block *head)
{
    const Function *function = head->function;
    const NaturalLoop *loop = head->loop;
    uint32_t end = loop ? loop->header->id + loop->blocks.count : function->blocks.count;
    const Inst *found = head->last;
    uint32_t least = found->site ? ir_depth_of_inlining(function->module, found->site) : UINT32_MAX;
    for (uint32_t id = head->id; id < end && least; id++)
        FOR_EACH_INST (inst, function->blocks.items[id])
            if (inst->site && ir_depth_of_inlining(function->module, inst->site) < least) {
                found = inst;
                least = ir_depth_of_inlining(function->module, inst->site);
            }
    return found;
}

Span ir_site_span(const IrModule *module, uint32_t site)
{
    const SetlSite *found = &module->sites.items[site];
    return (Span){found->source, found->whole.begin, found->whole.end};
}

Span ir_operand_span(const IrModule *module, uint32_t site, size_t index)
{
    const SetlSite *found = &module->sites.items[site];
    if (index >= SITE_OPERANDS)
        return (Span){0};
    return (Span){found->source, found->operands[index].begin, found->operands[index].end};
}

void ir_hint(IrModule *module, RemarkTopic topic, Span span, const char *text)
{
    if (module->options.explain && span.end)
        PUSH(module->arena, module->remarks, (Remark){span, text, topic});
}

void ir_remark(IrModule *module, Span span, const char *text)
{
    ir_hint(module, TOPIC_NONE, span, text);
}
