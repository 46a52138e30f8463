#include "codegen/llvm/lower/lanes.h"

#include "codegen/builtins/effects.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/numbers.h"

enum { MAX_WIDTH = 8 };

LLVMValueRef exchanged(const Vectors *v, LLVMValueRef vector, unsigned flipped)
{
    LLVMValueRef order[MAX_WIDTH];
    for (unsigned lane = 0; lane < v->width; lane++)
        order[lane] = LLVMConstInt(v->lw->i32, lane ^ flipped, false);
    return LLVMBuildShuffleVector(v->lw->builder, vector, LLVMGetPoison(LLVMTypeOf(vector)),
                                  LLVMConstVector(order, v->width), "");
}

LLVMValueRef splat(const Vectors *v, LLVMValueRef scalar)
{
    return in_all_lanes(v->lw, scalar, v->width);
}

LLVMValueRef splat_of(const Vectors *v, int64_t n)
{
    return splat(v, constant(v->lw, (uint64_t)n));
}

LLVMValueRef splat_truth(const Vectors *v, bool truth)
{
    return splat(v, LLVMConstInt(v->lw->i1, truth, false));
}

LLVMValueRef counting_from(const Vectors *v, LLVMValueRef first)
{
    LLVMValueRef numbers[MAX_WIDTH];
    for (unsigned lane = 0; lane < v->width; lane++)
        numbers[lane] = constant(v->lw, lane);
    return binary(v->lw, LLVMAdd, splat(v, first), LLVMConstVector(numbers, v->width));
}

LLVMValueRef reversed(const Vectors *v, LLVMValueRef vector)
{
    return exchanged(v, vector, v->width - 1);
}

void give_up_where(Vectors *v, LLVMValueRef lanes)
{
    v->failed = binary(v->lw, LLVMOr, v->failed, binary(v->lw, LLVMAnd, v->active, lanes));
}

void give_up_outside(Vectors *v, LLVMValueRef integers, Range range)
{
    give_up_where(v, compare(v->lw, LLVMIntUGT,
                             binary(v->lw, LLVMSub, integers, splat_of(v, range.low)),
                             splat_of(v, range.high - range.low)));
}

void give_up_unless(Vectors *v, LLVMValueRef condition)
{
    v->is_allowed = binary(v->lw, LLVMAnd, v->is_allowed, condition);
}

/* Without a branch, so that LLVM can move it out of the loop. */
static LLVMValueRef raw_from_word(Vectors *v, LLVMValueRef word, LaneKind kind)
{
    Lowering *lw = v->lw;
    uint32_t wanted = kind == LANES_INTEGER ? AS_SMALL : kind == LANES_REAL ? AS_REAL : AS_BOOLEAN;
    give_up_unless(v, has_encoding(lw, word, encodings_of_kinds(TY_ANY), wanted));
    return kind == LANES_REAL
               ? decode_real(lw, word)
               : convert(lw, word, REPR_WORD, kind == LANES_INTEGER ? REPR_INTEGER : REPR_BOOLEAN);
}

static LLVMValueRef raw_from_number(Vectors *v, LLVMValueRef number, const Type *type,
                                    LaneKind kind)
{
    Lowering *lw = v->lw;
    uint32_t wanted =
        (kind == LANES_INTEGER ? 0 : AS_ANY_REAL) | (kind == LANES_REAL ? 0 : AS_SMALL);
    give_up_unless(v, has_encoding(lw, word_of_like_kind(lw, number, REPR_NUMBER),
                                   encodings_of(type), wanted));
    return kind == LANES_INTEGER ? convert(lw, number, REPR_NUMBER, REPR_INTEGER) : number;
}

