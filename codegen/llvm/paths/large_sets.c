/* Searching and extending sets that are Objects: wide masks, bitsets, hashed sets and flat ones. */
#include "codegen/llvm/paths/boards.h"
#include "codegen/llvm/paths/tables.h"
#include "runtime/value/layout.h"

static bool plan_member(const Path *p, size_t set, Key *key)
{
    const Type *type = p->operands[set].type;
    return may_have(p, set, AS_SET) && type_is(type, TY_SET | TY_OM) && !p->inst->assumes &&
           plan_key(&p->inst->uses.items[!set], key);
}

static LLVMValueRef guard_set(Path *p, size_t index)
{
    branch_on_encoding(p, index, AS_SET);
    return object_of(p->lw, word_of(p, index));
}

/* Goes to `outside` if the bitset has no word for the integer. */
static BitPlace find_bit(Lowering *lw, LLVMValueRef set, LLVMValueRef integer,
                         LLVMBasicBlockRef outside)
{
    LLVMValueRef n = binary_by(lw, LLVMAShr, integer, 1);
    LLVMValueRef index =
        binary(lw, LLVMSub, binary_by(lw, LLVMAShr, n, 6), set_word(lw, set, in_set.bitset.base));
    go_on_if(lw, compare(lw, LLVMIntULT, index, set_size(lw, set, in_set.bitset.size)), outside,
             true);
    LLVMValueRef words = set_pointer(lw, set, in_set.bitset.words);
    return (BitPlace){index, LLVMBuildInBoundsGEP2(lw->builder, lw->i64, words, &index, 1, ""),
                      binary_by(lw, LLVMAnd, n, 63)};
}

/* Membership */

typedef struct {
    Path *p;
    Join answers;
    Join sets, words; /* what is left to look for, and where, once it is not in a bitset */
    LLVMBasicBlockRef absent;
} Lookup;

static void leave_undecided(Lookup *lookup, LLVMValueRef set, LLVMValueRef word)
{
    join_add(lookup->p->lw, &lookup->sets, set);
    join_add(lookup->p->lw, &lookup->words, word);
}

static void answer_by_bit(Lookup *lookup, BitPlace place)
{
    Lowering *lw = lookup->p->lw;
    join_add(lw, &lookup->answers,
             is_bit_set(lw, load(lw, lw->i64, place.address, SORT_BYTE), place.bit));
}

static void try_bitset(Lookup *lookup, LLVMValueRef set, LLVMValueRef integer)
{
    Lowering *lw = lookup->p->lw;
    LLVMBasicBlockRef no_bitset = add_block(lw, ""), other = add_block(lw, "");
    go_on_if(lw, set_has_form(lw, set, in_set.forms.bitset), no_bitset, false);
    answer_by_bit(lookup, find_bit(lw, set, integer, lookup->absent));
    go_on_in(lw, no_bitset);
    answer_by_bit(lookup, find_wide_bit(lw, set, integer, other, lookup->absent));
    go_on_in(lw, other);
    leave_undecided(lookup, set, integer);
}

/* The code of a member of a flat set, whose codes are in an Object. */
static void try_flat(Lookup *lookup, LLVMValueRef set, Key *key)
{
    Path *p = lookup->p;
    Lowering *lw = p->lw;
    gather_leaves(p, key);
    LLVMBasicBlockRef plain = may_be_word(key) ? add_block(lw, "plain") : miss_of(p);
    go_on_if(lw, set_has_form(lw, set, in_set.forms.flat), plain, false);
    LLVMValueRef codes = set_word(lw, set, in_set.flat.codes);
    guard(p, has_tag(lw, codes, 15, 0));
    Code code = guard_code(p, key, set_pointer(lw, set, in_set.flat.layout), lookup->absent);
    try_bitset(lookup, object_of(lw, codes), word_of_code(lw, code));
    if (may_be_word(key)) {
        go_on_in(lw, plain);
        leave_undecided(lookup, set, guard_packed_key(p, key));
    }
}

