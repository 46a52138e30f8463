#include "runtime/set/packed_keys.h"

#include "runtime/set/key_survey.h"

enum { FEWEST_KEYS = 16, WIDTH_MAX = 3 };

static ALWAYS_INLINE unsigned item_bits(size_t width)
{
    return width == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
}

static ALWAYS_INLINE unsigned item_shift(size_t width, size_t index)
{
    return 64 - (unsigned)(index + 1) * item_bits(width);
}

static ALWAYS_INLINE uint64_t item_mask(size_t width, size_t index)
{
    return ((UINT64_C(1) << item_bits(width)) - 1) << item_shift(width, index);
}

/* Two opposite corners stand for all the keys between them. */
static KeyLayout *layout_between(Value least, Value most, uint64_t limit)
{
    KeySurvey survey;
    if (setl_survey_start(&survey, least, NULL, false, limit))
        setl_survey_add(most, &survey);
    return setl_survey_finish(&survey);
}

static ALWAYS_INLINE KeyLayout *code_keys(Value *keys, const Value *end, size_t stride,
                                          uint64_t limit, size_t width)
{
    uint64_t lows[WIDTH_MAX], highs[WIDTH_MAX], weights[WIDTH_MAX], differences = 0;
    for (size_t i = 0; i < width; i++)
        lows[i] = highs[i] = keys[0] & item_mask(width, i);
    for (const Value *key = keys; key < end; key += stride) {
        differences |= *key ^ keys[0];
#pragma GCC unroll 3
        for (size_t i = 0; i < width; i++) {
            uint64_t item = *key & item_mask(width, i);
            lows[i] = item < lows[i] ? item : lows[i];
            highs[i] = item > highs[i] ? item : highs[i];
        }
    }
    Value least = (uint8_t)keys[0], most = least;
    for (size_t i = 0; i < width; i++) {
        least |= lows[i];
        most |= highs[i];
    }
    KeyLayout *layout = (uint8_t)differences ? NULL : layout_between(least, most, limit);
    if (!layout)
        return NULL;
    Value origin = setl_key_encode(layout, least);
    for (size_t i = 0; i < width; i++)
        weights[i] = 2 * layout->digits[i].weight;
    for (Value *key = keys; key < end; key += stride) {
        Value distance = *key - least, code = origin;
#pragma GCC unroll 3
        for (size_t i = 0; i < width; i++)
            code += ((distance & item_mask(width, i)) >> item_shift(width, i)) * weights[i];
        *key = code;
    }
    return layout;
}

KeyLayout *setl_code_packed_keys(Value *keys, size_t count, size_t stride, uint64_t limit)
{
    if (count < FEWEST_KEYS || !setl_is_packed_tuple(keys[0]))
        return NULL;
    const Value *end = keys + (count - 1) * stride + 1;
    return (uint8_t)keys[0] == TAG_PAIR ? code_keys(keys, end, stride, limit, 2)
                                        : code_keys(keys, end, stride, limit, 3);
}
