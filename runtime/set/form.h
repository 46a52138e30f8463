/* The forms that a set Object takes, and the operations that each provides. docs/sets.md has the
 * overview.
 *
 * Every form fits the same cell, so a set changes form in place, unseen by its holders. Only the
 * arrays of fitted.h have cells of other sizes, and shaped maps may have larger ones.
 * Invariant: between operations an Object is never empty, and never fits a mask. */
#ifndef SETL_SET_FORM_H
#define SETL_SET_FORM_H

#include "runtime/core/memory.h"
#include "runtime/set/mask.h"
#include "runtime/set/order.h"
#include "runtime/set/set.h"
#include "runtime/set/tree.h"

/* Kept in the Object's flags. */
typedef enum {
    FORM_WORDS,     /* a sorted array whose members share a lane */
    FORM_ARRAY,     /* any sorted array */
    FORM_BITSET,    /* dense small integers */
    FORM_HASHED,    /* a table of members */
    FORM_MAP,       /* a table from each key to its one value */
    FORM_MULTIMAP,  /* a table from each key to its image */
    FORM_FLAT,      /* the set of the codes of tuples of one shape */
    FORM_NESTED,    /* a multimap from the first items of longer tuples to the rest */
    FORM_WIDE,      /* a mask of several words, for integers, characters or squares */
    FORM_SHAPED,    /* a slot for each of a few strings, with its one value */
    FORM_QUEUE,     /* a sorted tree, for a set that keeps losing its first member */
    FORM_NUMBERED,  /* the numbers that a universe gives its members */
    FORM_WALKER,    /* no set, but what a loop goes through in place of one */
    FORM_PILE,      /* no set, but what a loop adds to in place of one */
    FORM_PAIR_PILE, /* likewise, with keys and values in turn */
    FORM_COUNT,
} Form;

enum { OWN_MEMBERS = 8 };

/* Counts and sizes have 32 bits, and this leaves room for twice the members. Whatever can add
 * members checks it before it changes or consumes anything. */
enum { SET_COUNT_MAX = INT32_MAX };

/* A bitset of this many words is combined and searched whole, with no thought for its gaps. */
enum { SHORT_BITSET_WORDS = 16 };

/* A sorted array that has outgrown the cell. */
typedef struct {
    Value *block;
    uint32_t size;
    uint8_t forecast; /* of the line that last made it grow, for the form that follows; or 0 */
    int64_t wear;     /* the time, in about nanoseconds, that a table would have saved */
} Spill;

typedef struct {
    uint64_t *words;
    int64_t base; /* words[0] holds the integers from 64 * base */
    uint32_t size;
    uint32_t skip; /* no word before this one has a member */
    int64_t wear;  /* the empty words passed to find the first members */
} Bitset;

/* What hashed sets and maps have. */
typedef struct {
    Table table;
    Order *order;
    KeyLayout *layout; /* NULL, or a map's table and order hold the codes of its keys */
    union {
        Value index;   /* hashed: 0, or the map from heads to remainders for classic images */
        Value retired; /* map: 0, or what holds the pairs that are on loan and not in `members` */
    };
} Keyed;

typedef struct {
    Value codes;
    KeyLayout *layout;
    uint32_t review_at; /* the count at which another layout may suit better */
    uint8_t walks;
    uint8_t forecast; /* as in a table */
    bool was_sorted;  /* its codes are in another order, and it has once listed its members */
} Flat;

typedef struct {
    Value images;
    Value retired;
    Position listed;
    uint32_t length; /* of every member */
} Nested;

typedef struct Universe Universe;

/* Generated code tests the bits, and adds the gain of that to the universe's. */
enum { NUMBERED_WORDS = 4, NUMBERED_TEST_GAIN = 10 };

typedef struct {
    uint64_t low[NUMBERED_WORDS];
    Universe *universe;
    Value rest;
    uint64_t sum;  /* of the terms of its hash; or 0 */
    Value retired; /* 0, or what holds the members that were on loan from its last form */
} Numbers;

