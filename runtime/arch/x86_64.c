/* processor.h, for x86-64 under the System V ABI. */
#include "runtime/arch/processor.h"

#include <string.h>

#ifndef __x86_64__
#error "runtime/arch/processor.h is implemented only for x86-64"
#endif

enum { CALL_DIRECT = 0xe8, CALL_INDIRECT = 0xff, RELATIVE_TO_NEXT = 0x15, CALL_BYTES_MAX = 6 };

void setl_processor_survey(void)
{
    __builtin_cpu_init();
}

Registers setl_registers_of(const ucontext_t *context)
{
    const greg_t *saved = context->uc_mcontext.gregs;
    return (Registers){.instruction = (uintptr_t)saved[REG_RIP],
                       .top = (const uintptr_t *)saved[REG_RSP],
                       .frame = (const uintptr_t *)saved[REG_RBP]};
}

bool setl_follows_call(const uint8_t *code, const uint8_t *next, uintptr_t *target)
{
    *target = 0;
    if (next - code < CALL_BYTES_MAX)
        return false;
    if (next[-5] != CALL_DIRECT)
        return next[-6] == CALL_INDIRECT && next[-5] == RELATIVE_TO_NEXT;
    int32_t distance;
    memcpy(&distance, next - sizeof distance, sizeof distance);
    *target = (uintptr_t)next + (uintptr_t)(intptr_t)distance;
    return true;
}

__asm__(".pushsection .text\n"
        ".globl setl_switch_stack\n"
        ".hidden setl_switch_stack\n"
        ".type setl_switch_stack, @function\n"
        "setl_switch_stack:\n"
        ".cfi_startproc\n"
        "    push %rbp\n"
        ".cfi_def_cfa_offset 16\n"
        ".cfi_offset %rbp, -16\n"
        "    mov %rsp, %rbp\n"
        ".cfi_def_cfa_register %rbp\n"
        "    mov %rdx, %rsp\n"
        "    call *%rsi\n"
        "    leave\n"
        ".cfi_def_cfa %rsp, 8\n"
        "    ret\n"
        ".cfi_endproc\n"
        ".size setl_switch_stack, . - setl_switch_stack\n"
        ".popsection\n");
