/* The one LLJIT of the process. It starts no thread, so a forked child can go on using it. */
#include "driver/setl/jit/linker.h"

#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/LLJITUtils.h>
#include <llvm-c/Target.h>

#include "codegen/llvm/x86_64/target.h"
#include "driver/common/options.h"

static void report(void *context, LLVMErrorRef error)
{
    (void)context;
    char *message = LLVMGetErrorMessage(error);
    fprintf(stderr, "setl: error: cannot link the program: %s\n", message);
    LLVMDisposeErrorMessage(message);
}

static void check(LLVMErrorRef error)
{
    if (error)
        command_fail("the JIT failed: %s", LLVMGetErrorMessage(error));
}

/* LLJIT only links here, so it need not spend time on learning what this processor can do. */
static LLVMOrcLLJITBuilderRef new_builder(void)
{
    LLVMInitializeNativeTarget();
    char *triple = LLVMGetDefaultTargetTriple();
    LLVMTargetMachineRef machine =
        LLVMCreateTargetMachine(LLVMGetTargetFromName(TARGET_FAMILY), triple, "", "",
                                LLVMCodeGenLevelNone, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMDisposeMessage(triple);
    LLVMOrcLLJITBuilderRef builder = LLVMOrcCreateLLJITBuilder();
    LLVMOrcLLJITBuilderSetJITTargetMachineBuilder(
        builder, LLVMOrcJITTargetMachineBuilderCreateFromTargetMachine(machine));
    return builder;
}

static LLVMOrcLLJITRef jit(void)
{
    static LLVMOrcLLJITRef instance;
    if (!instance) {
        check(LLVMOrcCreateLLJIT(&instance, new_builder()));
        LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(instance), report,
                                                NULL);
    }
    return instance;
}

void linker_enable_debugging(void)
{
    check(LLVMOrcLLJITEnableDebugSupport(jit()));
}

void linker_add(const char *object, size_t size)
{
    LLVMMemoryBufferRef buffer = LLVMCreateMemoryBufferWithMemoryRange(object, size, "setl", false);
    check(LLVMOrcLLJITAddObjectFile(jit(), LLVMOrcLLJITGetMainJITDylib(jit()), buffer));
}

void linker_define(const char *symbol, const void *address)
{
    LLVMOrcCSymbolMapPair definition = {
        LLVMOrcLLJITMangleAndIntern(jit(), symbol),
        {(LLVMOrcExecutorAddress)address, {LLVMJITSymbolGenericFlagsExported, 0}},
    };
    check(LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit()),
                                LLVMOrcAbsoluteSymbols(&definition, 1)));
}

void *linker_find(const char *symbol)
{
    LLVMOrcExecutorAddress address;
    LLVMErrorRef error = LLVMOrcLLJITLookup(jit(), &address, symbol);
    if (!error)
        return (void *)address;
    report(NULL, error);
    return NULL;
}
