/* The symbols by which units refer to each other. */
#include "codegen/llvm/lower/protocol.h"

#include "codegen/ir/ir.h"

const char *unit_function_symbol(const IrModule *module, const Unit *unit, uint32_t function)
{
    char *symbol =
        arena_format(module->arena, "%s%s.%u%s", unit->prefix,
                     module->functions.items[function]->routine->name, function, unit->tag);
    for (char *blank = strchr(symbol, ' '); blank; blank = strchr(blank, ' '))
        *blank = '_';
    return symbol;
}

const char *unit_loop_symbol(const IrModule *module, const Unit *unit)
{
    return arena_format(module->arena, "%s.loop%u",
                        unit_function_symbol(module, unit, unit->loop_function), unit->loop);
}

const char *unit_code_map_symbol(const IrModule *module, const Unit *unit)
{
    return arena_format(module->arena, "%scode_map%s", unit->prefix, unit->tag);
}