/* rankings.h says what rankings are. */
enum { RANKING_NOT_ASKED, RANKING_NONE };
typedef enum { RANKED_WHOLLY, RANKED_BY_FRONT, RANKED_BY_FIRST, RANKING_SORTS } RankingSort;

typedef struct {
    Tree tree;
    unsigned lane; /* of all the members, or the tag of their family; else LANE_NONE */
    bool is_being_read;
    uint64_t rankings[RANKING_SORTS]; /* that all the members have */
    int64_t saved;                    /* time, by not being a table */
} Queue;

typedef struct {
    Value source;
    Value *window;
    union {
        Cursor at;
        KeyLayout *layout; /* if the source is of codes */
    };
    uint32_t value_index; /* in the image at the cursor */
    bool is_of_codes, gives_entries;
    bool follows_table; /* or else the map's order */
    bool borrows;       /* its window has no counts, since the source keeps all of it alive */
    bool decodes;       /* it lists codes first, which stand for packed keys */
} Walker;

/* A pile's `count` is of the words in `members`. */
typedef struct {
    unsigned uses;
    size_t settles_at; /* a value of setl_bytes_taken */
    Value made;        /* the set of the pairs that it has had to let go of */
} Pile;

typedef struct {
    SetHead head;
    uint32_t hash;     /* 0 until asked for */
    uint32_t capacity; /* slots from `members` on, in all forms but the hashed */
    union {
        Value own[OWN_MEMBERS];
        Spill spill;
        Bitset bits;
        Keyed keyed;
        Flat flat;
        Nested nested;
        Queue queue;
        Numbers numbered;
        Walker walker;
        Pile pile;
    };
} Set;

_Static_assert(offsetof(Set, own) == OWN_MEMBERS_OFFSET && (int)FORM_WORDS == SET_IS_WORDS &&
                   (int)FORM_SHAPED == SET_IS_SHAPED &&
                   offsetof(Set, own) == offsetof(ShapedMap, shape),
               "destroying a set knows these");

/* Borrows the member, and returns false to stop the walk. */
typedef bool Visit(Value member, void *context);

/* Members come packed. The two updates get a set with one holder, and may change its form. */
typedef struct {
    bool (*has)(Set *set, Value member);
    /* Consumes the member, and returns the set. */
    Value (*with)(Set *set, Value member);
    /* Returns the set, or the mask that replaces it. */
    Value (*less)(Set *set, Value member);
    /* A member beyond the ordered prefix, borrowed. The prefix grows, so that a walk asks seldom.
     */
    Value (*reach)(Set *set, size_t index);
    /* Visits the members in any order. False if the walk was stopped. */
    bool (*each)(Set *set, Visit *visit, void *context);
    /* Fills a new cell that has the form and count already. */
    void (*copy)(Set *copy, const Set *set);
    /* Releases the members and the storage, but not the cell. */
    void (*clear)(Set *set);
} FormOperations;

extern const FormOperations setl_array_form, setl_bitset_form, setl_hashed_form, setl_map_form,
    setl_flat_form, setl_nested_form, setl_walker_form, setl_pile_form, setl_queue_form,
    setl_shaped_form, setl_numbered_form;

static inline Set *as_set(Value set)
{
    return (Set *)setl_object(set);
}

static inline Form form_of(const Set *set)
{
    return (Form)set->head.object.flags;
}

static inline bool has_form(Value set, Form form)
{
    return setl_is_object(set) && form_of(as_set(set)) == form;
}

static inline bool is_array(const Set *set)
{
    return form_of(set) <= FORM_ARRAY;
}

/* Its members are words of one lane, and it has no others to keep in order or release. */
static inline bool is_bits(const Set *set)
{
    return form_of(set) == FORM_BITSET || form_of(set) == FORM_WIDE;
}

