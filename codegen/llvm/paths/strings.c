/* Reading, storing, joining and comparing the characters of strings. */
#include "codegen/llvm/paths/strings.h"
#include "codegen/builtins/speculation.h"
#include "codegen/ir/constant_values.h"
#include "codegen/llvm/lower/views.h"

LLVMValueRef guard_character(Path *p, size_t index)
{
    if (p->operands[index].type != type_of_short_strings(CHARACTER_LENGTH))
        guard(p, has_tag(p->lw, word_of(p, index), UINT8_MAX, CHARACTER_TAG));
    p->operands[index].encodings = AS_SHORT_STRING;
    return binary_by(p->lw, LLVMLShr, word_of(p, index), TOP_BYTE);
}

LLVMValueRef size_of_string(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, index);
    if (!may_have(p, index, AS_STRING))
        return size_of_object(lw, string, AS_SHORT_STRING);
    Join join = {0};
    LLVMBasicBlockRef in_word = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, string, p->operands[index].encodings, AS_STRING), in_word, false);
    join_add(lw, &join, size_of_object(lw, string, AS_STRING));
    go_on_in(lw, in_word);
    join_add(lw, &join, size_of_object(lw, string, AS_SHORT_STRING));
    return join_finish(lw, &join);
}

static void yield_character(Path *p, uint32_t encoding, LLVMValueRef offset)
{
    LLVMValueRef string = word_of(p, 0);
    guard(p, compare(p->lw, LLVMIntULT, offset, size_of_object(p->lw, string, encoding)));
    p->operands[0].encodings = encoding;
    yield(p, character_at(p->lw, string, encoding, offset), REPR_WORD);
}

bool string_character(Path *p)
{
    Lowering *lw = p->lw;
    bool may_be_input = subscripts_input(p->inst) && !p->inst->assumes && may_have(p, 0, AS_TEXT);
    if (!(is_surely_string(p, 0) || may_be_input) || !may_have(p, 1, AS_SMALL))
        return false;
    LLVMValueRef offset = guard_offset(p, 1);
    Access access = access_here(lw, p->inst);
    if (access.container) {
        const OpenView *text = opened(lw, access.container);
        if (!access.is_settled)
            guard(p, compare(lw, LLVMIntULT, offset, text->length));
        return yield(p, character_in(lw, text->items, offset), REPR_WORD);
    }
    guard_encoding(p, 0, AS_TEXT);
    if (!may_have(p, 0, AS_STRING)) {
        yield_character(p, AS_SHORT_STRING, offset);
        return true;
    }
    LLVMBasicBlockRef in_word = add_block(lw, "");
    go_on_if(lw, has_encoding(lw, word_of(p, 0), p->operands[0].encodings, AS_STRING), in_word,
             false);
    yield_character(p, AS_STRING, offset);
    go_on_in(lw, in_word);
    yield_character(p, AS_SHORT_STRING, offset);
    return true;
}

/* Guards that the first operand is a string Object with no other holder, and gives its flags. */
static LLVMValueRef guard_updatable(Path *p)
{
    Lowering *lw = p->lw;
    branch_on_encoding(p, 0, AS_STRING);
    LLVMValueRef object = object_of(lw, word_of(p, 0));
    LLVMValueRef flags = load(lw, lw->i8, field(lw, object, offsetof(Object, flags)), SORT_KIND);
    guard(p, compare_to(lw, LLVMIntEQ, load(lw, lw->i32, object, SORT_HOLDERS), 1));
    guard(p, compare_to(lw, LLVMIntNE, flags, STRING_IS_WINDOW));
    return flags;
}

static bool may_be_updatable(const Path *p)
{
    return is_surely_string(p, 0) && may_have(p, 0, AS_STRING) && p->operands[0].is_owned &&
           !p->inst->assumes;
}

static void store_length(Lowering *lw, LLVMValueRef string, LLVMValueRef length)
{
    store(lw, length, field(lw, object_of(lw, string), offsetof(StringHead, length)), SORT_LENGTH);
}

/* A string that is shared, or in a word, gives a changed copy. */
bool character_store(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_surely_string(p, 0) || !may_have(p, 1, AS_SMALL) || !may_have(p, 2, AS_SHORT_STRING) ||
        p->inst->assumes)
        return false;
    LLVMValueRef offset = guard_offset(p, 1), code = guard_character(p, 2), string = word_of(p, 0);
    guard_encoding(p, 0, AS_TEXT);
    guard(p, compare(lw, LLVMIntULT, offset, size_of_string(p, 0)));
    if (may_be_updatable(p)) {
        Path in_place = *p;
        in_place.miss = NULL;
        guard_updatable(&in_place);
        store(lw, LLVMBuildTrunc(lw->builder, code, lw->i8, ""),
              address(lw, bytes_of(lw, string), offset), SORT_BYTE);
        yield(&in_place, take_word(&in_place, 0), REPR_WORD);
        p->results = in_place.results;
        go_on_in(lw, in_place.miss);
    }
    return yield(p, call_runtime(lw, RT_STRING_PUT, VALUES(take_word(p, 0), offset, code)),
                 REPR_WORD);
}

