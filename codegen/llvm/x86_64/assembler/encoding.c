#include "codegen/llvm/x86_64/assembler/encoding.h"

#include <string.h>

enum { LONGEST_INSTRUCTION = 15, LOW_BITS = 7 };

/* The bits of a REX prefix that extend the three numbers of registers. */
enum { EXTENDS_BASE = 1, EXTENDS_INDEX = 2, EXTENDS_REG = 4 };

static unsigned map_of(uint32_t opcode)
{
    return opcode >> 8 & 3;
}

static unsigned prefix_of(uint32_t opcode)
{
    return opcode >> 10 & 3;
}

static bool is_high(int reg)
{
    return reg != NO_REGISTER && (reg & 8);
}

static uint8_t *write_vex(uint8_t *at, uint32_t opcode, unsigned extensions, unsigned source)
{
    unsigned last =
        (~source & 15) << 3 | ((opcode & VEX_LONG) == VEX_LONG) << 2 | prefix_of(opcode);
    if (map_of(opcode) == 1 && !(opcode & WIDE) && !(extensions & ~EXTENDS_REG)) {
        *at++ = 0xc5;
        *at++ = (extensions ? 0 : 0x80) | last;
    } else {
        *at++ = 0xc4;
        *at++ = ~extensions << 5 | map_of(opcode);
        *at++ = (opcode & WIDE ? 0x80 : 0) | last;
    }
    return at;
}

static uint8_t *write_prefixes(uint8_t *at, uint32_t opcode, unsigned extensions)
{
    static const uint8_t prefixes[] = {0, 0x66, 0xf3, 0xf2};
    if (prefix_of(opcode))
        *at++ = prefixes[prefix_of(opcode)];
    if (extensions || (opcode & (WIDE | BYTE)))
        *at++ = 0x40 | (opcode & WIDE ? 8 : 0) | extensions;
    if (map_of(opcode))
        *at++ = 0x0f;
    if (map_of(opcode) > 1)
        *at++ = map_of(opcode) == 2 ? 0x38 : 0x3a;
    return at;
}

static uint8_t *write_address(uint8_t *at, unsigned field, X86Operand memory)
{
    unsigned base = memory.base & LOW_BITS;
    if (memory.base == RIP) {
        *at++ = field | RBP;
        return mempcpy(at, &memory.offset, sizeof memory.offset);
    }
    unsigned bytes = !memory.offset && base != RBP            ? 0
                     : memory.offset == (int8_t)memory.offset ? 1
                                                              : 4;
    bool has_index = memory.index != NO_REGISTER;
    *at++ = (bytes == 4 ? 0x80 : bytes << 6) | field | (has_index ? RSP : base);
    if (has_index || base == RSP)
        *at++ = memory.shift << 6 | (has_index ? memory.index & LOW_BITS : RSP) << 3 | base;
    if (bytes == 4)
        return mempcpy(at, &memory.offset, sizeof memory.offset);
    if (bytes)
        *at++ = memory.offset;
    return at;
}

static void end_at(Section *code, const uint8_t *end)
{
    code->size = end - code->bytes;
}

void x86_put_int32(Section *code, int32_t number)
{
    memcpy(section_extend(code, sizeof number), &number, sizeof number);
}

void x86_put_short(Section *code, uint32_t opcode, Register reg)
{
    uint8_t *at = write_prefixes(section_extend(code, LONGEST_INSTRUCTION), opcode,
                                 is_high(reg) ? EXTENDS_BASE : 0);
    *at++ = opcode | (reg & LOW_BITS);
    end_at(code, at);
}

void x86_put(Section *code, uint32_t opcode, unsigned reg, unsigned source, X86Operand other)
{
    unsigned extensions = is_high((int)reg) * EXTENDS_REG | is_high(other.index) * EXTENDS_INDEX |
                          is_high(other.base) * EXTENDS_BASE;
    uint8_t *at = section_extend(code, LONGEST_INSTRUCTION);
    at = opcode & VEX ? write_vex(at, opcode, extensions, source)
                      : write_prefixes(at, opcode, extensions);
    *at++ = opcode;
    unsigned field = (reg & LOW_BITS) << 3;
    if (other.is_memory)
        at = write_address(at, field, other);
    else
        *at++ = 0xc0 | field | (other.base & LOW_BITS);
    end_at(code, at);
}
