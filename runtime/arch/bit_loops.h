/* The loops that combine two runs of bitset words, with vectors where the processor has them. */
#ifndef SETL_ARCH_BIT_LOOPS_H
#define SETL_ARCH_BIT_LOOPS_H

#include <stddef.h>
#include <stdint.h>

/* An operation of set algebra, as the parts of its operands that it keeps. */
typedef enum {
    KEEP_LEFT_ONLY = 1,
    KEEP_RIGHT_ONLY = 2,
    KEEP_COMMON = 4,

    DIFFERENCE = KEEP_LEFT_ONLY,
    INTERSECTION = KEEP_COMMON,
    SYMMETRIC_DIFFERENCE = KEEP_LEFT_ONLY | KEEP_RIGHT_ONLY,
    UNION = KEEP_LEFT_ONLY | KEEP_RIGHT_ONLY | KEEP_COMMON,
} Keep;

/* Works on integers of any width, and on vectors. */
#define COMBINE_BITS(keep, left, right)           \
    ((keep) == UNION          ? (left) | (right)  \
     : (keep) == INTERSECTION ? (left) & (right)  \
     : (keep) == DIFFERENCE   ? (left) & ~(right) \
                              : (left) ^ (right))

/* Combines `right` into `left`, and returns how many bits they had in common. */
size_t setl_bits_combine(Keep keep, uint64_t *left, const uint64_t *right, size_t size);

/* How many they have in common. It may stop once it has counted `enough`. */
size_t setl_bits_common(const uint64_t *left, const uint64_t *right, size_t size, size_t enough);

#endif
