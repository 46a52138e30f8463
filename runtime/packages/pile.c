#include "runtime/packages/pile.h"

#include "runtime/core/memory.h"
#include "runtime/value/tuple.h"

enum { LONG_TUPLE = 32 };

static void free_values(Pile *pile)
{
    if (pile->values != pile->local)
        setl_block_free(pile->values, pile->capacity * sizeof(Value));
}

void setl_pile_grow(Pile *pile)
{
    size_t bytes = pile->capacity * sizeof(Value);
    Value *values = memcpy(setl_block_new(2 * bytes), pile->values, bytes);
    free_values(pile);
    pile->values = values;
    pile->capacity *= 2;
}

Value setl_pile_take_tuple(Pile *pile, size_t count)
{
    const Value *items = setl_pile_take(pile, count);
    if (count < LONG_TUPLE || setl_is_object(items[0]))
        return setl_tuple_of(count, items);
    Value tuple = setl_tuple_reserve(setl_tuple_append(setl_tuple_new(0), items[0]), count - 1);
    for (size_t i = 1; i < count; i++)
        tuple = setl_tuple_append(tuple, items[i]);
    return tuple;
}

void setl_pile_discard(Pile *pile)
{
    while (pile->count)
        setl_release(pile->values[--pile->count]);
    free_values(pile);
}
