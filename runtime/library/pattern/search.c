/* Searches between bounds, and the expansion of replacements. */
#include "runtime/library/pattern/search.h"

#include "runtime/library/arguments.h"
#include "runtime/library/ascii.h"

static void set_bound(Bound *bound, const char *who, int index, Value v, int64_t least)
{
    if (setl_holds_string(v)) {
        bound->kind = BOUND_PATTERN;
        setl_pattern_prepare(&bound->pattern, v, index);
    } else if (setl_kind(v) == KIND_INTEGER) {
        bound->kind = BOUND_INDEX;
        bound->index = (size_t)setl_need_between(who, index, v, least, SMALL_MAX);
    } else {
        setl_fault_operand(index, v, "%s needs a pattern or an index", who);
    }
}

void setl_search_start(Search *search, const char *who, Value subject, Value what)
{
    setl_need_string(who, 0, subject, &search->text);
    search->found = (Extent){0, 0};
    if (setl_kind(what) == KIND_TUPLE) {
        TupleView pair;
        setl_tuple_view(what, &pair);
        if (pair.length != 2 || pair.items[0] == SETL_OM)
            setl_fault_operand(1, what, "%s needs a pattern or a pair of them", who);
        set_bound(&search->first, who, 1, pair.items[0], 1);
        set_bound(&search->last, who, 1, pair.items[1], 0);
        return;
    }
    set_bound(&search->first, who, 1, what, 1);
    search->last.kind = BOUND_NONE;
    if (search->first.kind == BOUND_INDEX) {
        size_t index = search->first.index;
        search->last.kind = BOUND_INDEX;
        search->last.index = index <= search->text.length ? index : 0;
    }
}

void setl_search_start_slice(Search *search, Value subject, Value first, Value last)
{
    setl_string_view(subject, &search->text);
    Value end = setl_small((int64_t)search->text.length);
    set_bound(&search->first, "a slice", 1, first == SETL_ABSENT ? setl_small(1) : first, 1);
    set_bound(&search->last, "a slice", 2, last == SETL_ABSENT ? end : last, 0);
}

void setl_search_start_repeated(Search *search, const char *who, Value subject, Value what)
{
    setl_search_start(search, who, subject, what);
    if (search->first.kind == BOUND_INDEX || search->last.kind == BOUND_INDEX)
        setl_fault_operand(1, what, "%s needs a pattern or a pair of them, with no index", who);
}

/* An index stands for the empty stretch at `offset`. */
static bool find_bound(Bound *bound, const StringView *text, size_t from, size_t offset)
{
    bound->from = from;
    if (bound->kind == BOUND_PATTERN)
        return from <= text->length &&
               setl_pattern_search(&bound->pattern, text, from, &bound->found);
    bound->found = (Extent){offset, offset};
    return true;
}

static bool search_from(Search *search, size_t from)
{
    Bound *first = &search->first, *last = &search->last;
    if (!find_bound(first, &search->text, from, first->kind == BOUND_INDEX ? first->index - 1 : 0))
        return false;
    Extent found = first->found;
    if (last->kind != BOUND_NONE) {
        if (!find_bound(last, &search->text, found.end,
                        last->kind == BOUND_INDEX ? last->index : 0))
            return false;
        found.end = last->found.end > found.begin ? last->found.end : found.begin;
    }
    search->found = found;
    return true;
}

bool setl_search_first(Search *search)
{
    return search_from(search, 0);
}

bool setl_search_next(Search *search, const char *who)
{
    if (search->found.end == search->text.length || !search_from(search, search->found.end))
        return false;
    if (search->found.begin == search->found.end)
        setl_fault("the pattern given to %s matches the empty string, so it would never end", who);
    return true;
}

static Extent clipped(const Search *search, Extent extent)
{
    size_t end = extent.end < search->text.length ? extent.end : search->text.length;
    return (Extent){extent.begin < end ? extent.begin : end, end};
}

Value setl_search_found_text(const Search *search)
{
    Extent found = clipped(search, search->found);
    return setl_string(search->text.bytes + found.begin, found.end - found.begin);
}

static void add_extent(Draft *draft, const Search *search, Extent extent)
{
    extent = clipped(search, extent);
    setl_draft_add(draft, search->text.bytes + extent.begin, extent.end - extent.begin);
}

/* Groups are numbered through the first bound and on into the last. */
static void find_groups(const Search *search, Extent *groups)
{
    const Bound *bounds[] = {&search->first, &search->last};
    size_t count = 0;
    for (size_t i = 0; i < 2; i++)
        if (bounds[i]->kind == BOUND_PATTERN)
            count += setl_pattern_groups(&bounds[i]->pattern, &search->text, bounds[i]->from,
                                         bounds[i]->found, groups + count, GROUPS_MAX - count);
    memset(groups + count, 0, (GROUPS_MAX - count) * sizeof *groups);
}

void setl_search_expand(const Search *search, const StringView *replacement, Draft *draft)
{
    bool has_pattern = search->first.kind == BOUND_PATTERN || search->last.kind == BOUND_PATTERN;
    if (!has_pattern || setl_magic() == SETL_FALSE) {
        setl_draft_add(draft, replacement->bytes, replacement->length);
        return;
    }
    Extent groups[GROUPS_MAX];
    bool has_groups = false;
    for (const char *next = replacement->bytes, *end = next + replacement->length; next < end;) {
        bool escaped = *next == '\\';
        next += escaped;
        if (next == end)
            break;
        char c = *next++;
        if (c == (escaped ? '0' : '&')) {
            add_extent(draft, search, search->found);
        } else if (escaped && ascii_is_digit(c)) {
            if (!has_groups)
                find_groups(search, groups);
            has_groups = true;
            add_extent(draft, search, groups[c - '1']);
        } else if (escaped && c == '-' && search->last.kind != BOUND_NONE) {
            add_extent(draft, search, (Extent){search->first.found.end, search->last.found.begin});
        } else {
            setl_draft_add_byte(draft, c);
        }
    }
}