/* Strings out of a container are short and long by turns, so there is no branch on which: a short
 * one reads the zeros of the blank mask. */
bool fetched_string_size(Path *p)
{
    Lowering *lw = p->lw;
    const Inst *string = ir_operand(p->inst, 0);
    if (!is_surely_string(p, 0) || !may_have(p, 0, AS_STRING) || ir_is_constant(string) ||
        !ir_container_of(string) || string->block->loop != p->inst->block->loop)
        return false;
    guard_encoding(p, 0, AS_TEXT);
    LLVMValueRef word = word_of(p, 0), is_long = has_encoding(lw, word, AS_TEXT, AS_STRING);
    LLVMValueRef blank =
        LLVMBuildPtrToInt(lw->builder, runtime_data(lw, RT_BLANK_MASK), lw->i64, "");
    LLVMValueRef object = choose(lw, is_long, word, blank);
    LLVMValueRef own =
        choose(lw, is_long, constant(lw, 0), size_of_object(lw, word, AS_SHORT_STRING));
    mark_unpredictable(lw, object);
    mark_unpredictable(lw, own);
    LLVMValueRef length = binary(lw, LLVMOr, size_of_object(lw, object, AS_STRING), own);
    return yield(p, binary_by(lw, LLVMShl, length, 1), REPR_INTEGER);
}

LLVMValueRef joined_words(Lowering *lw, LLVMValueRef front, LLVMValueRef back)
{
    LLVMValueRef length = size_of_object(lw, front, AS_SHORT_STRING),
                 added = size_of_object(lw, back, AS_SHORT_STRING);
    LLVMValueRef text = binary(lw, LLVMLShr, binary_by(lw, LLVMAnd, back, ~(uint64_t)UINT8_MAX),
                               binary_by(lw, LLVMShl, length, 3));
    LLVMValueRef longer = binary(lw, LLVMAdd, front, binary_by(lw, LLVMShl, added, LENGTH_SHIFT));
    return binary(lw, LLVMOr, longer, text);
}

bool short_join(Path *p)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < 2; i++)
        if (!is_surely_string(p, i) || !may_have(p, i, AS_SHORT_STRING) || p->inst->assumes)
            return false;
    branch_on_encoding(p, 0, AS_SHORT_STRING);
    branch_on_encoding(p, 1, AS_SHORT_STRING);
    LLVMValueRef front = word_of(p, 0), back = word_of(p, 1);
    LLVMValueRef length = size_of_object(lw, front, AS_SHORT_STRING),
                 added = size_of_object(lw, back, AS_SHORT_STRING);
    if (p->inst->type->has_long_strings)
        branch_on(p,
                  compare_to(lw, LLVMIntULE, binary(lw, LLVMAdd, length, added), SHORT_STRING_MAX));
    return yield(p, joined_words(lw, front, back), REPR_WORD);
}

/* Where the cell or the block of an updatable string ends. */
static LLVMValueRef end_of_room(Lowering *lw, LLVMValueRef object, LLVMValueRef flags)
{
    Join join = {0};
    LLVMBasicBlockRef in_block = add_block(lw, "");
    go_on_if(lw, compare_to(lw, LLVMIntNE, flags, STRING_IN_BLOCK), in_block, false);
    LLVMValueRef granules = load(lw, LLVMInt16TypeInContext(lw->context),
                                 field(lw, object, offsetof(Object, granules)), SORT_KIND);
    join_add(lw, &join,
             address(lw, object, binary_by(lw, LLVMMul, widened(lw, granules), GRANULE_BYTES)));
    go_on_in(lw, in_block);
    LLVMValueRef block = load(lw, lw->ptr, field(lw, object, offsetof(String, block)), SORT_KIND);
    LLVMValueRef size =
        load(lw, lw->i64, field(lw, object, offsetof(String, block_size)), SORT_KIND);
    join_add(lw, &join, address(lw, block, size));
    return join_finish(lw, &join);
}

void store_text(Lowering *lw, LLVMValueRef string, LLVMValueRef to)
{
    LLVMValueRef put =
        LLVMBuildStore(lw->builder, call_intrinsic(lw, "llvm.bswap", 1, &string), to);
    LLVMSetAlignment(put, 1);
    mark_sort(lw, put, SORT_BYTE);
}

