/* Webs: the values that are copies of each other, by way of phis, globals, arguments and results.
 *
 * Unlike a flow, a web can be relied on. While it is closed, all that gives or takes one of its
 * values is in the module, so a pass may change how they all stand for a set. Each web starts as
 * closed as its copying allows. The pass then opens it for each instruction that it cannot handle.
 */
#ifndef SETL_CLOSED_WEBS_H
#define SETL_CLOSED_WEBS_H

#include "codegen/ir/ir.h"

typedef struct SetWeb SetWeb;
struct SetWeb {
    SetWeb *leader; /* NULL for the leader itself */
    bool is_open;
    uint32_t mark; /* for the pass; 0 until it has joined all that it will */
};

typedef struct SetWebs SetWebs;

/* In scratch memory. The only constants in a closed web are om and the empty set. */
SetWebs *find_set_webs(IrModule *module);

/* Does the instruction only copy its operands, or give a copy? */
bool copies_operands(const Inst *inst);
bool gives_copy(const Inst *inst);

/* For an instruction that was there when the webs were found. */
SetWeb *web_of(const SetWebs *webs, const Inst *value);

/* Puts a value, which may be a constant, in the web. */
void join_web(const SetWebs *webs, SetWeb *web, const Inst *value);

#endif
