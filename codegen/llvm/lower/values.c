/* Values in registers: their representations, the changes between those, and their counts. */
#include "codegen/ir/layouts.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/cells.h"
#include "codegen/llvm/lower/numbers.h"
#include "runtime/value/layout.h"

Repr repr_of(const Type *type)
{
    switch (type->kinds) {
    case TY_SMALL:
        return REPR_INTEGER;
    case TY_REAL:
        return REPR_REAL;
    case TY_BOOLEAN:
        return REPR_BOOLEAN;
    case TY_PLACE:
        return REPR_PLACE;
    default:
        return REPR_WORD;
    }
}

Repr working_repr(const Inst *value)
{
    return is_held_as_number(value) ? REPR_NUMBER : repr_of(value->type);
}

/* Doubling serves the checks for overflow, which a counter does not need. As an index, and beside
 * the items of raw tuples, it would only be halved again. */
Repr carried_repr(const Type *type)
{
    bool is_far_from_overflow = range_is_inside(type->range, (Range){SMALL_MIN / 4, SMALL_MAX / 4});
    return repr_of(type) == REPR_INTEGER && is_far_from_overflow ? REPR_PLAIN : repr_of(type);
}

Repr own_repr(const Inst *value)
{
    Repr repr = working_repr(value);
    return value->op == IR_PHI && repr == REPR_INTEGER ? carried_repr(value->type) : repr;
}

LLVMTypeRef type_of_repr(Lowering *lw, Repr repr)
{
    return repr == REPR_REAL || repr == REPR_NUMBER ? lw->f64
           : repr == REPR_BOOLEAN                   ? lw->i1
           : repr == REPR_PLACE                     ? lw->ptr
                                                    : lw->i64;
}

LLVMValueRef object_of(Lowering *lw, LLVMValueRef word)
{
    return LLVMBuildIntToPtr(lw->builder, word, lw->ptr, "");
}

static bool is_plain(const Lowering *lw)
{
    return !lw->has_fast_paths || lw->is_cold;
}

LLVMValueRef decode_real(Lowering *lw, LLVMValueRef word)
{
    LLVMValueRef rotated =
        call_intrinsic(lw, "llvm.fshr", VALUES(word, word, constant(lw, REAL_ROTATION)));
    return LLVMBuildBitCast(lw->builder, binary_by(lw, LLVMSub, rotated, REAL_OFFSET), lw->f64, "");
}

static LLVMValueRef unbox_real(Lowering *lw, LLVMValueRef word)
{
    if (is_plain(lw))
        return call_runtime(lw, RT_REAL_OF_WORD, 1, &word);
    Join join = {0};
    LLVMBasicBlockRef boxed = add_block(lw, "boxed");
    go_on_if(lw, has_encoding(lw, word, AS_REAL | AS_BOXED_REAL, AS_REAL), boxed, true);
    join_add(lw, &join, decode_real(lw, word));
    go_on_in(lw, boxed);
    LLVMValueRef number = field(lw, object_of(lw, word), offsetof(BoxedReal, number));
    join_add(lw, &join, load(lw, lw->f64, number, SORT_UNKNOWN));
    return join_finish(lw, &join);
}

static LLVMValueRef box_real(Lowering *lw, LLVMValueRef real)
{
    LLVMBool is_inexact;
    Value known =
        LLVMIsAConstantFP(real) ? setl_real_word(LLVMConstRealGetDouble(real, &is_inexact)) : 0;
    if ((known & 3) == TAG_REAL)
        return constant(lw, known);
    if (is_plain(lw))
        return call_runtime(lw, RT_WORD_OF_REAL, 1, &real);

    Join join = {0};
    LLVMBasicBlockRef boxed = add_block(lw, "box");
    LLVMValueRef bits =
        binary_by(lw, LLVMAdd, LLVMBuildBitCast(lw->builder, real, lw->i64, ""), REAL_OFFSET);
    LLVMValueRef word =
        call_intrinsic(lw, "llvm.fshl", VALUES(bits, bits, constant(lw, REAL_ROTATION)));
    go_on_if(lw, has_tag(lw, word, 3, TAG_REAL), boxed, true);
    join_add(lw, &join, word);
    go_on_in(lw, boxed);
    LLVMValueRef call = call_runtime(lw, RT_REAL_BOX, 1, &real);
    mark_sort(lw, call, SORT_FREE_LIST);
    join_add(lw, &join, call);
    return join_finish(lw, &join);
}

static LLVMValueRef word_of_number(Lowering *lw, LLVMValueRef number)
{
    if (is_plain(lw))
        return call_runtime(lw, RT_WORD_OF_REAL, 1, &number);
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, negation(lw, is_disguised(lw, number)), other, false);
    join_add(lw, &join, box_real(lw, number));
    go_on_in(lw, other);
    join_add(lw, &join, undisguised(lw, number));
    return join_finish(lw, &join);
}

