/* LLVM's instructions under short names. */
#include <llvm-c/DebugInfo.h>

#include "codegen/llvm/lower/lower.h"

LLVMValueRef constant(Lowering *lw, uint64_t word)
{
    return LLVMConstInt(lw->i64, word, false);
}

LLVMValueRef binary(Lowering *lw, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b)
{
    return LLVMBuildBinOp(lw->builder, op, a, b, "");
}

LLVMValueRef binary_by(Lowering *lw, LLVMOpcode op, LLVMValueRef a, uint64_t b)
{
    return binary(lw, op, a, LLVMConstInt(LLVMTypeOf(a), b, false));
}

LLVMValueRef compare(Lowering *lw, LLVMIntPredicate how, LLVMValueRef a, LLVMValueRef b)
{
    return LLVMBuildICmp(lw->builder, how, a, b, "");
}

LLVMValueRef compare_to(Lowering *lw, LLVMIntPredicate how, LLVMValueRef a, uint64_t b)
{
    return compare(lw, how, a, LLVMConstInt(LLVMTypeOf(a), b, false));
}

LLVMValueRef compare_reals(Lowering *lw, LLVMRealPredicate how, LLVMValueRef a, LLVMValueRef b)
{
    return LLVMBuildFCmp(lw->builder, how, a, b, "");
}

LLVMValueRef is_within(Lowering *lw, LLVMValueRef n, Range range)
{
    return compare_to(lw, LLVMIntULE, binary_by(lw, LLVMSub, n, (uint64_t)range.low),
                      (uint64_t)range.high - (uint64_t)range.low);
}

LLVMValueRef has_tag(Lowering *lw, LLVMValueRef word, uint64_t mask, uint64_t tag)
{
    return compare_to(lw, LLVMIntEQ, mask == UINT64_MAX ? word : binary_by(lw, LLVMAnd, word, mask),
                      tag);
}

LLVMValueRef is_bit_set(Lowering *lw, LLVMValueRef mask, LLVMValueRef position)
{
    return has_tag(lw, binary(lw, LLVMLShr, mask, position), 1, 1);
}

LLVMValueRef choose(Lowering *lw, LLVMValueRef condition, LLVMValueRef then, LLVMValueRef otherwise)
{
    return LLVMBuildSelect(lw->builder, condition, then, otherwise, "");
}

Predicates predicates_of(BuiltinId comparison)
{
    static const Predicates predicates[] = {
        [IF_EQUAL] = {LLVMIntEQ, LLVMRealOEQ},
        [IF_UNEQUAL] = {LLVMIntNE, LLVMRealUNE},
        [IF_LESS] = {LLVMIntSLT, LLVMRealOLT},
        [IF_LESS | IF_EQUAL] = {LLVMIntSLE, LLVMRealOLE},
        [IF_GREATER] = {LLVMIntSGT, LLVMRealOGT},
        [IF_GREATER | IF_EQUAL] = {LLVMIntSGE, LLVMRealOGE},
    };
    return predicates[descriptor_of(comparison)->holds_if];
}

LLVMValueRef negation(Lowering *lw, LLVMValueRef truth)
{
    return LLVMBuildNot(lw->builder, truth, "");
}

LLVMValueRef in_all_lanes(Lowering *lw, LLVMValueRef scalar, unsigned lanes)
{
    LLVMValueRef none = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(scalar), lanes));
    LLVMValueRef first =
        LLVMBuildInsertElement(lw->builder, none, scalar, LLVMConstNull(lw->i32), "");
    return LLVMBuildShuffleVector(lw->builder, first, none,
                                  LLVMConstNull(LLVMVectorType(lw->i32, lanes)), "");
}

LLVMValueRef widened(Lowering *lw, LLVMValueRef narrow)
{
    return LLVMBuildZExt(lw->builder, narrow, lw->i64, "");
}

LLVMValueRef lowest_bit(Lowering *lw, LLVMValueRef bits)
{
    return call_intrinsic(lw, "llvm.cttz", VALUES(bits, LLVMConstInt(lw->i1, true, false)));
}

LLVMValueRef upper_product(Lowering *lw, LLVMValueRef a, LLVMValueRef b)
{
    LLVMTypeRef wide = LLVMInt128TypeInContext(lw->context);
    LLVMValueRef product = binary(lw, LLVMMul, LLVMBuildZExt(lw->builder, a, wide, ""),
                                  LLVMBuildZExt(lw->builder, b, wide, ""));
    return LLVMBuildTrunc(lw->builder, binary_by(lw, LLVMLShr, product, 64), lw->i64, "");
}

