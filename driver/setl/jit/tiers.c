/* Decides what to compile, and when.
 *
 * A function's heat estimates how many of its instructions quick code has run. Once that has cost
 * a fair part of what optimising the function would, the function is optimised for its next call.
 * A nest of loops that gets so hot within one call is optimised alone, and entered while it runs.
 * That code is lean at first: loops that have hardly gone round stay plain, until they have cost
 * about as much as optimising the nest again.
 */
#include "driver/setl/jit/tiers.h"

#include <errno.h>

#include "driver/setl/jit/linker.h"
#include "runtime/core/fault.h"
#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/task.h"

/* Sizes and heat are in IR instructions. */
enum {
    SMALL_PROGRAM = 4000, /* up to this size, all quick code is one unit */
    QUICK_BATCH = 1000,   /* a unit has a fixed cost, so one this small takes in more functions */
    UNITS_PER_BATCH = 4,  /* and as much again for so many units before it */
    LARGEST_BATCH = 8000,
    TASK_BATCH = 600,
    UNIT_OVERHEAD = 40,    /* optimising any unit costs as much as this many more instructions */
    WARM_FRACTION = 50,    /* a callee with this part of the heat it needs joins a hot caller */
    LARGEST_WARM = 1500,   /* unless the unit would be larger than this */
    RARE_FRACTION = 64,    /* a loop is rare with this part of the rounds that make code hot */
    RARE_PATIENCE = 6,     /* times the heat that a nest needs, for its rare loops to run */
    PATIENCE_FRACTION = 2, /* how much more heat a hot nest waits for its outermost loop */
};

typedef struct {
    JitUnit *unit; /* NULL until it has been compiled */
    void *address; /* NULL until it has been linked */
} Code;

typedef struct {
    uint32_t loop;
    Code code;
} LoopEntry;

typedef struct {
    int64_t heat;
    uint64_t call; /* the one during which that heat was earned */
    int64_t rare_heat;
    bool has_outgrown_lean_code;
    LIST(LoopEntry) entries;
} Nest;

typedef struct {
    uint32_t size, work;
    uint32_t gathered_for; /* the count of units when it was last picked for one, plus 1 */
    int64_t heat;
    uint64_t calls;
    int64_t budget; /* how much its loops may run before they are looked at again */
    int64_t spent;
    Code quick, hot;
    bool has_loop_code, is_for_task;
    NestSummary *const *nest_summaries; /* NULL until they are needed */
    LIST(Nest *) nests;                 /* by the number of the outermost loop */
} Function;

typedef struct TieredModule {
    struct TieredModule *earlier;
    const SetlModule *data;
    UnitSet units;
    Arena *arena;
    Function *functions;
    uint64_t *rounds;  /* that quick code has run, in the order of the module's loops */
    uint32_t provided; /* how often it has asked for a function's code */
    TierState states[];
} TieredModule;

typedef LIST(uint32_t) FunctionList;

/* A question from generated code that needs the compiler or the linker. */
typedef struct {
    TieredModule *tiered;
    uint32_t function;
    uint32_t loop;
    void *answer;
} Request;

static TieredModule *owner_of(TierState *states)
{
    return (TieredModule *)((char *)states - offsetof(TieredModule, states));
}

static int64_t heat_needed(const TieredModule *tiered, uint32_t size)
{
    return (int64_t)tiered->units.options.hot_after * (UNIT_OVERHEAD + size);
}

/* How much a function's loops run between two reviews. */
static int64_t usual_budget(const TieredModule *tiered)
{
    return tiered->units.options.hot_after / 2;
}

static uint32_t first_loop_of(const TieredModule *tiered, uint32_t number)
{
    return tiered->units.module->functions.items[number].first_loop;
}

static const LoopFacts *facts_of_loop(const TieredModule *tiered, uint32_t number, uint32_t loop)
{
    return &tiered->units.module->loops.items[first_loop_of(tiered, number) + loop];
}

