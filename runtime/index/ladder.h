/* Members in the order of their groups and ranks, and canonical order within a rank: a sorted array
 * that is cut into chunks, so that an update moves only one of them. It has a holder on each
 * member. */
#ifndef SETL_INDEX_LADDER_H
#define SETL_INDEX_LADDER_H

#include "runtime/value/value.h"

typedef struct {
    uint64_t rank;
    Value id;
    uint32_t group;
} Rung;

typedef struct {
    uint64_t last_rank;
    Rung *rungs;
    uint32_t last_group;
    uint32_t count;  /* never 0 */
    uint32_t before; /* the rungs of the earlier chunks, if this is among the `summed` */
} Chunk;

typedef struct {
    Chunk *chunks;
    size_t count, capacity;
    bool is_settled;  /* until then the rungs are as they came */
    bool is_shuffled; /* the members of some group may not be in canonical order */
    size_t cached;    /* the chunk that was last sought */
    size_t summed;    /* the first chunks, whose `before` is right */
} Ladder;

/* Its chunk is `count` at the end. */
typedef struct {
    size_t chunk, offset;
} Foothold;

/* Consumes the rung's member. Before the ladder is settled, members must come in canonical order.
 */
void setl_ladder_add(Ladder *ladder, Rung rung);
void setl_ladder_settle(Ladder *ladder);
void setl_ladder_clear(Ladder *ladder);

/* These need a settled ladder. Removing what is not there does nothing. */
void setl_ladder_remove(Ladder *ladder, Rung rung);
Foothold setl_ladder_seek(Ladder *ladder, uint32_t group, uint64_t least_rank);

/* The rungs from one foothold up to another, or 0 if that comes first. */
size_t setl_ladder_distance(Ladder *ladder, Foothold from, Foothold to);

static inline const Rung *ladder_at(const Ladder *ladder, Foothold at)
{
    return at.chunk < ladder->count ? &ladder->chunks[at.chunk].rungs[at.offset] : NULL;
}

static inline const Rung *ladder_before(const Ladder *ladder, Foothold at)
{
    if (at.offset)
        return &ladder->chunks[at.chunk].rungs[at.offset - 1];
    const Chunk *earlier = at.chunk ? &ladder->chunks[at.chunk - 1] : NULL;
    return earlier ? &earlier->rungs[earlier->count - 1] : NULL;
}

static inline Foothold ladder_next(const Ladder *ladder, Foothold at)
{
    return at.offset + 1 < ladder->chunks[at.chunk].count ? (Foothold){at.chunk, at.offset + 1}
                                                          : (Foothold){at.chunk + 1, 0};
}

/* For a ladder that is not empty. */
static inline const Rung *ladder_end(const Ladder *ladder, bool is_top)
{
    const Chunk *chunk = &ladder->chunks[is_top ? ladder->count - 1 : 0];
    return &chunk->rungs[is_top ? chunk->count - 1 : 0];
}

#endif
