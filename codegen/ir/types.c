#include "codegen/ir/types.h"

#include "codegen/ir/intern.h"
#include "codegen/ir/range.h"
#include "codegen/ir/shapes.h"
#include "codegen/ir/texts.h"

/* Below this depth tuples are tied into a knot and sets are forgotten, so types are finite. */
enum { MAX_DEPTH = 6, CACHE_SIZE = 1021 };

/* Is it a pair whose value may be a map of such, and so on for so many levels, and then a set? */
static bool nests_maps(const Shape *shape, int levels)
{
    if (shape->width != 2 || !type_may_be(shape->parts[1], TY_SET))
        return false;
    const Type *inner = shape->parts[1]->member;
    for (size_t i = 0; levels > 1 && inner && inner->shapes && i < inner->shapes->count; i++)
        if (nests_maps(inner->shapes->items[i], levels - 1))
            return true;
    return levels == 1;
}

/* Records that are maps, and tries, take two or three levels of type for each of their own. So they
 * are tied while the sets below still have their members. */
static bool has_deep_entries(const Type *type, int depth)
{
    enum { LEVELS_OF_A_TRIE = 3 };
    for (size_t i = 0; type->shapes && !type->member && i < type->shapes->count; i++) {
        const Shape *shape = type->shapes->items[i];
        bool is_field = shape->width == 2 && shape->tag && shape->tag->texts;
        if (shape->depth > depth && (is_field || nests_maps(shape, LEVELS_OF_A_TRIE)))
            return true;
    }
    return false;
}

static const Type *truncated(const Type *type, int depth)
{
    static struct Truncation {
        const Type *type, *result;
    } recent[MAX_DEPTH][CACHE_SIZE / 8];
    if (!type || type->depth <= depth)
        return type;
    struct Truncation *entry = &recent[depth][(uintptr_t)type / sizeof type % COUNT_OF(*recent)];
    if (entry->type == type)
        return entry->result;
    const Type *result;
    if (has_deep_entries(type, depth)) {
        result = type_tie(type, type, false);
    } else if (depth) {
        result = type_with_contents(
            type, type->shapes ? shapes_map(type->shapes, truncated, depth - 1) : NULL,
            truncated(type->member, depth - 1));
    } else {
        result = type_with_contents(type, type->shapes, NULL);
        result = type_tie(result, result, false);
    }
    *entry = (struct Truncation){type, result};
    return result;
}

const Type *type_as_part(const Type *type)
{
    return truncated(type, MAX_DEPTH - 1);
}

static void copy_contents(Type *type, const Type *draft)
{
    const Shapes *shapes = draft->kinds & TY_TUPLE ? draft->shapes : NULL;
    if (draft->kinds & TY_TUPLE)
        type->kinds |= !shapes || shapes->may_be_packed ? TY_TUPLE : TY_ARRAY;
    if (shapes) {
        type->shapes = shapes;
        type->width = shapes->width;
        type->depth = shapes->depth;
    }
    const Type *member = draft->kinds & TY_SET ? draft->member : NULL;
    if (member && (member = type_only(member, TY_ANY & ~TY_OM)) != type_of_kinds(TY_ANY & ~TY_OM)) {
        type->member = type_as_part(member);
        type->depth = type->member->depth >= type->depth ? type->member->depth + 1 : type->depth;
    }
}

/* Gives the one form of a type: nothing is said of kinds that it lacks. */
static const Type *make(const Type *draft)
{
    static InternTable table;
    Type type = {0};
    type.kinds = draft->kinds & ~(TY_INTEGER | TY_TUPLE | TY_BOOLEAN);
    type.truths = draft->kinds & TY_BOOLEAN ? draft->truths : 0;
    type.kinds |= type.truths ? TY_BOOLEAN : 0;
    type.texts = draft->kinds & TY_STRING ? draft->texts : NULL;
    type.has_long_strings =
        draft->kinds & TY_STRING && draft->has_long_strings && texts_has_long(type.texts);
    if (draft->kinds & TY_STRING)
        type.lengths = type.texts ? texts_short_lengths(type.texts) : draft->lengths;
    bool has_integers = draft->kinds & TY_INTEGER && !range_is_empty(draft->range);
    type.range = has_integers ? draft->range : RANGE_EMPTY;
    if (has_integers && !range_is_empty(range_meet(type.range, RANGE_SMALL)))
        type.kinds |= TY_SMALL;
    if (has_integers && !range_is_inside(type.range, RANGE_SMALL))
        type.kinds |= TY_BIG;
    copy_contents(&type, draft);
    return intern(&table, &type, 0, sizeof type);
}

const Type *type_with_contents(const Type *type, const Shapes *shapes, const Type *member)
{
    Type draft = *type;
    draft.shapes = shapes;
    draft.member = member;
    return make(&draft);
}