LLVMValueRef doubled(Lowering *lw, LLVMValueRef n)
{
    LLVMValueRef twice = binary_by(lw, LLVMShl, n, 1);
    if (LLVMIsAInstruction(twice))
        LLVMSetNSW(twice, true);
    return twice;
}

static bool is_doubling(LLVMValueRef value)
{
    if (LLVMGetInstructionOpcode(value) != LLVMShl)
        return false;
    LLVMValueRef by = LLVMGetOperand(value, 1);
    return LLVMIsAConstantInt(by) && LLVMConstIntGetZExtValue(by) == 1;
}

/* A sum of doubled numbers is not 2^63 or more from zero, unless it is an index far out of range.
 */
static bool is_sum_of_doubles(LLVMValueRef value, int depth)
{
    if (LLVMIsAConstantInt(value))
        return LLVMConstIntGetZExtValue(value) % 2 == 0;
    LLVMOpcode op = LLVMGetInstructionOpcode(value);
    return is_doubling(value) || (depth && (op == LLVMAdd || op == LLVMSub) &&
                                  is_sum_of_doubles(LLVMGetOperand(value, 0), depth - 1) &&
                                  is_sum_of_doubles(LLVMGetOperand(value, 1), depth - 1));
}

bool halves_freely(LLVMValueRef twice)
{
    enum { DEPTH = 3 };
    return !LLVMIsConstant(twice) && is_sum_of_doubles(twice, DEPTH);
}

/* LLVM does not see that halving undoes the doubling of each term. */
LLVMValueRef halved(Lowering *lw, LLVMValueRef twice)
{
    if (halves_freely(twice))
        return is_doubling(twice) ? LLVMGetOperand(twice, 0)
                                  : binary(lw, LLVMGetInstructionOpcode(twice),
                                           halved(lw, LLVMGetOperand(twice, 0)),
                                           halved(lw, LLVMGetOperand(twice, 1)));
    LLVMValueRef n = binary_by(lw, LLVMAShr, twice, 1);
    if (LLVMIsAInstruction(n))
        LLVMSetExact(n, true);
    return n;
}

LLVMValueRef address(Lowering *lw, LLVMValueRef pointer, LLVMValueRef offset)
{
    return LLVMBuildInBoundsGEP2(lw->builder, lw->i8, pointer, &offset, 1, "");
}

LLVMValueRef field(Lowering *lw, LLVMValueRef pointer, size_t offset)
{
    return offset ? address(lw, pointer, constant(lw, offset)) : pointer;
}

static LLVMMetadataRef metadata_text(Lowering *lw, const char *text)
{
    return LLVMMDStringInContext2(lw->context, text, strlen(text));
}

#define NODE(lw, ...)                                                     \
    LLVMMDNodeInContext2((lw)->context, (LLVMMetadataRef[]){__VA_ARGS__}, \
                         COUNT_OF(((LLVMMetadataRef[]){__VA_ARGS__})))

void describe_memory(Lowering *lw)
{
    static const char *const names[SORT_COUNT] = {
        [SORT_ITEM] = "item",
        [SORT_SCALAR_ITEM] = "scalar item",
        [SORT_CONTAINER_ITEM] = "container item",
        [SORT_RAW_ITEM] = "raw item",
        [SORT_CAPACITY] = "capacity",
        [SORT_HOLDERS] = "holders",
        [SORT_KIND] = "kind",
        [SORT_LENGTH] = "length",
        [SORT_POINTER] = "pointer",
        [SORT_BYTE] = "byte",
        [SORT_ROOT] = "root",
        [SORT_FREE_LIST] = "free list",
        [SORT_MAP_VIEW] = "map view",
    };
    LLVMMetadataRef zero = LLVMValueAsMetadata(constant(lw, 0));
    LLVMMetadataRef root = NODE(lw, metadata_text(lw, "setl")), types[SORT_COUNT];
    for (Sort sort = 0; sort < SORT_COUNT; sort++) {
        bool is_item = sort == SORT_SCALAR_ITEM || sort == SORT_CONTAINER_ITEM;
        types[sort] =
            NODE(lw, metadata_text(lw, names[sort]), is_item ? types[SORT_ITEM] : root, zero);
        lw->sorts[sort] =
            LLVMMetadataAsValue(lw->context, NODE(lw, types[sort], types[sort], zero));
    }
    LLVMMetadataRef often = LLVMValueAsMetadata(LLVMConstInt(lw->i32, 2000, false));
    LLVMMetadataRef seldom = LLVMValueAsMetadata(LLVMConstInt(lw->i32, 1, false));
    lw->likely = LLVMMetadataAsValue(lw->context,
                                     NODE(lw, metadata_text(lw, "branch_weights"), often, seldom));
}

