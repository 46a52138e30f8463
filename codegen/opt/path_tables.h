/* Makes standard maps of the classic relations that allow it.
 */
#ifndef SETL_PATH_TABLES_H
#define SETL_PATH_TABLES_H

#include "codegen/ir/ir.h"

void make_path_tables(IrModule *module);

#endif
