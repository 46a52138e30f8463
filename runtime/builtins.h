/* The prototype of every built-in's C function, from its row. */
#ifndef SETL_RUNTIME_BUILTINS_H
#define SETL_RUNTIME_BUILTINS_H

#include "runtime/value/value.h"

#define NONE void
#define IN Value
#define TAKE Value
#define OPT Value
#define RW Value *
#define WR Value *
#define REST size_t, const Value *
#define TAKE_REST size_t, Value *
#define WR_REST size_t, Value *
#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol) \
    Value symbol parameters;
#include "runtime/builtins.def"
#undef BUILTIN
#undef NONE
#undef IN
#undef TAKE
#undef OPT
#undef RW
#undef WR
#undef REST
#undef TAKE_REST
#undef WR_REST

#endif
