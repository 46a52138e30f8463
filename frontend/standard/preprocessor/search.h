/* Finds the files that `#include` and `use` name. */
#ifndef SETL_STANDARD_SEARCH_H
#define SETL_STANDARD_SEARCH_H

#include "frontend/core/options.h"

typedef enum { SEARCH_FOUND, SEARCH_MISSING, SEARCH_FORBIDDEN, SEARCH_UNREADABLE } SearchOutcome;

typedef struct {
    SearchOutcome outcome;
    uint32_t source;     /* if it was found */
    const char *problem; /* if not, a message */
} Search;

/* Loads `name` from the folder of the source `beside` (unless that is NULL), from the include
 * folders, or from those of SETL_INCLUDE_PATH. When restricted, the file must really lie inside one
 * of the include folders, and nothing is told about what exists elsewhere. */
Search search_source(Sources *sources, const FrontendOptions *options, const Source *beside,
                     const char *name);

#endif
