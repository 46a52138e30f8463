/* The symbols by which units refer to each other. */
#include "codegen/llvm/lower/protocol.h"

#include <string.h>

const char *unit_function_symbol(Arena *arena, const Unit *unit, const char *name, uint32_t id)
{
    char *symbol = arena_format(arena, "%s%s.%u%s", unit->prefix, name, id, unit->tag);
    for (char *blank = strchr(symbol, ' '); blank; blank = strchr(blank, ' '))
        *blank = '_';
    return symbol;
}

const char *unit_loop_symbol(Arena *arena, const Unit *unit, const char *name)
{
    return arena_format(arena, "%s.loop%u",
                        unit_function_symbol(arena, unit, name, unit->loop_function), unit->loop);
}

const char *unit_code_map_symbol(Arena *arena, const Unit *unit, uint32_t piece)
{
    const char *symbol = arena_format(arena, "%scode_map%s", unit->prefix, unit->tag);
    return piece ? arena_format(arena, "%s.piece%u", symbol, piece) : symbol;
}
