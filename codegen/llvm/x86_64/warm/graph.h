/* A function in SSA form, whose nodes are close to machine instructions.
 *
 * Integers are whole words: a narrower one has zeros above, and a truth is 0 or 1. A node that is
 * pure is defined on all operands, so it may be computed where it was not asked for. */
#ifndef SETL_WARM_GRAPH_H
#define SETL_WARM_GRAPH_H

#include "codegen/llvm/x86_64/assembler/assembly.h"
#include "codegen/llvm/x86_64/warm/opcodes.h"

typedef enum {
    /* Constants are in no block. The address of a symbol or of the frame has `number` added. */
    N_NUMBER,
    N_SYMBOL,
    N_FRAME,
    N_DATUM,
    /* Pure. */
    N_ADD,
    N_MULTIPLY,
    N_AND,
    N_OR,
    N_XOR,
    N_SUBTRACT,
    N_SHIFT_LEFT, /* for all three, `number` is 1 if only copies of the sign, or zeros, are lost */
    N_SHIFT_RIGHT,
    N_SHIFT_SIGNED,
    N_SWAP_BYTES,
    N_SIGN_EXTEND, /* from `bytes` */
    N_ADDRESS,     /* its operands are one */
    N_MACHINE,     /* any other instruction, by its `opcode`; opcodes.h has them */
    N_COMPARE,     /* whether `condition` holds after the `test` of its operands */
    N_SELECT,      /* then, else, and a truth or the operands of a test */
    /* Only where they stand. */
    N_CHECKED, /* the result of a `test` for overflow, which it leaves in the flags */
    N_WIDE,    /* an instruction on RAX and RDX; `number` is the one that has the result */
    N_LOAD,    /* an address */
    N_PHI,
    N_PARAMETER,
    N_SECOND, /* the second word from the call just before */
    /* With effects. */
    N_STORE, /* a value, and an address */
    N_COUNT, /* likewise, but adds a number there, for the branch that follows */
    N_PREFETCH,
    N_CALL, /* the code, and the arguments */
    /* The ends of blocks. */
    N_JUMP,
    N_BRANCH, /* a truth or the operands of a test; to the first successor if `condition` holds */
    N_SWITCH,
    N_RETURN,
    N_TRAP,
} Operation;

/* What a node gives. All but words are held in vector registers. */
typedef enum { GIVES_NOTHING, GIVES_WORD, GIVES_REAL, GIVES_BYTES, GIVES_LANES } Yield;

enum { LANES = 4, VECTOR_BYTES = LANES * WORD_BYTES };

/* The instruction that sets the flags. */
typedef enum {
    BY_COMPARING,
    BY_MASKING,
    BY_BIT,
    BY_REALS,
    BY_COUNTING, /* it has no operands */
    BY_ADDING,
    BY_SUBTRACTING,
    BY_MULTIPLYING,
} Test;

/* Accesses of different sorts never overlap, but that this one covers all. */
enum { ANY_SORT = 0, MOST_SORTS = 16 };

typedef struct Node Node;
typedef struct NodeBlock NodeBlock;
typedef struct NodeLoop NodeLoop;
typedef struct Life Life;
typedef LIST(Node *) Nodes;
typedef LIST(NodeBlock *) NodeBlocks;

/* An address is `number`, a base, and perhaps an index that is shifted by `shift`. */
struct Node {
    Operation op : 8;
    Yield yield : 8;
    Test test : 8;
    Condition condition : 8;
    uint8_t bytes; /* of a word that is loaded or stored, or that an addition is cut to */
    uint8_t shift;
    uint8_t sort;
    bool is_volatile;
    uint32_t opcode;
    uint32_t version; /* of the memory that a load reads */
    int64_t number;
    union {
        Symbol *symbol;
        const uint64_t *lanes; /* of a datum */
        NodeBlock *decided[2]; /* where a truth was last seen to be false, and true */
    };
    Nodes in;
    NodeBlock *block;
    Node *same;           /* what replaces it */
    Node *next_alike;     /* in a table */
    uint64_t zeros, ones; /* the bits of a word that are known */
    uint32_t site, uses, mark;
    bool is_modest; /* it, or each lane, has no more than 32 bits with the sign */
    Life *life;
    Node *first_operands[2];
};

typedef struct {
    int64_t key;
    uint32_t successor;
} SwitchCase;

struct NodeBlock {
    uint32_t id; /* in reverse postorder, until lives.c has laid the blocks out */
    uint32_t mark;
    Nodes phis, nodes;
    Node *end;
    NodeBlocks predecessors, successors; /* never the same twice */
    LIST(SwitchCase) cases;              /* a switch goes to its first successor otherwise */
    uint8_t unlikely;                    /* a bit for each successor of a branch */
    /* From order_blocks. */
    uint32_t coldness; /* how many unlikely edges lead to it, at least */
    uint32_t depth;
    uint32_t entered, dominated; /* its place in a walk of the dominator tree, and its size there */
    NodeBlock *dominator;
    NodeLoop *loop; /* the innermost */
    void *note;     /* for the step in hand */
};

