/* Sameness, order and hashing of whole sets, which do not depend on their forms. */
#include "runtime/set/map.h"
#include "runtime/set/numbered.h"
#include "runtime/set/set_keys.h"
#include "runtime/set/shaped.h"
#include "runtime/set/wide.h"
#include "runtime/value/hooks.h"
#include "runtime/value/tuple_hash.h"

static bool arrays_match(const Set *a, const Set *b)
{
    if (form_of(a) == FORM_WORDS && a->head.count > OWN_MEMBERS)
        return memcmp(a->head.members, b->head.members, a->head.count * sizeof(Value)) == 0;
    for (size_t i = 0; i < a->head.count; i++)
        if (!member_same(a->head.members[i], b->head.members[i]))
            return false;
    return true;
}

static inline bool are_same_values(Value a, Value b)
{
    return a == b || ((setl_is_object(a) || setl_is_object(b)) && setl_same(a, b));
}

/* For plain maps with as many keys, which they store alike. */
static bool tables_match(const Table *a, const Table *b)
{
    const Table walked = *a, searched = *b;
    /* One is mostly a stored key, far away in memory. Its tags and its slots are waited for at
     * once. */
    __builtin_prefetch(walked.slots);
    __builtin_prefetch(searched.slots);
    for (Cursor at = {0}; table_next(&walked, &at);) {
        const Value *place = table_find(&searched, at.key, key_digest(at.key), MAP_WIDTH);
        if (!place || !are_same_values(*at.place, *place))
            return false;
    }
    return true;
}

static bool maps_match(const Set *a, Set *b)
{
    for (Cursor at = {0}; table_next(&a->keyed.table, &at);)
        if (!setl_map_has_pair(b, at.key, *at.place))
            return false;
    return true;
}

static inline uint32_t known_hash(const Set *set)
{
    return set->hash == HASH_IF_RANGE_IS_KEPT ? 0 : set->hash;
}

static OUT_OF_LINE bool objects_match(Value a, Value b)
{
    Set *left = as_set(a), *right = as_set(b);
    if (left->head.count != right->head.count ||
        (known_hash(left) && known_hash(right) && left->hash != right->hash))
        return false;
    if (is_array(left) && is_array(right))
        return arrays_match(left, right);
    if (form_of(left) == FORM_SHAPED && form_of(right) == FORM_SHAPED)
        return setl_shaped_same(a, b);
    if (form_of(left) == FORM_MAP && form_of(right) == FORM_MAP &&
        left->keyed.layout == right->keyed.layout)
        return tables_match(&left->keyed.table, &right->keyed.table);
    if (form_of(left) == FORM_MAP && !left->keyed.layout && is_map(right))
        return maps_match(left, right);
    /* Search the one that is made for it. */
    return is_array(right) ? setl_set_is_part(b, a) : setl_set_is_part(a, b);
}

bool setl_set_same(Value a, Value b)
{
    if (a == b || !setl_is_object(a | b))
        return a == b;
    if (numbers_line_up(a, b))
        return numbered_sets_match(a, b);
    return lined_up(a, b) ? wide_masks_match(as_wide(a), as_wide(b)) : objects_match(a, b);
}

/* Of two sets of one size whose bits line up, the earlier has the lowest bit that differs. */
static int order_of_bits(uint64_t a, uint64_t b)
{
    uint64_t differing = a ^ b;
    return !differing ? 0 : a & differing & -differing ? -1 : 1;
}

static inline Value listed_member(Value set, size_t index)
{
    bool is_listed = setl_is_object(set) && index < as_set(set)->head.ordered;
    return is_listed ? as_set(set)->head.members[index] : setl_set_member(set, index);
}

