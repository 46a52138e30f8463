/* Patterns, each searched for in the cheapest way that suits it: as plain text, by an automaton,
 * or by the C library. Compiled patterns are cached by their text. */
#include "runtime/library/pattern/pattern.h"

#include <limits.h>
#include <regex.h>
#include <stdlib.h>

#include "runtime/library/arguments.h"
#include "runtime/value/compare.h"
#include "runtime/value/watch.h"

struct Regex {
    bool has_automaton;
    bool is_compiled; /* by the C library, which is put off until it is needed */
    Automaton automaton;
    regex_t compiled;
    size_t length;
    char text[];
};

enum { CACHE_ROWS = 64, CACHE_WAYS = 4 };

/* Each row has the pattern that was used last in front. */
static Regex *cache[CACHE_ROWS][CACHE_WAYS];
static bool magic = true;

Value setl_magic(void)
{
    return setl_boolean(magic);
}

Value setl_set_magic(Value setting)
{
    Value old = setl_magic();
    magic = setl_need_boolean("magic", 0, setting);
    if (setting != old)
        setl_drop_all_indexes();
    return old;
}

static bool is_plain(const StringView *text)
{
    static const bool special[256] = {
        ['.'] = true, ['['] = true, ['('] = true, ['*'] = true, ['+'] = true,  ['?'] = true,
        ['{'] = true, ['|'] = true, ['^'] = true, ['$'] = true, ['\\'] = true,
    };
    for (size_t i = 0; i < text->length; i++)
        if (special[(unsigned char)text->bytes[i]])
            return false;
    return true;
}

static void regex_free(Regex *regex)
{
    if (regex && regex->is_compiled)
        regfree(&regex->compiled);
    free(regex);
}

/* Gives the C library's code for what is wrong, or 0. */
static int compile(Regex *regex)
{
    int error = regcomp(&regex->compiled, regex->text, REG_EXTENDED);
    regex->is_compiled = !error;
    regex->compiled.regs_allocated = REGS_FIXED;
    return error;
}

static Regex *regex_new(const StringView *text, Value source, int index)
{
    if (memchr(text->bytes, 0, text->length))
        setl_fault_operand(index, source, "a regular expression cannot hold a zero byte");
    Regex *regex = calloc(1, sizeof *regex + text->length + 1);
    if (!regex)
        setl_fault("out of memory");
    regex->length = text->length;
    memcpy(regex->text, text->bytes, text->length);
    regex->has_automaton = setl_automaton_build(&regex->automaton, regex->text);
    int error = regex->has_automaton && regex->automaton.is_exact ? 0 : compile(regex);
    if (error) {
        char reason[100];
        regerror(error, &regex->compiled, reason, sizeof reason);
        regex_free(regex);
        setl_fault_operand(index, source, "that is not a valid regular expression: %s", reason);
    }
    return regex;
}

static bool is_regex_for(const Regex *regex, const StringView *text)
{
    return regex && regex->length == text->length &&
           memcmp(regex->text, text->bytes, text->length) == 0;
}

static Regex *cached_regex(const StringView *text, Value source, int index)
{
    Regex **row = cache[(setl_hash(source) >> 32) % CACHE_ROWS];
    size_t way = 0;
    while (way < CACHE_WAYS && !is_regex_for(row[way], text))
        way++;
    Regex *regex = way < CACHE_WAYS ? row[way] : regex_new(text, source, index);
    if (way == CACHE_WAYS)
        regex_free(row[--way]);
    for (; way; way--)
        row[way] = row[way - 1];
    return row[0] = regex;
}

void setl_pattern_prepare(Pattern *pattern, Value source, int index)
{
    setl_string_view(source, &pattern->text);
    bool is_regex = magic && !is_plain(&pattern->text);
    pattern->regex = is_regex ? cached_regex(&pattern->text, source, index) : NULL;
}