static Nest *nest_of(TieredModule *tiered, uint32_t number, uint32_t loop)
{
    Function *function = &tiered->functions[number];
    uint32_t outermost = facts_of_loop(tiered, number, loop)->outermost;
    while (function->nests.count <= outermost)
        PUSH(tiered->arena, function->nests, NULL);
    if (!function->nests.items[outermost])
        function->nests.items[outermost] = NEW(tiered->arena, Nest);
    return function->nests.items[outermost];
}

static Code *entry_at(const Nest *nest, uint32_t loop)
{
    for (uint32_t i = 0; i < nest->entries.count; i++)
        if (nest->entries.items[i].loop == loop)
            return &nest->entries.items[i].code;
    return NULL;
}

static void grant_budget(TieredModule *tiered, uint32_t number, int64_t budget)
{
    tiered->functions[number].budget = budget;
    tiered->functions[number].spent = 0;
}

static void drop_lean_code(Nest *nest)
{
    if (!nest->has_outgrown_lean_code)
        nest->entries.count = 0;
    nest->has_outgrown_lean_code = true;
}

static void note_unit(TieredModule *tiered, JitUnit *added)
{
    const Unit *unit = &added->compiled.unit;
    for (uint32_t i = 0; i < unit->function_count; i++) {
        Function *function = &tiered->functions[unit->functions[i]];
        *(unit->tier == TIER_QUICK ? &function->quick : &function->hot) = (Code){.unit = added};
    }
    if (unit->enters_loop) {
        Nest *nest = nest_of(tiered, unit->loop_function, unit->loop);
        if (!unit->is_lean)
            drop_lean_code(nest);
        PUSH(tiered->arena, nest->entries, (LoopEntry){unit->loop, {.unit = added}});
        tiered->functions[unit->loop_function].has_loop_code = true;
    }
}

static void compile(TieredModule *tiered, Unit unit, FunctionList functions)
{
    unit.functions = functions.items;
    unit.function_count = functions.count;
    note_unit(tiered, units_compile(&tiered->units, unit));
}

/* A unit in the making. */
typedef struct {
    TieredModule *tiered;
    FunctionList functions;
    uint64_t size;
} Batch;

typedef bool JoinsBatch(const Batch *batch, const Function *callee);

static void gather(Batch *batch, uint32_t number)
{
    Function *function = &batch->tiered->functions[number];
    function->gathered_for = batch->tiered->units.all.count + 1;
    batch->size += function->size;
    PUSH(batch->tiered->arena, batch->functions, number);
}

static void gather_some(Batch *batch, const uint32_t *callees, uint32_t count, JoinsBatch *joins)
{
    for (uint32_t i = 0; i < count; i++) {
        const Function *callee = &batch->tiered->functions[callees[i]];
        if (callee->gathered_for != batch->tiered->units.all.count + 1 && joins(batch, callee))
            gather(batch, callees[i]);
    }
}

static FunctionList with_callees(Batch *batch, JoinsBatch *joins)
{
    FOR_EACH (caller, batch->functions) {
        FunctionSummary summary =
            codegen_function(jit_module_ir(batch->tiered->units.module), caller);
        gather_some(batch, summary.callees, summary.callee_count, joins);
    }
    return batch->functions;
}

static bool joins_quick_unit(const Batch *batch, const Function *callee)
{
    uint64_t limit = (uint64_t)QUICK_BATCH * (1 + batch->tiered->units.all.count / UNITS_PER_BATCH);
    return !callee->quick.unit && !callee->hot.unit && !callee->is_for_task &&
           batch->size + callee->size <= (limit < LARGEST_BATCH ? limit : LARGEST_BATCH);
}

