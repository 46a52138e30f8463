/* The places that pairs of small integers, the squares of a board, have in a wide mask. They go row
 * by row, so they rise as the pairs do. Generated code works them out too. */
#ifndef SETL_SET_BOARD_H
#define SETL_SET_BOARD_H

#include "runtime/arch/spelling.h"
#include "runtime/set/wide_layout.h"

/* A board of 20 by 20 fits, and a smaller one with a margin, whether it counts from 0 or from 1. */
enum { BOARD_FIRST = -1, BOARD_ROWS = 22, BOARD_COLUMNS = 23 };

_Static_assert((BOARD_ROWS * BOARD_COLUMNS) <= WIDE_BITS, "each square has a bit");

/* Where the items of a packed pair begin. */
enum { ROW_SHIFT = 64 - PAIR_ITEM_BITS, COLUMN_SHIFT = ROW_SHIFT - PAIR_ITEM_BITS };

#define BIASED_FIRST ((UINT64_C(1) << (PAIR_ITEM_BITS - 1)) + BOARD_FIRST)
#define FIRST_SQUARE (BIASED_FIRST << ROW_SHIFT | BIASED_FIRST << COLUMN_SHIFT | TAG_PAIR)

/* A word's distance from the first square has a row and a column of five bits each, if it is on the
 * board. Adding the excess makes any beyond the last overflow. One product then adds them up at the
 * top of the word. */
#define SQUARE_FIELDS (UINT64_C(31) << ROW_SHIFT | UINT64_C(31) << COLUMN_SHIFT)
#define SQUARE_EXCESS \
    ((uint64_t)(32 - BOARD_ROWS) << ROW_SHIFT | (uint64_t)(32 - BOARD_COLUMNS) << COLUMN_SHIFT)
#define PLACE_FACTOR                                                    \
    ((uint64_t)BOARD_COLUMNS << (PLACE_SHIFT - ROW_SHIFT) | UINT64_C(1) \
                                                                << (PLACE_SHIFT - COLUMN_SHIFT))

/* WIDE_BITS unless the word is a packed pair on the board. */
static inline uint64_t square_place(Value word)
{
    uint64_t distance = word - FIRST_SQUARE;
    return (distance | (distance + SQUARE_EXCESS)) & ~SQUARE_FIELDS
               ? WIDE_BITS
               : distance * PLACE_FACTOR >> PLACE_SHIFT;
}

/* What the first square of a row has beyond the one that would follow the last. */
#define ROW_STEP ((UINT64_C(1) << ROW_SHIFT) - (BOARD_COLUMNS << COLUMN_SHIFT))

enum { BOARD_ROW_RECIPROCAL = (1 << ROW_RECIPROCAL_SHIFT) / BOARD_COLUMNS + 1 };

static inline Value square_in_place(uint16_t place)
{
    return FIRST_SQUARE + ((uint64_t)place << COLUMN_SHIFT) + place / BOARD_COLUMNS * ROW_STEP;
}

#endif
