/* A pattern: a POSIX extended regular expression or, while `magic` is false, plain text. */
#ifndef SETL_LIBRARY_PATTERN_H
#define SETL_LIBRARY_PATTERN_H

#include "runtime/library/pattern/automaton.h"
#include "runtime/value/string.h"

typedef struct Regex Regex;

/* It must stay where it is, and lasts until the second pattern after it is prepared. */
typedef struct {
    StringView text;
    Regex *regex; /* NULL if the pattern matches just its own text */
} Pattern;

/* Takes `source`, a string, as `magic` says. A fault marks the operand at `index`. */
void setl_pattern_prepare(Pattern *pattern, Value source, int index);

/* Finds the first match in what follows offset `from`, taking that as the whole text. */
bool setl_pattern_search(const Pattern *pattern, const StringView *text, size_t from,
                         Extent *match);

/* If the pattern is one class of characters, as '[ ,]' is, or a run of one, as '[ ,]+' is: a table
 * whose lowest bits say which bytes are in it. Else NULL. */
const Positions *setl_pattern_class(const Pattern *pattern, bool *is_run);

/* For a match that such a search found, stores what the bracketed groups matched, up to `most` of
 * them, and gives their count. A group that took no part is empty. */
size_t setl_pattern_groups(const Pattern *pattern, const StringView *text, size_t from,
                           Extent match, Extent *groups, size_t most);

#endif