const Type *type_of_kinds(uint32_t kinds)
{
    static const Type *recent[61];
    const Type **cached = &recent[kinds % COUNT_OF(recent)];
    if (!*cached || (*cached)->kinds != kinds)
        *cached = make(&(Type){.kinds = kinds,
                               .truths = MAY_BE_FALSE | MAY_BE_TRUE,
                               .has_long_strings = true,
                               .lengths = SHORT_LENGTHS,
                               .range = kinds & TY_BIG ? RANGE_ALL : RANGE_SMALL});
    return *cached;
}

const Type *type_of_range(Range range)
{
    return type_within(type_of_kinds(TY_INTEGER), range);
}

const Type *type_of_truths(unsigned truths)
{
    static const Type *known[(MAY_BE_FALSE | MAY_BE_TRUE) + 1];
    if (!known[truths])
        known[truths] = make(&(Type){.kinds = TY_BOOLEAN, .truths = (uint8_t)truths});
    return known[truths];
}

const Type *type_of_short_strings(unsigned lengths)
{
    return make(&(Type){.kinds = TY_STRING, .lengths = (uint8_t)lengths});
}

const Type *type_of_text(const char *bytes, size_t length)
{
    return make(&(Type){
        .kinds = TY_STRING, .has_long_strings = true, .texts = texts_of_one(bytes, length)});
}

const Type *type_of_shapes(const Shapes *shapes)
{
    return make(&(Type){.kinds = TY_TUPLE, .shapes = shapes});
}

const Type *type_of_set(const Type *member)
{
    return make(&(Type){.kinds = TY_SET, .member = member});
}

const Type *type_of_column(uint32_t column)
{
    const Type *type = type_of_kinds(column & TY_ANY);
    if (!(column >> TY_ELEMENT_SHIFT))
        return type;
    const Type *element = type_of_kinds(column >> TY_ELEMENT_SHIFT);
    return type_with_contents(type, type_of_list(element)->shapes, element);
}

const Type *type_member(const Type *type)
{
    if (!type_may_be(type, TY_SET))
        return type_of_kinds(0);
    return type->member ? type->member : type_of_kinds(TY_ANY & ~TY_OM);
}

static bool has_any_members(const Type *type)
{
    return type_may_be(type, TY_SET) && !type->member;
}

/* Widening gives up on strings that are still growing in number. */
static const Texts *combined_texts(const Type *a, const Type *b, bool widens)
{
    if (!type_may_be(a, TY_STRING) || !type_may_be(b, TY_STRING))
        return type_may_be(a, TY_STRING) ? a->texts : b->texts;
    const Texts *texts = texts_join(a->texts, b->texts);
    return widens && texts != a->texts ? NULL : texts;
}

static const Type *combine_afresh(const Type *a, const Type *b, bool widens)
{
    if (knot_includes(a, b))
        return a;
    if (!widens && !b->depth && knot_includes(b, a))
        return b;
    if (shapes_need_tying(a->shapes, b->shapes, widens))
        return type_tie(a, b, widens);
    Type draft = {.kinds = a->kinds | b->kinds, .truths = a->truths | b->truths};
    draft.has_long_strings = a->has_long_strings || b->has_long_strings;
    draft.lengths = a->lengths | b->lengths;
    if (widens && a->lengths && draft.lengths != a->lengths &&
        draft.lengths > (EMPTY_LENGTH | CHARACTER_LENGTH))
        draft.lengths = SHORT_LENGTHS;
    draft.texts = combined_texts(a, b, widens);
    draft.range = widens ? range_widen(a->range, b->range) : range_join(a->range, b->range);
    draft.shapes = !type_may_be(a, TY_TUPLE)   ? b->shapes
                   : !type_may_be(b, TY_TUPLE) ? a->shapes
                                               : shapes_combine(a->shapes, b->shapes, widens);
    if (draft.kinds & TY_SET && !has_any_members(a) && !has_any_members(b))
        draft.member = type_combine(type_member(a), type_member(b), widens);
    return make(&draft);
}

const Type *type_combine(const Type *a, const Type *b, bool widens)
{
    static struct Combination {
        const Type *a, *b, *result;
    } recent[2][CACHE_SIZE];
    if (a == b || !b->kinds)
        return a;
    if (!a->kinds)
        return b;
    size_t at = ((uintptr_t)a * 31 + (uintptr_t)b) / sizeof(void *) % CACHE_SIZE;
    struct Combination *entry = &recent[widens][at];
    if (entry->a != a || entry->b != b) {
        const Type *result = combine_afresh(a, b, widens);
        *entry = (struct Combination){a, b, result};
    }
    return entry->result;
}

const Type *type_join(const Type *a, const Type *b)
{
    return type_combine(a, b, false);
}

const Type *type_widen(const Type *old, const Type *new)
{
    return type_combine(old, new, true);
}

const Type *type_with_om(const Type *type)
{
    return type_may_be(type, TY_OM) ? type : type_join(type, type_of_kinds(TY_OM));
}

