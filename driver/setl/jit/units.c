/* Compiles, caches and links units, and with `--verbose` says so. */
#include "driver/setl/jit/units.h"

#include <time.h>

#include "codegen/llvm/object/pieces.h"
#include "driver/setl/jit/linker.h"
#include "runtime/parallel/mpi/fingerprint.h"

/* A server may never exit, so code that took this long to compile is saved at once. */
static const double SAVE_AFTER_SECONDS = 0.25;

static Arena *arena_of(const UnitSet *units)
{
    return units->module->program->arena;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static void describe(const UnitSet *units, const Unit *unit, const char *event)
{
    static const char *const tiers[] = {
        [TIER_WHOLE] = "whole", [TIER_QUICK] = "quick", [TIER_WARM] = "warm", [TIER_HOT] = "hot"};
    fprintf(stderr, "setl: %s code %s:", tiers[unit->tier], event);
    if (unit->enters_loop)
        fprintf(stderr, " (loop %u of %s)", unit->loop,
                jit_function_name(units->module, unit->loop_function));
    for (uint32_t i = 0; i < unit->function_count; i++)
        fprintf(stderr, " %s", jit_function_name(units->module, unit->functions[i]));
    fputc('\n', stderr);
}

/* A unit's tag is its place in the set, which the cache preserves. */
static JitUnit *add_unit(UnitSet *units, CompiledUnit compiled)
{
    Arena *arena = arena_of(units);
    JitUnit *added = NEW(arena, JitUnit);
    added->compiled = compiled;
    bool is_native = !units->options.is_portable && compiled.unit.tier != TIER_WARM;
    added->compiled.unit.processor = is_native ? "native" : NULL;
    added->compiled.unit.prefix = units->options.prefix;
    added->compiled.unit.tag = arena_format(arena, ".%u", units->all.count);
    PUSH(arena, units->all, added);
    return added;
}

UnitSet units_open(JitModule *module, const JitOptions *options)
{
    UnitSet units = {.module = module, .options = *options};
    for (CompiledUnit compiled; options->cache && cache_next(options->cache, &compiled);)
        add_unit(&units, compiled)->is_cached = true;
    return units;
}

static void remember(UnitSet *units, const CompiledUnit *compiled, double seconds)
{
    cache_add(units->options.cache, compiled);
    units->unsaved_seconds += seconds;
    if (units->unsaved_seconds >= SAVE_AFTER_SECONDS) {
        cache_save(units->options.cache);
        units->unsaved_seconds = 0;
    }
}

JitUnit *units_compile(UnitSet *units, Unit unit)
{
    JitUnit *added = add_unit(units, (CompiledUnit){.unit = unit});
    CompiledUnit *compiled = &added->compiled;
    const IrModule *ir = jit_module_ir(units->module);
    double start = now();
    LLVMMemoryBufferRef object = unit_assemble(ir, &compiled->unit);
    const char *how = object || unit.tier == TIER_HOT || unit.tier == TIER_WHOLE ? "" : " by LLVM";
    if (!object)
        object = (unit.tier == TIER_WHOLE ? pieces_compile : unit_compile)(ir, &compiled->unit,
                                                                           OUTPUT_OBJECT);
    double seconds = now() - start;
    compiled->size = LLVMGetBufferSize(object);
    compiled->object = LLVMGetBufferStart(object); /* which lasts as long as the code */
    uint64_t *fingerprint = units->options.fingerprint;
    if (fingerprint)
        *fingerprint = setl_fingerprint(*fingerprint, compiled->object, compiled->size);
    if (units->options.verbose)
        describe(units, &unit,
                 arena_format(arena_of(units), "compiled%s in %.1f ms", how, seconds * 1000));
    if (units->options.cache)
        remember(units, compiled, seconds);
    return added;
}

/* Lets faults and the profiler find their place in the unit's code. */
static bool register_code(UnitSet *units, const Unit *unit)
{
    SetlCodeMap *map = linker_find(unit_code_map_symbol(arena_of(units), unit, 0));
    if (!map)
        return false;
    setl_module_add_code(linker_find(arena_format(arena_of(units), "%smodule", unit->prefix)), map);
    return true;
}

void *units_find(UnitSet *units, JitUnit *unit, const char *symbol)
{
    const CompiledUnit *compiled = &unit->compiled;
    if (!unit->is_linked) {
        unit->is_linked = true;
        if (units->options.verbose && unit->is_cached)
            describe(units, &compiled->unit, "from the cache");
        linker_add(compiled->object, compiled->size);
        if (!compiled->unit.defines_data && !register_code(units, &compiled->unit))
            return NULL;
    }
    return linker_find(symbol);
}
