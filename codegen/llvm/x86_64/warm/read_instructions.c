/* Reads accesses to memory and calls, and hands operations on to those who read them. */
#include <string.h>

#include "codegen/llvm/x86_64/warm/reader.h"

static Parts only(Node *node)
{
    return (Parts){{node}};
}

/* The type just below the root, which covers those below itself. */
static LLVMValueRef widest_type(LLVMValueRef type)
{
    LLVMValueRef parts[3];
    LLVMGetMDNodeOperands(type, parts);
    return LLVMGetMDNodeNumOperands(parts[1]) == COUNT_OF(parts) ? widest_type(parts[1]) : type;
}

static uint8_t *note_for_sort(Reader *r, LLVMValueRef key)
{
    return pointer_map_note(r->g->arena, &r->sorts, key, sizeof(uint8_t));
}

/* Sorts that find no number of their own share the last. */
static uint8_t sort_of(Reader *r, LLVMValueRef inst)
{
    LLVMValueRef tag = LLVMGetMetadata(inst, r->tbaa_kind), parts[4];
    if (!tag)
        return ANY_SORT;
    uint8_t *sort = note_for_sort(r, tag);
    if (!*sort) {
        LLVMGetMDNodeOperands(tag, parts);
        uint8_t *widest = note_for_sort(r, widest_type(parts[0]));
        if (!*widest)
            *widest = r->sort_count += r->sort_count + 1 < MOST_SORTS;
        *sort = *widest;
    }
    return *sort;
}

Node *add_access(Reader *r, LLVMValueRef inst, Node *access, Node *address)
{
    give_up_unless(r->g->assembly, LLVMGetOrdering(inst) == LLVMAtomicOrderingNotAtomic);
    add_input(r->g, access, address);
    access->sort = sort_of(r, inst);
    access->is_volatile = LLVMGetVolatile(inst);
    return add_node(r->g, access);
}

static Node *read_access(Reader *r, LLVMValueRef inst, LLVMValueRef value, Shape shape)
{
    bool is_load = value == inst;
    Node *access = is_load ? bare_node(r->g, N_LOAD, yield_of(shape))
                           : node_on(r->g, N_STORE, GIVES_NOTHING, node_of(r, value), NULL);
    if (shape.is_real) {
        access->opcode = ON_REAL | (is_load ? VMOV_LOAD : VMOV_STORE);
    } else {
        access->bytes = (bits_of(r->g->assembly, value) + 7) / 8;
        access->zeros = ~low_bits(shape.bits);
    }
    return add_access(r, inst, access, node_of(r, LLVMGetOperand(inst, !is_load)));
}

static Node *read_local(Reader *r, LLVMValueRef inst)
{
    Assembly *a = r->g->assembly;
    give_up_unless(a, is_number(node_of(r, LLVMGetOperand(inst, 0)), 1));
    uint32_t bytes = LLVMABISizeOfType(a->layout, LLVMGetAllocatedType(inst));
    return address_node(r->g, NULL, take_room(r->g, bytes, LLVMGetAlignment(inst)));
}

static Node *read_address(Reader *r, LLVMValueRef inst)
{
    int64_t stride = stride_of(r->g->assembly, inst);
    if (r->g->assembly->has_given_up)
        return NULL;
    Node *index = node_of(r, LLVMGetOperand(inst, 1));
    Node *offset = stride == 1 ? index : compute_by(r->g, N_MULTIPLY, index, stride);
    return compute(r->g, N_ADD, node_of(r, LLVMGetOperand(inst, 0)), offset);
}

static bool is_pair_of_words(LLVMTypeRef type)
{
    LLVMTypeRef word = LLVMInt64TypeInContext(LLVMGetTypeContext(type));
    return LLVMGetTypeKind(type) == LLVMStructTypeKind && LLVMCountStructElementTypes(type) == 2 &&
           LLVMStructGetTypeAtIndex(type, 0) == word && LLVMStructGetTypeAtIndex(type, 1) == word;
}

