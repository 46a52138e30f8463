/* Which strings are to have bits in masks. */
#ifndef SETL_OPT_SYMBOLS_H
#define SETL_OPT_SYMBOLS_H

#include "codegen/ir/ir.h"

/* Fills in the module's `symbols`. */
void propose_symbols(IrModule *module);

#endif
