/* Compiles one unit: lowers it, runs LLVM's passes, and emits the output. */
#include <llvm-c/Analysis.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <pthread.h>
#include <stdlib.h>

#include "codegen/llvm/lower/linkage.h"
#include "codegen/llvm/object/c_functions.h"
#include "codegen/llvm/object/code_map_writer.h"
#include "codegen/llvm/object/function.h"
#include "codegen/llvm/object/real_words.h"
#include "codegen/llvm/object/unit.h"
#include "codegen/llvm/x86_64/quick/quick.h"
#include "codegen/llvm/x86_64/target.h"
#include "codegen/llvm/x86_64/warm/warm.h"

/* Our own passes have done the inlining and all that needs to know SETL. These clean up after the
 * fast paths and optimise loops, in a fraction of the time that the standard pipeline takes. */
#define COMBINE "instcombine<no-verify-fixpoint>"
#define PASSES(first_hoisting, sinking)                                                      \
    "function(sroa,early-cse,simplifycfg," COMBINE ",jump-threading,correlated-propagation," \
    "simplifycfg,loop-mssa(loop-instsimplify,loop-simplifycfg," first_hoisting               \
    ",loop-rotate,licm),"                                                                    \
    "early-cse<memssa>,gvn,loop-mssa(licm,simple-loop-unswitch)," sinking COMBINE            \
    ",jump-threading,adce,simplifycfg<switch-to-lookup>)"
static const char usual_passes[] = PASSES("licm", "");

/* Only what is hoisted after its loop is rotated can sink again. */
static const char sinking_passes[] = PASSES("licm<no-allowspeculation>", "loop-sink,");

static void __attribute__((noreturn)) fail(const char *stage, const char *message)
{
    fprintf(stderr, "internal error in LLVM's %s: %s\n", stage, message);
    abort();
}

/* These machine passes are slow, and gain our code nothing. */
static void leave_out_idle_passes(void)
{
    static const char *const options[] = {"setl", "-experimental-debug-variable-locations=false",
                                          "-post-RA-scheduler=false", TARGET_IDLE_PASSES};
    static bool is_done;
    if (!is_done)
        LLVMParseCommandLineOptions(COUNT_OF(options), options, NULL);
    is_done = true;
}

static LLVMTargetMachineRef new_target_machine(bool optimises, const char *name)
{
    if (optimises)
        leave_out_idle_passes();
    target_initialise();
    char *triple = LLVMGetDefaultTargetTriple(), *message = NULL;
    bool is_native = strcmp(name, "native") == 0;
    char *processor = is_native ? LLVMGetHostCPUName() : LLVMCreateMessage(name);
    char *features = is_native ? LLVMGetHostCPUFeatures() : LLVMCreateMessage("");
    char *tuned;
    if (asprintf(&tuned, "%s%s", features, target_tuning(processor)) < 0)
        fail("choice of target", "out of memory");
    LLVMTargetRef target;
    if (LLVMGetTargetFromTriple(triple, &target, &message))
        fail("choice of target", message);
    LLVMTargetMachineRef machine =
        LLVMCreateTargetMachine(target, triple, processor, tuned,
                                optimises ? LLVMCodeGenLevelDefault : LLVMCodeGenLevelNone,
                                LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMDisposeMessage(triple);
    LLVMDisposeMessage(processor);
    LLVMDisposeMessage(features);
    free(tuned);
    return machine;
}

/* Code without fast paths has no use for the processor's extensions. Pieces are compiled at the
 * same time, so each has a machine of its own. */
static LLVMTargetMachineRef target_machine(bool optimises, const Unit *unit)
{
    static LLVMTargetMachineRef machines[2];
    const char *processor = optimises && unit->processor ? unit->processor : TARGET_BASELINE;
    if (unit->further_pieces)
        return new_target_machine(optimises, processor);
    if (!machines[optimises])
        machines[optimises] = new_target_machine(optimises, processor);
    return machines[optimises];
}

static void set_target(LLVMModuleRef llvm, LLVMTargetMachineRef machine)
{
    char *triple = LLVMGetTargetMachineTriple(machine);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(machine);
    LLVMSetTarget(llvm, triple);
    LLVMSetModuleDataLayout(llvm, layout);
    LLVMDisposeTargetData(layout);
    LLVMDisposeMessage(triple);
}

/* Without a machine, the unit is for our own assembler. */
static void begin_unit(Lowering *lw, LLVMTargetMachineRef machine)
{
    lw->llvm = LLVMModuleCreateWithNameInContext("setl", lw->context);
    lw->builder = LLVMCreateBuilderInContext(lw->context);
    if (machine)
        set_target(lw->llvm, machine);
    else
        LLVMSetDataLayout(lw->llvm, TARGET_DATA_LAYOUT);

    lw->i1 = LLVMInt1TypeInContext(lw->context);
    lw->i8 = LLVMInt8TypeInContext(lw->context);
    lw->i32 = LLVMInt32TypeInContext(lw->context);
    lw->i64 = LLVMInt64TypeInContext(lw->context);
    lw->f64 = LLVMDoubleTypeInContext(lw->context);
    lw->ptr = LLVMPointerTypeInContext(lw->context, 0);
    lw->none = LLVMVoidTypeInContext(lw->context);
    lw->functions = NEW_ARRAY(lw->arena, LLVMValueRef, lw->module->functions.count);
    lw->entries = NEW_ARRAY(lw->arena, LLVMValueRef, lw->module->functions.count);
    lw->routines = NEW_ARRAY(lw->arena, LLVMValueRef, lw->module->program->routines.count);
    if (lw->has_fast_paths)
        describe_memory(lw);
    lw->debug = debug_info_begin(lw->llvm, lw->module, lw->unit, !machine);
}

static void define_main(Lowering *lw)
{
    LLVMTypeRef type = LLVMFunctionType(lw->i32, (LLVMTypeRef[]){lw->i32, lw->ptr}, 2, false);
    lw->code = declare_code(lw, "main", type, false);
    go_on_in(lw, add_block(lw, "entry"));
    LLVMSetCurrentDebugLocation2(lw->builder, NULL);
    LLVMValueRef program = routine_object(lw, lw->module->program->main->index);
    LLVMBuildRet(lw->builder, call_runtime(lw, RT_MAIN,
                                           VALUES(LLVMGetParam(lw->code, 0),
                                                  LLVMGetParam(lw->code, 1), program)));
}

static void lower_unit(Lowering *lw)
{
    const Unit *unit = lw->unit;
    const FunctionList *all = &lw->module->functions;
    for (uint32_t i = 0; i < unit->function_count; i++)
        declare_function(lw, all->items[unit->functions[i]]);
    if (unit->defines_data) {
        define_data(lw);
        c_functions_define(lw);
    }
    for (uint32_t i = 0; i < unit->function_count; i++)
        lower_function(lw, all->items[unit->functions[i]]);
    if (unit->enters_loop)
        lower_loop_entry(lw, all->items[unit->loop_function],
                         all->items[unit->loop_function]->blocks.items[unit->loop]);
    define_entries(lw);
    if (unit->defines_main)
        define_main(lw);
    debug_info_finish(lw->debug);
    if (lw->module->options.verify)
        LLVMVerifyModule(lw->llvm, LLVMAbortProcessAction, NULL);
}

static void optimise(Lowering *lw, LLVMTargetMachineRef machine)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(
        lw->llvm, lw->sinks_invariants ? sinking_passes : usual_passes, machine, options);
    if (error)
        fail("passes", LLVMGetErrorMessage(error));
    LLVMDisposePassBuilderOptions(options);
    if (target_rotates_vectors(lw->unit->processor))
        convert_reals_in_vectors(lw);
}

