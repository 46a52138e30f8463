/* Queries that a set answers with no index, since the key is the member itself or a map's key.
 * Its form must show that no member that is passed over would have faulted. */
#include "runtime/builtins.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"
#include "runtime/set/map.h"

/* A bitset is searched for this many words, and as many again for each member that is found. */
enum { GAP_WORDS = 32 };
/* In an array, the members that are tried after where the last search ended. */
enum { NEAR = 8 };
/* The most that a pair takes in a map. */
enum { MAP_BYTES = 144 };

static bool has_key(Value set, Value key, OwnKey own)
{
    return own == OWN_MEMBER ? setl_set_has(set, key) : map_find(as_set(set), key) != NULL;
}

static bool may_have_object_keys(const Set *set, OwnKey own)
{
    if (own == OWN_FIRST || form_of(set) == FORM_HASHED)
        return !set->keyed.layout && set->keyed.table.has_object_keys;
    return form_of(set) != FORM_WORDS && form_of(set) != FORM_FLAT;
}

/* Could `=` find a key equal to the probe that the set tells apart from it, as 1.0 from 1? */
static bool may_have_twin(Value set, Value probe, OwnKey own)
{
    if (is_exact_integer(probe))
        return has_key(set, setl_real((double)setl_small_value(probe)), own) ||
               (probe == setl_small(0) && has_key(set, setl_real(-0.0), own));
    if (setl_is_packed_tuple(probe))
        return may_have_object_keys(as_set(set), own);
    Kind kind = setl_kind(probe);
    return kind != KIND_STRING && kind != KIND_ATOM && kind != KIND_BOOLEAN && kind != KIND_SET;
}

static Value member_if_present(Value set, Value probe)
{
    if (!setl_set_has(set, probe))
        return SETL_EMPTY_SET;
    Set *array = setl_array_new(1);
    array->head.members[0] = setl_retain(probe);
    return finish_candidates(array, 1);
}

static Value pairs_with_key(Set *map, Value key)
{
    Value *place = map_find(map, key);
    if (!place)
        return SETL_EMPTY_SET;
    size_t count = map_count_at(map, place);
    if (count > OWN_MEMBERS)
        return setl_map_set_image(SETL_EMPTY_SET, key, setl_retain(*place));
    Set *array = setl_array_new(count);
    for (size_t i = 0; i < count; i++)
        array->head.members[i] = member_join(key, map_value_at(map, place, i));
    return finish_candidates(array, count);
}

static OUT_OF_LINE Value with_own_key(const QueryPlan *plan, Value set, Value probe)
{
    Set *object = as_set(set);
    if (plan->own_key == OWN_FIRST &&
        (!is_map(object) || (plan->view == VIEW_ENTRIES && setl_test_smap(set) != SETL_TRUE)))
        return 0;
    if (may_have_twin(set, probe, plan->own_key))
        return 0;
    return plan->own_key == OWN_MEMBER ? member_if_present(set, probe)
                                       : pairs_with_key(object, probe);
}

/* Bounds on integers */

typedef struct {
    int64_t low, high;
    size_t most;
    bool is_cut_short; /* the loop needs more than `most`, if there are more */
    bool is_counted;
} Interval;

static Value counted(size_t count)
{
    setl_counted_candidates = (int64_t)count;
    return SETL_EMPTY_SET;
}

static bool can_copy(size_t count)
{
    return count <= FEW_CANDIDATES || setl_memory_can_spare(count * sizeof(Value));
}

static size_t count_below(const Value *members, size_t count, int64_t bound)
{
    size_t below = 0;
    for (; count; count /= 2)
        below += setl_small_value(members[below + count / 2]) < bound ? count - count / 2 : 0;
    return below;
}

/* Intervals tend to move in small steps, and to be narrow. */
static size_t count_below_near(const Set *array, int64_t bound, size_t guess)
{
    const Value *members = array->head.members;
    if (guess + NEAR < array->head.count &&
        (!guess || setl_small_value(members[guess - 1]) < bound) &&
        setl_small_value(members[guess + NEAR]) >= bound)
        return guess + count_below(members + guess, NEAR, bound);
    return count_below(members, array->head.count, bound);
}

static OUT_OF_LINE Value interval_of_array(const Set *array, Interval wanted)
{
    static size_t last_start;
    size_t start = last_start = count_below_near(array, wanted.low, last_start);
    size_t count = count_below_near(array, wanted.high + 1, start) - start;
    if (wanted.is_counted)
        return counted(count);
    if (count == array->head.count)
        return setl_retain(setl_from_object(array));
    if (count > wanted.most && wanted.is_cut_short)
        return 0;
    count = count < wanted.most ? count : wanted.most;
    if (!can_copy(count))
        return 0;
    Set *part = setl_array_new(count);
    memcpy(part->head.members, array->head.members + start, count * sizeof(Value));
    return finish_candidates(part, count);
}