static Parts read_call(Reader *r, LLVMValueRef inst)
{
    Graph *g = r->g;
    give_up_unless(g->assembly, LLVMGetInstructionCallConv(inst) == LLVMCCallConv);
    Node *call = node_on(g, N_CALL, GIVES_NOTHING, node_of(r, LLVMGetCalledValue(inst)), NULL);
    for (unsigned i = 0, count = LLVMGetNumArgOperands(inst); i < count; i++) {
        bits_of(g->assembly, LLVMGetOperand(inst, i));
        add_input(g, call, node_of(r, LLVMGetOperand(inst, i)));
    }
    call->sort = sort_of(r, inst);
    add_node(g, call);
    if (LLVMGetTypeKind(LLVMTypeOf(inst)) == LLVMVoidTypeKind)
        return only(call);
    call->yield = is_real(inst) ? GIVES_REAL : GIVES_WORD;
    if (is_pair_of_words(LLVMTypeOf(inst)))
        return (Parts){{call, add_node(g, bare_node(g, N_SECOND, GIVES_WORD))}};
    return only(masked(g, call, bits_of(g->assembly, inst)));
}

static Intrinsic intrinsic_named(const char *name)
{
    static const char *const names[OP_UNKNOWN] = {
        [OP_SMAX] = "smax.",
        [OP_SMIN] = "smin.",
        [OP_UMAX] = "umax.",
        [OP_UMIN] = "umin.",
        [OP_CTPOP] = "ctpop.",
        [OP_CTTZ] = "cttz.",
        [OP_CTLZ] = "ctlz.",
        [OP_BSWAP] = "bswap.",
        [OP_BITREVERSE] = "bitreverse.",
        [OP_FSHL] = "fshl.",
        [OP_FSHR] = "fshr.",
        [OP_SADD_SAT] = "sadd.sat.",
        [OP_SSUB_SAT] = "ssub.sat.",
        [OP_USUB_SAT] = "usub.sat.",
        [OP_FABS] = "fabs.",
        [OP_SQRT] = "sqrt.",
        [OP_SADD_OVERFLOW] = "sadd.with.overflow.i64",
        [OP_SSUB_OVERFLOW] = "ssub.with.overflow.i64",
        [OP_SMUL_OVERFLOW] = "smul.with.overflow.i64",
        [OP_REDUCE_ADD] = "vector.reduce.add.",
        [OP_REDUCE_OR] = "vector.reduce.or.",
        [OP_PREFETCH] = "prefetch.",
        [OP_TRAP] = "trap",
    };
    Intrinsic found = OP_SMAX;
    while (found < OP_UNKNOWN &&
           strncmp(name + strlen("llvm."), names[found], strlen(names[found])) != 0)
        found++;
    return found;
}

static unsigned opcode_of_call(Reader *r, LLVMValueRef call)
{
    LLVMValueRef callee = LLVMGetCalledValue(call);
    if (!LLVMIsAFunction(callee) || !LLVMGetIntrinsicID(callee))
        return LLVMCall;
    Intrinsic *known = pointer_map_note(r->g->arena, &r->intrinsics, callee, sizeof *known);
    size_t length;
    if (!*known)
        *known = intrinsic_named(LLVMGetValueName2(callee, &length));
    return *known;
}

static Parts read_checked(Reader *r, LLVMValueRef inst, Test test)
{
    Node *a = node_of(r, LLVMGetOperand(inst, 0)), *b = node_of(r, LLVMGetOperand(inst, 1));
    bool is_swapped = test != BY_SUBTRACTING && a->op == N_NUMBER;
    Node *result = node_on(r->g, N_CHECKED, GIVES_WORD, is_swapped ? b : a, is_swapped ? a : b);
    result->test = test;
    add_node(r->g, result);
    return (Parts){
        {result, test_nodes(r->g, test, IF_OVERFLOW, input(result, 0), input(result, 1))}};
}

