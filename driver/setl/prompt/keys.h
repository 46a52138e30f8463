/* Supplies the line editor with keys, and deals with the signals that come while it waits. */
#ifndef SETL_PROMPT_KEYS_H
#define SETL_PROMPT_KEYS_H

#include <histedit.h>
#include <stdbool.h>

void keys_start(EditLine *line);

/* These bracket el_gets. The second says whether Ctrl-C cancelled the line. */
void keys_begin_line(EditLine *line);
bool keys_end_line(void);

/* Whether more has been typed, as when text is pasted. */
bool keys_are_waiting(void);

#endif
