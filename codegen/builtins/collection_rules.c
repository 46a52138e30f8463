/* The types of the results of operations on tuples, sets, maps and strings. */
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"

#define MAX_STRING_LENGTH (INT64_C(1) << 48)

static const Type *nothing(void)
{
    return type_of_kinds(0);
}

static const Type *without_om(const Type *type)
{
    return type_only(type, TY_ANY & ~TY_OM);
}

/* What is made from a text is a text of the same kind, of any length. */
static const Type *texts_of(const Type *type)
{
    return type_of_kinds(type->kinds & (TY_STRING | TY_BITS));
}

static const Type *characters_of(const Type *type)
{
    return type_join(type_may_be(type, TY_STRING) ? type_of_short_string() : nothing(),
                     type_only(type, TY_BITS));
}

static const Type *if_may_be(const Type *type, uint32_t kinds, const Type *result)
{
    return type_may_be(type, kinds) ? result : nothing();
}

static const Type *list_like(const Type *tuple)
{
    return if_may_be(tuple, TY_TUPLE, type_of_list(type_item(tuple)));
}

static const Type *pair_part(const Type *map, size_t index)
{
    return without_om(type_part(type_member(map), index));
}

const Type *rule_for_element(const Type *collection)
{
    return type_join(type_join(type_item(collection), type_member(collection)),
                     characters_of(collection));
}

static const Type *sizes_of(const Type *collection, int64_t least)
{
    if (!type_may_be(collection, TY_CONTAINER | TY_BITS))
        return nothing();
    if (type_may_be(collection, TY_STRING | TY_BITS))
        return type_of_range((Range){least, MAX_STRING_LENGTH});
    int64_t most = type_has_only_masks(collection) ? MASK_WIDTH : UINT32_MAX;
    if (!type_may_be(collection, TY_TUPLE))
        return type_of_range((Range){least, most});
    if (!collection->width || type_may_be(collection, TY_SET))
        return type_of_range((Range){least, UINT32_MAX});
    bool is_full = !least && !type_may_be(collection->parts[collection->width - 1], TY_OM);
    return type_of_range((Range){is_full ? collection->width : least, collection->width});
}

const Type *rule_for_key(const Type *collection)
{
    return type_join(pair_part(collection, 0),
                     sizes_of(type_only(collection, TY_ANY & ~TY_SET), 1));
}

const Type *rule_for_value(const Type *collection)
{
    return type_join(type_join(type_item(collection), pair_part(collection, 1)),
                     characters_of(collection));
}

static const Type *item_at(const Inst *inst, const Type *tuple, const Type *index)
{
    int64_t n;
    if (!type_may_be(tuple, TY_TUPLE) || !type_may_be(index, TY_INTEGER))
        return nothing();
    if (type_is_constant(index, &n) && tuple->width)
        return n < 1 ? nothing() : type_part(tuple, (size_t)n - 1);
    return inst->assumes ? type_item(tuple) : type_with_om(type_item(tuple));
}

