/* Making closures, and calling them. */
#include "runtime/abi/closure.h"

#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/value/tuple.h"

Value setl_closure(Value routine, Value captured, Value count)
{
    Closure *closure = setl_object_new(KIND_ROUTINE, sizeof(Closure));
    Object header = closure->routine.object;
    closure->routine = *(const SetlRoutine *)setl_object(routine);
    closure->routine.object = header;
    closure->routine.object.flags = IS_CLOSURE;
    closure->routine.arity -= (uint32_t)setl_small_value(count);
    closure->captured = captured;
    closure->count = (size_t)setl_small_value(count);
    return setl_from_object(closure);
}

Value setl_call_closure(const Closure *closure, size_t count, const Value *arguments)
{
    Value few[8];
    size_t first = closure->count, bytes = (first + count) * sizeof(Value);
    Value *all = bytes <= sizeof few ? few : setl_block_new(bytes);
    for (size_t i = 0; i < first; i++)
        all[i] = setl_retain(setl_tuple_item(closure->captured, i));
    for (size_t i = 0; i < count; i++)
        all[first + i] = arguments[i];
    Value result = closure->routine.entry(first + count, all);
    if (all != few)
        setl_block_free(all, bytes);
    return result;
}
