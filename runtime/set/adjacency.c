/* The values are sorted by counting, first by themselves and then by key. That leaves those of each
 * key in a run that rises, and its image is a copy. How many a key has is hard to predict, so no
 * loop goes over just one key's. */
#include "runtime/set/adjacency.h"

#include "runtime/arch/pair_loops.h"
#include "runtime/set/fitted.h"
#include "runtime/set/from_members.h"
#include "runtime/set/image_updates.h"

enum {
    /* Integers are dense if they span no more than so many for each pair, and a few. */
    SPAN_PER_PAIR = 4,
    SPARE_SPAN = 64,
    /* With so many pairs for each key, setting bits is quicker than sorting. */
    WIDE_FROM = 12,
};

typedef struct {
    Value low;
    size_t size;
} Span;

typedef struct {
    const MapEntry *first, *end;
    size_t count;
    Span keys, values;
} Pairs;

static Span span_of(WordBounds bounds)
{
    return (Span){(Value)bounds.low, ((uint64_t)bounds.high - (uint64_t)bounds.low) / 2 + 1};
}

static bool is_dense(Span span, size_t count)
{
    return span.size <= SPAN_PER_PAIR * count + SPARE_SPAN;
}

static bool lies_below(Span span, size_t end)
{
    return span.low / 2 < end && span.low / 2 + span.size <= end;
}

static ALWAYS_INLINE size_t offset_in(Span span, Value integer)
{
    return (integer - span.low) / 2;
}

/* Sets the bits of a table that has its values, and counts them. */
static void note_keys(Table *table)
{
    size_t used = 0;
    for (size_t start = 0; start < table->size; start += CURSOR_SLOTS) {
        size_t left = table->size - start;
        uint64_t filled = setl_words_other_than(table->slots + start,
                                                left < CURSOR_SLOTS ? left : CURSOR_SLOTS, SETL_OM);
        used += (size_t)__builtin_popcountll(direct_bits(table)[start / CURSOR_SLOTS] = filled);
    }
    table->used = (uint32_t)used;
}

/* Leaves the table empty unless the pairs are a plain map. Only words may be repeated. */
static bool place_values(Table *table, Pairs pairs, bool are_words)
{
    Value *slots = table->slots;
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++)
        slots[offset_in(pairs.keys, pair->key)] = pair->value;
    note_keys(table);
    bool is_plain = table->used == pairs.count;
    if (!is_plain && are_words) {
        const MapEntry *pair = pairs.first;
        while (pair < pairs.end && slots[offset_in(pairs.keys, pair->key)] == pair->value)
            pair++;
        is_plain = pair == pairs.end;
    }
    if (!is_plain)
        setl_words_fill(slots, table->size, SETL_OM);
    return is_plain;
}

/* Images in a word */

/* For values in 0..63. Gives the number of distinct pairs. */
static size_t place_words(Table *table, Pairs pairs)
{
    Value *slots = table->slots;
    size_t total = 0;
    setl_words_fill(slots, pairs.keys.size, 0);
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++)
        slots[offset_in(pairs.keys, pair->key)] |= UINT64_C(1) << setl_small_value(pair->value);
    for (size_t at = 0; at < pairs.keys.size; at++) {
        uint64_t word = slots[at];
        size_t count = (size_t)__builtin_popcountll(word);
        total += count;
        slots[at] = word << MASK_BIAS | (TAG_MASK ^ ((TAG_MASK ^ SETL_OM) & -(uint64_t)!word));
        if (UNLIKELY(word >> MASK_WIDTH))
            slots[at] = setl_wide_from_words(&word, 0, 1, count);
    }
    note_keys(table);
    return total;
}

/* Runs */

typedef struct {
    uint32_t start, end;
} Run;

/* Gives each key an empty run, with room for its values and one word before them. */
static void lay_out_runs(Table *table, Pairs pairs, Run *runs, Value *values)
{
    memset(runs, 0, pairs.keys.size * sizeof *runs);
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++)
        runs[offset_in(pairs.keys, pair->key)].end++;
    uint32_t start = 0;
    for (size_t at = 0; at < pairs.keys.size; at++) {
        uint32_t count = runs[at].end;
        values[start++] = SETL_OM;
        runs[at] = (Run){start, start};
        start += count;
        table->slots[at] += count;
    }
    note_keys(table);
}

static void deal_as_given(Pairs pairs, Run *runs, Value *values)
{
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++)
        values[runs[offset_in(pairs.keys, pair->key)].end++] = pair->value;
}

typedef struct {
    uint32_t key, value; /* offsets in their spans */
} Edge;

static void sort_by_value(Pairs pairs, uint32_t *starts, Edge *sorted)
{
    memset(starts, 0, pairs.values.size * sizeof *starts);
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++)
        starts[offset_in(pairs.values, pair->value)]++;
    uint32_t start = 0;
    for (size_t at = 0; at < pairs.values.size; at++) {
        uint32_t count = starts[at];
        starts[at] = start;
        start += count;
    }
    for (const MapEntry *pair = pairs.first; pair < pairs.end; pair++) {
        size_t value = offset_in(pairs.values, pair->value);
        sorted[starts[value]++] =
            (Edge){(uint32_t)offset_in(pairs.keys, pair->key), (uint32_t)value};
    }
}

