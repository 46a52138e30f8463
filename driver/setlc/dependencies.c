/* Writes rules in the syntax that make and ninja share. */
#include "driver/setlc/dependencies.h"

#include <string.h>

#include "driver/setlc/files.h"

static const char *escaped(Arena *arena, const char *path)
{
    char *text = arena_allocate(arena, 2 * strlen(path) + 1);
    for (char *end = text; *path; *end++ = *path++)
        if (strchr(" \t#$", *path))
            *end++ = *path == '$' ? '$' : '\\';
    return text;
}

static bool repeats_earlier(Words files, uint32_t index)
{
    for (uint32_t i = 0; i < index; i++)
        if (strcmp(files.items[i], files.items[index]) == 0)
            return true;
    return false;
}

void write_dependencies(const Options *options, const char *output, Words files)
{
    Arena *arena = options->arena;
    const char *path = options->dependencies.path;
    const char *target = options->dependencies.target;
    if (strcmp(output, "-") == 0 && !(path && target))
        command_fail("-MD needs an output file, or both -MF and -MT");
    const char *rule = arena_format(arena, "%s:", target ? target : escaped(arena, output));
    const char *phony_rules = "";
    FOR_EACH (file, files) {
        if (repeats_earlier(files, file_at))
            continue;
        rule = arena_format(arena, "%s \\\n  %s", rule, escaped(arena, file));
        if (file_at > 0 && options->dependencies.has_phony_targets)
            phony_rules = arena_format(arena, "%s%s:\n", phony_rules, escaped(arena, file));
    }
    const char *text = arena_format(arena, "%s\n%s", rule, phony_rules);
    write_output(arena, path ? path : path_with_suffix(arena, output, ".d"), text, strlen(text));
}
