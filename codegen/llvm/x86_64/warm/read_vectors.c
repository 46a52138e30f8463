/* The nodes for operations on vectors. One that AVX2 has no instructions for goes lane by lane. */
#include "codegen/llvm/x86_64/warm/reader.h"

/* For VPERMQ. */
enum { SWAP_HALVES = 0x4e, SWAP_NEIGHBOURS = 0xb1, FROM_LANE_1 = 0x55 };

Node *uniform_datum(Graph *g, Yield yield, uint64_t lane)
{
    return datum_node(g, yield, (uint64_t[LANES]){lane, lane, lane, lane});
}

static Node *on_lanes(Graph *g, uint32_t opcode, Node *a, Node *b)
{
    return machine(g, opcode, GIVES_LANES, a, b);
}

static Node *on_lanes_by(Graph *g, uint32_t opcode, Node *a, uint64_t lane)
{
    return on_lanes(g, opcode, a, uniform_datum(g, GIVES_LANES, lane));
}

static Node *permuted(Graph *g, Node *vector, uint8_t order)
{
    return machine_with_byte(g, VPERMQ, GIVES_LANES, vector, NULL, order);
}

static bool is_all(Graph *g, const Node *vector, uint64_t lane)
{
    return vector->op == N_DATUM && vector == uniform_datum(g, GIVES_LANES, lane);
}

static Node *bitwise(Graph *g, uint32_t opcode, Node *a, Node *b)
{
    uint64_t neutral = opcode == VAND ? UINT64_MAX : 0;
    if (is_all(g, a, neutral) || is_all(g, b, neutral))
        return is_all(g, a, neutral) ? b : a;
    if (opcode != VXOR && (is_all(g, a, ~neutral) || is_all(g, b, ~neutral)))
        return is_all(g, a, ~neutral) ? a : b;
    return machine(g, (a->yield == GIVES_BYTES ? ON_BYTES : ON_LANES) | opcode, a->yield, a, b);
}

static Node *bitwise_by(Graph *g, uint32_t opcode, Node *a, uint64_t lane)
{
    return bitwise(g, opcode, a, uniform_datum(g, a->yield, lane));
}

static Node *narrowed(Graph *g, Node *vector, unsigned bits)
{
    return bitwise_by(g, VAND, vector, low_bits(bits));
}

static uint32_t widening(uint32_t opcode, unsigned bits)
{
    return opcode | (bits == 8 ? 2 : bits == 16 ? 4 : 5);
}

static Node *broadcast(Graph *g, Node *scalar, Shape shape)
{
    if (shape.bits == 1)
        scalar = compute(g, N_SUBTRACT, number_node(g, 0), scalar);
    bool is_bytes = shape.lanes == BYTE_LANES;
    if (scalar->op == N_NUMBER || scalar->op == N_DATUM) {
        uint64_t lane = scalar->op == N_DATUM ? scalar->lanes[0] : scalar->ones;
        return uniform_datum(g, yield_of(shape),
                             is_bytes ? (lane & UINT8_MAX) * (UINT64_MAX / UINT8_MAX) : lane);
    }
    Node *first = shape.is_real ? scalar : machine(g, VMOVQ_IN, GIVES_REAL, scalar, NULL);
    Node *all = machine(g, is_bytes ? VPBROADCASTB : VPBROADCASTQ, yield_of(shape), first, NULL);
    all->is_modest = scalar->is_modest;
    return all;
}

static Node *with_signs(Graph *g, Node *vector, unsigned bits)
{
    if (bits == WORD_BITS || bits == 1)
        return vector;
    if (vector->opcode == VPBROADCASTQ && input(vector, 0)->opcode == VMOVQ_IN)
        return broadcast(g, with_sign(g, input(input(vector, 0), 0), bits),
                         (Shape){WORD_BITS, LANES, false});
    uint64_t sign = UINT64_C(1) << (bits - 1);
    Node *wide = on_lanes_by(g, VPSUBQ, bitwise_by(g, VXOR, vector, sign), sign);
    wide->is_modest = bits <= 32;
    return wide;
}

/* Lanes one by one */

static Node *lane_of(Graph *g, Node *vector, unsigned lane, Shape shape)
{
    give_up_unless(g->assembly, shape.lanes != BYTE_LANES);
    if (shape.is_real)
        return machine_with_byte(g, VPERMQ, GIVES_REAL, vector, NULL, lane * FROM_LANE_1);
    Node *first = lane ? permuted(g, vector, lane * FROM_LANE_1) : vector;
    return masked(g, machine(g, VMOVQ_OUT, GIVES_WORD, first, NULL), shape.bits);
}

