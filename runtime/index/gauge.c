#include "runtime/index/gauge.h"

#include <math.h>

#include "runtime/core/memory.h"
#include "runtime/index/rank.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum { LEAVES_MAX = 4, PLACES_MAX = 48 };

#define RANKS (UINT64_C(1) << 63)

/* A string's digit is one more than its byte, and 0 past its end. */
typedef struct {
    int64_t least, most;
    unsigned shift; /* the low bits that there was no room for */
    uint64_t unit;  /* of the rank */
} Place;

typedef struct {
    size_t count;    /* of places; a number has one */
    size_t shortest; /* of the strings */
    bool is_number;
    Place places[PLACES_MAX];
} Leaf;

struct Gauge {
    size_t count;
    uint64_t ranks; /* in use */
    Leaf leaves[LEAVES_MAX];
};

/* Gives how many there are now, and writes those that there is room for. */
static size_t list_leaves(Value key, Value *leaves, size_t count)
{
    if (setl_kind(key) != KIND_TUPLE) {
        if (count < LEAVES_MAX)
            leaves[count] = key;
        return count + 1;
    }
    for (size_t i = 0, length = setl_tuple_length(key); i < length; i++)
        count = list_leaves(setl_tuple_item(key, i), leaves, count);
    return count;
}

static void note_digit(Leaf *leaf, size_t at, int64_t digit)
{
    Place *place = &leaf->places[at];
    if (at == leaf->count)
        leaf->places[leaf->count++] = (Place){digit, .most = digit};
    place->least = digit < place->least ? digit : place->least;
    place->most = digit > place->most ? digit : place->most;
}

static bool survey_leaf(Leaf *leaf, Value v)
{
    leaf->is_number = setl_kind(v) != KIND_STRING;
    if (leaf->is_number) {
        note_digit(leaf, 0, setl_small_value(v));
        return is_exact_integer(v);
    }
    StringView view;
    setl_string_view(v, &view);
    for (size_t at = 0; at < view.length && at < PLACES_MAX; at++)
        note_digit(leaf, at, (unsigned char)view.bytes[at] + 1);
    leaf->shortest = view.length < leaf->shortest ? view.length : leaf->shortest;
    return true;
}

static bool survey(Gauge *gauge, const Ladder *ladder)
{
    bool is_needed = false;
    const Rung *rung;
    for (Foothold at = {0}; (rung = ladder_at(ladder, at)); at = ladder_next(ladder, at)) {
        Value leaves[LEAVES_MAX];
        size_t count = list_leaves(rung->rank, leaves, 0);
        gauge->count = count < LEAVES_MAX ? count : LEAVES_MAX;
        for (size_t i = 0; i < gauge->count; i++)
            if (!survey_leaf(&gauge->leaves[i], leaves[i]))
                return false;
        is_needed |= !is_exact(rung->rank);
    }
    return is_needed;
}

static uint64_t radix_of(const Place *place)
{
    return ((uint64_t)(place->most - place->least) >> place->shift) + 1;
}

/* Drops the places for which there is no room, and gives the number of ranks that the rest need. */
static uint64_t fit_places(Gauge *gauge)
{
    uint64_t ranks = 1;
    for (size_t i = 0; i < gauge->count; i++) {
        Leaf *leaf = &gauge->leaves[i];
        for (size_t at = 0; at < leaf->count; at++) {
            Place *place = &leaf->places[at];
            place->least = !leaf->is_number && at >= leaf->shortest ? 0 : place->least;
            while (radix_of(place) > RANKS / ranks)
                place->shift++;
            ranks *= radix_of(place);
            if (place->shift) {
                leaf->count = at + 1;
                gauge->count = i + 1;
            }
        }
    }
    return ranks;
}

/* A leading number, such as a time, is the likeliest to drift, so it gets the ranks that are spare.
 */
static void widen_first(Gauge *gauge)
{
    Place *first = gauge->leaves[0].places;
    if (!gauge->count || !gauge->leaves[0].is_number || first->shift)
        return;
    uint64_t others = gauge->ranks / radix_of(first);
    int64_t slack = (int64_t)((RANKS / others - radix_of(first)) / 2);
    first->least = first->least - slack > -EXACT_LIMIT ? first->least - slack : 1 - EXACT_LIMIT;
    first->most = first->most + slack < EXACT_LIMIT ? first->most + slack : EXACT_LIMIT - 1;
    gauge->ranks = others * radix_of(first);
}

Gauge *setl_gauge_new(const Ladder *ladder)
{
    Gauge *gauge = setl_bytes_new(sizeof *gauge);
    for (size_t i = 0; i < LEAVES_MAX; i++)
        gauge->leaves[i] = (Leaf){.shortest = SIZE_MAX};
    if (!survey(gauge, ladder)) {
        setl_bytes_free(gauge, sizeof *gauge);
        return NULL;
    }
    gauge->ranks = fit_places(gauge);
    widen_first(gauge);
    uint64_t unit = gauge->ranks;
    for (size_t i = 0; i < gauge->count; i++)
        for (size_t at = 0; at < gauge->leaves[i].count; at++)
            gauge->leaves[i].places[at].unit = unit /= radix_of(&gauge->leaves[i].places[at]);
    return gauge;
}

/* The ranks that are left for a key, given the places read so far. */
typedef struct {
    uint64_t first, count;
} Span;

/* Each gives false once the rank is settled, as the first of the span. */
static bool take_last(Span *span)
{
    span->first += span->count - 1;
    return false;
}

static bool take_digit(Span *span, const Place *place, int64_t digit)
{
    if (digit < place->least)
        return false;
    if (digit > place->most)
        return take_last(span);
    span->first += ((uint64_t)(digit - place->least) >> place->shift) * place->unit;
    span->count = place->unit;
    return !place->shift;
}

static bool take_number(Span *span, const Leaf *leaf, Value v)
{
    if (is_exact_integer(v))
        return take_digit(span, leaf->places, setl_small_value(v));
    double number = setl_number_value(v);
    double whole = fmax(-(double)EXACT_LIMIT, fmin(floor(number), (double)EXACT_LIMIT));
    return take_digit(span, leaf->places, (int64_t)whole) && (whole == number || take_last(span));
}

static bool take_string(Span *span, const Leaf *leaf, Value v)
{
    StringView view;
    setl_string_view(v, &view);
    for (size_t at = 0; at < leaf->count; at++)
        if (!take_digit(span, &leaf->places[at],
                        at < view.length ? (unsigned char)view.bytes[at] + 1 : 0))
            return false;
    return view.length <= leaf->count || take_last(span);
}

uint64_t setl_gauge_rank(const Gauge *gauge, Value key, bool *is_own)
{
    if (!gauge) {
        *is_own &= is_exact(key) || setl_kind(key) == KIND_REAL;
        return setl_order_rank(key);
    }
    Value leaves[LEAVES_MAX];
    size_t count = list_leaves(key, leaves, 0), taken = 0;
    Span span = {0, gauge->ranks};
    for (; taken < count && taken < gauge->count; taken++) {
        const Leaf *leaf = &gauge->leaves[taken];
        if (!(leaf->is_number ? take_number : take_string)(&span, leaf, leaves[taken]))
            break;
    }
    *is_own &= taken == count;
    return span.first;
}
