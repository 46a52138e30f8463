/* What the files of quick code's assembler share.
 *
 * No value stays in a register, but for one that only the next instruction uses. So an instruction
 * must fetch all its operands before it changes RAX or the flags; fetching changes only the
 * register that is fetched into. */
#ifndef SETL_QUICK_FRAME_H
#define SETL_QUICK_FRAME_H

#include "codegen/llvm/x86_64/assembler/assembly.h"

typedef struct {
    enum {
        UNPLACED,
        IS_NUMBER,
        IS_SYMBOL,        /* its address plus the number */
        IS_FRAME_ADDRESS, /* RBP plus the number */
        IN_FRAME,         /* at that address */
        IN_RAX,
        IN_FLAGS, /* the number is a Condition */
    } kind;
    int64_t number;
    Symbol *symbol;
} Location;

typedef LIST(int32_t) Slots;

typedef struct {
    Assembly *assembly;
    Section *code;
    Arena *arena; /* freed with the function */
    uint32_t bytes;
    PointerMap locations, labels;
    Slots free_slots, slots_of_block;
    LLVMBasicBlockRef block, next_block;
    LLVMValueRef next;   /* the instruction after this one */
    LLVMValueRef passed; /* a value that only this instruction uses */
    Location passed_in;
} Frame;

/* locations.c */
int32_t frame_room(Frame *f, uint64_t bytes, uint32_t alignment);
Location location_of(Frame *f, LLVMValueRef value);
void fetch_from(Frame *f, Register to, Location location);
void fetch(Frame *f, Register to, LLVMValueRef value);
Condition fetch_truth(Frame *f, LLVMValueRef truth);
void define(Frame *f, LLVMValueRef value, Location location);
void define_in_frame(Frame *f, LLVMValueRef value, int32_t offset);
void free_slots_of_block(Frame *f);

/* operations.c: any instruction but a phi, a call or a terminator. */
void assemble_operation(Frame *f, LLVMValueRef inst, LLVMOpcode opcode);

/* calls.c */
void receive_arguments(Frame *f, LLVMValueRef function);
void assemble_call(Frame *f, LLVMValueRef call);
void assemble_return(Frame *f, LLVMValueRef inst);

#endif