LLVMValueRef taken_in(Vectors *v, const Inst *value, LaneKind kind)
{
    Lowering *lw = v->lw;
    Repr repr = working_repr(value);
    LLVMValueRef raw = value_as(lw, value, repr), is_held;
    if (kind == LANES_PAIR) {
        give_up_unless(v, has_tag(lw, raw, UINT8_MAX, TAG_PAIR));
        return splat(v, raw);
    }
    if (repr == REPR_NUMBER) {
        raw = raw_from_number(v, raw, value->type, kind);
    } else if (repr == REPR_WORD && kind == LANES_NUMBER) {
        raw = number_of_word(lw, raw, value->type, false, &is_held);
        give_up_unless(v, is_held);
    } else if (repr == REPR_WORD) {
        raw = raw_from_word(v, raw, kind);
    }
    if (kind != LANES_INTEGER)
        return splat(v, raw);
    LLVMValueRef n = binary_by(lw, LLVMAShr, raw, 1);
    LLVMValueRef modest =
        LLVMBuildSExt(lw->builder, LLVMBuildTrunc(lw->builder, n, lw->i32, ""), lw->i64, "");
    give_up_unless(v, compare(lw, LLVMIntEQ, modest, n));
    return splat(v, modest);
}

static Mixture *mixture_of(const Vectors *v, const Inst *inst)
{
    return &v->mixtures[inst->id - v->batch->views->first_id];
}

LLVMValueRef operand_vector(Vectors *v, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return batch_takes_in(v->batch, value)
               ? taken_in(v, value, operand_lanes(v->batch, user, index).kind)
               : *vector_of(v, value);
}

/* Mixtures. With the exponent of 2^51 in place of its own, a disguised word is a real that counts
 * halves. */

static const uint64_t TO_HALVES = (DISGUISE >> 52 ^ (1023 + 51)) << 52;
static const double ZERO_IN_HALVES = 0x1p51 + (double)(DISGUISE << 12 >> 13) + 0.5;

static LLVMValueRef splat_real(const Vectors *v, double real)
{
    return splat(v, LLVMConstReal(v->lw->f64, real));
}

static LLVMValueRef cast_lanes(const Vectors *v, LLVMValueRef vector, LLVMTypeRef lane)
{
    return LLVMBuildBitCast(v->lw->builder, vector, LLVMVectorType(lane, v->width), "");
}

static LLVMValueRef with_other_exponent(const Vectors *v, LLVMValueRef reals)
{
    Lowering *lw = v->lw;
    return cast_lanes(
        v, binary(lw, LLVMXor, cast_lanes(v, reals, lw->i64), splat_of(v, (int64_t)TO_HALVES)),
        lw->f64);
}

static LLVMValueRef words_in(const Vectors *v, LLVMValueRef numbers, uint64_t more)
{
    return binary(v->lw, LLVMAdd, cast_lanes(v, numbers, v->lw->i64),
                  splat_of(v, (int64_t)(more - DISGUISE)));
}

static LLVMValueRef are_disguised(const Vectors *v, LLVMValueRef numbers)
{
    return compare(v->lw, LLVMIntULT, words_in(v, numbers, DISGUISE_REACH),
                   splat_of(v, 2 * DISGUISE_REACH));
}

static Mixture mixture_in(const Vectors *v, LLVMValueRef numbers)
{
    LLVMValueRef integers = are_disguised(v, numbers);
    LLVMValueRef whole =
        binary(v->lw, LLVMFSub, with_other_exponent(v, numbers), splat_real(v, ZERO_IN_HALVES));
    return (Mixture){choose(v->lw, integers, whole, numbers), integers};
}

static LLVMValueRef among_reals(const Vectors *v, Mixture m)
{
    LLVMValueRef halves = binary(v->lw, LLVMFAdd, m.reals, splat_real(v, ZERO_IN_HALVES));
    return choose(v->lw, m.integers, with_other_exponent(v, halves), m.reals);
}

static LLVMValueRef narrowed_lanes(const Vectors *v, LLVMValueRef integers)
{
    return LLVMBuildTrunc(v->lw->builder, integers, LLVMVectorType(v->lw->i32, v->width), "");
}

