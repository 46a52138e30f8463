#include "runtime/arch/spelling.h"

#include <string.h>

#include "runtime/arch/avx512.h"
#include "runtime/arch/byte_match.h"

static inline uint64_t place_of(const Spelling *spelling, uint64_t distance)
{
    return distance * spelling->place_factor >> PLACE_SHIFT;
}

#ifdef MAY_HAVE_AVX512
INLINE_AVX512 __m512i byte_numbers(void)
{
    const int64_t first = 0x0706050403020100, step = 0x0808080808080808;
    return lane_numbers() * step + first;
}

INLINE_AVX512 __m512i without_first_lane(__m512i words)
{
    return _mm512_alignr_epi64(_mm512_setzero_si512(), words, 1);
}

INLINE_AVX512 __m512i words_at(const Spelling *spelling, uint64_t first, __m512i places)
{
    __m512i rows = _mm512_srli_epi64(
        _mm512_mul_epu32(places, in_all_lanes(spelling->row_reciprocal)), ROW_RECIPROCAL_SHIFT);
    return in_all_lanes(first) + _mm512_mul_epu32(places, in_all_lanes(spelling->step)) +
           rows * in_all_lanes(spelling->row_step);
}

/* For the bits of the eight bytes of a block whose numbers there begin `origins`. */
INLINE_AVX512 void spell_bytes(const Spelling *spelling, uint64_t first, uint64_t bits,
                               __m512i origins, uint64_t *out, size_t count)
{
    const __mmask64 low_bytes = 0x0101010101010101;
    __m512i positions = _mm512_maskz_compress_epi8(bits, byte_numbers());
    for (size_t at = 0; at < count; at += LANES, positions = without_first_lane(positions)) {
        __m512i some = _mm512_cvtepu8_epi64(_mm512_castsi512_si128(positions));
        __m512i bytes = _mm512_maskz_permutexvar_epi8(low_bytes, some >> 3, origins);
        store_some(out + at, count - at, words_at(spelling, first, bytes << 3 | (some & 7)));
    }
}

/* The bytes that have bits are first moved together, so a few take one step wherever they lie. */
WITH_AVX512 static void spell_vectors(const Spelling *given, uint64_t first, const uint64_t *bits,
                                      size_t size, uint64_t *out, size_t count)
{
    const Spelling spelling = *given;
    for (size_t at = 0; count; at += LANES, first += spelling.step * 64 * LANES) {
        __m512i bytes = load_some(bits + at, size - at, 0);
        __mmask64 filled = _mm512_test_epi8_mask(bytes, bytes);
        __m512i origins = _mm512_maskz_compress_epi8(filled, byte_numbers());
        bytes = _mm512_maskz_compress_epi8(filled, bytes);
        for (int left = __builtin_popcountll(filled); left > 0 && count; left -= LANES) {
            size_t here = (size_t)__builtin_popcountll((uint64_t)bytes[0]);
            here = here < count ? here : count;
            spell_bytes(&spelling, first, (uint64_t)bytes[0], origins, out, here);
            out += here;
            count -= here;
            bytes = without_first_lane(bytes);
            origins = without_first_lane(origins);
        }
    }
}

/* A shift that is out of range leaves nothing, so only one lane gets each bit. */
WITH_AVX512 static size_t mark_vector(const Spelling *spelling, uint64_t first,
                                      const uint64_t *words, size_t count, uint64_t *block)
{
    __m512i marks = _mm512_setzero_si512();
    __m512i origins = lane_numbers() * 64;
    for (size_t i = 0; i < count; i++)
        marks |= _mm512_sllv_epi64(in_all_lanes(1),
                                   in_all_lanes(place_of(spelling, words[i] - first)) - origins);
    _mm512_storeu_si512(block, marks);
    return (size_t)_mm512_reduce_add_epi64(_mm512_popcnt_epi64(marks));
}

WITH_AVX512 static uint64_t squeeze_by_words(const uint64_t *words, const uint64_t *chosen,
                                             size_t size)
{
    uint64_t bits = 0;
    while (size--)
        bits = bits << __builtin_popcountll(chosen[size]) | _pext_u64(words[size], chosen[size]);
    return bits;
}

WITH_AVX512 static void unsqueeze_by_words(uint64_t bits, const uint64_t *chosen, size_t size,
                                           uint64_t *words)
{
    for (size_t at = 0; at < size; at++) {
        words[at] = _pdep_u64(bits, chosen[at]);
        bits >>= __builtin_popcountll(chosen[at]);
    }
}