/* A few names are a sorted array of words. */
static void try_few_words(Lookup *lookup, LLVMValueRef set, LLVMValueRef word)
{
    enum { FEW = 16 };
    Lowering *lw = lookup->p->lw;
    LLVMBasicBlockRef other = add_block(lw, ""), round = add_block(lw, "scan");
    go_on_if(lw, set_has_form(lw, set, in_set.forms.words), other, false);
    LLVMValueRef count = widened(lw, set_count(lw, set, offsetof(SetHead, count)));
    go_on_if(lw, compare_to(lw, LLVMIntULE, count, FEW), other, false);
    LLVMValueRef members = set_pointer(lw, set, offsetof(SetHead, members));
    LLVMBasicBlockRef from[] = {LLVMGetInsertBlock(lw->builder), round};
    LLVMBuildBr(lw->builder, round);

    go_on_in(lw, round);
    LLVMValueRef left = LLVMBuildPhi(lw->builder, lw->i64, ""),
                 found = LLVMBuildPhi(lw->builder, lw->i1, "");
    LLVMValueRef at = binary_by(lw, LLVMSub, left, 1);
    LLVMValueRef member = load(
        lw, lw->i64, LLVMBuildInBoundsGEP2(lw->builder, lw->i64, members, &at, 1, ""), SORT_ITEM);
    LLVMValueRef so_far = binary(lw, LLVMOr, found, compare(lw, LLVMIntEQ, member, word));
    LLVMAddIncoming(left, (LLVMValueRef[]){count, at}, from, 2);
    LLVMAddIncoming(found, (LLVMValueRef[]){LLVMConstNull(lw->i1), so_far}, from, 2);
    go_on_if(lw, compare_to(lw, LLVMIntEQ, at, 0), round, false);
    join_add(lw, &lookup->answers, so_far);
    go_on_in(lw, other);
}

static void try_the_rest(Lookup *lookup, const Key *key)
{
    Lowering *lw = lookup->p->lw;
    LLVMValueRef set = join_finish(lw, &lookup->sets), word = lookup->words.values[0];
    if (lookup->words.count > 1) {
        word = LLVMBuildPhi(lw->builder, lw->i64, "");
        LLVMAddIncoming(word, lookup->words.values, lookup->words.blocks, lookup->words.count);
    }
    if (is_worth_probing(lookup->p, key)) {
        LLVMBasicBlockRef by_call = add_block(lw, "");
        go_on_if(lw, set_has_form(lw, set, in_set.forms.hashed), by_call, false);
        join_add(lw, &lookup->answers, hashed_set_has(lw, set, word, by_call));
        go_on_in(lw, by_call);
        if (type_is(key->type, TY_STRING | TY_OM) && !key->is_likely_dense)
            try_few_words(lookup, set, word);
    }
    LLVMValueRef found = call_runtime(
        lw, RT_SET_HAS, VALUES(LLVMBuildPtrToInt(lw->builder, set, lw->i64, ""), word));
    join_add(lw, &lookup->answers, compare_to(lw, LLVMIntNE, found, 0));
}

bool set_member(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!plan_member(p, 1, &key))
        return false;
    Lookup lookup = {.p = p, .absent = add_block(lw, "absent")};
    LLVMValueRef set = guard_set(p, 1);
    if (key.signature) {
        try_flat(&lookup, set, &key);
    } else {
        LLVMValueRef word = guard_key_word(p, &key);
        if (key.encodings == AS_SMALL)
            try_bitset(&lookup, set, word);
        else
            leave_undecided(&lookup, set, word);
    }
    try_the_rest(&lookup, &key);
    go_on_in(lw, lookup.absent);
    join_add(lw, &lookup.answers, LLVMConstNull(lw->i1));
    return yield_membership(p, join_finish(lw, &lookup.answers));
}

/* Adding */

/* Gives the new count. */
static LLVMValueRef add_bit(Lowering *lw, LLVMValueRef set, BitPlace place)
{
    LLVMValueRef count = set_count(lw, set, offsetof(SetHead, count)),
                 zero = LLVMConstNull(lw->i32);
    LLVMValueRef old = load(lw, lw->i64, place.address, SORT_BYTE);
    store(lw, binary(lw, LLVMOr, old, binary(lw, LLVMShl, constant(lw, 1), place.bit)),
          place.address, SORT_BYTE);
    LLVMValueRef is_new = negation(lw, is_bit_set(lw, old, place.bit));
    count = binary(lw, LLVMAdd, count, LLVMBuildZExt(lw->builder, is_new, lw->i32, ""));
    store_set_count(lw, set, offsetof(SetHead, count), count);
    store_set_count(lw, set, offsetof(SetHead, ordered), zero);
    store_set_count(lw, set, in_set.hash, zero);
    return count;
}

/* Likewise. */
static LLVMValueRef add_to_bitset(Path *p, LLVMValueRef set, LLVMValueRef integer,
                                  LLVMBasicBlockRef outside)
{
    Lowering *lw = p->lw;
    guard(p, compare_to(lw, LLVMIntULT, set_count(lw, set, offsetof(SetHead, count)), INT32_MAX));
    BitPlace place = find_bit(lw, set, integer, outside);
    LLVMValueRef count = add_bit(lw, set, place);
    LLVMValueRef index = LLVMBuildTrunc(lw->builder, place.index, lw->i32, "");
    store_set_count(
        lw, set, in_set.bitset.skip,
        call_intrinsic(lw, "llvm.umin", VALUES(index, set_count(lw, set, in_set.bitset.skip))));
    return count;
}

