/* The runtime as generated code sees it: the rows of support.def and of the built-ins, in the
 * machine's types. */
#ifndef SETL_SIGNATURES_H
#define SETL_SIGNATURES_H

#include "frontend/core/builtins.h"

typedef enum {
    RT_NONE,
#define SUPPORT(id, result, parameters, symbol) RT_##id,
#define SUPPORT_DATA(id, type, symbol) RT_##id,
#include "runtime/abi/support.def"
#undef SUPPORT
#undef SUPPORT_DATA
    RT_COUNT
} SupportId;

typedef enum {
    MACHINE_VOID,
    MACHINE_BYTE,
    MACHINE_INT32,
    MACHINE_INT64,
    MACHINE_DOUBLE,
    MACHINE_POINTER,
    MACHINE_TWO_WORDS,
} MachineType;

typedef struct {
    const char *symbol;
    MachineType result;
    MachineType parameters[BUILTIN_MAX_PARAMETERS + 2]; /* ending in MACHINE_VOID */
} Signature;

/* That of data has only its symbol. */
const Signature *support_signature(SupportId id);
Signature builtin_signature(BuiltinId id);

#endif