int setl_set_order(Value a, Value b)
{
    if (a == b)
        return 0;
    size_t count = count_of(a);
    if (count != count_of(b))
        return count < count_of(b) ? -1 : 1;
    if (are_like_masks(a, b) ||
        (setl_is_letters(a) && setl_is_letters(b) && mask_is_in_order(a) && mask_is_in_order(b)))
        return order_of_bits(a, b);
    if (has_form(a, FORM_SHAPED) && has_form(b, FORM_SHAPED))
        return setl_shaped_order(a, b);
    if (numbers_line_up(a, b) &&
        (as_set(a)->numbered.rest | as_set(b)->numbered.rest) == SETL_EMPTY_SET)
        return setl_numbered_order(a, b);
    int order = 0;
    const WideMask *wide = lined_up(a, b);
    if (wide && wide->base != CHARACTER_BASE) {
        for (int at = 0; at < WIDE_WORDS && order == 0; at++)
            order = order_of_bits(lined_word(a, at), lined_word(b, at));
        return order;
    }
    for (size_t i = 0; i < count && order == 0; i++)
        order = member_order(listed_member(a, i), listed_member(b, i));
    return order;
}

/* A set's hash is 1 more than the sum of a term for each member, modulo a prime, so it is never 0.
 * The terms of 32 integers in a row are one factor, doubled each time. So where they are bits, the
 * factor times the bits is their sum. */
#define HASH_PRIME UINT64_C(0xfffffffb)

typedef __uint128_t HashSum;

/* Mixed again, since a sum of products would keep the patterns of its terms. */
static ALWAYS_INLINE uint64_t factor_of(uint64_t hash)
{
    return setl_hash_word(hash) >> 32;
}

/* It leaves room in a word for the products of all the runs of a wide mask. */
static ALWAYS_INLINE uint64_t factor_of_run(int64_t run)
{
    return factor_of(setl_hash_word(setl_small(run))) / (2 * (uint64_t)WIDE_WORDS);
}

static ALWAYS_INLINE uint64_t term_of_integer(int64_t n)
{
    return factor_of_run(n >> 5) << (n & 31);
}

/* A square counts as the integer that its bit would stand for. */
static ALWAYS_INLINE uint64_t hash_term(Value member)
{
    if (setl_is_small(member))
        return term_of_integer(setl_small_value(member));
    uint64_t place = square_place(member);
    if (place < WIDE_BITS)
        return term_of_integer((int64_t)BOARD_BASE * 64 + (int64_t)place);
    return factor_of(setl_is_object(member) ? setl_hash(member) : setl_hash_word(member));
}

uint32_t setl_hash_term(Value member)
{
    return (uint32_t)(hash_term(member) % HASH_PRIME);
}

static bool add_hash(Value member, void *sum)
{
    *(HashSum *)sum += hash_term(member);
    return true;
}

static ALWAYS_INLINE uint64_t sum_of_word(uint64_t word, int64_t number)
{
    return factor_of_run(2 * number) * (uint32_t)word +
           factor_of_run(2 * number + 1) * (word >> 32);
}

static ALWAYS_INLINE uint64_t sum_at_base(const WideMask *wide, int64_t base)
{
    uint64_t sum = 0;
#pragma GCC unroll 8
    for (int at = 0; at < WIDE_WORDS; at++)
        sum += sum_of_word(wide->words[at], base + at);
    return sum;
}

/* The factors of the two commonest bases are constants. */
static uint64_t sum_of_wide(const WideMask *wide)
{
    return wide->base == 0            ? sum_at_base(wide, 0)
           : wide->base == BOARD_BASE ? sum_at_base(wide, BOARD_BASE)
                                      : sum_at_base(wide, wide->base);
}

static HashSum sum_of_bitset(const Bitset *bits)
{
    HashSum sum = 0;
    for (int64_t at = 0; at < bits->size; at++)
        sum += sum_of_word(bits->words[at], bits->base + at);
    return sum;
}

/* The pair is made in the frame. */
static ALWAYS_INLINE uint64_t term_of_entry(MapEntry entry)
{
    Value items[] = {entry.key, entry.value}, packed = setl_tuple_pack(items, 2);
    _Alignas(GRANULE_BYTES) Tuple pair = {
        .object = {.holders = 1, .kind = KIND_TUPLE}, .length = 2, .capacity = 2, .items = items};
    return packed ? hash_term(packed) : factor_of(hash_items(&pair, 2, LAYOUT_WORDS, false));
}

static HashSum sum_of_entries(const Table *table)
{
    const Table walked = *table;
    HashSum sum = 0;
    for (Cursor at = {0}; table_next(&walked, &at);)
        sum += term_of_entry((MapEntry){at.key, *at.place});
    return sum;
}

