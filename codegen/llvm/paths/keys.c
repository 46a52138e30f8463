#include "codegen/llvm/paths/keys.h"

#include "codegen/analysis/loops.h"
#include "codegen/llvm/lower/alphabet.h"
#include "codegen/llvm/paths/boards.h"
#include "codegen/llvm/paths/row_keys.h"
#include "runtime/set/symbol_keys.h"
#include "runtime/value/layout.h"

enum {
    DEPTH_MAX = 3,
    AS_LEAF = AS_SMALL | AS_ANY_MASK | AS_SHORT_STRING | AS_BOOLEAN | AS_ATOM,
};

static bool is_record(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && type_may_be(type, TY_TUPLE) && type->width;
}

static bool is_likely_packed(const Type *record)
{
    for (size_t i = 0; i < record->width; i++)
        if (!type_may_be(type_part(record, i), TY_SMALL))
            return false;
    return (record->width == 2 || record->width == 3) && type_may_be(record, TY_PACKED);
}

static bool may_be_board(const Type *type)
{
    return type_is(type, TY_SET | TY_OM) && may_be_squares(type_member(type));
}

/* Planning */

/* A short string that is no constant was most likely taken from another, as a character. */
static bool is_likely_dense(const Type *leaf)
{
    if (type_is(leaf, TY_STRING | TY_OM))
        return type_has_only_characters(leaf);
    return type_is(leaf, TY_NUMBER | TY_OM)
               ? type_may_be(leaf, TY_SMALL)
               : !(encodings_of(leaf) & (AS_STRING | AS_ARRAY | AS_PACKED | AS_SET));
}

static bool is_listed_string(const Type *leaf)
{
    return type_is(leaf, TY_STRING | TY_OM) && leaf->texts;
}

static void note_leaf(Key *key, const Type *leaf)
{
    key->is_dense_as_symbols &= is_likely_dense(leaf) || is_listed_string(leaf);
    key->listed_leaves |= (unsigned)is_listed_string(leaf) << key->leaf_count;
    key->name_leaves |= (unsigned)(type_may_be(leaf, TY_STRING) && !type_has_only_characters(leaf))
                        << key->leaf_count;
    key->is_likely_dense &= is_likely_dense(leaf);
    key->may_have_masks |= (encodings_of(leaf) & AS_ANY_MASK) != 0;
    key->integer_leaves |= (unsigned)type_is(leaf, TY_INTEGER | TY_OM) << key->leaf_count;
}

static bool plan_value(Key *key, const Type *type, int depth)
{
    bool has_parts = is_record(type);
    key->signature = key_signature_with(key->signature, has_parts            ? type->width
                                                        : may_be_board(type) ? BOARD_NODE
                                                                             : 0);
    if (!has_parts) {
        key->board_leaves |= (unsigned)may_be_board(type) << key->leaf_count;
        note_leaf(key, type);
        return (encodings_of(type) & AS_LEAF || is_listed_string(type)) &&
               ++key->leaf_count <= KEY_LEAVES_MAX;
    }
    for (size_t i = 0; i < type->width; i++)
        if (depth == DEPTH_MAX || !plan_value(key, type_part(type, i), depth + 1))
            return false;
    return type->width <= KEY_ARRAY_MAX;
}

static bool plan_use(Key *key, const Use *use)
{
    if (!ir_is_unbuilt(use->value))
        return plan_value(key, use->type, 0);
    key->signature = key_signature_with(key->signature, use->value->uses.count);
    FOR_EACH (item, use->value->uses)
        if (!plan_use(key, &item))
            return false;
    return true;
}

/* The members of a literal are still at hand for a user that closely follows it. */
static bool is_edge_at_hand(const Use *use)
{
    enum { REACH = 8 };
    const Inst *literal = use->value, *user = literal;
    if (literal->op != IR_NEW_SET || literal->uses.count != 2 || type_has_only_masks(use->type))
        return false;
    FOR_EACH (member, literal->uses)
        if (!type_is(member.type, TY_NUMBER | TY_OM) || !type_may_be(member.type, TY_SMALL))
            return false;
    for (int steps = 0; steps < REACH && (user = user->next); steps++)
        for (size_t i = 0; i < user->uses.count; i++)
            if (&user->uses.items[i] == use)
                return true;
    return false;
}

