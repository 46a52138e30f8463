/* What the typed version of a loop assumes about each operation. */
#ifndef SETL_SPECULATION_H
#define SETL_SPECULATION_H

#include "codegen/ir/ir.h"

/* Does it spend so long in the runtime that a typed version of its loop would gain little? */
bool is_heavy(const Inst *inst);

/* Of a built-in: can it assume that its operands and result are small integers? */
bool has_path_for_smalls(const Inst *inst);

/* Of a fetch: then an index past the end is no rare event. */
bool is_tested_for_om(const Inst *inst);

/* Does it fetch from a record at the same index in all rounds? */
bool fetches_fixed_field(const Inst *fetch, const NaturalLoop *loop);

/* Is it a mixture that may change its kind from round to round? A record's field does not, though
 * the loop is told which field only when it starts. */
bool varies_in_kind(const Inst *value, const Type *type, const NaturalLoop *loop);

/* What one typed version of a loop assumes so far. Numbers that may be of either kind are taken for
 * integers; or, with `prefers_reals`, for a mixture if they are a list's items, for reals if they
 * vary otherwise, and else for nothing. A mixture that the types bound is always taken for one. */
typedef struct {
    const NaturalLoop *loop;
    Assumption *chosen; /* by id; for a phi, what a round makes of it */
    bool prefers_reals;
} Guesses;

Assumption choose_assumption(const Inst *inst, const Guesses *guesses);

/* For an instruction that fetches a tuple's item: the one kind or the mixture that it is likely to
 * have, judged by its type and its users; else NULL. */
const Type *choose_item_type(const Inst *fetch, InstList users, const Guesses *guesses);

/* May the assumption fail in every round of a correct program, and not just at an edge? */
bool is_only_a_guess(const Inst *inst, Assumption assumption);

/* TY_SMALL or TY_REAL if the operand is likely to be that under the assumption; else 0. */
uint32_t kind_expected(const Inst *inst, Assumption assumption, size_t index, bool is_carried);

/* Is it a subscript or slice in a loop, of what may be a string as well as a tuple, with nothing
 * else known?
 */
bool subscripts_input(const Inst *inst);

#endif
