#include "codegen/llvm/lower/lanes.h"

#include "codegen/ir/range.h"

enum { MAX_WIDTH = 8 };

static LLVMValueRef shuffled(const Vectors *v, LLVMValueRef vector, int first, int step)
{
    LLVMValueRef order[MAX_WIDTH];
    for (unsigned lane = 0; lane < v->width; lane++)
        order[lane] = LLVMConstInt(v->lw->i32, (unsigned)(first + step * (int)lane), false);
    return LLVMBuildShuffleVector(v->lw->builder, vector, LLVMGetPoison(LLVMTypeOf(vector)),
                                  LLVMConstVector(order, v->width), "");
}

LLVMValueRef splat(const Vectors *v, LLVMValueRef scalar)
{
    LLVMValueRef blank = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(scalar), v->width));
    return shuffled(
        v, LLVMBuildInsertElement(v->lw->builder, blank, scalar, constant(v->lw, 0), ""), 0, 0);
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
    return shuffled(v, vector, (int)v->width - 1, -1);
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

LLVMValueRef taken_in(Vectors *v, const Inst *value, LaneKind kind)
{
    Lowering *lw = v->lw;
    Repr repr = repr_of(value->type);
    LLVMValueRef raw = value_as(lw, value, repr);
    if (repr == REPR_WORD)
        raw = raw_from_word(v, raw, kind);
    if (kind != LANES_INTEGER)
        return splat(v, raw);
    LLVMValueRef n = binary_by(lw, LLVMAShr, raw, 1);
    LLVMValueRef modest =
        LLVMBuildSExt(lw->builder, LLVMBuildTrunc(lw->builder, n, lw->i32, ""), lw->i64, "");
    give_up_unless(v, compare(lw, LLVMIntEQ, modest, n));
    return splat(v, modest);
}

LLVMValueRef operand_vector(Vectors *v, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return batch_takes_in(v->batch, value)
               ? taken_in(v, value, operand_lanes(v->batch, user, index).kind)
               : *vector_of(v, value);
}

/* The emitters of lanes.def */

typedef struct {
    Vectors *v;
    Lowering *lw;
    const Inst *inst;
    bool is_on_reals;
    LLVMValueRef a, b;
} Operation;

static LLVMValueRef narrowed(const Operation *o, LLVMValueRef integers)
{
    return LLVMBuildTrunc(o->lw->builder, integers, LLVMVectorType(o->lw->i32, o->v->width), "");
}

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

/* Processors divide only narrow lanes by a constant. */
static LLVMValueRef division(const Operation *o)
{
    give_up_outside(o->v, o->a, (Range){0, UINT32_MAX});
    LLVMValueRef result = binary(o->lw, o->inst->builtin == BI_DIV ? LLVMUDiv : LLVMURem,
                                 narrowed(o, o->a), narrowed(o, o->b));
    return LLVMBuildZExt(o->lw->builder, result, LLVMTypeOf(o->a), "");
}

static LLVMValueRef extreme(const Operation *o)
{
    bool is_max = o->inst->builtin == BI_MAX;
    if (!o->is_on_reals)
        return call_intrinsic(o->lw, is_max ? "llvm.smax" : "llvm.smin", VALUES(o->a, o->b));
    give_up_where(o->v, compare_reals(o->lw, LLVMRealUNO, o->a, o->b));
    return choose(o->lw, compare_reals(o->lw, is_max ? LLVMRealOGT : LLVMRealOLT, o->b, o->a), o->b,
                  o->a);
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

static LLVMValueRef operand_of(const Operation *o, size_t index)
{
    LLVMValueRef vector = operand_vector(o->v, o->inst, index);
    Lanes lanes = operand_lanes(o->v->batch, o->inst, index);
    if (!o->is_on_reals || lanes.kind == LANES_REAL)
        return vector;
    return LLVMBuildSIToFP(
        o->lw->builder, range_is_inside(lanes.range, RANGE_MODEST) ? narrowed(o, vector) : vector,
        LLVMVectorType(o->lw->f64, o->v->width), "");
}

LLVMValueRef operate_on_lanes(Vectors *v, const Inst *inst)
{
    static LLVMValueRef (*const emitters[BI_COUNT])(const Operation *) = {
#define ON_LANES(id, operands, gives_truth, emitter) [BI_##id] = (emitter),
#include "codegen/analysis/lanes.def"
#undef ON_LANES
    };
    const Lanes *lanes = lanes_of(v->batch, inst);
    Operation o = {v, v->lw, inst, .is_on_reals = lanes->is_on_reals};
    o.a = operand_of(&o, 0);
    o.b = inst->uses.count > 1 ? operand_of(&o, 1) : NULL;
    LLVMValueRef result = emitters[inst->builtin](&o);
    if (lanes->kind == LANES_INTEGER && !range_is_inside(lanes->range, RANGE_SMALL))
        give_up_outside(v, result, RANGE_ROOMY);
    return result;
}