static void set_metadata(Lowering *lw, LLVMValueRef instruction, const char *kind,
                         LLVMValueRef node)
{
    if (lw->has_fast_paths)
        LLVMSetMetadata(instruction,
                        LLVMGetMDKindIDInContext(lw->context, kind, (unsigned)strlen(kind)), node);
}

void keep_invariants_within(Lowering *lw, LLVMValueRef back_edge)
{
    if (lw->has_fast_paths && !lw->unhoisted_loop) {
        LLVMMetadataRef self = LLVMTemporaryMDNode(lw->context, NULL, 0);
        lw->unhoisted_loop = LLVMMetadataAsValue(
            lw->context, NODE(lw, self, NODE(lw, metadata_text(lw, "llvm.licm.disable"))));
        LLVMMetadataReplaceAllUsesWith(self, LLVMValueAsMetadata(lw->unhoisted_loop));
    }
    set_metadata(lw, back_edge, "llvm.loop", lw->unhoisted_loop);
}

void mark_unpredictable(Lowering *lw, LLVMValueRef choice)
{
    if (LLVMIsASelectInst(choice))
        set_metadata(lw, choice, "unpredictable",
                     LLVMMetadataAsValue(lw->context, LLVMMDNodeInContext2(lw->context, NULL, 0)));
}

/* LLVM does that only in a function that has been profiled, but then goes by its own estimates. */
void let_invariants_sink(Lowering *lw)
{
    lw->sinks_invariants = true;
    if (lw->has_fast_paths)
        LLVMGlobalSetMetadata(lw->code,
                              LLVMGetMDKindIDInContext(lw->context, "prof", strlen("prof")),
                              NODE(lw, metadata_text(lw, "function_entry_count"),
                                   LLVMValueAsMetadata(constant(lw, 1))));
}

void mark_sort(Lowering *lw, LLVMValueRef access, Sort sort)
{
    if (sort != SORT_UNKNOWN)
        set_metadata(lw, access, "tbaa", lw->sorts[sort]);
}

LLVMValueRef load(Lowering *lw, LLVMTypeRef type, LLVMValueRef pointer, Sort sort)
{
    LLVMValueRef value = LLVMBuildLoad2(lw->builder, type, pointer, "");
    mark_sort(lw, value, sort);
    return value;
}

void store(Lowering *lw, LLVMValueRef value, LLVMValueRef pointer, Sort sort)
{
    mark_sort(lw, LLVMBuildStore(lw->builder, value, pointer), sort);
}

LLVMValueRef add_local(Lowering *lw, LLVMTypeRef type)
{
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(lw->code);
    if (LLVMGetInsertBlock(lw->builder) == entry)
        return LLVMBuildAlloca(lw->builder, type, "");
    LLVMBuilderRef at_entry = LLVMCreateBuilderInContext(lw->context);
    LLVMPositionBuilderBefore(at_entry, LLVMGetFirstInstruction(entry));
    LLVMValueRef local = LLVMBuildAlloca(at_entry, type, "");
    LLVMDisposeBuilder(at_entry);
    return local;
}

LLVMBasicBlockRef add_block(Lowering *lw, const char *name)
{
    return LLVMCreateBasicBlockInContext(lw->context, name);
}

/* Blocks take their place in the function as they are first filled. */
void go_on_in(Lowering *lw, LLVMBasicBlockRef block)
{
    if (!LLVMGetBasicBlockParent(block))
        LLVMAppendExistingBasicBlock(lw->code, block);
    LLVMPositionBuilderAtEnd(lw->builder, block);
}

void go_on_if(Lowering *lw, LLVMValueRef condition, LLVMBasicBlockRef otherwise, bool is_likely)
{
    LLVMBasicBlockRef next = add_block(lw, "");
    LLVMValueRef branch = LLVMBuildCondBr(lw->builder, condition, next, otherwise);
    if (is_likely)
        set_metadata(lw, branch, "prof", lw->likely);
    go_on_in(lw, next);
}

void join_add(Lowering *lw, Join *join, LLVMValueRef value)
{
    join->values[join->count] = value;
    join->blocks[join->count++] = LLVMGetInsertBlock(lw->builder);
}

LLVMValueRef join_finish(Lowering *lw, Join *join)
{
    if (join->count == 1) {
        go_on_in(lw, join->blocks[0]);
        return join->values[0];
    }
    LLVMBasicBlockRef after = add_block(lw, "");
    for (unsigned i = 0; i < join->count; i++) {
        go_on_in(lw, join->blocks[i]);
        LLVMBuildBr(lw->builder, after);
    }
    go_on_in(lw, after);
    return join->values[0] ? join_beside(lw, join, join->values) : NULL;
}

