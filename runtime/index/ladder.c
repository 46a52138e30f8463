#include "runtime/index/ladder.h"

#include "runtime/core/memory.h"
#include "runtime/value/compare.h"

enum { DIGITS = 256 };

static size_t chunk_bytes(const Ladder *ladder)
{
    return CHUNK_RUNGS * (sizeof(Rung) + (ladder->combining ? sizeof(uint64_t) : 0));
}

static inline void move_rungs(const Ladder *ladder, const Chunk *to, size_t to_offset,
                              const Chunk *from, size_t offset, size_t count)
{
    memmove(to->rungs + to_offset, from->rungs + offset, count * sizeof(Rung));
    if (ladder->combining)
        memmove(measures_of(to) + to_offset, measures_of(from) + offset, count * sizeof(uint64_t));
}

static void open_chunk(Ladder *ladder, size_t at)
{
    if (ladder->count == ladder->capacity) {
        size_t capacity = 2 * ladder->capacity + 4;
        Chunk *chunks = setl_block_new(capacity * sizeof *chunks);
        if (ladder->count)
            memcpy(chunks, ladder->chunks, ladder->count * sizeof *chunks);
        setl_block_free(ladder->chunks, ladder->capacity * sizeof *chunks);
        ladder->chunks = chunks;
        ladder->capacity = capacity;
    }
    Chunk fresh = {.rungs = setl_block_new(chunk_bytes(ladder))};
    memmove(ladder->chunks + at + 1, ladder->chunks + at, (ladder->count++ - at) * sizeof fresh);
    ladder->chunks[at] = fresh;
    if (ladder->tree)
        setl_summary_shift(ladder, at, true);
}

static void close_chunk(Ladder *ladder, size_t at)
{
    setl_block_free(ladder->chunks[at].rungs, chunk_bytes(ladder));
    memmove(ladder->chunks + at, ladder->chunks + at + 1, (--ladder->count - at) * sizeof(Chunk));
    if (ladder->tree)
        setl_summary_shift(ladder, at, false);
}

static void note_change(Ladder *ladder, size_t at)
{
    Chunk *chunk = &ladder->chunks[at];
    if (ladder->tree)
        setl_summary_update(ladder, at);
    chunk->last_rank = chunk->rungs[chunk->count - 1].rank;
    chunk->last_group = chunk->rungs[chunk->count - 1].group;
}

static Foothold room_at_end(Ladder *ladder)
{
    if (!ladder->count || ladder->chunks[ladder->count - 1].count == CHUNK_RUNGS)
        open_chunk(ladder, ladder->count);
    return (Foothold){ladder->count - 1, ladder->chunks[ladder->count - 1].count};
}

/* A wanted member of 0 stands before all others. */
static bool has_lower_id(const Rung *rung, Rung wanted)
{
    return wanted.id && setl_order(rung->id, wanted.id) < 0;
}

static bool is_before(const Rung *rung, Rung wanted)
{
    if (UNLIKELY(rung->group != wanted.group))
        return rung->group < wanted.group;
    return UNLIKELY(rung->rank == wanted.rank) ? has_lower_id(rung, wanted)
                                               : rung->rank < wanted.rank;
}

static bool ends_before(const Chunk *chunk, Rung wanted)
{
    if (UNLIKELY(chunk->last_group != wanted.group))
        return chunk->last_group < wanted.group;
    if (UNLIKELY(chunk->last_rank == wanted.rank))
        return has_lower_id(&chunk->rungs[chunk->count - 1], wanted);
    return chunk->last_rank < wanted.rank;
}

static size_t find_chunk(Ladder *ladder, Rung wanted)
{
    size_t low = ladder->cached;
    if (low < ladder->count && !ends_before(&ladder->chunks[low], wanted) &&
        (!low || ends_before(&ladder->chunks[low - 1], wanted)))
        return low;
    low = 0;
    for (size_t left = ladder->count; left; left /= 2)
        low += ends_before(&ladder->chunks[low + left / 2], wanted) ? left - left / 2 : 0;
    return ladder->cached = low;
}

static Foothold find(Ladder *ladder, Rung wanted)
{
    Foothold at = {find_chunk(ladder, wanted), 0};
    if (at.chunk == ladder->count)
        return at;
    const Chunk *chunk = &ladder->chunks[at.chunk];
    for (size_t left = chunk->count; left; left /= 2)
        at.offset += is_before(&chunk->rungs[at.offset + left / 2], wanted) ? left - left / 2 : 0;
    return at;
}

Foothold setl_ladder_seek(Ladder *ladder, uint32_t group, uint64_t least_rank)
{
    return find(ladder, (Rung){least_rank, 0, group});
}

static Foothold split(Ladder *ladder, Foothold at)
{
    enum { HALF = CHUNK_RUNGS / 2 };
    open_chunk(ladder, at.chunk + 1);
    Chunk *lower = &ladder->chunks[at.chunk], *upper = lower + 1;
    move_rungs(ladder, upper, 0, lower, HALF, HALF);
    lower->count = upper->count = HALF;
    note_change(ladder, at.chunk);
    note_change(ladder, at.chunk + 1);
    return at.offset < HALF ? at : (Foothold){at.chunk + 1, at.offset - HALF};
}

static bool are_shuffled(const Rung *first, const Rung *second)
{
    return first && second && first->group == second->group &&
           setl_order(first->id, second->id) >= 0;
}