bool short_append(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_be_updatable(p) || !is_surely_string(p, 1) || !may_have(p, 1, AS_SHORT_STRING))
        return false;
    branch_on_encoding(p, 1, AS_SHORT_STRING);
    LLVMValueRef string = word_of(p, 0), back = word_of(p, 1);
    LLVMValueRef limit = end_of_room(lw, object_of(lw, string), guard_updatable(p));
    LLVMValueRef length = size_of_object(lw, string, AS_STRING);
    LLVMValueRef end = address(lw, bytes_of(lw, string), length);
    guard(p, compare_to(lw, LLVMIntUGE, LLVMBuildPtrDiff2(lw->builder, lw->i8, limit, end, ""),
                        sizeof(Value)));
    store_text(lw, back, end);
    store_length(lw, string,
                 binary(lw, LLVMAdd, length, size_of_object(lw, back, AS_SHORT_STRING)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool string_equality(Path *p)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < 2; i++)
        if (!is_surely_string(p, i) || !may_have(p, i, AS_STRING) || p->inst->assumes)
            return false;
    guard_encoding(p, 0, AS_STRING);
    guard_encoding(p, 1, AS_STRING);
    LLVMValueRef same = call_runtime(lw, RT_STRING_SAME, VALUES(word_of(p, 0), word_of(p, 1)));
    return yield(p, compare_to(lw, p->inst->builtin == BI_EQUAL ? LLVMIntNE : LLVMIntEQ, same, 0),
                 REPR_BOOLEAN);
}

bool string_order(Path *p)
{
    Lowering *lw = p->lw;
    if (!is_surely_string(p, 0) || !is_surely_string(p, 1) || p->inst->assumes ||
        !(may_have(p, 0, AS_STRING) || may_have(p, 1, AS_STRING)))
        return false;
    guard_encoding(p, 0, AS_TEXT);
    guard_encoding(p, 1, AS_TEXT);
    LLVMValueRef order = call_runtime(lw, RT_STRING_ORDER, VALUES(word_of(p, 0), word_of(p, 1)));
    return yield(p, compare_to(lw, predicates_of(p->inst->builtin).on_integers, order, 0),
                 REPR_BOOLEAN);
}

bool string_join(Path *p)
{
    if (!is_surely_string(p, 0) || !is_surely_string(p, 1) || p->inst->assumes)
        return false;
    guard_encoding(p, 0, AS_TEXT);
    guard_encoding(p, 1, AS_TEXT);
    LLVMValueRef words[] = {take_word(p, 0), take_word(p, 1)};
    return yield(p, call_runtime(p->lw, RT_STRING_JOIN, COUNT_OF(words), words), REPR_WORD);
}

bool character_code(Path *p)
{
    if (p->inst->builtin == BI_ABS && !is_surely_string(p, 0))
        return false;
    return may_have(p, 0, AS_SHORT_STRING) &&
           yield(p, binary_by(p->lw, LLVMShl, guard_character(p, 0), 1), REPR_INTEGER);
}

bool digit_value(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SHORT_STRING) || !type_has_only_characters(p->operands[0].type))
        return false;
    LLVMValueRef digit = binary_by(lw, LLVMSub, guard_character(p, 0), '0');
    guard(p, compare_to(lw, LLVMIntULE, digit, 9));
    return yield(p, doubled(lw, digit), REPR_INTEGER);
}

bool digit_text(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SMALL) || !type_is(p->operands[0].type, TY_INTEGER | TY_OM))
        return false;
    LLVMValueRef twice = guard_small(p, 0);
    branch_on(p, compare_to(lw, LLVMIntULE, twice, UINT64_C(2) * 9));
    return yield(
        p, binary_by(lw, LLVMAdd, binary_by(lw, LLVMShl, twice, TOP_BYTE - 1), setl_character('0')),
        REPR_WORD);
}

bool character_in_string(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SHORT_STRING) || !is_surely_string(p, 1) || p->inst->assumes ||
        ir_is_constant(ir_operand(p->inst, 1)))
        return false;
    LLVMValueRef code = guard_character(p, 0);
    guard_encoding(p, 1, AS_TEXT);
    LLVMValueRef found = call_runtime(lw, RT_STRING_HAS_BYTE, VALUES(word_of(p, 1), code));
    return yield_membership(p, compare_to(lw, LLVMIntNE, found, 0));
}

bool coded_character(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SMALL))
        return false;
    LLVMValueRef code = guard_small(p, 0);
    guard(p, compare_to(lw, LLVMIntULE, code, UINT64_C(2) * UINT8_MAX));
    return yield(p,
                 binary_by(lw, LLVMOr, binary_by(lw, LLVMShl, code, TOP_BYTE - 1), CHARACTER_TAG),
                 REPR_WORD);
}

/* `c in 'aeiou'` and `c in {'+', '-'}` look in a table of two words. */
bool listed_character(Path *p)
{
    Lowering *lw = p->lw;
    uint64_t table[2] = {0};
    if (!may_have(p, 0, AS_SHORT_STRING) ||
        !ir_constant_characters(lw->module, ir_operand(p->inst, 1), table))
        return false;
    LLVMValueRef word = word_of(p, 0), code = binary_by(lw, LLVMLShr, word, TOP_BYTE);
    guard(p, has_tag(lw, word, (uint64_t)INT64_MIN | UINT8_MAX, CHARACTER_TAG));
    p->operands[0].encodings = AS_SHORT_STRING;
    LLVMValueRef half = choose(lw, compare_to(lw, LLVMIntULT, code, 64), constant(lw, table[0]),
                               constant(lw, table[1]));
    return yield_membership(p, is_bit_set(lw, half, binary_by(lw, LLVMAnd, code, 63)));
}
