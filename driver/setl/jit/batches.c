/* Chooses the functions that are compiled together, as one unit. */
#include "driver/setl/jit/tiered.h"

/* In IR instructions. */
enum {
    SMALL_PROGRAM = 4000, /* up to this size, all quick code is one unit */
    QUICK_BATCH = 1000,   /* a unit has a fixed cost, so one this small takes in more functions */
    UNITS_PER_BATCH = 4,  /* and as much again for so many units before it */
    LARGEST_BATCH = 8000,
    TASK_BATCH = 600,
    BUSY_FRACTION = 50, /* a callee with this part of the heat it needs joins its caller's unit */
};

/* A unit in the making. */
typedef struct {
    TieredModule *tiered;
    Tier tier;
    FunctionNumbers functions;
    uint64_t size;
} Batch;

typedef bool JoinsBatch(const Batch *batch, const TieredFunction *callee);

static void compile_batch(TieredModule *tiered, Unit unit, FunctionNumbers functions)
{
    unit.functions = functions.items;
    unit.function_count = functions.count;
    note_unit(tiered, units_compile(&tiered->units, unit));
}

static void add_to_batch(Batch *batch, uint32_t number)
{
    TieredFunction *function = &batch->tiered->functions[number];
    function->gathered_for = batch->tiered->units.all.count + 1;
    batch->size += function->size;
    PUSH(batch->tiered->arena, batch->functions, number);
}

static void gather_some(Batch *batch, const uint32_t *callees, uint32_t count, JoinsBatch *joins)
{
    for (uint32_t i = 0; i < count; i++) {
        const TieredFunction *callee = &batch->tiered->functions[callees[i]];
        if (callee->gathered_for != batch->tiered->units.all.count + 1 && joins(batch, callee))
            add_to_batch(batch, callees[i]);
    }
}

static FunctionNumbers with_callees(Batch *batch, JoinsBatch *joins)
{
    FOR_EACH (caller, batch->functions) {
        FunctionSummary summary =
            codegen_function(jit_module_ir(batch->tiered->units.module), caller);
        gather_some(batch, summary.callees, summary.callee_count, joins);
    }
    return batch->functions;
}

static bool joins_quick_unit(const Batch *batch, const TieredFunction *callee)
{
    uint64_t limit = (uint64_t)QUICK_BATCH * (1 + batch->tiered->units.all.count / UNITS_PER_BATCH);
    return !has_code_from(callee, TIER_QUICK) && !callee->is_for_task &&
           batch->size + callee->size <= (limit < LARGEST_BATCH ? limit : LARGEST_BATCH);
}

/* One whose loops have code of their own would have those compiled twice. */
static bool joins_optimised_unit(const Batch *batch, const TieredFunction *callee)
{
    bool has_room = !callee->has_loop_code && batch->size + callee->size <= LARGEST_WITH_BUSY;
    return !has_code_from(callee, batch->tier) && callee->calls &&
           callee->heat >= heat_needed(batch->tiered, batch->tier, callee->size) /
                               (has_room ? BUSY_FRACTION : 1);
}

/* A program that keeps asking for more will probably want the functions that follow, too. */
static void gather_neighbours(Batch *batch, uint32_t function)
{
    const TieredModule *tiered = batch->tiered;
    uint32_t count = tiered->units.module->functions.count;
    uint32_t last = function + tiered->provided / UNITS_PER_BATCH;
    for (uint32_t next = function + 1; next <= last && next < count; next++)
        if (joins_quick_unit(batch, &tiered->functions[next]))
            add_to_batch(batch, next);
}

void compile_function(TieredModule *tiered, uint32_t function, Tier tier)
{
    Batch batch = {tiered, .tier = tier};
    add_to_batch(&batch, function);
    if (tier == TIER_QUICK)
        gather_neighbours(&batch, function);
    compile_batch(
        tiered, (Unit){.tier = tier},
        with_callees(&batch, tier == TIER_QUICK ? joins_quick_unit : joins_optimised_unit));
}

void compile_loop(TieredModule *tiered, uint32_t function, uint32_t loop)
{
    Batch batch = {tiered, .tier = tier_of_nest(tiered, nest_of(tiered, function, loop))};
    NestSummary *const **nests = &tiered->functions[function].nest_summaries;
    if (!*nests)
        *nests = unit_nests(jit_module_ir(tiered->units.module), function);
    const NestSummary *nest = (*nests)[loop];
    gather_some(&batch, nest->callees.items, nest->callees.count, joins_optimised_unit);
    Unit unit = {.tier = batch.tier, .enters_loop = true, .loop_function = function, .loop = loop};
    compile_batch(tiered, unit, with_callees(&batch, joins_optimised_unit));
}

/* The unit that defines the data has all the code too, unless the program is large. */
void compile_first_unit(TieredModule *tiered)
{
    Batch batch = {.tiered = tiered};
    bool whole = tiered->units.options.whole;
    for (uint32_t i = 0; i < tiered->units.module->functions.count; i++)
        if (whole || !tiered->functions[i].is_for_task)
            add_to_batch(&batch, i);
    Unit unit = {.tier = whole ? TIER_WHOLE : TIER_QUICK, .defines_data = true};
    compile_batch(tiered, unit,
                  whole || batch.size <= SMALL_PROGRAM ? batch.functions : (FunctionNumbers){0});
}

/* A loop may be split before its first round has shown what it calls, so a few cold ones join too.
 */
static bool joins_task(const Batch *batch, const TieredFunction *callee)
{
    return !callee->is_for_task &&
           (joins_optimised_unit(batch, callee) ||
            (!has_code_from(callee, TIER_HOT) && batch->size + callee->size <= TASK_BATCH));
}

void compile_for_task(TieredModule *tiered, uint32_t function)
{
    Batch batch = {tiered, .tier = TIER_HOT};
    add_to_batch(&batch, function);
    compile_batch(tiered, (Unit){.tier = TIER_HOT}, with_callees(&batch, joins_task));
}
