/* Values between which a tuple or set may pass fall into one flow, by unification. A flow has
 * another for its elements; those of a map are its pairs.
 *
 * This is for choosing layouts, where a mistake costs only time. It misses what passes through
 * routine values and other modules, and takes any built-in that it does not know for one that hands
 * its operands on. */
#ifndef SETL_FLOWS_H
#define SETL_FLOWS_H

#include "codegen/ir/ir.h"

/* Flows are numbered from 1. Each function gives 0 where there is none. */
typedef uint32_t Flow;
typedef struct Flows Flows;

/* In scratch memory. It knows nothing of instructions that are made later. */
Flows *find_flows(IrModule *module);

/* A bound on their numbers. */
size_t flow_count(const Flows *flows);

Flow flow_of(Flows *flows, const Inst *value);
Flow flow_inside(Flows *flows, Flow flow);

/* Where an operand goes, even a constant. */
Flow flow_from(Flows *flows, const Inst *user, size_t index);

#endif
