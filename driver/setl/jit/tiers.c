/* Decides what to compile_batch, and when.
 *
 * A function's heat estimates how many of its instructions quick code has run. Once that has cost
 * a fair part of what a higher tier would, the function is compiled in that for its next call.
 * A nest of loops that gets so hot within one call is compiled alone, and entered while it runs.
 * Hot code is not much faster than warm code, which therefore earns heat slowly, by the clock.
 */
#include "driver/setl/jit/tiers.h"

#include <errno.h>

#include "codegen/llvm/x86_64/warm/warm.h"
#include "driver/setl/jit/linker.h"
#include "driver/setl/jit/tiered.h"
#include "runtime/core/fault.h"
#include "runtime/parallel/heartbeat.h"

/* Sizes and heat are in IR instructions. */
enum {
    UNIT_OVERHEAD = 40,    /* optimising any unit costs as much as this many more instructions */
    PATIENCE_FRACTION = 2, /* how much more heat a nest waits for its outermost loop */
};

enum {
    TIME_FOR_HEAT = 250,      /* the nanoseconds in which warm code earns one unit */
    BATCHED_FOR_HEAT = 200,   /* the operations in batches that earn one more */
    EAGERNESS_IF_CACHED = 16, /* what is run again will probably be run many times */
    REVIEW_PERIOD = MILLISECOND / 2,
    LONGEST_COUNTDOWN = 1 << 20,
};

static TieredModule *owner_of(TierState *states)
{
    return (TieredModule *)((char *)states - offsetof(TieredModule, states));
}

static Tier first_optimised_tier(const TieredModule *tiered)
{
    return tiered->has_warm_tier ? TIER_WARM : TIER_HOT;
}

static int64_t runs_needed(const TieredModule *tiered, Tier tier)
{
    return tier == TIER_HOT ? tiered->units.options.hot_after : tiered->units.options.warm_after;
}

int64_t heat_needed(const TieredModule *tiered, Tier tier, uint32_t size)
{
    return runs_needed(tiered, tier) * (UNIT_OVERHEAD + size);
}

/* The highest tier that the function has code in, or the heat for. */
static Tier tier_of_function(const TieredModule *tiered, const TieredFunction *function)
{
    for (Tier tier = TIER_HOT; tier >= first_optimised_tier(tiered); tier--)
        if (function->codes[tier].unit ||
            function->heat >= heat_needed(tiered, tier, function->size))
            return tier;
    return TIER_QUICK;
}

bool has_code_from(const TieredFunction *function, Tier lowest)
{
    for (Tier tier = lowest; tier <= TIER_HOT; tier++)
        if (function->codes[tier].unit)
            return true;
    return false;
}

Tier tier_of_nest(const TieredModule *tiered, const Nest *nest)
{
    return nest->has_outgrown_warm_code ? TIER_HOT : first_optimised_tier(tiered);
}

/* How much a function's loops run between two reviews. */
static int64_t usual_budget(const TieredModule *tiered)
{
    return runs_needed(tiered, first_optimised_tier(tiered)) / 2;
}

static uint32_t first_loop_of(const TieredModule *tiered, uint32_t number)
{
    return tiered->units.module->functions.items[number].first_loop;
}

static const LoopFacts *facts_of_loop(const TieredModule *tiered, uint32_t number, uint32_t loop)
{
    return &tiered->units.module->loops.items[first_loop_of(tiered, number) + loop];
}

Nest *nest_of(TieredModule *tiered, uint32_t number, uint32_t loop)
{
    TieredFunction *function = &tiered->functions[number];
    uint32_t outermost = facts_of_loop(tiered, number, loop)->outermost;
    while (function->nests.count <= outermost)
        PUSH(tiered->arena, function->nests, NULL);
    if (!function->nests.items[outermost])
        function->nests.items[outermost] = NEW(tiered->arena, Nest);
    return function->nests.items[outermost];
}

static Code *loop_entry_at(const Nest *nest, uint32_t loop)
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

static void drop_warm_code(Nest *nest)
{
    if (!nest->has_outgrown_warm_code)
        nest->entries.count = 0;
    nest->has_outgrown_warm_code = true;
}

