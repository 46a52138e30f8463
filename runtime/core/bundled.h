/* The packages that come with the compiler have sources named "<package csv>". As with built-ins, a
 * fault inside one belongs to the place that called it. */
#ifndef SETL_CORE_BUNDLED_H
#define SETL_CORE_BUNDLED_H

#include <stdbool.h>
#include <string.h>

#define BUNDLED_PREFIX "<package "

static inline bool setl_is_bundled(const char *source_name)
{
    return strncmp(source_name, BUNDLED_PREFIX, strlen(BUNDLED_PREFIX)) == 0;
}

#endif
