/* Which encodings a type allows, and the cheapest test that tells them apart. */
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/lower.h"

enum { NO_OBJECT = -1, OBJECT_TAG_MASK = 15 };

/* An Object has a kind; any other encoding has a tag under a mask. */
static const struct {
    uint32_t encoding, kinds;
    int object_kind;
    uint64_t mask, tag;
} rows[] = {
    {AS_SMALL, TY_SMALL, NO_OBJECT, 1, 1},
    {AS_REAL, TY_REAL, NO_OBJECT, 3, TAG_REAL},
    {AS_MASK, TY_SET, NO_OBJECT, 7, TAG_MASK},
    {AS_PLAIN_MASK, TY_SET, NO_OBJECT, 15, TAG_MASK},
    {AS_SIGNED_MASK, TY_SET, NO_OBJECT, 15, TAG_MASK | MASK_SIGNED},
    {AS_LETTERS, TY_SET, NO_OBJECT, 0x3f, TAG_LETTERS},
    {AS_SHORT_STRING, TY_STRING, NO_OBJECT, 0x1f, TAG_SHORT_STRING},
    {AS_PACKED, TY_PACKED, NO_OBJECT, 0xbf, TAG_PAIR},
    {AS_OM, TY_OM, NO_OBJECT, UINT64_MAX, SETL_OM},
    {AS_BOOLEAN, TY_BOOLEAN, NO_OBJECT, ~(SETL_TRUE ^ SETL_FALSE), SETL_FALSE},
    {AS_ATOM, TY_ATOM, NO_OBJECT, 0xff, TAG_ATOM},
    {AS_BIG, TY_BIG, KIND_INTEGER, 0, 0},
    {AS_BOXED_REAL, TY_REAL, KIND_REAL, 0, 0},
    {AS_STRING, TY_STRING, KIND_STRING, 0, 0},
    {AS_ARRAY, TY_ARRAY, KIND_TUPLE, 0, 0},
    {AS_SET, TY_SET, KIND_SET, 0, 0},
    {AS_ROUTINE, TY_ROUTINE, KIND_ROUTINE, 0, 0},
    {AS_BITS, TY_BITS, KIND_BITS, 0, 0},
    {AS_USER, TY_USER, KIND_USER, 0, 0},
};

uint32_t encodings_of_kinds(uint32_t kinds)
{
    uint32_t encodings = 0;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        encodings |= kinds & rows[i].kinds ? rows[i].encoding : 0;
    return encodings;
}

uint32_t encodings_of(const Type *type)
{
    uint32_t encodings = encodings_of_kinds(type->kinds);
    const Type *member = type_member(type);
    if (!type->has_long_strings)
        encodings &= ~AS_STRING;
    if (type_has_only_masks(type))
        encodings &= ~AS_SET;
    if (!type_may_be(member, TY_SMALL) || member->range.low >= 0)
        encodings &= ~AS_SIGNED_MASK;
    if (!type_may_be(member, TY_STRING))
        encodings &= ~AS_LETTERS;
    return encodings;
}

uint32_t encodings_of_use(const Use *use)
{
    uint32_t encodings = encodings_of(use->type);
    for (size_t i = 0; i < COUNT_OF(rows) && use->value->op == IR_WORD; i++)
        if (rows[i].object_kind != NO_OBJECT || (use->value->word & rows[i].mask) != rows[i].tag)
            encodings &= ~rows[i].encoding;
    return encodings;
}

static LLVMValueRef has_any_tag(Lowering *lw, LLVMValueRef word, uint32_t wanted, uint32_t possible)
{
    LLVMValueRef found = NULL;
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!(rows[i].encoding & wanted & ~AS_OBJECT) || rows[i].encoding & possible & ~wanted)
            continue;
        /* Of the even words, only a real has its second bit set. */
        uint64_t mask =
            rows[i].encoding == AS_REAL && !(possible & AS_SMALL) ? TAG_REAL : rows[i].mask;
        LLVMValueRef test = has_tag(lw, word, mask, rows[i].tag);
        found = found ? binary(lw, LLVMOr, found, test) : test;
        wanted &= ~rows[i].encoding;
    }
    return found ? found : LLVMConstInt(lw->i1, false, false);
}

static LLVMValueRef has_any_kind(Lowering *lw, LLVMValueRef word, uint32_t wanted)
{
    LLVMValueRef pointer = field(lw, object_of(lw, word), offsetof(Object, kind));
    LLVMValueRef kind = load(lw, lw->i8, pointer, SORT_KIND), found = NULL;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].encoding & wanted & AS_OBJECT) {
            LLVMValueRef test = compare_to(lw, LLVMIntEQ, kind, (uint64_t)rows[i].object_kind);
            found = found ? binary(lw, LLVMOr, found, test) : test;
        }
    return found;
}

/* The bits of the low byte that are `value` in all these encodings. */
static uint8_t common_bits(uint32_t encodings, bool value)
{
    uint64_t common = UINT8_MAX;
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        uint64_t mask = rows[i].object_kind == NO_OBJECT ? rows[i].mask : OBJECT_TAG_MASK;
        if (!(rows[i].encoding & ~encodings))
            common &= mask & (value ? rows[i].tag : ~rows[i].tag);
    }
    return (uint8_t)common;
}

/* The test of a single bit that tells the two apart, or NULL if there is none. */
static LLVMValueRef test_one_bit(Lowering *lw, LLVMValueRef word, uint32_t wanted, uint32_t others)
{
    unsigned if_set = common_bits(wanted, true) & common_bits(others, false);
    unsigned telling = if_set | (common_bits(wanted, false) & common_bits(others, true));
    unsigned bit = telling & -telling;
    return bit ? compare_to(lw, bit & if_set ? LLVMIntNE : LLVMIntEQ,
                            binary_by(lw, LLVMAnd, word, bit), 0)
               : NULL;
}

LLVMValueRef has_encoding(Lowering *lw, LLVMValueRef word, uint32_t possible, uint32_t wanted)
{
    uint32_t others = possible & ~wanted;
    wanted &= possible;
    if (!wanted || !others)
        return LLVMConstInt(lw->i1, wanted != 0, false);
    if (wanted == (possible & AS_OBJECT))
        return has_tag(lw, word, OBJECT_TAG_MASK, 0);
    LLVMValueRef by_bit = test_one_bit(lw, word, wanted, others);
    if (by_bit)
        return by_bit;
    if (!(wanted & AS_OBJECT) && (others & ~AS_OBJECT || wanted == AS_SMALL || wanted == AS_REAL))
        return has_any_tag(lw, word, wanted, possible);
    if (!(others & AS_OBJECT) || !(wanted & AS_OBJECT))
        return negation(lw, has_encoding(lw, word, possible, others));
    if (!(possible & ~AS_OBJECT))
        return has_any_kind(lw, word, wanted);

    Join join = {0};
    LLVMBasicBlockRef immediate = add_block(lw, "");
    go_on_if(lw, has_tag(lw, word, OBJECT_TAG_MASK, 0), immediate, false);
    join_add(lw, &join, has_any_kind(lw, word, wanted));
    go_on_in(lw, immediate);
    join_add(lw, &join, has_any_tag(lw, word, wanted, possible));
    return join_finish(lw, &join);
}
