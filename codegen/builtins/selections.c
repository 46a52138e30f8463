/* The descriptors of selections from tuples, strings and maps, and of the stores into them. */
#include "codegen/builtins/pieces.h"
#include "codegen/builtins/subject.h"
#include "codegen/ir/constant_values.h"

/* The items at these indices, which may leave out the tags of a tree's nodes. */
static const Type *items_within(const Type *tuple, Range indices)
{
    enum { WIDEST = 8 };
    if (!tuple->width || tuple->width > WIDEST ||
        (indices.low <= 1 && indices.high >= tuple->width))
        return type_item(tuple);
    const Type *items = nothing();
    for (size_t i = 0; i < type_variant_count(tuple); i++) {
        const Type *variant = type_variant(tuple, i);
        for (int64_t index = 1; index <= variant->width; index++)
            if (range_has(indices, index))
                items = type_join(items, type_part(variant, (size_t)index - 1));
    }
    return items;
}

static const Type *item_at(const Inst *inst, const Type *tuple, const Type *index)
{
    int64_t n;
    if (!type_may_be(tuple, TY_TUPLE) || !type_may_be(index, TY_INTEGER))
        return nothing();
    if (type_is_constant(index, &n) && tuple->width)
        return n < 1 ? nothing() : type_part(tuple, (size_t)n - 1);
    const Type *items = items_within(tuple, index->range);
    int64_t last = index->range.high;
    bool is_within = last >= 1 && last <= tuple->width &&
                     !type_may_be(type_part(tuple, (size_t)last - 1), TY_OM);
    return inst->assumes || is_within ? items : type_with_om(items);
}

static bool is_classic(const Inst *inst)
{
    return builtin_has(inst->builtin, SEES_RELATIONS);
}

/* In the classic dialect, a member longer than a pair gives the tuple of its other items. */
static const Type *images_in(const Inst *inst, const Type *map)
{
    const Type *member = type_member(map);
    if (!is_classic(inst))
        return pair_part(map, 1);
    bool may_be_long = type_may_be(member, TY_TUPLE) && member->width != 1 && member->width != 2;
    return type_join(pair_part(map, 1), may_be_long ? list_like(member) : nothing());
}

/* A map with constant keys may serve as a record, whose fields have types of their own. */
static const Type *with_only_key(const Type *map, const Type *key)
{
    if (key->kinds != TY_STRING || !key->texts || !map->member)
        return map;
    return type_of_set(type_having_part(type_member(map), 0, key));
}

static bool is_within_string(const Type *string, const Type *index)
{
    return index->range.high <= type_string_lengths(string).low;
}

static const Type *selection(const Given *x)
{
    const Inst *inst = x->inst;
    const Type *container = x->a, *key = x->b;
    if (inst->assumes && inst->expected)
        return type_meet(item_at(inst, container, key), inst->expected);
    const Type *text =
        type_may_be(key, TY_STRING | TY_TUPLE) ? texts_of(container) : characters_of(container);
    if (type_may_be(container, TY_STRING) && !inst->assumes && !is_within_string(container, key))
        text = type_join(text, type_of_short_strings(EMPTY_LENGTH));
    if (text->kinds && !inst->assumes && (is_classic(inst) || !type_is(key, TY_INTEGER | TY_OM)))
        text = type_with_om(text);
    const Type *image =
        if_may_be(container, TY_SET, type_with_om(images_in(inst, with_only_key(container, key))));
    return type_join(type_join(item_at(inst, container, key), image), text);
}

static const Type *with_pair(const Type *map, const Type *key, const Type *value)
{
    const Type *parts[] = {without_om(key), without_om(value)};
    return with_member(map,
                       parts[0]->kinds && parts[1]->kinds ? type_of_record(parts, 2) : nothing());
}

static const Type *variant_with_item_at(const Inst *inst, const Type *tuple, Range index,
                                        const Type *item)
{
    /* A node that was made without its last items may be given one. */
    bool lengthens =
        index.low == index.high && index.high > tuple->width && index.high <= RECORD_WIDTH_MAX;
    size_t width = lengthens ? (size_t)index.high : tuple->width;
    if (!tuple->width || index.high > (int64_t)width)
        return with_item(tuple, inst->assumes ? item : type_with_om(item)); /* a gap leaves holes */
    const Type *parts[TYPE_MAX_WIDTH];
    for (size_t i = 0; i < width; i++) {
        parts[i] = type_part(tuple, i);
        if (range_has(index, (int64_t)i + 1))
            parts[i] = type_join(parts[i], item);
    }
    return type_of_record(parts, width);
}

