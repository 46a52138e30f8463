#include "codegen/ir/types.h"

#include "codegen/ir/range.h"
#include "frontend/support/arena.h"

/* Deeper structure is forgotten, so that recursive data has a finite type. */
enum { MAX_DEPTH = 4, CACHE_SIZE = 509 };

/* Types last as long as the process, since modules at the prompt share them. */
static struct {
    Arena *arena;
    const Type **slots;
    size_t count, capacity;
} table;

static size_t hash_type(const Type *type)
{
    uint64_t words[sizeof *type / sizeof(uint64_t)], hash = 0;
    memcpy(words, type, sizeof words);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = ((hash << 23 | hash >> 41) ^ words[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return hash >> 32;
}

static bool same_type(const Type *a, const Type *b)
{
    return a->kinds == b->kinds && a->truths == b->truths && a->width == b->width &&
           a->has_long_strings == b->has_long_strings && a->range.low == b->range.low &&
           a->range.high == b->range.high && a->item == b->item && a->member == b->member &&
           !memcmp((const void *)a->parts, (const void *)b->parts, sizeof a->parts);
}

static const Type **slot_of(const Type *type)
{
    size_t at = hash_type(type) & (table.capacity - 1);
    while (table.slots[at] && !same_type(table.slots[at], type))
        at = (at + 1) & (table.capacity - 1);
    return &table.slots[at];
}

static void grow_table(void)
{
    const Type **old = table.slots;
    size_t old_capacity = table.capacity;
    if (!table.arena)
        table.arena = arena_new();
    table.capacity = old_capacity ? 4 * old_capacity : 512;
    table.slots = NEW_ARRAY(table.arena, const Type *, table.capacity);
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i])
            *slot_of(old[i]) = old[i];
}

static const Type *intern(const Type *type)
{
    if (2 * table.count >= table.capacity)
        grow_table();
    const Type **slot = slot_of(type);
    if (!*slot) {
        *slot = arena_copy(table.arena, type, sizeof *type);
        table.count++;
    }
    return *slot;
}

static const Type *make(const Type *draft);

static const Type *truncated(const Type *type, int depth)
{
    if (!type || type->depth <= depth)
        return type;
    Type draft = *type;
    draft.item = depth ? truncated(type->item, depth - 1) : NULL;
    draft.member = depth ? truncated(type->member, depth - 1) : NULL;
    draft.width = depth ? type->width : 0;
    for (size_t i = 0; i < draft.width; i++)
        draft.parts[i] = truncated(type->parts[i], depth - 1);
    return make(&draft);
}

/* Notes that `inner` lies inside `outer`, and gives it as it is to be stored. */
static const Type *nest(Type *outer, const Type *inner)
{
    inner = truncated(inner, MAX_DEPTH - 1);
    if (inner && inner->depth >= outer->depth)
        outer->depth = inner->depth + 1;
    return inner;
}

static bool may_be_packed(const Type *type)
{
    if (type->width)
        return type->width >= 2 && type_may_be(type->parts[0], TY_SMALL) &&
               type_may_be(type->parts[1], TY_SMALL);
    return !type->item || type_may_be(type->item, TY_SMALL);
}

static void copy_tuples(Type *type, const Type *draft)
{
    bool is_anything = !draft->item || draft->item == type_of_kinds(TY_ANY);
    type->item = is_anything ? NULL : nest(type, draft->item);
    type->width = draft->width;
    for (size_t i = 0; i < draft->width; i++)
        type->parts[i] = nest(type, draft->parts[i]);
    type->kinds |= may_be_packed(type) ? TY_TUPLE : TY_ARRAY;
}

/* Gives the one form of a type: nothing is said of kinds that it lacks. */
static const Type *make(const Type *draft)
{
    Type type;
    memset(&type, 0, sizeof type); /* the padding is hashed */
    type.kinds = draft->kinds & ~(TY_INTEGER | TY_TUPLE | TY_BOOLEAN);
    type.truths = draft->kinds & TY_BOOLEAN ? draft->truths : 0;
    type.kinds |= type.truths ? TY_BOOLEAN : 0;
    type.has_long_strings = draft->kinds & TY_STRING && draft->has_long_strings;
    bool has_integers = draft->kinds & TY_INTEGER && !range_is_empty(draft->range);
    type.range = has_integers ? draft->range : RANGE_EMPTY;
    if (has_integers && !range_is_empty(range_meet(type.range, RANGE_SMALL)))
        type.kinds |= TY_SMALL;
    if (has_integers && !range_is_inside(type.range, RANGE_SMALL))
        type.kinds |= TY_BIG;
    if (draft->kinds & TY_TUPLE)
        copy_tuples(&type, draft);
    if (draft->kinds & TY_SET && draft->member) {
        const Type *member = type_only(draft->member, TY_ANY & ~TY_OM);
        type.member = member == type_of_kinds(TY_ANY & ~TY_OM) ? NULL : nest(&type, member);
    }
    return intern(&type);
}

