#include "runtime/set/numbering.h"

#include <stdlib.h>

#include "runtime/set/keyed_algebra.h"

enum {
    /* One slow operation in so many is looked at, and pays for all. */
    SAMPLE_PERIOD = 13,
    COST_OF_CALL = 12,
    /* An account gets an eighth of the time of slow algebra, and half as much after each of its
     * first few closings. */
    FIRST_SHARE_SHIFT = 3,
    CLOSINGS_MAX = 3,
    OPENING_FUND = 20000,
    /* A universe of thousands takes about this long to number, before it can gain anything. */
    OVERDRAFT = 2000000,
    /* So that old gains do not pay for a long run of losses. */
    FUND_MAX = 10000000,
    COST_OF_CELL = 40,
    COST_OF_WORD = 6,
    COST_OF_OBJECT = 12,
    COST_OF_STRANGER = 10, /* for each member that is searched for in a set that does not line up */
    NUMBERED_COUNT_MAX = UNIVERSE_MAX / 2,
    /* A universe is outworn if it is large and has lost all but this fraction of its sets. */
    OUTWORN_FRACTION = 16,
    MOVES_MAX = 16, /* of a set from one universe to another, while it is not updated */
};

typedef struct Account {
    Universe *universe; /* for the next sets that meet; or NULL */
    int64_t fund;
    unsigned closings;
    bool is_open;
} Account;

/* The facts of a search recur, and its states, which are made of facts, do not. So members of
 * different depths have different universes and accounts. */
typedef enum { SCALARS, FLAT_TUPLES, NESTS, DEPTHS } Depth;

static Account accounts[DEPTHS];
static enum { NOT_ASKED, AS_IT_PAYS, ALWAYS } eagerness;

int setl_numbering_pause;

/* Accounts */

static bool is_eager(void)
{
    if (UNLIKELY(eagerness == NOT_ASKED)) {
        const char *setting = getenv("SETL_NUMBER_ALWAYS");
        eagerness = setting && *setting == '1' ? ALWAYS : AS_IT_PAYS;
    }
    return eagerness == ALWAYS;
}

static bool pay_in(Account *account, int64_t amount)
{
    int64_t fund = account->fund + amount;
    account->fund = fund < FUND_MAX ? fund : FUND_MAX;
    if (account->is_open && fund < -OVERDRAFT) {
        account->closings += account->closings < CLOSINGS_MAX;
        account->is_open = false;
    }
    account->is_open |= fund >= OPENING_FUND;
    return account->is_open || is_eager();
}

static int64_t share_of(const Account *account, int64_t time)
{
    return time >> (FIRST_SHARE_SHIFT + account->closings);
}

static bool settle_up(Universe *universe)
{
    int64_t gain = universe->gain;
    universe->gain = 0;
    return universe->pays = pay_in(universe->account, gain);
}

/* The losses of a closed account are those of winding it up, and are not held against it. */
bool setl_numbering_pays(Universe *universe, int64_t cost)
{
    universe->gain -= universe->account->is_open ? cost : 0;
    return settle_up(universe);
}

static void use_universe(Account *account, Universe *universe)
{
    Universe *old = account->universe;
    account->universe = universe;
    if (old)
        universe_release(old);
}

void setl_numbering_start_over(bool is_eager)
{
    for (Account *account = accounts; account < accounts + DEPTHS; account++) {
        use_universe(account, NULL);
        *account = (Account){0};
    }
    eagerness = is_eager ? ALWAYS : AS_IT_PAYS;
    setl_numbering_pause = 0;
}

/* Twins. Generated code relies on a map to stay one while it is read. So a map keeps a numbered
 * twin instead, in a pair with what it has retired, and loses both when it is next updated. */

static Value *place_of_twin(Set *map)
{
    Value *retired = &map->keyed.retired;
    return *retired && setl_is_object_of(*retired, KIND_SET) ? &as_set(*retired)->walker.source
                                                             : retired;
}

/* The set if it is numbered, or its twin; or 0. */
static Value numbered_self(Value set)
{
    if (!setl_is_object(set) || !is_map(as_set(set)))
        return is_numbered(set) ? set : 0;
    Value kept = *place_of_twin(as_set(set));
    Value first = kept && setl_is_object(kept) ? setl_tuple_item(kept, 0) : SETL_OM;
    return setl_is_object_of(first, KIND_SET) && is_numbered(first) ? first : 0;
}