/* A variant that is too short for the index becomes a longer record, if the others are. */
static const Type *with_item_at(const Inst *inst, const Type *tuple, const Type *index,
                                const Type *item)
{
    const Type *result = nothing();
    if (!type_may_be(index, TY_INTEGER))
        return result;
    for (size_t i = 0; i < type_variant_count(tuple); i++) {
        const Type *variant = type_variant(tuple, i);
        bool is_short = variant->width < index->range.high;
        result = type_join(
            result, variant_with_item_at(inst, is_short ? tuple : variant, index->range, item));
    }
    return result;
}

static const Type *stored(const Given *x)
{
    const Type *result = type_join(with_item_at(x->inst, x->a, x->b, x->c), texts_of(x->a));
    return type_join(result, with_pair(x->a, x->b, x->c));
}

static const Type *with_path(const Type *set, const Type *keys, const Type *value)
{
    const Type *parts[TYPE_MAX_WIDTH + 1];
    if (!keys->width || type_may_be(type_item(keys), TY_OM))
        return with_member(set, with_item(keys, value));
    for (size_t i = 0; i < keys->width; i++)
        parts[i] = type_part(keys, i);
    parts[keys->width] = without_om(value);
    return with_member(set, parts[keys->width]->kinds ? type_of_record(parts, keys->width + 1)
                                                      : nothing());
}

/* A member that is longer than that, or a pair that ends in a tuple, may give anything. */
static const Type *value_at_path(const Given *x)
{
    const Type *member = type_only(type_member(x->a), TY_TUPLE);
    size_t keys = x->b->width;
    if (!type_may_be(x->a, TY_SET) || !member->kinds)
        return if_may_be(x->a, TY_SET, type_of_kinds(TY_OM));
    if (!keys || type_may_be(type_part(x->b, keys - 1), TY_OM) || member->width != keys + 1 ||
        type_may_be(type_part(member, keys), TY_OM))
        return NULL;
    return type_with_om(type_part(member, keys));
}

static const Type *stored_at_path(const Given *x)
{
    return with_path(x->a, x->b, x->c);
}

static const Type *stored_image_at_path(const Given *x)
{
    return with_path(x->a, x->b, type_member(x->c));
}

static const Type *component(const Given *x)
{
    const Type *part =
        type_join(type_part(x->a, (size_t)x->b->range.low - 1), type_only(x->a, TY_OM));
    return x->inst->assumes && x->inst->expected ? type_only(part, x->inst->expected->kinds) : part;
}

static const Type *slice(const Given *x)
{
    const Type *text = parts_of_texts(x->a);
    bool is_by_index = type_is(x->b, TY_INTEGER | TY_ABSENT) &&
                       type_is(x->c, TY_INTEGER | TY_ABSENT) && !type_may_be(x->a, TY_BITS);
    Range indices = {type_is(x->b, TY_INTEGER) ? x->b->range.low : 1, INT64_MAX};
    const Type *list = if_may_be(x->a, TY_TUPLE, type_of_list(items_within(x->a, indices)));
    return type_join(list, is_by_index || !text->kinds ? text : type_with_om(text));
}

static const Type *joined_tuples(const Given *x)
{
    PlannedPiece pieces[PIECES_MAX];
    const Type *item = nothing();
    for (size_t i = 0, count = read_plan(x->inst, pieces); i < count; i++) {
        const Use *use = &x->inst->uses.items[pieces[i].source];
        if (!pieces[i].item_count)
            item = type_join(item, type_item(use->type));
        for (size_t j = 0; j < pieces[i].item_count; j++)
            item = type_join(item, use[j].type);
    }
    return type_of_list(item);
}

static const Type *stored_slice(const Given *x)
{
    return type_join(with_item(x->a, type_with_om(type_item(x->d))), texts_of(x->a));
}

static const Type *keys(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_set(pair_part(x->a, 0)));
}

static const Type *images(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_set(pair_part(x->a, 1)));
}

static const Type *some_key(const Given *x)
{
    return pair_part(x->a, 0);
}

static const Type *first_key(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_with_om(pair_part(x->a, 0)));
}

static const Type *among_cases(const Given *x)
{
    return x->inst->expected;
}

static const Type *key_count(const Given *x)
{
    return rule_for_size(x->a, 0);
}

static const Type *image_set(const Given *x)
{
    return if_may_be(x->a, TY_SET, type_of_set(images_in(x->inst, x->a)));
}

static const Type *stored_image(const Given *x)
{
    return with_pair(x->a, x->b, type_member(x->c));
}

