/* LLVM's C interface has no question for whether it knows a processor: it complains, and aborts
 * once it has code to make. So a child process tries it on an empty function. */
#include "driver/setlc/processors.h"

#include <errno.h>
#include <llvm-c/Core.h>
#include <llvm-c/ErrorHandling.h>
#include <llvm-c/TargetMachine.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "codegen/llvm/x86_64/target.h"
#include "driver/common/options.h"

static void give_up(const char *reason)
{
    (void)reason;
    _exit(1);
}

static bool compiles_for(const char *processor)
{
    LLVMInstallFatalErrorHandler(give_up);
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMTargetMachineRef machine = LLVMCreateTargetMachine(
        LLVMGetTargetFromName(TARGET_FAMILY), LLVMGetDefaultTargetTriple(), processor, "",
        LLVMCodeGenLevelNone, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMModuleRef module = LLVMModuleCreateWithName("trial");
    LLVMValueRef function =
        LLVMAddFunction(module, "empty", LLVMFunctionType(LLVMVoidType(), NULL, 0, false));
    LLVMBuilderRef builder = LLVMCreateBuilder();
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlock(function, ""));
    LLVMBuildRetVoid(builder);
    char *message;
    LLVMMemoryBufferRef code;
    return !LLVMTargetMachineEmitToMemoryBuffer(machine, module, LLVMObjectFile, &message, &code);
}

static bool is_known_to_llvm(const char *name)
{
    command_keep_child_status();
    pid_t child = fork();
    if (child == 0) {
        close(STDERR_FILENO);
        _exit(!compiles_for(name));
    }
    int status;
    if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
        command_fail("cannot ask LLVM about the processor %s: %s", name, strerror(errno));
    return status == 0;
}

/* gcc also names those of VIA and Zhaoxin, which all run code for the first level. */
static bool is_known_only_to_gcc(const char *name)
{
    static const char *const names[] = {"eden-x2",   "eden-x4",   "nano",      "nano-1000",
                                        "nano-2000", "nano-3000", "nano-x2",   "nano-x4",
                                        "lujiazui",  "yongfeng",  "shijidadao"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

const char *processor_named(const char *name)
{
    if (is_known_only_to_gcc(name))
        return TARGET_BASELINE;
    return strcmp(name, "native") == 0 || (*name && is_known_to_llvm(name)) ? name : NULL;
}
