/* The number of the rungs in a stretch of a ladder, and the sum or least of their measures. Whole
 * chunks are looked up in a tree, which is made when a stretch first spans many. */
#include "runtime/core/memory.h"
#include "runtime/index/ladder.h"

/* So many are quicker to go through than a tree is to keep up. */
enum { FEW_CHUNKS = 8, FEW_MEASURED_CHUNKS = 2 };

static Summary none(const Ladder *ladder)
{
    return (Summary){ladder->combining == COMBINES_BY_LEAST ? UINT64_MAX : 0, 0};
}

static Summary joined(const Ladder *ladder, Summary a, Summary b)
{
    uint64_t least = a.measure < b.measure ? a.measure : b.measure;
    return (Summary){ladder->combining == COMBINES_BY_LEAST ? least : a.measure + b.measure,
                     a.count + b.count};
}

static Summary of_rungs(const Ladder *ladder, size_t chunk, size_t first, size_t end)
{
    Summary summary = {none(ladder).measure, end - first};
    if (first == end || !ladder->combining)
        return summary;
    const uint64_t *measures = measures_of(&ladder->chunks[chunk]);
    if (ladder->combining == COMBINES_BY_SUM)
        for (size_t i = first; i < end; i++)
            summary.measure += measures[i];
    else
        for (size_t i = first; i < end; i++)
            summary.measure = measures[i] < summary.measure ? measures[i] : summary.measure;
    return summary;
}

static Summary of_chunk(const Ladder *ladder, size_t chunk)
{
    return chunk < ladder->count ? of_rungs(ladder, chunk, 0, ladder->chunks[chunk].count)
                                 : none(ladder);
}

/* Works out the nodes above the leaves of these chunks. */
static void join_above(Ladder *ladder, size_t first, size_t last)
{
    Summary *tree = ladder->tree;
    for (first += ladder->leaves, last += ladder->leaves; last /= 2, first /= 2;)
        for (size_t node = first; node <= last; node++)
            tree[node] = joined(ladder, tree[2 * node], tree[2 * node + 1]);
}

static void grow_tree(Ladder *ladder)
{
    size_t leaves = 2;
    while (leaves <= ladder->count)
        leaves *= 2;
    ladder->tree = setl_bytes_new(2 * leaves * sizeof(Summary));
    ladder->leaves = leaves;
    for (size_t i = 0; i < leaves; i++)
        ladder->tree[leaves + i] = of_chunk(ladder, i);
    join_above(ladder, 0, leaves - 1);
}

void setl_summary_clear(Ladder *ladder)
{
    if (ladder->tree)
        setl_bytes_free(ladder->tree, 2 * ladder->leaves * sizeof(Summary));
    ladder->tree = NULL;
}

void setl_summary_update(Ladder *ladder, size_t chunk)
{
    ladder->tree[ladder->leaves + chunk] = of_chunk(ladder, chunk);
    join_above(ladder, chunk, chunk);
}

void setl_summary_shift(Ladder *ladder, size_t chunk, bool is_new)
{
    if (ladder->count >= ladder->leaves) {
        setl_summary_clear(ladder);
        return;
    }
    Summary *leaf = ladder->tree + ladder->leaves;
    memmove(leaf + chunk + is_new, leaf + chunk + !is_new,
            (ladder->count - chunk - is_new) * sizeof *leaf);
    leaf[is_new ? chunk : ladder->count] = none(ladder);
    join_above(ladder, chunk, ladder->count);
}

static Summary of_chunks(const Ladder *ladder, size_t first, size_t end)
{
    Summary summary = none(ladder);
    if (!ladder->tree) {
        for (; first < end; first++)
            summary = joined(ladder, summary, of_chunk(ladder, first));
        return summary;
    }
    for (first += ladder->leaves, end += ladder->leaves; first < end; first /= 2, end /= 2) {
        if (first % 2)
            summary = joined(ladder, summary, ladder->tree[first++]);
        if (end % 2)
            summary = joined(ladder, summary, ladder->tree[--end]);
    }
    return summary;
}

bool setl_summary_takes_memory(const Ladder *ladder, Foothold from, Foothold to)
{
    return !ladder->tree &&
           to.chunk > from.chunk + (ladder->combining ? FEW_MEASURED_CHUNKS : FEW_CHUNKS);
}

Summary setl_ladder_summary(Ladder *ladder, Foothold from, Foothold to)
{
    if (to.chunk < from.chunk || (to.chunk == from.chunk && to.offset <= from.offset))
        return none(ladder);
    if (to.chunk == from.chunk)
        return of_rungs(ladder, from.chunk, from.offset, to.offset);
    if (setl_summary_takes_memory(ladder, from, to))
        grow_tree(ladder);
    Summary summary = of_rungs(ladder, to.chunk, 0, to.offset);
    if (from.offset)
        summary =
            joined(ladder, summary,
                   of_rungs(ladder, from.chunk, from.offset, ladder->chunks[from.chunk].count));
    return joined(ladder, summary, of_chunks(ladder, from.chunk + (from.offset > 0), to.chunk));
}

/* These give false once a visit has. */

static bool search_chunk(const Ladder *ladder, const LeastSearch *search, size_t at)
{
    const Chunk *chunk = &ladder->chunks[at];
    size_t first = at == search->from.chunk ? search->from.offset : 0;
    size_t end = at == search->to.chunk ? search->to.offset : chunk->count;
    for (size_t i = 0; i < end - first; i++) {
        size_t offset = search->goes_back ? end - 1 - i : first + i;
        if (measures_of(chunk)[offset] == search->least &&
            !search->visit(&chunk->rungs[offset], search->context))
            return false;
    }
    return true;
}

static bool search_node(const Ladder *ladder, const LeastSearch *search, size_t node, size_t first,
                        size_t width)
{
    if (first >= ladder->count || first > search->to.chunk || first + width <= search->from.chunk ||
        (ladder->tree && ladder->tree[node].measure > search->least))
        return true;
    if (width == 1)
        return search_chunk(ladder, search, first);
    size_t near = search->goes_back, far = !near, half = width / 2;
    return search_node(ladder, search, 2 * node + near, first + near * half, half) &&
           search_node(ladder, search, 2 * node + far, first + far * half, half);
}

void setl_ladder_each_least(const Ladder *ladder, const LeastSearch *search)
{
    size_t width = ladder->tree ? ladder->leaves : 1;
    while (width < ladder->count)
        width *= 2;
    search_node(ladder, search, 1, 0, width);
}
