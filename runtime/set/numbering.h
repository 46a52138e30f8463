/* When sets are numbered (numbered.h). This only chooses forms, so any choice is valid.
 *
 * Numbering pays where the same members meet again and again, and nothing shows that in advance. So
 * it keeps accounts, in about nanoseconds. Slow algebra, and copying, pay a small share of their
 * time into one. Once that has enough it opens, and such operands and copies are numbered. What
 * that saves is paid in, and what it costs is taken out. An account that runs dry closes, and gets
 * a smaller share from then on; its sets become arrays again as they are used. So a program that
 * numbering does not suit loses no more than that share, and an overdraft of two milliseconds. */
#ifndef SETL_SET_NUMBERING_H
#define SETL_SET_NUMBERING_H

#include "runtime/set/numbered.h"

enum {
    /* Beyond what another form takes, to search for a member or to add or remove it. */
    COST_OF_WORD_SEARCH = 3,
    COST_OF_OBJECT_SEARCH = -8,
    COST_OF_PAIR_IN_MAP = 40,
};

static inline int64_t cost_of_admission(const Universe *universe)
{
    enum { LEAST = 150, RANKS_IN_A_NANOSECOND = 16 };
    return LEAST + universe->count / RANKS_IN_A_NANOSECOND;
}

static inline int64_t cost_of_listing(size_t count)
{
    enum { LEAST = 25, FOR_EACH_MEMBER = 3 };
    return LEAST + FOR_EACH_MEMBER * (int64_t)count;
}

/* Of two sets that are not numbered. The larger is only searched, if it is much the larger. */
static inline int64_t cost_of_merge(bool have_one_lane, size_t a_count, size_t b_count)
{
    enum { STEPS_OF_SEARCH = 4, COST_OF_STEP = 6, WORDS_IN_A_NANOSECOND = 2 };
    size_t searched = STEPS_OF_SEARCH * (a_count < b_count ? a_count : b_count);
    size_t steps = a_count + b_count < searched ? a_count + b_count : searched;
    return (int64_t)(have_one_lane ? steps / WORDS_IN_A_NANOSECOND : steps * COST_OF_STEP);
}

static inline int64_t gain_of_merge(const Universe *universe, size_t a_count, size_t b_count)
{
    return cost_of_merge(universe->has_one_lane, a_count, b_count);
}

static inline int64_t cost_of_search(Value member)
{
    return setl_is_object(member) ? COST_OF_OBJECT_SEARCH : COST_OF_WORD_SEARCH;
}

bool setl_numbering_pays(Universe *universe, int64_t cost);

/* Takes a cost out of its account, which hears of those in batches. False if that is closed. */
static inline bool numbering_pays(Universe *universe, int64_t cost)
{
    enum { BATCH = 2000 };
    if (UNLIKELY(!universe->pays || universe->gain - cost < -BATCH))
        return setl_numbering_pays(universe, cost);
    universe->gain -= cost;
    return true;
}

/* For a numbered set that is read in a way that another form would serve better. It may become an
 * array. */
static inline void wear_numbered(Set *set, int64_t cost)
{
    if (!numbering_pays(set->numbered.universe, cost) && !set->numbered.retired)
        setl_numbered_to_array(set);
}

/* Owned sets that line up, or two zeros. */
typedef struct {
    Value a, b;
} LinedUp;

/* How many more operations on other sets go by without a look. */
extern int setl_numbering_pause;

LinedUp setl_number_operands(Value a, Value b, bool are_consumed);

/* Borrows the operands of algebra, which are not empty, and gives sets that are the same as those.
 * Either may change its form. Nothing is on loan from one that has one holder, if `are_consumed`.
 */
static ALWAYS_INLINE LinedUp numbered_operands(Value a, Value b, bool are_consumed)
{
    bool is_due = is_numbered(a) || is_numbered(b) || --setl_numbering_pause < 0;
    return is_due ? setl_number_operands(a, b, are_consumed) : (LinedUp){0};
}

Value setl_number_copy(Value set);

/* Consumes a set with other holders that is about to gain or lose a member, as the states of a
 * search do. Gives a numbered copy with one holder, or else 0 having consumed nothing. */
static ALWAYS_INLINE Value numbered_copy(Value set)
{
    Form form = form_of(as_set(set));
    bool may_suit = form == FORM_ARRAY || form == FORM_HASHED || form == FORM_MULTIMAP;
    return may_suit && --setl_numbering_pause < 0 ? setl_number_copy(set) : 0;
}

/* For tests: closes the accounts and lets go of their universes. With `is_eager` they then stay
 * open whatever that costs, as they do under SETL_NUMBER_ALWAYS. */
void setl_numbering_start_over(bool is_eager);

#endif