bool plan_key(const Use *use, Key *key)
{
    *key = (Key){use, use->type, encodings_of_use(use), .is_likely_dense = true,
                 .is_dense_as_symbols = true};
    if (is_edge_at_hand(use)) {
        key->is_edge = true;
        key->is_likely_dense = false;
        key->signature = EDGE_SIGNATURE;
        return true;
    }
    if (is_row_key(use)) {
        key->is_row = true;
        key->is_likely_dense = false; /* it has no view */
        key->signature = EMPTY_SIGNATURE;
        return true;
    }
    if (!ir_is_unbuilt(use->value) && !is_record(use->type) && !may_be_board(use->type)) {
        note_leaf(key, use->type);
        key->is_likely_dense &= !ir_is_constant(use->value) || !use->type->texts; /* a name */
        return key->encodings & (AS_LEAF | AS_REAL) && !(type_is(use->type, TY_TUPLE | TY_OM));
    }
    key->signature = EMPTY_SIGNATURE;
    if (!plan_use(key, use))
        return false;
    uint64_t row = key_signature_with(EMPTY_SIGNATURE, key->leaf_count);
    key->may_pack = key->signature == row << SIGNATURE_NODE_BITS * key->leaf_count &&
                    is_record(use->type) && is_likely_packed(use->type);
    return key->signature != 0;
}

/* Gathering */

static void add_leaf(Path *p, Key *key, LLVMValueRef word, uint32_t encodings)
{
    if (!(encodings & ~(AS_SMALL | AS_BIG | AS_OM))) {
        guard(p, has_encoding(p->lw, word, encodings, AS_SMALL));
        encodings = AS_SMALL;
    }
    key->leaves[key->leaf_count] = word;
    key->leaf_encodings[key->leaf_count++] = encodings;
}

static unsigned packed_item_bits(size_t width)
{
    return width == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
}

static void gather_packed(Path *p, Key *key, LLVMValueRef word, size_t width)
{
    Lowering *lw = p->lw;
    unsigned bits = packed_item_bits(width);
    guard(p, has_tag(lw, word, UINT8_MAX, width == 2 ? TAG_PAIR : TAG_TRIPLE));
    for (size_t i = 0; i < width; i++) {
        LLVMValueRef biased =
            binary_by(lw, LLVMLShr, binary_by(lw, LLVMShl, word, i * bits), 64 - bits);
        add_leaf(p, key, binary_by(lw, LLVMSub, doubled(lw, biased), (UINT64_C(1) << bits) - 1),
                 AS_SMALL);
    }
}

/* Is it the element of a walk of a set, whose cursor is live until the rounds end? */
static bool has_cursor_at_hand(const Inst *value, const Block *block)
{
    if (!value || value->op != IR_ITEM || !type_is(ir_operand_type(value, 0), TY_SET))
        return false;
    const Inst *cursor = ir_operand(value, 2);
    const NaturalLoop *loop = value->block->loop;
    if (!loop || !loop_carries(loop, cursor) || !cfg_loop_has(loop, block))
        return false;
    FOR_EACH (from, loop->header->predecessors) {
        const Inst *next = ir_operand(cursor, from_at);
        if (cfg_loop_has(loop, from) &&
            (next->op != IR_ADVANCE || next->block != from || ir_operand(next, 1) != cursor ||
             ir_operand(next, 0) != ir_operand(value, 0)))
            return false;
    }
    return true;
}

/* A walk of a mask has the bit, which spares looking the string up. */
static LLVMValueRef guard_ordinal(Path *p, LLVMValueRef word, const Inst *value)
{
    Lowering *lw = p->lw;
    Join join = {0};
    if (has_cursor_at_hand(value, p->inst->block)) {
        LLVMBasicBlockRef other = add_block(lw, "");
        LLVMValueRef set = value_as(lw, ir_operand(value, 0), REPR_WORD);
        go_on_if(lw, has_encoding(lw, set, encodings_of_use(value->uses.items), AS_LETTERS), other,
                 true);
        join_add(lw, &join, first_ordinal(lw, value_as(lw, ir_operand(value, 2), REPR_WORD)));
        go_on_in(lw, other);
    }
    join_add(lw, &join, ordinal_of_word(lw, word, miss_of(p)));
    return join_finish(lw, &join);
}

