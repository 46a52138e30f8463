/* Leaves in the index of the instructions that make or search a set what that is likely to be used
 * for, as runtime/set/uses.h says it. */
#ifndef SETL_OPT_SET_USES_H
#define SETL_OPT_SET_USES_H

#include "codegen/analysis/flows.h"

void propose_set_uses(IrModule *module, Flows *flows);

/* By flow, in scratch memory: is it used as a map of any sort? */
const bool *find_flows_of_maps(IrModule *module, Flows *flows);

#endif
