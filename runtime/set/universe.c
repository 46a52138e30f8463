#include "runtime/set/universe.h"

#include "runtime/core/machine.h"
#include "runtime/value/string.h"

/* Ranks are shifted so many at a time, in vectors. */
enum { RANK_BLOCK = 32 };

/* The words that a member may take, with all that it holds. */
enum { MEMBER_WORDS_MAX = 128, HEADER_WORDS = 4 };

/* Those that it takes in the table and the lists, which are seldom full. */
enum { ENTRY_WORDS = 12 };

static size_t bytes_of_all;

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
    setl_bytes_free(universe->guesses, universe->room * sizeof(int16_t[GUESSES_EACH]));
}

void setl_universe_destroy(Universe *universe)
{
    bytes_of_all -= universe->bytes;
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
    larger.guesses = grown_list(&old, setl_bytes_new, old.guesses, sizeof(int16_t[GUESSES_EACH]));
    larger.room = old.room ? 2 * old.room : RANK_BLOCK;
    *universe = larger;
    free_lists(&old);
}

/* Searching. An Object is mostly the very member, or a tuple of the very same words, as a fact is
 * that has been put together from the same names. Then nothing in it need be hashed or compared. */

static ALWAYS_INLINE const Tuple *as_short_record(Value object)
{
    enum { LONGEST = 6 };
    const Tuple *tuple = as_record(object);
    return tuple && tuple->length <= LONGEST ? tuple : NULL;
}

static ALWAYS_INLINE bool has_same_words(Value member, Value object, const Tuple *record)
{
    const Tuple *other = record && setl_is_object(member) ? as_record(member) : NULL;
    if (!other || other->length != record->length)
        return member == object;
    Value differences = 0;
    for (size_t i = 0; i < record->length; i++)
        differences |= record->items[i] ^ other->items[i];
    return !differences;
}

static OUT_OF_LINE int64_t look_up(Universe *universe, Value object, size_t guess)
{
    const Value *place = setl_table_look_up(&universe->numbers, object);
    if (!place)
        return NO_NUMBER;
    universe->guesses[guess] = (int16_t)setl_small_value(*place);
    return setl_small_value(*place);
}

int64_t setl_universe_number_of_object(Universe *universe, Value object)
{
    enum { ROTATION = 23 };
    if (UNLIKELY(!universe->count))
        return NO_NUMBER;
    const Tuple *record = as_short_record(object);
    uint64_t digest = record ? 0 : object;
    for (size_t i = 0; record && i < record->length; i++)
        digest = (digest << ROTATION | digest >> (64 - ROTATION)) + record->items[i];
    size_t guess = setl_hash_word(digest) >> 32 & (universe->room * GUESSES_EACH - 1);
    int16_t number = universe->guesses[guess];
    return LIKELY(has_same_words(universe->members[number], object, record))
               ? number
               : look_up(universe, object, guess);
}

/* Admitting */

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

/* One small set keeps all of its universe alive, and a long job may keep such a set from each of
 * many. So together they get only a share of the memory. */
static bool may_keep_more(void)
{
    enum { ALLOWANCE = 8 * MEBIBYTE, SHARE = 4 };
    return bytes_of_all < ALLOWANCE + setl_memory_in_use() / SHARE &&
           setl_memory_can_spare(bytes_of_all);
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
    int64_t words_left = MEMBER_WORDS_MAX;
    if (universe->count == UNIVERSE_MAX ||
        (universe->count % RANK_BLOCK == 0 && !may_keep_more()) || !fits(member, &words_left))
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
    size_t bytes = (size_t)(ENTRY_WORDS + MEMBER_WORDS_MAX - words_left) * sizeof(Value);
    universe->bytes += bytes;
    bytes_of_all += bytes;
    universe->has_one_lane &=
        member_lane(member) != LANE_NONE && member_lane(member) == member_lane(*universe->members);
    universe->has_maskable |= setl_is_small(member) || is_character(member) || symbol_bit(member);
    return number;
}
