/* Cuts a source into pieces, given its tokens, and applies the parser's marks to them. */
#include "frontend/format/page.h"

#include <stdlib.h>
#include <string.h>

enum { TAB_STOP = 8, CONTROL_Z = 0x1a };

uint32_t page_column_after(const Page *page, uint32_t column, uint32_t begin, uint32_t end)
{
    const char *text = page->source->text;
    for (uint32_t at = begin; at < end; at += source_character_length(text + at)) {
        if (text[at] == '\n')
            column = 0;
        else
            column += text[at] == '\t' ? TAB_STOP - column % TAB_STOP : 1;
    }
    return column;
}

static uint32_t end_of_last(const Page *page)
{
    return page->pieces.count ? page_end(page)[-1].end : 0;
}

static void append(Page *page, Piece piece)
{
    uint32_t column = 0, from = end_of_last(page);
    if (page->pieces.count)
        column =
            page_column_after(page, page_end(page)[-1].old_column, page_end(page)[-1].begin, from);
    for (uint32_t at = from; at < piece.begin; at++)
        piece.breaks += page->source->text[at] == '\n';
    piece.old_column = page_column_after(page, column, from, piece.begin);
    piece.old_gap = piece.breaks ? piece.old_column : piece.old_column - column;
    PUSH(page->arena, page->pieces, piece);
}

/* Whatever the lexer has skipped and is no blank: a comment, or a `\` that joins two lines. */
static uint32_t end_of_comment(const Page *page, uint32_t begin)
{
    const char *text = page->source->text, *at = text + begin;
    size_t rest = page->source->length - begin;
    if (at[0] == '/' && at[1] == '*')
        return (const char *)memmem(at + 2, rest - 2, "*/", 2) + 2 - text;
    /* A Ctrl-Z must not come to end the file, where it would be dropped. */
    const char *end = memchr(at, '\n', rest);
    while ((end[-1] == ' ' || end[-1] == '\t') && end[-2] != CONTROL_Z)
        end--;
    return end - text;
}

static void add_comments(Page *page, uint32_t end)
{
    for (uint32_t at = end_of_last(page); at < end;) {
        size_t blank = source_blank_length(page->source->text + at);
        if (!blank)
            append(page, (Piece){PIECE_COMMENT, .begin = at, .end = end_of_comment(page, at)});
        at = blank ? at + blank : end_of_last(page);
    }
}

void page_add(Page *page, Piece piece)
{
    add_comments(page, piece.begin);
    append(page, piece);
}

/* The last piece that begins at or before an offset. */
static Piece *piece_at(const Page *page, uint32_t offset)
{
    uint32_t low = 0, high = page->pieces.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(page->pieces.items[middle].begin <= offset ? &low : &high) = middle;
    }
    return page->pieces.items + low;
}

static void settle_blanks(MarkKind kind, Piece *first, Piece *last)
{
    for (Piece *piece = first; piece <= last; piece++) {
        bool is_token = piece->kind == PIECE_TOKEN;
        piece->leads |= kind == MARK_LEADING && is_token;
        piece->follows |= kind == MARK_FOLLOWING && is_token;
        piece->is_as_written |= kind == MARK_AS_WRITTEN && piece > first;
        /* Of two drawings, the outer is marked last. */
        if (kind == MARK_DRAWING && piece > first) {
            piece->drawing = first;
            piece->is_fixed = true;
        }
    }
}

static void apply_mark(Page *page, Mark mark)
{
    Piece *first = piece_at(page, mark.first.begin);
    Piece *last = piece_at(page, mark.last.end - (mark.last.end > mark.last.begin));
    if (first > last || first->kind != PIECE_TOKEN)
        return;
    if (mark.kind >= MARK_DRAWING) {
        settle_blanks(mark.kind, first, last);
        return;
    }
    if (mark.kind == MARK_BRACKETS)
        first->leads = last->follows = true;
    Group *group = NEW(page->arena, Group);
    *group = (Group){mark.kind, first, last, NULL, {0}};
    PUSH(page->arena, page->groups, group);
}

static int compare_groups(const void *a, const void *b)
{
    const Group *left = *(Group *const *)a, *right = *(Group *const *)b;
    if (left->first != right->first)
        return left->first < right->first ? -1 : 1;
    if (left->last != right->last)
        return left->last > right->last ? -1 : 1;
    return (int)left->kind - (int)right->kind;
}

/* Macros can make groups overlap or coincide. One that overlaps is cut short. */
static Group *enter_group(Page *page, Group *outer, Group *group)
{
    group->outer = outer;
    group->last = group->last < outer->last ? group->last : outer->last;
    if (group->kind == MARK_STATEMENT)
        PUSH(page->arena, outer->statements, group);
    return group;
}

static void nest_groups(Page *page)
{
    Group **groups = page->groups.items, *open = groups[0];
    qsort((void *)(groups + 1), page->groups.count - 1, sizeof *groups, compare_groups);
    uint32_t next = 1;
    for (Piece *piece = page->pieces.items; piece < page_end(page); piece++) {
        while (piece > open->last)
            open = open->outer;
        for (; next < page->groups.count && groups[next]->first == piece; next++)
            open = enter_group(page, open, groups[next]);
        piece->group = open;
    }
}

void page_finish(Page *page, const Sources *sources, Marks marks)
{
    add_comments(page, page->source->length);
    if (!page->pieces.count)
        return;
    Group *whole = NEW(page->arena, Group);
    *whole = (Group){MARK_STATEMENT, page->pieces.items, page_end(page) - 1, NULL, {0}};
    PUSH(page->arena, page->groups, whole);

    /* A `#line` starts another source with the same text, and an `#include` one with its own. */
    const char *text = page->source->text;
    FOR_EACH (mark, marks) {
        if (sources->all.items[mark.first.source]->text == text &&
            sources->all.items[mark.last.source]->text == text)
            apply_mark(page, mark);
    }
    nest_groups(page);
}