static Mixture operand_mixture(Vectors *v, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    LLVMValueRef vector = operand_vector(v, user, index);
    Lanes lanes = operand_lanes(v->batch, user, index);
    if (lanes.kind == LANES_REAL)
        return (Mixture){vector, splat_truth(v, false)};
    if (lanes.kind == LANES_NUMBER) {
        bool is_known = !batch_takes_in(v->batch, value) && mixture_of(v, value)->reals;
        return is_known ? *mixture_of(v, value) : mixture_in(v, vector);
    }
    if (range_is_inside(lanes.range, RANGE_MODEST))
        vector = narrowed_lanes(v, vector);
    return (Mixture){
        LLVMBuildSIToFP(v->lw->builder, vector, LLVMVectorType(v->lw->f64, v->width), ""),
        splat_truth(v, true)};
}

LLVMValueRef operand_among_reals(Vectors *v, const Inst *user, size_t index)
{
    LLVMValueRef vector = operand_vector(v, user, index);
    Lanes lanes = operand_lanes(v->batch, user, index);
    if (lanes.kind != LANES_INTEGER)
        return vector;
    if (user->op != IR_PHI && !range_is_inside(lanes.range, RANGE_MODEST))
        give_up_outside(v, vector, RANGE_MODEST);
    LLVMValueRef twice = binary(v->lw, LLVMAdd, vector, vector);
    return cast_lanes(v, binary(v->lw, LLVMAdd, twice, splat_of(v, (int64_t)DISGUISE + 1)),
                      v->lw->f64);
}

LLVMValueRef from_among_reals(Vectors *v, LLVMValueRef numbers, LaneKind kind)
{
    if (kind == LANES_NUMBER)
        return numbers;
    LLVMValueRef integers = are_disguised(v, numbers);
    give_up_where(v, kind == LANES_REAL ? integers : negation(v->lw, integers));
    if (kind == LANES_REAL)
        return numbers;
    LLVMValueRef halves = binary(v->lw, LLVMLShr, words_in(v, numbers, 0), splat_of(v, 1));
    return LLVMBuildSExt(v->lw->builder, narrowed_lanes(v, halves), LLVMTypeOf(halves), "");
}

/* Pairs */

static LLVMValueRef lanes_by(const Vectors *v, LLVMOpcode op, LLVMValueRef lanes, int64_t n)
{
    return binary(v->lw, op, lanes, splat_of(v, n));
}

static int64_t place_in_pair(size_t index)
{
    return 64 - (int64_t)(index + 1) * PAIR_ITEM_BITS;
}

LLVMValueRef as_pairs(Vectors *v, LLVMValueRef words)
{
    give_up_where(v, compare(v->lw, LLVMIntNE, lanes_by(v, LLVMAnd, words, UINT8_MAX),
                             splat_of(v, TAG_PAIR)));
    return words;
}

static LLVMValueRef part_of_pairs(Vectors *v, LLVMValueRef pairs, size_t index)
{
    LLVMValueRef biased = lanes_by(v, LLVMAnd, lanes_by(v, LLVMLShr, pairs, place_in_pair(index)),
                                   RANGE_IN_PAIR.high - RANGE_IN_PAIR.low);
    return lanes_by(v, LLVMAdd, biased, RANGE_IN_PAIR.low);
}

static LLVMValueRef packed_pairs(Vectors *v, const Inst *literal)
{
    LLVMValueRef pairs = splat_of(v, TAG_PAIR);
    for (size_t i = 0; i < 2; i++) {
        LLVMValueRef item = operand_vector(v, literal, i);
        if (!range_is_inside(operand_lanes(v->batch, literal, i).range, RANGE_IN_PAIR))
            give_up_outside(v, item, RANGE_IN_PAIR);
        LLVMValueRef biased = lanes_by(v, LLVMSub, item, RANGE_IN_PAIR.low);
        pairs = binary(v->lw, LLVMOr, pairs, lanes_by(v, LLVMShl, biased, place_in_pair(i)));
    }
    return pairs;
}

