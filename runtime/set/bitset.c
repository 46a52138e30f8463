/* Bitsets: the form of dense small integers that span more than a wide mask. The ordered prefix is
 * spelled out on demand. */
#include "runtime/set/quick.h"

enum {
    /* A set becomes a bitset at one word a member, may grow to twice that, and gives up at
     * SPARSE_WORDS a member. The gaps keep it from changing back and forth. */
    GROWN_WORDS = 2,
    SPARSE_WORDS = 8,
    SPARE_WORDS = 8,
    /* Empty words that a search for the first members passes free of wear. */
    FREE_SKIP = 16,
    FIRST_BATCH = 64,
    ARRAY_COUNT_MAX = 16,
};

/* At least one member in 64 places. */
bool setl_bitset_suits(int64_t low, int64_t high, size_t count)
{
    return (uint64_t)((high >> 6) - (low >> 6)) < count;
}

static uint64_t *new_words(size_t size)
{
    return setl_bytes_new(size * sizeof(uint64_t));
}

static void free_words(uint64_t *words, size_t size)
{
    setl_bytes_free(words, size * sizeof *words);
}

static void init_words(Bitset *bits, int64_t base, size_t size)
{
    uint64_t *words = memset(new_words(size), 0, size * sizeof *words);
    *bits = (Bitset){.words = words, .base = base, .size = (uint32_t)size};
}

void setl_bitset_init(Set *set, int64_t low, int64_t high)
{
    init_words(&set->bits, low >> 6, (size_t)((high >> 6) - (low >> 6)) + 1);
    set_form(set, FORM_BITSET);
}

Set *setl_bitset_new(int64_t base, size_t size)
{
    Set *set = set_new(FORM_BITSET);
    init_words(&set->bits, base, size);
    return set;
}

bool setl_bitset_cover(Set *set, int64_t first, int64_t last, size_t count)
{
    Bitset *bits = &set->bits;
    if (first >= bits->base && last < bits->base + bits->size)
        return true;
    size_t start = bits->skip, end = bits->size;
    while (!bits->words[start])
        start++;
    while (!bits->words[end - 1])
        end--;
    int64_t low = bits->base + (int64_t)start, high = bits->base + (int64_t)end - 1;
    int64_t least = first < low ? first : low, most = last > high ? last : high;
    size_t span = (size_t)(most - least) + 1;
    if (span > GROWN_WORDS * count + SPARE_WORDS || span > SET_COUNT_MAX)
        return false;

    /* Most of the slack goes where the members are heading, and some on the other side. */
    size_t slack = span <= SHORT_BITSET_WORDS ? 0 : span / 2;
    size_t below = first < low ? slack - slack / 4 : slack / 4;
    Bitset old = *bits;
    const uint64_t *words = old.words;
    init_words(bits, least - (int64_t)below, span + slack);
    memcpy(bits->words + (low - bits->base), words + start, (end - start) * sizeof *words);
    setl_memory_outgrow(old.words, old.size * sizeof *words);
    free_words(old.words, old.size);
    return true;
}

/* The member that the lowest bit of `word` stands for, if it were at this position. */
static Value member_at(const Bitset *bits, size_t at, uint64_t word)
{
    return setl_small((bits->base + (int64_t)at) * 64 + __builtin_ctzll(word));
}

/* Writes the members from word `at` on that are not in `passed`, and returns the last word read. */
static size_t spell(const Bitset *bits, size_t at, uint64_t passed, Value *members, size_t count)
{
    Value *end = members + count;
    for (uint64_t word = bits->words[at] & ~passed; passed && word && members < end;
         word &= word - 1)
        *members++ = member_at(bits, at, word);
    at += passed != 0;
    if (members < end)
        setl_bits_spell(&setl_integer_spelling, member_at(bits, at, 1), bits->words + at,
                        bits->size - at, members, (size_t)(end - members));
    return (size_t)((setl_small_value(end[-1]) >> 6) - bits->base);
}

static void bitset_clear(Set *set)
{
    free_words(set->bits.words, set->bits.size);
    setl_set_free_prefix(set);
}

static void become_hashed(Set *set)
{
    size_t count = set->head.count;
    Value *members = setl_bytes_new(count * sizeof *members);
    spell(&set->bits, set->bits.skip, 0, members, count);
    bitset_clear(set);
    setl_hashed_init(set, members, count);
    setl_bytes_free(members, count * sizeof *members);
}

/* For a bitset with one holder that is too sparse, or must take a member that it cannot. */
static Set *leave(Set *set)
{
    size_t count = set->head.count;
    if (count > ARRAY_COUNT_MAX) {
        become_hashed(set);
        return set;
    }
    Set *array = setl_array_new(count);
    spell(&set->bits, set->bits.skip, 0, array->head.members, count);
    array->head.object.flags = FORM_WORDS;
    array->head.ordered = array->head.count = (uint32_t)count;
    setl_set_destroy(setl_from_object(set));
    return array;
}

Value setl_bitset_settle(Set *set)
{
    size_t count = set->head.count;
    uint64_t below = bitset_word(&set->bits, -1), above = bitset_word(&set->bits, 0);
    if (count == 0)
        return set_replace(set, SETL_EMPTY_SET);
    if ((size_t)__builtin_popcountll(below) + (size_t)__builtin_popcountll(above) == count) {
        Value mask = mask_from_window((Window)above << 64 | below);
        if (mask)
            return set_replace(set, mask);
    }
    bool is_sparse = set->bits.size > SPARSE_WORDS * (count + SPARE_WORDS);
    if (is_sparse)
        return setl_from_object(leave(set));
    if (set->bits.size <= WIDE_WORDS)
        setl_wide_adopt(set);
    return setl_from_object(set);
}

