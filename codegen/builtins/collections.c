/* The descriptors of operations on whole tuples, sets and strings. */
#include "codegen/builtins/subject.h"
#include "codegen/ir/constant_values.h"

#define MAX_STRING_LENGTH (INT64_C(1) << 48)

enum { MAX_CONSTANT_RANGE = 1024, RANKED_DEPTH = 3 };

const Type *rule_for_element(const Type *collection)
{
    return type_join(type_join(type_item(collection), type_member(collection)),
                     characters_of(collection));
}

const Type *rule_for_size(const Type *collection, int64_t least)
{
    if (!type_may_be(collection, TY_CONTAINER | TY_BITS))
        return nothing();
    if (type_is(type_only(collection, SIZED), TY_STRING)) {
        Range lengths = type_string_lengths(collection);
        return type_of_range((Range){least ? least : lengths.low, lengths.high});
    }
    if (type_may_be(collection, TY_STRING | TY_BITS))
        return type_of_range((Range){least, MAX_STRING_LENGTH});
    int64_t most = type_has_only_masks(collection) ? MASK_WIDTH : UINT32_MAX;
    Range members = type_member(collection)->range;
    if (type_is(type_member(collection), TY_SMALL) && members.high - members.low < MASK_WIDTH)
        most = members.high - members.low + 1;
    if (!type_may_be(collection, TY_TUPLE))
        return type_of_range((Range){least, most});
    if (!collection->width || type_may_be(collection, TY_SET))
        return type_of_range((Range){least, UINT32_MAX});
    bool is_full = !least && !type_may_be(type_part(collection, collection->width - 1), TY_OM);
    return type_of_range((Range){is_full ? collection->width : least, collection->width});
}

const Type *rule_for_key(const Type *collection)
{
    return type_join(pair_part(collection, 0),
                     rule_for_size(type_only(collection, TY_ANY & ~TY_SET), 1));
}

const Type *rule_for_value(const Type *collection)
{
    return type_join(type_join(type_item(collection), pair_part(collection, 1)),
                     characters_of(collection));
}

static const Type *progression(const Type *first, const Type *step, const Type *last)
{
    Range rising = {first->range.low, last->range.high},
          falling = {last->range.low, first->range.high};
    const Type *up = step->range.high > 0 ? type_of_range(rising) : nothing();
    return type_join(up, step->range.low < 0 ? type_of_range(falling) : nothing());
}

static const Type *first_or_om(const Type *collection, uint32_t kinds)
{
    return if_may_be(collection, kinds,
                     type_with_om(rule_for_element(type_only(collection, kinds))));
}

static bool is_integer_or_string(const Type *type)
{
    return type_is(type, TY_INTEGER) || type_is(type, TY_STRING);
}

/* Do values of this type stand in a set in the order of `<`? */
static bool is_ranked(const Type *type, int depth)
{
    if (!type_is(type, TY_TUPLE))
        return !type->kinds || is_integer_or_string(type);
    for (size_t i = 0; i < type->width; i++)
        if (!depth || !is_ranked(type_part(type, i), depth - 1))
            return false;
    return type->width > 0;
}

static const Type *ranking(const Given *x)
{
    const Type *type = x->a;
    if (!type_may_be(type, TY_SET))
        return type_of_truths(MAY_BE_FALSE);
    return type_is(type, TY_SET) && is_ranked(type_member(type), RANKED_DEPTH)
               ? type_of_truths(MAY_BE_TRUE)
               : type_of_kinds(TY_BOOLEAN);
}

static const Type *size(const Given *x)
{
    return rule_for_size(x->a, 0);
}

static const Type *count_within_first(const Given *x)
{
    return rule_for_size(type_only(x->a, TY_SET), 0);
}

static const Type *count_of_any_set(const Given *x)
{
    (void)x;
    return rule_for_size(type_of_kinds(TY_SET), 0);
}

static const Type *membership(const Given *x)
{
    return if_may_be(x->b, SIZED, type_of_kinds(TY_BOOLEAN));
}

static const Type *larger_set(const Given *x)
{
    return with_member(x->a, x->b);
}

static const Type *longer_tuple(const Given *x)
{
    return with_item(x->a, x->b);
}

static const Type *larger(const Given *x)
{
    return type_join(larger_set(x), longer_tuple(x));
}

static const Type *smaller_set(const Given *x)
{
    return type_only(x->a, TY_SET);
}