const Positions *setl_pattern_class(const Pattern *pattern, bool *is_run)
{
    if (!pattern->regex || !pattern->regex->has_automaton)
        return NULL;
    const Automaton *automaton = &pattern->regex->automaton;
    const Outline *outline = &automaton->outline;
    for (size_t at_end = 0; at_end < 2; at_end++)
        if (outline->first[at_end] != 1 || outline->last[at_end] != 1)
            return NULL;
    *is_run = automaton->follow[0];
    return automaton->is_exact && !outline->empty && automaton->follow[0] <= 1
               ? automaton->accepting
               : NULL;
}

static bool search_plain(const StringView *sought, const char *text, size_t length, Extent *match)
{
    const char *found = setl_find_bytes(text, length, sought->bytes, sought->length);
    if (found)
        *match = (Extent){(size_t)(found - text), (size_t)(found - text) + sought->length};
    return found;
}

/* Has the C library look for a match that begins in `starts` and ends by `stop`, and store the
 * match and its groups in `count` extents. Unlike regexec, re_search needs no closing zero. */
static bool search_compiled(Regex *regex, const char *text, size_t stop, Extent starts,
                            Extent *found, size_t count)
{
    enum { NO_MATCH = -1 };
    if (stop >= INT_MAX)
        setl_fault("the pattern '%s' cannot be used on a string of 2 GB or more", regex->text);
    regoff_t begins[GROUPS_MAX + 1], ends[GROUPS_MAX + 1];
    struct re_registers registers = {(unsigned)count, begins, ends};
    regoff_t at = re_search(&regex->compiled, text, (regoff_t)stop, (regoff_t)starts.begin,
                            (regoff_t)(starts.end - starts.begin), &registers);
    if (at < NO_MATCH)
        setl_fault("out of memory while matching the pattern '%s'", regex->text);
    for (size_t i = 0; i < count; i++) {
        bool took_part = at != NO_MATCH && begins[i] >= 0 && ends[i] >= begins[i];
        found[i] = took_part ? (Extent){(size_t)begins[i], (size_t)ends[i]} : (Extent){0, 0};
    }
    return at != NO_MATCH;
}

static bool search_regex(Regex *regex, const char *text, size_t length, Extent *match)
{
    size_t earliest = 0;
    if (regex->has_automaton) {
        bool found = setl_automaton_search(&regex->automaton, text, length, match);
        if (!found || regex->automaton.is_exact)
            return found;
        earliest = match->begin;
    }
    return search_compiled(regex, text, length, (Extent){earliest, length}, match, 1);
}

static Extent shifted(Extent extent, size_t offset)
{
    return (Extent){extent.begin + offset, extent.end + offset};
}

bool setl_pattern_search(const Pattern *pattern, const StringView *text, size_t from, Extent *match)
{
    const char *rest = text->bytes + from;
    size_t length = text->length - from;
    bool found = pattern->regex ? search_regex(pattern->regex, rest, length, match)
                                : search_plain(&pattern->text, rest, length, match);
    if (found)
        *match = shifted(*match, from);
    return found;
}

/* Stores the groups from `found[1]` on, and gives how many the pattern has. */
static size_t find_groups(Regex *regex, const char *text, size_t length, Extent match,
                          Extent *found)
{
    if (regex->has_automaton &&
        setl_automaton_groups(&regex->automaton, text, length, match, found + 1))
        return regex->automaton.group_count;
    if (!regex->is_compiled && compile(regex) != 0)
        setl_fault("out of memory while compiling the pattern '%s'", regex->text);
    search_compiled(regex, text, length, (Extent){match.begin, match.begin}, found, GROUPS_MAX + 1);
    return regex->compiled.re_nsub;
}

size_t setl_pattern_groups(const Pattern *pattern, const StringView *text, size_t from,
                           Extent match, Extent *groups, size_t most)
{
    if (!pattern->regex)
        return 0;
    Extent found[GROUPS_MAX + 1] = {0};
    size_t count = find_groups(pattern->regex, text->bytes + from, text->length - from,
                               (Extent){match.begin - from, match.end - from}, found);
    count = count < most ? count : most;
    for (size_t i = 0; i < count; i++)
        groups[i] = shifted(found[i + 1], from);
    return count;
}
