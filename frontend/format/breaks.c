/* Where statements start lines. Line ends are only ever added, and each rule holds once it has
 * been applied, so a second pass finds nothing to do.
 *
 * A *block* is the statements of a group from its head, or a divider, to the next divider.
 *  - A block stays on the line of its head or divider only if both fit on that one line.
 *  - A statement of several lines shares none with another, except with its label.
 *  - In a group of several lines, each divider starts one.
 *  - A line that is too wide is broken before its outermost statements. */
#include "frontend/format/page.h"

static void find_lines(const Page *page)
{
    Piece *line = NULL;
    for (Piece *piece = page->pieces.items; piece < page_end(page); piece++) {
        if (piece->breaks)
            line = NULL;
        if (!line && piece->kind != PIECE_COMMENT)
            line = piece;
        piece->line = line;
    }
}

static bool break_before(Piece *piece)
{
    if (starts_line(piece) || piece->breaks || piece->is_fixed)
        return false;
    piece->breaks = 1;
    return true;
}

static bool is_on_one_line(const Piece *first, const Piece *last)
{
    return last->line <= first;
}

static Piece *token_after(Piece *piece, const Piece *limit)
{
    do
        piece++;
    while (piece < limit && piece->kind != PIECE_TOKEN);
    return piece;
}

static bool is_label(const Page *page, const Group *statement)
{
    return page->source->text[statement->last->begin] == ':';
}

/* Whether a block that starts with `first` is on the line of its group's head or of a divider. */
static bool is_beside_head(const Group *group, const Piece *first)
{
    const Piece *line = first->line;
    return line <= group->first || (line->group == group && line->duty != DUTY_PLAIN);
}

static bool break_block(const Page *page, const Group *group, Group **first, Group **last)
{
    Piece *start = (*first)->first;
    bool is_changed = false;
    if (group->outer && !(is_on_one_line(start, (*last)->last) && is_beside_head(group, start)))
        is_changed = break_before(start);
    for (Group **at = first; at < last; at++) {
        if (!is_on_one_line(at[0]->first, at[0]->last) ||
            (!is_on_one_line(at[1]->first, at[1]->last) && !is_label(page, at[0])))
            is_changed |= break_before(at[1]->first);
    }
    return is_changed;
}

static bool break_group(const Page *page, const Group *group)
{
    if (group->kind == MARK_BRACKETS || is_on_one_line(group->first, group->last))
        return false;
    bool is_changed = false;
    Group **first = group->statements.items, **end = first + group->statements.count;
    for (Group **last = first; last < end; last++) {
        Piece *next = token_after((*last)->last, group->last);
        if (last + 1 < end && last[1]->first == next)
            continue;
        is_changed |= break_block(page, group, first, last);
        if (next <= group->last && (next->duty == DUTY_DIVIDES || next->duty == DUTY_ENDS))
            is_changed |= break_before(next);
        first = last + 1;
    }
    return is_changed;
}

void break_blocks(Page *page)
{
    find_lines(page);
    for (bool is_changed = !page->counts_lines; is_changed;) {
        is_changed = false;
        FOR_EACH (group, page->groups)
            is_changed |= break_group(page, group);
        find_lines(page);
    }
}

static uint32_t depth_of(const Group *group)
{
    uint32_t depth = 0;
    for (; group->outer; group = group->outer)
        depth++;
    return depth;
}

/* How deep the statement lies that a line could be broken before at this piece. */
static uint32_t depth_of_break(const Piece *piece)
{
    const Group *group = piece->group;
    while (group->outer && group->first == piece && group->kind != MARK_STATEMENT)
        group = group->outer;
    bool may_break = group->outer && group->first == piece && group->outer->kind != MARK_BRACKETS &&
                     !starts_line(piece) && !piece->is_fixed && piece->duty != DUTY_SEMICOLON;
    return may_break ? depth_of(group) : UINT32_MAX;
}

static bool is_too_wide(const Page *page, const Piece *first, const Piece *end)
{
    for (const Piece *piece = first; piece < end; piece++) {
        if (piece->kind == PIECE_TOKEN &&
            page_column_after(page, piece->column, piece->begin, piece->end) > WIDEST_LINE)
            return true;
    }
    return false;
}

static bool break_line(Piece *first, const Piece *end)
{
    uint32_t outermost = UINT32_MAX;
    for (const Piece *piece = first; piece < end; piece++) {
        uint32_t depth = depth_of_break(piece);
        outermost = depth < outermost ? depth : outermost;
    }
    bool is_changed = false;
    for (Piece *piece = first; piece < end && outermost != UINT32_MAX; piece++)
        is_changed |= depth_of_break(piece) == outermost && break_before(piece);
    return is_changed;
}

bool break_long_lines(Page *page)
{
    if (page->counts_lines)
        return false;
    bool is_changed = false;
    for (Piece *first = page->pieces.items, *end; first < page_end(page); first = end) {
        for (end = first + 1; end < page_end(page) && !end->breaks;)
            end++;
        is_changed |= is_too_wide(page, first, end) && break_line(first, end);
    }
    return is_changed;
}
