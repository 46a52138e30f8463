/* The chain of SETL calls in progress, read from frame pointers and code maps. It allocates
 * nothing, so signal handlers may walk it. */
#ifndef SETL_CALL_CHAIN_H
#define SETL_CALL_CHAIN_H

#include <ucontext.h>

#include "runtime/core/code_map.h"

/* A position in the chain. A copy walks on by itself. */
typedef struct {
    Place place;              /* no place once the chain has ended */
    const uintptr_t *frame;   /* the next to look at */
    const uintptr_t *visited; /* nothing below this is of interest */
    const uintptr_t *end;     /* the frame where the outermost call was made */
} CallChain;

/* The chain of whoever calls this, which is valid until that function returns. It starts at the
 * innermost place. */
CallChain setl_chain_here(void);

/* The chain that a signal interrupted. */
CallChain setl_chain_interrupted(const ucontext_t *registers);

/* Likewise when the stack pointer is in the guard. The innermost calls may be missing. */
CallChain setl_chain_overflowed(const ucontext_t *registers);

/* Moves to the caller, inlined or not. */
void setl_chain_step(CallChain *chain);

/* The frame of the outermost setl_try, or NULL. */
extern const uintptr_t *setl_outermost_frame;

#endif
