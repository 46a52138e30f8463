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