static inline bool is_map(const Set *set)
{
    return form_of(set) == FORM_MAP || form_of(set) == FORM_MULTIMAP;
}

static inline bool is_shared(Value set)
{
    return setl_is_object(set) && setl_object(set)->holders > 1;
}

static inline size_t count_of(Value set)
{
    return setl_is_object(set) ? as_set(set)->head.count : mask_count(set);
}

/* Starts a form afresh, with no ordered prefix. */
static inline void set_form(Set *set, Form form)
{
    set->head.object.flags = (uint8_t)form;
    set->head.ordered = 0;
    set->head.members = NULL;
    set->capacity = 0;
}

static inline Set *set_new(Form form)
{
    Set *set = setl_object_new(KIND_SET, sizeof *set);
    __builtin_prefetch(setl_free_cells[sizeof *set / GRANULE_BYTES]);
    set_form(set, form);
    set->head.count = 0;
    set->hash = 0;
    return set;
}

/* Consumes a set Object, and gives one with a single holder that is about to change. */
static inline Set *set_for_update(Value set)
{
    Set *own = as_set(UNLIKELY(is_shared(set)) ? setl_set_unshare(set) : set);
    own->hash = 0;
    return own;
}

/* Destroys a set with one holder in favour of the mask with the same members. */
static inline Value set_replace(Set *set, Value mask)
{
    setl_set_destroy(setl_from_object(set));
    return mask;
}

/* set.c */

bool setl_set_each(Value set, Visit *visit, void *context);

/* Faults if a set cannot have this many members. */
void setl_set_check_count(size_t count);

/* Releases the members and the storage, so that the cell can take another form. */
void setl_set_clear(Set *set);

/* A set with the same members and one holder. */
Value setl_set_copy(Value set);

/* A tuple that holds each member that may be on loan, or 0 if there is none. A set that changes to
 * a form that has no such Objects keeps this until it is next updated. */
Value setl_set_retire_members(Set *set);

/* Likewise for a change to a form that does not hold the parts of pairs either. */
Value setl_set_retire_all(Set *set);

/* Gives a set that is neither an array nor hashed room for `count` members in its ordered prefix.
 */
void setl_set_reserve_prefix(Set *set, size_t count);
void setl_set_free_prefix(Set *set);

/* overlap.c */

/* As setl_set_is_subset, but neither set is numbered for it. So either may be amid a walk. */
bool setl_set_is_part(Value part, Value whole);

/* identity.c */

/* What a packed member adds to the hash of a set. */
uint32_t setl_hash_term(Value member);

/* Consumes `set`, and adds the member or else removes it. A hash that was known stays known. */
MUST_USE Value setl_set_toggle(Value set, Value member);

/* array.c */

/* The set of one packed member, which is consumed. */
Value setl_array_single(Value member);

/* Makes `set` an array of this form, and gives where to write as many members as it counts. It is
 * about to change, so it gets some room. */
Value *setl_array_start(Set *set, Form form);

/* An array to fill in canonical order, and the canonical set once `count` members are in it. */
Set *setl_array_new(size_t capacity);
Value setl_array_finish(Set *array, size_t count);

/* Likewise, for members known to share a lane. */
Value setl_array_finish_words(Set *array, size_t count);

/* Likewise, for distinct words of one lane in any order. */
Value setl_array_finish_unsorted(Set *array, size_t count);

/* For one with one holder. */
Value setl_array_less_first(Set *set);

/* Consumes `member`, which the mask has no bit for. The mask is not empty. */
Value setl_array_from_mask(Value mask, Value member);

static ALWAYS_INLINE bool array_has_lane(const Set *set, Value member)
{
    if (form_of(set) != FORM_WORDS)
        return false;
    Value first = set->head.members[0];
    return (uint8_t)first == (uint8_t)member || setl_is_small(first & member) ||
           (setl_is_short_string(first) && setl_is_short_string(member));
}

