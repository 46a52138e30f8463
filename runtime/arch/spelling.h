/* Between runs of bits and the words that those stand for, with AVX-512 where the processor has it.
 */
#ifndef SETL_ARCH_SPELLING_H
#define SETL_ARCH_SPELLING_H

#include <stddef.h>
#include <stdint.h>

enum { BLOCK_WORDS = 8, ROW_RECIPROCAL_SHIFT = 16, PLACE_SHIFT = 55 };

/* The bit at a place stands for the word `first + place * step + row * row_step`. Only a single
 * block of bits may have rows. */
typedef struct {
    uint64_t step, row_step;
    uint64_t row_reciprocal; /* a place times this, shifted down, is its row */
    uint64_t place_factor;   /* likewise, from a word's distance from the first to its place */
} Spelling;

/* Writes the words for the first `count` bits that are set among the `size` words of `bits`. */
void setl_bits_spell(const Spelling *spelling, uint64_t first, const uint64_t *bits, size_t size,
                     uint64_t *out, size_t count);

/* Writes the block of bits for these words, each of which has one there. Gives how many are set. */
size_t setl_bits_mark(const Spelling *spelling, uint64_t first, const uint64_t *words, size_t count,
                      uint64_t *block);

/* The bits of `size` words at the fewer than 64 places that `chosen` has, moved together. */
uint64_t setl_bits_squeeze(const uint64_t *words, const uint64_t *chosen, size_t size);

/* Writes the words that give these bits. */
void setl_bits_unsqueeze(uint64_t bits, const uint64_t *chosen, size_t size, uint64_t *words);

/* Sets bit `(word - first) / 2` for each word, in `size` words of bits that are clear. */
void setl_bits_mark_halves(uint64_t first, const uint64_t *words, size_t count, uint64_t *bits,
                           size_t size);

/* The least and the greatest of some signed words. */
typedef struct {
    int64_t low, high;
} WordBounds;

WordBounds setl_words_bounds(const uint64_t *words, size_t count);

/* The bits that are set in the distance of any of the words from `first`. */
uint64_t setl_words_spread(const uint64_t *words, size_t count, uint64_t first);

/* Likewise. A few words have mostly just been stored one by one, and a vector would wait for them.
 */
static inline uint64_t words_spread(const uint64_t *words, size_t count, uint64_t first)
{
    enum { FEW = 8 };
    if (count > FEW)
        return setl_words_spread(words, count, first);
    uint64_t spread = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < FEW; i++)
        spread |= words[i * count / FEW] - first;
    return spread;
}

#endif
