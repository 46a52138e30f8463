/* The options that reading and writing CSV share. */
#ifndef SETL_CSV_OPTIONS_H
#define SETL_CSV_OPTIONS_H

#include "runtime/packages/options.h"

static inline bool may_separate(char c)
{
    return c > 0 && c != '"' && c != '\n' && c != '\r';
}

/* 0 if none is given. */
static inline char csv_separator_option(const PackageOptions *options)
{
    Value setting = setl_option(options, "separator");
    if (setting == SETL_OM)
        return 0;
    if (!setl_is_short_string(setting) || setl_string_length(setting) != 1 ||
        !may_separate(*setl_string_to_c(setting)))
        setl_option_refuse(options, "separator", "one ASCII character, such as ';' or '\\t'");
    return *setl_string_to_c(setting);
}

/* A tuple of distinct strings, borrowed; or om. */
static inline Value csv_columns_option(const PackageOptions *options)
{
    Value names = setl_option(options, "columns"), seen = SETL_EMPTY_SET;
    size_t count = setl_kind(names) == KIND_TUPLE ? setl_tuple_length(names) : 0;
    for (size_t i = 0; i < count && setl_holds_string(setl_tuple_item(names, i)); i++)
        seen = setl_with(seen, setl_retain(setl_tuple_item(names, i)));
    if (names != SETL_OM && (!count || setl_size(seen) != setl_small((int64_t)count)))
        setl_option_refuse(options, "columns", "a tuple of different strings");
    setl_release(seen);
    return names;
}

#endif