/* Appends a word that comes after all the members, if there is room. */
static ALWAYS_INLINE bool array_append(Set *set, Value member)
{
    uint32_t count = set->head.count;
    uint64_t bias = member_bias(member);
    if (!array_has_lane(set, member) || count == set->capacity ||
        (set->head.members[count - 1] ^ bias) >= (member ^ bias))
        return false;
    set->head.members[count] = member;
    set->head.ordered = set->head.count = count + 1;
    return true;
}

/* bitset.c */

bool setl_bitset_suits(int64_t low, int64_t high, size_t count);

/* Makes `set` a bitset with room for low..high and no bits, leaving its count alone. */
void setl_bitset_init(Set *set, int64_t low, int64_t high);

/* An empty bitset that covers at least the `size` words from `base`. */
Set *setl_bitset_new(int64_t base, size_t size);

/* Makes room for the words from `first` to `last`, unless `count` members would be too sparse. */
bool setl_bitset_cover(Set *set, int64_t first, int64_t last, size_t count);

/* For one with one holder. */
Value setl_bitset_less_first(Set *set);

/* The canonical set for a bitset that has lost members. */
Value setl_bitset_settle(Set *set);

static inline uint64_t bitset_word(const Bitset *bits, int64_t number)
{
    uint64_t at = (uint64_t)(number - bits->base);
    return at < bits->size ? bits->words[at] : 0;
}

static inline bool bitset_contains(const Bitset *bits, Value member)
{
    int64_t n = setl_small_value(member);
    return setl_is_small(member) && bitset_word(bits, n >> 6) >> (n & 63) & 1;
}

static inline void bitset_mark(Bitset *bits, int64_t n)
{
    bits->words[(n >> 6) - bits->base] |= UINT64_C(1) << (n & 63);
}

/* hashed.c */

/* Makes `set` a hashed set of these members, which it consumes. */
void setl_hashed_init(Set *set, const Value *members, size_t count);
void setl_hashed_init_with_room(Set *set, const Value *members, size_t count, size_t room);

/* Likewise, from a complete ordered prefix in this block, which lives on as the table's order. */
void setl_hashed_init_in_order(Set *set, Value *block, size_t block_size);

/* The `with` of a form that cannot hold this member. */
Value setl_hashed_with_stranger(Set *set, Value member);

/* flat.c */

/* The most codes that a new snug layout may span for this many members. */
uint64_t setl_flat_snug_limit(size_t count);

/* Consumes the codes, of which there are some. */
Value setl_flat_new(KeyLayout *layout, Value codes);

/* Makes an array or hashed set flat, if a layout suits its members and `member`. With
 * `keeps_members`, an array's stay as the ordered prefix. */
bool setl_flat_convert(Set *set, Value member, bool has_objects, bool keeps_members);

/* Consumes a layout in which every member has a code, between its first and its last if it is
 * snug. None may be on loan. */
void setl_flat_lay_out(Set *set, KeyLayout *layout);

/* Members on loan stay alive. */
void setl_flat_to_hashed(Set *set);

/* queue.c */

/* Negative while queues have cost more than they saved. */
extern int64_t setl_queue_fund;

/* Consumes a set Object that is about to lose a member at one end. Gives a queue with one holder if
 * that would serve better than its table, and otherwise the set. */
MUST_USE Value setl_queue_if_due(Value set);

/* For one with one holder. */
Value setl_queue_less_first(Set *set);

/* For one that is about to take another form. */
void setl_queue_note_change(const Set *set);

/* Members on loan stay alive. */
void setl_queue_to_array(Set *set);

/* Do its members all have one ranking? */
bool setl_queue_is_ranked(Set *set, RankingSort sort);

/* Visits them in order from one end, until the visit stops. It must not look at the set. */
void setl_queue_read_end(Set *set, bool is_last, Visit *visit, void *context);

/* relation.c: keep the index of a hashed set in step, after the set has changed. */

void setl_index_add(Set *set, Value member);
void setl_index_remove(Set *set, Value member);

#endif
