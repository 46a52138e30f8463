/* The entries typed at the prompt, kept between sessions in a file that all prompts share. */
#ifndef SETL_PROMPT_HISTORY_H
#define SETL_PROMPT_HISTORY_H

#include <histedit.h>

/* Gives the editor what the file holds now. It does not see what other prompts add later. */
void history_start(EditLine *line);

void history_add(const char *entry);

#endif