struct NodeLoop {
    NodeBlock *header;
    NodeLoop *parent;
    NodeBlocks blocks; /* without those of inner loops */
    uint32_t changed;  /* a bit for each sort of memory */
    bool has_inner;    /* that is no colder */
};

typedef struct {
    Node **first;
    uint32_t mask;
} NodeTable;

typedef struct {
    Assembly *assembly;
    Arena *arena;
    NodeBlocks blocks; /* the first is the entry */
    NodeBlock *block;  /* to which nodes are added */
    NodeTable constants;
    NodeTable numbered; /* while number_values runs */
    uint32_t node_count, marks, site;
    uint32_t frame_bytes;
    bool has_lanes;
} Graph;

static inline bool is_constant_node(const Node *node)
{
    return node->op <= N_DATUM;
}

static inline bool is_pure_node(const Node *node)
{
    return node->op <= N_SELECT;
}

static inline bool is_number(const Node *node, int64_t number)
{
    return node->op == N_NUMBER && node->number == number;
}

static inline bool is_truth(const Node *node)
{
    return (node->zeros | 1) == UINT64_MAX;
}

static inline Node *input(const Node *node, size_t index)
{
    return node->in.items[index];
}

static inline Node *last_input(const Node *node)
{
    return node->in.items[node->in.count - 1];
}

static inline Node *resolved(Node *node)
{
    while (node->same)
        node = node->same;
    return node;
}

static inline bool dominates(const NodeBlock *a, const NodeBlock *b)
{
    return b->entered - a->entered < a->dominated;
}

static inline bool is_loop_head(const NodeBlock *block)
{
    return block->loop && block->loop->header == block;
}

static inline uint64_t low_bits(unsigned count)
{
    return count < WORD_BITS ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

/* graph.c */
Node *bare_node(Graph *g, Operation op, Yield yield);
void add_input(Graph *g, Node *node, Node *operand);
Node *node_on(Graph *g, Operation op, Yield yield, Node *a, Node *b); /* which may be NULL */
Node *copy_node(Graph *g, const Node *node);                          /* without its operands */
Node *new_phi(Graph *g, NodeBlock *block, Yield yield);
Node *number_node(Graph *g, int64_t number);
Node *address_node(Graph *g, Symbol *symbol, int64_t offset); /* in the frame, if it has none */
Node *datum_node(Graph *g, Yield yield, const uint64_t lanes[LANES]);
Node *zero_node(Graph *g, Yield yield);

/* Room in the frame, by its offset from RBP. */
int32_t take_room(Graph *g, uint32_t bytes, uint32_t alignment);

NodeTable new_node_table(Graph *g, uint32_t count);

/* Where the table has a node that does the same to the same operands, or else would have. */
Node **find_alike(const NodeTable *table, const Node *node);

NodeBlock *new_node_block(Graph *g);
uint32_t position_among(NodeBlocks blocks, const NodeBlock *block); /* the count, if it is not */
void add_edge(Graph *g, NodeBlock *from, NodeBlock *to);            /* but no operands of phis */

/* Takes out the predecessor and its operands. The last takes its place. */
void drop_predecessor(NodeBlock *block, const NodeBlock *predecessor);
void end_with_jump(NodeBlock *block, NodeBlock *successor); /* which is one already */
NodeBlock *split_edge(Graph *g, NodeBlock *from, uint32_t successor);

/* Also resolves the operands of the others, and counts their uses. */
void remove_unused_nodes(Graph *g);

/* order.c: drops the blocks that cannot be reached, and fills in what the others say of it. */
void order_blocks(Graph *g);
bool loop_holds(const NodeLoop *loop, const NodeBlock *block);

/* fold.c: each gives a node with that value, which it adds to the block in hand if need be. */
Node *add_node(Graph *g, Node *node);
Node *compute(Graph *g, Operation op, Node *a, Node *b);
Node *compute_by(Graph *g, Operation op, Node *a, int64_t b);
Node *test_nodes(Graph *g, Test test, Condition condition, Node *a, Node *b);
Node *select_node(Graph *g, Node *truth, Node *then, Node *otherwise);

/* The truth that a branch or a select goes by, without the negations that it takes into its
 * `condition`. That is a number if it is known in this block. */
Node *settle_truth(Graph *g, Node *node);

/* numbering.c: fills in what each loop changes, after order_blocks. */
void note_changes_in_loops(Graph *g);

/* The steps, which warm.h lists. */
void read_function(Graph *g, LLVMValueRef function);
void number_values(Graph *g);
void straighten_flow(Graph *g);
void split_edges(Graph *g); /* so that only a jump leads to a block with several predecessors */
void select_instructions(Graph *g);
void hoist_invariants(Graph *g);
void find_lives(Graph *g);
uint32_t emit_function(Graph *g); /* gives where it starts */

#endif