/* The emitters of lanes.def */

typedef struct {
    Vectors *v;
    Lowering *lw;
    const Inst *inst;
    bool is_on_reals;
    LLVMValueRef a, b;
} Operation;

static LLVMValueRef arithmetic(const Operation *o)
{
    static const LLVMOpcode opcodes[BI_COUNT][2] = {
        [BI_ADD] = {LLVMAdd, LLVMFAdd},
        [BI_ACCUMULATE] = {LLVMAdd, LLVMFAdd},
        [BI_SUBTRACT] = {LLVMSub, LLVMFSub},
        [BI_MULTIPLY] = {LLVMMul, LLVMFMul},
        [BI_DIVIDE] = {[true] = LLVMFDiv},
        [BI_CLASSIC_DIVIDE] = {[true] = LLVMFDiv},
        [BI_BIT_AND] = {LLVMAnd},
        [BI_BIT_OR] = {LLVMOr},
        [BI_BIT_XOR] = {LLVMXor},
        [BI_AND] = {LLVMAnd},
        [BI_OR] = {LLVMOr},
    };
    return binary(o->lw, opcodes[o->inst->builtin][o->is_on_reals], o->a, o->b);
}

static LLVMValueRef square(const Operation *o)
{
    return binary(o->lw, LLVMMul, o->a, o->a);
}

/* Processors divide only narrow lanes by a constant. */
static LLVMValueRef division(const Operation *o)
{
    give_up_outside(o->v, o->a, (Range){0, UINT32_MAX});
    LLVMValueRef result = binary(o->lw, o->inst->builtin == BI_DIV ? LLVMUDiv : LLVMURem,
                                 narrowed_lanes(o->v, o->a), narrowed_lanes(o->v, o->b));
    return LLVMBuildZExt(o->lw->builder, result, LLVMTypeOf(o->a), "");
}

static LLVMValueRef second_wins(const Operation *o)
{
    return compare_reals(o->lw, o->inst->builtin == BI_MAX ? LLVMRealOGT : LLVMRealOLT, o->b, o->a);
}

static LLVMValueRef extreme(const Operation *o)
{
    bool is_max = o->inst->builtin == BI_MAX;
    if (!o->is_on_reals)
        return call_intrinsic(o->lw, is_max ? "llvm.smax" : "llvm.smin", VALUES(o->a, o->b));
    give_up_where(o->v, compare_reals(o->lw, LLVMRealUNO, o->a, o->b));
    return choose(o->lw, second_wins(o), o->b, o->a);
}

static LLVMValueRef negative(const Operation *o)
{
    return o->is_on_reals               ? LLVMBuildFNeg(o->lw->builder, o->a, "")
           : o->inst->builtin == BI_NOT ? LLVMBuildNot(o->lw->builder, o->a, "")
                                        : LLVMBuildNeg(o->lw->builder, o->a, "");
}

static LLVMValueRef absolute(const Operation *o)
{
    return o->is_on_reals ? call_intrinsic(o->lw, "llvm.fabs", VALUES(o->a))
                          : call_intrinsic(o->lw, "llvm.smax", VALUES(o->a, negative(o)));
}

static LLVMValueRef square_root(const Operation *o)
{
    give_up_where(o->v, compare_reals(o->lw, LLVMRealULT, o->a, LLVMConstNull(LLVMTypeOf(o->a))));
    return call_intrinsic(o->lw, "llvm.sqrt", VALUES(o->a));
}

static LLVMValueRef unchanged(const Operation *o)
{
    return o->a;
}

static LLVMValueRef comparison(const Operation *o)
{
    Predicates how = predicates_of(o->inst->builtin);
    return o->is_on_reals ? compare_reals(o->lw, how.on_reals, o->a, o->b)
                          : compare(o->lw, how.on_integers, o->a, o->b);
}