/* As add_code, where the codes are a bitset that has a word for this one. */
static void try_marking_code(Path *p, LLVMValueRef set, LLVMValueRef code,
                             LLVMBasicBlockRef otherwise)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = set_word(lw, set, in_set.flat.codes), codes = object_of(lw, word);
    go_on_if(lw, has_tag(lw, word, 15, 0), otherwise, true);
    go_on_if(lw, set_has_form(lw, codes, in_set.forms.bitset), otherwise, false);
    go_on_if(lw, has_one_holder(lw, codes), otherwise, true);
    go_on_if(lw, compare_to(lw, LLVMIntEQ, set_count(lw, set, offsetof(SetHead, ordered)), 0),
             otherwise, true);
    store_set_count(lw, set, offsetof(SetHead, count), add_to_bitset(p, codes, code, otherwise));
    store_set_count(lw, set, in_set.hash, LLVMConstNull(lw->i32));
}

static void add_to_flat(Path *p, LLVMValueRef set, Key *key)
{
    Lowering *lw = p->lw;
    gather_leaves(p, key);
    Code code = guard_code(p, key, set_pointer(lw, set, in_set.flat.layout), miss_of(p));
    LLVMValueRef stored = word_of_code(lw, code);
    Join join = {0};
    if (key->may_pack && p->inst->block->loop) {
        LLVMBasicBlockRef by_call = add_block(lw, "");
        try_marking_code(p, set, stored, by_call);
        join_add(lw, &join, NULL);
        go_on_in(lw, by_call);
    }
    guard(p, compare_to(lw, LLVMIntNE, call_runtime(lw, RT_FLAT_ADD, VALUES(word_of(p, 0), stored)),
                        0));
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
}

/* Only the runtime frees the members that have been spelled out. */
static void guard_bits_may_change(Path *p, LLVMValueRef set)
{
    guard(p, has_one_holder(p->lw, set));
    guard(p, compare_to(p->lw, LLVMIntEQ, set_count(p->lw, set, offsetof(SetHead, ordered)), 0));
}

static BitPlace guard_bit_of_square(Path *p, LLVMValueRef board)
{
    LLVMValueRef place = guard_square(p, 1);
    return wide_bit(p->lw, board, binary_by(p->lw, LLVMLShr, place, 6), place);
}

bool wide_with(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!p->operands[0].is_owned || !plan_member(p, 0, &key) || has_known_frame(p))
        return false;
    bool is_square = may_be_square(p, 1);
    if (!is_square && !type_is(key.type, TY_INTEGER | TY_OM))
        return false;
    LLVMValueRef set = is_square ? guard_board(p, 0) : guard_set(p, 0);
    BitPlace place = is_square
                         ? guard_bit_of_square(p, set)
                         : find_wide_bit(lw, set, guard_key_word(p, &key), miss_of(p), miss_of(p));
    guard_bits_may_change(p, set);
    add_bit(lw, set, place);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* Is the word sure to come after the last member of an array, and to leave its form as it is? */
static LLVMValueRef comes_after(Lowering *lw, const Key *key, LLVMValueRef word, LLVMValueRef last)
{
    if (key->encodings == AS_SMALL)
        return binary(lw, LLVMAnd, has_tag(lw, last, 1, 1), compare(lw, LLVMIntSLT, last, word));
    LLVMValueRef differing = binary(lw, LLVMXor, last, word);
    LLVMValueRef lowest = binary(lw, LLVMAnd, differing, LLVMBuildNeg(lw->builder, differing, ""));
    /* As mask_before: a mask that has the lowest bit that differs counts for a little less. */
    LLVMValueRef leads =
        widened(lw, compare_to(lw, LLVMIntNE, binary(lw, LLVMAnd, last, lowest), 0));
    LLVMValueRef is_later =
        compare(lw, LLVMIntULT, call_intrinsic(lw, "llvm.ctpop", 1, &last),
                binary(lw, LLVMAdd, call_intrinsic(lw, "llvm.ctpop", 1, &word), leads));
    return binary(lw, LLVMAnd, has_tag(lw, differing, 15, 0), is_later);
}