static LLVMValueRef number_from_word(Lowering *lw, LLVMValueRef word)
{
    if (LLVMIsAConstantInt(word))
        return (LLVMConstIntGetZExtValue(word) & 3) == TAG_REAL ? unbox_real(lw, word)
                                                                : disguised(lw, word);
    if (is_plain(lw))
        return call_runtime(lw, RT_REAL_OF_WORD, 1, &word);
    Join join = {0};
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, binary(lw, LLVMOr, has_tag(lw, word, 3, TAG_REAL), has_tag(lw, word, 15, 0)),
             other, false);
    join_add(lw, &join, unbox_real(lw, word));
    go_on_in(lw, other);
    join_add(lw, &join, disguised(lw, word));
    return join_finish(lw, &join);
}

static LLVMValueRef to_word(Lowering *lw, LLVMValueRef value, Repr from)
{
    switch (from) {
    case REPR_INTEGER: {
        LLVMValueRef word = binary_by(lw, LLVMOr, value, 1);
        if (LLVMIsAInstruction(word))
            LLVMSetIsDisjoint(word, true);
        return word;
    }
    case REPR_REAL:
        return box_real(lw, value);
    case REPR_NUMBER:
        return word_of_number(lw, value);
    case REPR_BOOLEAN:
        return choose(lw, value, constant(lw, SETL_TRUE), constant(lw, SETL_FALSE));
    default:
        return value;
    }
}

static LLVMValueRef from_word(Lowering *lw, LLVMValueRef word, Repr to)
{
    switch (to) {
    case REPR_INTEGER:
        return binary_by(lw, LLVMSub, word, 1);
    case REPR_REAL:
        return unbox_real(lw, word);
    case REPR_NUMBER:
        return number_from_word(lw, word);
    case REPR_BOOLEAN:
        return compare_to(lw, LLVMIntEQ, word, SETL_TRUE);
    default:
        return word;
    }
}

LLVMValueRef convert(Lowering *lw, LLVMValueRef value, Repr from, Repr to)
{
    if (from == to || (from == REPR_REAL && to == REPR_NUMBER) ||
        (from == REPR_NUMBER && to == REPR_REAL))
        return value;
    if (from == REPR_PLAIN)
        return convert(lw, doubled(lw, value), REPR_INTEGER, to);
    if (to == REPR_PLAIN)
        return halved(lw, convert(lw, value, from, REPR_INTEGER));
    if (from == REPR_INTEGER && to == REPR_NUMBER)
        return disguised(lw, to_word(lw, value, from));
    if (from == REPR_NUMBER && to == REPR_INTEGER)
        return from_word(lw, undisguised(lw, value), to);
    return from_word(lw, to_word(lw, value, from), to);
}

LLVMValueRef value_as(Lowering *lw, const Inst *value, Repr repr)
{
    Repr own = own_repr(value);
    switch (value->op) {
    case IR_WORD:
        return convert(lw, constant(lw, value->word), REPR_WORD, repr);
    case IR_REAL:
        return convert(lw, LLVMConstReal(lw->f64, value->real), REPR_REAL, repr);
    case IR_CONSTANT:
        return from_word(
            lw,
            load(lw, lw->i64, root_slot(lw, lw->module->globals.count + value->index), SORT_ROOT),
            repr);
    case IR_ROUTINE:
        return from_word(
            lw, LLVMBuildPtrToInt(lw->builder, routine_object(lw, value->index), lw->i64, ""),
            repr);
    default:
        if (!has_home(lw, value))
            return convert(lw, lw->values[value->id], own, repr);
        return convert(lw, load(lw, type_of_repr(lw, own), home_of(lw, value), SORT_UNKNOWN), own,
                       repr);
    }
}

void define_value(Lowering *lw, const Inst *inst, LLVMValueRef value, Repr repr)
{
    lw->values[inst->id] = convert(lw, value, repr, own_repr(inst));
    if (has_home(lw, inst))
        store(lw, lw->values[inst->id], home_of(lw, inst), SORT_UNKNOWN);
}

/* An Object whose count means nothing, as that of a real. */
static LLVMValueRef nobody(Lowering *lw)
{
    static const char name[] = "nobody";
    LLVMValueRef global = LLVMGetNamedGlobal(lw->llvm, name);
    if (!global) {
        uint64_t header;
        memcpy(&header, &(Object){HOLDERS_UNCOUNTED, KIND_REAL, 0, 0}, sizeof header);
        global = LLVMAddGlobal(lw->llvm, lw->i64, name);
        LLVMSetInitializer(global, constant(lw, header));
        LLVMSetLinkage(global, LLVMPrivateLinkage);
        LLVMSetAlignment(global, GRANULE_BYTES);
    }
    return LLVMBuildPtrToInt(lw->builder, global, lw->i64, "");
}

/* Whether a part of a tree is a node or a leaf is a toss-up, so a leaf counts too, for nobody. */
static void count_leaves_too(Lowering *lw, LLVMValueRef *word, uint32_t *encodings)
{
    if (is_plain(lw) || !(*encodings & AS_ARRAY) || !(*encodings & (AS_SMALL | AS_SHORT_STRING)) ||
        *encodings & (AS_SET | AS_ROUTINE))
        return;
    *word = choose(lw, has_tag(lw, *word, 15, 0), *word, nobody(lw));
    mark_unpredictable(lw, *word);
    *encodings &= AS_OBJECT;
}