static bool bitset_has(Set *set, Value member)
{
    return bitset_contains(&set->bits, member);
}

static OUT_OF_LINE Value with_outsider(Set *set, Value member)
{
    int64_t index = setl_small_value(member) >> 6;
    if (!setl_is_small(member) || !setl_bitset_cover(set, index, index, set->head.count))
        set = leave(set);
    return setl_set_with(setl_from_object(set), member);
}

static Value bitset_with(Set *set, Value member)
{
    return setl_is_small(member) && bitset_add(set, member) ? setl_from_object(set)
                                                            : with_outsider(set, member);
}

/* A set with many members for its words neither fits a mask nor is too sparse. */
static ALWAYS_INLINE Value after_removal(Set *set)
{
    size_t count = --set->head.count;
    set->head.ordered = 0;
    return count > MASK_WIDTH && set->bits.size <= SPARSE_WORDS * count ? setl_from_object(set)
                                                                        : setl_bitset_settle(set);
}

/* Moves `skip` to the first word that has a member, and gives how far that is. */
static size_t skip_empty_words(Bitset *bits)
{
    size_t start = bits->skip, at = start;
    while (!bits->words[at])
        at++;
    bits->skip = (uint32_t)at;
    return at - start;
}

Value setl_bitset_less_first(Set *set)
{
    skip_empty_words(&set->bits);
    uint64_t *word = &set->bits.words[set->bits.skip];
    *word &= *word - 1;
    return after_removal(set);
}

static Value bitset_less(Set *set, Value member)
{
    if (!bitset_has(set, member))
        return setl_from_object(set);
    int64_t n = setl_small_value(member);
    set->bits.words[(n >> 6) - set->bits.base] &= ~(UINT64_C(1) << (n & 63));
    return after_removal(set);
}

/* Appends to the ordered prefix until it has `wanted` members, and returns the words passed. */
static size_t extend_prefix(Set *set, size_t wanted)
{
    Bitset *bits = &set->bits;
    size_t known = set->head.ordered, start = bits->skip;
    uint64_t passed = 0;
    setl_set_reserve_prefix(set, wanted);
    Value *members = set->head.members;
    if (known > 0) {
        int64_t last = setl_small_value(members[known - 1]);
        start = (size_t)((last >> 6) - bits->base);
        passed = (UINT64_C(2) << (last & 63)) - 1;
    }
    size_t end = spell(bits, start, passed, members + known, wanted - known);
    bits->skip = (uint32_t)((setl_small_value(members[0]) >> 6) - bits->base);
    set->head.ordered = (uint32_t)wanted;
    return end - start;
}

/* Finds one member by counting bits, as for `random` between updates. */
static Value select_member(const Bitset *bits, size_t index)
{
    size_t at = bits->skip;
    for (size_t here; (here = (size_t)__builtin_popcountll(bits->words[at])) <= index; at++)
        index -= here;
    uint64_t word = bits->words[at];
    while (index-- > 0)
        word &= word - 1;
    return member_at(bits, at, word);
}

/* A queue whose first members keep falling before a wide gap is better off with a heap. */
static bool wears_out(Set *set, size_t words_passed, size_t members_found)
{
    int64_t wear = set->bits.wear + (int64_t)words_passed - (int64_t)members_found * FREE_SKIP;
    set->bits.wear = wear > 0 ? wear : 0;
    return wear > (int64_t)set->head.count * FREE_SKIP + set->bits.size;
}

static OUT_OF_LINE Value reach_as_hashed(Set *set, size_t index)
{
    become_hashed(set);
    return setl_hashed_form.reach(set, index);
}

static OUT_OF_LINE Value reach_later(Set *set, size_t index)
{
    size_t known = set->head.ordered, wanted = 4 * index + FIRST_BATCH;
    bool is_short = set->bits.size <= SHORT_BITSET_WORDS;
    if (known == 0 && index > FIRST_BATCH) {
        /* The prefix of one marks that a second such request finds the set unchanged. */
        extend_prefix(set, 1);
        return select_member(&set->bits, index);
    }
    wanted = wanted < set->head.count ? wanted : set->head.count;
    size_t passed = extend_prefix(set, wanted);
    if (is_short || !wears_out(set, passed, wanted - known))
        return set->head.members[index];
    return reach_as_hashed(set, index);
}

/* The first member alone is what `arb` and `from` ask for between updates. */
static Value bitset_reach(Set *set, size_t index)
{
    if (index > 0)
        return reach_later(set, index);
    Bitset *bits = &set->bits;
    if (wears_out(set, skip_empty_words(bits), 1))
        return reach_as_hashed(set, 0);
    return member_at(bits, bits->skip, bits->words[bits->skip]);
}

static bool bitset_each(Set *set, Visit *visit, void *context)
{
    const Bitset *bits = &set->bits;
    for (size_t at = bits->skip; at < bits->size; at++)
        for (uint64_t word = bits->words[at]; word; word &= word - 1)
            if (!visit(member_at(bits, at, word), context))
                return false;
    return true;
}

static void bitset_copy(Set *copy, const Set *set)
{
    size_t size = set->bits.size;
    copy->bits = set->bits;
    copy->bits.words = memcpy(new_words(size), set->bits.words, size * sizeof(uint64_t));
}

const FormOperations setl_bitset_form = {
    .has = bitset_has,
    .with = bitset_with,
    .less = bitset_less,
    .reach = bitset_reach,
    .each = bitset_each,
    .copy = bitset_copy,
    .clear = bitset_clear,
};
