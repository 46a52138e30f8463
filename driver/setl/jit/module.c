#include "driver/setl/jit/module.h"

#include <string.h>

#include "driver/common/compile.h"

/* A cached diagnostic. Its message follows, with a zero after it. */
typedef struct {
    Severity severity;
    Span span;
} Heading;

static void add_loops(JitModule *module, uint32_t function, uint32_t count)
{
    NestSummary *const *nests = unit_nests(module->ir, function);
    for (uint32_t i = 0; i < count; i++)
        PUSH(module->program->arena, module->loops,
             nests[i] ? (LoopFacts){nests[i]->outermost, nests[i]->size,
                                    unit_round_work(module->ir, function, i)}
                      : (LoopFacts){0});
}

JitModule *jit_module_of(const IrModule *ir)
{
    const Program *program = codegen_program(ir);
    JitModule *module = NEW(program->arena, JitModule);
    *module = (JitModule){program, *codegen_options(ir), .ir = ir};
    for (uint32_t id = 0; id < codegen_function_count(ir); id++) {
        FunctionSummary summary = codegen_function(ir, id);
        PUSH(program->arena, module->functions,
             (FunctionFacts){summary.routine->index, summary.size, summary.work,
                             module->loops.count, summary.is_for_task});
        if (summary.loop_numbers)
            add_loops(module, id, summary.loop_numbers);
    }
    return module;
}

static void add_diagnostics(Cache *cache, Arena *arena, const Diagnostics *diagnostics)
{
    size_t size = 0;
    FOR_EACH (diagnostic, diagnostics->all)
        size += sizeof(Heading) + strlen(diagnostic.message) + 1;
    char *bytes = arena_allocate(arena, size), *end = bytes;
    FOR_EACH (diagnostic, diagnostics->all) {
        end = mempcpy(end, &(Heading){diagnostic.severity, diagnostic.span}, sizeof(Heading));
        end = stpcpy(end, diagnostic.message) + 1;
    }
    cache_add_note(cache, bytes, size);
}

static void take_diagnostics(Cache *cache, Diagnostics *diagnostics)
{
    size_t size;
    const char *at = cache_next_note(cache, &size), *end = at + size;
    for (Heading heading; at < end; at += strlen(at) + 1) {
        memcpy(&heading, at, sizeof heading);
        at += sizeof heading;
        diagnose(diagnostics, heading.severity, heading.span, "%s", at);
    }
}

static JitModule *from_passes(const Program *program, const CodegenOptions *options, Cache *cache,
                              Diagnostics *diagnostics)
{
    JitModule *module = jit_module_of(codegen_build(program, options, diagnostics));
    if (cache) {
        cache_add_note(cache, module->functions.items,
                       module->functions.count * sizeof(FunctionFacts));
        cache_add_note(cache, module->loops.items, module->loops.count * sizeof(LoopFacts));
        add_diagnostics(cache, program->arena, diagnostics);
    }
    return module;
}

static JitModule *from_cache(const Program *program, const CodegenOptions *options, Cache *cache,
                             Diagnostics *diagnostics)
{
    JitModule *module = NEW(program->arena, JitModule);
    *module = (JitModule){program, .options = *options};
    size_t size;
    module->functions.items = (FunctionFacts *)cache_next_note(cache, &size);
    module->functions.count = size / sizeof(FunctionFacts);
    module->loops.items = (LoopFacts *)cache_next_note(cache, &size);
    module->loops.count = size / sizeof(LoopFacts);
    take_diagnostics(cache, diagnostics);
    return module;
}

JitModule *jit_module_open(const Program *program, const CompileOptions *options, Cache *cache)
{
    Diagnostics diagnostics = {.sources = program->sources};
    JitModule *module = (cache && cache_has_more(cache) ? from_cache : from_passes)(
        program, &options->codegen, cache, &diagnostics);
    report_on_passes(&diagnostics, options);
    return module;
}

/* The passes give the same IR in every run, so cached code fits what is compiled now. */
const IrModule *jit_module_ir(JitModule *module)
{
    if (!module->ir) {
        Diagnostics repeated = {.sources = module->program->sources};
        module->ir = codegen_build(module->program, &module->options, &repeated);
    }
    return module->ir;
}

const char *jit_function_name(const JitModule *module, uint32_t function)
{
    return module->program->routines.items[module->functions.items[function].routine]->name;
}
