/* `last_error`: why the last system call failed. */
#ifndef SETL_LIBRARY_ERROR_H
#define SETL_LIBRARY_ERROR_H

#include "runtime/value/value.h"

/* Takes a value of errno, or a negative code from getaddrinfo or getnameinfo. */
void setl_note_error(int code);
const char *setl_error_text(void);

/* Each takes the result of a system call, and notes errno if that is negative. */
bool setl_succeeded(int64_t result);
Value setl_outcome(int64_t result);      /* gives om */
Value setl_number_or_om(int64_t result); /* gives om on failure */

/* Whether the program has looked at the error since the last call of setl_error_watch. */
void setl_error_watch(void);
bool setl_error_was_seen(void);

#endif
