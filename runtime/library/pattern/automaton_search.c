/* Running a pattern's automaton over a text. */
#include "runtime/library/pattern/automaton.h"

typedef const unsigned char *Text;

static inline Positions successors(const Automaton *automaton, Positions state)
{
    Positions next = 0;
    for (; state; state &= state - 1)
        next |= automaton->follow[__builtin_ctzll(state)];
    return next;
}

/* Finds the longest match that begins at `begin`. */
static inline bool match_at(const Automaton *automaton, Text text, size_t length, size_t begin,
                            Extent *match)
{
    const Outline *outline = &automaton->outline;
    bool found = outline->empty & automaton_place(begin == 0, begin == length);
    size_t at = begin, end = begin;
    for (Positions expected = outline->first[begin == 0]; at < length;) {
        Positions state = expected & automaton->accepting[text[at]];
        if (!state)
            break;
        expected = successors(automaton, state);
        do
            at++;
        while (at < length && (expected & automaton->accepting[text[at]]) == state);
        if (state & outline->last[false] || (at == length && state & outline->last[true])) {
            found = true;
            end = at;
        }
    }
    *match = (Extent){begin, end};
    return found;
}

/* Follows all the attempts from `begin` on at once, until one succeeds or none is left, and says
 * where that was. This keeps a search that fails linear. */
static inline bool any_attempt_succeeds(const Automaton *automaton, Text text, size_t length,
                                        size_t begin, size_t *stop)
{
    const Outline *outline = &automaton->outline;
    Positions state = 0;
    size_t at = begin;
    do
        state = (successors(automaton, state) | outline->first[false]) &
                automaton->accepting[text[at++]];
    while (state && !(state & outline->last[false]) && at < length);
    *stop = at;
    return state & outline->last[at == length];
}

bool setl_automaton_search(const Automaton *automaton, const char *bytes, size_t length,
                           Extent *match)
{
    Text text = (Text)bytes;
    if (match_at(automaton, text, length, 0, match))
        return true;
    Positions first = automaton->outline.first[false];
    for (size_t begin = 1, stop; first && begin < length; begin = stop) {
        while (begin < length && !(automaton->accepting[text[begin]] & first))
            begin++;
        if (begin == length)
            break;
        if (any_attempt_succeeds(automaton, text, length, begin, &stop)) {
            while (!match_at(automaton, text, length, begin, match))
                begin++;
            return true;
        }
    }
    return match_at(automaton, text, length, length, match);
}

/* Of the positions in `state`, those from which one in `next` can follow. */
static Positions predecessors(const Automaton *automaton, Positions state, Positions next)
{
    Positions found = 0;
    for (; state; state &= state - 1)
        if (automaton->follow[__builtin_ctzll(state)] & next)
            found |= state & -state;
    return found;
}

/* Finds the position that each byte of a match, which is not empty, matched. Given a choice it
 * takes the earliest in the pattern. */
static void trace(const Automaton *automaton, Text text, size_t length, Extent match,
                  Positions *path)
{
    size_t count = match.end - match.begin;
    Positions expected = automaton->outline.first[match.begin == 0];
    for (size_t i = 0; i < count; i++) {
        path[i] = expected & automaton->accepting[text[match.begin + i]];
        expected = successors(automaton, path[i]);
    }
    path[count - 1] &= automaton->outline.last[match.end == length];
    for (size_t i = count - 1; i > 0; i--)
        path[i - 1] = predecessors(automaton, path[i - 1], path[i]);
    expected = path[0];
    for (size_t i = 0; i < count; i++) {
        int position = __builtin_ctzll(path[i] & expected);
        path[i] = (Positions)1 << position;
        expected = automaton->follow[position];
    }
}

bool setl_automaton_groups(const Automaton *automaton, const char *text, size_t length,
                           Extent match, Extent *groups)
{
    enum { TRACE_MAX = 512 };
    Positions path[TRACE_MAX];
    size_t count = match.end - match.begin;
    if (!automaton->is_exact || !automaton->prefers_earlier || count > TRACE_MAX)
        return false;
    if (count)
        trace(automaton, (Text)text, length, match, path);
    for (size_t group = 0; group < GROUPS_MAX; group++) {
        Positions inside = automaton->groups[group];
        size_t begin = inside ? 0 : count;
        while (begin < count && !(path[begin] & inside))
            begin++;
        size_t end = begin;
        while (end < count && path[end] & inside)
            end++;
        groups[group] = (Extent){match.begin + begin, match.begin + end};
    }
    return true;
}
