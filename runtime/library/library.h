/* What the rest of the runtime and the commands need from the standard library. */
#ifndef SETL_LIBRARY_H
#define SETL_LIBRARY_H

#include "runtime/core/hooks.h"
#include "runtime/value/value.h"

/* Opens the standard streams and sets `command_name` and `command_line` from argv[0] and the rest.
 */
void setl_library_start(int argc, char **argv);

/* Turns on restricted mode, in which ACCESS_CHECKED built-ins reach only what was allowed. */
void setl_restrict(void);

/* Takes `--allow-<what>=<argument>`. Gives NULL, or what is wrong with it. */
const char *setl_allow(const char *what, const char *argument);

/* The standard streams as bytes, for the classic dialect. Reading gives -1 at the end. */
void setl_stdout_write(const char *bytes, size_t length);
int setl_stdin_peek(void);
int setl_stdin_get(void);

/* Whether bytes of standard input have been taken from the system, but not yet read. */
bool setl_stdin_has_unread(void);

#endif