/* Gives the block after the change, where the code for an Object must end; or NULL if there is
 * nothing to do inline. */
static LLVMBasicBlockRef begin_counting(Lowering *lw, LLVMValueRef word, uint32_t encodings,
                                        SupportId function)
{
    if (!(encodings & AS_COUNTED))
        return NULL;
    if (is_plain(lw)) {
        call_runtime(lw, function, 1, &word);
        return NULL;
    }
    LLVMBasicBlockRef after = add_block(lw, "");
    LLVMValueRef is_object = has_tag(lw, word, 15, 0);
    if ((encodings & AS_COUNTED) == AS_BIG) {
        LLVMBasicBlockRef object = add_block(lw, "big");
        go_on_if(lw, negation(lw, is_object), object, true);
        LLVMBuildBr(lw->builder, after);
        go_on_in(lw, object);
    } else if (encodings & ~AS_OBJECT) {
        go_on_if(lw, is_object, after, false);
    }
    return after;
}

static LLVMValueRef add_holders(Lowering *lw, LLVMValueRef word, LLVMValueRef change)
{
    LLVMValueRef object = object_of(lw, word);
    LLVMValueRef holders = binary(lw, LLVMAdd, load(lw, lw->i32, object, SORT_HOLDERS), change);
    store(lw, holders, object, SORT_HOLDERS);
    return holders;
}

/* The condition is NULL if there is none. Where it fails, the count is stored as it was. */
static void retain_object(Lowering *lw, LLVMValueRef word, uint32_t encodings,
                          LLVMValueRef condition)
{
    LLVMBasicBlockRef after = begin_counting(lw, word, encodings, RT_RETAIN_WORD);
    if (!after)
        return;
    LLVMValueRef more = condition ? LLVMBuildZExt(lw->builder, condition, lw->i32, "")
                                  : LLVMConstInt(lw->i32, 1, false);
    LLVMBasicBlockRef wrapped = add_block(lw, "wrapped");
    go_on_if(lw, compare_to(lw, LLVMIntNE, add_holders(lw, word, more), 0), wrapped, true);
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, wrapped);
    call_runtime(lw, RT_HOLDERS_WRAPPED, 1, &word);
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, after);
}

void retain(Lowering *lw, LLVMValueRef word, uint32_t encodings)
{
    count_leaves_too(lw, &word, &encodings);
    retain_object(lw, word, encodings, NULL);
}

/* With no branch on the condition, which may be NULL, and so only for code that has fast paths. */
void retain_if(Lowering *lw, LLVMValueRef condition, LLVMValueRef word, uint32_t encodings)
{
    retain_object(lw, word, encodings, condition);
}

/* A tuple that is likely to be nothing but its cell is freed inline. */
static void release_by(Lowering *lw, LLVMValueRef word, uint32_t encodings, SupportId destroyer,
                       bool is_likely_bare)
{
    count_leaves_too(lw, &word, &encodings);
    LLVMBasicBlockRef after = begin_counting(lw, word, encodings, RT_RELEASE_WORD);
    if (!after)
        return;
    go_on_if(lw, compare_to(lw, LLVMIntEQ, add_holders(lw, word, LLVMConstAllOnes(lw->i32)), 0),
             after, false);
    if (is_likely_bare) {
        LLVMBasicBlockRef by_call = add_block(lw, "destroy");
        free_cell_of_array(lw, word, destroyer == RT_DESTROY_FLAT, by_call);
        LLVMBuildBr(lw->builder, after);
        go_on_in(lw, by_call);
    }
    call_runtime(lw, destroyer, 1, &word);
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, after);
}

void release(Lowering *lw, LLVMValueRef word, uint32_t encodings)
{
    release_by(lw, word, encodings, RT_DESTROY, false);
}

static bool is_flat_map(const Type *type)
{
    const Type *pair = type_member(type);
    return type_is(type, TY_SET | TY_OM) && type_is(pair, TY_TUPLE) && pair->width == 2 &&
           !type_is_counted(type_part(pair, 1));
}

void release_typed(Lowering *lw, LLVMValueRef word, uint32_t encodings, const Type *type)
{
    bool is_flat = type_is(type, TY_TUPLE | TY_OM) && !type_is_counted(type_item(type));
    bool is_flat_set = type_is(type, TY_SET | TY_OM) && !type_is_counted(type_member(type));
    bool is_likely_raw = type_is(type, TY_TUPLE | TY_OM) && likely_layout(type) != LAYOUT_WORDS;
    release_by(lw, word, encodings,
               is_flat             ? RT_DESTROY_FLAT
               : is_flat_set       ? RT_SET_DESTROY
               : is_flat_map(type) ? RT_MAP_DESTROY_FLAT
                                   : RT_DESTROY,
               is_flat || is_likely_raw);
}

LLVMValueRef operand_word(Lowering *lw, const Inst *inst, size_t index)
{
    const Use *use = &inst->uses.items[index];
    LLVMValueRef word = value_as(lw, use->value, REPR_WORD);
    if (!use->moves && ir_consumes(inst, index))
        retain(lw, word, encodings_of_use(use));
    return word;
}
