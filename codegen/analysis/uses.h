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

#endif