/* What `vector` has in its other lanes does not matter if it is NULL. */
static Node *with_lane(Graph *g, Node *vector, unsigned lane, Node *scalar, Shape shape)
{
    if (vector && !lane && is_all(g, vector, 0) && shape.bits > 1 && !shape.is_real)
        return on_lanes(g, VMOVQ_IN, scalar, NULL);
    Node *all = broadcast(g, scalar, shape);
    give_up_unless(g->assembly, !vector || shape.lanes != BYTE_LANES);
    return vector ? machine_with_byte(g, VBLENDPD, GIVES_LANES, vector, all, 1U << lane) : all;
}

static Node *lane_by_lane(Reader *r, const Step *step)
{
    Node *result = NULL;
    for (unsigned lane = 0; lane < LANES && lane < step->to.lanes; lane++) {
        Step one = *step;
        for (unsigned i = 0; i < step->count; i++) {
            Shape shape = shape_of(r, LLVMTypeOf(LLVMGetOperand(step->inst, i)));
            one.in[i] = shape.lanes ? lane_of(r->g, step->in[i], lane, shape) : step->in[i];
        }
        result = with_lane(r->g, result, lane, read_scalar_step(r, &one), step->to);
    }
    return result;
}

/* Operations */

static Node *is_greater(Graph *g, Node *a, Node *b, unsigned bits, bool is_signed)
{
    if (is_signed)
        return on_lanes(g, VPCMPGTQ, with_signs(g, a, bits), with_signs(g, b, bits));
    Node *flipped = b->op == N_DATUM && is_all(g, b, b->lanes[0])
                        ? uniform_datum(g, GIVES_LANES, b->lanes[0] ^ (uint64_t)INT64_MIN)
                        : bitwise_by(g, VXOR, b, INT64_MIN);
    return on_lanes(g, VPCMPGTQ, bitwise_by(g, VXOR, a, INT64_MIN), flipped);
}

static Node *compare_lanes(Graph *g, const Step *step)
{
    Node *a = step->in[0], *b = step->in[1], *mask;
    Condition condition = x86_condition(LLVMGetICmpPredicate(step->inst)), even = condition & ~1U;
    bool is_negated = condition != even;
    if (even == IF_EQUAL) {
        mask = machine(g, a->yield == GIVES_BYTES ? VPCMPEQB : VPCMPEQQ, a->yield, a, b);
    } else {
        bool is_strict = even == IF_LESS || even == IF_BELOW;
        give_up_unless(g->assembly, a->yield != GIVES_BYTES);
        mask =
            is_greater(g, is_strict ? b : a, is_strict ? a : b, step->from.bits, even >= IF_LESS);
        is_negated ^= !is_strict;
    }
    return is_negated ? bitwise_by(g, VXOR, mask, UINT64_MAX) : mask;
}

static Node *multiply_lanes(Graph *g, Node *a, Node *b, unsigned bits)
{
    enum { HALF = WORD_BITS / 2 };
    if (bits <= HALF || (a->is_modest && b->is_modest))
        return on_lanes(g, VPMULDQ, a, b);
    Node *crossed = on_lanes(g, VPADDQ, on_lanes(g, VPMULUDQ, on_lanes_by(g, VPSRLVQ, a, HALF), b),
                             on_lanes(g, VPMULUDQ, a, on_lanes_by(g, VPSRLVQ, b, HALF)));
    return on_lanes(g, VPADDQ, on_lanes(g, VPMULUDQ, a, b), on_lanes_by(g, VPSLLVQ, crossed, HALF));
}

/* The real 1.5 * 2^52, whose last bits count units. */
static const uint64_t UNITS = UINT64_C(0x4338000000000000);

static Node *reals_of_modest(Graph *g, Node *integers)
{
    return on_lanes_by(g, ON_LANES | VSUB, on_lanes_by(g, VPADDQ, integers, UNITS), UNITS);
}

