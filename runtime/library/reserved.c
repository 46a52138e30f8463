/* The names that GNU SETL reserves without implementing them. */
#include "runtime/builtins.h"
#include "runtime/core/fault.h"

#define IGNORED __attribute__((unused))
#define PARAMETERS_VALUE void
#define PARAMETERS_PREFIX IGNORED Value operand
#define PARAMETERS_INFIX IGNORED Value left, IGNORED Value right
#define PARAMETERS_PROC IGNORED size_t count, IGNORED const Value *arguments

#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol)                \
    Value symbol(PARAMETERS_##syntax)                                                         \
    {                                                                                         \
        setl_fault("%s is not implemented: as in GNU SETL, the name is only reserved", name); \
    }
#include "runtime/builtins/reserved.def"
