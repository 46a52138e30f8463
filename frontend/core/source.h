/* Source texts, and places in them. */
#ifndef SETL_SOURCE_H
#define SETL_SOURCE_H

#include "frontend/support/arena.h"

enum { LARGEST_SOURCE = 1 << 28 };

/* Byte offsets into one source's text. All zeros is no place. What a macro's body expands to has a
 * span at the macro's use, which may be empty. */
typedef struct {
    uint32_t source;
    uint32_t begin;
    uint32_t end;
} Span;

/* The text is decoded: no byte order mark, every line ends in one LF, and a zero follows it. */
typedef struct {
    const char *name;
    const char *text;
    uint32_t length;
    int32_t first_line; /* 1, except in the copy of a source that a `#line` starts */
    bool is_file;       /* `name` is the path that it was read from */
    LIST(uint32_t) line_starts;
} Source;

typedef struct Sources Sources;

struct Sources {
    Arena *arena;
    LIST(Source *) all;
    /* An editor sets these two. `load` stands in for source_load when `use` or `#include` looks
     * for a file, and fails with ENOENT to have the search go on. */
    struct NameIndex *names;
    bool (*load)(Sources *sources, const char *path, uint32_t *index);
    bool uses_clock; /* `__DATE__` or `__TIME__` was expanded, so the texts are not the whole input
                      */
};

typedef struct {
    const char *bytes;
    size_t length;
} Chars;

/* Both count from 1; the column counts characters. */
typedef struct {
    uint32_t line;
    uint32_t column;
} Position;

/* Decodes the bytes of a file as people save them, and gives the new source's index. */
uint32_t source_add(Sources *sources, const char *name, const char *bytes, size_t length);

/* Likewise from a file. False, with errno set, if it cannot be read. */
bool source_load(Sources *sources, const char *path, uint32_t *index);

/* Undoes the decoding: gives a text the encoding, byte order mark, line ends and end mark that
 * the bytes `saved` have. Where those have line ends of several kinds, the first counts. */
Chars source_encode_like(Arena *arena, Chars text, Chars saved);

/* A copy of a source under another name, in which the line at `offset` has the number `line`. */
uint32_t source_renumber(Sources *sources, uint32_t index, const char *name, uint32_t offset,
                         int32_t line);

/* The bytes in the blank at `text`, or 0 if there is none. Besides ASCII's white space, blanks are
 * the no-break, typographic and invisible spaces that come with pasted text. */
size_t source_blank_length(const char *text);

/* The bytes in the character at `text`: 1 for a byte that starts no UTF-8 sequence. */
size_t source_character_length(const char *text);

/* The whole line on which a span begins, without its LF. */
Span source_line_span(const Sources *sources, Span span);

Position source_position(const Sources *sources, Span span);
uint32_t source_line(const Sources *sources, Span span);

/* From the start of `first` to the end of `last`; just `first` if they are in different sources. */
Span span_join(Span first, Span last);

#endif
