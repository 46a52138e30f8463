/* Sameness, order and hashing of whole sets, which do not depend on their forms. */
#include "runtime/set/map.h"
#include "runtime/value/hooks.h"

static bool arrays_match(const Set *a, const Set *b)
{
    if (form_of(a) == FORM_WORDS)
        return memcmp(a->head.members, b->head.members, a->head.count * sizeof(Value)) == 0;
    for (size_t i = 0; i < a->head.count; i++)
        if (!member_same(a->head.members[i], b->head.members[i]))
            return false;
    return true;
}

static bool maps_match(const Set *a, Set *b)
{
    for (Cursor at = {0}; table_next(&a->keyed.table, &at);)
        if (!setl_map_has_pair(b, at.key, *at.place))
            return false;
    return true;
}

bool setl_set_same(Value a, Value b)
{
    if (a == b || !setl_is_object(a | b))
        return a == b;
    Set *left = as_set(a), *right = as_set(b);
    if (left->head.count != right->head.count ||
        (left->hash && right->hash && left->hash != right->hash))
        return false;
    if (is_array(left) && is_array(right))
        return arrays_match(left, right);
    if (is_low_bitset(a) && is_low_bitset(b))
        return memcmp(left->bits.own, right->bits.own, sizeof left->bits.own) == 0;
    if (form_of(left) == FORM_MAP && !left->keyed.layout && is_map(right))
        return maps_match(left, right);
    /* Search the one that is made for it. */
    return is_array(right) ? setl_set_is_subset(b, a) : setl_set_is_subset(a, b);
}

int setl_set_order(Value a, Value b)
{
    if (a == b)
        return 0;
    size_t count = count_of(a);
    if (count != count_of(b))
        return count < count_of(b) ? -1 : 1;
    if (!setl_is_object(a) && !setl_is_object(b) && mask_tag(a) == mask_tag(b)) {
        uint64_t differing = a ^ b;
        return a & differing & -differing ? -1 : 1;
    }
    int order = 0;
    for (size_t i = 0; i < count && order == 0; i++)
        order = member_order(setl_set_member(a, i), setl_set_member(b, i));
    return order;
}

/* A set's hash is 1 plus an even term for each member, so it is never 0. */
static uint32_t hash_term(Value member)
{
    uint64_t hash = setl_is_object(member) ? setl_hash(member) : setl_hash_word(member);
    /* Mixed again, since a sum of products would keep the patterns of its terms. */
    return (uint32_t)(setl_hash_word(hash) >> 32) & ~UINT32_C(1);
}

static bool add_hash(Value member, void *sum)
{
    *(uint32_t *)sum += hash_term(member);
    return true;
}

uint64_t setl_set_hash(Value set)
{
    if (!setl_is_object(set))
        return setl_hash_word(set);
    Set *own = as_set(set);
    if (!own->hash) {
        uint32_t sum = 1;
        if (own->head.ordered == own->head.count)
            for (size_t i = 0; i < own->head.count; i++)
                add_hash(own->head.members[i], &sum);
        else
            setl_set_each(set, add_hash, &sum);
        own->hash = sum;
    }
    return setl_hash_word(own->hash);
}

Value setl_set_toggle(Value set, Value member)
{
    uint32_t hash = setl_is_object(set) ? as_set(set)->hash : 0, term = hash_term(member);
    bool leaves = setl_set_has(set, member);
    set = leaves ? setl_set_less(set, member) : setl_set_with(set, setl_retain(member));
    if (hash && setl_is_object(set))
        as_set(set)->hash = leaves ? hash - term : hash + term;
    return set;
}

const KindOperations setl_set_kind = {
    .same = setl_set_same,
    .order = setl_set_order,
    .hash = setl_set_hash,
    .destroy = setl_set_destroy,
};
