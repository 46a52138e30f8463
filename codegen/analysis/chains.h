/* Chains of tests of one value against constants, as a `case` or a run of `elseif x = 1` makes. */
#ifndef SETL_CHAINS_H
#define SETL_CHAINS_H

#include "codegen/ir/ir.h"

/* The blocks in order. Each ends by branching on its test: to its arm, or else to the next. All but
 * the first have no other way in, and do nothing else but work out the same value again. */
typedef BlockList Chain;
typedef LIST(Chain) Chains;

/* Lowering makes one jump of a chain on small integers, from this length on. */
enum { SHORTEST_JUMP = 4 };

/* Those of at least `least` tests, in `arena`. The function must be analysed. */
Chains find_chains(const Function *function, Arena *arena, uint32_t least);

/* Of a block in a chain: its test, the value tested, and the string or integer it is to equal. */
Inst *chain_test(const Block *block);
Use *chain_subject(const Block *block);
Inst *chain_key(const Block *block);

/* Is every key an integer, and the value known to be a small one? */
bool chain_is_on_small_integers(Chain chain);

#endif
