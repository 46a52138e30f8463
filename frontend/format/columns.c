/* The blanks before each piece: between tokens, at the start of a line, and before a comment. */
#include "frontend/format/page.h"

enum { GAP_BEFORE_COMMENT = 2 };

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static uint32_t column_after(const Page *page, const Piece *piece)
{
    return page_column_after(page, piece->column, piece->begin, piece->end);
}

static bool opens_line(const Page *page, const Piece *piece)
{
    return piece->breaks || piece == page->pieces.items;
}

static bool ends_line(const Page *page, const Piece *piece)
{
    return piece + 1 == page_end(page) || piece[1].breaks;
}

/* As the signs of `- -x` would. */
static bool would_merge(const Page *page, const Piece *right)
{
    const Piece *left = right - 1;
    const char *text = page->source->text;
    int length = (int)(left->end - left->begin);
    const char *joined = arena_format(page->arena, "%.*s%.*s", length, text + left->begin,
                                      (int)(right->end - right->begin), text + right->begin);
    return left->kind == PIECE_TOKEN && left->end != right->begin &&
           page->token_length(page, joined) != (size_t)length;
}

static uint32_t gap_before(const Page *page, const Piece *piece)
{
    if (piece->is_fixed)
        return piece->old_gap;
    if (piece->kind == PIECE_COMMENT && ends_line(page, piece))
        return GAP_BEFORE_COMMENT;
    if (piece->follows || piece[-1].leads)
        return piece->old_gap && would_merge(page, piece);
    return !piece->is_as_written || piece->old_gap;
}

void space_tokens(Page *page)
{
    for (Piece *piece = page->pieces.items; piece < page_end(page); piece++) {
        if (!opens_line(page, piece))
            piece->gap = gap_before(page, piece);
    }
}

/* Indentation */

static const Piece *token_from(const Page *page, const Piece *piece)
{
    while (piece < page_end(page) && piece->kind != PIECE_TOKEN)
        piece++;
    return piece < page_end(page) ? piece : NULL;
}

/* A bracket that ends its line indents by a level, and any other to just after itself. */
static bool hangs(const Page *page, const Group *brackets)
{
    return starts_line(token_from(page, brackets->first + 1));
}

/* Where a line goes that divides or closes a group. */
static uint32_t margin_of(const Page *page, const Group *group)
{
    bool is_aligned =
        group->kind == MARK_CHOICE || (group->kind == MARK_BRACKETS && !hangs(page, group));
    return is_aligned ? group->first->column : group->first->indentation;
}

/* Where a line goes that is inside a group. */
static uint32_t inside_of(const Page *page, const Group *group)
{
    if (!group->outer)
        return 0;
    if (group->kind == MARK_BRACKETS && !hangs(page, group))
        return column_after(page, group->first);
    return margin_of(page, group) + LEVEL;
}

/* The group that a line goes on with, when it starts with this token. */
static const Group *group_around(const Piece *token)
{
    const Group *group = token->group;
    while (group->outer && group->first == token)
        group = group->outer;
    return group;
}

static bool starts_statement(const Piece *token)
{
    for (const Group *group = token->group; group->outer && group->first == token;
         group = group->outer) {
        if (group->kind == MARK_STATEMENT || group->kind == MARK_CLAUSE)
            return true;
    }
    return false;
}

/* A `;` after another closes a classic scope. */
static bool divides(const Piece *token)
{
    const Group *group = token->group;
    if (!group->outer || group->first == token)
        return false;
    if (group->kind == MARK_BRACKETS)
        return token == group->last;
    if (token->duty == DUTY_SEMICOLON)
        return group->statements.count;
    return token->duty != DUTY_PLAIN;
}

static uint32_t place_token(const Page *page, const Piece *token)
{
    const Group *group = group_around(token);
    if (starts_statement(token))
        return inside_of(page, group);
    if (token->is_unparsed)
        return token->old_column;
    if (divides(token))
        return margin_of(page, group);
    /* The rest of a head goes two levels in, to stand apart from the body. */
    bool is_head = group->outer && group->kind == MARK_STATEMENT && group->statements.count;
    return inside_of(page, group) + (is_head ? LEVEL : 0);
}

