/* A source as the formatter sees it, in either dialect: pieces of text that must stay as they are,
 * with white space between them, and the groups that the parser found among the pieces. */
#ifndef SETL_FORMAT_PAGE_H
#define SETL_FORMAT_PAGE_H

#include "frontend/core/marks.h"
#include "frontend/core/options.h"

enum { LEVEL = 2, WIDEST_LINE = 100 };

typedef enum { PIECE_TOKEN, PIECE_COMMENT, PIECE_DIRECTIVE } PieceKind;

/* What a token is to the group that it stands directly in. */
typedef enum {
    DUTY_PLAIN,
    DUTY_OPENS_BODY, /* such as `then`: at the start of a line, it stands under the group's start */
    DUTY_DIVIDES, /* such as `else`: so does this, and it starts a line if the group has several */
    DUTY_ENDS,    /* likewise `end` */
    DUTY_SEMICOLON,
} Duty;

typedef struct Group Group;

typedef struct Piece {
    PieceKind kind;
    Duty duty;
    uint32_t begin, end; /* in the text */
    uint32_t old_column, old_gap;
    uint32_t breaks; /* the line ends before it */

    bool leads, follows;   /* no blank comes after it, or before it */
    bool is_as_written;    /* a blank comes before it if one did */
    bool is_fixed;         /* no line end is added before it, and the blanks there stay */
    bool is_unparsed;      /* nothing is known of its place, so it keeps its indentation */
    struct Piece *drawing; /* the keyword of the `iff` header that it is in */
    Group *group;          /* the innermost that holds it */

    struct Piece *line; /* the first token of its line; for a token or a directive */
    uint32_t gap;       /* the blanks before it: at the start of a line, the indentation */
    uint32_t column;
    uint32_t indentation; /* of its line */
} Piece;

struct Group {
    MarkKind kind;
    Piece *first, *last;
    Group *outer;
    LIST(Group *) statements; /* those directly in it */
};

typedef struct Page Page;

struct Page {
    Arena *arena;
    const Source *source;
    Dialect dialect;
    bool counts_lines; /* the program uses `__LINE__`, so every line must keep its number */
    LIST(Piece) pieces;
    LIST(Group *) groups; /* each before those in it; the first is the whole file */

    /* The length of the token that a text starts with. */
    size_t (*token_length)(const Page *page, const char *text);
    void *vocabulary;
};

/* Each fills in an empty page, or is false if the source does not parse in its dialect. With
 * `*is_meant`, the file is standard for all that. */
bool read_standard_page(Page *page, Sources *sources, uint32_t index,
                        const FrontendOptions *options, bool *is_meant);
bool read_classic_page(Page *page, Sources *sources, uint32_t index);

/* page.c */

/* Adds the comments up to `piece`, and then that. */
void page_add(Page *page, Piece piece);

/* Adds the last comments, and makes the groups. */
void page_finish(Page *page, const Sources *sources, Marks marks);

/* The column after a stretch of the text that starts at `column`. */
uint32_t page_column_after(const Page *page, uint32_t column, uint32_t begin, uint32_t end);

static inline Piece *page_end(const Page *page)
{
    return page->pieces.items + page->pieces.count;
}

static inline bool starts_line(const Piece *piece)
{
    return piece->line == piece;
}

/* breaks.c: each adds line ends. The second needs columns, and tells whether it added any. */
void break_blocks(Page *page);
bool break_long_lines(Page *page);

/* columns.c: each settles gaps. The first does those within lines, the second those at the starts
 * of lines, and the last those before the comments that end lines. */
void space_tokens(Page *page);
void indent_lines(Page *page);
void align_comments(Page *page);

#endif
