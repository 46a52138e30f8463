/* The protocol's positions and URIs, from and to offsets and paths. */
#ifndef SETL_LSP_POSITIONS_H
#define SETL_LSP_POSITIONS_H

#include "driver/setl/lsp/json.h"

/* What a position's `character` counts. */
typedef enum { UNITS_UTF16, UNITS_UTF8, UNITS_UTF32 } Units;

/* A text with its lines, each of which ends in LF, CR or both. A zero follows it. */
typedef struct {
    const char *text;
    size_t length;
    LIST(uint32_t) starts;
    Units units;
    uint32_t marks; /* the client's text has so many byte order marks before this one */
} Lines;

Lines lines_of(Arena *arena, const char *text, size_t length, Units units);

/* False if it is no position. One beyond the end of its line or of the text means that end. */
bool offset_of_position(const Lines *lines, const json_t *position, uint32_t *offset);

json_t *range_of_offsets(const Lines *lines, uint32_t begin, uint32_t end);
json_t *position_of_offset(const Lines *lines, uint32_t offset);
uint32_t units_in(const char *text, size_t length, Units units);

/* NULL unless it names a file on this machine. */
const char *path_of_uri(Arena *arena, const char *uri);
const char *uri_of_path(Arena *arena, const char *path);

#endif
