/* The nodes for operations on integers and reals. */
#include <assert.h>

#include "codegen/llvm/x86_64/warm/reader.h"

Node *machine_with_byte(Graph *g, uint32_t opcode, Yield yield, Node *a, Node *b, uint8_t byte)
{
    Node *node = node_on(g, N_MACHINE, yield, a, b);
    node->opcode = opcode;
    node->number = byte;
    return add_node(g, node);
}

Node *machine(Graph *g, uint32_t opcode, Yield yield, Node *a, Node *b)
{
    return machine_with_byte(g, opcode, yield, a, b, 0);
}

Node *blend(Graph *g, Node *mask, Node *then, Node *otherwise)
{
    Node *node = node_on(g, N_MACHINE, then->yield, otherwise, then);
    add_input(g, node, mask);
    node->opcode = then->yield == GIVES_REAL ? VBLENDV_REAL : VBLENDVPD;
    return add_node(g, node);
}

Node *masked(Graph *g, Node *word, unsigned bits)
{
    return bits < WORD_BITS ? compute_by(g, N_AND, word, (int64_t)low_bits(bits)) : word;
}

Node *with_sign(Graph *g, Node *word, unsigned bits)
{
    if (bits == WORD_BITS)
        return word;
    if (bits != 8 && bits != 16 && bits != 32)
        return compute_by(g, N_SHIFT_SIGNED, compute_by(g, N_SHIFT_LEFT, word, WORD_BITS - bits),
                          WORD_BITS - bits);
    Node *node = node_on(g, N_SIGN_EXTEND, GIVES_WORD, word, NULL);
    node->bytes = bits / 8;
    return add_node(g, node);
}

static Node *is_less(Graph *g, Condition how, Node *a, Node *b)
{
    return test_nodes(g, BY_COMPARING, how, a, b);
}

/* Division */

static Node *on_two_words(Graph *g, uint32_t opcode, Register result, Node *a, Node *b)
{
    Node *node = node_on(g, N_WIDE, GIVES_WORD, a, b);
    node->opcode = opcode;
    node->number = result;
    return add_node(g, node);
}

Node *high_product(Graph *g, Node *a, Node *b)
{
    return on_two_words(g, WIDE_MUL, RDX, a, b);
}

/* For a dividend of 63 bits and a divisor d > 1, with l the bits of d - 1, the quotient is the
 * product with 2^(63 + l) / d + 1, less its lowest 63 + l bits (Granlund and Montgomery). */
static Node *quotient_by_product(Graph *g, Node *dividend, uint64_t divisor, bool is_signed)
{
    assert(divisor > 1);
    int bits = WORD_BITS - __builtin_clzll(divisor - 1);
    Node *factor = number_node(g, (int64_t)(((unsigned __int128)1 << (63 + bits)) / divisor + 1));
    if (!is_signed)
        return compute_by(g, N_SHIFT_RIGHT, high_product(g, dividend, factor), bits - 1);
    Node *high = compute(g, N_ADD, on_two_words(g, WIDE_IMUL, RDX, dividend, factor), dividend);
    return compute(g, N_SUBTRACT, compute_by(g, N_SHIFT_SIGNED, high, bits - 1),
                   compute_by(g, N_SHIFT_SIGNED, dividend, WORD_BITS - 1));
}

/* NULL if it takes a division. */
static Node *quotient_by_number(Graph *g, Node *dividend, int64_t divisor, bool is_signed)
{
    bool has_no_sign = (int64_t)dividend->zeros < 0;
    if (divisor <= 0 || (!is_signed && !has_no_sign && divisor % 2 && divisor > 1))
        return NULL;
    int twos = __builtin_ctzll((uint64_t)divisor);
    if (is_signed && !has_no_sign && divisor > 1 && divisor >> twos == 1) {
        Node *sign = compute_by(g, N_SHIFT_SIGNED, dividend, WORD_BITS - 1);
        Node *rounding = compute_by(g, N_SHIFT_RIGHT, sign, WORD_BITS - twos);
        return compute_by(g, N_SHIFT_SIGNED, compute(g, N_ADD, dividend, rounding), twos);
    }
    if (divisor >> twos == 1)
        return compute_by(g, N_SHIFT_RIGHT, dividend, twos);
    if (is_signed || has_no_sign)
        return quotient_by_product(g, dividend, (uint64_t)divisor, !has_no_sign);
    return quotient_by_product(g, compute_by(g, N_SHIFT_RIGHT, dividend, 1), (uint64_t)divisor / 2,
                               false);
}

