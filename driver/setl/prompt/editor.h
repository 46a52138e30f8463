/* The prompt's input: edited lines with history and completion at a terminal, else plain lines. */
#ifndef SETL_PROMPT_EDITOR_H
#define SETL_PROMPT_EDITOR_H

#include "frontend/support/arena.h"

typedef LIST(const char *) Words;

typedef enum { LINE_READ, LINE_CANCELLED, LINE_END } LineStatus;

/* Adds to `words` every name that could be completed. */
typedef void WordSource(void *context, Arena *arena, Words *words);

bool editor_is_at_terminal(void);

void editor_start(WordSource *vocabulary, void *context);

/* The line keeps its newline. Ctrl-C cancels it. */
LineStatus editor_read(Arena *arena, const char *prompt, const char **line);

/* Adds an entry to the history, which is kept between sessions. */
void editor_remember(const char *entry);

#endif
