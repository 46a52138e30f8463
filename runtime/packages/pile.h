/* The parts of the containers that a parser has begun, so that each is made once and at its size.
 * A pile starts on the stack, owns its values, and must stay where it is. */
#ifndef SETL_PACKAGES_PILE_H
#define SETL_PACKAGES_PILE_H

#include "runtime/value/value.h"

typedef struct {
    Value *values;
    size_t count;
    size_t capacity;
    Value local[64];
} Pile;

static inline void setl_pile_start(Pile *pile)
{
    pile->values = pile->local;
    pile->count = 0;
    pile->capacity = sizeof pile->local / sizeof *pile->local;
}

void setl_pile_grow(Pile *pile);

static inline void setl_pile_push(Pile *pile, Value v)
{
    if (UNLIKELY(pile->count == pile->capacity))
        setl_pile_grow(pile);
    pile->values[pile->count++] = v;
}

/* Takes off the last `count` values, which stay where they are until the next push. */
static inline const Value *setl_pile_take(Pile *pile, size_t count)
{
    pile->count -= count;
    return pile->values + pile->count;
}

/* Takes them off as a tuple, in the layout that suits it. The last is not om. */
Value setl_pile_take_tuple(Pile *pile, size_t count);

void setl_pile_discard(Pile *pile);

#endif
