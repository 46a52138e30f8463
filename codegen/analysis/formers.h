/* Loops that build a collection from nothing, however the source wrote them. */
#ifndef SETL_FORMERS_H
#define SETL_FORMERS_H

#include "codegen/analysis/totals.h"

/* A total that starts empty, in a loop that runs to its end. Its one update adds what is not om. */
typedef struct {
    Total total;
    Inst *add;
    InstList consumers; /* the users of the collection after the loop */
} Former;

TotalFinder former_finder(const Function *function, const InstList *users);
bool find_former(const TotalFinder *finder, const LoopFacts *facts, Inst *phi, Former *former);

/* Does the collection have one element for each addition that is part of it, in their order? */
bool former_keeps_sequence(const TotalFinder *finder, const Former *former);

/* Is it a set of integers from a short range? */
bool has_few_possible_members(const Type *set);

static inline bool is_empty_collection(const Inst *value)
{
    return ir_is_word(value, SETL_EMPTY_SET) || (value->op == IR_TUPLE && !value->uses.count);
}

#endif
