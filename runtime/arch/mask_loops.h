/* Testing many masks at once, and making keys to sort them by, with AVX-512 where the processor has
 * it. */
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

static inline uint64_t reversed_bits(uint64_t word)
{
    word = __builtin_bswap64(word);
    word = (word >> 4 & UINT64_MAX / 17) | (word & UINT64_MAX / 17) << 4;
    word = (word >> 2 & UINT64_MAX / 5) | (word & UINT64_MAX / 5) << 2;
    return (word >> 1 & UINT64_MAX / 3) | (word & UINT64_MAX / 3) << 1;
}

/* As value.h tags masks. */
enum { MASK_TAG_WIDTH = 4, EMPTY_MASK = 4 };
enum { KEY_COUNT_WIDTH = 6, KEY_MASK_WIDTH = 64 - KEY_COUNT_WIDTH };

/* Masks whose bits rise with their members order as these keys do: the size, and then a 0 for each
 * bit that it has, from bit `shift` on. The key tells them apart if KEY_MASK_WIDTH bits do. */
static inline uint64_t mask_key(uint64_t mask, unsigned shift)
{
    return (uint64_t)__builtin_popcountll(mask >> MASK_TAG_WIDTH) << KEY_MASK_WIDTH |
           ~reversed_bits(mask >> shift) >> KEY_COUNT_WIDTH;
}

/* Both work in place. The second is for keys that lost no bit but those of `tag`. */
void setl_masks_to_keys(uint64_t *words, size_t count, unsigned shift);
void setl_keys_to_masks(uint64_t *words, size_t count, unsigned shift, uint64_t tag);

#endif