void setl_ladder_add(Ladder *ladder, Rung rung, uint64_t measure)
{
    Foothold at = ladder->is_settled ? find(ladder, rung) : (Foothold){ladder->count, 0};
    if (ladder->is_settled && !ladder->is_shuffled)
        ladder->is_shuffled = are_shuffled(ladder_before(ladder, at), &rung) ||
                              are_shuffled(&rung, ladder_at(ladder, at));
    if (at.chunk == ladder->count)
        at = room_at_end(ladder);
    else if (ladder->chunks[at.chunk].count == CHUNK_RUNGS)
        at = split(ladder, at);
    Chunk *chunk = &ladder->chunks[at.chunk];
    if (at.offset < chunk->count)
        move_rungs(ladder, chunk, at.offset + 1, chunk, at.offset, chunk->count - at.offset);
    chunk->count++;
    chunk->rungs[at.offset] = rung;
    if (ladder->combining)
        measures_of(chunk)[at.offset] = measure;
    note_change(ladder, at.chunk);
}

void setl_ladder_remove(Ladder *ladder, Rung rung)
{
    Foothold at = find(ladder, rung);
    const Rung *found = ladder_at(ladder, at);
    if (!found || found->group != rung.group || found->rank != rung.rank ||
        !setl_same(found->id, rung.id))
        return;
    setl_release(found->id);
    Chunk *chunk = &ladder->chunks[at.chunk];
    move_rungs(ladder, chunk, at.offset, chunk, at.offset + 1, --chunk->count - at.offset);
    if (chunk->count)
        note_change(ladder, at.chunk);
    else
        close_chunk(ladder, at.chunk);
}

/* Until it is settled, every chunk but the last is full. */
static Rung *nth(const Ladder *ladder, size_t n)
{
    return &ladder->chunks[n / CHUNK_RUNGS].rungs[n % CHUNK_RUNGS];
}

/* A group's bits come above those of the rank. */
typedef unsigned __int128 SortKey;

static SortKey sort_key(const Rung *rung)
{
    return (SortKey)rung->group << 64 | rung->rank;
}

static size_t digit_of(const Rung *rung, unsigned shift)
{
    return (shift < 64 ? rung->rank >> shift : rung->group >> (shift - 64)) % DIGITS;
}

/* A stable pass of a radix sort, into a ladder of the same size. */
static void distribute(const Ladder *from, const Ladder *to, size_t count, unsigned shift)
{
    size_t starts[DIGITS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        starts[digit_of(nth(from, i), shift) + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < count; i++) {
        size_t at = starts[digit_of(nth(from, i), shift)]++;
        move_rungs(from, &to->chunks[at / CHUNK_RUNGS], at % CHUNK_RUNGS,
                   &from->chunks[i / CHUNK_RUNGS], i % CHUNK_RUNGS, 1);
    }
}

static void free_chunks(Ladder *ladder)
{
    for (size_t i = 0; i < ladder->count; i++)
        setl_block_free(ladder->chunks[i].rungs, chunk_bytes(ladder));
    setl_block_free(ladder->chunks, ladder->capacity * sizeof(Chunk));
    *ladder = (Ladder){0};
}

/* `bits` are those that vary in the word that begins at `first_shift`. */
static void sort_by(Ladder *ladder, Ladder *spare, size_t count, uint64_t bits,
                    unsigned first_shift)
{
    while (bits) {
        unsigned shift = (unsigned)__builtin_ctzll(bits);
        distribute(ladder, spare, count, first_shift + shift);
        bits &= ~((uint64_t)(DIGITS - 1) << shift);
        Ladder sorted = *spare;
        *spare = *ladder;
        *ladder = sorted;
    }
}

static void sort(Ladder *ladder, size_t count, SortKey varying_bits)
{
    Ladder spare = {.combining = ladder->combining};
    for (size_t i = 0; i < ladder->count; i++) {
        open_chunk(&spare, i);
        spare.chunks[i].count = ladder->chunks[i].count;
    }
    sort_by(ladder, &spare, count, (uint64_t)varying_bits, 0);
    sort_by(ladder, &spare, count, (uint64_t)(varying_bits >> 64), 64);
    free_chunks(&spare);
    for (size_t i = 0; i < ladder->count; i++)
        note_change(ladder, i);
    for (size_t i = 1; i < count && !ladder->is_shuffled; i++)
        ladder->is_shuffled = are_shuffled(nth(ladder, i - 1), nth(ladder, i));
}

void setl_ladder_settle(Ladder *ladder)
{
    if (!ladder->is_settled && ladder->count) {
        size_t count = (ladder->count - 1) * CHUNK_RUNGS + ladder->chunks[ladder->count - 1].count;
        SortKey varying_bits = 0;
        bool is_sorted = true;
        for (size_t i = 1; i < count; i++) {
            varying_bits |= sort_key(nth(ladder, i)) ^ sort_key(nth(ladder, i - 1));
            is_sorted &= sort_key(nth(ladder, i)) >= sort_key(nth(ladder, i - 1));
        }
        if (!is_sorted)
            sort(ladder, count, varying_bits);
    }
    ladder->is_settled = true;
}

void setl_ladder_clear(Ladder *ladder)
{
    for (Foothold at = {0}; at.chunk < ladder->count; at = ladder_next(ladder, at))
        setl_release(ladder_at(ladder, at)->id);
    setl_summary_clear(ladder);
    free_chunks(ladder);
}
