/* Sets order by size, and then by the first member that only one of them has. So a number has the
 * size on top. Below it is a bit for each place that any of the sets uses, the first highest, which
 * is clear for a member. If there are too many such places, it has those of the first few members.
 */
#include "runtime/set/set_columns.h"

#include "runtime/arch/mask_loops.h"
#include "runtime/set/numbered.h"
#include "runtime/set/operands.h"
#include "runtime/set/wide.h"

enum { MOST_PLACES = 56, PLACE_WIDTH = 9, COUNT_WIDTH = PLACE_WIDTH + 1 };

/* A wide mask in `space` with a bit for the rank of each member. */
static Value as_ranks(Value numbered, WideMask *space)
{
    *space = setl_blank_mask;
    space->head.count = (uint32_t)count_of(numbered);
    setl_numbered_mark_ranks(as_set(numbered), space->words);
    return setl_from_object(space);
}

bool setl_set_column_add(SetColumn *column, Value set)
{
    _Alignas(GRANULE_BYTES) WideMask ranks;
    if (!is_set(set))
        return false;
    Universe *universe = is_numbered(set) ? universe_of(set) : NULL;
    if (column->base == NO_BASE)
        column->universe = universe;
    if ((set != SETL_EMPTY_SET && universe != column->universe) ||
        (universe && universe->count > WIDE_BITS))
        return false;
    set = universe ? as_ranks(set, &ranks) : set;
    if (setl_is_object(set) ? !has_form(set, FORM_WIDE) : mask_tag(set) != TAG_MASK)
        return false;
    int32_t base = setl_is_object(set)     ? as_wide(set)->base
                   : set == SETL_EMPTY_SET ? column->base
                                           : 0;
    if (base == CHARACTER_BASE || (base != column->base && column->base != NO_BASE))
        return false;
    column->base = base;
    size_t count = count_of(set);
    column->fewest = count < column->fewest ? count : column->fewest;
    column->most = count > column->most ? count : column->most;
    if (!setl_is_object(set))
        column->region.words[0] |= set >> MASK_BIAS;
    for (int at = 0; setl_is_object(set) && at < WIDE_WORDS; at++)
        column->region.words[at] |= as_wide(set)->words[at];
    return true;
}

uint64_t setl_set_column_finish(SetColumn *column)
{
    setl_region_measure(&column->region);
    unsigned size = column->region.size;
    return size > MOST_PLACES ? UINT64_MAX : ((column->most - column->fewest + 1) << size) - 1;
}

static uint64_t number_by_members(Value set)
{
    int shift = 64 - COUNT_WIDTH;
    uint64_t number = count_of(set) << shift;
    for (int at = 0; at < WIDE_WORDS && shift > 0; at++)
        for (uint64_t word = lined_word(set, at); word && shift > 0; word &= word - 1)
            number |= (uint64_t)(at * 64 + __builtin_ctzll(word)) << (shift -= PLACE_WIDTH);
    return number;
}

uint64_t setl_set_column_number(const SetColumn *column, Value set)
{
    _Alignas(GRANULE_BYTES) WideMask ranks;
    const Region *region = &column->region;
    set = is_numbered(set) ? as_ranks(set, &ranks) : set;
    if (region->size > MOST_PLACES)
        return number_by_members(set);
    uint64_t bits = setl_is_object(set)
                        ? region_bits(region, as_wide(set)->words)
                        : setl_bits_squeeze(&(uint64_t){set >> MASK_BIAS}, region->words, 1);
    return (count_of(set) - column->fewest) << region->size |
           reversed_bits(~bits) >> 1 >> (63 - region->size);
}
