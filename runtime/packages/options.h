/* The optional last argument of a package's routine: a map from names to settings. */
#ifndef SETL_PACKAGES_OPTIONS_H
#define SETL_PACKAGES_OPTIONS_H

#include "runtime/library/arguments.h"

typedef struct {
    const char *who;
    int place; /* of the argument, from 0 */
    Value map; /* borrowed */
} PackageOptions;

/* Takes the tuple of optional arguments. `names` are those allowed, each followed by ", " but the
 * last. */
PackageOptions setl_options(const char *who, int place, Value rest, const char *names);

/* Borrowed, or om if it is not given. */
Value setl_option(const PackageOptions *options, const char *name);

bool setl_option_flag(const PackageOptions *options, const char *name, bool otherwise);
int64_t setl_option_count(const PackageOptions *options, const char *name, int64_t most,
                          int64_t otherwise);

/* `wanted` reads like "true or false". */
SETL_FAULTS void setl_option_refuse(const PackageOptions *options, const char *name,
                                    const char *wanted);

bool setl_string_is(Value v, const char *text);

#endif
