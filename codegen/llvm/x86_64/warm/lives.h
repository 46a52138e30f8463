/* Where the values of a graph live. A value is *shared* if it is a phi or is used outside its
 * block, and only those are in the sets of the blocks. */
#ifndef SETL_WARM_LIVES_H
#define SETL_WARM_LIVES_H

#include "codegen/llvm/x86_64/warm/graph.h"

/* Phis that never live at once share a slot in the frame, so that passing one on needs no move. */
typedef struct {
    int32_t offset; /* 0 until it is needed */
    Nodes phis;
} Slot;

struct Life {
    bool is_shared, outlives_call;
    Register reg : 8, wanted : 8;
    uint32_t index;          /* among the shared */
    LIST(uint32_t) uses;     /* their positions in the order of the code */
    uint32_t passed, weight; /* how many of them have been; and for the step in hand */
    const Node *last_user;   /* in the block in hand, unless it lives on */
    Node *feeds;             /* the first phi that it is passed to */
    Slot *slot;
};

typedef struct Registers Registers;

/* The note of a block. */
typedef struct {
    uint64_t *live_in, *live_out; /* its phis are not live in, but their operands are live out */
    uint32_t first_shared, shared_end;
    uint32_t start,
        end; /* positions; the end of a loop's head is that of the hot part of the loop */
    uint32_t pressure[2]; /* how many words, and others, that its loop computes live at once */
    bool has_call;
    /* For writing the code. */
    Registers *entry, *exit;
    uint32_t offset; /* 0 until it is written */
    LIST(uint32_t) waiting;
    NodeBlock *forward; /* where to go instead, if it has no code */
} BlockLife;

static inline BlockLife *life_of_block(const NodeBlock *block)
{
    return block->note;
}

static inline bool is_among(const uint64_t *set, const Node *value)
{
    const Life *life = value->life;
    return life->is_shared && set[life->index / WORD_BITS] >> life->index % WORD_BITS & 1;
}

static inline bool lives_into(const NodeBlock *block, const Node *value)
{
    return is_among(life_of_block(block)->live_in, value);
}

static inline bool is_word(const Node *value)
{
    return value->yield == GIVES_WORD;
}

#endif
