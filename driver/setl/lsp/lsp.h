/* `setl --lsp`: a server of the Language Server Protocol, on standard input and output. */
#ifndef SETL_LSP_H
#define SETL_LSP_H

#include "driver/common/options.h"

/* Gives the exit status. */
int run_language_server(const CompileOptions *options);

#endif