static const Type *same(const Given *x)
{
    return x->a;
}

static const Type *rearranged(const Given *x)
{
    const Type *texts = parts_of_texts(x->a);
    return type_join(type_join(list_like(x->a), type_only(x->a, TY_SET)), texts);
}

static const Type *sifted(const Given *x)
{
    return type_with_om(type_join(list_like(x->a), type_only(x->a, TY_SET)));
}

static const Type *shifted(const Given *x)
{
    const Type *member = type_only(type_member(x->a), TY_INTEGER);
    int64_t how = IF_EQUAL | IF_UNEQUAL;
    type_is_constant(ir_operand_type(x->inst, 3), &how);
    int64_t gap = !(how & IF_EQUAL);
    Range allowed = {how & IF_LESS ? INT64_MIN : range_add(x->c->range, (Range){gap, gap}).low,
                     how & IF_GREATER ? INT64_MAX
                                      : range_add(x->c->range, (Range){-gap, -gap}).high};
    if (!member->kinds || !type_may_be(x->b, TY_INTEGER))
        return type_of_set(nothing());
    return type_of_set(type_of_range(range_meet(range_add(member->range, x->b->range), allowed)));
}

static const Type *with_pairs(const Given *x)
{
    const Type *parts[] = {x->b, type_member(x->c)};
    return parts[1]->kinds ? with_member(x->a, type_of_record(parts, 2)) : type_only(x->a, TY_SET);
}

static const Type *member_or_om(const Given *x)
{
    return first_or_om(x->a, TY_SET);
}

static const Type *item_or_om(const Given *x)
{
    return first_or_om(x->a, TY_TUPLE | TY_STRING | TY_BITS);
}

static const Type *tuple_range(const Given *x)
{
    return type_of_list(progression(x->a, x->b, x->c));
}

static const Type *set_range(const Given *x)
{
    return type_of_set(progression(x->a, x->b, x->c));
}

static const Type *walked(const Given *x)
{
    return type_only(x->a, SIZED);
}

static const Type *reversible(const Given *x)
{
    return type_only(rearranged(x), TY_TUPLE | TY_STRING);
}

static const Type *next_subset(const Given *x)
{
    const Type *set = x->inst->builtin == BI_NEXT_OF_POW ? x->a : type_join(x->a, x->b);
    return if_may_be(set, TY_SET, type_with_om(type_only(set, TY_SET)));
}

static const Type *power_set(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_set(type_only(x->a, TY_SET)));
}

static const Type *subsets(const Given *x)
{
    return type_of_set(type_only(type_join(x->a, x->b), TY_SET));
}

static const Type *random_choice(const Given *x)
{
    if (type_is(x->a, TY_INTEGER))
        return type_of_range(range_join(x->a->range, (Range){0, 0}));
    if (type_is(x->a, TY_REAL))
        return x->a;
    return type_is(x->a, TY_CONTAINER) ? first_or_om(x->a, TY_CONTAINER) : NULL;
}

static const Type *character(const Given *x)
{
    (void)x;
    return type_of_short_strings(CHARACTER_LENGTH);
}

static unsigned decimal_length(int64_t n)
{
    unsigned length = 1 + (n < 0);
    while (n /= 10)
        length++;
    return length;
}

static const Type *text_of_integer(const Given *x)
{
    Range range = x->a->range;
    unsigned low = decimal_length(range.low), high = decimal_length(range.high);
    unsigned longest = low > high ? low : high;
    return type_is(x->a, TY_SMALL) && longest <= SHORT_STRING_MAX
               ? type_of_short_strings((2U << longest) - 2)
               : NULL;
}

/* One character can only spell a digit. */
static const Type *value_of_text(const Given *x)
{
    return type_has_only_characters(x->a) ? type_with_om(type_of_range((Range){0, 9})) : NULL;
}

static const Type *character_code(const Given *x)
{
    (void)x;
    return type_of_range((Range){0, UINT8_MAX});
}

static bool has_no_holes(const Inst *inst)
{
    return !type_may_be(type_item(ir_operand_type(inst, 0)), TY_OM);
}

static bool is_walked_as_it_is(const Inst *inst)
{
    return operand_is(inst, 0, TY_SET | TY_STRING | TY_ARRAY) &&
           !type_may_be(type_member(ir_operand_type(inst, 0)), TY_STRING);
}

