/* Equality of words, tests of kind, and booleans. */
#include "codegen/builtins/speculation.h"
#include "codegen/llvm/paths/path.h"
#include "runtime/value/layout.h"

/* Longer constants are compared by the runtime. */
enum { LONGEST_TEXT_IN_LINE = 32 };

enum { AS_NUMBER = AS_SMALL | AS_BIG | AS_ANY_REAL, AS_TUPLE = AS_PACKED | AS_ARRAY };

static bool yield_equality(Path *p, LLVMValueRef are_equal)
{
    return yield(p, p->inst->builtin == BI_EQUAL ? are_equal : negation(p->lw, are_equal),
                 REPR_BOOLEAN);
}

static bool is_empty_tuple(const Path *p, size_t index)
{
    return surely_has(p, index, AS_TUPLE) && !type_item(p->operands[index].type)->kinds;
}

static bool equality_to_empty_tuple(Path *p, size_t other)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, other);
    LLVMBasicBlockRef no_array = add_block(lw, "");
    Join join = {0};
    go_on_if(lw, has_encoding(lw, word, p->operands[other].encodings, AS_ARRAY), no_array, false);
    join_add(lw, &join, compare_to(lw, LLVMIntEQ, size_of_object(lw, word, AS_ARRAY), 0));
    go_on_in(lw, no_array);
    join_add(lw, &join, LLVMConstInt(lw->i1, false, false));
    return yield_equality(p, join_finish(lw, &join));
}

static void differ_unless(Lowering *lw, Join *join, LLVMValueRef condition)
{
    LLVMBasicBlockRef differs = add_block(lw, "");
    go_on_if(lw, condition, differs, false);
    LLVMBasicBlockRef here = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, differs);
    join_add(lw, join, LLVMConstInt(lw->i1, false, false));
    go_on_in(lw, here);
}

/* The last word overlaps the one before it, so none reads past the end. */
static bool equality_to_long_text(Path *p, size_t other, const char *text, size_t length)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, other), string = object_of(lw, word);
    Join join = {0};
    differ_unless(lw, &join, has_encoding(lw, word, p->operands[other].encodings, AS_STRING));
    differ_unless(lw, &join,
                  compare_to(lw, LLVMIntEQ, size_of_object(lw, word, AS_STRING), length));
    LLVMValueRef bytes =
        load(lw, lw->ptr, field(lw, string, offsetof(StringHead, bytes)), SORT_POINTER);
    LLVMValueRef differences = constant(lw, 0);
    for (size_t at = 0; at < length; at += sizeof(Value)) {
        size_t start = at + sizeof(Value) < length ? at : length - sizeof(Value);
        uint64_t wanted;
        memcpy(&wanted, text + start, sizeof wanted);
        LLVMValueRef found = load(lw, lw->i64, field(lw, bytes, start), SORT_BYTE);
        LLVMSetAlignment(found, 1);
        differences = binary(lw, LLVMOr, binary_by(lw, LLVMXor, found, wanted), differences);
    }
    join_add(lw, &join, compare_to(lw, LLVMIntEQ, differences, 0));
    return yield_equality(p, join_finish(lw, &join));
}

/* As in `formula = 0`, where only a real needs more than a look at the word. */
static bool is_integer_against_mixture(const Path *p, size_t integer)
{
    return surely_has(p, integer, AS_SMALL) && may_have(p, !integer, AS_TUPLE | AS_SHORT_STRING) &&
           p->operands[!integer].type->shapes;
}

/* Where either may be a real, words settle nothing until one is seen to be a short string. */
static bool may_compare_characters_of_input(const Path *p)
{
    for (size_t i = 0; i < 2; i++)
        if (!may_have(p, i, AS_SHORT_STRING) || !may_have(p, i, AS_REAL))
            return false;
    return subscripts_input(ir_operand(p->inst, 0)) && !p->inst->assumes;
}