static Node *read_division(Graph *g, const Step *step)
{
    bool is_signed = step->opcode == LLVMSDiv || step->opcode == LLVMSRem;
    bool gives_rest = step->opcode == LLVMURem || step->opcode == LLVMSRem;
    unsigned bits = is_signed ? step->to.bits : WORD_BITS;
    Node *a = with_sign(g, step->in[0], bits), *b = with_sign(g, step->in[1], bits);
    if (step->opcode == LLVMURem && b->op == N_NUMBER && __builtin_popcountll(b->ones) == 1)
        return compute_by(g, N_AND, a, (int64_t)(b->ones - 1));
    Node *quotient = b->op == N_NUMBER ? quotient_by_number(g, a, b->number, is_signed) : NULL;
    if (!quotient)
        return on_two_words(g, is_signed ? WIDE_IDIV : WIDE_DIV, gives_rest ? RDX : RAX, a, b);
    return gives_rest ? compute(g, N_SUBTRACT, a, compute(g, N_MULTIPLY, quotient, b)) : quotient;
}

/* Bits */

static Node *read_shift(Graph *g, const Step *step)
{
    Operation op = N_SHIFT_LEFT + (step->opcode - LLVMShl);
    Node *value = op == N_SHIFT_SIGNED ? with_sign(g, step->in[0], step->to.bits) : step->in[0];
    Node *node = node_on(g, op, GIVES_WORD, value, step->in[1]);
    node->number = step->to.bits == WORD_BITS &&
                   (op == N_SHIFT_LEFT ? LLVMGetNSW(step->inst) : LLVMGetExact(step->inst));
    return add_node(g, node);
}

static Node *read_rotation(Graph *g, const Step *step)
{
    Node *word = step->in[0], *back = compute(g, N_SUBTRACT, number_node(g, 0), step->in[2]);
    Node *right = step->opcode == OP_FSHR ? step->in[2] : back;
    Node *left = step->opcode == OP_FSHR ? back : step->in[2];
    give_up_unless(g->assembly, word == step->in[1] && step->to.bits == WORD_BITS);
    if (right->op == N_NUMBER)
        return machine_with_byte(g, RORX, GIVES_WORD, word, NULL, right->ones % WORD_BITS);
    return compute(g, N_OR, compute(g, N_SHIFT_RIGHT, word, right),
                   compute(g, N_SHIFT_LEFT, word, left));
}

static Node *reversed_bits(Graph *g, Node *word)
{
    word = compute(g, N_SWAP_BYTES, word, NULL);
    for (int width = 4; width; width /= 2) {
        int64_t lower = (int64_t)(UINT64_MAX / ((1U << width) + 1));
        Node *down = compute_by(g, N_AND, compute_by(g, N_SHIFT_RIGHT, word, width), lower);
        word = compute(g, N_OR, down,
                       compute_by(g, N_SHIFT_LEFT, compute_by(g, N_AND, word, lower), width));
    }
    return word;
}

static Node *count_bits(Graph *g, uint32_t opcode, Node *word)
{
    Node *count = machine(g, opcode, GIVES_WORD, word, NULL);
    count->zeros = ~(uint64_t)(2 * WORD_BITS - 1);
    return count;
}

static Node *read_extreme(Graph *g, const Step *step)
{
    bool is_signed = step->opcode <= OP_SMIN;
    bool is_max = step->opcode == OP_SMAX || step->opcode == OP_UMAX;
    unsigned bits = is_signed ? step->to.bits : WORD_BITS;
    Node *is_rising = is_less(g, is_signed ? IF_LESS : IF_BELOW, with_sign(g, step->in[0], bits),
                              with_sign(g, step->in[1], bits));
    return select_node(g, is_rising, step->in[is_max], step->in[!is_max]);
}

static Node *read_saturating(Graph *g, const Step *step)
{
    Node *a = step->in[0], *b = step->in[1];
    bool adds = step->opcode == OP_SADD_SAT;
    Node *exact = compute(g, adds ? N_ADD : N_SUBTRACT, a, b);
    if (step->opcode == OP_USUB_SAT)
        return select_node(g, is_less(g, IF_BELOW, a, b), number_node(g, 0), exact);
    give_up_unless(g->assembly, step->to.bits == WORD_BITS);
    Node *limit = compute_by(g, N_XOR, compute_by(g, N_SHIFT_SIGNED, a, WORD_BITS - 1), INT64_MAX);
    return select_node(g, test_nodes(g, adds ? BY_ADDING : BY_SUBTRACTING, IF_OVERFLOW, a, b),
                       limit, exact);
}

