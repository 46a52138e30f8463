/* Grids: the layouts that flat sets of pairs near the origin share, where they have outgrown a
 * board. Each is a square whose side is a power of two, and starts at -1 or is centred. So the sets
 * of one grid need no survey or stretching, and combine as their bits do. */
#ifndef SETL_SET_GRIDS_H
#define SETL_SET_GRIDS_H

#include "runtime/set/key_layout.h"
#include "runtime/set/member.h"

/* Fewer pairs are as quick to search in an array. */
enum { GRID_MEMBERS_MIN = 17 };

/* The least and the greatest item of some words. It starts as {0}. */
typedef struct {
    int64_t low, high;
    bool has_others; /* than packed pairs */
} GridSurvey;

static ALWAYS_INLINE void grid_survey_add(GridSurvey *survey, Value word)
{
    int64_t x = setl_small_value(pair_item(word, 0)), y = setl_small_value(pair_item(word, 1));
    int64_t low = x < y ? x : y, high = x < y ? y : x;
    survey->low = low < survey->low ? low : survey->low;
    survey->high = high > survey->high ? high : survey->high;
    survey->has_others |= (uint8_t)word != TAG_PAIR;
}

/* Adds all the keys that have a code. */
void setl_grid_survey_layout(GridSurvey *survey, const KeyLayout *layout);

/* The smallest grid for so many such pairs, borrowed; or NULL if none suits them. */
KeyLayout *setl_grid_for(const GridSurvey *survey, size_t count);

/* As setl_key_encode, for a layout with PAIR_SIGNATURE and a packed pair. It takes no branch. */
static ALWAYS_INLINE Value code_of_pair(const KeyLayout *layout, Value pair)
{
    const KeyField *first = &layout->digits[0].field, *second = &layout->digits[1].field;
    uint64_t row = key_digit(pair_item(pair, 0), first->low, 1);
    uint64_t column = key_digit(pair_item(pair, 1), second->low, 1);
    Value code = setl_small((int64_t)(row * second->span + column));
    return (row < first->span) & (column < second->span) ? code : NO_CODE;
}

static ALWAYS_INLINE Value code_of_member(const KeyLayout *layout, Value member)
{
    return (uint8_t)member == TAG_PAIR && layout->signature == PAIR_SIGNATURE
               ? code_of_pair(layout, member)
               : setl_key_encode(layout, member);
}

#endif
