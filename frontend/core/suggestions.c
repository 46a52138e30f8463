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
    {" sort sort_descending ", "it needs 'use sorting;'"},
    {" format ", "it needs 'use formatting;'"},
    {" read_csv csv_rows write_csv ", "it needs 'use csv;'"},
    {" from_json to_json read_json read_json_lines write_json json_null ", "it needs 'use json;'"},
    {" save load ", "it needs 'use storage;'"},
    {" to_dot ", "it needs 'use drawing;'"},
    {" keys ", "the keys of 'f' are 'domain f'"},
    {" nil none undef undefined omega ", "the undefined value is 'om'"},
    {" nl ", "the empty set is written '{}'"},
    {" halt ", "write 'stop'"},
};

const char *suggest_builtin(Arena *arena, Spelling *spelling)
{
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
