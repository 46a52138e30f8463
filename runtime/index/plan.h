/* What the compiler tells the runtime about a query. */
#ifndef SETL_INDEX_PLAN_H
#define SETL_INDEX_PLAN_H

#include <stdbool.h>
#include <stdint.h>

enum { CAPTURES_MAX = 6, MEASURE_GROUP = 4, SHAPES_MAX, COMPONENTS_MAX = 8 };
enum { ALTERNATIVES_MAX = 8, BOUNDS_MAX = 4, TERMS_MAX = 6 };

/* How an iterator sees its source. */
typedef enum {
    VIEW_MEMBERS,  /* x in s */
    VIEW_ENTRIES,  /* y = f(x) */
    VIEW_DOMAIN,   /* x in domain f, and ys = f{x} */
    VIEW_RANGE,    /* y in range f */
    VIEW_INTEGERS, /* i in [a..b]; the source is the first capture that is subscripted */
} View;

/* A query's probes are one for each part of the key, of which there may be none, and then its
 * bounds. The last three have one more key, by which the members of each group of equal parts are
 * in order. */
typedef enum {
    SEEK_EQUAL,    /* in all parts */
    SEEK_ANY,      /* some part is equal to some probe */
    SEEK_PRESENCE, /* only the runtime asks this: is there such a key? */
    SEEK_TOTAL,    /* nor this: what is their sum? */
    SEEK_BETWEEN,
    SEEK_LEAST, /* within the bounds */
    SEEK_GREATEST,
} Seek;

/* How many of the members that have the key the loop needs. With NEEDS_SOME it may stop anywhere.
 */
typedef enum { NEEDS_ALL, NEEDS_SOME, NEEDS_FIRST, NEEDS_ANY } Needs;

/* A loop that only counts the members that the plan picks can be told their number instead. The
 * last two need members that differ, and pairs whose keys do. */
typedef enum { COUNTS_NOT, COUNTS_MEMBERS, COUNTS_DISTINCT, COUNTS_KEYS } Counting;

/* What a loop over a stretch wants of a further value of each member, its measure. It is given the
 * members where that is extreme, or else one member and the sum for the others. */
typedef enum { MEASURE_NONE, MEASURE_SUM, MEASURE_LEAST, MEASURE_GREATEST } Measure;

/* Which of the members that have the same extreme a loop keeps. */
typedef enum { WINS_ANY, WINS_FIRST, WINS_LAST } Winner;

/* Some scans take far less than the usual time for a member: a fold of a tuple's items, and algebra
 * on bitsets. */
typedef enum { PACE_USUAL, PACE_OF_ITEMS, PACE_OF_ALGEBRA } Pace;

/* A key that a set may be able to search for by itself: the member, or the first of a pair. */
typedef enum { OWN_NONE, OWN_MEMBER, OWN_FIRST } OwnKey;

/* How keys depend on a captured container. With no bit set, they may depend on all of it. */
typedef enum {
    READS_MEMBER = 1 << 0,    /* x in c */
    READS_SUBSCRIPT = 1 << 1, /* c(x), c{x}, x in domain c */
    READS_COMPONENT = 1 << 2, /* shifted by j: the members whose component j, from 0, is x */
    READS_VALUE = 1 << 12,    /* x in range c */
    READS_PARTS = 1 << 13,    /* the members that have x as a member or item */
    READS_FINDS = 1 << 14,    /* its members are searched: all may matter that are added */
    READS_PAIRS = 1 << 15,    /* it faults unless all members are pairs */
} Reads;

/* What must hold of a value, lest a round that is skipped would have faulted. One from 0 up is a
 * group, all of whose values `<` must be able to compare. Group 0 is that of keys and bounds,
 * and the last that of measures. */
enum {
    DEMAND_NUMBER = -1,
    DEMAND_INTEGER = -2,
    DEMAND_BOOLEAN = -3,
    DEMAND_CONTAINER = -4,
    DEMAND_SET = -5,
    DEMAND_TRUE = -6,
    DEMAND_AFFORDABLE = -7, /* a container that the scans so far would have paid an index for */
};

/* The bytes of a constant string, whose address identifies the query. */
typedef struct {
    uint32_t serial;
    uint8_t view, seek, needs, own_key, counting, measure, winner, pace;
    uint8_t capture_count, part_count, bound_count;
    uint8_t spread_keys, spread_probes;  /* a bit for each that stands for its members */
    uint8_t rarest_probes;               /* or for the one of them that the fewest keys have */
    uint8_t upper_bounds, strict_bounds; /* a bit for each */
    uint8_t weight;                      /* what it costs to file one member, in members scanned */
    uint8_t key_item; /* if not 0, this item of a tuple is its key, and all there is to work out */
    bool may_reorder; /* an instalment need not be of the first candidates */
    bool is_by_place; /* the order is the source's own, and the bounds are a range's or a slice's */
    uint16_t reads[CAPTURES_MAX];
} __attribute__((packed)) QueryPlan;

#endif
