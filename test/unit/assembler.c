/* Each operation that a code generator takes gives what LLVM folds it to, and it declines the rest.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "codegen/llvm/lower/empty_code_map.h"
#include "codegen/llvm/object/elf_object.h"
#include "codegen/llvm/x86_64/quick/quick.h"
#include "codegen/llvm/x86_64/warm/warm.h"

typedef struct {
    LLVMOpcode opcode;
    unsigned predicate;
    unsigned bits; /* 0 for reals */
} Operation;

typedef uint64_t Code(uint64_t a, uint64_t b);

/* As reals, these include both zeros, 1, -2.5, an infinity and a NaN. */
static const uint64_t words[] = {0,
                                 1,
                                 2,
                                 7,
                                 63,
                                 0x80,
                                 0xff,
                                 0x8000,
                                 0x7fffffff,
                                 0x80000000,
                                 0xffffffff,
                                 INT64_MAX,
                                 UINT64_MAX,
                                 UINT64_C(1) << 63,
                                 UINT64_C(0x3ff0) << 48,
                                 UINT64_C(0xc004) << 48,
                                 UINT64_C(0x7ff0) << 48};

static LLVMBuilderRef builder;
static int failures;

static LLVMValueRef narrowed(Operation op, LLVMValueRef word)
{
    return op.bits ? LLVMBuildTruncOrBitCast(builder, word, LLVMIntType(op.bits), "")
                   : LLVMBuildBitCast(builder, word, LLVMDoubleType(), "");
}

static LLVMValueRef operate(Operation op, LLVMValueRef a, LLVMValueRef b)
{
    switch (op.opcode) {
    case LLVMICmp:
        return LLVMBuildICmp(builder, op.predicate, a, b, "");
    case LLVMFCmp:
        return LLVMBuildFCmp(builder, op.predicate, a, b, "");
    case LLVMSelect:
        return LLVMBuildSelect(builder, LLVMBuildICmp(builder, op.predicate, a, b, ""), a, b, "");
    case LLVMSIToFP:
        return LLVMBuildSIToFP(builder, a, LLVMDoubleType(), "");
    default:
        return LLVMBuildBinOp(builder, op.opcode, a, b, "");
    }
}

/* Of constants, the builder gives a constant. */
static LLVMValueRef build(Operation op, LLVMValueRef a, LLVMValueRef b)
{
    a = narrowed(op, a);
    LLVMValueRef result = operate(op, a, narrowed(op, b));
    return LLVMBuildZExtOrBitCast(builder, result, LLVMInt64Type(), "");
}

/* It refers to no symbol, so it needs no linking. */
static Code *load(LLVMMemoryBufferRef object)
{
    size_t size = LLVMGetBufferSize(object);
    char *bytes = mmap(NULL, size + 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ElfObject elf;
    if (!elf_open(&elf, memcpy(bytes, LLVMGetBufferStart(object), size), size) ||
        mprotect(bytes, size, PROT_READ | PROT_EXEC))
        abort();
    for (size_t i = 0; i < elf.symbol_count; i++)
        if (strcmp(elf_symbol_name(&elf, &elf.symbols[i]), "f") == 0)
            return (Code *)((char *)elf_contents(&elf, elf_section(&elf, ".text")) +
                            elf.symbols[i].st_value);
    abort();
}

/* NULL if it is declined. */
static Code *assemble(Operation op, FunctionAssembler *generator)
{
    LLVMModuleRef llvm = LLVMModuleCreateWithName("test");
    LLVMValueRef map = code_map_declare(llvm, "map", NULL);
    LLVMTypeRef word = LLVMInt64Type();
    LLVMValueRef f =
        LLVMAddFunction(llvm, "f", LLVMFunctionType(word, (LLVMTypeRef[]){word, word}, 2, false));
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlock(f, ""));
    LLVMBuildRet(builder, build(op, LLVMGetParam(f, 0), LLVMGetParam(f, 1)));
    LLVMMemoryBufferRef object = assemble_module(llvm, map, 0, generator);
    return object ? load(object) : NULL;
}

static bool is_nan(uint64_t word)
{
    return word << 1 > UINT64_C(0xffe) << 52;
}

/* A shift that is too long has no value, and any NaN is as good as another. */
static bool agrees(Operation op, Code *code, uint64_t a, uint64_t b)
{
    LLVMValueRef folded =
        build(op, LLVMConstInt(LLVMInt64Type(), a, false), LLVMConstInt(LLVMInt64Type(), b, false));
    if (LLVMIsPoison(folded))
        return true;
    uint64_t wanted = LLVMConstIntGetZExtValue(folded), got = code(a, b);
    return got == wanted || (!op.bits && is_nan(got) && is_nan(wanted));
}

static void check_code(const char *tier, Operation op, Code *code, bool holds)
{
    for (size_t i = 0; code && i < COUNT_OF(words); i++)
        for (size_t j = 0; j < COUNT_OF(words); j++)
            holds &= agrees(op, code, words[i], words[j]);
    if (!holds)
        printf("wrong %s code: opcode %d, predicate %u, %u bits\n", tier, op.opcode, op.predicate,
               op.bits);
    failures += !holds;
}

/* Warm code must take whatever quick code does on whole words. */
static void check(Operation op, bool is_taken)
{
    Code *quick = assemble(op, assemble_quick_function);
    check_code("quick", op, quick, (quick != NULL) == is_taken);
    if (!warm_code_runs_here())
        return;
    Code *warm = assemble(op, assemble_warm_function);
    check_code("warm", op, warm, warm || !is_taken || op.bits % 64);
}

static void check_integers(unsigned bits)
{
    static const LLVMOpcode opcodes[] = {LLVMAdd, LLVMSub, LLVMMul, LLVMAnd,
                                         LLVMOr,  LLVMXor, LLVMShl, LLVMLShr};
    for (size_t i = 0; i < COUNT_OF(opcodes); i++)
        check((Operation){opcodes[i], .bits = bits}, true);
    check((Operation){LLVMAShr, .bits = bits}, bits == 64);
    check((Operation){LLVMSIToFP, .bits = bits}, bits == 64);
    check((Operation){LLVMSDiv, .bits = bits}, false);
    for (unsigned predicate = LLVMIntEQ; predicate <= LLVMIntSLE; predicate++) {
        check((Operation){LLVMICmp, predicate, bits}, bits == 64 || predicate < LLVMIntSGT);
        check((Operation){LLVMSelect, predicate, bits}, bits == 64 || predicate < LLVMIntSGT);
    }
}

static void check_reals(void)
{
    static const LLVMOpcode opcodes[] = {LLVMFAdd, LLVMFSub, LLVMFMul, LLVMFDiv};
    for (size_t i = 0; i < COUNT_OF(opcodes); i++)
        check((Operation){.opcode = opcodes[i]}, true);
    check((Operation){.opcode = LLVMFRem}, false);
    for (unsigned predicate = LLVMRealOEQ; predicate <= LLVMRealUNE; predicate++)
        check((Operation){LLVMFCmp, .predicate = predicate},
              predicate <= LLVMRealOLE || predicate == LLVMRealUNE);
}

int main(void)
{
    static const unsigned widths[] = {1, 8, 16, 32, 64};
    builder = LLVMCreateBuilder();
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        check_integers(widths[i]);
    check((Operation){LLVMAdd, .bits = 24}, false);
    check_reals();
    return failures != 0;
}