/* Where some way has only doubled its integer to bring it here, all ways bring the half. */
LLVMValueRef join_as(Lowering *lw, Join *join, Repr repr)
{
    bool has_doubling = false;
    for (unsigned i = 0; repr == REPR_INTEGER && i < join->count; i++)
        has_doubling |= is_doubling(join->values[i]);
    if (!has_doubling || join->count == 1)
        return join_finish(lw, join);
    for (unsigned i = 0; i < join->count; i++) {
        LLVMValueRef twice = join->values[i];
        go_on_in(lw, join->blocks[i]);
        join->values[i] =
            is_doubling(twice) ? halved(lw, twice) : binary_by(lw, LLVMAShr, twice, 1);
    }
    return doubled(lw, join_finish(lw, join));
}

LLVMValueRef join_beside(Lowering *lw, Join *join, LLVMValueRef *values)
{
    if (join->count == 1)
        return values[0];
    LLVMValueRef phi = LLVMBuildPhi(lw->builder, LLVMTypeOf(values[0]), "");
    LLVMAddIncoming(phi, values, join->blocks, join->count);
    return phi;
}

static LLVMAttributeRef attribute(Lowering *lw, const char *name, const char *value)
{
    if (value)
        return LLVMCreateStringAttribute(lw->context, name, (unsigned)strlen(name), value,
                                         (unsigned)strlen(value));
    return LLVMCreateEnumAttribute(lw->context, LLVMGetEnumAttributeKindForName(name, strlen(name)),
                                   0);
}

void add_attribute(Lowering *lw, LLVMValueRef function, const char *name, const char *value)
{
    LLVMAddAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                            attribute(lw, name, value));
}

static LLVMTypeRef type_of_call(Lowering *lw, LLVMTypeRef result, size_t count,
                                LLVMValueRef *arguments)
{
    LLVMTypeRef *types = NEW_ARRAY(lw->arena, LLVMTypeRef, count);
    for (size_t i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    return LLVMFunctionType(result, types, (unsigned)count, false);
}

/* Calls are never merged, since a fault finds its place by the return address. */
LLVMValueRef call_code(Lowering *lw, LLVMValueRef code, LLVMTypeRef result, size_t count,
                       LLVMValueRef *arguments)
{
    if (lw->end_of_list)
        store(lw, constant(lw, 0), lw->end_of_list, SORT_UNKNOWN);
    LLVMValueRef call = LLVMBuildCall2(lw->builder, type_of_call(lw, result, count, arguments),
                                       code, arguments, (unsigned)count, "");
    if (lw->has_fast_paths)
        LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                 attribute(lw, "nomerge", NULL));
    return call;
}

LLVMValueRef call_intrinsic(Lowering *lw, const char *name, size_t count, LLVMValueRef *arguments)
{
    LLVMTypeRef type = count ? LLVMTypeOf(arguments[0]) : NULL;
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    LLVMValueRef code =
        LLVMGetIntrinsicDeclaration(lw->llvm, id, &type, LLVMIntrinsicIsOverloaded(id) ? 1 : 0);
    return LLVMBuildCall2(lw->builder, LLVMGlobalGetValueType(code), code, arguments,
                          (unsigned)count, "");
}

LLVMValueRef external_data(Lowering *lw, const char *symbol)
{
    LLVMValueRef global = LLVMGetNamedGlobal(lw->llvm, symbol);
    return global ? global : LLVMAddGlobal(lw->llvm, LLVMArrayType2(lw->i64, 0), symbol);
}

LLVMValueRef declare_code(Lowering *lw, const char *symbol, LLVMTypeRef type, bool is_private)
{
    LLVMValueRef code = LLVMAddFunction(lw->llvm, symbol, type);
    if (is_private)
        LLVMSetLinkage(code, LLVMInternalLinkage);
    add_attribute(lw, code, "nounwind", NULL);
    /* Faults find the chain of calls by frames, and endless recursion must end at the guard page.
     */
    add_attribute(lw, code, "frame-pointer", "all");
    add_attribute(lw, code, "disable-tail-calls", "true");
    add_attribute(lw, code, "probe-stack", "inline-asm");
    return code;
}

void begin_code(Lowering *lw, LLVMValueRef code, const Function *function, const char *name)
{
    lw->function = function;
    lw->code = code;
    lw->is_cold = false;
    lw->map_views = NULL;
    debug_info_function(lw->debug, code, name, function->routine->span);
    go_on_in(lw, add_block(lw, "entry"));
    debug_info_locate(lw->debug, lw->builder, 0);
}