/* `value` is NULL for an item of a tuple that has been built. */
static void gather_value(Path *p, Key *key, LLVMValueRef word, const Type *type, const Inst *value)
{
    Lowering *lw = p->lw;
    if (!is_record(type)) {
        if (takes_symbols(lw, key) && type_may_be(type, TY_STRING))
            key->ordinals[key->leaf_count] = guard_ordinal(p, word, value);
        add_leaf(p, key, word, encodings_of(type));
    } else if (is_likely_packed(type)) {
        gather_packed(p, key, word, type->width);
    } else {
        guard(p, has_encoding(lw, word, encodings_of(type), AS_OBJECT));
        LLVMValueRef array = object_of(lw, word);
        LLVMValueRef flags = load(lw, lw->i8, field(lw, array, offsetof(Object, flags)), SORT_KIND);
        guard(p, compare_to(lw, LLVMIntEQ, flags, LAYOUT_WORDS));
        guard(p, compare_to(lw, LLVMIntEQ, size_of_object(lw, word, AS_ARRAY), type->width));
        LLVMValueRef items =
            load(lw, lw->ptr, field(lw, array, offsetof(Tuple, items)), SORT_POINTER);
        for (size_t i = 0; i < type->width; i++) {
            LLVMValueRef item = field(lw, items, i * sizeof(Value));
            gather_value(p, key, load(lw, lw->i64, item, SORT_ITEM), type_part(type, i), NULL);
        }
    }
}

static void gather_use(Path *p, Key *key, const Use *use)
{
    if (!ir_is_unbuilt(use->value))
        gather_value(p, key, value_as(p->lw, use->value, REPR_WORD), use->type, use->value);
    else
        FOR_EACH (item, use->value->uses)
            gather_use(p, key, &item);
}

/* Only its code needs these, so they wait for that. A literal leaves out om, and has a repeated
 * member once. */
static void gather_edge(Path *p, Key *key)
{
    Lowering *lw = p->lw;
    LLVMValueRef ends[2];
    for (size_t i = 0; i < 2; i++) {
        const Use *member = &key->use->value->uses.items[i];
        ends[i] = value_as(lw, member->value, REPR_WORD);
        guard(p, has_encoding(lw, ends[i], encodings_of_use(member), AS_SMALL));
    }
    guard(p, compare(lw, LLVMIntNE, ends[0], ends[1]));
    key->leaf_count = 0;
    add_leaf(p, key, call_intrinsic(lw, "llvm.smin", 2, ends), AS_SMALL);
    add_leaf(p, key, call_intrinsic(lw, "llvm.smax", 2, ends), AS_SMALL);
}

void gather_leaves(Path *p, Key *key)
{
    if (key->is_in_hand || key->is_edge)
        return;
    key->is_in_hand = true;
    key->leaf_count = 0;
    if (key->is_row)
        gather_row(p, key);
    else
        gather_use(p, key, key->use);
}

LLVMValueRef guard_key_word(Path *p, Key *key)
{
    if (key->is_in_hand)
        return key->leaves[0];
    key->is_in_hand = true;
    LLVMValueRef word = key->leaves[0] = value_as(p->lw, key->use->value, REPR_WORD);
    bool is_integer = !(key->encodings & ~(AS_SMALL | AS_BIG | AS_OM));
    if (is_integer) {
        guard(p, has_encoding(p->lw, word, key->encodings, AS_SMALL));
        key->encodings = AS_SMALL;
        return word;
    }
    if (key->encodings & AS_OBJECT)
        branch_on(p, negation(p->lw, has_tag(p->lw, word, 15, 0)));
    if (key->encodings & AS_OM)
        guard(p, compare_to(p->lw, LLVMIntNE, word, SETL_OM));
    key->encodings &= ~(uint32_t)(AS_OBJECT | AS_OM);
    return word;
}

/* Stored words */

LLVMValueRef digit_of(Lowering *lw, LLVMValueRef word, LLVMValueRef low, LLVMValueRef shift)
{
    /* Untagging the start of the run spares tagging each integer, and keeps others out of step. */
    if (LLVMIsABinaryOperator(word) && LLVMGetInstructionOpcode(word) == LLVMOr &&
        LLVMGetIsDisjoint(word) && LLVMGetOperand(word, 1) == constant(lw, 1) &&
        shift == constant(lw, 1)) {
        word = LLVMGetOperand(word, 0);
        low = binary_by(lw, LLVMXor, low, 1);
    }
    LLVMValueRef distance = binary(lw, LLVMSub, word, low);
    return call_intrinsic(lw, "llvm.fshr", VALUES(distance, distance, shift));
}

