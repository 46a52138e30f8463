#include "codegen/builtins/signatures.h"

#include "runtime/abi/support.h"

/* A row that uses any other C type fails to compile, until it is known here. */
#define MACHINE(type)                          \
    _Generic((__typeof__(type) *)0,            \
        void *: MACHINE_VOID,                  \
        bool *: MACHINE_BYTE,                  \
        int32_t *: MACHINE_INT32,              \
        uint32_t *: MACHINE_INT32,             \
        int64_t *: MACHINE_INT64,              \
        uint64_t *: MACHINE_INT64,             \
        double *: MACHINE_DOUBLE,              \
        MapView **: MACHINE_POINTER,           \
        const Region **: MACHINE_POINTER,      \
        const KeyLayout **: MACHINE_POINTER,   \
        MatrixSurvey **: MACHINE_POINTER,      \
        MapEntry *: MACHINE_TWO_WORDS,         \
        void **: MACHINE_POINTER,              \
        char ***: MACHINE_POINTER,             \
        Value **: MACHINE_POINTER,             \
        const Value **: MACHINE_POINTER,       \
        SetlEntry **: MACHINE_POINTER,         \
        SetlModule **: MACHINE_POINTER,        \
        const SetlRoutine **: MACHINE_POINTER, \
        struct TierState **: MACHINE_POINTER)

#define FIRST_SIX(a, b, c, d, e, f, ...) \
    {MACHINE(a), MACHINE(b), MACHINE(c), MACHINE(d), MACHINE(e), MACHINE(f)}
#define PARAMETERS(...) FIRST_SIX(__VA_ARGS__, void, void, void, void, void, void)

const Signature *support_signature(SupportId id)
{
    static const Signature signatures[RT_COUNT] = {
#define SUPPORT(id, result, parameters, symbol) \
    [RT_##id] = {#symbol, MACHINE(result), PARAMETERS parameters},
#define SUPPORT_DATA(id, type, name) [RT_##id] = {.symbol = #name},
#include "runtime/abi/support.def"
#undef SUPPORT
#undef SUPPORT_DATA
    };
    return &signatures[id];
}

Signature builtin_signature(BuiltinId id)
{
    Signature signature = {.symbol = builtins[id].symbol, .result = MACHINE_INT64};
    MachineType *next = signature.parameters;
    for (const uint8_t *passing = builtins[id].parameters; *passing != PASS_NONE; passing++) {
        if (*passing >= PASS_REST)
            *next++ = MACHINE_INT64;
        *next++ = *passing >= PASS_RW ? MACHINE_POINTER : MACHINE_INT64;
    }
    return signature;
}
