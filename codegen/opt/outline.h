/* Moving blocks of a function into functions of their own, its parts. */
#ifndef SETL_OUTLINE_H
#define SETL_OUTLINE_H

#include "codegen/ir/ir.h"

enum { MOST_EXITS = 8 }; /* of a part: its caller tests for each in turn */

/* Blocks that are entered only at the first, and left by at least one edge. If the first heads a
 * loop, all of the loop is there and one edge enters it. No place is used across their border. */
typedef BlockList Region;
typedef LIST(Region) Regions;

/* The regions do not overlap, and are in the order of the flow. Faults do not show the calls that
 * replace them. */
void outline_regions(Function *function, Regions regions);

/* Strikes from its list the blocks that now belong to other functions. */
void drop_moved_blocks(Function *whole);

#endif
