/* The registered code maps, and looking up addresses in them. */
#include "runtime/core/code_map.h"

#include <stdatomic.h>

#include "runtime/core/fault.h"

static SetlCodeMap *newest;

void setl_module_add_code(const SetlModule *module, SetlCodeMap *code_map)
{
    if (code_map->abi_version != SETL_ABI_VERSION)
        setl_fault(
            "this code was compiled for version %u of the runtime's ABI, but the runtime has "
            "version %d; compile it again",
            code_map->abi_version, SETL_ABI_VERSION);
    while (code_map && !code_map->module) {
        SetlCodeMap *further = code_map->next;
        code_map->module = module;
        code_map->next = newest;
        atomic_signal_fence(memory_order_release);
        newest = code_map;
        code_map = further;
    }
}

const SetlCodeMap *setl_code_map_at(uintptr_t address)
{
    const SetlCodeMap *map = newest;
    /* The end counts, since a call that never returns may be the last instruction. */
    while (map && address - (uintptr_t)map->code > map->code_size)
        map = map->next;
    return map;
}

/* How many rows start at or before `address`. */
static uint32_t rows_through(const SetlCodeMap *map, uintptr_t address)
{
    uintptr_t offset = address - (uintptr_t)map->code;
    uint32_t low = 0;
    uint32_t high = map->row_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (map->rows[middle].offset <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static Place place_of(const SetlCodeMap *map, uint32_t site)
{
    bool is_known = site && site < map->module->site_count;
    return (Place){map->module, is_known ? &map->module->sites[site] : NULL};
}

Place setl_place_of_call(const SetlCodeMap *map, uintptr_t address)
{
    uint32_t count = rows_through(map, address - 1);
    return place_of(map, count ? map->rows[count - 1].site : 0);
}

Place setl_place_near(const SetlCodeMap *map, uintptr_t address)
{
    uint32_t count = rows_through(map, address);
    for (uint32_t row = count ? count - 1 : 0; row < map->row_count; row++)
        if (map->rows[row].site)
            return place_of(map, map->rows[row].site);
    return place_of(map, count > 1 ? map->rows[count - 2].site : 0);
}

static long line_breaks(const char *from, const char *to)
{
    long count = 0;
    for (const char *at = from; (at = memchr(at, '\n', (size_t)(to - at))); at++)
        count++;
    return count;
}

/* It counts from the place that was last asked for, since a program may catch many faults. */
long setl_source_line(const SetlSource *source, uint32_t offset)
{
    static _Thread_local struct {
        const SetlSource *source;
        uint32_t offset;
        long line;
    } last;
    if (last.source != source) {
        last.source = source;
        last.offset = 0;
        last.line = source->first_line;
    }
    const char *known = source->text + last.offset, *wanted = source->text + offset;
    last.line += wanted < known ? -line_breaks(wanted, known) : line_breaks(known, wanted);
    last.offset = offset;
    return last.line;
}