static LLVMValueRef parity(const Operation *o)
{
    return compare(o->lw, LLVMIntEQ, binary(o->lw, LLVMAnd, o->a, splat_of(o->v, 1)),
                   splat_of(o->v, o->inst->builtin == BI_ODD));
}

static LLVMValueRef falsehood(const Operation *o)
{
    return splat_truth(o->v, false);
}

static LLVMValueRef (*const emitters[BI_COUNT])(const Operation *) = {
#define ON_LANES(id, operands, gives_truth, emitter) [BI_##id] = (emitter),
#include "codegen/analysis/lanes.def"
#undef ON_LANES
};

/* Reals do the work of integers exactly, if the result has 32 bits and is not made -0.0. */
static LLVMValueRef mixed_result(const Operation *o, Mixture result)
{
    Vectors *v = o->v;
    LLVMValueRef size = call_intrinsic(o->lw, "llvm.fabs", 1, &result.reals);
    give_up_where(v, binary(o->lw, LLVMAnd, result.integers,
                            compare_reals(o->lw, LLVMRealOGT, size, splat_real(v, INT32_MAX))));
    if (o->inst->builtin == BI_MULTIPLY || o->inst->builtin == BI_NEGATE)
        result.reals =
            choose(o->lw, result.integers, binary(o->lw, LLVMFAdd, result.reals, splat_real(v, 0)),
                   result.reals);
    *mixture_of(v, o->inst) = result;
    return among_reals(v, result);
}

static LLVMValueRef operate_on_reals(Operation *o, const Lanes *lanes)
{
    Mixture a = operand_mixture(o->v, o->inst, 0);
    Mixture b = o->inst->uses.count > 1 ? operand_mixture(o->v, o->inst, 1) : a;
    o->a = a.reals;
    o->b = b.reals;
    Mixture result = {emitters[o->inst->builtin](o),
                      emitters[o->inst->builtin] == extreme
                          ? choose(o->lw, second_wins(o), b.integers, a.integers)
                          : binary(o->lw, LLVMAnd, a.integers, b.integers)};
    if (lanes->needs_a_real && !LLVMIsNull(a.integers) && !LLVMIsNull(b.integers))
        give_up_where(o->v, result.integers);
    return lanes->kind == LANES_NUMBER ? mixed_result(o, result) : result.reals;
}

/* Lanes that are seen to have 32 bits are multiplied in one step. */
static LLVMValueRef limited(Vectors *v, const Inst *user, size_t index, LLVMValueRef integers)
{
    Range limit = limit_of_operands(user);
    if (range_is_inside(operand_lanes(v->batch, user, index).range, limit))
        return integers;
    give_up_outside(v, integers, limit);
    return range_is_inside(limit, RANGE_MODEST)
               ? LLVMBuildSExt(v->lw->builder, narrowed_lanes(v, integers), LLVMTypeOf(integers),
                               "")
               : integers;
}

LLVMValueRef operate_on_lanes(Vectors *v, const Inst *inst)
{
    const Lanes *lanes = lanes_of(v->batch, inst);
    Operation o = {v, v->lw, inst, .is_on_reals = lanes->is_on_reals};
    size_t index;
    if (inst->op == IR_TUPLE)
        return packed_pairs(v, inst);
    if (ir_record_of(inst, &index))
        return part_of_pairs(v, operand_vector(v, inst, 0), index);
    if (lanes->is_on_reals)
        return operate_on_reals(&o, lanes);
    o.a = operand_vector(v, inst, 0);
    o.b = inst->uses.count > 1 ? operand_vector(v, inst, 1) : NULL;
    if (lanes->limits_operands) {
        o.a = limited(v, inst, 0, o.a);
        o.b = o.b ? limited(v, inst, 1, o.b) : NULL;
    }
    LLVMValueRef result = emitters[inst->builtin](&o);
    if (lanes->kind == LANES_INTEGER && !range_is_inside(lanes->range, RANGE_SMALL))
        give_up_outside(v, result, RANGE_ROOMY);
    return result;
}
