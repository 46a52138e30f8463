/* What programs do with patterns: subscripts, `mark`, `sub`, `split` and their kin. */
#include "runtime/library/arguments.h"
#include "runtime/library/ascii.h"
#include "runtime/library/library.h"
#include "runtime/library/pattern/search.h"
#include "runtime/operators/hooks.h"

enum { FIELDS_EXPECTED = 6 };

static Value first_found_text(Search *search)
{
    return setl_search_first(search) ? setl_search_found_text(search) : SETL_OM;
}

Value setl_pattern_apply(Value string, Value pattern)
{
    Search search;
    setl_search_start(&search, "a subscript", string, pattern);
    return first_found_text(&search);
}

Value setl_pattern_slice(Value string, Value from, Value to)
{
    Search search;
    setl_search_start_slice(&search, string, from, to);
    return first_found_text(&search);
}

/* Consumes `string`, which is what was searched. Blanks fill the gap before an index past its end.
 */
static Value replace_found(Value string, const Search *search, const StringView *replacement)
{
    size_t length = search->text.length;
    size_t begin = search->found.begin < length ? search->found.begin : length;
    size_t end = search->found.end < length ? search->found.end : length;
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_pad(&draft, (int64_t)(search->found.begin - begin));
    setl_search_expand(search, replacement, &draft);
    Value expansion = setl_draft_finish(&draft);
    string = setl_string_splice(string, begin, end - begin, expansion);
    setl_release(expansion);
    return string;
}

static Value store(Value string, Search *search, Value replacement)
{
    StringView text;
    setl_string_view(replacement, &text);
    return setl_search_first(search) ? replace_found(string, search, &text) : string;
}

Value setl_pattern_store(Value string, Value pattern, Value replacement)
{
    Search search;
    setl_search_start(&search, "a subscript", string, pattern);
    return store(string, &search, replacement);
}

Value setl_pattern_store_slice(Value string, Value from, Value to, Value replacement)
{
    Search search;
    setl_search_start_slice(&search, string, from, to);
    return store(string, &search, replacement);
}

static Value found_indices(const Search *search)
{
    return setl_pair(setl_small((int64_t)search->found.begin + 1),
                     setl_small((int64_t)search->found.end));
}

Value setl_mark(Value string, Value pattern)
{
    Search search;
    setl_search_start(&search, "mark", string, pattern);
    return setl_search_first(&search) ? found_indices(&search) : SETL_OM;
}

Value setl_gmark(Value string, Value pattern)
{
    Search search;
    setl_search_start_repeated(&search, "gmark", string, pattern);
    Value marks = setl_tuple_new(FIELDS_EXPECTED);
    while (setl_search_next(&search, "gmark"))
        marks = setl_tuple_push(marks, found_indices(&search));
    return marks;
}

static void need_replacement(const char *who, Value replacement, StringView *text)
{
    setl_need_string(who, 2, replacement == SETL_ABSENT ? SETL_EMPTY_STRING : replacement, text);
}

Value setl_sub(Value *subject, Value pattern, Value replacement)
{
    Search search;
    setl_search_start(&search, "sub", *subject, pattern);
    StringView text;
    need_replacement("sub", replacement, &text);
    Value replaced = first_found_text(&search);
    if (replaced != SETL_OM)
        *subject = replace_found(*subject, &search, &text);
    return replaced;
}

Value setl_gsub(Value *subject, Value pattern, Value replacement)
{
    Search search;
    setl_search_start_repeated(&search, "gsub", *subject, pattern);
    StringView text;
    need_replacement("gsub", replacement, &text);
    Value replaced = setl_tuple_new(FIELDS_EXPECTED);
    Draft draft;
    setl_draft_start(&draft);
    size_t copied = 0;
    for (; setl_search_next(&search, "gsub"); copied = search.found.end) {
        replaced = setl_tuple_push(replaced, setl_search_found_text(&search));
        setl_draft_add(&draft, search.text.bytes + copied, search.found.begin - copied);
        setl_search_expand(&search, &text, &draft);
    }
    if (copied) {
        setl_draft_add(&draft, search.text.bytes + copied, search.text.length - copied);
        Value old = *subject;
        *subject = setl_draft_finish(&draft);
        setl_release(old);
    }
    return replaced;
}

static Value split_at_white_space(Value string)
{
    StringView text;
    setl_need_string("split", 0, string, &text);
    Value fields = setl_tuple_new(FIELDS_EXPECTED);
    for (const char *next = text.bytes, *end = next + text.length; next < end; next++) {
        const char *field = next;
        while (next < end && !ascii_is_space(*next))
            next++;
        if (next > field)
            fields = setl_tuple_push(fields, setl_string(field, (size_t)(next - field)));
        if (next == end)
            break;
    }
    return fields;
}

/* `split` imagines a separator beyond each end of the string. This says whether that one and the
 * one just found would be a single match, as they are for ',+', and so leave no field between. */
static bool separators_merge(const Search *search)
{
    if (!search->first.pattern.regex)
        return false;
    Draft draft;
    setl_draft_start(&draft);
    for (int copy = 0; copy < 2; copy++)
        setl_draft_add(&draft, search->text.bytes + search->found.begin,
                       search->found.end - search->found.begin);
    StringView both = {.bytes = draft.bytes, .length = draft.length};
    Extent match;
    bool merge =
        setl_pattern_search(&search->first.pattern, &both, 0, &match) && match.end == both.length;
    setl_draft_discard(&draft);
    return merge;
}

Value setl_split(Value string, Value pattern)
{
    if (pattern == SETL_ABSENT)
        return split_at_white_space(string);
    Search search;
    setl_search_start_repeated(&search, "split", string, pattern);
    const char *bytes = search.text.bytes;
    size_t begin = 0, length = search.text.length;
    Value fields = setl_tuple_new(FIELDS_EXPECTED);
    for (; setl_search_next(&search, "split"); begin = search.found.end)
        if (search.found.begin || !separators_merge(&search))
            fields =
                setl_tuple_push(fields, setl_string(bytes + begin, search.found.begin - begin));
    if (begin < length || (length && !separators_merge(&search)))
        fields = setl_tuple_push(fields, setl_string(bytes + begin, length - begin));
    return fields;
}
