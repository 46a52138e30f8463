/* What the files that read LLVM's IR into a graph share. */
#ifndef SETL_WARM_READER_H
#define SETL_WARM_READER_H

#include "codegen/llvm/x86_64/warm/graph.h"

/* The nodes for a value. A pair, an integer of 128 bits and a vector of 8 lanes have two.
 *
 * Each lane of a vector is as wide as a word, with zeros above a narrower integer, and all ones for
 * true. Only vectors of 16 lanes are bytes. */
typedef struct {
    Node *part[2];
} Parts;

enum { BYTE_LANES = 16, MOST_OPERANDS = 3 };

/* The intrinsics that are operations go on from LLVM's opcodes. */
typedef enum {
    OP_SMAX = 128,
    OP_SMIN,
    OP_UMAX,
    OP_UMIN,
    OP_CTPOP,
    OP_CTTZ,
    OP_CTLZ,
    OP_BSWAP,
    OP_BITREVERSE,
    OP_FSHL,
    OP_FSHR,
    OP_SADD_SAT,
    OP_SSUB_SAT,
    OP_USUB_SAT,
    OP_FABS,
    OP_SQRT,
    OP_SADD_OVERFLOW,
    OP_SSUB_OVERFLOW,
    OP_SMUL_OVERFLOW,
    OP_REDUCE_ADD,
    OP_REDUCE_OR,
    OP_PREFETCH,
    OP_TRAP,
    OP_UNKNOWN,
} Intrinsic;

/* A scalar or a vector. */
typedef struct {
    unsigned bits;  /* of a lane */
    unsigned lanes; /* 0 for a scalar */
    bool is_real;
} Shape;

/* An instruction that works on each lane alike. */
typedef struct {
    LLVMValueRef inst;
    unsigned opcode;
    Shape from, to; /* of its first operand, and its result */
    unsigned count;
    Node *in[MOST_OPERANDS];
} Step;

typedef struct {
    Graph *g;
    PointerMap values, blocks, intrinsics, sorts;
    unsigned sort_count, tbaa_kind, weights_kind;
    uint32_t variable_count;
    Node **variables; /* their values now */
    bool owns_variables;
} Reader;

/* read_values.c */
Shape shape_of(Reader *r, LLVMTypeRef type);
Yield yield_of(Shape shape);
Parts parts_of(Reader *r, LLVMValueRef value);
Node *node_of(Reader *r, LLVMValueRef value);
Parts *note_for_value(Reader *r, LLVMValueRef value);

static inline unsigned part_count(Shape shape)
{
    return shape.bits > WORD_BITS || shape.lanes == 2 * LANES ? 2 : 1;
}

/* read_instructions.c: any but a phi, a terminator or an access to a variable. */
Parts read_instruction(Reader *r, LLVMValueRef inst, LLVMOpcode opcode);
Node *add_access(Reader *r, LLVMValueRef inst, Node *access, Node *address);

/* read_scalars.c */
Node *machine(Graph *g, uint32_t opcode, Yield yield, Node *a, Node *b);
Node *machine_with_byte(Graph *g, uint32_t opcode, Yield yield, Node *a, Node *b, uint8_t byte);
Node *blend(Graph *g, Node *mask, Node *then, Node *otherwise);
Node *masked(Graph *g, Node *word, unsigned bits);
Node *with_sign(Graph *g, Node *word, unsigned bits);
Node *high_product(Graph *g, Node *a, Node *b);
Node *read_scalar_step(Reader *r, const Step *step);

/* For the arithmetic and comparisons of reals, in a scalar or in lanes; or else NULL. */
Node *read_real_step(Graph *g, const Step *step);

/* read_vectors.c */
Node *uniform_datum(Graph *g, Yield yield, uint64_t lane);
Parts read_vector_step(Reader *r, Step step);
Parts read_vector_instruction(Reader *r, LLVMValueRef inst, unsigned opcode);

#endif
