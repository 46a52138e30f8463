#include "runtime/arch/row_loops.h"

#include <string.h>

#include "runtime/arch/avx512.h"

#ifdef MAY_HAVE_AVX512
enum { ROW_VECTORS = ROW_WORDS / LANES };

WITH_AVX512 static size_t count_by_vectors(const Rows *rows, uint64_t key)
{
    unsigned below = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < ROW_WORDS; at += LANES)
        below |= (unsigned)_mm512_cmplt_epu64_mask(_mm512_loadu_si512(rows->keys + at),
                                                   in_all_lanes(key))
                 << at;
    return (size_t)__builtin_popcount(_bzhi_u32(below, (unsigned)rows->count));
}

INLINE_AVX512 void insert_in_row(uint64_t *row, size_t place, uint64_t word)
{
    __m512i earlier = _mm512_setzero_si512(), wanted = in_all_lanes(place);
#pragma GCC unroll 4
    for (size_t at = 0; at < ROW_WORDS; at += LANES) {
        __m512i old = _mm512_loadu_si512(row + at), places = lane_numbers() + (int64_t)at;
        __m512i moved = _mm512_mask_alignr_epi64(old, _mm512_cmpgt_epu64_mask(places, wanted), old,
                                                 earlier, LANES - 1);
        _mm512_storeu_si512(row + at,
                            _mm512_mask_mov_epi64(moved, _mm512_cmpeq_epu64_mask(places, wanted),
                                                  in_all_lanes(word)));
        earlier = old;
    }
}

WITH_AVX512 static void insert_by_vectors(Rows *rows, size_t at, uint64_t key, uint64_t item)
{
    insert_in_row(rows->keys, at, key);
    insert_in_row(rows->items, at, item);
}

INLINE_AVX512 void remove_from_row(uint64_t *row, size_t place)
{
    __m512i later = _mm512_setzero_si512();
#pragma GCC unroll 4
    for (size_t i = ROW_VECTORS; i-- > 0;) {
        __m512i old = _mm512_loadu_si512(row + i * LANES);
        __mmask8 moving =
            _mm512_cmpge_epu64_mask(lane_numbers() + (int64_t)(i * LANES), in_all_lanes(place));
        _mm512_storeu_si512(row + i * LANES, _mm512_mask_alignr_epi64(old, moving, later, old, 1));
        later = old;
    }
}

WITH_AVX512 static void remove_by_vectors(Rows *rows, size_t at)
{
    remove_from_row(rows->keys, at);
    remove_from_row(rows->items, at);
}
#endif

size_t setl_rows_count_below(const Rows *rows, uint64_t key)
{
    RETURN_IF_AVX512(count_by_vectors(rows, key));
    size_t below = 0;
    for (size_t count = rows->count; count; count /= 2)
        below += rows->keys[below + count / 2] < key ? count - count / 2 : 0;
    return below;
}

void setl_rows_insert(Rows *rows, size_t at, uint64_t key, uint64_t item)
{
    size_t moved = rows->count++ - at;
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        insert_by_vectors(rows, at, key, item);
        return;
    }
#endif
    memmove(rows->keys + at + 1, rows->keys + at, moved * sizeof key);
    memmove(rows->items + at + 1, rows->items + at, moved * sizeof item);
    rows->keys[at] = key;
    rows->items[at] = item;
}

void setl_rows_remove(Rows *rows, size_t at)
{
    size_t moved = --rows->count - at;
#ifdef MAY_HAVE_AVX512
    if (has_avx512()) {
        remove_by_vectors(rows, at);
        return;
    }
#endif
    memmove(rows->keys + at, rows->keys + at + 1, moved * sizeof *rows->keys);
    memmove(rows->items + at, rows->items + at + 1, moved * sizeof *rows->items);
}