/* A former that picks from a set or a range makes its members in order. */
bool sorted_append(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!p->operands[0].is_owned || !p->inst->block->loop || !plan_member(p, 0, &key) ||
        ir_operand(p->inst, 1)->op != IR_ITEM ||
        (key.encodings & ~(AS_MASK | AS_SET) && key.encodings != AS_SMALL))
        return false;
    LLVMValueRef set = guard_set(p, 0), word = guard_key_word(p, &key);
    branch_on(p, set_has_form(lw, set,
                              key.encodings == AS_SMALL ? in_set.forms.words : in_set.forms.array));
    LLVMValueRef count = set_count(lw, set, offsetof(SetHead, count)), at = widened(lw, count);
    LLVMValueRef members = set_pointer(lw, set, offsetof(SetHead, members));
    LLVMValueRef end = LLVMBuildInBoundsGEP2(lw->builder, lw->i64, members, &at, 1, "");
    guard(p, has_one_holder(lw, set));
    guard(p, compare(lw, LLVMIntSLT, count, set_count(lw, set, in_set.capacity)));
    guard(p, comes_after(lw, &key, word,
                         load(lw, lw->i64, field(lw, end, -sizeof(Value)), SORT_ITEM)));
    store(lw, word, end, SORT_ITEM);
    count = binary_by(lw, LLVMAdd, count, 1);
    store_set_count(lw, set, offsetof(SetHead, count), count);
    store_set_count(lw, set, offsetof(SetHead, ordered), count);
    store_set_count(lw, set, in_set.hash, LLVMConstNull(lw->i32));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* Removing */

static void remove_bit(Lowering *lw, LLVMValueRef set, BitPlace place, LLVMValueRef old)
{
    LLVMValueRef zero = LLVMConstNull(lw->i32);
    store(lw, binary(lw, LLVMXor, old, binary(lw, LLVMShl, constant(lw, 1), place.bit)),
          place.address, SORT_BYTE);
    store_set_count(lw, set, offsetof(SetHead, count),
                    binary_by(lw, LLVMSub, set_count(lw, set, offsetof(SetHead, count)), 1));
    store_set_count(lw, set, in_set.hash, zero);
}

/* The runtime sees whether another form suits, but need not while the word keeps a member that no
 * mask has: then the set does not fit one, and takes no longer to walk than it did. */
static void remove_if_present(Path *p, LLVMValueRef set, LLVMValueRef integer, BitPlace place,
                              LLVMBasicBlockRef done)
{
    Lowering *lw = p->lw;
    LLVMValueRef old = load(lw, lw->i64, place.address, SORT_BYTE);
    go_on_if(lw, is_bit_set(lw, old, place.bit), done, false);
    if (!p->operands[0].is_owned) {
        LLVMBuildBr(lw->builder, miss_of(p));
        return;
    }
    guard_bits_may_change(p, set);
    guard(p,
          compare_to(lw, LLVMIntNE, binary(lw, LLVMAnd, old, binary_by(lw, LLVMSub, old, 1)), 0));
    guard(p, compare_to(lw, LLVMIntUGE, binary_by(lw, LLVMAdd, integer, 2 * 64), 4 * 64));
    remove_bit(lw, set, place, old);
    LLVMBuildBr(lw->builder, done);
}

bool bits_less(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!p->inst->block->loop || !plan_member(p, 0, &key) ||
        !type_is(key.type, TY_INTEGER | TY_OM) || has_known_frame(p))
        return false;
    LLVMValueRef set = guard_set(p, 0), integer = guard_key_word(p, &key);
    LLVMBasicBlockRef no_bitset = add_block(lw, ""), done = add_block(lw, "");
    go_on_if(lw, set_has_form(lw, set, in_set.forms.bitset), no_bitset, false);
    remove_if_present(p, set, integer, find_bit(lw, set, integer, done), done);
    go_on_in(lw, no_bitset);
    remove_if_present(p, set, integer, find_wide_bit(lw, set, integer, miss_of(p), done), done);
    go_on_in(lw, done);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool set_with(Path *p)
{
    Key key;
    if (!p->operands[0].is_owned || !plan_member(p, 0, &key) ||
        (!key.signature && !type_is(key.type, TY_INTEGER | TY_OM)))
        return false;
    LLVMValueRef set = guard_set(p, 0);
    branch_on(p, set_has_form(p->lw, set, key.signature ? in_set.forms.flat : in_set.forms.bitset));
    guard(p, has_one_holder(p->lw, set));
    if (key.signature)
        add_to_flat(p, set, &key);
    else
        add_to_bitset(p, set, guard_key_word(p, &key), miss_of(p));
    return yield(p, take_word(p, 0), REPR_WORD);
}