/* Reals divide integers of 32 bits with room to spare. */
static Node *divide_lanes(Graph *g, Node *a, Node *b, bool gives_rest)
{
    enum { TOWARDS_ZERO = 11 };
    Node *ratio = on_lanes(g, ON_LANES | VDIV, reals_of_modest(g, a), reals_of_modest(g, b));
    Node *whole = machine_with_byte(g, VROUNDPD, GIVES_LANES, ratio, NULL, TOWARDS_ZERO);
    Node *quotient = on_lanes_by(g, VPSUBQ, on_lanes_by(g, ON_LANES | VADD, whole, UNITS), UNITS);
    return gives_rest ? on_lanes(g, VPSUBQ, a, on_lanes(g, VPMULUDQ, quotient, b)) : quotient;
}

/* A load that nothing else needs may as well extend the signs. */
static Node *extend_signs(Reader *r, const Step *step)
{
    Node *narrow = step->in[0];
    LLVMValueRef operand = LLVMGetOperand(step->inst, 0);
    if (!LLVMIsALoadInst(operand) || LLVMGetNextUse(LLVMGetFirstUse(operand)) ||
        narrow->opcode != widening(VPMOVZX, step->from.bits))
        return with_signs(r->g, narrow, step->from.bits);
    narrow->opcode = widening(VPMOVSX, step->from.bits);
    narrow->is_modest = true;
    return narrow;
}

/* Those whose result may need narrowing. NULL for any other. */
static Node *integer_arithmetic(Reader *r, const Step *step)
{
    Graph *g = r->g;
    Node *a = step->in[0], *b = step->in[1];
    switch (step->opcode) {
    case LLVMAdd:
    case LLVMSub:
        return on_lanes(g, step->opcode == LLVMAdd ? VPADDQ : VPSUBQ, a, b);
    case LLVMMul:
        return multiply_lanes(g, a, b, step->to.bits);
    case LLVMShl:
    case LLVMLShr:
        return on_lanes(g, step->opcode == LLVMShl ? VPSLLVQ : VPSRLVQ, a, b);
    case LLVMSExt:
        return extend_signs(r, step);
    case LLVMTrunc:
        return a;
    default:
        return NULL;
    }
}

/* NULL if it must go lane by lane. */
static Node *read_part(Reader *r, const Step *step)
{
    Graph *g = r->g;
    Node *a = step->in[0], *b = step->in[1];
    unsigned bits = step->from.bits;
    if (step->opcode >= LLVMAnd && step->opcode <= LLVMXor)
        return bitwise(g,
                       step->opcode == LLVMAnd  ? VAND
                       : step->opcode == LLVMOr ? VOR
                                                : VXOR,
                       a, b);
    if (step->opcode == LLVMICmp && bits > 1)
        return compare_lanes(g, step);
    if (step->to.lanes == BYTE_LANES)
        return NULL;
    switch (step->opcode) {
    case LLVMSelect:
        if (!step->from.lanes)
            return select_node(g, a, b, step->in[2]);
        return is_all(g, a, UINT64_MAX) ? b : blend(g, a, b, step->in[2]);
    case LLVMBitCast:
        return a;
    case LLVMZExt:
        return bits == 1 ? narrowed(g, a, 1) : a;
    case LLVMSIToFP:
        return bits <= 32 ? reals_of_modest(g, with_signs(g, a, bits)) : NULL;
    case LLVMUDiv:
    case LLVMURem:
        return bits <= 32 && bits > 1 ? divide_lanes(g, a, b, step->opcode == LLVMURem) : NULL;
    case OP_SMAX:
    case OP_SMIN:
        return blend(g, is_greater(g, a, b, bits, true), step->in[step->opcode == OP_SMIN],
                     step->in[step->opcode == OP_SMAX]);
    default:
        if (step->from.is_real)
            return read_real_step(g, step);
        Node *wide = step->to.bits > 1 ? integer_arithmetic(r, step) : NULL;
        return wide ? narrowed(g, wide, step->to.bits) : NULL;
    }
}

/* A bit for each lane that is true. */
static Node *bits_of_truths(Graph *g, Parts truths, Shape shape)
{
    uint32_t opcode = shape.lanes == BYTE_LANES ? VPMOVMSKB : VMOVMSKPD;
    Node *bits = number_node(g, 0);
    for (unsigned i = 0; i < part_count(shape); i++) {
        Node *some = machine(g, opcode, GIVES_WORD, truths.part[i], NULL);
        some->zeros = ~low_bits(shape.lanes == BYTE_LANES ? BYTE_LANES : LANES);
        bits = compute(g, N_OR, bits, compute_by(g, N_SHIFT_LEFT, some, i * LANES));
    }
    return masked(g, bits, shape.lanes);
}