static void keep_twin(Set *map, Value twin)
{
    Value *place = place_of_twin(map);
    *place = setl_pair(setl_retain(twin), *place && *place != SETL_OM ? *place : SETL_TRUE);
}

/* Changing form */

static bool keep_first(Value member, void *first)
{
    *(Value *)first = setl_retain(member);
    return false;
}

static bool is_container(Value v)
{
    return setl_kind(v) == KIND_SET || setl_kind(v) == KIND_TUPLE;
}

static Depth depth_of(Value member)
{
    if (setl_kind(member) != KIND_TUPLE)
        return is_container(member) ? NESTS : SCALARS;
    enum { FIRST_ITEMS = 4 };
    for (size_t i = 0; setl_is_object(member) && i < setl_tuple_length(member) && i < FIRST_ITEMS;
         i++)
        if (setl_kind(setl_tuple_item(member, i)) == KIND_SET)
            return NESTS;
    return FLAT_TUPLES;
}

/* May it join a universe that it meets? Bits are better as they are. */
static bool may_join(Value set)
{
    if (!setl_is_object(set))
        return true;
    const Set *own = as_set(set);
    if (own->head.count > NUMBERED_COUNT_MAX)
        return false;
    switch (form_of(own)) {
    case FORM_WORDS:
        return !setl_is_small(own->head.members[0]);
    case FORM_HASHED:
        return !own->keyed.index;
    case FORM_ARRAY:
    case FORM_FLAT:
    case FORM_MAP:
    case FORM_MULTIMAP:
    case FORM_SHAPED:
    case FORM_NUMBERED:
        return true;
    default:
        return false;
    }
}

/* Members may be on loan, so a set that moves retires them each time, until it is updated. */
static bool may_move_to(const Universe *universe, Value set)
{
    Value retired =
        is_numbered(set) && universe_of(set) != universe ? as_set(set)->numbered.retired : 0;
    return may_join(set) && (!retired || setl_tuple_length(retired) <= MOVES_MAX * count_of(set));
}

/* The account that such a set pays into, or NULL. Integers, relations on integers and records have
 * forms of their own. */
static Account *account_for(Value set)
{
    if (!setl_is_object(set) || !may_join(set) || has_form(set, FORM_SHAPED))
        return NULL;
    Value first = SETL_OM, key, value;
    setl_set_each(set, keep_first, &first);
    bool is_of_integers = is_map(as_set(set))
                              ? member_split(first, &key, &value) && setl_is_small(key)
                              : setl_is_small(first) && has_form(set, FORM_HASHED) &&
                                    !as_set(set)->keyed.table.has_object_keys;
    Account *account = is_of_integers ? NULL : &accounts[depth_of(first)];
    setl_release(first);
    return account;
}

static void number_in_place(Set *set, Numbers *numbered, bool may_be_on_loan)
{
    if (may_be_on_loan)
        numbered->retired = setl_set_retire_all(set);
    setl_set_clear(set);
    set->head.object.granules = sizeof *set / GRANULE_BYTES; /* the rest goes unused */
    setl_numbered_init(set, numbered);
}

static bool take_numbers(Value set, Universe *universe, Numbers *numbered)
{
    bool is_done = setl_numbers_of(set, universe, numbered);
    universe->gain -= COST_OF_CELL + (int64_t)count_of(set) *
                                         (universe->has_one_lane ? COST_OF_WORD : COST_OF_OBJECT);
    if (universe->most_holders < universe->holders)
        universe->most_holders = universe->holders;
    return is_done;
}

static Value numbered_new(size_t count, const Numbers *numbered)
{
    Set *set = set_new(FORM_NUMBERED);
    set->head.count = (uint32_t)count;
    setl_numbered_init(set, numbered);
    return setl_from_object(set);
}

/* A set of this universe with the same members, owned; or om. */
static Value numbered_in(Universe *universe, Value set, bool is_consumed)
{
    Value self = numbered_self(set);
    if (self && universe_of(self) == universe)
        return setl_retain(self);
    Numbers numbered;
    if (!take_numbers(set, universe, &numbered))
        return SETL_OM;
    bool lives_on = !is_consumed || is_shared(set);
    if (self || (setl_is_object(set) && !is_map(as_set(set)))) {
        self = self ? self : set;
        number_in_place(as_set(self), &numbered, lives_on && self == set);
        return setl_retain(self);
    }
    Value twin = numbered_new(count_of(set), &numbered);
    if (setl_is_object(set) && lives_on)
        keep_twin(as_set(set), twin);
    return twin;
}