static Node *read_comparison(Graph *g, const Step *step)
{
    LLVMIntPredicate predicate = LLVMGetICmpPredicate(step->inst);
    unsigned bits = predicate >= LLVMIntSGT ? step->from.bits : WORD_BITS;
    return test_nodes(g, BY_COMPARING, x86_condition(predicate), with_sign(g, step->in[0], bits),
                      with_sign(g, step->in[1], bits));
}

/* Reals */

/* In each lane, all ones or none. */
static Node *mask_of_reals(Graph *g, LLVMRealPredicate predicate, Node *a, Node *b)
{
    static const uint8_t tests[] = {[LLVMRealPredicateFalse] = 11,
                                    [LLVMRealOEQ] = 0,
                                    [LLVMRealOGT] = 14,
                                    [LLVMRealOGE] = 13,
                                    [LLVMRealOLT] = 1,
                                    [LLVMRealOLE] = 2,
                                    [LLVMRealONE] = 12,
                                    [LLVMRealORD] = 7,
                                    [LLVMRealUNO] = 3,
                                    [LLVMRealUEQ] = 8,
                                    [LLVMRealUGT] = 6,
                                    [LLVMRealUGE] = 5,
                                    [LLVMRealULT] = 9,
                                    [LLVMRealULE] = 10,
                                    [LLVMRealUNE] = 4,
                                    [LLVMRealPredicateTrue] = 15};
    return machine_with_byte(g, (a->yield == GIVES_REAL ? ON_REAL : ON_LANES) | VCMP, a->yield, a,
                             b, tests[predicate]);
}

static Node *compare_reals(Graph *g, LLVMRealPredicate predicate, Node *a, Node *b)
{
    static const struct {
        Condition condition; /* IF_OVERFLOW where no one condition tells */
        bool swaps;
    } opcodes[LLVMRealPredicateTrue + 1] = {
        [LLVMRealOGT] = {IF_ABOVE, false},     [LLVMRealOGE] = {IF_NOT_BELOW, false},
        [LLVMRealOLT] = {IF_ABOVE, true},      [LLVMRealOLE] = {IF_NOT_BELOW, true},
        [LLVMRealULE] = {IF_NOT_ABOVE, false}, [LLVMRealULT] = {IF_BELOW, false},
        [LLVMRealUGE] = {IF_NOT_ABOVE, true},  [LLVMRealUGT] = {IF_BELOW, true},
        [LLVMRealONE] = {IF_NOT_EQUAL, false}, [LLVMRealUEQ] = {IF_EQUAL, false},
        [LLVMRealORD] = {IF_ORDERED, false},   [LLVMRealUNO] = {IF_UNORDERED, false}};
    bool swaps = opcodes[predicate].swaps;
    if (opcodes[predicate].condition != IF_OVERFLOW)
        return test_nodes(g, BY_REALS, opcodes[predicate].condition, swaps ? b : a, swaps ? a : b);
    return masked(g, machine(g, VMOVQ_OUT, GIVES_WORD, mask_of_reals(g, predicate, a, b), NULL), 1);
}

Node *read_real_step(Graph *g, const Step *step)
{
    static const uint8_t arithmetic[] = {
        [LLVMFAdd] = VADD, [LLVMFSub] = VSUB, [LLVMFMul] = VMUL, [LLVMFDiv] = VDIV};
    Node *a = step->in[0], *b = step->in[1];
    bool is_scalar = a->yield == GIVES_REAL;
    uint32_t on = is_scalar ? ON_REAL : ON_LANES;
    uint32_t on_bits = is_scalar ? ON_BYTES | READS_PAST_REAL : ON_LANES;
    if (step->opcode < COUNT_OF(arithmetic) && arithmetic[step->opcode])
        return machine(g, on | arithmetic[step->opcode], a->yield, a, b);
    switch (step->opcode) {
    case LLVMFNeg:
        return machine(g, on_bits | VXOR, a->yield, a, uniform_datum(g, a->yield, INT64_MIN));
    case OP_FABS:
        return machine(g, on_bits | VAND, a->yield, a, uniform_datum(g, a->yield, INT64_MAX));
    case OP_SQRT:
        return machine(g, on | VSQRT, a->yield, a, is_scalar ? a : NULL);
    case LLVMFCmp:
        return (is_scalar ? compare_reals : mask_of_reals)(g, LLVMGetFCmpPredicate(step->inst), a,
                                                           b);
    default:
        return NULL;
    }
}

