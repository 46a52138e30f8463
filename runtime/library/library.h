/* What the rest of the runtime and the commands need from the standard library. */
#ifndef SETL_LIBRARY_H
#define SETL_LIBRARY_H

#include "runtime/value/value.h"

/* Opens the standard streams and sets `command_name` and `command_line` from argv[0] and the rest.
 */
void setl_library_start(int argc, char **argv);

/* Flushes every stream. False if output was lost, which has then been reported. Never faults. */
bool setl_library_flush(void);

/* Turns on restricted mode, in which ACCESS_CHECKED built-ins reach only what was allowed. */
void setl_restrict(void);

/* Takes `--allow-<what>=<argument>`. Gives NULL, or what is wrong with it. */
const char *setl_allow(const char *what, const char *argument);

/* The standard streams as bytes, for the classic dialect. Reading gives -1 at the end. */
void setl_stdout_write(const char *bytes, size_t length);
int setl_stdin_peek(void);
int setl_stdin_get(void);

/* Strings subscripted by patterns: s(p), s(p..q) and assignment to them. A bound is a string, an
 * integer or absent. The stores consume `string`, and need a replacement that is a string. */
Value setl_pattern_apply(Value string, Value pattern);
Value setl_pattern_slice(Value string, Value from, Value to);
MUST_USE Value setl_pattern_store(Value string, Value pattern, Value replacement);
MUST_USE Value setl_pattern_store_slice(Value string, Value from, Value to, Value replacement);

#endif
