/* Writing the code of a split loop. Its variables are GET and SET until build_ssa. */
#ifndef SETL_PARALLEL_ASSEMBLER_H
#define SETL_PARALLEL_ASSEMBLER_H

#include "codegen/opt/passes.h"

typedef struct {
    Function *function;
    Block *block; /* open */
} Assembler;

/* An empty function for the loop in `around`. */
Assembler begin_function(const Function *around, TaskRole role);
Inst *put_parameter(Assembler *a);
void put_return(Assembler *a, InstList results);

Inst *put(Assembler *a, Op op, uint32_t index, size_t count, Inst *const *operands);
Inst *put_builtin(Assembler *a, BuiltinId builtin, size_t count, Inst *const *operands);

/* For a built-in whose type is `expected`: the serial loop's own types hold of each of its states.
 */
Inst *put_typed(Assembler *a, BuiltinId builtin, const Type *type, size_t count,
                Inst *const *operands);
Inst *put_known(Assembler *a, Inst *value, const Type *type);

/* It has no operands yet. */
Inst *put_copy(Assembler *a, const Inst *original);

uint32_t new_variable(Assembler *a, Inst *initial); /* which may be NULL */
Inst *put_get(Assembler *a, uint32_t variable);
void put_set(Assembler *a, uint32_t variable, Inst *value);

/* Each ends the open block. The second then goes on where the condition is true. */
void put_jump(Assembler *a, Block *to);
void put_require(Assembler *a, Inst *condition, Block *otherwise);
void put_branch(Assembler *a, Inst *condition, Block *then, Block *otherwise);

/* Jumps to a new block, and gives that. */
Block *put_label(Assembler *a);

/* `start + rounds * step`, for a carried integer. */
Inst *put_stepped(Assembler *a, Inst *start, Inst *rounds, int64_t step);

/* Likewise, where the instruction `stride` adds or subtracts the step. */
Inst *put_stridden(Assembler *a, const Inst *stride, Inst *start, Inst *rounds, Inst *step);

static inline Inst *small_in(const Assembler *a, int64_t n)
{
    return ir_small(a->function->module, n);
}

static inline Inst *om_in(const Assembler *a)
{
    return ir_word(a->function->module, SETL_OM);
}

#endif
