/* Gives a web of `goto`s the shape of a `case` in a loop. */
#ifndef SETL_GOTO_WEBS_H
#define SETL_GOTO_WEBS_H

#include "codegen/ir/ir.h"

/* Changes the statements of the program itself. */
void untangle_goto_webs(IrModule *module);

#endif