static HashSum sum_of_slots(const ShapedMap *map)
{
    HashSum sum = 0;
    for (size_t i = 0; i < map->shape->count; i++)
        if (map->values[i] != SETL_OM)
            sum += term_of_entry((MapEntry){map->shape->keys[i + 1], map->values[i]});
    return sum;
}

static HashSum sum_of_terms(Value set)
{
    const Set *own = as_set(set);
    if (form_of(own) == FORM_BITSET)
        return sum_of_bitset(&own->bits);
    if (form_of(own) == FORM_MAP && !own->keyed.layout)
        return sum_of_entries(&own->keyed.table);
    if (form_of(own) == FORM_SHAPED)
        return sum_of_slots(as_shaped(set));
    HashSum sum = 0;
    if (own->head.ordered == own->head.count)
        for (size_t i = 0; i < own->head.count; i++)
            add_hash(own->head.members[i], &sum);
    else
        setl_set_each(set, add_hash, &sum);
    return sum;
}

/* The sum is folded into a word first, so that one remainder does. */
static inline uint32_t hash_of_sum(HashSum sum)
{
    const uint64_t carry = UINT32_MAX % HASH_PRIME + 1, low = (uint64_t)sum;
    uint64_t folded = (uint64_t)(sum >> 64) * carry * carry + (low >> 32) * carry + (uint32_t)low;
    return (uint32_t)(folded % HASH_PRIME) + 1;
}

/* Two integers, such as the ends of an edge, are hashed with no sum. They come in order. */
static ALWAYS_INLINE uint32_t hash_of_couple(const Value *members)
{
    return (uint32_t)(fold(members[0] ^ ROOT_3, members[1] ^ ROOT_5) >> 33) + 1;
}

static bool list_integer(Value member, void *next)
{
    *(*(Value **)next)++ = member;
    return setl_is_small(member);
}

/* False unless the set is two small integers. */
static bool spell_couple(Value set, Value *members)
{
    if (count_of(set) != 2 || is_map(as_set(set)) || is_shaped(set))
        return false;
    if (is_wide_of_integers(set)) {
        spell_few_bits(as_wide(set), 2, members);
        return true;
    }
    if (!setl_set_each(set, list_integer, (void *)&(Value *){members}))
        return false;
    Value a = members[0], b = members[1];
    members[0] = (int64_t)a < (int64_t)b ? a : b;
    members[1] = members[0] ^ a ^ b;
    return true;
}

static OUT_OF_LINE uint32_t hash_of_any(Value set)
{
    Value couple[2];
    if (spell_couple(set, couple))
        return hash_of_couple(couple);
    if (is_wide_of_integers(set) || is_board(set))
        return hash_of_sum(sum_of_wide(as_wide(set)));
    return hash_of_sum(is_numbered(set) ? setl_numbered_sum(as_set(set)) : sum_of_terms(set));
}

uint64_t setl_set_hash(Value set)
{
    if (!setl_is_object(set))
        return setl_hash_word(set);
    Set *own = as_set(set);
    if (!known_hash(own)) {
        bool is_couple = form_of(own) == FORM_WORDS && own->head.count == 2 &&
                         setl_is_small(own->head.members[0]);
        own->hash = is_couple ? hash_of_couple(own->head.members) : hash_of_any(set);
    }
    return setl_hash_word(own->hash);
}

Value setl_set_toggle(Value set, Value member)
{
    uint64_t hash = setl_is_object(set) && count_of(set) != 2 ? known_hash(as_set(set)) : 0;
    uint64_t term = setl_hash_term(member_packed(member));
    bool leaves = setl_set_has(set, member);
    set = leaves ? setl_set_less(set, member) : setl_set_with(set, setl_retain(member));
    if (hash && setl_is_object(set) && count_of(set) != 2)
        as_set(set)->hash = hash_of_sum(hash - 1 + (leaves ? HASH_PRIME - term : term));
    return set;
}

const KindOperations setl_set_kind = {
    .same = setl_set_same,
    .order = setl_set_order,
    .hash = setl_set_hash,
    .destroy = setl_set_destroy,
};
