/* What the rest of the compiler knows of the processor's family. */
#ifndef SETL_CODEGEN_X86_64_H
#define SETL_CODEGEN_X86_64_H

#include <llvm-c/Target.h>
#include <stdbool.h>
#include <string.h>

#define TARGET_FAMILY "x86-64"

/* LLVM's name for the processor whose code runs on every other. */
#define TARGET_BASELINE "x86-64"

/* How C lays out the types of quick code, which is made without asking LLVM for a machine. */
#define TARGET_DATA_LAYOUT "e-i64:64"

/* LLVM's options that leave out machine passes which gain our code nothing. */
#define TARGET_IDLE_PASSES "-disable-x86-domain-reassignment", "-x86-cmov-converter=false"

/* How many rounds a batch does, on this processor or on the baseline if that is NULL. */
static inline unsigned target_lanes(const char *processor)
{
    return processor && strcmp(processor, TARGET_BASELINE) != 0 ? 8 : 4;
}

/* Is it known to multiply and add with one rounding? NULL stands for the baseline. */
static inline bool target_has_fused_products(const char *processor)
{
    return processor && strcmp(processor, "native") == 0 && __builtin_cpu_supports("fma");
}

/* Is it known to rotate the words of a short vector in one step? */
static inline bool target_rotates_vectors(const char *processor)
{
    return processor && strcmp(processor, "native") == 0 && __builtin_cpu_supports("avx512vl");
}

#define TARGET_SHARE_NO_BITS "llvm.x86.sse41.ptestz"

/* Is it known to move the chosen bits of a word together quickly, and apart? The intrinsics do. */
static inline bool target_gathers_bits(const char *processor)
{
    return processor && strcmp(processor, "native") == 0 && __builtin_cpu_supports("bmi2") &&
           !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h");
}

#define TARGET_GATHER_BITS "llvm.x86.bmi.pext.64"
#define TARGET_SCATTER_BITS "llvm.x86.bmi.pdep.64"

/* What to add to LLVM's features. It would test each division for operands of 32 bits, but Zen's
 * divider stops early by itself, and the test is often mispredicted. */
static inline const char *target_tuning(const char *processor)
{
    return strncmp(processor, "znver", strlen("znver")) == 0 ? ",-idivq-to-divl" : "";
}

static inline void target_initialise(void)
{
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
}

#endif