void note_unit(TieredModule *tiered, JitUnit *added)
{
    const Unit *unit = &added->compiled.unit;
    for (uint32_t i = 0; i < unit->function_count && unit->tier != TIER_WHOLE; i++) {
        tiered->functions[unit->functions[i]].codes[unit->tier] = (Code){.unit = added};
        if (unit->tier == TIER_HOT)
            tiered->states[unit->functions[i]].optimised = NULL;
    }
    if (unit->enters_loop) {
        Nest *nest = nest_of(tiered, unit->loop_function, unit->loop);
        if (unit->tier == TIER_HOT)
            drop_warm_code(nest);
        PUSH(tiered->arena, nest->entries, (LoopEntry){unit->loop, {.unit = added}});
        tiered->functions[unit->loop_function].has_loop_code = true;
    }
}

void provide_function(Request *request)
{
    TieredModule *tiered = request->tiered;
    TieredFunction *function = &tiered->functions[request->function];
    Tier tier = tier_of_function(tiered, function);
    Code *code = &function->codes[tier];
    tiered->provided++;
    if (!code->unit)
        compile_function(tiered, request->function, tier);
    const char *symbol = unit_function_symbol(
        tiered->arena, &code->unit->compiled.unit,
        jit_function_name(tiered->units.module, request->function), request->function);
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
    if (tier != TIER_QUICK)
        tiered->states[request->function].optimised = code->address;
}

static void provide_loop(Request *request)
{
    TieredModule *tiered = request->tiered;
    const Nest *nest = nest_of(tiered, request->function, request->loop);
    if (!loop_entry_at(nest, request->loop))
        compile_loop(tiered, request->function, request->loop);
    Code *code = loop_entry_at(nest, request->loop);
    const char *symbol =
        unit_loop_symbol(tiered->arena, &code->unit->compiled.unit,
                         jit_function_name(tiered->units.module, request->function));
    request->answer = code->address = units_find(&tiered->units, code->unit, symbol);
}

/* The program must not notice that the compiler has run. */
__attribute__((noinline)) void *serve_request(void (*provide)(Request *), Request request)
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
    if (tiers[number].optimised)
        return tiers[number].optimised;
    TieredModule *tiered = owner_of(tiers);
    TieredFunction *function = &tiered->functions[number];
    function->heat += function->work;
    function->calls++;
    if (function->has_loop_code)
        grant_budget(tiered, number, 0);
    if (function->codes[TIER_QUICK].address && tier_of_function(tiered, function) == TIER_QUICK)
        return function->codes[TIER_QUICK].address;
    return serve_request(provide_function, (Request){.tiered = tiered, .function = number});
}

/* Charges the nest with all that the function's loops have run since the last review. */
static void charge_nest(TieredFunction *function, Nest *nest, int64_t heat)
{
    if (nest->call != function->calls)
        nest->heat = 0;
    nest->call = function->calls;
    nest->heat += heat;
    function->heat += heat;
}

/* Code that starts in an inner loop optimises less well, and serves no later call. So a nest that
 * is ready is reviewed on every round for a while, in the hope of coming to its outermost loop. */
static int64_t with_patience(int64_t needed, const LoopFacts *facts, uint32_t loop)
{
    return needed + (loop == facts->outermost ? 0 : needed / PATIENCE_FRACTION);
}

static __attribute__((noinline)) void *review_loop(TieredModule *tiered, uint32_t number,
                                                   uint32_t loop)
{
    TieredFunction *function = &tiered->functions[number];
    const LoopFacts *summary = facts_of_loop(tiered, number, loop);
    Nest *nest = nest_of(tiered, number, loop);
    charge_nest(function, nest, function->spent);

    int64_t needed = heat_needed(tiered, tier_of_nest(tiered, nest), summary->size);
    bool is_ready = nest->entries.count || nest->heat >= needed;
    bool was_handed_back = nest->has_outgrown_warm_code && !nest->entries.count;
    const Code *code = loop_entry_at(nest, loop);
    grant_budget(tiered, number, is_ready ? 0 : usual_budget(tiered));
    if (!code && !was_handed_back && nest->heat < with_patience(needed, summary, loop))
        return NULL;
    /* What the nest has run no longer argues for optimising the whole function. */
    function->heat -= nest->heat;
    nest->heat = 0;
    tiered->states[number].countdown = 1;
    if (code && code->address)
        return code->address;
    return serve_request(provide_loop,
                         (Request){.tiered = tiered, .function = number, .loop = loop});
}

void *setl_tier_loop(TierState *tiers, uint32_t number, uint32_t loop)
{
    TieredModule *tiered = owner_of(tiers);
    TieredFunction *function = &tiered->functions[number];
    function->spent += facts_of_loop(tiered, number, loop)->work;
    return function->spent > function->budget ? review_loop(tiered, number, loop) : NULL;
}