/* Inference asks for the same few narrowings over and over. */
static const Type *narrowed(const Type *type, uint32_t kinds, Range range)
{
    static struct Narrowing {
        const Type *type, *result;
        uint32_t kinds;
        Range range;
    } recent[CACHE_SIZE];
    size_t hash = (uintptr_t)type + kinds + (size_t)range.low * 31 + (size_t)range.high * 1021;
    struct Narrowing *entry = &recent[hash % CACHE_SIZE];
    if (entry->type != type || entry->kinds != kinds || entry->range.low != range.low ||
        entry->range.high != range.high) {
        Type draft = *type;
        draft.kinds &= kinds;
        draft.range = range_meet(draft.range, range);
        const Type *result = make(&draft);
        *entry = (struct Narrowing){type, result, kinds, range};
    }
    return entry->result;
}

const Type *type_only(const Type *type, uint32_t kinds)
{
    if (!(type->kinds & ~kinds))
        return type;
    return type->kinds & kinds ? narrowed(type, kinds, kinds & TY_BIG ? RANGE_ALL : RANGE_SMALL)
                               : type_of_kinds(0);
}

const Type *type_within(const Type *type, Range range)
{
    return range_is_inside(type->range, range) ? type : narrowed(type, type->kinds, range);
}

static const Type *filtered_by_texts(const Type *type, const Texts *texts, bool keeps_common)
{
    Type draft = *type;
    if (!texts || !type_may_be(type, TY_STRING))
        return type;
    if (!texts_filter(&draft.texts, texts, keeps_common))
        draft.kinds &= ~TY_STRING;
    return make(&draft);
}

static bool has_pairs_of_integers(const Type *type)
{
    return type->width == 2 && type_is(type_part(type, 0), TY_INTEGER) &&
           type_is(type_part(type, 1), TY_INTEGER);
}

static const Type *with_common_pairs(const Type *type, const Type *other)
{
    if (!has_pairs_of_integers(other) || !has_pairs_of_integers(type))
        return type;
    const Type *parts[] = {type_within(type_part(type, 0), type_part(other, 0)->range),
                           type_within(type_part(type, 1), type_part(other, 1)->range)};
    if (parts[0] == type_part(type, 0) && parts[1] == type_part(type, 1))
        return type;
    if (!parts[0]->kinds || !parts[1]->kinds)
        return type_only(type, ~(uint32_t)TY_TUPLE);
    return type_with_contents(type, type_of_record(parts, 2)->shapes, type->member);
}

const Type *type_meet(const Type *type, const Type *other)
{
    if (type->kinds == TY_BOOLEAN || other->kinds == TY_BOOLEAN)
        return type_of_truths(type->truths & other->truths);
    uint32_t kinds = other->kinds | (type_may_be(other, TY_TUPLE) ? TY_TUPLE : 0);
    type = with_common_pairs(type, other);
    return filtered_by_texts(type_within(type_only(type, kinds), other->range), other->texts, true);
}

const Type *type_without_text(const Type *type, const Type *other)
{
    size_t length;
    return type_constant_text(other, &length) ? filtered_by_texts(type, other->texts, false) : type;
}

const char *type_constant_text(const Type *type, size_t *length)
{
    if (type->kinds != TY_STRING || !type->texts || type->texts->count > 1)
        return NULL;
    *length = type->texts->length;
    return type->texts->bytes;
}

Range type_string_lengths(const Type *type)
{
    enum { LONGEST_BITS = 48 };
    Range lengths = RANGE_EMPTY;
    if (type->lengths)
        lengths = (Range){__builtin_ctz(type->lengths), 31 - __builtin_clz(type->lengths)};
    if (type->has_long_strings && !type->texts)
        return range_join(lengths, (Range){SHORT_STRING_MAX + 1, INT64_C(1) << LONGEST_BITS});
    for (size_t i = 0; type->texts && i < type->texts->count; i++) {
        int64_t length = type->texts->items[i]->length;
        lengths = range_join(lengths, (Range){length, length});
    }
    return lengths;
}

bool type_is_constant(const Type *type, int64_t *n)
{
    *n = type->range.low;
    return type->kinds == TY_SMALL && type->range.low == type->range.high;
}

static bool has_members_in(const Type *type, int64_t least)
{
    const Type *member = type_member(type);
    return !(member->kinds & ~TY_SMALL) &&
           range_is_inside(member->range, (Range){least, least + MASK_WIDTH - 1});
}

bool type_has_only_plain_masks(const Type *type)
{
    return has_members_in(type, 0);
}

bool type_has_only_masks(const Type *type)
{
    return has_members_in(type, 0) || has_members_in(type, MASK_BIAS - MASK_SIGNED_BIAS);
}

bool type_has_only_maps(const Type *type)
{
    const Type *pair = type_member(type);
    return !pair->kinds ||
           (type_is(pair, TY_TUPLE) && pair->width == 2 &&
            !type_may_be(type_part(pair, 0), TY_OM) && !type_may_be(type_part(pair, 1), TY_OM));
}

bool type_is_counted(const Type *type)
{
    return type_may_be(type, TY_BIG | TY_TUPLE | TY_ROUTINE | TY_BITS | TY_USER) ||
           type->has_long_strings || !type_has_only_masks(type);
}