/* A comment goes with the token after it. But before an `end` it is a part of the body, and so it
 * is before an `else` if it was further in. */
static uint32_t place_comment(const Page *page, const Piece *comment, const Piece *token)
{
    if (!token)
        return 0;
    bool is_in_body = divides(token) && !token->is_unparsed &&
                      (token->duty != DUTY_DIVIDES || comment->old_column > token->old_column);
    if (token->is_unparsed && !starts_statement(token))
        return comment->old_column;
    return is_in_body ? inside_of(page, token->group) : place_token(page, token);
}

/* A drawing moves with its keyword. If that would push a row out on the left, the tree moves by
 * less, and the blanks after the keyword make up for it. */
static int64_t shift_of_drawing(const Page *page, const Piece *keyword)
{
    int64_t shift = (int64_t)keyword->column - keyword->old_column;
    for (const Piece *row = keyword + 1; row < page_end(page) && row->drawing == keyword; row++) {
        if (row->breaks && row->old_column + shift < keyword->indentation)
            shift = (int64_t)keyword->indentation - row->old_column;
    }
    return shift;
}

static uint32_t place_line(const Page *page, const Piece *first, const Piece *token)
{
    if (first->kind == PIECE_DIRECTIVE)
        return first->old_column;
    const Piece *piece = first;
    while (piece != token && !ends_line(page, piece))
        piece++;
    return piece == token ? place_token(page, token) : place_comment(page, first, token);
}

void indent_lines(Page *page)
{
    const Piece *token = NULL; /* the next, or this one */
    int64_t shift = 0;
    for (Piece *piece = page->pieces.items; piece < page_end(page); piece++) {
        if (piece == page->pieces.items || (token && token < piece))
            token = token_from(page, piece);
        bool is_first = opens_line(page, piece), is_root = piece->drawing == piece - 1;
        uint32_t start = is_first ? 0 : column_after(page, piece - 1);
        if (is_root)
            shift = shift_of_drawing(page, piece->drawing);
        if (piece->drawing && (is_first || is_root))
            piece->gap = piece->old_column + shift - start;
        else if (is_first)
            piece->gap = place_line(page, piece, token);
        piece->column = start + piece->gap;
        piece->indentation = is_first ? piece->column : piece[-1].indentation;
    }
}

/* Comments that end lines */

static bool is_trailing(const Page *page, const Piece *piece)
{
    return piece->kind == PIECE_COMMENT && piece->line && !piece->drawing && ends_line(page, piece);
}

/* The end of the lines from that of `first` on, as long as each is or ends in a comment. */
static Piece *end_of_run(const Page *page, Piece *first)
{
    Piece *piece = first + 1;
    for (; piece < page_end(page) && piece->breaks < 2; piece++) {
        if (ends_line(page, piece) && piece->kind != PIECE_COMMENT)
            break;
    }
    return piece;
}

/* A comment on a line of its own, just under one that ended the line before, goes on with it. */
static void align_run(const Page *page, Piece *first, const Piece *end)
{
    uint32_t column = 0;
    for (const Piece *piece = first; piece < end; piece++)
        column = is_trailing(page, piece) ? larger(column, piece->column) : column;
    bool goes_on = false;
    for (Piece *piece = first; piece < end; piece++) {
        goes_on = is_trailing(page, piece) ||
                  (goes_on && piece->kind == PIECE_COMMENT && ends_line(page, piece) &&
                   !piece->drawing && piece->old_column == piece[-1].old_column);
        if (goes_on)
            piece->gap += column - piece->column;
    }
}

void align_comments(Page *page)
{
    for (Piece *piece = page->pieces.items; piece < page_end(page);) {
        Piece *end = is_trailing(page, piece) ? end_of_run(page, piece) : piece + 1;
        align_run(page, piece, end);
        piece = end;
    }
}
