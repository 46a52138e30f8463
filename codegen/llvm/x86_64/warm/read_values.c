/* The nodes that stand for LLVM's values. */
#include "codegen/llvm/x86_64/warm/reader.h"

Shape shape_of(Reader *r, LLVMTypeRef type)
{
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    if (kind == LLVMIntegerTypeKind) {
        unsigned bits = LLVMGetIntTypeWidth(type);
        give_up_unless(r->g->assembly, bits <= WORD_BITS || bits == 2 * WORD_BITS);
        return (Shape){.bits = bits};
    }
    if (kind != LLVMVectorTypeKind) {
        give_up_unless(r->g->assembly, kind == LLVMPointerTypeKind || kind == LLVMDoubleTypeKind);
        return (Shape){WORD_BITS, .is_real = kind == LLVMDoubleTypeKind};
    }
    Shape shape = shape_of(r, LLVMGetElementType(type));
    shape.lanes = LLVMGetVectorSize(type);
    bool is_usual = shape.lanes == BYTE_LANES ? shape.bits <= 8
                                              : shape.lanes == LANES / 2 || shape.lanes == LANES ||
                                                    shape.lanes == 2 * LANES;
    give_up_unless(r->g->assembly, is_usual && shape.bits <= WORD_BITS);
    r->g->has_lanes |= shape.lanes != BYTE_LANES;
    return is_usual ? shape : (Shape){WORD_BITS, LANES, false};
}

Yield yield_of(Shape shape)
{
    if (shape.lanes)
        return shape.lanes == BYTE_LANES ? GIVES_BYTES : GIVES_LANES;
    return shape.is_real ? GIVES_REAL : GIVES_WORD;
}

static uint64_t bits_of_constant(Reader *r, LLVMValueRef constant)
{
    if (!LLVMIsAConstantInt(constant)) {
        Scalar scalar = scalar_of(r->g->assembly, constant);
        give_up_unless(r->g->assembly, !scalar.symbol);
        return (uint64_t)scalar.number;
    }
    LLVMTypeRef type = LLVMTypeOf(constant);
    bool is_short = LLVMGetIntTypeWidth(type) <= WORD_BITS ||
                    LLVMConstInt(type, LLVMConstIntGetZExtValue(constant), false) == constant;
    give_up_unless(r->g->assembly, is_short);
    return LLVMConstIntGetZExtValue(constant);
}

static Parts vector_constant(Reader *r, LLVMValueRef constant, Shape shape)
{
    uint64_t words[2 * LANES] = {0};
    for (unsigned lane = 0; lane < shape.lanes; lane++) {
        LLVMValueRef item = LLVMGetAggregateElement(constant, lane);
        give_up_unless(r->g->assembly, item);
        uint64_t bits = item ? bits_of_constant(r, item) : 0;
        bits = shape.bits == 1 ? -bits : bits;
        if (shape.lanes == BYTE_LANES)
            words[lane / WORD_BYTES] |= (bits & UINT8_MAX) << lane % WORD_BYTES * 8;
        else
            words[lane] = bits;
    }
    return (Parts){{datum_node(r->g, yield_of(shape), words),
                    datum_node(r->g, yield_of(shape), words + LANES)}};
}

static Parts parts_of_constant(Reader *r, LLVMValueRef constant)
{
    Graph *g = r->g;
    Shape shape = shape_of(r, LLVMTypeOf(constant));
    if (shape.lanes)
        return vector_constant(r, constant, shape);
    if (shape.is_real)
        return (Parts){
            {datum_node(g, GIVES_REAL, (uint64_t[LANES]){bits_of_constant(r, constant)})}};
    if (LLVMIsAConstantInt(constant) || LLVMIsUndef(constant))
        return (Parts){{number_node(g, (int64_t)bits_of_constant(r, constant)), number_node(g, 0)}};
    Scalar scalar = scalar_of(g->assembly, constant);
    return (Parts){{scalar.symbol ? address_node(g, scalar.symbol, scalar.number)
                                  : number_node(g, scalar.number)}};
}

Parts *note_for_value(Reader *r, LLVMValueRef value)
{
    return pointer_map_note(r->g->arena, &r->values, value, sizeof(Parts));
}

Parts parts_of(Reader *r, LLVMValueRef value)
{
    Parts *parts = note_for_value(r, value);
    if (!parts->part[0])
        *parts = parts_of_constant(r, value);
    return *parts;
}

Node *node_of(Reader *r, LLVMValueRef value)
{
    return parts_of(r, value).part[0];
}
