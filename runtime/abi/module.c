/* Starting modules, calling routine values, and running a main program. */
#include "runtime/abi/module.h"

#include "runtime/abi/constants.h"
#include "runtime/core/fault.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/debug/debug_text.h"
#include "runtime/library/library.h"

typedef struct {
    int argc;
    char **argv;
    const SetlRoutine *program;
} Invocation;

/* Only a debugger calls it, so this keeps the linker from leaving it out. */
__attribute__((used, retain)) static const char *(*const for_debuggers)(Value) = setl_debug_text;

bool setl_module_start(SetlModule *module)
{
    if (module->started)
        return false;
    setl_module_add_code(module, module->code_map);
    module->started = true;
    for (uint64_t i = 0; i < module->global_count; i++)
        if (!module->roots[i])
            module->roots[i] = SETL_OM;
    setl_memory_add_roots(module->roots, module->global_count + module->constant_count);
    setl_constants_build(module->constant_data, module->roots + module->global_count,
                         module->constant_count);
    return true;
}

Value setl_call_value(Value routine, size_t count, Value *arguments)
{
    if (!setl_is_object_of(routine, KIND_ROUTINE))
        setl_fault_operand(0, routine, "only a routine can be called");
    const SetlRoutine *callee = (const SetlRoutine *)setl_object(routine);
    if (count < callee->arity || (count > callee->arity && !callee->is_variadic))
        setl_fault("`%s` takes %s%u argument%s, but is given %zu", callee->name,
                   callee->is_variadic ? "at least " : "", callee->arity,
                   callee->arity == 1 ? "" : "s", count);
    if (callee->has_effects && setl_is_in_trial())
        setl_fault("`%s` has effects, so a check may not call it", callee->name);
    return callee->entry(count, arguments);
}

static void run_program(void *context)
{
    const Invocation *invocation = context;
    setl_memory_start();
    setl_library_start(invocation->argc, invocation->argv);
    setl_release(invocation->program->entry(0, NULL));
}

int setl_main(int argc, char **argv, const SetlRoutine *program)
{
    setl_interrupts_end();
    Outcome outcome = setl_try(run_program, &(Invocation){argc, argv, program});
    if (outcome == OUTCOME_FAULTED) {
        setl_fault_print();
        return setl_finish(1);
    }
    return setl_finish(outcome == OUTCOME_STOPPED ? setl_stop_status() : 0);
}
