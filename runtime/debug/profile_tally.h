/* What the profiler has counted, and its reports. */
#ifndef SETL_PROFILE_TALLY_H
#define SETL_PROFILE_TALLY_H

#include <stdio.h>

#include "runtime/core/code_map.h"

typedef enum {
    MEASURE_NANOSECONDS,
    MEASURE_ALLOCATED,
    MEASURE_COPIES,
    MEASURE_COPIED_SIZE,
    MEASURE_WIDENINGS,
    MEASURE_SCANNED,
    MEASURE_COUNT
} Measure;

/* The costs of one place, or of one routine under one chain of callers. */
typedef struct Tally {
    const void *key; /* the site, the routine's name, or the text of a widening at its caller */
    const struct Tally *caller;
    Place place;
    _Atomic uint64_t costs[MEASURE_COUNT];
    struct Tally *next; /* in its bucket */
} Tally;

#define PROFILE_NO_PLACE "(outside the program)"

enum { TALLY_BUCKETS = 1 << 12, TALLY_CAPACITY = 1 << 17 };

/* It never moves, since a signal handler fills it. The first tally is for what has no place. */
typedef struct {
    _Atomic size_t count;
    Tally *_Atomic buckets[TALLY_BUCKETS];
    Tally all[TALLY_CAPACITY];
} Tallies;

void setl_profile_print(const Tallies *timed, const Tallies *counted, FILE *out);

/* A table of the lines that changed containers' layouts, if any did. */
void setl_profile_print_widenings(const Tallies *widened, FILE *out);

/* Likewise, of the lines whose searches and filtered loops looked at the most members. */
void setl_profile_print_scans(const Tallies *scanned, FILE *out);

/* A line for each chain of routines: their names between semicolons, and its microseconds. */
void setl_profile_print_folded(const Tallies *chains, FILE *out);

/* The same as a flame graph: SVG, or with `in_page`, HTML. False if there is no memory for it. */
bool setl_profile_print_flames(const Tallies *chains, bool in_page, FILE *out);

#endif
