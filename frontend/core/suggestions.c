/* Names from other languages, and the nearest built-in. */
#include "frontend/core/suggestions.h"

#include <string.h>

#include "frontend/core/builtins.h"

static const struct {
    const char *names; /* each with a blank before and after */
    const char *cure;
} foreign_names[] = {
    {" length size card count ", "the size of 'x' is written '#x'"},
    {" println writeln echo display ", "write 'print'"},
    {" readln readline input ", "a line is read by 'getline stdin'"},
    {" append push insert ", "an item is added by 't with:= x;'"},
    {" pop ", "an item is taken by 'x frome t;'"},
    {" sum ", "a sum is written '+/ s'"},
    {" sorted ", "write 'sort', after 'use sorting;'"},
    {" keys ", "the keys of 'f' are 'domain f'"},
    {" nil none undef undefined omega ", "the undefined value is 'om'"},
    {" nl ", "the empty set is written '{}'"},
    {" halt ", "write 'stop'"},
};

/* Each starts with the package's own name. test/packages/hints.test holds this to the packages. */
static const char *const package_names[] = {
    " csv read_csv csv_rows write_csv ",
    " drawing to_dot ",
    " foreign c_function ",
    " formatting format table ",
    " json from_json to_json read_json read_json_lines write_json json_null ",
    " sorting sort sort_descending largest smallest ",
    " storage save load ",
    " testing check ",
};

const char *suggest_package(Arena *arena, const char *name)
{
    const char *delimited = arena_format(arena, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(package_names); i++) {
        const char *package = package_names[i] + 1;
        if (strstr(package_names[i], delimited))
            return arena_format(arena, "; it needs 'use %.*s;'", (int)strcspn(package, " "),
                                package);
    }
    return NULL;
}

const char *suggest_builtin(Arena *arena, Spelling *spelling)
{
    const char *package = suggest_package(arena, spelling->typed);
    if (package && spelling->nearest)
        return arena_format(arena, "%s, or did you mean '%s'?", package, spelling->nearest);
    if (package)
        return package;
    const char *delimited = arena_format(arena, " %s ", spelling->typed);
    for (size_t i = 0; i < COUNT_OF(foreign_names); i++) {
        bool is_own_nearer = spelling->nearest && spelling->distance == 1;
        if (!is_own_nearer && strstr(foreign_names[i].names, delimited))
            return arena_format(arena, "; %s", foreign_names[i].cure);
    }
    for (BuiltinId id = BI_NONE + 1; id < BI_COUNT; id++) {
        if (builtins[id].syntax != SYNTAX_HIDDEN)
            spelling_offer(spelling, builtins[id].name);
    }
    return spelling_hint(arena, spelling);
}
