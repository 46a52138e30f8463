/* The machine instructions that our own code is mostly made of. Operations are on whole words. Only
 * those that say so, and arithmetic, change the flags. */
#ifndef SETL_ASSEMBLER_X86_64_H
#define SETL_ASSEMBLER_X86_64_H

#include <elf.h>

#include "codegen/llvm/x86_64/assembler/encoding.h"

#define X86_ELF_MACHINE EM_X86_64
#define X86_ADDRESS_RELOCATION R_X86_64_64

enum {
    X86_WORD_ARGUMENTS = 6, /* that are passed in registers */
    X86_REAL_ARGUMENTS = 8,
    X86_FIRST_STACK_ARGUMENT = 16, /* from RBP */
    X86_PROLOGUE_ROOM = 32,
};

extern const Register x86_argument_registers[X86_WORD_ARGUMENTS];

/* Each differs from its opposite in the lowest bit. */
typedef enum {
    IF_OVERFLOW,
    IF_BELOW = 2,
    IF_NOT_BELOW,
    IF_EQUAL,
    IF_NOT_EQUAL,
    IF_NOT_ABOVE,
    IF_ABOVE,
    IF_UNORDERED = 10,
    IF_ORDERED,
    IF_LESS,
    IF_NOT_LESS,
    IF_NOT_GREATER,
    IF_GREATER,
    ALWAYS,
} Condition;

static inline Condition x86_opposite(Condition condition)
{
    return condition ^ 1;
}

void x86_move(Section *code, Register to, Register from);
void x86_move_number(Section *code, Register to, int64_t number);
void x86_move_if(Section *code, Condition condition, Register to, Register from);
void x86_move_flag(Section *code, Register to, Condition condition);
void x86_move_to_real(Section *code, unsigned real, Register from);
void x86_move_from_real(Section *code, Register to, unsigned real);
void x86_move_address(Section *code, Register to, Register base, int32_t offset);
void x86_move_symbol(Section *code, Register to, Symbol *symbol);

/* Of 1, 2, 4 or 8 bytes. A load clears the rest of the register. */
uint32_t x86_loading(unsigned bytes);
uint32_t x86_storing(unsigned bytes);
void x86_load(Section *code, unsigned bytes, Register to, Register base, int32_t offset);
void x86_store(Section *code, unsigned bytes, Register from, Register base, int32_t offset);
void x86_push(Section *code, Register from);
void x86_pop(Section *code, Register to);

/* Makes RAX the result of RAX and RCX; or of the bits of two reals there. False if it cannot. */
bool x86_arithmetic(Section *code, LLVMOpcode opcode);
bool x86_compare_reals(Section *code, LLVMRealPredicate predicate);

/* These are on RAX alone. */
void x86_keep_bits(Section *code, unsigned count);
void x86_real_of_integer(Section *code);

/* Sets the flags by RAX and RCX. */
void x86_compare(Section *code);
Condition x86_condition(LLVMIntPredicate predicate);

/* Gives the end of the jump, by which x86_aim knows it. */
uint32_t x86_jump(Section *code, Condition condition);
void x86_aim(Section *code, uint32_t end, uint32_t target);
void x86_call(Section *code, Register address);
void x86_call_symbol(Section *code, Symbol *symbol);
void x86_return(Section *code);
void x86_trap(Section *code);

/* Fills the end of the X86_PROLOGUE_ROOM before `body`, and gives where the function starts. */
uint32_t x86_prologue(Section *code, uint32_t body, uint32_t frame_bytes);

/* Appends the addresses that the code reads. */
void x86_add_addresses(Image *image);

#endif
