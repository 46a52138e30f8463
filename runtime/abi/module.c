/* Starting modules, and calling routine values. */
#include "runtime/abi/module.h"

#include "runtime/abi/closure.h"
#include "runtime/abi/constants.h"
#include "runtime/builtins.h"
#include "runtime/core/loader.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/value/fault.h"

bool setl_module_start(SetlModule *module)
{
    if (module->started)
        return false;
    setl_module_add_code(module, module->code_map);
    module->started = true;
    setl_keep_loaded(module);
    for (uint64_t i = 0; i < module->global_count; i++)
        if (!module->roots[i])
            module->roots[i] = SETL_OM;
    setl_memory_add_roots(module->roots, module->global_count + module->constant_count);
    setl_constants_build(module->constant_data, module->roots + module->global_count,
                         module->constant_count);
    return true;
}

Value setl_refuse_call(Value callee)
{
    setl_fault_operand(0, callee, "only a routine can be called");
}

Value setl_call_value(Value routine, size_t count, Value *arguments)
{
    if (!setl_is_object_of(routine, KIND_ROUTINE))
        setl_refuse_call(routine);
    const SetlRoutine *callee = (const SetlRoutine *)setl_object(routine);
    if (count < callee->arity || (count > callee->arity && !callee->is_variadic))
        setl_fault("`%s` takes %s%u argument%s, but is given %zu", callee->name,
                   callee->is_variadic ? "at least " : "", callee->arity,
                   callee->arity == 1 ? "" : "s", count);
    if (callee->has_effects && setl_is_in_trial())
        setl_fault("`%s` has effects, so a check may not call it", callee->name);
    if (callee->object.flags & IS_CLOSURE)
        return setl_call_closure((const Closure *)callee, count, arguments);
    return callee->entry(count, arguments);
}

Value setl_trial(SetlEntry *entry, size_t count, Value *arguments)
{
    Value result = setl_call_on_trial(entry, count, arguments);
    if (result)
        setl_release(result);
    return setl_boolean(result == SETL_TRUE);
}