/* What all of it has earned so far. */
static struct {
    int64_t time, heat;
} warm_code = {MILLISECOND, MILLISECOND / TIME_FOR_HEAT};

/* Gives the heat that warm code has earned: by the time since any review, but no more than since
 * its own. Its next comes after about a period, so pieces of code that take turns share the time.
 */
static int64_t heat_since(Review *review, TierState *state, const Code *warm)
{
    static int64_t latest_review;
    int64_t now = setl_processor_time() - setl_time_compiling;
    int64_t own = review->time ? now - review->time : 0, any = now - latest_review;
    latest_review = review->time = now;
    if (own < REVIEW_PERIOD && review->interval < LONGEST_COUNTDOWN)
        review->interval = 2 * review->interval + 1;
    else if (own > 4 * REVIEW_PERIOD)
        review->interval /= 4;
    int64_t time = own < any ? own : any; /* below zero by the clock of a child or another thread */
    int64_t heat = (time > 0 ? time / TIME_FOR_HEAT : 0) + state->batched / BATCHED_FOR_HEAT;
    *state = (TierState){state->optimised, .countdown = review->interval + 1};
    heat *= warm->unit->is_cached ? EAGERNESS_IF_CACHED : 1;
    warm_code.time += time > 0 ? time : 0;
    warm_code.heat += heat;
    return heat;
}

double heat_in(double seconds)
{
    return seconds * SECOND * (double)warm_code.heat / (double)warm_code.time;
}

static bool review_warm_nest(TieredModule *tiered, uint32_t number, uint32_t loop)
{
    const LoopFacts *facts = facts_of_loop(tiered, number, loop);
    Nest *nest = nest_of(tiered, number, loop);
    TierState *state = &tiered->states[number];
    if (!nest->has_outgrown_warm_code)
        nest->warm_heat += heat_since(&nest->review, state, &nest->entries.items->code);
    int64_t needed = heat_needed(tiered, TIER_HOT, facts->size);
    if (nest->warm_heat >= with_patience(needed, facts, loop))
        drop_warm_code(nest);
    if (nest->warm_heat >= needed || nest->has_outgrown_warm_code)
        state->countdown = 1;
    if (nest->has_outgrown_warm_code)
        grant_budget(tiered, number, 0);
    return nest->has_outgrown_warm_code;
}

bool setl_tier_review(TierState *tiers, uint32_t number, uint32_t loop)
{
    TieredModule *tiered = owner_of(tiers);
    if (loop != NO_LOOP)
        return review_warm_nest(tiered, number, loop);
    TieredFunction *function = &tiered->functions[number];
    function->heat += heat_since(&function->review, &tiers[number], &function->codes[TIER_WARM]);
    if (tier_of_function(tiered, function) != TIER_HOT)
        return false;
    tiers[number] = (TierState){function->codes[TIER_HOT].address, .countdown = 1};
    return true;
}

static TieredModule *new_tiered_module(JitModule *module, const JitOptions *options)
{
    Arena *arena = module->program->arena;
    uint32_t count = module->functions.count;
    TieredModule *tiered = arena_allocate(arena, sizeof *tiered + count * sizeof(TierState));
    tiered->arena = arena;
    tiered->units = units_open(module, options);
    tiered->functions = NEW_ARRAY(arena, TieredFunction, count);
    tiered->has_warm_tier = options->warm_after < options->hot_after && warm_code_runs_here();
    for (uint32_t i = 0; i < count; i++) {
        tiered->functions[i].size = module->functions.items[i].size;
        tiered->functions[i].work = module->functions.items[i].work;
        tiered->functions[i].is_for_task = module->functions.items[i].is_for_task;
        tiered->states[i].countdown = 1;
        grant_budget(tiered, i, usual_budget(tiered));
    }
    FOR_EACH (unit, tiered->units.all)
        note_unit(tiered, unit);
    return tiered;
}

const SetlRoutine *jit_load_module(JitModule *module, const JitOptions *options)
{
    TieredModule *tiered = new_tiered_module(module, options);
    if (tiered->units.all.count == 0)
        compile_first_unit(tiered);
    linker_define(arena_format(tiered->arena, "%stiers", options->prefix), tiered->states);
    const SetlRoutine *main =
        units_find(&tiered->units, tiered->units.all.items[0], module->program->main->symbol);
    if (main && !options->whole)
        tiered->data = linker_find(arena_format(tiered->arena, "%smodule", options->prefix));
    offer_to_compile_tasks(tiered);
    return main;
}
