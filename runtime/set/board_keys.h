/* Keys with boards in them, such as the positions of a puzzle.
 *
 * The boards of one container mostly have their squares in a small region. With a bit for each
 * square of that, a board is a small integer, and so can be a leaf of a flat key. Where the
 * region is large and the boards have few squares, the integer lists their places instead. */
#ifndef SETL_SET_BOARD_KEYS_H
#define SETL_SET_BOARD_KEYS_H

#include "runtime/arch/spelling.h"
#include "runtime/set/key_layout.h"

enum { PLACE_BITS = 9 };

/* Works out its size and extent, after its words have changed. */
void setl_region_measure(Region *region);

/* Those of a block's bits that are within a region of fewer than 64. */
static inline uint64_t region_bits(const Region *region, const uint64_t *block)
{
    return setl_bits_squeeze(block + region->first, region->words + region->first, region->length);
}

/* Takes in the squares of a set, and their count. False unless that is a board or an array of
 * squares. */
bool setl_region_add(Region *region, Value set);

/* The smallest rectangle around a region that is not empty. */
Region setl_region_squared_off(const Region *region);

/* The integer of a board within the region, or of the empty set; else om. It changes nothing. */
Value setl_board_as_integer(const Region *region, Value set);

/* Replaces each of the region's leaves by its integer. False if one is no set within the region. */
bool setl_boards_to_integers(const Region *region, Value *leaves);

/* The other way round. The sets are owned. */
void setl_boards_from_integers(const Region *region, Value *leaves);

/* The code of a board, or of a tuple of boards, words and packed pairs; or 0 if the key is any
 * other or does not fit. */
Value setl_code_of_state(const KeyLayout *layout, Value key);

#endif
