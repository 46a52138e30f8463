/* Searches of a string for a pattern, or for the stretch between two bounds, each of which is a
 * pattern or an index; and the replacement of what they find. */
#ifndef SETL_LIBRARY_SEARCH_H
#define SETL_LIBRARY_SEARCH_H

#include "runtime/library/draft.h"
#include "runtime/library/pattern/pattern.h"

typedef struct {
    enum { BOUND_NONE, BOUND_INDEX, BOUND_PATTERN } kind;
    size_t index;
    Pattern pattern;
    size_t from;  /* where the last search for this bound began */
    Extent found; /* empty for an index */
} Bound;

/* It must stay where it is. A lone pattern is a first bound with no last. */
typedef struct {
    StringView text;
    Bound first;
    Bound last;
    Extent found; /* an index can take it past the end of the text */
} Search;

/* `what` is a pattern, an index, or a pair of bounds. Both arguments are checked. */
void setl_search_start(Search *search, const char *who, Value subject, Value what);

/* For subject(first..last), where either bound may be absent. */
void setl_search_start_slice(Search *search, Value subject, Value first, Value last);

/* Like setl_search_start, for searching more than once, which indices don't allow. */
void setl_search_start_repeated(Search *search, const char *who, Value subject, Value what);

bool setl_search_first(Search *search);

/* Finds the next match in the rest of the text, unless that is empty. Faults on an empty match. */
bool setl_search_next(Search *search, const char *who);

Value setl_search_found_text(const Search *search);

/* Adds the replacement for what was found, in which `&` and `\` are special while `magic` is true.
 */
void setl_search_expand(const Search *search, const StringView *replacement, Draft *draft);

#endif
