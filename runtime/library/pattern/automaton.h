/* A fast way to find where an ordinary regular expression matches. The C library defines what
 * patterns mean, and is given all that this declines; but it costs some hundred nanoseconds a call.
 *
 * This is Glushkov's automaton. Each character or class in the pattern is a position, and a state
 * is the set of positions that the last byte can have matched, held in one word. */
#ifndef SETL_LIBRARY_AUTOMATON_H
#define SETL_LIBRARY_AUTOMATON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Offsets into a text. */
typedef struct {
    size_t begin;
    size_t end;
} Extent;

typedef uint64_t Positions;

/* A replacement can name the groups from \1 to \9. */
enum { POSITIONS_MAX = 64, GROUPS_MAX = 9 };

/* How a pattern, or part of one, can begin and end. `^` and `$` make that depend on the place. */
typedef struct {
    Positions first[2]; /* by whether this is the start of the text */
    Positions last[2];  /* by whether this is its end */
    unsigned empty;     /* the places at which it matches nothing, as bits from automaton_place */
} Outline;

typedef struct {
    bool is_exact; /* else it overlooks word boundaries, and can only rule matches out */
    Outline outline;
    Positions follow[POSITIONS_MAX];
    Positions accepting[256];
    /* Whether the earlier of two positions is always the preferred way on. It need not be if a
     * group repeats or holds a `$`, or an alternative that may be empty comes before another. */
    bool prefers_earlier;
    size_t group_count;
    Positions groups[GROUPS_MAX]; /* the positions inside each */
} Automaton;

static inline unsigned automaton_place(bool at_start, bool at_end)
{
    return 1U << (at_start + 2 * at_end);
}

/* False if the pattern is too large, may be invalid, has back-references, or has an anchor that is
 * repeated or in the middle. */
bool setl_automaton_build(Automaton *automaton, const char *pattern);

/* Finds the leftmost of the matches, and the longest of those. */
bool setl_automaton_search(const Automaton *automaton, const char *text, size_t length,
                           Extent *match);

/* Finds what each of the GROUPS_MAX groups matched within a match that a search found. False if
 * it cannot tell. */
bool setl_automaton_groups(const Automaton *automaton, const char *text, size_t length,
                           Extent match, Extent *groups);

#endif
