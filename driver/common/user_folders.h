/* Where `setl` keeps its user's cache and history. */
#ifndef SETL_USER_FOLDERS_H
#define SETL_USER_FOLDERS_H

#include "frontend/support/arena.h"

/* The absolute path `$variable/setl`, or else `$HOME/in_home/setl`, or else NULL. */
const char *user_folder(Arena *arena, const char *variable, const char *in_home);

/* Makes the folder and its missing parents, if it can, for this user alone. */
void make_private_folders(Arena *arena, const char *path);

#endif