Parts read_vector_step(Reader *r, Step step)
{
    Parts result = {0};
    if (step.opcode == LLVMBitCast && step.from.lanes != step.to.lanes) {
        give_up_unless(r->g->assembly, step.from.lanes && step.from.bits == 1 && !step.to.lanes);
        if (!r->g->assembly->has_given_up)
            result.part[0] =
                bits_of_truths(r->g, parts_of(r, LLVMGetOperand(step.inst, 0)), step.from);
        return result;
    }
    for (unsigned part = 0; part < part_count(step.to); part++) {
        for (unsigned i = 0; part && i < step.count; i++)
            if (step.in[i]->yield == GIVES_LANES)
                step.in[i] = parts_of(r, LLVMGetOperand(step.inst, i)).part[part];
        result.part[part] = read_part(r, &step);
        if (!result.part[part])
            result.part[part] = lane_by_lane(r, &step);
    }
    return result;
}

/* Memory */

/* Of a whole part. */
static uint32_t moving(Shape shape, uint32_t direction)
{
    return (shape.lanes == BYTE_LANES || shape.lanes < LANES ? ON_BYTES : ON_LANES) | direction;
}

static bool fills_its_lanes(Shape shape)
{
    return shape.bits == (shape.lanes == BYTE_LANES ? 8 : WORD_BITS);
}

/* Brings the narrow integers together at the start, and gives the instruction that stores them. */
static uint32_t pack_lanes(Graph *g, Node **vector, unsigned bits)
{
    Node *lower_halves = datum_node(g, GIVES_LANES, (uint64_t[LANES]){0x200000000, 0x600000004});
    *vector = on_lanes(g, VPERMD, lower_halves, *vector);
    if (bits == 32)
        return ON_BYTES | VMOV_STORE;
    uint64_t chosen = bits == 8 ? 0x0c080400 : UINT64_C(0x0d0c090805040100);
    *vector = on_lanes_by(g, VPSHUFB, *vector, chosen);
    return bits == 8 ? VMOVD_STORE : ON_REAL | VMOV_STORE;
}

static Parts read_access(Reader *r, LLVMValueRef inst, bool is_load)
{
    Graph *g = r->g;
    LLVMValueRef value = is_load ? inst : LLVMGetOperand(inst, 0);
    Shape shape = shape_of(r, LLVMTypeOf(value));
    Parts parts = is_load ? (Parts){0} : parts_of(r, value);
    give_up_unless(g->assembly, fills_its_lanes(shape) ||
                                    (shape.lanes >= LANES && shape.lanes != BYTE_LANES &&
                                     (shape.bits == 8 || shape.bits == 16 || shape.bits == 32)));
    for (unsigned i = 0; i < part_count(shape); i++) {
        uint32_t opcode = fills_its_lanes(shape) ? moving(shape, is_load ? VMOV_LOAD : VMOV_STORE)
                          : is_load              ? widening(VPMOVZX, shape.bits)
                                                 : pack_lanes(g, &parts.part[i], shape.bits);
        Node *access = is_load ? bare_node(g, N_LOAD, yield_of(shape))
                               : node_on(g, N_STORE, GIVES_NOTHING, parts.part[i], NULL);
        access->opcode = opcode;
        Node *start = node_of(r, LLVMGetOperand(inst, !is_load));
        parts.part[i] =
            add_access(r, inst, access, compute_by(g, N_ADD, start, i * LANES * shape.bits / 8));
    }
    return parts;
}

/* Across lanes */

static unsigned lane_named_by(Reader *r, LLVMValueRef index, Shape shape)
{
    const Node *lane = node_of(r, index);
    give_up_unless(r->g->assembly, lane->op == N_NUMBER && lane->ones < shape.lanes);
    return lane->ones % shape.lanes;
}

/* An undefined vector gets the scalar in all its lanes. */
static Parts read_insertion(Reader *r, LLVMValueRef inst, Shape shape)
{
    Node *scalar = node_of(r, LLVMGetOperand(inst, 1));
    if (LLVMIsUndef(LLVMGetOperand(inst, 0))) {
        Node *all = broadcast(r->g, scalar, shape);
        return (Parts){{all, all}};
    }
    Parts parts = parts_of(r, LLVMGetOperand(inst, 0));
    unsigned lane = lane_named_by(r, LLVMGetOperand(inst, 2), shape), part = lane / LANES % 2;
    parts.part[part] = with_lane(r->g, parts.part[part], lane % LANES, scalar, shape);
    return parts;
}