static bool stays_plain_mask(const Inst *inst)
{
    const Type *member = ir_operand_type(inst, 1);
    return is_plain_mask_or_om(ir_operand_type(inst, 0)) && is_plain_mask_or_om(inst->type) &&
           type_is(member, TY_SMALL) &&
           range_is_inside(member->range, (Range){0, MASK_WIDTH - 1}) && ir_may_fault(inst);
}

static BuiltinId standard_with(const Inst *inst)
{
    return operand_is(inst, 0, TY_SET | TY_TUPLE) && !operand_may_be(inst, 1, TY_OM)
               ? BI_WITH
               : inst->builtin;
}

static BuiltinId standard_insertion(const Inst *inst)
{
    return operand_is(inst, 0, TY_SET) && !operand_may_be(inst, 1, TY_OM) ? BI_WITH : inst->builtin;
}

static Inst *constant_range(IrModule *module, const Inst *inst)
{
    int64_t first, step, last;
    if (!type_is_constant(ir_operand_type(inst, 0), &first) ||
        !type_is_constant(ir_operand_type(inst, 1), &step) ||
        !type_is_constant(ir_operand_type(inst, 2), &last) || step < 1 || last < first ||
        (last - first) / step >= MAX_CONSTANT_RANGE)
        return NULL;
    size_t count = (size_t)((last - first) / step) + 1;
    Inst **members = NEW_ARRAY(module->scratch, Inst *, count);
    for (size_t i = 0; i < count; i++)
        members[i] = ir_small(module, first + (int64_t)i * step);
    return ir_constant_collection(module, true, count, members);
}

/* So that `for d in [-1, 0, 1]` does not unpack its tuple each time. */
static Inst *unpacked_constant(IrModule *module, const Inst *inst)
{
    return ir_constant_unpacked(module, ir_operand(inst, 0));
}

/* What several have in common. */
#define MEMBERSHIP                                                                              \
    .looks_at = BOTH_OPERANDS, .keyed = FIRST_OPERAND, .type = membership, .needs = {0, SIZED}, \
    .sure = {{0, TY_SET | TY_TUPLE}, {TY_STRING, TY_STRING}},                                   \
    .paths = {                                                                                  \
        {PATH_LISTED_CHARACTER},    {PATH_LISTED_MEMBER},                                       \
        {PATH_MASK_MEMBER},         {PATH_LETTERS_MEMBER},                                      \
        {PATH_CHARACTER_IN_STRING}, {PATH_ARRAY_MEMBER},                                        \
        {PATH_PAIR_MEMBER},         {PATH_BOARD_MEMBER},                                        \
        {PATH_SET_MEMBER},          {PATH_SET_CALL, .call = RT_SET_HAS, .sets = SECOND_OPERAND}}
#define MEASURE .sure = {{TY_SET, TY_SET}}, .paths = {SMALL_ALGEBRA, {PATH_NUMBERED_MEASURE}}
#define INCLUSION MEASURE, .hardly_misses = is_on_plain_masks
#define FIRST_MEMBER                          \
    .type = member_or_om, .sure = {{TY_SET}}, \
    .paths = {{PATH_MASK_END}, {PATH_LETTERS_FIRST}, {PATH_LISTED_END}, {PATH_WIDE_FIRST}}

static const Type *formed(const Type *list, const Type *count)
{
    const Type *parts[MAX_SHORT_FORMER];
    int64_t width;
    if (!type_is_constant(count, &width) || width < 1 || width > MAX_SHORT_FORMER)
        return list;
    if (!type_item(list)->kinds)
        return nothing(); /* no round has been seen to end */
    for (int64_t i = 0; i < width; i++)
        parts[i] = type_item(list);
    return type_of_record(parts, (size_t)width);
}

static const Type *formed_by_walk(const Given *x)
{
    return formed(x->a, rule_for_size(x->b, 0));
}

static const Type *formed_by_count(const Given *x)
{
    if (!type_is(x->b, TY_INTEGER) || !type_is(x->c, TY_INTEGER))
        return x->a;
    Range span = range_subtract(x->c->range, x->b->range);
    return formed(x->a, type_of_range(range_add(span, (Range){1, 1})));
}

static const Type *listed_keys(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_list(pair_part(x->a, 0)));
}

static const Type *some_values(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_set(pair_part(x->a, 1)));
}

static const Type *key_or_om(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_with_om(pair_part(x->a, 0)));
}

static const Type *value_or_om(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_with_om(pair_part(x->a, 1)));
}

