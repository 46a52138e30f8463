/* The interactive prompt. */
#ifndef SETL_PROMPT_H
#define SETL_PROMPT_H

#include "driver/setl/options/options.h"

/* Runs `first` unless it is NULL, then entries until the input ends or one stops. `argv` is the
 * command line that they see. Gives the exit status. */
int run_prompt(Arena *arena, const RunOptions *options, const Source *first, int argc, char **argv);

#endif
