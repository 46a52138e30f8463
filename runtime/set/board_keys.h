/* Keys with boards in them, such as the positions of a puzzle.
 *
 * The boards of one container mostly have their squares in a small region. With a bit for each
 * square of that, a board is a small integer, and so can be a leaf of a flat key. */
#ifndef SETL_SET_BOARD_KEYS_H
#define SETL_SET_BOARD_KEYS_H

#include "runtime/set/key_layout.h"

/* How many squares it has. */
unsigned setl_region_size(const Region *region);

/* Takes in the squares of a set. False unless that is a board or an array of squares. */
bool setl_region_add(Region *region, Value set);

/* The smallest rectangle around a region that is not empty. */
Region setl_region_squared_off(const Region *region);

/* Replaces each of the region's leaves by its integer. False if one is no set within the region. */
bool setl_boards_to_integers(const Region *region, Value *leaves);

/* The other way round. The sets are owned. */
void setl_boards_from_integers(const Region *region, Value *leaves);

#endif
