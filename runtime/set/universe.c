#include "runtime/set/universe.h"

#include "runtime/value/string.h"

/* Ranks are shifted so many at a time, in vectors. */
enum { RANK_BLOCK = 32 };

/* The words that a member may take, with all that it holds. */
enum { MEMBER_WORDS_MAX = 128, HEADER_WORDS = 4 };

Universe *setl_universe_new(struct Account *account)
{
    Universe *universe = setl_block_new(sizeof *universe);
    *universe = (Universe){.holders = 1, .account = account, .has_one_lane = true};
    setl_table_init(&universe->numbers, RANK_BLOCK, MAP_WIDTH);
    return universe;
}

static void free_lists(const Universe *universe)
{
    if (!universe->room)
        return;
    setl_block_free(universe->members, universe->room * sizeof *universe->members);
    setl_bytes_free(universe->terms, universe->room * sizeof *universe->terms);
    setl_bytes_free(universe->ranks, universe->room * sizeof *universe->ranks);
    setl_bytes_free(universe->by_rank, universe->room * sizeof *universe->by_rank);
}

void setl_universe_destroy(Universe *universe)
{
    setl_table_clear(&universe->numbers);
    free_lists(universe);
    setl_block_free(universe, sizeof *universe);
}

static void *grown_list(const Universe *old, void *(*allocate)(size_t), const void *list,
                        size_t item_bytes)
{
    size_t bytes = (old->room ? 2 * old->room : RANK_BLOCK) * item_bytes;
    void *larger = memset(allocate(bytes), 0, bytes);
    return old->room ? memcpy(larger, list, old->room * item_bytes) : larger;
}

static void grow(Universe *universe)
{
    Universe old = *universe, larger = old;
    larger.members = grown_list(&old, setl_block_new, old.members, sizeof *old.members);
    larger.terms = grown_list(&old, setl_bytes_new, old.terms, sizeof *old.terms);
    larger.ranks = grown_list(&old, setl_bytes_new, old.ranks, sizeof *old.ranks);
    larger.by_rank = grown_list(&old, setl_bytes_new, old.by_rank, sizeof *old.by_rank);
    larger.room = old.room ? 2 * old.room : RANK_BLOCK;
    *universe = larger;
    free_lists(&old);
}

/* Takes the words of a value from those that are left. False if they run out. */
static bool fits(Value v, void *words_left)
{
    int64_t *left = words_left;
    *left -= setl_is_object(v) ? HEADER_WORDS : 1;
    if (*left < 0 || !setl_is_object(v))
        return *left >= 0;
    switch (setl_object(v)->kind) {
    case KIND_STRING:
        return (*left -= (int64_t)(setl_string_length(v) / sizeof(Value))) >= 0;
    case KIND_TUPLE:
        for (size_t i = 0; i < setl_tuple_length(v); i++)
            if (!fits(setl_tuple_item(v, i), left))
                return false;
        return true;
    case KIND_SET:
        return setl_set_each(v, fits, left);
    case KIND_INTEGER:
        return setl_object(v)->granules && (*left -= 2 * (int64_t)setl_object(v)->granules) >= 0;
    default:
        return setl_object(v)->kind == KIND_REAL;
    }
}

static int16_t rank_for(const Universe *universe, Value member)
{
    size_t low = 0, high = universe->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (member_before(universe->members[universe->by_rank[middle]], member))
            low = middle + 1;
        else
            high = middle;
    }
    return (int16_t)low;
}

static void insert_rank(Universe *universe, int16_t rank)
{
    size_t count = universe->count;
    int16_t *ranks = universe->ranks, *from = universe->by_rank + rank;
    for (int16_t *block = ranks; block < ranks + count; block += RANK_BLOCK)
        for (int i = 0; i < RANK_BLOCK; i++)
            block[i] = (int16_t)(block[i] + (block[i] >= rank));
    memmove(from + 1, from, (count - (size_t)rank) * sizeof *from);
    ranks[count] = rank;
    *from = (int16_t)count;
}

/* The member may hold sets of this very universe, so all that looks at it comes before any change.
 */
int64_t setl_universe_admit(Universe *universe, Value member)
{
    if (universe->count == UNIVERSE_MAX || !fits(member, &(int64_t){MEMBER_WORDS_MAX}))
        return NO_NUMBER;
    int16_t rank = rank_for(universe, member);
    uint32_t number = universe->count, term = setl_hash_term(member);
    if (number == universe->room)
        grow(universe);
    *setl_table_add(&universe->numbers, setl_retain(member), key_digest(member), NULL) =
        setl_small(number);
    universe->members[number] = member;
    universe->terms[number] = term;
    insert_rank(universe, rank);
    universe->count++;
    universe->has_one_lane &=
        member_lane(member) != LANE_NONE && member_lane(member) == member_lane(*universe->members);
    universe->has_maskable |= setl_is_small(member) || is_character(member) || symbol_bit(member);
    return number;
}
