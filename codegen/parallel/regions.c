/* The blocks whose running an ordered branch decides. */
#include <assert.h>

#include "codegen/parallel/slices.h"

/* A search for the first block that all ways from a branch to the next round go through. */
typedef struct {
    const Slices *slices;
    uint32_t *steps; /* by block: its place on one such way, from 1; else 0 */
    bool *is_seen;
    BlockList way, passed;
    uint32_t furthest;
} Search;

static bool find_way(Search *search, Block *block)
{
    const Slices *s = search->slices;
    uint32_t place = block_place_in(s, block);
    if (search->is_seen[place])
        return false;
    search->is_seen[place] = true;
    PUSH(s->survey->module->scratch, search->way, block);
    if (block == s->rounds.loop->header)
        return true;
    for (size_t i = 0; i < 2; i++)
        if (stays_in_loop(s, block->successors[i]) && find_way(search, block->successors[i]))
            return true;
    search->way.count--;
    return false;
}

static void go_off_way(Search *search, const Block *block)
{
    const Slices *s = search->slices;
    for (size_t i = 0; i < 2; i++) {
        Block *next = block->successors[i];
        if (!stays_in_loop(s, next))
            continue;
        uint32_t place = block_place_in(s, next), step = search->steps[place];
        search->furthest = step > search->furthest ? step : search->furthest;
        if (search->is_seen[place] || (step && step > 1))
            continue;
        search->is_seen[place] = true;
        PUSH(s->survey->module->scratch, search->passed, next);
        go_off_way(search, next);
    }
}

const Block *find_join(const Slices *s, Block *branching, BlockList *between)
{
    uint32_t count = s->rounds.loop->blocks.count;
    Search search = {s, NEW_ARRAY(s->survey->module->scratch, uint32_t, count),
                     .is_seen = NEW_ARRAY(s->survey->module->scratch, bool, count)};
    find_way(&search, branching);
    assert(search.way.items);
    memset(search.is_seen, 0, count);
    FOR_EACH (block, search.way)
        search.steps[block_place_in(s, block)] = block_at + 1;
    go_off_way(&search, branching);
    for (uint32_t next = 1; next + 1 < search.furthest; next++) {
        PUSH(s->survey->module->scratch, search.passed, search.way.items[next]);
        go_off_way(&search, search.way.items[next]);
    }
    *between = search.passed;
    return search.way.items[search.furthest - 1];
}