static Parts read_shuffle(Reader *r, LLVMValueRef inst, Shape shape)
{
    LLVMValueRef source = LLVMGetOperand(inst, 0);
    Parts from = parts_of(r, source), result = {0};
    give_up_unless(r->g->assembly,
                   LLVMTypeOf(source) == LLVMTypeOf(inst) && LLVMIsUndef(LLVMGetOperand(inst, 1)));
    if (LLVMIsAInsertElementInst(source) && LLVMIsUndef(LLVMGetOperand(source, 0)))
        return from;
    give_up_unless(r->g->assembly, shape.lanes != BYTE_LANES);
    for (unsigned part = 0; part < part_count(shape) && !r->g->assembly->has_given_up; part++) {
        unsigned order = 0, first = (unsigned)LLVMGetMaskValue(inst, part * LANES) % shape.lanes;
        for (unsigned lane = 0; lane < LANES && lane < shape.lanes; lane++) {
            unsigned chosen = (unsigned)LLVMGetMaskValue(inst, part * LANES + lane) % shape.lanes;
            give_up_unless(r->g->assembly, chosen / LANES == first / LANES);
            order |= chosen % LANES << 2 * lane;
        }
        result.part[part] = permuted(r->g, from.part[first / LANES], order);
        result.part[part]->is_modest = from.part[first / LANES]->is_modest;
    }
    return result;
}

/* The lane as a word. One that was worked out alone need not go through the vector. */
static Node *lane_as_it_was(Graph *g, Node *vector, unsigned lane, Shape shape)
{
    while (vector->opcode == VBLENDPD)
        vector = input(vector, vector->number >> lane & 1);
    bool is_known = vector->opcode == VPBROADCASTQ && input(vector, 0)->opcode == VMOVQ_IN;
    return is_known ? input(input(vector, 0), 0) : lane_of(g, vector, lane, shape);
}

static Node *sum_of_lanes(Graph *g, Parts parts, Shape shape)
{
    Node *sum = number_node(g, 0);
    for (unsigned lane = 0; lane < shape.lanes; lane++)
        sum = compute(g, N_ADD, lane_as_it_was(g, parts.part[lane / LANES], lane % LANES, shape),
                      sum);
    return masked(g, sum, shape.bits);
}

static Node *read_reduction(Graph *g, Parts parts, Shape shape, uint32_t opcode)
{
    if (shape.bits == 1 && opcode != VPADDQ)
        return test_nodes(g, BY_COMPARING, IF_NOT_EQUAL, bits_of_truths(g, parts, shape),
                          number_node(g, 0));
    if (opcode == VPADDQ && parts.part[0]->opcode == VBLENDPD)
        return sum_of_lanes(g, parts, shape);
    Node *all = parts.part[0];
    if (part_count(shape) > 1)
        all = on_lanes(g, opcode, all, parts.part[1]);
    if (shape.lanes >= LANES)
        all = on_lanes(g, opcode, all, permuted(g, all, SWAP_HALVES));
    return lane_of(g, on_lanes(g, opcode, all, permuted(g, all, SWAP_NEIGHBOURS)), 0, shape);
}

Parts read_vector_instruction(Reader *r, LLVMValueRef inst, unsigned opcode)
{
    if (opcode == LLVMLoad || opcode == LLVMStore)
        return read_access(r, inst, opcode == LLVMLoad);
    Shape shape = shape_of(r, LLVMTypeOf(LLVMGetOperand(inst, 0)));
    Parts parts = parts_of(r, LLVMGetOperand(inst, 0));
    if (r->g->assembly->has_given_up)
        return parts;
    if (opcode == LLVMInsertElement)
        return read_insertion(r, inst, shape);
    if (opcode == LLVMShuffleVector)
        return read_shuffle(r, inst, shape);
    if (opcode != LLVMExtractElement)
        return (Parts){{read_reduction(r->g, parts, shape,
                                       opcode == OP_REDUCE_ADD ? VPADDQ : ON_LANES | VOR)}};
    unsigned lane = lane_named_by(r, LLVMGetOperand(inst, 1), shape);
    return (Parts){{lane_of(r->g, parts.part[lane / LANES % 2], lane % LANES, shape)}};
}
