/* Routines as values. */
#ifndef SETL_BUILDER_CLOSURE_H
#define SETL_BUILDER_CLOSURE_H

#include "codegen/builder/builder.h"

Inst *build_routine_value(Builder *b, const Routine *routine);
Inst *build_closure(Builder *b, const Expr *expr);
/* An EXPR_CALL_VALUE that may select, or whose targets are known. NULL if it is neither. */
Inst *build_value_call(Builder *b, const Expr *call);

/* Can a call through a value with so many arguments be a plain call of this function? */
static inline bool takes_plainly(const Function *callee, size_t count)
{
    const Routine *routine = callee->routine;
    return !routine->is_variadic && callee->results.count == 1 &&
           routine->captures + count == routine->parameters.count &&
           !(routine->has_effects && callee->module->program->has_checks);
}

#endif