static const Type *with_image(const Given *x)
{
    return with_pair(x->a, x->b, x->c);
}

static const Type *smaller_map(const Given *x)
{
    return type_only(x->a, TY_SET);
}

static bool is_on_map(const Inst *inst)
{
    return is_map(inst, 0);
}

/* Both dialects select from tuples and maps alike, given a key that cannot fault. */
static bool is_sure_selection(const Inst *inst)
{
    if (is_map(inst, 0))
        return !operand_may_be(inst, 1, TY_OM);
    return operand_is(inst, 0, TY_TUPLE | TY_STRING) && operand_is(inst, 1, TY_SMALL) &&
           ir_operand_type(inst, 1)->range.low >= 1;
}

static bool is_sure_key(const Inst *inst)
{
    return is_map(inst, 0) && is_sure_selection(inst);
}

static bool is_sure_bound(const Inst *inst, size_t index, int64_t least)
{
    return ir_is_word(ir_operand(inst, index), SETL_ABSENT) ||
           (operand_is(inst, index, TY_INTEGER) &&
            ir_operand_type(inst, index)->range.low >= least);
}

static bool is_sure_slice(const Inst *inst)
{
    return operand_is(inst, 0, TY_TUPLE | TY_STRING) && is_sure_bound(inst, 1, 1) &&
           is_sure_bound(inst, 2, 0);
}

static bool has_no_om(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (type_may_be(use.type, TY_OM))
            return false;
    return true;
}

static bool may_match_pattern(const Inst *inst)
{
    return operand_may_be(inst, 0, TY_STRING) && operand_may_be(inst, 1, TY_STRING);
}

/* A string's match and a classic remainder are made afresh. */
static bool is_from_tuple_or_map(const Inst *inst)
{
    return inst->assumes == ASSUME_TUPLE || !operand_may_be(inst, 0, TY_STRING | TY_BITS);
}

static bool is_from_tuple(const Inst *inst)
{
    return inst->assumes == ASSUME_TUPLE || operand_is(inst, 0, TY_TUPLE | TY_OM);
}

static bool always(const Inst *inst)
{
    (void)inst;
    return true;
}

static bool indexes_string(const Inst *inst)
{
    return operand_is(inst, 0, TY_STRING | TY_OM) && operand_may_be(inst, 0, TY_STRING) &&
           operand_is(inst, 1, TY_INTEGER | TY_OM);
}

static bool may_find_component(const Inst *inst)
{
    return operand_may_be(inst, 0, TY_TUPLE) && !type_is(inst->type, TY_OM);
}

static BuiltinId standard_selection(const Inst *inst)
{
    return is_sure_key(inst) ? BI_APPLY : inst->builtin;
}

static BuiltinId standard_store(const Inst *inst)
{
    return is_sure_key(inst) ? BI_STORE : inst->builtin;
}

static BuiltinId standard_image(const Inst *inst)
{
    return is_sure_key(inst) ? BI_IMAGE : inst->builtin;
}

static Inst *known_character(IrModule *module, const Inst *inst, int64_t index)
{
    const Type *string = ir_operand_type(inst, 0);
    size_t length;
    const char *text = type_constant_text(string, &length);
    if (inst->builtin == BI_COMPONENT || !type_is(string, TY_STRING) ||
        !is_within_string(string, ir_operand_type(inst, 1)))
        return NULL;
    return text                               ? ir_string(module, text + index - 1, 1)
           : type_has_only_characters(string) ? ir_operand(inst, 0)
                                              : NULL;
}

/* In a literal whose members are all pairs, none of which lacks its value, with constant keys. */
static Inst *field_of_literal(const Inst *inst)
{
    const Inst *map = ir_operand(inst, 0);
    const Type *wanted = ir_operand_type(inst, 1);
    Inst *value = NULL;
    size_t length;
    if (!type_constant_text(wanted, &length) || !type_has_only_maps(map->type))
        return NULL;
    FOR_EACH (pair, map->uses) {
        const Type *key = type_part(pair.type, 0);
        if (!type_is(pair.type, TY_TUPLE) || !type_constant_text(key, &length))
            return NULL;
        if (key->texts != wanted->texts)
            continue;
        if (value || pair.value->op != IR_TUPLE)
            return NULL;
        value = ir_operand(pair.value, 1);
    }
    return value;
}

/* Types do not tell reals apart, as they do integers. */
static Inst *real_of_constant(IrModule *module, const Inst *inst)
{
    enum { MAX_DEPTH = 3 };
    size_t indices[MAX_DEPTH], first = MAX_DEPTH;
    while (inst && first && !ir_is_constant(inst))
        inst = ir_record_of(inst, &indices[--first]);
    return inst && inst->type->width
               ? ir_constant_real_at(module, inst, MAX_DEPTH - first, indices + first)
               : NULL;
}

