/* Testing many masks at once, with AVX-512 where the processor has it. */
#ifndef SETL_ARCH_MASK_LOOPS_H
#define SETL_ARCH_MASK_LOOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bits 2 and 3 of a word say which sort of mask it is. */
enum { MASK_SORTS = 4, PICK_STEP = 8 };

static inline unsigned mask_sort(uint64_t word)
{
    return word >> 2 & (MASK_SORTS - 1);
}

/* A mask passes if `passing` has the bit whose number is how many of its bits are counted. */
typedef struct {
    uint64_t counted[MASK_SORTS];
    uint64_t passing;
} MaskTest;

typedef struct {
    size_t count;
    bool are_all_masks;
} Picked;

/* Copies the masks that pass, and every word that is no mask. `out` needs room for all, in whole
 * steps. */
Picked setl_masks_pick(const MaskTest *test, const uint64_t *words, size_t count, uint64_t *out);

#endif
