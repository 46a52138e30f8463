/* How the instructions of x86-64 are spelled. */
#ifndef SETL_ENCODING_H
#define SETL_ENCODING_H

#include "codegen/llvm/x86_64/assembler/image.h"

typedef enum {
    NO_REGISTER = -1,
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    XMM0,
    XMM14 = XMM0 + 14,
    XMM15,
    REGISTER_COUNT,
    RIP = REGISTER_COUNT, /* as a base, it is the end of the instruction */
} Register;

/* An opcode is its last byte, with these. */
enum {
    ESCAPE = 1 << 8, /* the three maps that begin with 0F */
    ESCAPE_38 = 2 << 8,
    ESCAPE_3A = 3 << 8,
    PREFIX_66 = 1 << 10,
    PREFIX_F3 = 2 << 10,
    PREFIX_F2 = 3 << 10,
    WIDE = 1 << 12,     /* it works on 64 bits */
    BYTE = 1 << 13,     /* it works on the lowest byte of a register */
    VEX = 1 << 14,      /* it has that prefix, and so may have a further source */
    VEX_LONG = 3 << 14, /* and works on 256 bits */
    OPCODE_BITS = 16,
};

/* The operand that may be in memory. */
typedef struct {
    Register base; /* the register itself, if it is not */
    bool is_memory;
    uint8_t shift; /* of the index */
    Register index;
    int32_t offset;
} X86Operand;

static inline X86Operand x86_register(Register reg)
{
    return (X86Operand){reg, .index = NO_REGISTER};
}

static inline X86Operand x86_memory(Register base, int32_t offset)
{
    return (X86Operand){base, true, .index = NO_REGISTER, .offset = offset};
}

static inline void x86_put_byte(Section *code, uint8_t byte)
{
    *section_extend(code, 1) = byte;
}

void x86_put_int32(Section *code, int32_t number);

/* One whose register, if it has any, is added to its opcode. */
void x86_put_short(Section *code, uint32_t opcode, Register reg);

/* Some opcodes go on in place of `reg`. `source` is 0 where there is no further one. */
void x86_put(Section *code, uint32_t opcode, unsigned reg, unsigned source, X86Operand other);

#endif
