/* What the two makers of machine code share: the file that they fill, and how they read LLVM's
 * constants and calls. A real is known by its bits, and a narrow integer has zeros above. */
#ifndef SETL_ASSEMBLY_H
#define SETL_ASSEMBLY_H

#include <llvm-c/Target.h>

#include "codegen/llvm/x86_64/assembler/x86_64.h"
#include "runtime/core/code_map.h"

enum { WORD_BYTES = 8, WORD_BITS = 64 };

typedef struct Assembly {
    Image image;
    Section *code;
    LLVMTargetDataRef layout;
    LIST(CodeRow) rows;
    bool has_given_up; /* it has met what it has no instructions for, and its output is void */
} Assembly;

static inline void give_up_unless(Assembly *a, bool can_go_on)
{
    a->has_given_up |= !can_go_on;
}

/* Of a value that a register of words can hold. */
unsigned bits_of(Assembly *a, LLVMValueRef value);
bool is_real(LLVMValueRef value);

/* The bytes that a getelementptr steps by. */
int64_t stride_of(Assembly *a, LLVMValueRef address);

typedef struct {
    int64_t number;
    Symbol *symbol; /* whose address is added, unless it is NULL */
} Scalar;

Scalar scalar_of(Assembly *a, LLVMValueRef constant);

/* The code that follows belongs to this site. */
void go_on_at_site(Assembly *a, uint32_t site);

/* The function's code runs from `start` to here. */
void end_function(Assembly *a, LLVMValueRef function, uint32_t start);

/* Calls follow C's convention. This counts how many arguments so far go each way. */
typedef struct {
    unsigned words, reals, stacked;
} Passing;

typedef struct {
    enum { AS_WORD, AS_REAL, ON_STACK } way;
    unsigned index;
} Passage;

Passage next_passage(Passing *passing, bool is_for_real);

#endif
