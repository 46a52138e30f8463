/* Comparing many bytes at once. */
#ifndef SETL_ARCH_BYTE_MATCH_H
#define SETL_ARCH_BYTE_MATCH_H

#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { MATCHED_BYTES = 16 };

/* Bit i says whether bytes[i] is `byte`. */
static inline unsigned setl_match_bytes(const uint8_t *bytes, unsigned byte)
{
#ifdef __SSE2__
    __m128i found = _mm_loadu_si128((const __m128i *)bytes);
    __m128i wanted = _mm_set1_epi32((int)(byte * 0x01010101U));
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(found, wanted));
#else
    unsigned matches = 0;
    for (int i = 0; i < MATCHED_BYTES; i++)
        matches |= (unsigned)(bytes[i] == byte) << i;
    return matches;
#endif
}

/* Likewise for the bytes of two words, which need not lie side by side. */
static inline unsigned setl_match_halves(const uint8_t *low, const uint8_t *high, unsigned byte)
{
    uint8_t bytes[MATCHED_BYTES];
#ifdef __SSE2__
    _mm_storeu_si128((__m128i *)bytes, _mm_unpacklo_epi64(_mm_loadl_epi64((const __m128i *)low),
                                                          _mm_loadl_epi64((const __m128i *)high)));
#else
    for (int i = 0; i < MATCHED_BYTES; i++)
        bytes[i] = i < MATCHED_BYTES / 2 ? low[i] : high[i - MATCHED_BYTES / 2];
#endif
    return setl_match_bytes(bytes, byte);
}

/* Sets one of those bytes. All are stored, since a match just after a narrower store would stall.
 */
static inline void setl_put_matched_byte(uint8_t *bytes, unsigned index, unsigned byte)
{
#ifdef __SSE2__
    static const uint8_t one_set[2 * MATCHED_BYTES] = {[MATCHED_BYTES] = UINT8_MAX};
    __m128i place = _mm_loadu_si128((const __m128i *)(one_set + MATCHED_BYTES - index));
    __m128i others = _mm_andnot_si128(place, _mm_loadu_si128((const __m128i *)bytes));
    __m128i own = _mm_and_si128(place, _mm_set1_epi32((int)(byte * 0x01010101U)));
    _mm_storeu_si128((__m128i *)bytes, _mm_or_si128(others, own));
#else
    bytes[index] = (uint8_t)byte;
#endif
}

/* Bit i says whether bytes[i] is one of the `count` bytes from `first`. */
static inline unsigned setl_match_byte_range(const uint8_t *bytes, unsigned first, unsigned count)
{
#ifdef __SSE2__
    __m128i places =
        _mm_sub_epi8(_mm_loadu_si128((const __m128i *)bytes), _mm_set1_epi8((char)first));
    __m128i within = _mm_min_epu8(places, _mm_set1_epi8((char)(count - 1)));
    return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(places, within));
#else
    unsigned matches = 0;
    for (int i = 0; i < MATCHED_BYTES; i++)
        matches |= (unsigned)((uint8_t)(bytes[i] - first) < count) << i;
    return matches;
#endif
}

#endif
