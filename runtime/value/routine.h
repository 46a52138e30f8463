/* Routines as values. */
#ifndef SETL_VALUE_ROUTINE_H
#define SETL_VALUE_ROUTINE_H

#include "runtime/value/value.h"

/* A static Object of KIND_ROUTINE, aligned to 16 bytes. */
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

#endif
