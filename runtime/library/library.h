/* What the rest of the runtime and the commands need from the standard library. */
#ifndef SETL_LIBRARY_H
#define SETL_LIBRARY_H

#include "runtime/core/hooks.h"
#include "runtime/value/value.h"

/* Opens the standard streams and sets `command_name` and `command_line` from argv[0] and the rest.
 */
void setl_library_start(int argc, char **argv);

/* Set before any output, it has every stream flushed after each operation. */
extern bool setl_is_unbuffered;

/* Turns on restricted mode, in which ACCESS_CHECKED built-ins reach only what was allowed. */
void setl_restrict(void);

/* Takes `--allow-<what>=<argument>`. Gives NULL, or what is wrong with it. */
const char *setl_allow(const char *what, const char *argument);

/* The standard streams as bytes, for the classic dialect. Reading gives -1 at the end. */
void setl_stdout_write(const char *bytes, size_t length);
int setl_stdin_peek(void);
int setl_stdin_get(void);

/* A host's own place for standard output and error. Neither function may use the runtime. */
typedef struct {
    bool (*is_due)(void); /* whether it wants what an operation has just written, at once */
    bool (*take)(int fd, const char *bytes, size_t length); /* false leaves them to the system */
} Diversion;

/* NULL unless a host has set it, before any output. */
extern const Diversion *setl_diversion;

/* Whether bytes of standard input have been taken from the system, but not yet read. */
bool setl_stdin_has_unread(void);

#endif
