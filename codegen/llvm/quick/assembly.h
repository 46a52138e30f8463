/* What the files of the assembler share.
 *
 * No value stays in a register, but for one that only the next instruction uses. So an instruction
 * must fetch all its operands before it changes RAX or the flags; fetching changes only the
 * register that is fetched into. A real is held as its bits, and a narrow integer has zeros above.
 */
#ifndef SETL_ASSEMBLY_H
#define SETL_ASSEMBLY_H

#include <llvm-c/Target.h>

#include "codegen/llvm/quick/x86_64.h"
#include "runtime/core/code_map.h"

enum { WORD_BYTES = 8, WORD_BITS = 64 };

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
    Arena *arena; /* freed with the function */
    uint32_t bytes;
    PointerMap locations, labels;
    Slots free_slots, slots_of_block;
    LLVMBasicBlockRef block, next_block;
    LLVMValueRef next;   /* the instruction after this one */
    LLVMValueRef passed; /* a value that only this instruction uses */
    Location passed_in;
} Frame;

typedef struct {
    Image image;
    Section *code;
    LLVMTargetDataRef layout;
    LIST(CodeRow) rows;
    Frame frame;
    bool has_given_up; /* it has met what it has no instructions for, and its output is void */
} Assembly;

static inline void give_up_unless(Assembly *a, bool can_go_on)
{
    a->has_given_up |= !can_go_on;
}

/* locations.c */
unsigned bits_of(Assembly *a, LLVMValueRef value);
bool is_real(LLVMValueRef value);
int32_t frame_room(Assembly *a, uint64_t bytes, uint32_t alignment);
Location location_of(Assembly *a, LLVMValueRef value);
void fetch_from(Assembly *a, Register to, Location location);
void fetch(Assembly *a, Register to, LLVMValueRef value);
Condition fetch_truth(Assembly *a, LLVMValueRef truth);
void define(Assembly *a, LLVMValueRef value, Location location);
void define_in_frame(Assembly *a, LLVMValueRef value, int32_t offset);
void free_slots_of_block(Assembly *a);

/* The bytes that a getelementptr steps by. */
int64_t stride_of(Assembly *a, LLVMValueRef address);

/* operations.c: any instruction but a phi, a call or a terminator. */
void assemble_operation(Assembly *a, LLVMValueRef inst, LLVMOpcode opcode);

/* calls.c */
void receive_arguments(Assembly *a, LLVMValueRef function);
void assemble_call(Assembly *a, LLVMValueRef call);
void assemble_return(Assembly *a, LLVMValueRef inst);

/* flow.c */
void assemble_function(Assembly *a, LLVMValueRef function);

#endif
