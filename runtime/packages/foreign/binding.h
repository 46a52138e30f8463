/* C functions that `c_function` has found. Each has a number, and lasts as long as the process. */
#ifndef SETL_FOREIGN_BINDING_H
#define SETL_FOREIGN_BINDING_H

#include <ffi.h>

#include "runtime/packages/foreign/prototype.h"

typedef struct {
    Prototype prototype;
    const char *name;
    void (*code)(void);
    ffi_cif interface; /* unless it is variadic */
    ffi_type *types[MOST_C_ARGUMENTS];
} Binding;

Binding *setl_binding(Value number);

/* Calls it with `count` arguments. `extra` has the types of those beyond its parameters.
 * Gives what it set errno to, or 0. */
int setl_binding_call(Binding *binding, size_t count, const CScalar *extra, void **arguments,
                      void *result);

#endif
