/* Decides what to compile, and when.
 *
 * A function's heat estimates how many of its instructions quick code has run. Once that has cost
 * a fair part of what optimising the function would, the function is optimised for its next call.
 * A single call that gets so hot is moved to optimised code in the middle of its loop. */
#include "driver/setl/jit/tiers.h"

#include <errno.h>

#include "driver/setl/jit/linker.h"
#include "runtime/program/fault.h"

/* Sizes and heat are in IR instructions. */
enum {
    SMALL_PROGRAM = 4000, /* up to this size, all quick code is one unit */
    QUICK_BATCH = 400,    /* a unit has a fixed cost, so one this small takes in callees too */
    HEAT_PER_UNIT = 200000,
    HEAT_PER_INSTRUCTION = 2000,
    WARM_FRACTION = 50, /* a callee with this part of the heat it needs joins a hot caller */
    LOOP_BUDGET = 5000, /* how much a loop runs between two questions */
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
    uint32_t size;
    uint32_t gathered_for; /* the count of units when it was last picked for one, plus 1 */
    int64_t heat;
    int64_t heat_at_last_call;
    Code quick, hot;
    LIST(LoopEntry) loops;
} Function;

typedef struct {
    UnitSet units;
    Arena *arena;
    Function *functions;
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

static int64_t heat_needed(const Function *function)
{
    return HEAT_PER_UNIT + (int64_t)HEAT_PER_INSTRUCTION * function->size;
}

static Code *loop_entry(Function *function, uint32_t loop)
{
    for (uint32_t i = 0; i < function->loops.count; i++)
        if (function->loops.items[i].loop == loop)
            return &function->loops.items[i].code;
    return NULL;
}

static void note_unit(TieredModule *tiered, JitUnit *added)
{
    const Unit *unit = &added->compiled.unit;
    for (uint32_t i = 0; i < unit->function_count; i++) {
        Function *function = &tiered->functions[unit->functions[i]];
        *(unit->tier == TIER_QUICK ? &function->quick : &function->hot) = (Code){.unit = added};
    }
    if (unit->enters_loop)
        PUSH(tiered->arena, tiered->functions[unit->loop_function].loops,
             (LoopEntry){unit->loop, {.unit = added}});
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

static void gather_callees_of(Batch *batch, uint32_t caller, JoinsBatch *joins)
{
    TieredModule *tiered = batch->tiered;
    FunctionSummary summary = codegen_function(tiered->units.module, caller);
    for (uint32_t i = 0; i < summary.callee_count; i++) {
        const Function *callee = &tiered->functions[summary.callees[i]];
        if (callee->gathered_for != tiered->units.all.count + 1 && joins(batch, callee))
            gather(batch, summary.callees[i]);
    }
}

static FunctionList with_callees(Batch *batch, JoinsBatch *joins)
{
    FOR_EACH (caller, batch->functions)
        gather_callees_of(batch, caller, joins);
    return batch->functions;
}

static bool joins_quick_unit(const Batch *batch, const Function *callee)
{
    return !callee->quick.unit && !callee->hot.unit && batch->size + callee->size <= QUICK_BATCH;
}

static bool joins_hot_unit(const Batch *batch, const Function *callee)
{
    (void)batch;
    return !callee->hot.unit && callee->heat >= heat_needed(callee) / WARM_FRACTION;
}

static void compile_function(TieredModule *tiered, uint32_t function, Tier tier)
{
    Batch batch = {.tiered = tiered};
    gather(&batch, function);
    compile(tiered, (Unit){.tier = tier},
            with_callees(&batch, tier == TIER_HOT ? joins_hot_unit : joins_quick_unit));
}

static void compile_loop(TieredModule *tiered, uint32_t function, uint32_t loop)
{
    Batch batch = {.tiered = tiered};
    gather_callees_of(&batch, function, joins_hot_unit);
    Unit unit = {.tier = TIER_HOT, .enters_loop = true, .loop_function = function, .loop = loop};
    compile(tiered, unit, with_callees(&batch, joins_hot_unit));
}

static void provide_function(Request *request)
{
    TieredModule *tiered = request->tiered;
    Function *function = &tiered->functions[request->function];
    bool is_hot = function->hot.unit || function->heat >= heat_needed(function);
    Code *code = is_hot ? &function->hot : &function->quick;
    if (!code->unit)
        compile_function(tiered, request->function, is_hot ? TIER_HOT : TIER_QUICK);
    const char *symbol =
        unit_function_symbol(tiered->units.module, &code->unit->compiled.unit, request->function);
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
    tiered->states[request->function].hot = function->hot.address;
}

static void provide_loop(Request *request)
{
    TieredModule *tiered = request->tiered;
    Function *function = &tiered->functions[request->function];
    if (!loop_entry(function, request->loop))
        compile_loop(tiered, request->function, request->loop);
    Code *code = loop_entry(function, request->loop);
    const char *symbol = unit_loop_symbol(tiered->units.module, &code->unit->compiled.unit);
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
}

/* The program must not notice that the compiler has run. */
static __attribute__((noinline)) void *serve(void (*provide)(Request *), Request request)
{
    int saved_errno = errno;
    provide(&request);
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
    function->heat += function->size;
    function->heat_at_last_call = function->heat;
    if (function->quick.address && !function->hot.unit && function->heat < heat_needed(function))
        return function->quick.address;
    return serve(provide_function, (Request){.tiered = tiered, .function = number});
}

void *setl_tier_loop(TierState *tiers, uint32_t number, uint32_t loop)
{
    TieredModule *tiered = owner_of(tiers);
    Function *function = &tiered->functions[number];
    function->heat += LOOP_BUDGET - tiers[number].budget;
    tiers[number].budget = LOOP_BUDGET;
    const Code *code = loop_entry(function, loop);
    if (code && code->address)
        return code->address;
    if (!code && function->heat - function->heat_at_last_call < heat_needed(function))
        return NULL;
    return serve(provide_loop, (Request){.tiered = tiered, .function = number, .loop = loop});
}

static TieredModule *new_tiered_module(const IrModule *module, const JitOptions *options)
{
    Arena *arena = codegen_program(module)->arena;
    uint32_t count = codegen_function_count(module);
    TieredModule *tiered = arena_allocate(arena, sizeof *tiered + count * sizeof(TierState));
    tiered->arena = arena;
    tiered->functions = NEW_ARRAY(arena, Function, count);
    for (uint32_t i = 0; i < count; i++) {
        tiered->functions[i].size = codegen_function(module, i).size;
        tiered->states[i].budget = LOOP_BUDGET;
    }
    tiered->units = units_open(module, options);
    FOR_EACH (unit, tiered->units.all)
        note_unit(tiered, unit);
    return tiered;
}

/* The unit that defines the data has all the code too, unless the program is large. */
static void compile_first_unit(TieredModule *tiered)
{
    Batch batch = {.tiered = tiered};
    for (uint32_t i = 0; i < codegen_function_count(tiered->units.module); i++)
        gather(&batch, i);
    bool whole = tiered->units.options.whole;
    Unit unit = {.tier = whole ? TIER_WHOLE : TIER_QUICK, .defines_data = true};
    compile(tiered, unit,
            whole || batch.size <= SMALL_PROGRAM ? batch.functions : (FunctionList){0});
}

const SetlRoutine *jit_load(const IrModule *module, const JitOptions *options)
{
    TieredModule *tiered = new_tiered_module(module, options);
    if (tiered->units.all.count == 0)
        compile_first_unit(tiered);
    linker_define(arena_format(tiered->arena, "%stiers", options->prefix), tiered->states);
    return units_find(&tiered->units, tiered->units.all.items[0],
                      codegen_program(module)->main->symbol);
}
