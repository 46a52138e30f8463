/* JSON, by Jansson. Its values live in an arena, so nothing here counts references. */
#ifndef SETL_LSP_JSON_H
#define SETL_LSP_JSON_H

#include <jansson.h>

#include "frontend/support/arena.h"

/* All values are made in `arena` from now on. */
void json_live_in(Arena *arena);

/* NULL if it is malformed, with the reason in `error`. Editors do send bytes that are not UTF-8,
 * and halves of surrogate pairs. Each becomes a character of the same width. */
json_t *json_parse(const char *bytes, size_t length, json_error_t *error);

/* A string, in which a byte that is not UTF-8 becomes '?'. */
json_t *json_text(const char *text);

/* The member at a path such as "textDocument.uri", or NULL. */
json_t *json_at(const json_t *value, const char *path);
const char *json_string_at(const json_t *value, const char *path);

bool json_lists(const json_t *array, const char *text);

#endif
