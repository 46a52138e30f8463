/* Routines as values. */
#ifndef SETL_VALUE_ROUTINE_H
#define SETL_VALUE_ROUTINE_H

#include "runtime/value/value.h"

/* An Object of KIND_ROUTINE, aligned to 16 bytes. It is static, unless it begins a Closure. */
typedef struct {
    Object object;
    SetlEntry *entry;
    const char *name;
    uint64_t copy_back; /* bit i: parameter i is copied back */
    uint32_t arity;     /* not counting a variadic parameter */
    uint32_t order;     /* of definition */
    uint32_t is_variadic;
    uint32_t has_effects;
} SetlRoutine;

/* In the `order` of a lambda, with its offset in its source. A lambda may be compiled several
 * times, as it is at the prompt, so this and its name identify it, and its address does not. */
#define ORDER_OF_LAMBDA (UINT32_C(1) << 31)

enum { IS_CLOSURE = 1 }; /* in an Object's flags */

/* Its `entry` takes the captured values first, which its `arity` does not count. */
typedef struct {
    SetlRoutine routine;
    Value captured; /* a tuple */
    size_t count;   /* of those, with any oms at the end */
} Closure;

/* Borrowed. Om for a routine that is no closure. */
static inline Value setl_captured_by(Value routine)
{
    const Object *object = setl_object(routine);
    return object->flags & IS_CLOSURE ? ((const Closure *)object)->captured : SETL_OM;
}

/* Orders routines by their text alone. */
int setl_order_code(Value a, Value b);

#endif
