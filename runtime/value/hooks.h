/* All that this room needs from those above it, which define it. */
#ifndef SETL_VALUE_HOOKS_H
#define SETL_VALUE_HOOKS_H

#include "runtime/value/value.h"

/* The operations of a kind whose objects this room cannot see into. */
typedef struct {
    bool (*same)(Value a, Value b);
    int (*order)(Value a, Value b);
    uint64_t (*hash)(Value object);
    void (*destroy)(Value object);
} KindOperations;

/* Constant and hidden, so that a call through it is one instruction and nothing sets it up. */
__attribute__((visibility("hidden"))) extern const KindOperations setl_set_kind;

/* `v` for a message, abbreviated if it is large. The text is left to the collector. */
const char *setl_brief(Value v);

/* "an integer", "a set", "om", "a value of kind 1001". */
const char *setl_kind_phrase(Value v);

#endif