/* Integers of 128 bits only hold products. */
static Parts read_double_word(Reader *r, const Step *step)
{
    Graph *g = r->g;
    Parts a = parts_of(r, LLVMGetOperand(step->inst, 0));
    Parts b = step->count > 1 ? parts_of(r, LLVMGetOperand(step->inst, 1)) : a;
    if (step->opcode == LLVMZExt)
        return (Parts){{a.part[0], number_node(g, 0)}};
    if (step->opcode == LLVMTrunc)
        return only(masked(g, a.part[0], step->to.bits));
    if (step->opcode == LLVMLShr && is_number(b.part[0], WORD_BITS))
        return (Parts){{a.part[1], number_node(g, 0)}};
    if (step->opcode == LLVMXor)
        return (Parts){
            {compute(g, N_XOR, a.part[0], b.part[0]), compute(g, N_XOR, a.part[1], b.part[1])}};
    give_up_unless(g->assembly,
                   step->opcode == LLVMMul && is_number(a.part[1], 0) && is_number(b.part[1], 0));
    return (Parts){
        {compute(g, N_MULTIPLY, a.part[0], b.part[0]), high_product(g, a.part[0], b.part[0])}};
}

static Parts read_operation(Reader *r, LLVMValueRef inst, unsigned opcode)
{
    Step step = {inst, opcode, .to = shape_of(r, LLVMTypeOf(inst)),
                 .count = LLVMGetNumOperands(inst) - (opcode >= OP_SMAX)};
    give_up_unless(r->g->assembly,
                   step.count && step.count <= MOST_OPERANDS && opcode != OP_UNKNOWN);
    if (r->g->assembly->has_given_up)
        return only(NULL);
    step.from = shape_of(r, LLVMTypeOf(LLVMGetOperand(inst, 0)));
    for (unsigned i = 0; i < step.count; i++)
        step.in[i] = node_of(r, LLVMGetOperand(inst, i));
    if (r->g->assembly->has_given_up)
        return only(NULL);
    if (step.from.lanes || step.to.lanes)
        return read_vector_step(r, step);
    if (step.from.bits > WORD_BITS || step.to.bits > WORD_BITS)
        return read_double_word(r, &step);
    return only(read_scalar_step(r, &step));
}

Parts read_instruction(Reader *r, LLVMValueRef inst, LLVMOpcode llvm_opcode)
{
    unsigned opcode = llvm_opcode == LLVMCall ? opcode_of_call(r, inst) : llvm_opcode;
    switch (opcode) {
    case LLVMLoad:
    case LLVMStore: {
        LLVMValueRef value = opcode == LLVMLoad ? inst : LLVMGetOperand(inst, 0);
        Shape shape = shape_of(r, LLVMTypeOf(value));
        return shape.lanes ? read_vector_instruction(r, inst, opcode)
                           : only(read_access(r, inst, value, shape));
    }
    case LLVMAlloca:
        return only(read_local(r, inst));
    case LLVMGetElementPtr:
        return only(read_address(r, inst));
    case LLVMCall:
        return read_call(r, inst);
    case LLVMExtractValue:
        return only(parts_of(r, LLVMGetOperand(inst, 0)).part[LLVMGetIndices(inst)[0] % 2]);
    case OP_SADD_OVERFLOW:
    case OP_SSUB_OVERFLOW:
    case OP_SMUL_OVERFLOW:
        return read_checked(r, inst, BY_ADDING + (opcode - OP_SADD_OVERFLOW));
    case OP_PREFETCH:
        return only(add_node(r->g, node_on(r->g, N_PREFETCH, GIVES_NOTHING,
                                           node_of(r, LLVMGetOperand(inst, 0)), NULL)));
    case OP_TRAP: /* the end of its block is one */
        give_up_unless(r->g->assembly, LLVMIsAUnreachableInst(LLVMGetNextInstruction(inst)));
        return only(NULL);
    case LLVMInsertElement:
    case LLVMExtractElement:
    case LLVMShuffleVector:
    case OP_REDUCE_ADD:
    case OP_REDUCE_OR:
        return read_vector_instruction(r, inst, opcode);
    default:
        return read_operation(r, inst, opcode);
    }
}