LLVMValueRef leaf_in_field(Lowering *lw, const Key *key, size_t index, LLVMValueRef low)
{
    LLVMValueRef leaf = key->leaves[index];
    if (!(key->leaf_encodings[index] & AS_LETTERS))
        return leaf;
    LLVMValueRef empty = choose(lw, has_encoding(lw, low, AS_LEAF, AS_LETTERS),
                                constant(lw, TAG_LETTERS), constant(lw, SETL_EMPTY_SET));
    return choose(lw, compare_to(lw, LLVMIntEQ, leaf, SETL_EMPTY_SET), empty, leaf);
}

/* Any other set of squares is the runtime's, as is one that is outside the region. */
static LLVMValueRef guard_board_as_integer(Path *p, LLVMValueRef layout, LLVMValueRef board)
{
    Lowering *lw = p->lw;
    LLVMValueRef region = field(lw, layout, offsetof(KeyLayout, region));
    LLVMValueRef integer = call_runtime(lw, RT_BOARD_AS_INTEGER, VALUES(region, board));
    guard(p, has_tag(lw, integer, 1, 1));
    return integer;
}

/* An integer needs no shift from the field: in a field of another kind it is out of step anyway. */
Code guard_code(Path *p, Key *key, LLVMValueRef layout, LLVMBasicBlockRef misfit)
{
    Lowering *lw = p->lw;
    if (key->is_row)
        return guard_row_code(p, key, layout, misfit);
    LLVMValueRef signature = layout_word(lw, layout, offsetof(KeyLayout, signature));
    if (takes_symbols(lw, key))
        signature = binary_by(lw, LLVMAnd, signature, ~HAS_SYMBOLS);
    guard(p, compare_to(lw, LLVMIntEQ, signature, key->signature));
    if (key->is_edge)
        gather_edge(p, key);
    LLVMValueRef boards[KEY_LEAVES_MAX] = {0};
    for (size_t i = 0; i < key->leaf_count; i++)
        if (key->board_leaves >> i & 1)
            boards[i] = guard_board_as_integer(p, layout, key->leaves[i]);
    /* All is read before the next branch, so that a loop can read it just once. */
    LLVMValueRef digits[KEY_LEAVES_MAX], spans[KEY_LEAVES_MAX];
    Code code = {constant(lw, 0), constant(lw, 0)};
    for (size_t i = 0; i < key->leaf_count; i++) {
        size_t at = offsetof(KeyLayout, digits[0].field) + i * sizeof(KeyDigit);
        LLVMValueRef shift = key->leaf_encodings[i] == AS_SMALL || boards[i]
                                 ? constant(lw, 1)
                                 : layout_word(lw, layout, at + offsetof(KeyField, shift));
        LLVMValueRef low = layout_word(lw, layout, at + offsetof(KeyField, low));
        digits[i] =
            digit_of(lw, boards[i] ? boards[i] : leaf_in_field(lw, key, i, low), low, shift);
        if (key->ordinals[i])
            digits[i] = choose(lw, compare_to(lw, LLVMIntEQ, low, FIRST_STAND_IN), key->ordinals[i],
                               digits[i]);
        spans[i] = layout_word(lw, layout, at + offsetof(KeyField, span));
        code = (Code){binary(lw, LLVMMul, binary(lw, LLVMAdd, code.row, code.column), spans[i]),
                      digits[i]};
    }
    for (size_t i = 0; i < key->leaf_count; i++)
        go_on_if(lw, compare(lw, LLVMIntULT, digits[i], spans[i]), misfit, true);
    return code;
}

LLVMValueRef guard_packed_key(Path *p, const Key *key)
{
    Lowering *lw = p->lw;
    if (key->is_edge)
        guard(p, negation(lw, has_tag(lw, value_as(lw, key->use->value, REPR_WORD), 15, 0)));
    if (!ir_is_unbuilt(key->use->value))
        return value_as(lw, key->use->value, REPR_WORD);
    unsigned bits = packed_item_bits(key->leaf_count);
    LLVMValueRef word = constant(lw, key->leaf_count == 2 ? TAG_PAIR : TAG_TRIPLE);
    LLVMValueRef all = constant(lw, 0);
    for (size_t i = 0; i < key->leaf_count; i++) {
        LLVMValueRef biased =
            digit_of(lw, key->leaves[i], constant(lw, setl_small(-(INT64_C(1) << (bits - 1)))),
                     constant(lw, 1));
        all = binary(lw, LLVMOr, biased, all);
        word = binary(lw, LLVMOr, binary_by(lw, LLVMShl, biased, 64 - (i + 1) * bits), word);
    }
    guard(p, compare_to(lw, LLVMIntULT, all, UINT64_C(1) << bits));
    return word;
}
