/* A universe gives values the numbers 0, 1, 2 and so on as they come, so that sets of those values
 * can be bits (numbered.h). A value keeps its number, and is held, for as long as the universe. */
#ifndef SETL_SET_UNIVERSE_H
#define SETL_SET_UNIVERSE_H

#include "runtime/set/form.h"

enum { UNIVERSE_MAX = 1 << 14, NO_NUMBER = -1, GUESSES_EACH = 16 };

struct Universe {
    int64_t gain; /* the nanoseconds that it has saved, until its account takes them over */
    size_t holders, most_holders;
    size_t bytes; /* about what it keeps alive */
    struct Account *account;
    Table numbers;
    Value *members;   /* by number */
    uint32_t *terms;  /* likewise: what each adds to the hash of a set */
    int16_t *ranks;   /* likewise: its place in canonical order */
    int16_t *by_rank; /* the numbers */
    int16_t
        *guesses; /* at numbers, by the very words of an Object; GUESSES_EACH for each of `room` */
    uint32_t count, room;
    bool pays;         /* as its account last said */
    bool has_one_lane; /* so its sets would be arrays of words, and quick to merge */
    bool has_maskable; /* some member may have a bit in a mask */
};

Universe *setl_universe_new(struct Account *account);
void setl_universe_destroy(Universe *universe);

static inline Universe *universe_retain(Universe *universe)
{
    universe->holders++;
    return universe;
}

static inline void universe_release(Universe *universe)
{
    if (UNLIKELY(--universe->holders == 0))
        setl_universe_destroy(universe);
}

int64_t setl_universe_number_of_object(Universe *universe, Value object);

/* Of a packed value; or NO_NUMBER. */
static inline int64_t universe_number(Universe *universe, Value member)
{
    if (setl_is_object(member))
        return setl_universe_number_of_object(universe, member);
    const Value *place = table_find_word(&universe->numbers, member, MAP_WIDTH);
    return place ? setl_small_value(*place) : NO_NUMBER;
}

/* Borrows a packed value that has no number, and gives it one. Or else gives NO_NUMBER: the
 * universe is full, or the value is too large to be kept alive unasked, or universes keep too much
 * alive already. */
int64_t setl_universe_admit(Universe *universe, Value member);

#endif
