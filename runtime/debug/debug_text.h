/* Values as text, for debuggers. */
#ifndef SETL_DEBUG_TEXT_H
#define SETL_DEBUG_TEXT_H

#include "runtime/value/value.h"

/* As `str` writes it. The text is left to the collector. */
const char *setl_debug_text(Value v);

#endif
