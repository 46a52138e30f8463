/* Where `setl` finds its program. */
#ifndef SETL_INPUT_H
#define SETL_INPUT_H

#include "frontend/core/source.h"

typedef struct {
    uint32_t source;
    const char *command_name; /* NULL if the program goes by the name of `setl` itself */
} Input;

/* `word` is a file, `-`, `--`, `-N`, `|command` or the program's text. Fails in words. */
Input load_input(Sources *sources, const char *word);

#endif