/* Counts the members, and writes those that there is room for. SIZE_MAX if they are far apart. */
static ALWAYS_INLINE size_t spell_interval(const Bitset *bits, Interval wanted, Value *members,
                                           size_t room)
{
    int64_t at = wanted.low >> 6, last = wanted.high >> 6;
    uint64_t word = bits->words[at - bits->base] & UINT64_MAX << (wanted.low & 63);
    for (size_t count = 0, passed = 0;; word = bits->words[++at - bits->base]) {
        word &= at == last ? UINT64_MAX >> (63 - (wanted.high & 63)) : UINT64_MAX;
        for (; word && count < wanted.most; word &= word - 1, count++)
            if (count < room)
                members[count] = setl_small(at * 64 + __builtin_ctzll(word));
        if (at == last || count == wanted.most)
            return count;
        if (++passed > GAP_WORDS * (count + 1))
            return SIZE_MAX;
    }
}

static ALWAYS_INLINE Value count_bits(const Bitset *bits, Interval wanted)
{
    const uint64_t *word = bits->words + ((wanted.low >> 6) - bits->base);
    const uint64_t *last = bits->words + ((wanted.high >> 6) - bits->base);
    if (last - word > GAP_WORDS)
        return 0;
    int count = __builtin_popcountll(*last << (63 - (wanted.high & 63))) -
                __builtin_popcountll(*word & ~(UINT64_MAX << (wanted.low & 63)));
    for (; word < last; word++)
        count += __builtin_popcountll(*word);
    return counted((size_t)count);
}

static OUT_OF_LINE Value copy_bits(const Bitset *bits, Interval wanted)
{
    Set *part = setl_array_new(OWN_MEMBERS);
    size_t count = spell_interval(bits, wanted, part->head.members, OWN_MEMBERS);
    if (count <= OWN_MEMBERS)
        return finish_candidates(part, count);
    setl_set_destroy(setl_from_object(part));
    if (count == SIZE_MAX || (count == wanted.most && wanted.is_cut_short) || !can_copy(count))
        return 0;
    part = setl_array_new(count);
    return finish_candidates(part, spell_interval(bits, wanted, part->head.members, count));
}

static ALWAYS_INLINE Value interval_of_bitset(const Bitset *bits, Interval wanted)
{
    int64_t first = (bits->base + bits->skip) * 64, last = (bits->base + bits->size) * 64 - 1;
    wanted.low = wanted.low > first ? wanted.low : first;
    wanted.high = wanted.high < last ? wanted.high : last;
    if (wanted.low > wanted.high)
        return SETL_EMPTY_SET;
    return wanted.is_counted ? count_bits(bits, wanted) : copy_bits(bits, wanted);
}

static ALWAYS_INLINE bool read_bounds(const QueryPlan *plan, const Value *bounds, Interval *wanted)
{
    for (unsigned i = 0; i < plan->bound_count; i++) {
        int64_t bound = setl_small_value(bounds[i]), inward = plan->strict_bounds >> i & 1;
        if (!setl_is_small(bounds[i]))
            return false;
        if (plan->upper_bounds >> i & 1)
            wanted->high = bound - inward < wanted->high ? bound - inward : wanted->high;
        else
            wanted->low = bound + inward > wanted->low ? bound + inward : wanted->low;
    }
    return true;
}

/* A loop that may stop anywhere is not worth a long copy. */
static Value between_bounds(const QueryPlan *plan, const Set *set, Request request)
{
    Interval wanted = {SMALL_MIN, SMALL_MAX, plan->needs >= NEEDS_FIRST ? 1 : request.most,
                       .is_counted = plan->counting};
    if (!read_bounds(plan, request.probes, &wanted))
        return 0;
    if (plan->needs == NEEDS_SOME && request.most == ALL_CANDIDATES) {
        wanted.most = INDEXED_SIZE_MIN;
        wanted.is_cut_short = true;
    }
    if (form_of(set) == FORM_BITSET)
        return interval_of_bitset(&set->bits, wanted);
    if (form_of(set) != FORM_WORDS || !setl_is_small(set->head.members[0]))
        return 0;
    return wanted.low > wanted.high ? SETL_EMPTY_SET : interval_of_array(set, wanted);
}

Value setl_own_candidates(const QueryPlan *plan, Value set, Request request)
{
    return plan->seek == SEEK_EQUAL ? with_own_key(plan, set, member_packed(request.probes[0]))
                                    : between_bounds(plan, as_set(set), request);
}

bool setl_adapt_to_key(const QueryPlan *plan, Value set)
{
    return plan->own_key == OWN_FIRST && setl_kind(set) == KIND_SET && !is_map(as_set(set)) &&
           setl_memory_can_spare(count_of(set) * MAP_BYTES) && setl_map_convert(as_set(set));
}
