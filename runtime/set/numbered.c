#include "runtime/set/numbered.h"

#include "runtime/set/from_members.h"
#include "runtime/set/numbering.h"
#include "runtime/set/quick.h"
#include "runtime/value/widening.h"

enum {
    /* Up to so many members are sorted by insertion, and more by marking their ranks. */
    INSERTION_MAX = 12,
    /* Up to so many are scanned for the first, where nothing else is asked for. */
    SCANNED_MAX = 64,
    /* With more, a set that loses its first member is better as an array. */
    WORKLIST_MIN = 16,
};

/* Numbers */

/* Returns false to stop the walk. */
typedef bool NumberVisit(size_t number, void *context);

typedef struct {
    NumberVisit *visit;
    void *context;
} RestWalk;

static bool visit_rest(Value integer, void *context)
{
    const RestWalk *walk = context;
    return walk->visit((size_t)setl_small_value(integer) + LOW_NUMBERS, walk->context);
}

static ALWAYS_INLINE bool each_number(const Numbers *numbered, NumberVisit *visit, void *context)
{
    for (size_t at = 0; at < NUMBERED_WORDS; at++)
        for (uint64_t word = numbered->low[at]; word; word &= word - 1)
            if (!visit(at * 64 + (size_t)__builtin_ctzll(word), context))
                return false;
    return numbered->rest == SETL_EMPTY_SET ||
           setl_set_each(numbered->rest, visit_rest, &(RestWalk){visit, context});
}

static bool has_number(const Numbers *numbered, int64_t number)
{
    return number >= LOW_NUMBERS
               ? set_has_quickly(numbered->rest, setl_small(number - LOW_NUMBERS))
               : number != NO_NUMBER && numbered->low[number / 64] >> number % 64 & 1;
}

static int64_t number_or_new(Universe *universe, Value member)
{
    int64_t number = universe_number(universe, member);
    if (LIKELY(number != NO_NUMBER))
        return number;
    universe->gain -= cost_of_admission(universe);
    return setl_universe_admit(universe, member);
}

typedef struct {
    Numbers *numbered;
    Value *rest;
    size_t rest_count;
} Marking;

static bool mark_member(Value member, void *context)
{
    Marking *marking = context;
    int64_t number = number_or_new(marking->numbered->universe, member);
    if (number >= LOW_NUMBERS)
        marking->rest[marking->rest_count++] = setl_small(number - LOW_NUMBERS);
    else if (number != NO_NUMBER)
        marking->numbered->low[number / 64] |= UINT64_C(1) << number % 64;
    return number != NO_NUMBER;
}

/* Far sparser bits than other sets of integers have still combine faster than a list. */
static Value rest_of(Value *integers, size_t count)
{
    enum { WORDS_FOR_A_MEMBER = 4 };
    Value most = 0;
    for (size_t i = 0; i < count; i++)
        most = integers[i] > most ? integers[i] : most;
    size_t size = (size_t)setl_small_value(most) / 64 + 1;
    if (size <= WIDE_WORDS || size > WORDS_FOR_A_MEMBER * count)
        return setl_set_from_integers(integers, count, USED_AS_BITS);
    Set *rest = setl_bitset_new(0, size);
    for (size_t i = 0; i < count; i++)
        bitset_mark(&rest->bits, setl_small_value(integers[i]));
    rest->head.count = (uint32_t)count;
    return setl_from_object(rest);
}

bool setl_numbers_of(Value set, Universe *universe, Numbers *numbered)
{
    *numbered = (Numbers){.universe = universe, .rest = SETL_EMPTY_SET};
    size_t bytes = count_of(set) * sizeof(Value);
    Marking marking = {numbered, setl_bytes_new(bytes), 0};
    bool is_done = setl_set_each(set, mark_member, &marking);
    if (is_done && marking.rest_count)
        numbered->rest = rest_of(marking.rest, marking.rest_count);
    setl_bytes_free(marking.rest, bytes);
    return is_done;
}

void setl_numbered_init(Set *set, const Numbers *numbered)
{
    set_form(set, FORM_NUMBERED);
    set->numbered = *numbered;
    universe_retain(numbered->universe);
}

/* Hashes */

typedef struct {
    const uint32_t *terms;
    uint64_t sum;
} Summing;

static inline bool add_term(size_t number, void *context)
{
    Summing *summing = context;
    summing->sum += summing->terms[number];
    return true;
}

uint64_t setl_numbered_sum(Set *set)
{
    Numbers *numbered = &set->numbered;
    gain_for_each_member(set, GAIN_OF_HASH);
    if (!numbered->sum) {
        Summing summing = {numbered->universe->terms, 0};
        each_number(numbered, add_term, &summing);
        numbered->sum = summing.sum;
    }
    return numbered->sum;
}

