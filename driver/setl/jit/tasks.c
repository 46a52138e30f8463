/* Compiles the task of a split loop. Workers are copies of this process, so what one of them
 * compiles is lost. */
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

static void provide_task(Request *request)
{
    if (!request->tiered->functions[request->function].codes[TIER_HOT].unit)
        compile_for_task(request->tiered, request->function);
    provide_task_as_it_is(request);
}

static SetlRounds *compile_task(const SetlTask *task)
{
    return (SetlRounds *)serve_request(
        setl_task_only_calls(task) ? provide_task_as_it_is : provide_task,
        (Request){.tiered = owner_of_task(task), .function = task->function});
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

static double seconds_to_compile_task(const SetlTask *task)
{
    static const double TO_LINK = 1e-3, FOR_A_UNIT = 8e-3, FOR_AN_INSTRUCTION = 2e-4;
    const TieredModule *tiered = owner_of_task(task);
    const TieredFunction *run = &tiered->functions[task->function];
    return run->codes[TIER_HOT].unit || setl_task_only_calls(task)
               ? TO_LINK
               : FOR_A_UNIT +
                     FOR_AN_INSTRUCTION * (double)(run->size + size_of_likely_callees(tiered));
}

void offer_to_compile_tasks(TieredModule *tiered)
{
    static const SetlTaskCompiler compiler = {compile_task, seconds_to_compile_task};
    setl_task_compiler = &compiler;
    tiered->earlier = latest;
    latest = tiered;
}
