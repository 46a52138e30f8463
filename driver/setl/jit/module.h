/* A module as the JIT sees it. What running it needs to know is summed up apart from the IR, and
 * cached, so our passes run only once there is something to compile. */
#ifndef SETL_JIT_MODULE_H
#define SETL_JIT_MODULE_H

#include "driver/common/options.h"
#include "driver/setl/jit/cache.h"

typedef struct {
    uint32_t routine;    /* its index in the program */
    uint32_t size, work; /* as in FunctionSummary */
    uint32_t first_loop; /* where its loop 0 would be among `loops` */
    uint32_t is_for_task;
} FunctionFacts;

typedef struct {
    uint32_t outermost, size; /* as in NestSummary */
    uint32_t work;            /* of a round */
} LoopFacts;

typedef struct {
    const Program *program;
    CodegenOptions options;
    const IrModule *ir; /* NULL until it is needed */
    LIST(FunctionFacts) functions;
    LIST(LoopFacts) loops;
} JitModule;

JitModule *jit_module_of(const IrModule *ir);

/* Prints what the passes have to say, or said when they filled the cache. That may be NULL. */
JitModule *jit_module_open(const Program *program, const CompileOptions *options, Cache *cache);

const IrModule *jit_module_ir(JitModule *module);
const char *jit_function_name(const JitModule *module, uint32_t function);

#endif