/* Apart from numbers and tuples, a value in a word equals only the same word. */
bool word_equality(Path *p)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < 2 && !p->inst->assumes; i++) {
        size_t length;
        const char *text = type_constant_text(p->operands[i].type, &length);
        if (text && length > SHORT_STRING_MAX && length <= LONGEST_TEXT_IN_LINE)
            return equality_to_long_text(p, !i, text, length);
        if (is_integer_against_mixture(p, i))
            branch_on_encoding(p, !i, ~(uint32_t)AS_ANY_REAL);
    }
    if (may_compare_characters_of_input(p))
        branch_on_encoding(p, 0, AS_SHORT_STRING);
    uint32_t a = p->operands[0].encodings, b = p->operands[1].encodings;
    if ((a & AS_ANY_REAL && b & AS_NUMBER) || (b & AS_ANY_REAL && a & AS_NUMBER) ||
        p->inst->assumes || (a == AS_SMALL && b == AS_SMALL))
        return false;
    if (is_empty_tuple(p, 0) || is_empty_tuple(p, 1))
        return equality_to_empty_tuple(p, is_empty_tuple(p, 0));
    if (a & AS_TUPLE && b & AS_TUPLE) {
        branch_on_encoding(p, 0, ~(uint32_t)AS_OBJECT);
        branch_on_encoding(p, 1, ~(uint32_t)AS_OBJECT);
    } else if (a & b & AS_COUNTED) {
        guard(p,
              negation(lw, has_tag(lw, binary(lw, LLVMOr, word_of(p, 0), word_of(p, 1)), 15, 0)));
    }
    return yield_equality(p, compare(lw, LLVMIntEQ, word_of(p, 0), word_of(p, 1)));
}

/* Is there no real in it or in its tuples, however deep? Those in sets do not matter to `=`. */
static bool has_no_reals(const Type *type)
{
    enum { DEEPEST = 6 };
    const Type *seen[DEEPEST];
    for (size_t depth = 0; depth < DEEPEST; depth++) {
        if (type_may_be(type, TY_REAL | TY_ROUTINE | TY_USER))
            return false;
        for (size_t i = 0; i < depth; i++)
            if (seen[i] == type)
                return true;
        if (!type_may_be(type, TY_TUPLE))
            return true;
        seen[depth] = type;
        type = type_item(type);
    }
    return false;
}

/* Without reals, equal values are the same; so a part that two trees share is not looked into. */
bool tuple_identity(Path *p)
{
    for (size_t i = 0; i < 2; i++)
        if (!may_have(p, i, AS_ARRAY) || !has_no_reals(p->operands[i].type) || p->inst->assumes)
            return false;
    LLVMValueRef same = call_runtime(p->lw, RT_SAME, VALUES(word_of(p, 0), word_of(p, 1)));
    return yield_equality(p, compare_to(p->lw, LLVMIntNE, same, 0));
}

bool kind_test(Path *p)
{
    uint32_t wanted = encodings_of_kinds(descriptor_of(p->inst->builtin)->tests);
    return yield(p, has_encoding(p->lw, kind_of_operand(p, 0), p->operands[0].encodings, wanted),
                 REPR_BOOLEAN);
}

bool boolean_logic(Path *p)
{
    Lowering *lw = p->lw;
    LLVMValueRef truths[2];
    if (!may_have(p, 0, AS_BOOLEAN) || !may_have(p, p->count - 1, AS_BOOLEAN))
        return false;
    for (size_t i = 0; i < COUNT_OF(truths); i++) {
        const Operand *operand = &p->operands[i % p->count];
        guard_encoding(p, i % p->count, AS_BOOLEAN);
        truths[i] = convert(lw, operand->value, operand->repr, REPR_BOOLEAN);
    }
    switch (p->inst->builtin) {
    case BI_CONDITION:
        return yield(p, truths[0], REPR_BOOLEAN);
    case BI_AND:
    case BI_OR:
        return yield(
            p, binary(lw, p->inst->builtin == BI_AND ? LLVMAnd : LLVMOr, truths[0], truths[1]),
            REPR_BOOLEAN);
    case BI_IMPL:
        return yield(p, binary(lw, LLVMOr, negation(lw, truths[0]), truths[1]), REPR_BOOLEAN);
    default:
        return yield(p, negation(lw, truths[0]), REPR_BOOLEAN);
    }
}
