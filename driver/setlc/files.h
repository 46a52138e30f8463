/* Paths, and outputs that appear whole or not at all. */
#ifndef SETLC_FILES_H
#define SETLC_FILES_H

#include "frontend/support/arena.h"

/* The last part of a path; that part's last dot and what follows, or ""; and all before that part.
 */
const char *path_name(const char *path);
const char *path_suffix(const char *path);
const char *path_folder(Arena *arena, const char *path);
const char *path_with_suffix(Arena *arena, const char *path, const char *suffix);

/* The file's bytes, followed by a zero. NULL, with errno set, if it cannot be read. */
char *read_file(Arena *arena, const char *path, size_t *size);

/* No output may replace this file, under whatever name. */
void protect_input(Arena *arena, const char *path);

/* Gives the path at which to write what will become `path`. It is removed if the command ends, by
 * an error or a signal, before commit_outputs. */
const char *stage_output(Arena *arena, const char *path);

/* Stages these bytes. The path "-" is standard output, which is written at once. */
void write_output(Arena *arena, const char *path, const void *bytes, size_t size);

/* A file with these bytes, which lasts until the command ends. Its name ends in `name`. */
const char *write_temporary(Arena *arena, const char *name, const void *bytes, size_t size);

/* Fails if any staged output would replace an input; else gives them all their real names. */
void commit_outputs(void);

#endif
