/* Keeps the cost of a chain that is too large for one function at that of a call and one jump.
 *
 * Each group of its tests becomes a part, and all those take and give the same values. A
 * *switchboard* is a function that only hands its parameters to the part that one of them numbers,
 * and gives back the results. The passes see it as any other. Lowering makes a call of it a call of
 * the part itself, through a table. That is valid as long as it does nothing else. */
#ifndef SETL_SWITCHBOARDS_H
#define SETL_SWITCHBOARDS_H

#include "codegen/ir/ir.h"

/* cases.c: has each long chain choose a group first, of at most so many tests and about so many
 * instructions. Gives the blocks that test for the first groups, in the function's order. */
BlockList group_cases(Function *function, uint32_t most_tests, uint32_t most_instructions);

/* For those chains whose arms leave by few enough ways. */
void make_switchboards(Function *function, BlockList choosers);

/* The last pass: lists the parts of each switchboard, and has them pass values alike. */
void connect_switchboards(IrModule *module);

#endif
