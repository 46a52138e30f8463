/* Links object files into this process, with LLVM's ORC. They see one another's symbols, the
 * runtime's, and those of every loaded library. */
#ifndef SETL_JIT_LINKER_H
#define SETL_JIT_LINKER_H

#include <stddef.h>

/* Announces the objects added from now on to a debugger, through gdb's JIT interface. */
void linker_enable_debugging(void);

/* The bytes must last. They are linked when one of their symbols is first looked up. */
void linker_add(const char *object, size_t size);

void linker_define(const char *symbol, const void *address);

/* NULL, after a message, if the symbol or something that it needs is missing. */
void *linker_find(const char *symbol);

#endif
