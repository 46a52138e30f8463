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

static void *zeroed(size_t bytes)
{
    return memset(setl_bytes_new(bytes), 0, bytes);
}

/* For a key that has a bit. */
static void count_dense(Tally *tally, Value key, bool is_added)
{
    if (tally_change_at_once(tally, key, is_added))
        return;
    if (!tally->repeats) {
        tally->repeats = zeroed(tally->presence.span);
        tally_change_at_once(tally, key, is_added);
    } else if (!is_added && setl_map_get(tally->others, key) == SETL_OM) {
        tally->repeats[setl_presence_offset(&tally->presence, key)]--;
    } else {
        count_other(tally, key, is_added ? 1 : -1);
    }
}

static bool move_to_bit(Value entry, void *context)
{
    Tally *tally = context;
    Value key = setl_tuple_item(entry, 0);
    int64_t left = setl_small_value(setl_tuple_item(entry, 1));
    for (int i = 0; left && i <= UINT8_MAX; i++, left--)
        count_dense(tally, key, true);
    if (left)
        count_other(tally, key, left);
    return true;
}

/* The old bytes, which may be NULL, go `offset` into the new. */
static void *regrown(void *old, size_t old_bytes, size_t bytes, size_t offset)
{
    char *larger = zeroed(bytes);
    if (old) {
        memcpy(larger + offset, old, old_bytes);
        setl_memory_outgrow(old, old_bytes);
        setl_bytes_free(old, old_bytes);
    }
    return larger;
}

static void cover(Tally *tally, Bounds bounds)
{
    Tally old = *tally;
    int64_t least = bounds.least & ~INT64_C(63);
    size_t span = (size_t)((bounds.most | 63) - least) + 1;
    size_t offset = (size_t)(old.presence.least - least);
    *tally = (Tally){.others = SETL_EMPTY_SET};
    if (old.repeats)
        tally->repeats = regrown(old.repeats, old.presence.span, span, offset);
    tally->presence = (Presence){
        regrown(old.presence.words, old.presence.span / 8, span / 8, offset / 8), least, span};
    setl_set_each(old.others, move_to_bit, tally);
    setl_release(old.others);
}

/* The bits grow by half as much again, on each side that keys have passed. */
static void review(Tally *tally, size_t members)
{
    Presence bits = tally->presence;
    Bounds old = bits.span ? (Bounds){bits.least, bits.least + (int64_t)bits.span - 1}
                           : (Bounds){SMALL_MAX, SMALL_MIN};
    Bounds needed = old;
    if (!setl_set_each(tally->others, widen_bounds, &needed))
        return;
    uint64_t span = (uint64_t)(needed.most - needed.least);
    if (span > BYTES_A_MEMBER_IF_SMALL * members || span > BYTES_A_MEMBER * members + SMALL_BYTES ||
        (needed.least == old.least && needed.most == old.most) || !setl_memory_can_spare(2 * span))
        return;
    int64_t slack = (int64_t)span / (bits.span ? 2 : 16);
    cover(tally, (Bounds){needed.least - (needed.least < old.least ? slack : 0),
                          needed.most + (needed.most > old.most ? slack : 0)});
}

void setl_tally_change(Tally *tally, Value key, bool is_added, size_t members)
{
    if (setl_presence_offset(&tally->presence, key) < tally->presence.span) {
        count_dense(tally, key, is_added);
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
    if (tally->presence.span)
        setl_bytes_free(tally->presence.words, tally->presence.span / 8);
    if (tally->repeats)
        setl_bytes_free(tally->repeats, tally->presence.span);
    if (tally->others)
        setl_release(tally->others);
    *tally = (Tally){0};
}
