#include "frontend/core/builtins.h"

#define NONE PASS_NONE
#define IN PASS_IN
#define TAKE PASS_TAKE
#define OPT PASS_OPT
#define RW PASS_RW
#define WR PASS_WR
#define REST PASS_REST
#define TAKE_REST PASS_TAKE_REST
#define WR_REST PASS_WR_REST
#define PURE 0
#define BRACED(...) {__VA_ARGS__}

const Builtin builtins[BI_COUNT] = {
    [BI_NONE] = {.name = "", .symbol = ""},
#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol) \
    [BI_##id] = {name,   #symbol, SYNTAX_##syntax, BRACED parameters,          \
                 result, effects, ACCESS_##access},
#include "runtime/builtins.def"
#undef BUILTIN
};

static bool is_rest(Passing passing)
{
    return passing >= PASS_REST;
}

Passing builtin_passing(BuiltinId id, size_t index)
{
    const uint8_t *parameter = builtins[id].parameters;
    for (; index && *parameter != PASS_NONE && !is_rest(*parameter); index--)
        parameter++;
    return *parameter;
}

size_t builtin_least_arguments(BuiltinId id)
{
    size_t count = 0;
    for (const uint8_t *p = builtins[id].parameters; *p != PASS_NONE; p++)
        count += *p != PASS_OPT && !is_rest(*p);
    return count;
}

BuiltinId builtin_store_of(BuiltinId selection)
{
    static const BuiltinId stores[BI_COUNT] = {
        [BI_APPLY] = BI_STORE,
        [BI_IMAGE] = BI_STORE_IMAGE,
        [BI_SLICE] = BI_STORE_SLICE,
        [BI_MAGIC] = BI_SET_MAGIC,
        [BI_INTSLASH] = BI_SET_INTSLASH,
        [BI_CLASSIC_APPLY] = BI_CLASSIC_STORE,
        [BI_CLASSIC_APPLY_PATH] = BI_CLASSIC_STORE_PATH,
        [BI_CLASSIC_IMAGE] = BI_CLASSIC_STORE_IMAGE,
        [BI_CLASSIC_IMAGE_PATH] = BI_CLASSIC_STORE_IMAGE_PATH,
        [BI_CLASSIC_SLICE] = BI_CLASSIC_STORE_SLICE,
    };
    return stores[selection];
}