static LLVMMemoryBufferRef emit_output(Lowering *lw, LLVMTargetMachineRef machine,
                                       UnitOutput output)
{
    LLVMMemoryBufferRef buffer;
    char *text = NULL;
    if (output == OUTPUT_LLVM) {
        text = LLVMPrintModuleToString(lw->llvm);
        buffer = LLVMCreateMemoryBufferWithMemoryRangeCopy(text, strlen(text), "");
    } else if (LLVMTargetMachineEmitToMemoryBuffer(
                   machine, lw->llvm, output == OUTPUT_OBJECT ? LLVMObjectFile : LLVMAssemblyFile,
                   &text, &buffer)) {
        fail("code generator", text);
    }
    LLVMDisposeMessage(text);
    return output == OUTPUT_OBJECT ? code_map_fill(buffer, lw->module->options.debug_info) : buffer;
}

static Lowering new_lowering(const IrModule *module, const Unit *unit, UnitOutput output)
{
    Lowering lw = {
        .module = module, .unit = unit, .arena = arena_new(), .context = LLVMContextCreate()};
    lw.has_fast_paths = unit->tier != TIER_QUICK && !unit->is_plain;
    LLVMContextSetDiscardValueNames(lw.context, output != OUTPUT_LLVM);
    return lw;
}

static void free_lowering(Lowering *lw)
{
    debug_info_free(lw->debug);
    LLVMDisposeBuilder(lw->builder);
    LLVMContextDispose(lw->context);
    arena_free(lw->arena);
}

/* The JIT gives each unit pages of its own. If all began alike in those, a few small routines would
 * evict each other from the processor's cache. */
static uint32_t gap_before(const Unit *unit)
{
    enum { PAGE_BYTES = 4096, STRIDE = 5 * 64 };
    return unit->tier == TIER_WARM && !unit->enters_loop ? unit->functions[0] * STRIDE % PAGE_BYTES
                                                         : 0;
}

LLVMMemoryBufferRef unit_assemble(const IrModule *module, const Unit *unit)
{
    if (unit->tier != TIER_QUICK && unit->tier != TIER_WARM)
        return NULL;
    Lowering lw = new_lowering(module, unit, OUTPUT_OBJECT);
    begin_unit(&lw, NULL);
    lower_unit(&lw);
    LLVMMemoryBufferRef object = assemble_module(
        lw.llvm, debug_info_code_map(lw.debug), gap_before(unit),
        unit->tier == TIER_QUICK ? assemble_quick_function : assemble_warm_function);
    free_lowering(&lw);
    return object;
}

LLVMMemoryBufferRef unit_compile(const IrModule *module, const Unit *unit, UnitOutput output)
{
    Lowering lw = new_lowering(module, unit, output);

    /* Lowering adds to the table of types, and to the module's arena. */
    static pthread_mutex_t lowering = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lowering);
    LLVMTargetMachineRef machine = target_machine(lw.has_fast_paths, unit);
    begin_unit(&lw, machine);
    lower_unit(&lw);
    pthread_mutex_unlock(&lowering);

    if (lw.has_fast_paths)
        optimise(&lw, machine);
    LLVMMemoryBufferRef buffer = emit_output(&lw, machine, output);
    free_lowering(&lw);
    if (unit->further_pieces)
        LLVMDisposeTargetMachine(machine);
    return buffer;
}
