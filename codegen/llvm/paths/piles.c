/* Adding to a set that may be a pile, and making small sets at once. opt/gather.c and
 * opt/set_uses.c leave a set's uses in the instruction's index. */
#include "codegen/llvm/paths/masks.h"
#include "codegen/llvm/paths/tables.h"
#include "runtime/value/layout.h"

static bool is_gathered(const Path *p)
{
    return p->inst->index & IS_GATHERED && !p->inst->assumes;
}

static LLVMValueRef uses_of(const Path *p)
{
    return constant(p->lw, p->inst->index & ~(uint32_t)IS_GATHERED);
}

/* Goes to `otherwise` unless the set is a pile of this form that has room, and one holder. */
static LLVMValueRef find_room(Path *p, LLVMValueRef word, unsigned form,
                              LLVMBasicBlockRef otherwise, bool is_likely)
{
    Lowering *lw = p->lw;
    go_on_if(lw, has_tag(lw, word, 15, 0), otherwise, is_likely);
    LLVMValueRef pile = object_of(lw, word);
    go_on_if(lw, set_has_form(lw, pile, form), otherwise, is_likely);
    go_on_if(lw, has_one_holder(lw, pile), otherwise, true);
    go_on_if(lw,
             compare(lw, LLVMIntULT, set_count(lw, pile, offsetof(SetHead, count)),
                     set_count(lw, pile, in_set.capacity)),
             otherwise, true);
    return pile;
}

static void pile_up(Lowering *lw, LLVMValueRef pile, size_t count, const LLVMValueRef *words)
{
    LLVMValueRef used = set_count(lw, pile, offsetof(SetHead, count)), at = widened(lw, used);
    LLVMValueRef members = set_pointer(lw, pile, offsetof(SetHead, members));
    LLVMValueRef end = LLVMBuildInBoundsGEP2(lw->builder, lw->i64, members, &at, 1, "");
    for (size_t i = 0; i < count; i++)
        store(lw, words[i], field(lw, end, i * sizeof(Value)), SORT_ITEM);
    store_set_count(lw, pile, offsetof(SetHead, count), binary_by(lw, LLVMAdd, used, count));
}

bool pile_member(Path *p)
{
    Key key;
    if (!is_gathered(p) || !p->operands[0].is_owned || !plan_key(&p->inst->uses.items[1], &key) ||
        (key.signature && !may_be_word(&key)))
        return false;
    LLVMValueRef pile = find_room(p, word_of(p, 0), in_set.forms.pile, miss_of(p), false);
    if (key.signature)
        gather_leaves(p, &key);
    pile_up(p->lw, pile,
            VALUES(key.signature ? guard_packed_key(p, &key) : guard_key_word(p, &key)));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool gather_call(Path *p)
{
    if (!is_gathered(p))
        return false;
    LLVMValueRef words[] = {take_word(p, 0), take_word(p, 1), uses_of(p)};
    return yield(p, call_runtime(p->lw, RT_SET_GATHER, COUNT_OF(words), words), REPR_WORD);
}

/* Formers that give a mask or a board have no pile. */
bool settled_as_it_is(Path *p)
{
    Lowering *lw = p->lw;
    LLVMValueRef word = word_of(p, 0);
    LLVMValueRef set =
        choose(lw, has_tag(lw, word, 15, 0), object_of(lw, word), runtime_data(lw, RT_BLANK_MASK));
    branch_on(p, is_wide(lw, set));
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool sparse_with_call(Path *p)
{
    if (!(p->inst->index & IS_ONE_OF_MANY) || p->inst->assumes ||
        !type_is(p->operands[0].type, TY_SET | TY_OM) || !type_may_be(p->operands[0].type, TY_SET))
        return false;
    guard_encoding(p, 0, ~(uint32_t)AS_OM);
    LLVMValueRef words[] = {take_word(p, 0), take_word(p, 1)};
    return yield(p, call_runtime(p->lw, RT_SET_WITH_SPARSE, COUNT_OF(words), words), REPR_WORD);
}

/* Consumes the two parts. The runtime keeps account of Objects. */
static bool yield_with_pair(Path *p, const Use *parts, LLVMValueRef *words)
{
    Lowering *lw = p->lw;
    Join results = {0};
    LLVMBasicBlockRef by_call = add_block(lw, "");
    LLVMValueRef set = take_word(p, 0);
    for (size_t i = 0; i < 2; i++)
        if (encodings_of_use(&parts[i]) & AS_OBJECT)
            go_on_if(lw, negation(lw, has_tag(lw, words[i], 15, 0)), by_call, false);
    pile_up(lw, find_room(p, set, in_set.forms.pair_pile, by_call, true), 2, words);
    join_add(lw, &results, set);
    go_on_in(lw, by_call);
    join_add(lw, &results,
             call_runtime(lw, RT_SET_GATHER_PAIR, VALUES(set, words[0], words[1], uses_of(p))));
    return yield(p, join_finish(lw, &results), REPR_WORD);
}

bool pile_pair(Path *p)
{
    const Inst *pair = ir_operand(p->inst, 1);
    if (!is_gathered(p) || !(p->inst->index & USED_AS_MAP))
        return false;
    guard_item_defined(p, pair, 0);
    guard_item_defined(p, pair, 1);
    LLVMValueRef words[] = {owned_item(p->lw, pair, 0), owned_item(p->lw, pair, 1)};
    return yield_with_pair(p, pair->uses.items, words);
}

bool pile_in_image(Path *p)
{
    if (!is_gathered(p))
        return false;
    for (size_t i = 1; i < p->count; i++)
        guard_encoding(p, i, ~(uint32_t)AS_OM);
    LLVMValueRef words[] = {take_word(p, 1), take_word(p, 2)};
    return yield_with_pair(p, p->inst->uses.items + 1, words);
}

bool integers_literal(Path *p)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < p->count; i++)
        if (!may_have(p, i, AS_SMALL) || !type_is(p->operands[i].type, TY_INTEGER | TY_OM))
            return false;
    if (!p->count || p->inst->assumes || p->inst->index & USED_AS_BITS)
        return false;
    for (size_t i = 0; i < p->count; i++)
        guard_encoding(p, i, AS_SMALL);
    for (size_t i = 0; i < p->count; i++)
        store(lw, word_of(p, i), scratch_slot(lw, i), SORT_UNKNOWN);
    return yield(p,
                 call_runtime(lw, RT_SET_FROM_INTEGERS,
                              VALUES(lw->scratch, constant(lw, p->count), uses_of(p))),
                 REPR_WORD);
}
