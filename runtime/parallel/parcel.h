/* A parcel is a value as words, on its way between processes that run the same executable.
 *
 * Unlike a file of the `storage` package it keeps what a value's speed depends on: layouts, the
 * forms of maps, and parts that are shared. It sorts nothing, and most values are their own word.
 */
#ifndef SETL_PARALLEL_PARCEL_H
#define SETL_PARALLEL_PARCEL_H

#include "runtime/parallel/message.h"
#include "runtime/parallel/task.h"
#include "runtime/parallel/tray.h"

/* What both ends have. */
typedef struct {
    const SetlModule *module; /* its routines travel as their distance from it */
    Value known;              /* a tuple, whose items travel as their positions */
    Tray *tray;               /* or NULL; the body goes there if it fits */
} Common;

/* Gives a message with the parcel after the `header.length` bytes of `preface`. NULL
 * if packing would take more than about `budget` nanoseconds, if memory or stack runs out, or if
 * the value holds what cannot travel: a query's index, or another module's routine. */
Message *setl_pack(Header header, const void *preface, Value v, Common common, int64_t budget);

/* Gives 0 if memory or stack runs out. */
Value setl_unpack(const uint64_t *words, Common common);

/* A word that could point to an Object is a label instead, and more words follow it:
 *
 *     count << LABEL_COUNT_SHIFT | is_shared << LABEL_SHARED_SHIFT | tag << LABEL_TAG_SHIFT
 *
 * The items of `known`, and then the Objects that are labelled as shared, are numbered from 0. */
enum { LABEL_TAG_SHIFT = 4, LABEL_SHARED_SHIFT = 10, LABEL_COUNT_SHIFT = 11, LABEL_TAG_MASK = 63 };

typedef enum {
    LABEL_EARLIER,  /* the count is its number */
    LABEL_REAL,     /* its bits */
    LABEL_POSITIVE, /* limbs */
    LABEL_NEGATIVE,
    LABEL_STRING,   /* bytes */
    LABEL_SET,      /* members, in any order */
    LABEL_PLAIN,    /* the spans of plain_sets.h */
    LABEL_MAP,      /* each key, then its value */
    LABEL_RELATION, /* each key, then its image */
    LABEL_BITS,     /* the count is the code; what it wraps */
    LABEL_USER,
    LABEL_ROUTINE, /* its distance */
    LABEL_CLOSURE, /* the Closure, with distances for its pointers; what it has captured */
    LABEL_REVISED, /* the number of a known tuple; then each item, or AS_BEFORE for that one's */
    LABEL_TUPLE,   /* plus the layout; the words of its items, or bytes if they are not scanned */
} LabelTag;

#define AS_BEFORE SETL_ABSENT

static inline size_t setl_words_for(size_t bytes)
{
    return (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

#endif
