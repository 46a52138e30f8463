/* What the rewrites of chains share. */
#ifndef SETL_CASES_H
#define SETL_CASES_H

#include "codegen/analysis/chains.h"
#include "frontend/support/table.h"

/* The constant map of a chain, in the making. */
typedef struct {
    IrModule *module;
    Table seen;
    InstList keys, values;
} CaseMap;

/* False, and no change, for a key that came before. With no value, the key is only seen. */
bool add_case(CaseMap *map, Inst *key, Inst *value);

/* Puts a CASE_NUMBER or a CASE_VALUE of the chain's subject before the test of `first`. */
Inst *look_up_case(const CaseMap *map, BuiltinId builtin, Block *first);

/* A built-in that is in no block yet. `b` may be NULL. */
Inst *new_case_step(Function *function, BuiltinId builtin, uint32_t site, Inst *a, Inst *b);

/* Leaves the later blocks with their tests alone. */
void drop_repeats(Chain chain);

#endif
