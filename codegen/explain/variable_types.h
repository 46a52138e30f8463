/* The types of the program's own variables, as text. */
#ifndef SETL_VARIABLE_TYPES_H
#define SETL_VARIABLE_TYPES_H

#include "codegen/ir/options.h"
#include "frontend/core/source.h"

/* The type at one place where a variable is named. Or, if it is whole, that in all such places,
 * and then the span is the Variable's own. */
typedef struct {
    Span span;
    bool is_whole;
    const char *text;
    const char *layout; /* what the type of a whole tuple leads one to expect; or NULL */
} VariableType;

typedef LIST(VariableType) VariableTypes;

/* Needs fresh types, and a module that was built with `shows_variables`. */
VariableTypes list_variable_types(const IrModule *module);

#endif
