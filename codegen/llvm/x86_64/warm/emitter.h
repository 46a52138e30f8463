/* What the files that write the code share.
 *
 * Blocks are written in their order, and registers are given out on the way. A value is in at most
 * one register. It is stored in its slot when it loses that, and stays there while it lives. The
 * first edge into a block settles where its values are, and the others move theirs there. As cold
 * blocks come last, it is they that save and restore around their calls.
 *
 * Moving a value never changes the flags. R11, XMM14 and XMM15 are not given out. */
#ifndef SETL_WARM_EMITTER_H
#define SETL_WARM_EMITTER_H

#include "codegen/llvm/x86_64/warm/lives.h"

typedef uint32_t RegisterSet;

#define ONLY(reg) ((RegisterSet)1 << (reg))

enum {
    KEPT_BY_CALLS = ONLY(RBX) | ONLY(R12) | ONLY(R13) | ONLY(R14) | ONLY(R15),
    FOR_WORDS = (ONLY(XMM0) - 1) & ~(ONLY(RSP) | ONLY(RBP) | ONLY(R11)),
    FOR_VECTORS = ONLY(XMM14) - ONLY(XMM0),
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `reg` is declared, not evaluated. */
#define FOR_EACH_REGISTER(reg, set)                                                                \
    for (int64_t reg##_left = (set), reg; reg##_left && (reg = __builtin_ctzll(reg##_left), true); \
         reg##_left &= reg##_left - 1)

struct Registers {
    RegisterSet taken;
    RegisterSet stored; /* those whose values are in their slots too */
    Node *values[XMM14];
};

/* A value's place: a register, or else a slot, or else it is a constant. */
typedef struct {
    Register reg;
    int32_t offset;
    Node *constant;
} Spot;

typedef struct {
    Spot to, from;
    Yield yield;
} Move;

typedef LIST(Move) Moves;

/* The instruction that ends at `end` reads the constant, from the pool after the function. */
typedef struct {
    uint32_t end;
    Node *constant;
} PoolUse;

typedef struct {
    Graph *g;
    Section *code;
    NodeBlock *block;
    Node *node;
    uint32_t position;
    Registers now;
    RegisterSet pinned; /* by the instruction in hand */
    RegisterSet ever_taken;
    const Node *in_flags; /* the sum or the like that last set them, if nothing has since */
    Moves moves;
    LIST(PoolUse) pool_uses;
    LIST(uint32_t) returns;
    /* The last block's jumps wait until it is known which block follows. */
    Condition condition;
    NodeBlock *taken, *otherwise;
} Emitter;

/* What an instruction reads from a register, from memory, or from the pool. */
typedef struct {
    X86Operand x86;
    Node *pooled;
} Source;

static inline Source from_register(Register reg)
{
    return (Source){x86_register(reg), NULL};
}

static inline Spot spot_in(Register reg)
{
    return (Spot){.reg = reg};
}

static inline RegisterSet bank_of(const Node *value)
{
    return is_word(value) ? FOR_WORDS : FOR_VECTORS;
}

static inline bool dies_here(const Emitter *e, const Node *value)
{
    return !is_constant_node(value) && value->life->last_user == e->node;
}

static inline Register register_of(const Node *value)
{
    return is_constant_node(value) ? NO_REGISTER : value->life->reg;
}

/* moves.c */
void put_instruction(Emitter *e, uint32_t opcode, unsigned reg, unsigned second, Source source);
void put_last_byte(Emitter *e, Source source, uint8_t byte); /* of the instruction just put */
Spot slot_of(Emitter *e, Node *value);
Spot spot_of(Emitter *e, Node *value);
void make_move(Emitter *e, Move move);
void plan_move(Emitter *e, Spot to, Spot from, Yield yield);
void make_planned_moves(Emitter *e); /* as if at once */
void write_pool(Emitter *e);

/* registers.c */
void hold(Emitter *e, Register reg, Node *value, bool is_stored);
void let_go(Emitter *e, Register reg); /* without storing its value */
void spill(Emitter *e, Register reg);

/* The register that suits the value best, of some that are free; or none. */
Register best_register(const Node *value, RegisterSet free);

/* Each pins the register that it gives or reads. */
Register take_register(Emitter *e, const Node *value); /* one for it, which is not yet held */
Register in_register(Emitter *e, Node *value);
Source source_for(Emitter *e, Node *value);

/* Moves its value to another register that is neither `avoided` nor pinned, or else spills it. */
void vacate(Emitter *e, Register reg, RegisterSet avoided);
void let_dying_go(Emitter *e);

/* For the result of the node in hand. The first may be that of an operand which dies. The second
 * has a copy of `first`, and is none of the other operands'. */
Register result_register(Emitter *e);
Register result_register_with(Emitter *e, Node *first);

/* edges.c: plans the moves for the jump that ends the block in hand. */
void plan_edge(Emitter *e, NodeBlock *to);

/* operations.c */
void emit_operation(Emitter *e, Node *node);
void emit_test(Emitter *e, const Node *node);

/* calls.c */
void receive_parameters(Emitter *e, const NodeBlock *entry);
void emit_call(Emitter *e, Node *call);
void emit_return(Emitter *e, const Node *node);
uint32_t begin_frame(Emitter *e);
uint32_t finish_frame(Emitter *e, uint32_t body); /* gives where the function starts */

/* jumps.c */
void emit_switch(Emitter *e, const NodeBlock *block);
void forward_block(Emitter *e, NodeBlock *block, NodeBlock *to);
void begin_block_code(Emitter *e, NodeBlock *block); /* which is NULL after the last */

#endif
