#include "codegen/opt/loose_words.h"

static const Type *bare(void)
{
    return type_of_kinds(TY_CURSOR);
}

static IrModule *module_of(const Inst *inst)
{
    return inst->block->function->module;
}

static Inst *bare_constant(const Inst *next, uint64_t word)
{
    Inst *constant = ir_word(module_of(next), word);
    constant->type = bare();
    return constant;
}

static Inst *put(Inst *next, Op op, uint64_t word, size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(next->block->function, op, next->site, count, operands);
    inst->word = word;
    inst->type = bare();
    return ir_insert_before(next, inst);
}

static Inst *put_step(Inst *next, BitStep step, SetFrame frame, size_t count, Inst *const *operands)
{
    Inst *inst = put(next, IR_BITS, frame.word, count, operands);
    inst->index = step;
    return inst;
}

Inst *put_builtin_before(Inst *next, BuiltinId builtin, const Type *type, size_t count,
                         Inst *const *operands)
{
    Inst *inst = ir_builtin_new(next->block->function, builtin, next->site, count, operands);
    inst->type = type;
    return ir_insert_before(next, inst);
}

static Words no_members(const Inst *next, SetFrame frame)
{
    Words words = {.frame = frame};
    for (unsigned i = 0; i < frame_words(frame); i++)
        words.items[i] = bare_constant(next, 0);
    return words;
}

Words put_words_of_set(Inst *next, SetFrame frame, Inst *set)
{
    if (ir_is_word(set, SETL_EMPTY_SET))
        return no_members(next, frame);
    Words words = {frame, {put(next, IR_BITS_OF_SET, frame.word, 1, &set)}};
    for (unsigned i = 1; i < frame_words(frame); i++) {
        words.items[i] = put(next, IR_RESULT, 0, 1, words.items);
        words.items[i]->index = i;
    }
    return words;
}

Inst *put_set_of_words(Inst *next, Words words, const Type *type)
{
    Inst *set = put(next, IR_SET_OF_BITS, words.frame.word, frame_words(words.frame), words.items);
    set->type = type;
    return set;
}

Words put_combined(Inst *next, Keep keep, Words a, Words b)
{
    for (unsigned i = 0; i < frame_words(a.frame); i++)
        a.items[i] = put_step(next, BITS_COMBINE, (SetFrame){.word = keep},
                              OPERANDS(a.items[i], b.items[i]));
    return a;
}

static bool is_member_in(const Inst *value, SetFrame frame)
{
    return value->op == IR_BITS && value->index == BITS_MEMBER && value->word == frame.word &&
           value->uses.count == 1;
}

/* A probe has no value of its own, so its items must serve. */
static Inst *put_place(Inst *next, SetFrame frame, Use member)
{
    Inst *value = member.value;
    if (is_member_in(value, frame))
        return ir_operand(value, 0);
    bool is_pair = (value->op == IR_TUPLE || value->op == IR_PROBE) && value->uses.count == 2 &&
                   !value->records;
    if (is_pair && !frame.columns)
        return bare_constant(next, UINT64_MAX);
    Inst *place = put_step(next, BITS_PLACE, frame, 0, NULL);
    for (size_t i = 0; i <= is_pair; i++)
        PUSH(module_of(next)->code, place->uses, is_pair ? value->uses.items[i] : member);
    place->is_in_range = frame_has_all(frame, member.type);
    return place;
}

static bool is_sure_place(const Inst *place)
{
    return place->op == IR_BITS && (place->index != BITS_PLACE || place->is_in_range);
}

Words put_single(Inst *next, SetFrame frame, Use member)
{
    Words words = {.frame = frame};
    Inst *place = put_place(next, frame, member);
    for (unsigned i = 0; i < frame_words(frame); i++) {
        words.items[i] = put_step(next, BITS_ONE, frame, OPERANDS(place, bare_constant(next, i)));
        words.items[i]->is_in_range = is_sure_place(place);
    }
    return words;
}

Words put_listed(Inst *next, SetFrame frame)
{
    Words words = no_members(next, frame);
    FOR_EACH (member, next->uses)
        words = put_combined(next, UNION, put_single(next, frame, member), words);
    return words;
}

static Words put_below(Inst *next, SetFrame frame, Inst *bound, int64_t excess)
{
    Words words = {.frame = frame};
    for (unsigned i = 0; i < frame_words(frame); i++) {
        Inst *start = bare_constant(next, (uint64_t)(frame.first + 64 * (int64_t)i - excess));
        words.items[i] = put_step(next, BITS_BELOW, frame, OPERANDS(bound, start));
    }
    return words;
}

Words put_span(Inst *next, SetFrame frame, Inst *first, Inst *last)
{
    Words through_last = put_below(next, frame, last, 1);
    return put_combined(next, DIFFERENCE, through_last, put_below(next, frame, first, 0));
}

Words put_without_first(Inst *next, Words words)
{
    Words rest = {.frame = words.frame};
    for (unsigned i = 0; i < frame_words(words.frame); i++)
        rest.items[i] = put_step(next, BITS_BEYOND_FIRST, words.frame, i + 1, words.items);
    return rest;
}

Inst *put_on_words(Inst *next, BitStep step, const Type *type, Words words)
{
    Inst *inst = put_step(next, step, words.frame, frame_words(words.frame), words.items);
    inst->type = type;
    return inst;
}

Inst *put_membership(Inst *next, Words words)
{
    Inst *place = put_place(next, words.frame, next->uses.items[0]);
    Inst *test =
        put_on_words(next, next->builtin == BI_MEMBER ? BITS_HAS : BITS_LACKS, next->type, words);
    ir_add_operand(next->block->function, test, place);
    test->is_in_range = is_sure_place(place);
    return test;
}

Inst *put_end(Inst *next, Words words)
{
    BitStep end = ir_is_builtin(next, BI_LAST_MEMBER) ? BITS_LAST : BITS_FIRST;
    Inst *operands[2] = {put_on_words(next, end, bare(), words)};
    bool may_be_om = type_may_be(next->type, TY_OM);
    if (may_be_om)
        operands[1] = put_on_words(next, BITS_SOME, type_of_kinds(TY_BOOLEAN), words);
    Inst *member = put_step(next, BITS_MEMBER, words.frame, 1 + may_be_om, operands);
    member->type = next->type;
    return member;
}