/* A choice between reals by a comparison of reals needs no branch. */
static Node *read_selection(Reader *r, const Step *step)
{
    LLVMValueRef test = LLVMGetOperand(step->inst, 0);
    if (!step->to.is_real || step->to.lanes || !LLVMIsAFCmpInst(test))
        return select_node(r->g, step->in[0], step->in[1], step->in[2]);
    Node *mask =
        mask_of_reals(r->g, LLVMGetFCmpPredicate(test), node_of(r, LLVMGetOperand(test, 0)),
                      node_of(r, LLVMGetOperand(test, 1)));
    return blend(r->g, mask, step->in[1], step->in[2]);
}

static Node *read_bit_cast(Graph *g, const Step *step)
{
    Node *a = step->in[0];
    if (step->from.is_real == step->to.is_real)
        return a;
    if (a->op == N_MACHINE && a->opcode == (step->to.is_real ? VMOVQ_OUT : VMOVQ_IN) &&
        input(a, 0)->yield != GIVES_LANES)
        return input(a, 0);
    return step->to.is_real ? machine(g, VMOVQ_IN, GIVES_REAL, a, NULL)
                            : machine(g, VMOVQ_OUT, GIVES_WORD, a, NULL);
}

/* A narrow integer may be left with other bits above. */
static Node *read_unmasked(Reader *r, const Step *step)
{
    static const Operation plain[] = {
        [LLVMAdd] = N_ADD, [LLVMSub] = N_SUBTRACT, [LLVMMul] = N_MULTIPLY,
        [LLVMAnd] = N_AND, [LLVMOr] = N_OR,        [LLVMXor] = N_XOR};
    Graph *g = r->g;
    Node *a = step->in[0], *b = step->in[1];
    unsigned unused = WORD_BITS - step->from.bits;
    if (step->opcode == LLVMOr && b->op == N_NUMBER && LLVMGetIsDisjoint(step->inst))
        return compute(g, N_ADD, a, b);
    if (step->opcode < COUNT_OF(plain) && plain[step->opcode])
        return compute(g, plain[step->opcode], a, b);
    switch (step->opcode) {
    case LLVMShl ... LLVMAShr:
        return read_shift(g, step);
    case LLVMUDiv:
    case LLVMSDiv:
    case LLVMURem:
    case LLVMSRem:
        return read_division(g, step);
    case LLVMICmp:
        return read_comparison(g, step);
    case LLVMSelect:
        return read_selection(r, step);
    case LLVMZExt:
    case LLVMTrunc:
    case LLVMPtrToInt:
    case LLVMIntToPtr:
    case LLVMFreeze:
        return a;
    case LLVMSExt:
        return with_sign(g, a, step->from.bits);
    case LLVMBitCast:
        return read_bit_cast(g, step);
    case LLVMSIToFP:
        return machine(g, VCVTSI2SD, GIVES_REAL, zero_node(g, GIVES_REAL),
                       with_sign(g, a, step->from.bits));
    case LLVMFPToSI:
        return machine(g, VCVTTSD2SI, GIVES_WORD, a, NULL);
    case OP_SMAX ... OP_UMIN:
        return read_extreme(g, step);
    case OP_CTPOP:
        return count_bits(g, POPCNT, a);
    case OP_CTTZ:
        return count_bits(g, TZCNT, compute_by(g, N_OR, a, (int64_t)~low_bits(step->from.bits)));
    case OP_CTLZ:
        return compute_by(g, N_SUBTRACT, count_bits(g, LZCNT, a), unused);
    case OP_BSWAP:
        return compute_by(g, N_SHIFT_RIGHT, compute(g, N_SWAP_BYTES, a, NULL), unused);
    case OP_BITREVERSE:
        return compute_by(g, N_SHIFT_RIGHT, reversed_bits(g, a), unused);
    case OP_FSHL:
    case OP_FSHR:
        return read_rotation(g, step);
    case OP_SADD_SAT ... OP_USUB_SAT:
        return read_saturating(g, step);
    default:
        return read_real_step(g, step);
    }
}

Node *read_scalar_step(Reader *r, const Step *step)
{
    Node *result = read_unmasked(r, step);
    give_up_unless(r->g->assembly, result);
    if (!result)
        return zero_node(r->g, step->to.is_real ? GIVES_REAL : GIVES_WORD);
    return (result->zeros | low_bits(step->to.bits)) == UINT64_MAX
               ? result
               : masked(r->g, result, step->to.bits);
}