/* Order */

typedef struct {
    const int16_t *ranks;
    uint64_t *words; /* ranks, or their bits */
    size_t count;
} Ranking;

static inline bool insert_rank(size_t number, void *context)
{
    Ranking *ranking = context;
    uint64_t carried = (uint64_t)ranking->ranks[number];
    for (size_t at = 0; at < ranking->count; at++) {
        uint64_t word = ranking->words[at];
        ranking->words[at] = word < carried ? word : carried;
        carried = word < carried ? carried : word;
    }
    ranking->words[ranking->count++] = carried;
    return true;
}

static inline bool mark_rank(size_t number, void *context)
{
    const Ranking *ranking = context;
    size_t rank = (size_t)ranking->ranks[number];
    ranking->words[rank / 64] |= UINT64_C(1) << rank % 64;
    return true;
}

void setl_numbered_mark_ranks(const Set *set, uint64_t *words)
{
    each_number(&set->numbered, mark_rank, &(Ranking){set->numbered.universe->ranks, words, 0});
}

static inline bool keep_least_rank(size_t number, void *context)
{
    const Ranking *ranking = context;
    uint64_t rank = (uint64_t)ranking->ranks[number];
    *ranking->words = rank < *ranking->words ? rank : *ranking->words;
    return true;
}

static Value member_of_rank(const Universe *universe, uint64_t rank)
{
    return universe->members[universe->by_rank[rank]];
}

static uint64_t least_rank(const Numbers *numbered)
{
    uint64_t least = UINT64_MAX;
    each_number(numbered, keep_least_rank, &(Ranking){numbered->universe->ranks, &least, 0});
    return least;
}

/* Writes the members in order, borrowed. */
static void spell(const Set *set, Value *members)
{
    const Numbers *numbered = &set->numbered;
    size_t count = set->head.count;
    const Universe *universe = numbered->universe;
    if (count <= INSERTION_MAX && universe->count > LOW_NUMBERS) {
        each_number(numbered, insert_rank, &(Ranking){universe->ranks, members, 0});
        for (size_t i = 0; i < count; i++)
            members[i] = member_of_rank(universe, members[i]);
        return;
    }
    uint64_t words[UNIVERSE_MAX / 64];
    size_t size = (universe->count + 63) / 64;
    memset(words, 0, size * sizeof *words);
    setl_numbered_mark_ranks(set, words);
    for (size_t at = 0; at < size; at++)
        for (uint64_t word = words[at]; word; word &= word - 1)
            *members++ = member_of_rank(universe, at * 64 + (size_t)__builtin_ctzll(word));
}

static Value numbered_reach(Set *set, size_t index)
{
    size_t count = set->head.count;
    Universe *universe = set->numbered.universe;
    if (index == 0 && count <= SCANNED_MAX) {
        universe->gain -= (int64_t)count;
        return member_of_rank(universe, least_rank(&set->numbered));
    }
    if (numbering_pays(universe, cost_of_listing(count)) || set->numbered.retired) {
        set->head.members = setl_block_new(count * sizeof(Value));
        set->head.ordered = set->head.count;
        spell(set, set->head.members);
    } else {
        setl_numbered_to_array(set);
    }
    return set->head.members[index];
}

/* The earlier has the first member that only one of them has. */
int setl_numbered_order(Value a, Value b)
{
    const Numbers *left = &as_set(a)->numbered, *right = &as_set(b)->numbered;
    const Universe *universe = left->universe;
    uint64_t least = UINT64_MAX; /* twice the rank, and one more unless the left has it */
    for (size_t at = 0; at < NUMBERED_WORDS && at * 64 < universe->count; at++)
        for (uint64_t word = left->low[at] ^ right->low[at]; word; word &= word - 1) {
            uint64_t rank = (uint64_t)universe->ranks[at * 64 + (size_t)__builtin_ctzll(word)];
            uint64_t mark = 2 * rank + !(left->low[at] & word & -word);
            least = mark < least ? mark : least;
        }
    return least == UINT64_MAX ? 0 : least % 2 ? 1 : -1;
}

/* The form */

static void numbered_clear(Set *set)
{
    numbered_forget_members(set);
    setl_release(set->numbered.rest);
    universe_release(set->numbered.universe);
}

void setl_numbered_to_array(Set *set)
{
    size_t count = set->head.count;
    Set old = *set;
    Value *members = setl_array_start(set, FORM_ARRAY);
    spell(&old, members);
    if (members_share_lane(members, count))
        set->head.object.flags = FORM_WORDS;
    else
        members_retain(members, count);
    old.numbered.universe->gain -= cost_of_listing(count);
    numbered_clear(&old);
    setl_note_widening("numbered set to array");
}