/* A value that its run has already is the last one there. */
static void deal_in_order(Pairs pairs, Run *runs, Value *values)
{
    size_t bytes = pairs.count * sizeof(Edge) + pairs.values.size * sizeof(uint32_t);
    Edge *sorted = setl_bytes_new(bytes);
    sort_by_value(pairs, &sorted[pairs.count].key, sorted);
    for (size_t i = 0; i < pairs.count; i++) {
        Run *run = &runs[sorted[i].key];
        Value value = pairs.values.low + 2 * (Value)sorted[i].value;
        uint32_t end = run->end;
        values[end] = value;
        run->end = end + (values[end - 1] != value);
    }
    setl_bytes_free(sorted, bytes);
}

/* Copies up to FITTED_MAX words two at a time, some of them twice over, and one more if they are
 * odd. */
static ALWAYS_INLINE void copy_granules(Value *to, const Value *from, size_t count)
{
    enum { STEPS = FITTED_MAX / 4, HALF = FITTED_MAX / 2 };
    size_t granules = (count + 1) / 2;
    if (count > HALF) {
        memcpy(to, from, HALF * sizeof *to);
        memcpy(to + 2 * granules - HALF, from + 2 * granules - HALF, HALF * sizeof *to);
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < STEPS; i++)
        memcpy(to + 2 * (i * granules / STEPS), from + 2 * (i * granules / STEPS), GRANULE_BYTES);
}

/* For a run that rises, and that a word follows. */
static ALWAYS_INLINE Value image_as_given(Value *run, size_t count)
{
    if (UNLIKELY(count > FITTED_MAX || !is_above_masks(run[count - 1])))
        return setl_set_from_integers(run, count, USED_IN_ORDER);
    Set *image = fitted_new(count, count);
    __builtin_prefetch(setl_free_cells[image->head.object.granules]);
    copy_granules(image->own, run, count);
    return setl_from_object(image);
}

/* Gives the number of distinct pairs. */
static size_t place_images(Table *table, Pairs pairs, bool rise, unsigned uses)
{
    size_t words = pairs.count + pairs.keys.size + 1, total = 0;
    size_t bytes = words * sizeof(Value) + pairs.keys.size * sizeof(Run);
    Value *values = setl_bytes_new(bytes);
    Run *runs = (Run *)(values + words);
    lay_out_runs(table, pairs, runs, values);
    /* Wide masks gain only where all images can be such. */
    bool are_bits = lies_below(pairs.values, WIDE_BITS) &&
                    (uses & USED_AS_BITS || pairs.count >= WIDE_FROM * (size_t)table->used);
    bool sorts = !are_bits && !rise && is_dense(pairs.values, pairs.count);
    (sorts ? deal_in_order : deal_as_given)(pairs, runs, values);
    const Table placed = *table;
    for (Cursor at = {0}; table_next(&placed, &at);) {
        Run run = runs[at.place - placed.slots];
        size_t count = run.end - run.start;
        if (sorts || (rise && !are_bits))
            *at.place = image_as_given(values + run.start, count);
        else
            count =
                count_of(*at.place = setl_set_from_integers(
                             values + run.start, count, are_bits ? USED_AS_BITS : USED_IN_ORDER));
        total += count;
    }
    setl_bytes_free(values, bytes);
    return total;
}

static Value map_with_table(Form form, const Table *table, size_t count)
{
    Set *map = set_new(form);
    map->head.count = (uint32_t)count;
    map->keyed = (Keyed){.table = *table};
    setl_table_fit(&map->keyed.table);
    return setl_from_object(map);
}

Value setl_adjacency_of(const MapEntry *entries, size_t count, unsigned uses)
{
    if (!setl_is_small(entries->key))
        return 0;
    PairSurvey survey = setl_pairs_survey(&entries->key, count);
    Pairs pairs = {entries, entries + count, count, span_of(survey.bounds[0]),
                   span_of(survey.bounds[1])};
    bool has_integers = survey.are_odd[1], may_be_plain = !(uses & USED_FOR_IMAGES);
    if (!survey.are_odd[0] || !is_dense(pairs.keys, count) ||
        !(has_integers || (may_be_plain && count <= pairs.keys.size)))
        return 0;
    Table table;
    setl_table_init_slots(&table, pairs.keys.low, pairs.keys.size, 1);
    if (may_be_plain && place_values(&table, pairs, has_integers))
        return map_with_table(FORM_MAP, &table, table.used);
    if (!has_integers) {
        setl_table_free(&table);
        return 0;
    }
    size_t total = lies_below(pairs.values, 64) ? place_words(&table, pairs)
                                                : place_images(&table, pairs, survey.rise, uses);
    return map_with_table(FORM_MULTIMAP, &table, total);
}