/* One whose loops have hot code would have those compiled twice. */
static bool joins_hot_unit(const Batch *batch, const Function *callee)
{
    bool may_be_warm = !callee->has_loop_code && batch->size + callee->size <= LARGEST_WARM;
    return !callee->hot.unit && callee->calls &&
           callee->heat >=
               heat_needed(batch->tiered, callee->size) / (may_be_warm ? WARM_FRACTION : 1);
}

/* A program that keeps asking for more will probably want the functions that follow, too. */
static void gather_neighbours(Batch *batch, uint32_t function)
{
    const TieredModule *tiered = batch->tiered;
    uint32_t count = tiered->units.module->functions.count;
    uint32_t last = function + tiered->provided / UNITS_PER_BATCH;
    for (uint32_t next = function + 1; next <= last && next < count; next++)
        if (joins_quick_unit(batch, &tiered->functions[next]))
            gather(batch, next);
}

static void compile_function(TieredModule *tiered, uint32_t function, Tier tier)
{
    Batch batch = {.tiered = tiered};
    gather(&batch, function);
    if (tier == TIER_QUICK)
        gather_neighbours(&batch, function);
    compile(tiered, (Unit){.tier = tier},
            with_callees(&batch, tier == TIER_HOT ? joins_hot_unit : joins_quick_unit));
}

/* Nothing is known of a loop that is still ahead in the nest's first round, or has just begun. */
static const bool *find_rare_loops(const TieredModule *tiered, uint32_t function, uint32_t entry)
{
    uint32_t count = codegen_function(jit_module_ir(tiered->units.module), function).loop_numbers;
    uint32_t outermost = facts_of_loop(tiered, function, entry)->outermost;
    const uint64_t *rounds = &tiered->rounds[first_loop_of(tiered, function)];
    bool *is_rare = NEW_ARRAY(tiered->arena, bool, count);
    for (uint32_t loop = 0; loop < count; loop++)
        is_rare[loop] = rounds[loop] <= tiered->units.options.hot_after / RARE_FRACTION &&
                        (rounds[loop] || rounds[outermost] > 1) &&
                        (loop != entry || loop == outermost);
    return is_rare;
}

static void compile_loop(TieredModule *tiered, uint32_t function, uint32_t loop)
{
    Batch batch = {.tiered = tiered};
    NestSummary *const **nests = &tiered->functions[function].nest_summaries;
    if (!*nests)
        *nests = unit_nests(jit_module_ir(tiered->units.module), function);
    const NestSummary *nest = (*nests)[loop];
    gather_some(&batch, nest->callees.items, nest->callees.count, joins_hot_unit);
    Unit unit = {.tier = TIER_HOT, .enters_loop = true, .loop_function = function, .loop = loop};
    unit.is_lean = !nest_of(tiered, function, loop)->has_outgrown_lean_code;
    unit.is_rare = unit.is_lean ? find_rare_loops(tiered, function, loop) : NULL;
    compile(tiered, unit, with_callees(&batch, joins_hot_unit));
}

static void provide_function(Request *request)
{
    TieredModule *tiered = request->tiered;
    Function *function = &tiered->functions[request->function];
    bool is_hot = function->hot.unit || function->heat >= heat_needed(tiered, function->size);
    Code *code = is_hot ? &function->hot : &function->quick;
    tiered->provided++;
    if (!code->unit)
        compile_function(tiered, request->function, is_hot ? TIER_HOT : TIER_QUICK);
    const char *symbol = unit_function_symbol(
        tiered->arena, &code->unit->compiled.unit,
        jit_function_name(tiered->units.module, request->function), request->function);
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
    tiered->states[request->function].hot = function->hot.address;
}

static void provide_loop(Request *request)
{
    TieredModule *tiered = request->tiered;
    const Nest *nest = nest_of(tiered, request->function, request->loop);
    if (!entry_at(nest, request->loop))
        compile_loop(tiered, request->function, request->loop);
    Code *code = entry_at(nest, request->loop);
    const char *symbol =
        unit_loop_symbol(tiered->arena, &code->unit->compiled.unit,
                         jit_function_name(tiered->units.module, request->function));
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
}

