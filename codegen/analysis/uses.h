/* Who uses each value. */
#ifndef SETL_USES_H
#define SETL_USES_H

#include "codegen/ir/cfg.h"

/* For each value by id, its users, once for each operand that it is. In scratch memory. */
InstList *list_users(const Function *function);

static inline bool is_only_user(const InstList *users, const Inst *value, const Inst *user)
{
    return !ir_is_constant(value) && users[value->id].count == 1 &&
           users[value->id].items[0] == user;
}

/* A phi needs an operand at the end of a predecessor. */
static inline const Block *block_of_use(const Inst *user, size_t index)
{
    return user->op == IR_PHI ? user->block->predecessors.items[index] : user->block;
}

/* Does the user need the value only where `top` dominates? */
bool uses_only_under(const Inst *user, const Inst *value, const Block *top);

#endif
