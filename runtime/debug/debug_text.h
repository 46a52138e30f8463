/* Values as text, for debuggers. */
#ifndef SETL_DEBUG_TEXT_H
#define SETL_DEBUG_TEXT_H

#include "runtime/value/value.h"

/* As `str` writes it. The text is left to the collector. */
const char *setl_debug_text(Value v);

/* Only a debugger calls it, so each way into the runtime keeps the linker from leaving it out. */
#define KEEP_FOR_DEBUGGERS \
    __attribute__((used, retain)) static const char *(*const for_debuggers)(Value) = setl_debug_text

#endif