/* The program must not notice that the compiler has run. */
static __attribute__((noinline)) void *serve(void (*provide)(Request *), Request request)
{
    int saved_errno = errno;
    int64_t start = setl_processor_time();
    provide(&request);
    setl_time_compiling += setl_processor_time() - start;
    errno = saved_errno;
    if (!request.answer)
        setl_fault("this code could not be linked");
    return request.answer;
}

void *setl_tier_enter(TierState *tiers, uint32_t number)
{
    if (tiers[number].hot)
        return tiers[number].hot;
    TieredModule *tiered = owner_of(tiers);
    Function *function = &tiered->functions[number];
    function->heat += function->work;
    function->calls++;
    if (function->has_loop_code)
        grant_budget(tiered, number, 0);
    if (function->quick.address && !function->hot.unit &&
        function->heat < heat_needed(tiered, function->size))
        return function->quick.address;
    return serve(provide_function, (Request){.tiered = tiered, .function = number});
}

/* Charges the nest with all that the function's loops have run since the last review. */
static void warm_nest(Function *function, Nest *nest, int64_t heat)
{
    if (nest->call != function->calls)
        nest->heat = 0;
    nest->call = function->calls;
    nest->heat += heat;
    function->heat += heat;
}

/* Code that starts in an inner loop optimises less well, and serves no later call. So a nest that
 * is ready is reviewed on every round for a while, in the hope of coming to its outermost loop. */
static __attribute__((noinline)) void *review_loop(TieredModule *tiered, uint32_t number,
                                                   uint32_t loop)
{
    Function *function = &tiered->functions[number];
    const LoopFacts *summary = facts_of_loop(tiered, number, loop);
    Nest *nest = nest_of(tiered, number, loop);
    warm_nest(function, nest, function->spent);

    int64_t needed = heat_needed(tiered, summary->size);
    bool is_ready = nest->entries.count || nest->heat >= needed;
    if (loop != summary->outermost)
        needed += needed / PATIENCE_FRACTION;
    const Code *code = entry_at(nest, loop);
    grant_budget(tiered, number, is_ready ? 0 : usual_budget(tiered));
    if (!code && nest->heat < needed)
        return NULL;
    /* What the nest has run no longer argues for optimising the whole function. */
    function->heat -= nest->heat;
    nest->heat = 0;
    if (code && code->address)
        return code->address;
    return serve(provide_loop, (Request){.tiered = tiered, .function = number, .loop = loop});
}

void *setl_tier_loop(TierState *tiers, uint32_t number, uint32_t loop)
{
    TieredModule *tiered = owner_of(tiers);
    Function *function = &tiered->functions[number];
    tiered->rounds[first_loop_of(tiered, number) + loop]++;
    function->spent += facts_of_loop(tiered, number, loop)->work;
    return function->spent > function->budget ? review_loop(tiered, number, loop) : NULL;
}

bool setl_tier_rare_loop(TierState *tiers, uint32_t number, uint32_t loop)
{
    TieredModule *tiered = owner_of(tiers);
    const LoopFacts *facts = facts_of_loop(tiered, number, loop);
    Nest *nest = nest_of(tiered, number, loop);
    nest->rare_heat += facts->work;
    if (nest->rare_heat > RARE_PATIENCE * heat_needed(tiered, facts->size))
        drop_lean_code(nest);
    return nest->has_outgrown_lean_code;
}

/* Tasks. Workers are copies of this process, so what one of them compiles is lost. */

static TieredModule *latest;

static TieredModule *owner_of_task(const SetlTask *task)
{
    TieredModule *tiered = latest;
    while (tiered->data != task->module)
        tiered = tiered->earlier;
    return tiered;
}

/* A loop may be split before its first round has shown what it calls, so a few cold ones join too.
 */
