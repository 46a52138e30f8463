/* Prints the manual's text for each name given, or with none the built-ins that have no text. */
#include <stdio.h>

#include "driver/common/reference.h"
#include "frontend/core/builtins.h"

int main(int argc, char **argv)
{
    Arena *arena = arena_new();
    for (int i = 1; i < argc; i++) {
        const char *text = reference_of(arena, argv[i]);
        printf("== %s\n%s\n", argv[i], text ? text : "nothing");
    }
    for (BuiltinId id = BI_NONE + 1; argc == 1 && id < BI_COUNT; id++)
        if (builtins[id].syntax != SYNTAX_HIDDEN && !reference_of_builtin(arena, builtins[id].name))
            puts(builtins[id].name);
    return 0;
}
