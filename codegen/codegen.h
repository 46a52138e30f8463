/* From a resolved tree to optimised IR, and what the commands may ask about it. */
#ifndef SETL_CODEGEN_H
#define SETL_CODEGEN_H

#include "codegen/explain/variable_types.h"
#include "codegen/ir/options.h"
#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"
#include "runtime/abi/module.h"

/* Lives in the program's arena. Adds warnings about operations that are sure to fault. */
IrModule *codegen_build(const Program *program, const CodegenOptions *options,
                        Diagnostics *diagnostics);

/* Runs the passes only as far as the first inference. */
VariableTypes codegen_variable_types(const Program *program, const CodegenOptions *options);

void codegen_print(const IrModule *module, FILE *out);

/* A module's functions are numbered from 0: routines, their specialisations, and trials. */
typedef struct {
    const Routine *routine;
    uint32_t size;         /* in instructions */
    uint32_t work;         /* about how many of them a call runs, apart from further rounds */
    uint32_t loop_numbers; /* a bound on them; 0 if it has no loop */
    const uint32_t *callees;
    uint32_t callee_count;
    bool is_for_task; /* it runs only if a loop is split */
} FunctionSummary;

uint32_t codegen_function_count(const IrModule *module);
FunctionSummary codegen_function(const IrModule *module, uint32_t id);

const Program *codegen_program(const IrModule *module);
const CodegenOptions *codegen_options(const IrModule *module);

#endif