static bool joins_task(const Batch *batch, const Function *callee)
{
    return !callee->is_for_task &&
           (joins_hot_unit(batch, callee) ||
            (!callee->hot.unit && batch->size + callee->size <= TASK_BATCH));
}

static void provide_task_as_it_is(Request *request)
{
    TieredModule *tiered = request->tiered;
    for (uint32_t i = 0; i < tiered->units.module->functions.count; i++)
        if (tiered->functions[i].hot.unit && !tiered->functions[i].hot.address)
            provide_function(&(Request){.tiered = tiered, .function = i});
    provide_function(request);
}

static void provide_task(Request *request)
{
    TieredModule *tiered = request->tiered;
    if (!tiered->functions[request->function].hot.unit) {
        Batch batch = {.tiered = tiered};
        gather(&batch, request->function);
        compile(tiered, (Unit){.tier = TIER_HOT}, with_callees(&batch, joins_task));
    }
    provide_task_as_it_is(request);
}

static SetlRounds *compile_task(const SetlTask *task)
{
    return (SetlRounds *)serve(
        setl_task_only_calls(task) ? provide_task_as_it_is : provide_task,
        (Request){.tiered = owner_of_task(task), .function = task->function});
}

static double seconds_to_compile_task(const SetlTask *task)
{
    static const double TO_LINK = 1e-3, FOR_A_UNIT = 8e-3, FOR_AN_INSTRUCTION = 1e-4;
    const Function *run = &owner_of_task(task)->functions[task->function];
    return run->hot.unit || setl_task_only_calls(task)
               ? TO_LINK
               : FOR_A_UNIT + FOR_AN_INSTRUCTION * run->size;
}

static TieredModule *new_tiered_module(JitModule *module, const JitOptions *options)
{
    Arena *arena = module->program->arena;
    uint32_t count = module->functions.count;
    TieredModule *tiered = arena_allocate(arena, sizeof *tiered + count * sizeof(TierState));
    tiered->arena = arena;
    tiered->units = units_open(module, options);
    tiered->functions = NEW_ARRAY(arena, Function, count);
    tiered->rounds = NEW_ARRAY(arena, uint64_t, module->loops.count);
    for (uint32_t i = 0; i < count; i++) {
        tiered->functions[i].size = module->functions.items[i].size;
        tiered->functions[i].work = module->functions.items[i].work;
        tiered->functions[i].is_for_task = module->functions.items[i].is_for_task;
        grant_budget(tiered, i, usual_budget(tiered));
    }
    FOR_EACH (unit, tiered->units.all)
        note_unit(tiered, unit);
    return tiered;
}

/* The unit that defines the data has all the code too, unless the program is large. */
static void compile_first_unit(TieredModule *tiered)
{
    Batch batch = {.tiered = tiered};
    bool whole = tiered->units.options.whole;
    for (uint32_t i = 0; i < tiered->units.module->functions.count; i++)
        if (whole || !tiered->functions[i].is_for_task)
            gather(&batch, i);
    Unit unit = {.tier = whole ? TIER_WHOLE : TIER_QUICK, .defines_data = true};
    compile(tiered, unit,
            whole || batch.size <= SMALL_PROGRAM ? batch.functions : (FunctionList){0});
}

const SetlRoutine *jit_load_module(JitModule *module, const JitOptions *options)
{
    TieredModule *tiered = new_tiered_module(module, options);
    if (tiered->units.all.count == 0)
        compile_first_unit(tiered);
    linker_define(arena_format(tiered->arena, "%stiers", options->prefix), tiered->states);
    const SetlRoutine *main =
        units_find(&tiered->units, tiered->units.all.items[0], module->program->main->symbol);
    static const SetlTaskCompiler compiler = {compile_task, seconds_to_compile_task};
    setl_task_compiler = &compiler;
    if (main && !options->whole)
        tiered->data = linker_find(arena_format(tiered->arena, "%smodule", options->prefix));
    tiered->earlier = latest;
    latest = tiered;
    return main;
}
