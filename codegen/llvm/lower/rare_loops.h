/* In the hot code for a nest, the loops that quick code found to go round rarely. Those stay plain,
 * which saves most of their compiling, and keep counting; protocol.h has the protocol. */
#ifndef SETL_RARE_LOOPS_H
#define SETL_RARE_LOOPS_H

#include "codegen/llvm/lower/lower.h"

/* After find_nests, for the nest of `hot_header`. NULL unless the unit is lean. */
RareLoops *find_rare_loops(Lowering *lw);

/* Whether the innermost loop around the block is one. */
bool is_in_rare_loop(const Lowering *lw, const Block *block);

/* Whether that is so of all within the loop that `header` heads. */
bool is_rare_throughout(const Lowering *lw, const Block *header);

void count_rare_round(Lowering *lw, const Block *header);

#endif