WITH_AVX512 static WordBounds bounds_of_vectors(const uint64_t *words, size_t count)
{
    __m512i low = in_all_lanes(words[0]), high = low;
    for (size_t at = 0; at < count; at += LANES) {
        __m512i some = load_some(words + at, count - at, words[0]);
        low = _mm512_min_epi64(low, some);
        high = _mm512_max_epi64(high, some);
    }
    return (WordBounds){_mm512_reduce_min_epi64(low), _mm512_reduce_max_epi64(high)};
}

WITH_AVX512 static uint64_t spread_of_vectors(const uint64_t *words, size_t count, uint64_t first)
{
    __m512i spread = _mm512_setzero_si512();
    for (size_t at = 0; at < count; at += LANES)
        spread |= load_some(words + at, count - at, first) - in_all_lanes(first);
    return (uint64_t)_mm512_reduce_or_epi64(spread);
}
#endif

void setl_bits_spell(const Spelling *spelling, uint64_t first, const uint64_t *bits, size_t size,
                     uint64_t *out, size_t count)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        spell_vectors(spelling, first, bits, size, out, count);
        return;
    }
#endif
    for (size_t at = 0; at < size && count; at++)
        for (uint64_t word = bits[at]; word && count; word &= word - 1, count--) {
            uint64_t place = 64 * at + (uint64_t)__builtin_ctzll(word);
            uint64_t row = place * spelling->row_reciprocal >> ROW_RECIPROCAL_SHIFT;
            *out++ = first + place * spelling->step + row * spelling->row_step;
        }
}

size_t setl_bits_mark(const Spelling *spelling, uint64_t first, const uint64_t *words, size_t count,
                      uint64_t *block)
{
    RETURN_IF_AVX512(mark_vector(spelling, first, words, count, block));
    memset(block, 0, BLOCK_WORDS * sizeof *block);
    for (size_t i = 0; i < count; i++) {
        uint64_t place = place_of(spelling, words[i] - first);
        block[place / 64] |= UINT64_C(1) << place % 64;
    }
    size_t marked = 0;
    for (size_t at = 0; at < BLOCK_WORDS; at++)
        marked += (size_t)__builtin_popcountll(block[at]);
    return marked;
}

uint64_t setl_bits_squeeze(const uint64_t *words, const uint64_t *chosen, size_t size)
{
    RETURN_IF_AVX512(squeeze_by_words(words, chosen, size));
    uint64_t bits = 0;
    while (size--) {
        bits <<= __builtin_popcountll(chosen[size]);
        for (uint64_t word = words[size] & chosen[size]; word; word &= word - 1)
            bits |= UINT64_C(1) << __builtin_popcountll(chosen[size] & ((word & -word) - 1));
    }
    return bits;
}

void setl_bits_unsqueeze(uint64_t bits, const uint64_t *chosen, size_t size, uint64_t *words)
{
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        unsqueeze_by_words(bits, chosen, size, words);
        return;
    }
#endif
    for (size_t at = 0; at < size; at++) {
        words[at] = 0;
        for (uint64_t places = chosen[at]; places; places &= places - 1, bits >>= 1)
            words[at] |= places & -places & -(bits & 1);
    }
}

/* Setting bits of one word in turn waits for memory each time. So where there are many for each
 * word, a byte is set for each, and the bytes are then read as bits. */
void setl_bits_mark_halves(uint64_t first, const uint64_t *words, size_t count, uint64_t *bits,
                           size_t size)
{
    enum { MOST_WORDS = 256, MANY = 8 };
    if (size > MOST_WORDS || count < MANY * size) {
        for (size_t i = 0; i < count; i++)
            bits[(words[i] - first) / 128] |= UINT64_C(1) << (words[i] - first) / 2 % 64;
        return;
    }
    uint8_t bytes[MOST_WORDS * 64];
    memset(bytes, 0, size * 64);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        bytes[(words[i] - first) / 2] = 1;
    for (size_t at = 0; at < size; at++) {
        uint64_t word = 0;
#pragma GCC unroll 4
        for (size_t i = 0; i < 64; i += MATCHED_BYTES)
            word |= (uint64_t)setl_match_bytes(bytes + 64 * at + i, 1) << i;
        bits[at] = word;
    }
}

WordBounds setl_words_bounds(const uint64_t *words, size_t count)
{
    RETURN_IF_AVX512(bounds_of_vectors(words, count));
    WordBounds bounds = {INT64_MAX, INT64_MIN};
    for (size_t i = 0; i < count; i++) {
        int64_t word = (int64_t)words[i];
        bounds.low = word < bounds.low ? word : bounds.low;
        bounds.high = word > bounds.high ? word : bounds.high;
    }
    return bounds;
}

uint64_t setl_words_spread(const uint64_t *words, size_t count, uint64_t first)
{
    RETURN_IF_AVX512(spread_of_vectors(words, count, first));
    uint64_t spread = 0;
    for (size_t i = 0; i < count; i++)
        spread |= words[i] - first;
    return spread;
}