typedef struct {
    const Universe *universe;
    Visit *visit;
    void *context;
} MemberWalk;

static inline bool visit_member(size_t number, void *context)
{
    const MemberWalk *walk = context;
    return walk->visit(walk->universe->members[number], walk->context);
}

/* It holds what it reads, since a visit may look at this very set and so change its form. */
static bool numbered_each(Set *set, Visit *visit, void *context)
{
    Numbers numbered = set->numbered;
    universe_retain(numbered.universe);
    setl_retain(numbered.rest);
    bool is_done =
        each_number(&numbered, visit_member, &(MemberWalk){numbered.universe, visit, context});
    setl_release(numbered.rest);
    universe_release(numbered.universe);
    return is_done;
}

static bool add_to_mask(Value member, void *mask)
{
    return (*(Value *)mask = mask_with(*(Value *)mask, member)) != 0;
}

Value setl_numbered_as_mask(Set *set)
{
    Value mask = SETL_EMPTY_SET;
    return numbered_each(set, add_to_mask, &mask) ? mask : 0;
}

/* The member may hold this very set, and comparing that may change its form. */
static bool has_object(Set *set, Value member)
{
    Universe *universe = universe_retain(set->numbered.universe);
    int64_t number = universe_number(universe, member);
    universe->gain -= COST_OF_OBJECT_SEARCH;
    universe_release(universe);
    return LIKELY(form_of(set) == FORM_NUMBERED) ? has_number(&set->numbered, number)
                                                 : setl_set_has(setl_from_object(set), member);
}

static bool numbered_has(Set *set, Value member)
{
    if (setl_is_object(member))
        return has_object(set, member);
    bool is_found = has_number(&set->numbered, universe_number(set->numbered.universe, member));
    wear_numbered(set, COST_OF_WORD_SEARCH);
    return is_found;
}

/* This completes a copy of the set, which the profiler has been told of already. */
static Value own_rest(Numbers *numbered)
{
    Value rest = numbered->rest;
    if (setl_is_object(rest) && is_shared(rest)) {
        numbered->rest = setl_set_copy(rest);
        setl_release(rest);
    }
    return numbered->rest;
}

static void toggle(Set *set, int64_t number, bool is_added)
{
    Numbers *numbered = &set->numbered;
    Value integer = setl_small(number - LOW_NUMBERS);
    if (number < LOW_NUMBERS)
        numbered->low[number / 64] ^= UINT64_C(1) << number % 64;
    else
        numbered->rest = (is_added ? setl_set_with : setl_set_less)(own_rest(numbered), integer);
    uint64_t term = numbered->sum ? numbered->universe->terms[number] : 0;
    numbered->sum += is_added ? term : -term;
    set->head.count = is_added ? set->head.count + 1 : set->head.count - 1;
}

static Value as_array(Set *set)
{
    numbered_forget_members(set);
    setl_numbered_to_array(set);
    return setl_from_object(set);
}

static Value numbered_with(Set *set, Value member)
{
    Universe *universe = set->numbered.universe;
    int64_t number = numbering_pays(universe, cost_of_search(member))
                         ? number_or_new(universe, member)
                         : NO_NUMBER;
    if (number == NO_NUMBER)
        return setl_set_with(as_array(set), member);
    setl_release(member);
    if (!has_number(&set->numbered, number)) {
        numbered_forget_members(set);
        toggle(set, number, true);
    }
    return setl_from_object(set);
}

/* The member may be on loan from the set, so it is not looked at after the set has changed. */
static Value numbered_less(Set *set, Value member)
{
    Universe *universe = set->numbered.universe;
    int64_t number = universe_number(universe, member);
    if (!has_number(&set->numbered, number))
        return setl_from_object(set);
    bool pays = numbering_pays(universe, cost_of_search(member));
    bool is_worklist = set->head.count > WORKLIST_MIN && set->head.ordered &&
                       set->head.members[0] == universe->members[number];
    numbered_forget_members(set);
    toggle(set, number, false);
    Value result = numbered_settle(set);
    return setl_is_object(result) && (is_worklist || !pays) ? as_array(set) : result;
}

static void copy_numbered(Set *copy, const Set *set)
{
    setl_numbered_init(copy, &set->numbered);
    setl_retain(copy->numbered.rest);
    copy->numbered.retired = 0;
    gain_for_each_member(set, GAIN_OF_COPY);
}

const FormOperations setl_numbered_form = {
    .has = numbered_has,
    .with = numbered_with,
    .less = numbered_less,
    .reach = numbered_reach,
    .each = numbered_each,
    .copy = copy_numbered,
    .clear = numbered_clear,
};
