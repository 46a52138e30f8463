/* Each C function puts its arguments in an array, and leaves the rest to setl_call_from_c. */
#include "codegen/llvm/object/c_functions.h"

#include <dlfcn.h>
#include <string.h>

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
    const char *name = arena_format(arena, "%s_%s", package->name, routine->name);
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

static LLVMValueRef call_runtime(LLVMModuleRef llvm, LLVMBuilderRef builder, LLVMTypeRef status,
                                 LLVMValueRef arguments[4])
{
    static const char name[] = "setl_call_from_c";
    LLVMTypeRef types[4];
    for (size_t i = 0; i < COUNT_OF(types); i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef type = LLVMFunctionType(status, types, COUNT_OF(types), false);
    LLVMValueRef callee = LLVMGetNamedFunction(llvm, name);
    if (!callee)
        callee = LLVMAddFunction(llvm, name, type);
    return LLVMBuildCall2(builder, type, callee, arguments, COUNT_OF(types), "");
}

static void define_function(LLVMModuleRef llvm, const Package *package, const Routine *routine,
                            const char *name)
{
    LLVMContextRef context = LLVMGetModuleContext(llvm);
    LLVMTypeRef word = LLVMInt64TypeInContext(context);
    LLVMTypeRef status = LLVMInt32TypeInContext(context);
    unsigned count = routine->parameters.count + 1;
    LLVMTypeRef types[MOST_PARAMETERS + 1];
    for (unsigned i = 0; i < count; i++)
        types[i] = word;
    LLVMValueRef function =
        LLVMAddFunction(llvm, name, LLVMFunctionType(status, types, count, false));
    /* A program that never includes the header may use the name for something else. */
    LLVMSetLinkage(function, LLVMWeakAnyLinkage);

    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlockInContext(context, function, ""));
    LLVMValueRef words = LLVMBuildAlloca(builder, LLVMArrayType2(word, count), "words");
    for (unsigned i = 0; i < count; i++) {
        LLVMValueRef index = LLVMConstInt(word, i, false);
        LLVMBuildStore(builder, LLVMGetParam(function, i),
                       LLVMBuildGEP2(builder, word, words, &index, 1, ""));
    }
    LLVMValueRef arguments[] = {LLVMGetNamedGlobal(llvm, package->initialiser->symbol),
                                LLVMGetNamedGlobal(llvm, routine->symbol),
                                LLVMConstInt(word, write_only_mask(routine), false), words};
    LLVMBuildRet(builder, call_runtime(llvm, builder, status, arguments));
    LLVMDisposeBuilder(builder);
}

void c_functions_define(LLVMModuleRef llvm, const Program *program)
{
    FOR_EACH (package, program->packages) {
        FOR_EACH (routine, package->routines) {
            if (routine->linkage != LINK_EXPORTED)
                continue;
            const char *name = c_function_name(program->arena, package, routine);
            if (name)
                define_function(llvm, package, routine, name);
        }
    }
}