static bool is_classic(const Inst *inst)
{
    return inst->builtin == BI_CLASSIC_APPLY || inst->builtin == BI_CLASSIC_STORE ||
           inst->builtin == BI_CLASSIC_IMAGE || inst->builtin == BI_CLASSIC_STORE_IMAGE;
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

static const Type *selection(const Inst *inst, const Type *container, const Type *key)
{
    const Type *text =
        type_may_be(key, TY_STRING | TY_TUPLE) ? texts_of(container) : characters_of(container);
    if (text->kinds && !inst->assumes && (is_classic(inst) || !type_is(key, TY_INTEGER | TY_OM)))
        text = type_with_om(text);
    const Type *image = if_may_be(container, TY_SET, type_with_om(images_in(inst, container)));
    return type_join(type_join(item_at(inst, container, key), image), text);
}

static const Type *with_member(const Type *set, const Type *member)
{
    return if_may_be(set, TY_SET, type_of_set(type_join(type_member(set), member)));
}

static const Type *with_item(const Type *tuple, const Type *item)
{
    return if_may_be(tuple, TY_TUPLE, type_of_list(type_join(type_item(tuple), item)));
}

static const Type *with_pair(const Type *map, const Type *key, const Type *value)
{
    const Type *parts[] = {without_om(key), without_om(value)};
    return with_member(map,
                       parts[0]->kinds && parts[1]->kinds ? type_of_record(parts, 2) : nothing());
}

static const Type *with_item_at(const Inst *inst, const Type *tuple, const Type *index,
                                const Type *item)
{
    if (!type_may_be(tuple, TY_TUPLE) || !type_may_be(index, TY_INTEGER))
        return nothing();
    if (!tuple->width || index->range.high > tuple->width)
        return with_item(tuple, inst->assumes ? item : type_with_om(item)); /* a gap leaves holes */
    const Type *parts[TYPE_MAX_WIDTH];
    for (size_t i = 0; i < tuple->width; i++) {
        parts[i] = tuple->parts[i];
        if (range_has(index->range, (int64_t)i + 1))
            parts[i] = type_join(parts[i], item);
    }
    return type_of_record(parts, tuple->width);
}

static const Type *stored(const Inst *inst, const Type *container, const Type *key,
                          const Type *value)
{
    const Type *result = type_join(with_item_at(inst, container, key, value), texts_of(container));
    return type_join(result, with_pair(container, key, value));
}

static const Type *with_path(const Type *set, const Type *keys, const Type *value)
{
    const Type *parts[TYPE_MAX_WIDTH + 1];
    if (!keys->width || type_may_be(type_item(keys), TY_OM))
        return with_member(set, with_item(keys, value));
    for (size_t i = 0; i < keys->width; i++)
        parts[i] = keys->parts[i];
    parts[keys->width] = without_om(value);
    return with_member(set, parts[keys->width]->kinds ? type_of_record(parts, keys->width + 1)
                                                      : nothing());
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
static bool is_ranked(const Type *type)
{
    if (!type_is(type, TY_TUPLE))
        return !type->kinds || is_integer_or_string(type);
    for (size_t i = 0; i < type->width; i++)
        if (!is_integer_or_string(type->parts[i]))
            return false;
    return type->width > 0;
}

static const Type *ranking(const Type *type)
{
    if (!type_may_be(type, TY_SET))
        return type_of_truths(MAY_BE_FALSE);
    return type_is(type, TY_SET) && is_ranked(type_member(type)) ? type_of_truths(MAY_BE_TRUE)
                                                                 : type_of_kinds(TY_BOOLEAN);
}

const Type *rule_for_collection(const Inst *inst, const Type *const *operands)
{
    const Type *a = operands[0], *b = operands[1], *c = operands[2];
    switch (inst->builtin) {
    case BI_SIZE:
    case BI_DOMAIN_SIZE:
        return sizes_of(a, 0);
    case BI_MEMBER:
    case BI_NOT_MEMBER:
        return if_may_be(b, TY_CONTAINER | TY_BITS, type_of_kinds(TY_BOOLEAN));
    case BI_WITH:
    case BI_CLASSIC_WITH:
        return type_join(with_member(a, b), with_item(a, b));
    case BI_CLASSIC_INSERT:
        return with_member(a, b);
    case BI_PUSH:
        return with_item(a, b);
    case BI_TRIM:
    case BI_RESERVE:
    case BI_UNSHARE:
        return a;
    case BI_LESS:
    case BI_LESSF:
    case BI_CLASSIC_LESF:
    case BI_DROP_IMAGE:
        return type_only(a, TY_SET);
    case BI_APPLY:
    case BI_CLASSIC_APPLY:
        return selection(inst, a, b);
    case BI_STORE:
    case BI_CLASSIC_STORE:
        return stored(inst, a, b, c);
    case BI_CLASSIC_STORE_PATH:
        return with_path(a, b, c);
    case BI_CLASSIC_STORE_IMAGE_PATH:
        return with_path(a, b, type_member(c));
    case BI_COMPONENT:
        return type_join(type_part(a, (size_t)b->range.low - 1), type_only(a, TY_OM));
    case BI_SLICE:
    case BI_CLASSIC_SLICE:
        if (type_is(b, TY_INTEGER | TY_ABSENT) && type_is(c, TY_INTEGER | TY_ABSENT) &&
            !type_may_be(a, TY_BITS))
            return type_join(list_like(a), texts_of(a));
        return type_join(list_like(a), texts_of(a)->kinds ? type_with_om(texts_of(a)) : nothing());
    case BI_JOIN_SLICES:
        return list_like(a);
    case BI_STORE_SLICE:
    case BI_CLASSIC_STORE_SLICE:
        return type_join(with_item(a, type_with_om(type_item(operands[3]))), texts_of(a));
    case BI_REVERSE:
    case BI_DROP_FIRST:
    case BI_DROP_LAST:
        return type_join(list_like(a), type_only(a, TY_SET | TY_STRING | TY_BITS));
    case BI_IS_RANKED:
        return ranking(a);
    case BI_ARB:
    case BI_LAST_MEMBER:
    case BI_FROM:
        return first_or_om(a, TY_SET);
    case BI_FROMB:
    case BI_FROME:
        return first_or_om(a, TY_TUPLE | TY_STRING | TY_BITS);
    case BI_TUPLE_RANGE:
        return type_of_list(progression(a, b, c));
    case BI_SET_RANGE:
        return type_of_set(progression(a, b, c));
    case BI_ITERABLE: /* a mask of letters becomes a tuple */
        if (type_may_be(type_member(a), TY_STRING))
            a = type_join(a, type_of_list(type_of_short_string()));
        return type_only(a, TY_CONTAINER | TY_BITS);
    case BI_ENTRIES:
        return type_only(a, TY_CONTAINER | TY_BITS);
    case BI_POW:
        return if_may_be(a, TY_SET, type_of_set(type_only(a, TY_SET)));
    case BI_NPOW:
        return type_of_set(type_only(type_join(a, b), TY_SET));
    case BI_DOMAIN:
    case BI_DOMAIN_FOR:
    case BI_RANGE:
        return if_may_be(a, TY_SET, type_of_set(pair_part(a, inst->builtin == BI_RANGE)));
    case BI_KEY_AT:
        return pair_part(a, 0);
    case BI_ARB_DOMAIN:
        return if_may_be(a, TY_SET, type_with_om(pair_part(a, 0)));
    case BI_IMAGE:
    case BI_CLASSIC_IMAGE:
        return if_may_be(a, TY_SET, type_of_set(images_in(inst, a)));
    case BI_STORE_IMAGE:
    case BI_CLASSIC_STORE_IMAGE:
        return with_pair(a, b, type_member(c));
    case BI_IMAGE_WITH:
        return with_pair(a, b, c);
    case BI_COMMON_COUNT:
        return sizes_of(type_only(a, TY_SET), 0);
    case BI_RANDOM:
        if (type_is(a, TY_INTEGER))
            return type_of_range(range_join(a->range, (Range){0, 0}));
        return type_is(a, TY_REAL)        ? a
               : type_is(a, TY_CONTAINER) ? first_or_om(a, TY_CONTAINER)
                                          : NULL;
    default:
        return NULL;
    }
}
