/* Each C function puts its arguments in an array, and leaves the rest to setl_call_from_c. */
#include "codegen/llvm/object/c_functions.h"

#include <dlfcn.h>
#include <string.h>

#include "codegen/llvm/lower/lower.h"

enum { MOST_PARAMETERS = 64 };

static bool is_callable_from_c(const Routine *routine)
{
    uint32_t count = routine->parameters.count;
    return count <= MOST_PARAMETERS &&
           !(routine->is_variadic && routine->parameters.items[count - 1].mode != MODE_RD);
}

const char *c_function_name(Arena *arena, const Package *package, const Routine *routine)
{
    if (!is_callable_from_c(routine))
        return NULL;
    int length = (int)strcspn(routine->name, "."); /* which ends a classic operator's */
    const char *name = arena_format(arena, "%s_%.*s", package->name, length, routine->name);
    bool is_taken = dlsym(RTLD_DEFAULT, name) || strncmp(name, "setl_", strlen("setl_")) == 0;
    return is_taken ? arena_format(arena, "%s_", name) : name;
}

static uint64_t write_only_mask(const Routine *routine)
{
    uint64_t mask = 0;
    FOR_EACH (parameter, routine->parameters)
        mask |= (uint64_t)(parameter.mode == MODE_WR) << parameter_at;
    return mask;
}

static void define_function(Lowering *lw, const Package *package, const Routine *routine,
                            const char *name)
{
    unsigned count = routine->parameters.count + 1;
    LLVMTypeRef types[MOST_PARAMETERS + 1];
    for (unsigned i = 0; i < count; i++)
        types[i] = lw->i64;
    lw->code = LLVMAddFunction(lw->llvm, name, LLVMFunctionType(lw->i32, types, count, false));
    /* A program that never includes the header may use the name for something else. */
    LLVMSetLinkage(lw->code, LLVMWeakAnyLinkage);

    go_on_in(lw, add_block(lw, ""));
    LLVMSetCurrentDebugLocation2(lw->builder, NULL);
    LLVMValueRef words = add_local(lw, LLVMArrayType2(lw->i64, count));
    for (unsigned i = 0; i < count; i++)
        store(lw, LLVMGetParam(lw->code, i), field(lw, words, i * sizeof(Value)), SORT_UNKNOWN);
    LLVMBuildRet(lw->builder,
                 call_runtime(lw, RT_CALL_FROM_C,
                              VALUES(LLVMGetNamedGlobal(lw->llvm, package->initialiser->symbol),
                                     LLVMGetNamedGlobal(lw->llvm, routine->symbol),
                                     constant(lw, write_only_mask(routine)), words)));
}

void c_functions_define(Lowering *lw)
{
    const Program *program = lw->module->program;
    FOR_EACH (package, program->packages) {
        FOR_EACH (routine, package->routines) {
            if (routine->linkage != LINK_EXPORTED)
                continue;
            const char *name = c_function_name(program->arena, package, routine);
            if (name)
                define_function(lw, package, routine, name);
        }
    }
}
