/* From machine addresses to places in the source. */
#ifndef SETL_CODE_MAP_H
#define SETL_CODE_MAP_H

#include "runtime/core/sites.h"
#include "runtime/include/setl.h"

/* The section of an object file that holds a SetlCodeMap. */
#define CODE_MAP_SECTION ".data.setl_code_map"

/* The code from `offset` up to that of the next row belongs to `site`. */
typedef struct {
    uint32_t offset;
    uint32_t site;
} CodeRow;

struct SetlCodeMap {
    uint32_t abi_version; /* SETL_ABI_VERSION; first in every version */
    uint32_t row_count;
    const uint8_t *code;
    uint64_t code_size;
    const SetlModule *module; /* these two are set when the map is registered */
    SetlCodeMap *next;        /* until then, the next that is to be registered with it, or NULL */
    CodeRow rows[];
};

/* `site` is NULL for no place. */
typedef struct {
    const SetlModule *module;
    const SetlSite *site;
} Place;

/* The registered map of the generated code at `address`, or NULL. Safe in a signal handler. */
const SetlCodeMap *setl_code_map_at(uintptr_t address);

/* The place of the call that will return to `address`. */
Place setl_place_of_call(const SetlCodeMap *map, uintptr_t address);

/* The place of the instruction at `address`, or else of the nearest one that has a place. */
Place setl_place_near(const SetlCodeMap *map, uintptr_t address);

static inline const SetlSource *setl_place_source(Place place)
{
    return &place.module->sources[place.site->source];
}

static inline const char *setl_place_routine(Place place)
{
    return place.module->names + place.site->routine;
}

/* The number of the line that holds the byte at `offset`. */
long setl_source_line(const SetlSource *source, uint32_t offset);

#endif
