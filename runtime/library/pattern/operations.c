/* What programs do with patterns: subscripts, `mark`, `sub`, `split` and their kin. */
#include "runtime/arch/byte_match.h"
#include "runtime/library/arguments.h"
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

enum { ANY_WHITE_SPACE = -1 };

static inline unsigned separators_in(const uint8_t *bytes, int separator)
{
    return separator != ANY_WHITE_SPACE
               ? setl_match_bytes(bytes, (unsigned)separator)
               : setl_match_bytes(bytes, ' ') | setl_match_byte_range(bytes, '\t', '\r' - '\t' + 1);
}

/* A bit for each separator among the next bytes from `at`. */
static inline unsigned separators_from(Value string, const StringView *text, size_t at,
                                       int separator)
{
    const uint8_t *bytes = (const uint8_t *)text->bytes;
    size_t left = text->length - at;
    if (left >= MATCHED_BYTES)
        return separators_in(bytes + at, separator);
    if (at)
        return separators_in(bytes + text->length - MATCHED_BYTES, separator) >>
               (MATCHED_BYTES - left);
    typedef uint64_t TwoWords __attribute__((vector_size(MATCHED_BYTES)));
    TwoWords all = {__builtin_bswap64(setl_text_at(string, 0)),
                    left > 8 ? __builtin_bswap64(setl_text_at(string, 8)) : 0};
    return separators_in((const uint8_t *)&all, separator) & ((1U << left) - 1);
}

static inline unsigned members_from(const StringView *text, size_t at, const Positions *class)
{
    size_t count = text->length - at < MATCHED_BYTES ? text->length - at : MATCHED_BYTES;
    unsigned hits = 0;
    while (count--)
        hits = 2 * hits + (class[(uint8_t)text->bytes[at + count]] & 1);
    return hits;
}

/* At the members of `class`, or at `separator` if that is NULL. A run of them that counts as one
 * leaves no empty fields. */
__attribute__((always_inline)) static inline Value
split_at_bytes(Value string, int separator, const Positions *class, bool merges_runs)
{
    StringView text;
    setl_need_string("split", 0, string, &text);
    Value fields = setl_tuple_new(FIELDS_EXPECTED);
    size_t begin = 0, least = merges_runs;
    for (size_t at = 0; at < text.length; at += MATCHED_BYTES)
        for (unsigned hits = class ? members_from(&text, at, class)
                                   : separators_from(string, &text, at, separator);
             hits; hits &= hits - 1) {
            size_t end = at + (unsigned)__builtin_ctz(hits);
            if (end - begin >= least)
                fields = setl_tuple_push(fields, setl_substring(string, begin, end - begin));
            begin = end + 1;
        }
    if (text.length && text.length - begin >= least)
        fields = setl_tuple_push(fields, setl_substring(string, begin, text.length - begin));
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
        return split_at_bytes(string, ANY_WHITE_SPACE, NULL, true);
    Search search;
    setl_search_start_repeated(&search, "split", string, pattern);
    const Pattern *separator = &search.first.pattern;
    if (setl_is_short_string(pattern) && !separator->regex && separator->text.length == 1)
        return split_at_bytes(string, (uint8_t)separator->text.bytes[0], NULL, false);
    bool is_run;
    const Positions *class = setl_pattern_class(separator, &is_run);
    if (class)
        return split_at_bytes(string, 0, class, is_run);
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