static Inst *item_of_literal(IrModule *module, const Inst *inst)
{
    const Inst *tuple = ir_operand(inst, 0);
    int64_t index;
    if (tuple->op == IR_NEW_SET && inst->builtin != BI_COMPONENT)
        return field_of_literal(inst);
    if (!type_is_constant(ir_operand_type(inst, 1), &index) || index < 1)
        return NULL;
    if (tuple->op != IR_TUPLE)
        return inst->type->kinds == TY_REAL ? real_of_constant(module, inst)
                                            : known_character(module, inst, index);
    return index <= tuple->uses.count ? ir_operand(tuple, (size_t)index - 1)
                                      : ir_word(module, SETL_OM);
}

#define SLICING                                                         \
    .type = slice, .paths = {{PATH_STRING_SLICE},                       \
                             {PATH_SHORT_SLICE},                        \
                             {PATH_ARRAY_DROP_FIRST, is_tail_of_tuple}, \
                             {PATH_RUNS_SLICE},                         \
                             {PATH_ARRAY_SLICE}}
#define SLICE_CHECK \
    .needs = {TY_TUPLE | TY_STRING}, .is_sure = is_sure_slice, .paths = {{PATH_SLICE_END}}

static bool is_tail_of_tuple(const Inst *slice)
{
    return type_is(ir_operand_type(slice, 0), TY_TUPLE | TY_OM) && slice->index == SLICE_ON_HEAP &&
           ir_is_word(ir_operand(slice, 1), setl_small(2)) &&
           ir_is_word(ir_operand(slice, 2), SETL_ABSENT);
}

