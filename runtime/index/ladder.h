/* Members in the order of their groups and ranks, and canonical order within a rank: a sorted array
 * that is cut into chunks, so that an update moves only one of them. It has a holder on each
 * member. */
#ifndef SETL_INDEX_LADDER_H
#define SETL_INDEX_LADDER_H

#include "runtime/value/value.h"

enum { CHUNK_RUNGS = 128 };

/* A ladder may have a measure for each rung, and then knows their sum or least in any stretch. */
typedef enum { COMBINES_NOT, COMBINES_BY_SUM, COMBINES_BY_LEAST } Combining;

typedef struct {
    uint64_t measure; /* a sum wraps round */
    size_t count;
} Summary;

typedef struct {
    uint64_t rank;
    Value id;
    uint32_t group;
} Rung;

typedef struct {
    uint64_t last_rank;
    Rung *rungs;
    uint32_t last_group;
    uint32_t count; /* never 0 */
} Chunk;

typedef struct {
    Chunk *chunks;
    size_t count, capacity;
    bool is_settled;  /* until then the rungs are as they came */
    bool is_shuffled; /* the members of some group may not be in canonical order */
    size_t cached;    /* the chunk that was last sought */
    Combining combining;
    Summary *tree; /* NULL until asked for. Node i covers 2i and 2i + 1, and a leaf one chunk */
    size_t leaves; /* of that: a power of two */
} Ladder;

/* Its chunk is `count` at the end. */
typedef struct {
    size_t chunk, offset;
} Foothold;

/* Consumes the rung's member. Before the ladder is settled, members must come in canonical order.
 */
void setl_ladder_add(Ladder *ladder, Rung rung, uint64_t measure);
void setl_ladder_settle(Ladder *ladder);
void setl_ladder_clear(Ladder *ladder);

/* These need a settled ladder. Removing what is not there does nothing. */
void setl_ladder_remove(Ladder *ladder, Rung rung);
Foothold setl_ladder_seek(Ladder *ladder, uint32_t group, uint64_t least_rank);

/* summary.c. A stretch runs from one foothold up to another, and is empty if that comes first. */
Summary setl_ladder_summary(Ladder *ladder, Foothold from, Foothold to);
bool setl_summary_takes_memory(const Ladder *ladder, Foothold from, Foothold to);

/* Visits the rungs of a stretch that have its least measure, until a visit gives false. The stretch
 * has just been summarised. */
typedef bool RungVisit(const Rung *rung, void *context);
typedef struct {
    Foothold from, to;
    uint64_t least;
    bool goes_back;
    RungVisit *visit;
    void *context;
} LeastSearch;
void setl_ladder_each_least(const Ladder *ladder, const LeastSearch *search);

/* For a ladder that has a tree: a chunk has changed, or has been put in or taken out. */
void setl_summary_update(Ladder *ladder, size_t chunk);
void setl_summary_shift(Ladder *ladder, size_t chunk, bool is_new);
void setl_summary_clear(Ladder *ladder);

/* They lie behind its rungs. */
static inline uint64_t *measures_of(const Chunk *chunk)
{
    return (uint64_t *)(chunk->rungs + CHUNK_RUNGS);
}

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