static bool is_on_any_map(const Inst *inst)
{
    return is_map(inst, 0);
}

const Descriptors collection_descriptors = {
    DESCRIBE(SIZE, .type = size, .needs = {SIZED}, .sure = {{TY_CONTAINER}},
             .paths = {{PATH_FETCHED_STRING_SIZE}, {PATH_CONTAINER_SIZE}}),
    DESCRIBE(MEMBER, MEMBERSHIP),
    DESCRIBE(NOT_MEMBER, MEMBERSHIP),
    DESCRIBE(SUBSET, INCLUSION),
    DESCRIBE(INCS, INCLUSION),
    DESCRIBE(COMMON_COUNT, MEASURE, .type = count_within_first),
    DESCRIBE(DIFFERENCE_COUNT, MEASURE, .type = count_within_first),
    DESCRIBE(UNION_COUNT, MEASURE, .type = count_of_any_set),
    DESCRIBE(DISJOINT, MEASURE),
    DESCRIBE(NO_DIFFERENCE, MEASURE),
    DESCRIBE(KEY_LIST, .type = listed_keys, .is_sure = is_on_any_map),
    DESCRIBE(RANGE_END, .type = some_values, .is_sure = is_on_any_map),
    DESCRIBE(END_VALUE, .type = value_or_om, .is_sure = is_on_any_map),
    DESCRIBE(LAST_KEY, .type = key_or_om, .is_sure = is_on_any_map),
    DESCRIBE(SIFT_BY_BOUND, .type = sifted, .paths = {{PATH_SIFT_BY_BOUND}}),
    DESCRIBE(SIFT_BY_SET, .type = sifted, .paths = {{PATH_SIFT_BY_SET}}),
    DESCRIBE(SIFT_SETS, .type = sifted),
    DESCRIBE(SHIFTED, .type = shifted),
    DESCRIBE(WITH_PAIRS, .on_sets = COMMUTES_AS_UNION, .traits = UPDATES_FIRST, .type = with_pairs),
    DESCRIBE(IS_RANKED, .type = ranking),

    DESCRIBE(WITH, .on_sets = COMMUTES_AS_UNION, .traits = UPDATES_FIRST | WORKS_IN_PLACE | APPENDS,
             .type = larger, .sure = {{TY_SET | TY_TUPLE}},
             .paths = {{PATH_PILE_PAIR},
                       {PATH_MASK_WITH},
                       {PATH_LETTERS_WITH},
                       {PATH_ARRAY_APPEND},
                       {PATH_PILE_MEMBER},
                       {PATH_SHAPED_WITH},
                       {PATH_MAP_WITH},
                       {PATH_MAP_WITH_CALL},
                       {PATH_SET_WITH},
                       {PATH_WIDE_WITH},
                       {PATH_WIDE_UPDATE},
                       {PATH_SORTED_APPEND},
                       {PATH_GATHER_CALL},
                       {PATH_SPARSE_WITH_CALL},
                       {PATH_SET_CALL, .call = RT_SET_WITH, .sets = FIRST_OPERAND}},
             .hardly_misses = stays_plain_mask, .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_WITH, .traits = UPDATES_FIRST | WORKS_IN_PLACE, .type = larger,
             .standard = standard_with,
             .paths = {{PATH_MASK_WITH}, {PATH_LETTERS_WITH}, {PATH_ARRAY_APPEND}}),
    DESCRIBE(CLASSIC_INSERT, .traits = UPDATES_FIRST, .type = larger_set,
             .standard = standard_insertion, .paths = {{PATH_MASK_WITH}, {PATH_LETTERS_WITH}}),
    DESCRIBE(LESS, .on_sets = COMMUTES_AS_REMOVAL, .traits = UPDATES_FIRST | WORKS_IN_PLACE,
             .type = smaller_set, .sure = {{TY_SET}},
             .paths = {{PATH_MASK_LESS},
                       {PATH_LETTERS_LESS},
                       {PATH_WIDE_UPDATE},
                       {PATH_BITS_LESS},
                       {PATH_SET_CALL, .call = RT_SET_LESS, .sets = FIRST_OPERAND}},
             .hardly_misses = stays_plain_mask),
    DESCRIBE(PUSH, .traits = APPENDS, .type = longer_tuple, .paths = {{PATH_ARRAY_APPEND}}),
    DESCRIBE(HOLDS_REALS, .paths = {{PATH_HOLDS_REALS}}),
    DESCRIBE(TRIM, .type = same, .changes_nothing = has_no_holes, .paths = {{PATH_ARRAY_TRIM}}),
    DESCRIBE(TRIM_WALKED, .type = formed_by_walk),
    DESCRIBE(TRIM_COUNTED, .type = formed_by_count),
    DESCRIBE(SETTLE, .type = same, .paths = {{PATH_SETTLED_AS_IT_IS}}),
    DESCRIBE(LAY_OUT, .type = same, .paths = {{PATH_ARRAY_IN_LAYOUT}}),
    DESCRIBE(RESERVE, .type = same, .paths = {{PATH_ARRAY_WITH_ROOM}}),
    DESCRIBE(UNSHARE, .traits = UPDATES_FIRST, .type = same,
             .paths = {{PATH_WRITABLE_MAP}, {PATH_UNIQUE_CONTAINER}}),

    DESCRIBE(ARB, FIRST_MEMBER),
    DESCRIBE(FROM, FIRST_MEMBER),
    DESCRIBE(LAST_MEMBER, .type = member_or_om, .paths = {{PATH_MASK_END}, {PATH_LISTED_END}}),
    DESCRIBE(FROMB, .type = item_or_om,
             .paths = {{PATH_ARRAY_END}, {PATH_STRING_END}, {PATH_SHORT_END}}),
    DESCRIBE(FROME, .type = item_or_om,
             .paths = {{PATH_ARRAY_END}, {PATH_STRING_END}, {PATH_SHORT_END}}),
    DESCRIBE(DROP_FIRST, .traits = UPDATES_FIRST, .type = rearranged,
             .paths = {{PATH_MASK_DROP_FIRST},
                       {PATH_LETTERS_DROP_FIRST},
                       {PATH_WIDE_DROP_FIRST},
                       {PATH_ARRAY_DROP_FIRST},
                       {PATH_STRING_END},
                       {PATH_SHORT_END},
                       {PATH_SET_CALL, .call = RT_SET_LESS_FIRST, .sets = FIRST_OPERAND}}),
    DESCRIBE(DROP_LAST, .traits = UPDATES_FIRST, .type = rearranged,
             .paths = {{PATH_ARRAY_DROP_LAST}, {PATH_STRING_END}, {PATH_SHORT_END}}),
    DESCRIBE(RANDOM, .type = random_choice),

    DESCRIBE(ITERABLE, .traits = PREPARES_WALK, .type = walked, .needs = {SIZED},
             .sure = {{TY_CONTAINER}}, .changes_nothing = is_walked_as_it_is,
             .fold = unpacked_constant, .paths = {{PATH_ITERABLE_AS_IT_IS}}),
    DESCRIBE(ENTRIES, .traits = PREPARES_WALK, .type = walked, .needs = {SIZED},
             .sure = {{TY_TUPLE | TY_STRING}}, .keeps = TY_STRING | TY_ARRAY,
             .paths = {{PATH_ITERABLE_AS_IT_IS}, {PATH_MAP_ENTRIES}}),
    DESCRIBE(REVERSIBLE, .traits = PREPARES_WALK, .type = reversible,
             .sure = {{TY_TUPLE | TY_STRING}}, .keeps = TY_STRING),

    DESCRIBE(TUPLE_RANGE, .type = tuple_range),
    DESCRIBE(SET_RANGE, .type = set_range, .fold = constant_range, .paths = {{PATH_MASK_RANGE}}),
    DESCRIBE(REVERSE, .type = rearranged, .paths = {{PATH_RUNS_REVERSAL}}),
    DESCRIBE(POW, .type = power_set),
    DESCRIBE(NPOW, .type = subsets),
    DESCRIBE(NEXT_OF_POW, .type = next_subset, .sure = {{TY_SET}}),
    DESCRIBE(NEXT_OF_NPOW, .type = next_subset),
    DESCRIBE(STR, .type = text_of_integer, .paths = {{PATH_DIGIT_TEXT}}),
    DESCRIBE(VAL, .type = value_of_text, .paths = {{PATH_DIGIT_VALUE}}),
    DESCRIBE(CHAR, .type = character, .paths = {{PATH_CODED_CHARACTER}},
             .hardly_misses = ir_may_fault),
    DESCRIBE(ICHAR, .type = character_code, .paths = {{PATH_CHARACTER_CODE}},
             .hardly_misses = ir_may_fault),
};