const Descriptors selection_descriptors = {
    DESCRIBE(APPLY, .traits = SELECTS, .looks_at = SECOND_OPERAND, .type = selection,
             .needs = {SIZED, TY_ANY & ~TY_OM}, .is_sure = is_sure_selection,
             .reads_state = may_match_pattern, .gives_element = is_from_tuple_or_map,
             .fold = item_of_literal,
             .paths = {{PATH_ARRAY_ITEM},
                       {PATH_PACKED_ITEM},
                       {PATH_STRING_CHARACTER},
                       {PATH_LISTED_VALUE},
                       {PATH_SHAPED_VALUE},
                       {PATH_MAP_VALUE},
                       {PATH_SET_CALL, .call = RT_MAP_GET, .sets = FIRST_OPERAND}},
             .hardly_misses = indexes_string, .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_APPLY, .traits = SELECTS | SEES_RELATIONS, .type = selection,
             .is_sure = is_sure_selection, .gives_element = is_from_tuple, .fold = item_of_literal,
             .standard = standard_selection,
             .paths = {{PATH_ARRAY_ITEM},
                       {PATH_PACKED_ITEM},
                       {PATH_STRING_CHARACTER},
                       {PATH_SHAPED_VALUE},
                       {PATH_MAP_VALUE}},
             .hardly_misses = indexes_string, .looks_at = SECOND_OPERAND, .keyed = SECOND_OPERAND),
    DESCRIBE(COMPONENT, .type = component, .needs = {TY_TUPLE | TY_OM},
             .sure = {{TY_TUPLE | TY_OM}}, .gives_element = always, .fold = item_of_literal,
             .paths = {{PATH_ARRAY_COMPONENT}, {PATH_PACKED_ITEM}},
             .hardly_misses = may_find_component),
    DESCRIBE(STORE, .traits = STORES | UPDATES_FIRST, .type = stored, .is_sure = is_sure_key,
             .reads_state = may_match_pattern,
             .paths = {{PATH_ARRAY_STORE},
                       {PATH_ARRAY_STORE_AT_END},
                       {PATH_CHARACTER_STORE},
                       {PATH_SHAPED_START},
                       {PATH_SHAPED_STORE},
                       {PATH_MAP_STORE},
                       {PATH_MAP_REMOVE},
                       {PATH_SET_CALL, .call = RT_MAP_PUT, .sets = FIRST_OPERAND}},
             .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_STORE, .traits = STORES | UPDATES_FIRST | SEES_RELATIONS, .type = stored,
             .standard = standard_store,
             .paths = {{PATH_ARRAY_STORE},
                       {PATH_ARRAY_STORE_AT_END},
                       {PATH_CHARACTER_STORE},
                       {PATH_SHAPED_START},
                       {PATH_SHAPED_STORE},
                       {PATH_MAP_STORE},
                       {PATH_MAP_REMOVE}},
             .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_APPLY_PATH, .type = value_at_path, .looks_at = SECOND_OPERAND,
             .keyed = SECOND_OPERAND, .paths = {{PATH_NESTED_VALUE}}),
    DESCRIBE(CLASSIC_STORE_PATH, .traits = UPDATES_FIRST, .type = stored_at_path,
             .paths = {{PATH_NESTED_STORE}}, .looks_at = SECOND_OPERAND, .keyed = SECOND_OPERAND),

    DESCRIBE(SLICE, SLICING, .is_sure = is_sure_slice),
    DESCRIBE(CLASSIC_SLICE, SLICING),
    DESCRIBE(SLICE_END, SLICE_CHECK),
    DESCRIBE(CLASSIC_SLICE_END, SLICE_CHECK),
    DESCRIBE(JOIN_TUPLES, .type = joined_tuples, .is_sure = has_no_om,
             .paths = {{PATH_RUNS_PIECES}, {PATH_TUPLE_PIECES}}),
    DESCRIBE(JOIN_STRINGS, .paths = {{PATH_STRING_PIECES}}),
    DESCRIBE(STORE_SLICE, .traits = UPDATES_FIRST, .type = stored_slice,
             .paths = {{PATH_RUNS_SPLICE}}),
    DESCRIBE(CLASSIC_STORE_SLICE, .type = stored_slice),

    DESCRIBE(IMAGE, .looks_at = SECOND_OPERAND, .type = image_set, .is_sure = is_sure_key,
             .paths = {{PATH_MAP_IMAGE}}, .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_IMAGE, .traits = SEES_RELATIONS, .type = image_set, .standard = standard_image,
             .paths = {{PATH_MAP_IMAGE}}, .looks_at = SECOND_OPERAND, .keyed = SECOND_OPERAND),
    DESCRIBE(IN_IMAGE, .looks_at = SECOND_OPERAND | THIRD_OPERAND, .is_sure = is_sure_key,
             .paths = {{PATH_IMAGE_MEMBER}}, .keyed = SECOND_OPERAND),
    DESCRIBE(STORE_IMAGE, .traits = STORES_IMAGE | UPDATES_FIRST, .type = stored_image),
    DESCRIBE(CLASSIC_STORE_IMAGE, .traits = STORES_IMAGE | UPDATES_FIRST | SEES_RELATIONS,
             .type = stored_image),
    DESCRIBE(CLASSIC_STORE_IMAGE_PATH, .type = stored_image_at_path),
    DESCRIBE(IMAGE_WITH, .traits = UPDATES_FIRST, .on_sets = COMMUTES_AS_UNION, .type = with_image,
             .is_sure = is_sure_key, .paths = {{PATH_PILE_IN_IMAGE}}),
    DESCRIBE(IMAGE_LESS, .traits = UPDATES_FIRST, .on_sets = COMMUTES_AS_REMOVAL,
             .type = smaller_map, .is_sure = is_sure_key),
    DESCRIBE(LESSF, .traits = UPDATES_FIRST | WORKS_IN_PLACE, .type = smaller_map,
             .paths = {{PATH_MAP_REMOVE}}, .keyed = SECOND_OPERAND),
    DESCRIBE(CLASSIC_LESF, .traits = WORKS_IN_PLACE, .type = smaller_map),
    DESCRIBE(DROP_IMAGE, .type = smaller_map),

    DESCRIBE(DOMAIN, .type = keys, .is_sure = is_on_map),
    DESCRIBE(DOMAIN_FOR, .type = keys, .is_sure = is_on_map),
    DESCRIBE(RANGE, .type = images, .is_sure = is_on_map, .paths = {{PATH_KEPT_RANGE}}),
    DESCRIBE(DOMAIN_SIZE, .type = key_count, .is_sure = is_on_map),
    DESCRIBE(IN_DOMAIN, .looks_at = SECOND_OPERAND, .is_sure = is_on_map,
             .paths = {{PATH_LISTED_KEY}, {PATH_SHAPED_HAS_KEY}, {PATH_MAP_HAS_KEY}},
             .keyed = SECOND_OPERAND),
    DESCRIBE(CASE_NUMBER, .type = among_cases, .paths = {{PATH_LISTED_CASE}}),
    DESCRIBE(CASE_VALUE, .type = among_cases, .paths = {{PATH_LISTED_CASE}}),
    DESCRIBE(KEY_AT, .type = some_key),
    DESCRIBE(ARB_DOMAIN, .type = first_key),
};