const Type *type_of_kinds(uint32_t kinds)
{
    static const Type *recent[61];
    const Type **cached = &recent[kinds % COUNT_OF(recent)];
    if (!*cached || (*cached)->kinds != kinds)
        *cached = make(&(Type){.kinds = kinds,
                               .truths = MAY_BE_FALSE | MAY_BE_TRUE,
                               .has_long_strings = true,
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

const Type *type_of_short_string(void)
{
    return make(&(Type){.kinds = TY_STRING});
}

const Type *type_of_list(const Type *item)
{
    return make(&(Type){.kinds = TY_TUPLE, .item = item});
}

const Type *type_of_record(const Type *const *parts, size_t width)
{
    Type draft = {.kinds = TY_TUPLE, .item = type_of_kinds(0)};
    draft.width = width <= TYPE_MAX_WIDTH ? (uint8_t)width : 0;
    for (size_t i = 0; i < width; i++)
        draft.item = type_join(draft.item, parts[i]);
    for (size_t i = 0; i < draft.width; i++)
        draft.parts[i] = parts[i];
    return make(&draft);
}

const Type *type_of_set(const Type *member)
{
    return make(&(Type){.kinds = TY_SET, .member = member});
}

const Type *type_of_column(uint32_t column)
{
    Type draft = *type_of_kinds(column & TY_ANY);
    if (column >> TY_ELEMENT_SHIFT)
        draft.item = draft.member = type_of_kinds(column >> TY_ELEMENT_SHIFT);
    return make(&draft);
}

const Type *type_item(const Type *type)
{
    if (!type_may_be(type, TY_TUPLE))
        return type_of_kinds(0);
    return type->item ? type->item : type_of_kinds(TY_ANY);
}

const Type *type_member(const Type *type)
{
    if (!type_may_be(type, TY_SET))
        return type_of_kinds(0);
    return type->member ? type->member : type_of_kinds(TY_ANY & ~TY_OM);
}

const Type *type_part(const Type *type, size_t index)
{
    if (!type_may_be(type, TY_TUPLE))
        return type_of_kinds(0);
    if (!type->width)
        return type_with_om(type_item(type));
    return index < type->width ? type->parts[index] : type_of_kinds(TY_OM);
}

static bool has_any_items(const Type *type)
{
    return type_may_be(type, TY_TUPLE) && !type->item;
}

static bool has_any_members(const Type *type)
{
    return type_may_be(type, TY_SET) && !type->member;
}

/* Records stay records beside their own width, and beside the empty tuple. */
static uint8_t joined_width(const Type *a, const Type *b)
{
    if (!type_item(a)->kinds)
        return b->width;
    return !type_item(b)->kinds || a->width == b->width ? a->width : 0;
}

static const Type *combine(const Type *a, const Type *b, bool widens);

static const Type *combine_afresh(const Type *a, const Type *b, bool widens)
{
    Type draft = {.kinds = a->kinds | b->kinds, .truths = a->truths | b->truths};
    draft.has_long_strings = a->has_long_strings || b->has_long_strings;
    draft.range = widens ? range_widen(a->range, b->range) : range_join(a->range, b->range);
    if (draft.kinds & TY_TUPLE) {
        if (!has_any_items(a) && !has_any_items(b))
            draft.item = combine(type_item(a), type_item(b), widens);
        draft.width = joined_width(a, b);
        for (size_t i = 0; i < draft.width; i++)
            draft.parts[i] = combine(type_part(a, i), type_part(b, i), widens);
    }
    if (draft.kinds & TY_SET && !has_any_members(a) && !has_any_members(b))
        draft.member = combine(type_member(a), type_member(b), widens);
    return make(&draft);
}

static const Type *combine(const Type *a, const Type *b, bool widens)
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
    return combine(a, b, false);
}

const Type *type_widen(const Type *old, const Type *new)
{
    return combine(old, new, true);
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
           (type_is(pair, TY_TUPLE) && pair->width == 2 && !type_may_be(pair->parts[0], TY_OM) &&
            !type_may_be(pair->parts[1], TY_OM));
}

bool type_is_counted(const Type *type)
{
    return type_may_be(type, TY_BIG | TY_TUPLE | TY_BITS | TY_USER) || type->has_long_strings ||
           !type_has_only_masks(type);
}
