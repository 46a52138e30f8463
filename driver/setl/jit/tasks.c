/* Compiles the task of a split loop. Workers are copies of this process, so what one of them
 * compiles is lost with it. They do go on from warm code to hot by themselves, all at once. So the
 * program makes hot code only for a task that is known to need it. */
#include "driver/setl/jit/tiered.h"
#include "runtime/parallel/task.h"

static TieredModule *latest;

static TieredModule *owner_of_task(const SetlTask *task)
{
    TieredModule *tiered = latest;
    while (tiered->data != task->module)
        tiered = tiered->earlier;
    return tiered;
}

static void provide_task_as_it_is(Request *request)
{
    TieredModule *tiered = request->tiered;
    for (uint32_t i = 0; i < tiered->units.module->functions.count; i++)
        if (has_code_from(&tiered->functions[i], TIER_WARM) && !tiered->states[i].optimised)
            provide_function(&(Request){.tiered = tiered, .function = i});
    provide_function(request);
}

static void provide_warm_task(Request *request)
{
    if (!has_code_from(&request->tiered->functions[request->function], TIER_WARM))
        compile_function(request->tiered, request->function, TIER_WARM);
    provide_task_as_it_is(request);
}

static void provide_hot_task(Request *request)
{
    if (!request->tiered->functions[request->function].codes[TIER_HOT].unit)
        compile_for_task(request->tiered, request->function);
    provide_task_as_it_is(request);
}

/* The routines that are busy but not yet hot stand for a task's callees, which are compiled with
 * it. Finding the true ones would need the IR, which a run from the cache has not made. */
static uint64_t size_of_likely_callees(const TieredModule *tiered)
{
    uint64_t size = 0;
    for (uint32_t i = 0; i < tiered->units.module->functions.count && size < LARGEST_WITH_BUSY;
         i++) {
        const TieredFunction *function = &tiered->functions[i];
        if (has_code_from(function, TIER_WARM) && !has_code_from(function, TIER_HOT))
            size += function->size;
    }
    return size;
}

static uint32_t size_with_callees(const SetlTask *task)
{
    const TieredModule *tiered = owner_of_task(task);
    return tiered->functions[task->function].size + (uint32_t)size_of_likely_callees(tiered);
}

static Tier tier_for(const SetlTask *task, double work)
{
    const TieredModule *tiered = owner_of_task(task);
    if (setl_task_only_calls(task))
        return TIER_QUICK;
    bool stays_warm =
        heat_in(work) < (double)heat_needed(tiered, TIER_HOT, size_with_callees(task));
    return tiered->has_warm_tier && stays_warm &&
                   !tiered->functions[task->function].codes[TIER_HOT].unit
               ? TIER_WARM
               : TIER_HOT;
}

static SetlRounds *compile_task(const SetlTask *task, double work)
{
    static void (*const providers[])(Request *) = {[TIER_QUICK] = provide_task_as_it_is,
                                                   [TIER_WARM] = provide_warm_task,
                                                   [TIER_HOT] = provide_hot_task};
    return (SetlRounds *)serve_request(
        providers[tier_for(task, work)],
        (Request){.tiered = owner_of_task(task), .function = task->function});
}

static double seconds_to_compile_task(const SetlTask *task, double work)
{
    static const double TO_LINK = 1e-3, FOR_A_WARM_INSTRUCTION = 1e-5;
    static const double FOR_A_HOT_UNIT = 8e-3, FOR_A_HOT_INSTRUCTION = 2e-4;
    const TieredFunction *run = &owner_of_task(task)->functions[task->function];
    Tier tier = tier_for(task, work);
    if (tier == TIER_QUICK || run->codes[tier].unit)
        return TO_LINK;
    return tier == TIER_HOT ? FOR_A_HOT_UNIT + FOR_A_HOT_INSTRUCTION * size_with_callees(task)
                            : TO_LINK + FOR_A_WARM_INSTRUCTION * run->size;
}

void offer_to_compile_tasks(TieredModule *tiered)
{
    static const SetlTaskCompiler compiler = {compile_task, seconds_to_compile_task};
    setl_task_compiler = &compiler;
    tiered->earlier = latest;
    latest = tiered;
}