/* Choosing a universe */

static bool is_outworn(const Universe *universe)
{
    return universe->count == UNIVERSE_MAX ||
           (universe->count > LOW_NUMBERS &&
            (universe->holders - 1) * OUTWORN_FRACTION <= universe->most_holders);
}

static int64_t time_of_algebra(Value a, Value b)
{
    bool have_one_lane = has_form(a, FORM_WORDS) && has_form(b, FORM_WORDS);
    return COST_OF_CALL + cost_of_merge(have_one_lane, count_of(a), count_of(b));
}

/* For an operation that takes so long on sets like this one, which are not numbered; or NULL. */
static Universe *universe_to_start(Value set, int64_t time)
{
    Account *account = account_for(set);
    if (!account)
        return NULL;
    if (account->universe)
        settle_up(account->universe);
    if (!pay_in(account, account->is_open ? 0 : share_of(account, SAMPLE_PERIOD * time)))
        return NULL;
    setl_numbering_pause = 0;
    if (!account->universe || is_outworn(account->universe))
        use_universe(account, setl_universe_new(account));
    return account->universe;
}

static void pause_sampling(void)
{
    setl_numbering_pause = is_eager() ? 0 : SAMPLE_PERIOD - 1;
}

static Universe *universe_for_both(Value a, Value b)
{
    pause_sampling();
    return codes_line_up(a, b) || !may_join(a) || !may_join(b)
               ? NULL
               : universe_to_start(count_of(a) > count_of(b) ? a : b, time_of_algebra(a, b));
}

/* For two of which one at least has a numbered self; or NULL. Of two universes, the one with more
 * sets takes in the other's. */
static Universe *universe_to_join(Value a, Value b, Value a_self, Value b_self)
{
    bool takes_first =
        !b_self || (a_self && universe_of(a_self)->holders >= universe_of(b_self)->holders);
    Universe *universe = universe_of(takes_first ? a_self : b_self);
    Account *account = universe->account;
    if (a_self && b_self && numbers_line_up(a_self, b_self))
        return universe;
    if (settle_up(universe) && may_move_to(universe, a) && may_move_to(universe, b)) {
        if (a_self && b_self && account->universe == universe_of(takes_first ? b_self : a_self))
            use_universe(account, universe_retain(universe));
        return universe;
    }
    if (!account->is_open)
        pay_in(account, share_of(account, time_of_algebra(a, b)));
    size_t searched = count_of(a) < count_of(b) ? count_of(a) : count_of(b);
    for (const Value *worn = (Value[]){a, b, 0}; *worn; worn++)
        if (is_numbered(*worn))
            wear_numbered(as_set(*worn), COST_OF_STRANGER * (int64_t)searched);
    return NULL;
}

LinedUp setl_number_operands(Value a, Value b, bool are_consumed)
{
    setl_numbering_pause = setl_numbering_pause < 0 ? 0 : setl_numbering_pause;
    Value a_self = numbered_self(a), b_self = numbered_self(b);
    Universe *universe =
        a_self || b_self ? universe_to_join(a, b, a_self, b_self) : universe_for_both(a, b);
    if (!universe)
        return (LinedUp){0};
    universe_retain(universe);
    Value first = numbered_in(universe, a, are_consumed);
    Value second = first != SETL_OM ? numbered_in(universe, b, are_consumed) : SETL_OM;
    universe_release(universe);
    /* The first may be in a member of the second, and have been worn out by comparisons. */
    if (numbers_line_up(first, second))
        return (LinedUp){first, second};
    members_release((Value[]){first, second}, 2);
    return (LinedUp){0};
}

/* The set itself keeps its form, since the runtime may be walking it. Most copies are hashed. */
Value setl_number_copy(Value set)
{
    pause_sampling();
    size_t count = count_of(set);
    Universe *universe = universe_to_start(set, (int64_t)count * (GAIN_OF_COPY + GAIN_OF_HASH));
    Numbers numbered;
    if (!universe || !take_numbers(set, universe, &numbered))
        return 0;
    Value copy = numbered_new(count, &numbered);
    gain_for_each_member(as_set(copy), GAIN_OF_COPY);
    setl_note_copy(KIND_SET, count);
    setl_object(set)->holders--;
    return copy;
}
