#include "runtime/index/tally.h"

#include "runtime/set/form.h"

/* The bytes that a member may have: more in a small tally, which stays in the cache. */
enum { BYTES_A_MEMBER = 32, BYTES_A_MEMBER_IF_SMALL = 512, SMALL_BYTES = 2 << 20 };
enum { FIRST_REVIEW = 32 };

static void count_other(Tally *tally, Value key, int64_t change)
{
    Value *place = setl_is_object(tally->others) ? setl_map_place(tally->others, key) : NULL;
    int64_t count = (place ? setl_small_value(*place) : 0) + change;
    if (place && count)
        *place = setl_small(count);
    else
        tally->others = setl_map_put(tally->others, key, count ? setl_small(count) : SETL_OM);
}

typedef struct {
    int64_t least, most;
} Bounds;

static bool widen_bounds(Value entry, void *context)
{
    Bounds *bounds = context;
    Value key = setl_tuple_item(entry, 0);
    int64_t n = setl_small_value(key);
    bounds->least = n < bounds->least ? n : bounds->least;
    bounds->most = n > bounds->most ? n : bounds->most;
    return setl_is_small(key);
}

static bool move_to_byte(Value entry, void *context)
{
    Tally *tally = context;
    Value key = setl_tuple_item(entry, 0);
    uint8_t *byte = tally_byte(tally, key);
    int64_t count = *byte + setl_small_value(setl_tuple_item(entry, 1));
    *byte = count < UINT8_MAX ? (uint8_t)count : UINT8_MAX;
    if (count > UINT8_MAX)
        count_other(tally, key, count - UINT8_MAX);
    return true;
}

static void cover(Tally *tally, Bounds bounds)
{
    Tally old = *tally;
    size_t span = (size_t)(bounds.most - bounds.least) + 1;
    uint8_t *counts = memset(setl_bytes_new(span), 0, span);
    if (old.counts) {
        memcpy(counts + (old.least - bounds.least), old.counts, old.span);
        setl_memory_outgrow(old.counts, old.span);
        setl_bytes_free(old.counts, old.span);
    }
    *tally = (Tally){counts, bounds.least, span, .others = SETL_EMPTY_SET};
    setl_set_each(old.others, move_to_byte, tally);
    setl_release(old.others);
}

/* The bytes grow by half as much again, on each side that keys have passed. */
static void review(Tally *tally, size_t members)
{
    Bounds old = tally->counts ? (Bounds){tally->least, tally->least + (int64_t)tally->span - 1}
                               : (Bounds){SMALL_MAX, SMALL_MIN};
    Bounds needed = old;
    if (!setl_set_each(tally->others, widen_bounds, &needed))
        return;
    uint64_t span = (uint64_t)(needed.most - needed.least);
    if (span > BYTES_A_MEMBER_IF_SMALL * members || span > BYTES_A_MEMBER * members + SMALL_BYTES ||
        (needed.least == old.least && needed.most == old.most) || !setl_memory_can_spare(2 * span))
        return;
    int64_t slack = (int64_t)span / (tally->counts ? 2 : 16);
    cover(tally, (Bounds){needed.least - (needed.least < old.least ? slack : 0),
                          needed.most + (needed.most > old.most ? slack : 0)});
}

void setl_tally_change(Tally *tally, Value key, bool is_added, size_t members)
{
    if (tally_change_byte(tally, key, is_added))
        return;
    uint8_t *full = tally_byte(tally, key);
    if (full && !is_added && setl_map_get(tally->others, key) == SETL_OM) {
        --*full;
        return;
    }
    count_other(tally, key, is_added ? 1 : -1);
    if (count_of(tally->others) < tally->review_at + FIRST_REVIEW)
        return;
    review(tally, members);
    tally->review_at = 2 * count_of(tally->others);
}

void setl_tally_clear(Tally *tally)
{
    if (tally->counts)
        setl_bytes_free(tally->counts, tally->span);
    if (tally->others)
        setl_release(tally->others);
    *tally = (Tally){0};
}
